// Reading and writing an `EthogramValue`.

import { type Argument, type Copy, type Core, text } from "./core.js";
import { EthogramError } from "./error.js";
import type { Value, Vec } from "./types.js";

const TYPE = { nil: 0, flag: 1, number: 2, text: 3, point: 4, agent: 5, list: 6, map: 7 };
const FIELD = { agent: 4, number: 8, x: 16, y: 20, text: 24, key: 28, items: 32, count: 36 };
const SIZE = 40;
// The library's own limits. Here they end an object that holds itself.
const [DEEPEST, MOST_VALUES] = [64, 100_000];

export function readVec(core: Core, at: number): Vec {
  return { x: core.f32(at), y: core.f32(at + 4) };
}

export function readValues(core: Core, at: number, count: number): Value[] {
  return Array.from({ length: count }, (_, nth) => readValue(core, at + nth * SIZE));
}

export function readValue(core: Core, at: number): Value {
  const [items, count] = [core.u32(at + FIELD.items), core.u32(at + FIELD.count)];
  const key = (nth: number) => core.text(core.u32(items + nth * SIZE + FIELD.key));
  switch (core.u32(at)) {
    case TYPE.flag:
      return core.view.getFloat64(at + FIELD.number, true) !== 0;
    case TYPE.number:
      return core.view.getFloat64(at + FIELD.number, true);
    case TYPE.text:
      return core.optionalText(at + FIELD.text);
    case TYPE.point:
      return readVec(core, at + FIELD.x);
    case TYPE.agent:
      return { agent: core.u32(at + FIELD.agent) };
    case TYPE.list:
      return readValues(core, items, count);
    case TYPE.map:
      return Object.fromEntries(readValues(core, items, count).map((item, nth) => [key(nth), item]));
    default:
      return undefined;
  }
}

type Entry = [key: string | undefined, item: unknown];

/** Writes values side by side, and gives the address of the first. */
function write(copy: Copy, entries: Entry[], depth: number, written: { count: number }): number {
  written.count += entries.length;
  if ((depth > DEEPEST && entries.length > 0) || written.count > MOST_VALUES) {
    throw new EthogramError("this value is too deep or too large; does it hold itself?");
  }
  const block = new DataView(new ArrayBuffer(entries.length * SIZE));
  entries.forEach(([key, item], nth) => {
    const at = nth * SIZE;
    const set = (field: number, number: number) => block.setUint32(at + field, number, true);
    const setTable = (type: number, inner: Entry[]) => {
      set(0, type);
      set(FIELD.items, write(copy, inner, depth + 1, written));
      set(FIELD.count, inner.length);
    };
    if (key !== undefined) set(FIELD.key, text(key)(copy));
    if (typeof item === "boolean" || typeof item === "number") {
      set(0, typeof item === "boolean" ? TYPE.flag : TYPE.number);
      block.setFloat64(at + FIELD.number, Number(item), true);
    } else if (typeof item === "string") {
      set(0, TYPE.text);
      set(FIELD.text, text(item)(copy));
    } else if (Array.isArray(item)) {
      setTable(
        TYPE.list,
        Array.from(item.slice(0, MOST_VALUES), (inner): Entry => [undefined, inner]),
      );
    } else if (item !== undefined && item !== null) {
      const sort = Object.prototype.toString.call(item).slice(8, -1);
      if (sort !== "Object") throw new EthogramError(`a script cannot be given a ${sort}`);
      const fields = Object.entries(item);
      const { x, y, agent } = item as Record<string, unknown>;
      if (fields.length === 2 && typeof x === "number" && typeof y === "number") {
        set(0, TYPE.point);
        block.setFloat32(at + FIELD.x, x, true);
        block.setFloat32(at + FIELD.y, y, true);
      } else if (fields.length === 1 && typeof agent === "number") {
        set(0, TYPE.agent);
        set(FIELD.agent, agent);
      } else {
        setTable(TYPE.map, fields);
      }
    }
  });
  return copy(block);
}

export function value(item: unknown): Argument {
  return (copy) => write(copy, [[undefined, item]], 0, { count: 0 });
}
