// Fetching, starting and calling the compiled studio.

import create, { type Module } from "emscripten-module";
import xz from "xz-decompress";
import { embedded } from "./elements.ts";
import type { Command, Reply, Span } from "./protocol.ts";

/** Set by the build: the size of studio.wasm.xz, and a digest that keeps a cache from pairing it with another script. */
declare const RUNTIME: { bytes: number; digest: string };

type Bytes = Uint8Array<ArrayBuffer>;

function fromBase64(text: string): Bytes {
  const letters = atob(text);
  const bytes = new Uint8Array(letters.length);
  for (let nth = 0; nth < bytes.length; nth++) bytes[nth] = letters.charCodeAt(nth);
  return bytes;
}

async function download(name: string): Promise<ReadableStream<Bytes>> {
  if (location.protocol === "file:") {
    throw new Error("this is the site's page, which needs a web server; `ethogram share` makes one that does not");
  }
  const response = await fetch(`${name}?${RUNTIME.digest}`);
  if (!response.ok || !response.body) throw new Error(`the server answered ${response.status} for ${name}`);
  return response.body;
}

async function packedWasm(): Promise<ReadableStream<Bytes>> {
  const text = embedded("runtime");
  return text ? new Blob([fromBase64(text)]).stream() : download("studio.wasm.xz");
}

const whole = async (stream: ReadableStream): Promise<Bytes> =>
  new Uint8Array(await new Response(stream).arrayBuffer());

/** What a shared page is made from, by name. */
export async function runtimeFiles(): Promise<Map<string, Bytes>> {
  const script = embedded("script");
  return new Map([
    ["studio.js", script ? new TextEncoder().encode(script) : await whole(await download("studio.js"))],
    ["studio.wasm.xz", await whole(await packedWasm())],
  ]);
}

/** It is unpacked as it arrives. */
async function compile(onProgress: (share: number) => void): Promise<WebAssembly.Module> {
  let soFar = 0;
  const counter = new TransformStream<Bytes, Bytes>({
    transform(chunk, out) {
      onProgress((soFar += chunk.length) / RUNTIME.bytes);
      out.enqueue(chunk);
    },
  });
  const unpacked = new xz.XzReadableStream((await packedWasm()).pipeThrough(counter));
  const damaged = (): never => {
    throw new Error("its program is damaged, or did not all arrive");
  };
  return WebAssembly.compile(await whole(unpacked).catch(damaged));
}

export class Runtime {
  private constructor(readonly module: Module) {}

  static async start(onProgress: (share: number) => void): Promise<Runtime> {
    const compiled = await compile(onProgress);
    return new Promise((resolve, reject) => {
      const instantiateWasm = (imports: WebAssembly.Imports, done: (instance: WebAssembly.Instance) => void): object =>
        WebAssembly.instantiate(compiled, imports).then(done, reject);
      create({ instantiateWasm }).then((module) => resolve(new Runtime(module)), reject);
    });
  }

  /** If it throws, the studio's state cannot be trusted any more. */
  call(command: Command): Reply {
    // Half of a surrogate pair, as a cut clipboard may hold, is not text to Rust.
    const wellFormed = (_: string, value: unknown): unknown =>
      typeof value === "string" ? value.replace(/\p{Surrogate}/gu, "\ufffd") : value;
    const address = this.module.stringToNewUTF8(JSON.stringify(command, wellFormed));
    const reply = JSON.parse(this.module.UTF8ToString(this.module._studio_call(address))) as Reply | string;
    this.module._free(address);
    if (typeof reply === "string") throw new Error(reply);
    return reply;
  }

  readonly view = ([address, bytes]: Span): Uint8Array => this.module.HEAPU8.subarray(address, address + bytes);
}
