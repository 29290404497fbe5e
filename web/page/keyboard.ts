// Keys, typing and the clipboard. While the studio has a text cursor, an invisible field there takes the focus, so
// that input methods and phones' keyboards appear. At other times the canvas has it, so that they do not.

import { canvas, typing } from "./elements.ts";
import { type Events, modifiersOf } from "./events.ts";
import type { Output } from "./protocol.ts";

/** With Ctrl or Cmd, these keys are the studio's. The rest are the browser's. */
const SHORTCUTS = /^(Key[ADFGHSYZ]|Space|Slash|Enter|Backspace|Delete|Home|End|Arrow.*)$/;
const BROWSER_KEYS = /^F(4|5|6|1[012])$/;

/** Whether an input method has taken the key. */
const isComposing = (event: KeyboardEvent): boolean => event.isComposing || event.key === "Process";

/** False if the browser refuses. */
export async function copyText(text: string): Promise<boolean> {
  try {
    await navigator.clipboard.writeText(text);
    return true;
  } catch {
    return false;
  }
}

export class Keyboard {
  /** The keys that are down: `key` by `code`. */
  private readonly held = new Map<string, string>();
  private isInACopyEvent = false;

  constructor(private readonly events: Events) {
    for (const element of [canvas, typing] as HTMLElement[]) {
      element.addEventListener("keydown", (event) => this.press(event));
    }
    addEventListener("keyup", (event) => {
      events.add(modifiersOf(event));
      // macOS reports no release of a key that was let go while Cmd was down.
      for (const code of event.key === "Meta" ? this.held.keys() : [event.code]) this.release(code);
    });
    addEventListener("focus", () => events.add({ focus: true }));
    addEventListener("blur", () => this.loseFocus());
    this.listenToTyping();
    this.listenToTheClipboard();
  }

  loseFocus(): void {
    for (const code of this.held.keys()) this.release(code);
    this.events.add({ modifiers: { alt: false, ctrl: false, shift: false, meta: false } }, { focus: false });
  }

  /** Call it after each frame that is drawn. */
  follow({ caret, interruptsComposition, copied }: Output): void {
    if (copied !== null && !this.isInACopyEvent) void copyText(copied);
    if (caret) {
      const top = canvas.getBoundingClientRect().top;
      typing.style.left = `${Math.min(Math.max(caret[0], 0), innerWidth - 1)}px`;
      typing.style.top = `${Math.min(Math.max(caret[1] + top, 0), innerHeight - 1)}px`;
    }
    if (interruptsComposition && typing.value) {
      typing.value = "";
      typing.blur();
    }
    const [wanted, active] = [caret ? typing : canvas, document.activeElement];
    // A page in a frame must not take the focus from the page round it.
    const mayFocus = document.hasFocus() || window === window.top;
    if (active !== wanted && mayFocus) wanted.focus({ preventScroll: true });
  }

  private press(event: KeyboardEvent): void {
    if (isComposing(event) || event.key === "Dead" || BROWSER_KEYS.test(event.key)) return;
    const { key, code, repeat } = event;
    const isShortcut = event.metaKey || (event.ctrlKey && !event.getModifierState("AltGraph"));
    const isTyped = !isShortcut && /^.$/u.test(key);
    this.held.set(code, key);
    this.events.add(modifiersOf(event), { key: { key, code, pressed: true, repeat } });
    if (isTyped) this.events.add({ text: key });
    const letter = /^[a-z]$/i.test(key) ? `Key${key.toUpperCase()}` : code;
    const isGoingBack = event.altKey && key.startsWith("Arrow") && event.target === canvas;
    if (isShortcut ? SHORTCUTS.test(letter) : key !== "Unidentified" && key !== "Insert" && !isGoingBack) {
      event.preventDefault();
    }
  }

  private release(code: string): void {
    const key = this.held.get(code);
    if (key !== undefined) this.events.add({ key: { key, code, pressed: false, repeat: false } });
    this.held.delete(code);
  }

  private tap(key: string): void {
    for (const pressed of [true, false]) this.events.add({ key: { key, code: key, pressed, repeat: false } });
  }

  /** What does not come as keys: input methods, dead keys, dictation and phones' keyboards. */
  private listenToTyping(): void {
    typing.addEventListener("compositionupdate", ({ data }) => this.events.add({ composing: data }));
    typing.addEventListener("compositionend", ({ data }) => {
      this.events.add(data ? { composed: data } : { composing: "" });
      typing.value = "";
    });
    typing.addEventListener("beforeinput", (event) => {
      if (event.isComposing || event.inputType.includes("Composition")) return;
      event.preventDefault();
      if (event.inputType === "deleteContentBackward") this.tap("Backspace");
      else if (event.inputType === "insertLineBreak") this.tap("Enter");
      else if (event.data) this.events.add({ text: event.data });
    });
  }

  private listenToTheClipboard(): void {
    for (const name of ["copy", "cut"] as const) {
      document.addEventListener(name, (event) => {
        this.events.add(name);
        this.isInACopyEvent = true;
        const copied = this.events.flush()?.copied;
        this.isInACopyEvent = false;
        if (!copied) return;
        event.clipboardData?.setData("text/plain", copied);
        event.preventDefault();
      });
    }
    document.addEventListener("paste", (event) => {
      const text = event.clipboardData?.getData("text/plain");
      if (text) this.events.add({ paste: text });
      event.preventDefault();
    });
  }
}
