// Small projects for the tests.

import { mkdirSync, mkdtempSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";

export const SCENE = `Scene(world: (size: (400, 300)), agents: [(kind: "duck", at: (200, 150))])\n`;

/** @param {string} label what the duck's first row says */
export const duck = (label) => `-- ${label}
local note = "first"
return agent {
  body = { radius = 30 },
  params = { pace = { 10, min = 0, max = 100 } },
  think = function(me)
    -- nothing
  end,
}
`;

/**
 * Writes a project with one duck, which stands still in the middle. Gives its folder.
 * @param {string} parent
 * @param {Record<string, string>} [more] files to add, or to use in place of its own
 */
export function pond(parent, more = {}, name = "pond") {
  const folder = join(mkdtempSync(join(parent, "project-")), name);
  for (const [path, text] of Object.entries({
    "scenes/pond.ron": SCENE,
    "behaviours/duck.lua": duck("A duck."),
    ...more,
  })) {
    mkdirSync(dirname(join(folder, path)), { recursive: true });
    writeFileSync(join(folder, path), text);
  }
  return folder;
}
