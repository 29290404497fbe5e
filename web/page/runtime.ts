// Fetching, starting and calling the compiled studio.

import create, { type Module } from "emscripten-module";
import { embedded } from "./elements.ts";
import type { Command, Reply, Span } from "./protocol.ts";

/** Set by the build: the size of studio.wasm.gz, and a digest that keeps a cache from pairing it with another script. */
declare const RUNTIME: { bytes: number; digest: string };

type Bytes = Uint8Array<ArrayBuffer>;

function fromBase64(text: string): Bytes {
  const letters = atob(text);
  const bytes = new Uint8Array(letters.length);
  for (let nth = 0; nth < bytes.length; nth++) bytes[nth] = letters.charCodeAt(nth);
  return bytes;
}

async function download(name: string, onBytes?: (soFar: number) => void): Promise<Bytes> {
  if (location.protocol === "file:") {
    throw new Error("this is the site's page, which needs a web server; `ethogram share` makes one that does not");
  }
  const response = await fetch(`${name}?${RUNTIME.digest}`);
  if (!response.ok || !response.body) throw new Error(`the server answered ${response.status} for ${name}`);
  let soFar = 0;
  const counter = new TransformStream<Bytes, Bytes>({
    transform(chunk, out) {
      onBytes?.((soFar += chunk.length));
      out.enqueue(chunk);
    },
  });
  return new Uint8Array(await new Response(response.body.pipeThrough(counter)).arrayBuffer());
}

async function through(bytes: Bytes, stream: CompressionStream | DecompressionStream): Promise<Bytes> {
  return new Uint8Array(await new Response(new Blob([bytes]).stream().pipeThrough(stream)).arrayBuffer());
}

/** A server may label the file as compressed in transit, and then the browser has unpacked it already. */
const isGzip = (bytes: Bytes): boolean => bytes[0] === 0x1f && bytes[1] === 0x8b;

async function packedWasm(onProgress?: (share: number) => void): Promise<Bytes> {
  const text = embedded("runtime");
  return text ? fromBase64(text) : download("studio.wasm.gz", (soFar) => onProgress?.(soFar / RUNTIME.bytes));
}

/** What a shared page is made from, by name. */
export async function runtimeFiles(): Promise<Map<string, Bytes>> {
  const [script, wasm] = [embedded("script"), await packedWasm()];
  return new Map([
    ["studio.js", script ? new TextEncoder().encode(script) : await download("studio.js")],
    ["studio.wasm.gz", isGzip(wasm) ? wasm : await through(wasm, new CompressionStream("gzip"))],
  ]);
}

export class Runtime {
  private constructor(readonly module: Module) {}

  static async start(onProgress: (share: number) => void): Promise<Runtime> {
    const packed = await packedWasm(onProgress);
    const wasm = isGzip(packed) ? await through(packed, new DecompressionStream("gzip")) : packed;
    const compiled = await WebAssembly.compile(wasm);
    return new Promise((resolve, reject) => {
      const instantiateWasm = (imports: WebAssembly.Imports, done: (instance: WebAssembly.Instance) => void): object =>
        WebAssembly.instantiate(compiled, imports).then(done, reject);
      create({ instantiateWasm }).then((module) => resolve(new Runtime(module)), reject);
    });
  }

  /** If it throws, the studio's state cannot be trusted any more. */
  call(command: Command): Reply {
    // Half of a surrogate pair, as a cut clipboard may hold, is not text to Rust.
    const whole = (_: string, value: unknown): unknown =>
      typeof value === "string" ? value.replace(/\p{Surrogate}/gu, "\ufffd") : value;
    const address = this.module.stringToNewUTF8(JSON.stringify(command, whole));
    const reply = JSON.parse(this.module.UTF8ToString(this.module._studio_call(address))) as Reply | string;
    this.module._free(address);
    if (typeof reply === "string") throw new Error(reply);
    return reply;
  }

  readonly view = ([address, bytes]: Span): Uint8Array => this.module.HEAPU8.subarray(address, address + bytes);
}
