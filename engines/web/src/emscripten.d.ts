// The module that Emscripten writes. web/npm_package.py links it, and lists what it has.

export interface Emscripten {
  /** It is replaced whenever the memory grows. */
  HEAPU8: Uint8Array;
  addFunction(call: (...parameters: number[]) => void, signature: string): number;
  [exported: `_${string}`]: (...parameters: (number | bigint)[]) => number | bigint;
}

export default function start(settings: {
  instantiateWasm(imports: WebAssembly.Imports, receive: (instance: WebAssembly.Instance) => void): void;
}): Promise<Emscripten>;
