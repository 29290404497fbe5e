// The input that is waiting for the next frame.

import type { InputEvent, Output } from "./protocol.ts";

export interface Events {
  add(...events: InputEvent[]): void;
  /** Runs a frame now. A browser allows some things only inside the handler of a click or a key. */
  flush(): Output | null;
}

export function modifiersOf(event: MouseEvent | KeyboardEvent): InputEvent {
  // Windows reports AltGr as Ctrl with Alt, and it types a letter.
  const isShortcut = !event.getModifierState("AltGraph");
  const [alt, ctrl] = [event.altKey && isShortcut, event.ctrlKey && isShortcut];
  return { modifiers: { alt, ctrl, shift: event.shiftKey, meta: event.metaKey } };
}
