// Starts the studio in a page, or says why it cannot.

import { lacks } from "../../engines/web/src/support.ts";
import { canvas, reason, showFailure, showProgress, uncover } from "./elements.ts";
import { Painter } from "./painter.ts";
import { Runtime } from "./runtime.ts";
import { Studio } from "./studio.ts";

async function start(): Promise<void> {
  const gl = canvas.getContext("webgl2", { alpha: false, antialias: false, depth: false });
  const others = ["TransformStream", "BroadcastChannel", "PointerEvent"].filter((name) => !(name in window));
  const missing = [...lacks(), ...(gl ? [] : ["WebGL 2"]), ...others];
  if (!gl || missing.length > 0) {
    const advice = "Update it, turn that on in its settings, or try a current Chrome, Edge or Firefox.";
    showFailure(`This browser lacks ${missing.join(" and ")}, which Ethogram needs.\n${advice}`);
    return;
  }
  const studio = new Studio(await Runtime.start(showProgress), new Painter(gl));
  uncover();
  await studio.start();
  // A canvas hides its text from the tests, which must know where to click.
  Object.assign(window, { textOnScreen: () => studio.flush(true)?.texts });
}

start().catch((error: unknown) => {
  showFailure(`Ethogram could not start: ${reason(error)}.`, { name: "Try again", action: () => location.reload() });
});
