// The mouse, the wheel and fingers.

import { canvas } from "./elements.ts";
import { type Events, modifiersOf } from "./events.ts";
import type { Point } from "./protocol.ts";

/** The bit of `buttons` for each `button`. */
const BUTTON_BITS = [1, 4, 2];

function placeOf(event: MouseEvent): Point {
  const { left, top } = canvas.getBoundingClientRect();
  return [event.clientX - left, event.clientY - top];
}

function listenToTheMouse(events: Events): void {
  let held = 0;
  // A second button makes a move event, and not a press, so each event is compared with the last.
  const follow = (event: PointerEvent): void => {
    if (event.pointerType === "touch") return;
    const at = placeOf(event);
    if (event.type === "pointerdown") canvas.setPointerCapture(event.pointerId);
    events.add(modifiersOf(event), { move: at });
    for (const [button, bit] of BUTTON_BITS.entries()) {
      if ((event.buttons ^ held) & bit) events.add({ button: { at, button, pressed: (event.buttons & bit) !== 0 } });
    }
    held = event.buttons;
    if (event.type !== "pointermove") events.flush();
  };
  for (const name of ["pointerdown", "pointermove", "pointerup", "pointercancel"] as const) {
    canvas.addEventListener(name, follow);
  }
  canvas.addEventListener("pointerleave", (event) => {
    if (event.pointerType !== "touch") events.add("leave");
  });
  const turn = (event: WheelEvent): void => {
    event.preventDefault();
    // Firefox changes the deltas' unit unless the mode is read after them.
    const by: Point = [event.deltaX, event.deltaY];
    events.add(modifiersOf(event), { move: placeOf(event) }, { wheel: { by, unit: event.deltaMode } });
  };
  canvas.addEventListener("wheel", turn, { passive: false });
}

/** A lone finger also acts as the mouse. */
function listenToFingers(events: Events): void {
  const down = new Set<number>();
  let lone: { id: number; at: Point } | null = null;
  const phases = { pointerdown: "start", pointermove: "move", pointerup: "end", pointercancel: "cancel" } as const;
  for (const name of Object.keys(phases) as (keyof typeof phases)[]) {
    canvas.addEventListener(name, (event) => {
      if (event.pointerType !== "touch") return;
      const [id, at, phase] = [event.pointerId >>> 0, placeOf(event), phases[name]];
      const hasLifted = phase === "end" || phase === "cancel";
      if (hasLifted) down.delete(id);
      else down.add(id);
      events.add({ touch: { id, phase, at } });
      if (phase === "start" && down.size === 1) {
        lone = { id, at };
        events.add({ move: at }, { button: { at, button: 0, pressed: true } });
      } else if (lone?.id === id && phase === "move") {
        events.add({ move: (lone.at = at) });
      } else if (lone && (phase === "start" || (hasLifted && lone.id === id))) {
        events.add({ button: { at: lone.at, button: 0, pressed: false } }, "leave");
        lone = null;
      }
      if (phase !== "move") events.flush();
    });
  }
}

export function listenToPointers(events: Events): void {
  listenToTheMouse(events);
  listenToFingers(events);
  canvas.addEventListener("contextmenu", (event) => event.preventDefault());
  // The keyboard's code decides which element has the focus. In a frame, a click must still bring it here.
  canvas.addEventListener("mousedown", (event) => {
    event.preventDefault();
    if (!document.hasFocus()) window.focus();
  });
}
