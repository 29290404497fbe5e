/** A module with one function, which has this body. */
function moduleOf(...body: number[]): Uint8Array<ArrayBuffer> {
  const start = [0, 0x61, 0x73, 0x6d, 1, 0, 0, 0, 1, 4, 1, 0x60, 0, 0, 3, 2, 1, 0];
  return Uint8Array.of(...start, 10, body.length + 4, 1, body.length + 2, 0, ...body, 0x0b);
}

const FEATURES = {
  // i32.const 0, i8x16.splat, drop
  "WebAssembly SIMD": moduleOf(0x41, 0, 0xfd, 0x0f, 0x1a),
  // try, catch_all, end
  "WebAssembly exceptions": moduleOf(0x06, 0x40, 0x19, 0x0b),
};

/** The names of the features that Ethogram needs and this browser does not have. It is empty if all is well. */
export function lacks(): string[] {
  if (typeof WebAssembly !== "object") return ["WebAssembly"];
  return Object.entries(FEATURES).flatMap(([name, probe]) => (WebAssembly.validate(probe) ? [] : [name]));
}
