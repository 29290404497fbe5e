/** The example scenes, with all that they use, by paths such as "scenes/savanna.ron". */
export const gallery: Readonly<Record<string, string | Uint8Array>>;
