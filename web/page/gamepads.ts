// Gamepads. A browser sends no events for their buttons, so they are compared from frame to frame.

import type { Events } from "./events.ts";

export class Gamepads {
  private before = new Map<number, { buttons: boolean[]; axes: readonly number[] }>();

  poll(events: Events): void {
    const before = this.before;
    this.before = new Map();
    for (const pad of connected()) {
      const [buttons, old] = [pad.buttons.map((it) => it.pressed), before.get(pad.index)];
      const [x = 0, y = 0] = pad.axes;
      for (const [button, pressed] of buttons.entries()) {
        if (pressed !== (old?.buttons[button] ?? false)) events.add({ padButton: { button, pressed } });
      }
      if (x !== (old?.axes[0] ?? 0) || y !== (old?.axes[1] ?? 0)) events.add({ padStick: [x, y] });
      this.before.set(pad.index, { buttons, axes: [x, y] });
    }
    if (this.before.size < before.size) events.add("padGone");
  }
}

function connected(): Gamepad[] {
  try {
    return navigator.getGamepads().filter((pad): pad is Gamepad => pad?.mapping === "standard");
  } catch {
    // An insecure page or a frame may not be allowed to ask.
    return [];
  }
}
