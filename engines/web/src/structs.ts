// Reading the header's other structs. Pointers are four bytes.

import type { Core } from "./core.js";
import type { Agent, Colour, Events, Overlay, Poses } from "./types.js";
import { readValue, readVec } from "./values.js";

export const POSE_SIZE = 28;

export type Event = { [Name in keyof Events]: [Name, Events[Name]] }[keyof Events];

function readColour({ view }: Core, at: number): Colour {
  return [view.getUint8(at), view.getUint8(at + 1), view.getUint8(at + 2), view.getUint8(at + 3)];
}

export function readPoses({ view }: Core, start: number, count: number): Poses {
  const pairs = (field: number) => {
    const all = new Float32Array(2 * count);
    for (let nth = 0, at = start + field; nth < count; nth++, at += POSE_SIZE) {
      all[2 * nth] = view.getFloat32(at, true);
      all[2 * nth + 1] = view.getFloat32(at + 4, true);
    }
    return all;
  };
  const ids = new Uint32Array(count).map((_, nth) => view.getUint32(start + nth * POSE_SIZE, true));
  return { ids, positions: pairs(4), velocities: pairs(12), headings: pairs(20) };
}

export function readAgent(core: Core, agent: number, details: number): Agent {
  const link = core.u32(details + 8);
  return {
    id: core.u32(agent),
    position: readVec(core, agent + 4),
    velocity: readVec(core, agent + 12),
    heading: readVec(core, agent + 20),
    wantedVelocity: readVec(core, agent + 28),
    radius: core.f32(agent + 36),
    colour: readColour(core, agent + 40),
    kind: core.text(core.u32(agent + 44)),
    name: core.optionalText(agent + 48),
    state: core.optionalText(agent + 52),
    speech: core.optionalText(agent + 56),
    label: core.optionalText(details),
    personality: core.optionalText(details + 4),
    gaze: readVec(core, details + 12),
    awareness: core.f32(details + 20),
    link:
      link === 0
        ? undefined
        : {
            name: core.text(core.u32(link)),
            from: readVec(core, link + 4),
            to: readVec(core, link + 12),
            progress: core.f32(link + 20),
          },
  };
}

export function readOverlay(core: Core, overlay: number): Overlay {
  const addresses = (field: number, size: number) =>
    Array.from({ length: core.u32(field + 4) }, (_, nth) => core.u32(field) + nth * size);
  return {
    lines: addresses(overlay, 20).map((at) => ({
      from: readVec(core, at),
      to: readVec(core, at + 8),
      colour: readColour(core, at + 16),
    })),
    texts: addresses(overlay + 8, 16).map((at) => ({
      text: core.text(core.u32(at)),
      at: readVec(core, at + 4),
      colour: readColour(core, at + 12),
    })),
  };
}

/** Nothing, for a type that this version does not know. */
export function readEvent(core: Core, at: number): Event | undefined {
  const [agent, name, data] = [core.u32(at + 4), core.text(core.u32(at + 8)), readValue(core, at + 16)];
  const byType: Event[] = [
    ["spawned", [agent, name]],
    ["removed", [agent]],
    ["entered", [agent, name]],
    ["door", [name, data === true]],
    ["ended", [data === true, name]],
    ["restarted", []],
    ["message", [name, data, agent]],
    ["log", [name, "print"]],
    ["log", [name, "warning"]],
    ["log", [name, "error"]],
  ];
  return byType[core.u32(at) - 1];
}
