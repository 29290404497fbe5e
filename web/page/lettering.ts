// Draws the letters that the studio's own fonts lack, with the system's.

import type { Run } from "./protocol.ts";

/** White, with premultiplied alpha. */
export function letter({ text, size: [width, height], em, baseline }: Run): Uint8Array {
  const canvas = Object.assign(document.createElement("canvas"), { width, height });
  const pen = canvas.getContext("2d", { willReadFrequently: true });
  if (!pen) return new Uint8Array(4 * width * height);
  [pen.font, pen.fillStyle, pen.textAlign] = [`${em}px sans-serif`, "white", "center"];
  pen.fillText(text, width / 2, baseline, width);
  const { data } = pen.getImageData(0, 0, width, height);
  return Uint8Array.from(data, (value, at) => (at % 4 === 3 ? value : (value * (data[at | 3] ?? 0)) / 255));
}
