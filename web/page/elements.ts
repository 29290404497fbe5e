// The parts of src/share/page.html. Text only ever goes into them as text.

function find<T extends HTMLElement>(id: string, sort: new () => T): T {
  const element = document.getElementById(id);
  if (!(element instanceof sort)) throw new Error(`the page has no #${id}`);
  return element;
}

export const canvas = find("canvas", HTMLCanvasElement);
export const typing = find("typing", HTMLTextAreaElement);
export const rescue = find("rescue", HTMLButtonElement);
const cover = find("cover", HTMLElement);
const progress = find("progress", HTMLProgressElement);

/** The text of a script element, which only a shared page has. */
export function embedded(id: "project" | "runtime" | "script"): string | null {
  return document.getElementById(id)?.textContent || null;
}

export function showProgress(share: number): void {
  progress.value = share;
}

export function uncover(): void {
  cover.hidden = true;
}

/** Covers the studio with the reason that it cannot run. */
export function showFailure(words: string, remedy?: { name: string; action: () => void }): void {
  find("words", HTMLElement).textContent = words;
  const button = find("remedy", HTMLButtonElement);
  [cover.hidden, progress.hidden, button.hidden] = [false, true, !remedy];
  button.textContent = remedy?.name ?? "";
  button.onclick = remedy?.action ?? null;
}

/** A bar that stays for as long as the trouble does. */
export function warn(trouble: string | null): void {
  const [bar, words] = [find("warning", HTMLElement), find("trouble", HTMLElement)];
  if (words.textContent !== (trouble ?? "")) [bar.hidden, words.textContent] = [trouble === null, trouble ?? ""];
}

export function reason(error: unknown): string {
  return error instanceof Error ? error.message || error.name : String(error);
}
