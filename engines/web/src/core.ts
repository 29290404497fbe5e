// One instance of the C library, and calls to it. engines/c/include/ethogram.h says what each function does.

import startEmscripten, { type Emscripten } from "./emscripten.js";
import { EthogramError } from "./error.js";
import { absolute, request } from "./files.js";
import { lacks } from "./support.js";

/** Copies bytes into the library's memory until the call ends, and gives their address. */
export type Copy = (bytes: ArrayBufferView) => number;
export type Argument = number | bigint | boolean | ((copy: Copy) => number);

const encoder = new TextEncoder();
const decoder = new TextDecoder("utf-8", { ignoreBOM: true });
const compiled = new Map<string, Promise<WebAssembly.Module>>();

export function text(words: unknown): (copy: Copy) => number {
  if (typeof words !== "string") throw new EthogramError(`expected a string, and got ${typeof words}`);
  if (words.includes("\0")) throw new EthogramError("a text for a script cannot hold a NUL");
  return (copy) => copy(encoder.encode(`${words}\0`));
}

/** A pointer, and the count of items. */
export function array(items: Float32Array | Int32Array | Uint32Array | Uint8Array): [Argument, number] {
  return [(copy) => copy(items), items.length];
}

export function bytes(contents: unknown): [Argument, number] {
  if (typeof contents === "string") return array(encoder.encode(contents));
  if (ArrayBuffer.isView(contents)) return [(copy) => copy(contents), contents.byteLength];
  throw new EthogramError(`expected a Uint8Array, and got ${Object.prototype.toString.call(contents).slice(8, -1)}`);
}

async function compile(url: URL): Promise<WebAssembly.Module> {
  const response = await request(url);
  // Streaming lets the browser cache the machine code, but needs a server that knows the type.
  const canStream = response.headers.get("Content-Type") === "application/wasm";
  try {
    return await (canStream
      ? WebAssembly.compileStreaming(response)
      : WebAssembly.compile(await response.arrayBuffer()));
  } catch (cause) {
    throw new EthogramError(`cannot compile ${url.href}: ${String(cause)}`, { cause });
  }
}

export class Core {
  readonly #module: Emscripten;
  #view: DataView;
  #heap: Uint8Array;
  /** What has unwound the library without its knowledge. Its memory cannot be trusted after that. */
  #fault: EthogramError | undefined;
  /** Room for a function to write two numbers. */
  readonly out: number;

  private constructor(module: Emscripten) {
    this.#module = module;
    this.#heap = module.HEAPU8;
    this.#view = new DataView(module.HEAPU8.buffer);
    this.out = this.allocate(8);
  }

  static async start(wasm: string | URL | undefined): Promise<Core> {
    const missing = lacks();
    if (missing.length > 0)
      throw new EthogramError(`Ethogram cannot run here: this browser lacks ${missing.join(" and ")}`);
    const url = wasm === undefined ? new URL("./ethogram.wasm", import.meta.url) : absolute(wasm);
    const code = compiled.get(url.href) ?? compile(url);
    compiled.set(url.href, code);
    code.catch(() => compiled.delete(url.href));
    const module = await code;
    return new Core(
      await new Promise((resolve, reject) => {
        startEmscripten({
          instantiateWasm: (imports, receive) =>
            void WebAssembly.instantiate(module, imports).then(receive).catch(reject),
        }).then(resolve, reject);
      }),
    );
  }

  #enter(name: string, ...parameters: (number | bigint)[]): number | bigint {
    const exported = this.#module[`_${name}`];
    if (this.#fault) throw this.#fault;
    if (!exported) throw new EthogramError(`ethogram.wasm has no ${name}; is it from another version?`);
    try {
      return exported(...parameters);
    } catch (cause) {
      this.#fault ??= new EthogramError(`this simulation has crashed, and cannot go on: ${String(cause)}`, { cause });
      throw this.#fault;
    }
  }

  allocate(size: number): number {
    const address = size < 2 ** 31 ? Number(this.#enter("malloc", Math.max(size, 1))) : 0;
    if (address === 0) throw new EthogramError(`there is no memory for ${size} more bytes`);
    return address;
  }

  free(address: number): void {
    if (!this.#fault) this.#enter("free", address);
  }

  /** Calls `ethogram_NAME`, and throws its error if it fails. */
  callExactly(name: string, ...given: Argument[]): number | bigint {
    const copies: number[] = [];
    const copy: Copy = ({ buffer, byteOffset, byteLength }) => {
      const address = this.allocate(byteLength);
      copies.push(address);
      this.#module.HEAPU8.set(new Uint8Array(buffer, byteOffset, byteLength), address);
      return address;
    };
    try {
      const lowered = given.map((it) =>
        typeof it === "function" ? it(copy) : typeof it === "bigint" ? it : Number(it),
      );
      const result = this.#enter(`ethogram_${name}`, ...lowered);
      const error = Number(this.#enter("ethogram_last_error"));
      if (error !== 0) throw new EthogramError(this.text(error));
      return result;
    } finally {
      for (const address of copies) this.free(address);
    }
  }

  call(name: string, ...given: Argument[]): number {
    return Number(this.callExactly(name, ...given));
  }

  /** Calls a function that frees a handle. Those leave an earlier call's error in place. */
  release(name: string, handle: number): void {
    if (!this.#fault) this.#enter(`ethogram_${name}`, handle);
  }

  /** Makes an `EthogramFunction`. */
  callback(call: (context: number, items: number, count: number) => void): number {
    return this.#module.addFunction(call, "viii");
  }

  /** Only good until the next call, which may grow the memory. */
  get view(): DataView {
    if (this.#heap !== this.#module.HEAPU8) {
      this.#heap = this.#module.HEAPU8;
      this.#view = new DataView(this.#heap.buffer);
    }
    return this.#view;
  }

  u32(address: number): number {
    return this.view.getUint32(address, true);
  }

  f32(address: number): number {
    return this.view.getFloat32(address, true);
  }

  /** A copy. */
  bytes(address: number, length: number): Uint8Array<ArrayBuffer> {
    return this.#module.HEAPU8.slice(address, address + length);
  }

  text(address: number): string {
    const heap = this.#module.HEAPU8;
    return decoder.decode(heap.subarray(address, heap.indexOf(0, address)));
  }

  /** The text that a field points to. */
  optionalText(field: number): string | undefined {
    return this.u32(field) === 0 ? undefined : this.text(this.u32(field));
  }
}
