// Draws a frame with WebGL 2: the world's pixels, and then the panels' triangles.

import { letter } from "./lettering.ts";
import type { Painting, Point, Span, Upload } from "./protocol.ts";

const VERTEX_SHADER = `#version 300 es
uniform vec2 screen;
layout(location = 0) in vec2 position;
layout(location = 1) in vec2 uv;
layout(location = 2) in vec4 colour;
out vec2 place;
out vec4 tint;
void main() {
  gl_Position = vec4((position / screen * 2.0 - 1.0) * vec2(1.0, -1.0), 0.0, 1.0);
  place = uv;
  tint = colour;
}`;

const FRAGMENT_SHADER = `#version 300 es
precision highp float;
uniform sampler2D picture;
in vec2 place;
in vec4 tint;
out vec4 result;
void main() {
  result = tint * texture(picture, place);
}`;

const VERTEX_BYTES = 20;
/** The number of the world's texture. */
const WORLD = -1;
/** One white triangle that covers a screen of size 1. */
const WHOLE_SCREEN = new Float32Array([0, 0, 0, 0, 0, 2, 0, 2, 0, 0, 0, 2, 0, 2, 0]);
for (const vertex of [0, 1, 2]) new Uint8Array(WHOLE_SCREEN.buffer, vertex * VERTEX_BYTES + 16, 4).fill(255);

type Patch = Omit<Upload, "pixels">;

export class Painter {
  readonly largestTexture: number;
  private screen: WebGLUniformLocation | null = null;
  private worldSize = "";
  private readonly textures = new Map<number, WebGLTexture>();
  /** The studio sends each texture once, and a browser may take the context away and give back an empty one. */
  private readonly history = new Map<number, [Patch, Uint8Array][]>();

  constructor(private readonly gl: WebGL2RenderingContext) {
    this.largestTexture = gl.getParameter(gl.MAX_TEXTURE_SIZE) as number;
    gl.canvas.addEventListener("webglcontextlost", (event) => event.preventDefault());
    gl.canvas.addEventListener("webglcontextrestored", () => this.prepare());
    this.prepare();
  }

  private prepare(): void {
    const { gl } = this;
    const program = gl.createProgram();
    for (const [stage, source] of [
      [gl.VERTEX_SHADER, VERTEX_SHADER],
      [gl.FRAGMENT_SHADER, FRAGMENT_SHADER],
    ] as const) {
      const shader = gl.createShader(stage);
      if (!shader) return;
      gl.shaderSource(shader, source);
      gl.compileShader(shader);
      gl.attachShader(program, shader);
    }
    gl.linkProgram(program);
    gl.useProgram(program);
    [this.screen, this.worldSize] = [gl.getUniformLocation(program, "screen"), ""];
    gl.bindBuffer(gl.ARRAY_BUFFER, gl.createBuffer());
    gl.bindBuffer(gl.ELEMENT_ARRAY_BUFFER, gl.createBuffer());
    gl.vertexAttribPointer(0, 2, gl.FLOAT, false, VERTEX_BYTES, 0);
    gl.vertexAttribPointer(1, 2, gl.FLOAT, false, VERTEX_BYTES, 8);
    gl.vertexAttribPointer(2, 4, gl.UNSIGNED_BYTE, true, VERTEX_BYTES, 16);
    for (const attribute of [0, 1, 2]) gl.enableVertexAttribArray(attribute);
    gl.enable(gl.BLEND);
    gl.blendFunc(gl.ONE, gl.ONE_MINUS_SRC_ALPHA);
    this.textures.clear();
    for (const [upload, pixels] of [...this.history.values()].flat()) this.upload(upload, pixels);
  }

  private upload({ texture, at, size, isSmooth }: Patch, pixels: Uint8Array): void {
    const { gl } = this;
    const handle = this.textures.get(texture) ?? gl.createTexture();
    this.textures.set(texture, handle);
    gl.bindTexture(gl.TEXTURE_2D, handle);
    for (const filter of [gl.TEXTURE_MIN_FILTER, gl.TEXTURE_MAG_FILTER]) {
      gl.texParameteri(gl.TEXTURE_2D, filter, isSmooth ? gl.LINEAR : gl.NEAREST);
    }
    for (const wrap of [gl.TEXTURE_WRAP_S, gl.TEXTURE_WRAP_T]) gl.texParameteri(gl.TEXTURE_2D, wrap, gl.CLAMP_TO_EDGE);
    if (at) gl.texSubImage2D(gl.TEXTURE_2D, 0, ...at, ...size, gl.RGBA, gl.UNSIGNED_BYTE, pixels);
    else gl.texImage2D(gl.TEXTURE_2D, 0, gl.RGBA8, ...size, 0, gl.RGBA, gl.UNSIGNED_BYTE, pixels);
  }

  private keep(patch: Patch, pixels: Uint8Array): void {
    const earlier = (patch.at && this.history.get(patch.texture)) ?? [];
    this.history.set(patch.texture, [...earlier, [patch, pixels]]);
    this.upload(patch, pixels);
  }

  private paintWorld(pixels: Uint8Array, size: Point): void {
    const { gl } = this;
    const isResized = this.worldSize !== size.join();
    this.worldSize = size.join();
    this.upload({ texture: WORLD, at: isResized ? null : [0, 0], size, isSmooth: false }, pixels);
    gl.disable(gl.BLEND);
    gl.uniform2f(this.screen, 1, 1);
    gl.bufferData(gl.ARRAY_BUFFER, WHOLE_SCREEN, gl.STREAM_DRAW);
    gl.drawArrays(gl.TRIANGLES, 0, 3);
    gl.enable(gl.BLEND);
  }

  /** `size` is in the canvas's pixels, and `scale` is how many of those make a point. */
  paint(painting: Painting, view: (span: Span) => Uint8Array, size: Point, scale: number): void {
    const { gl } = this;
    const [width, height] = size;
    if (gl.canvas.width !== width || gl.canvas.height !== height) [gl.canvas.width, gl.canvas.height] = size;
    for (const upload of painting.uploads) this.keep(upload, view(upload.pixels).slice());
    for (const [texture, run] of painting.runs) {
      this.keep({ texture, at: null, size: run.size, isSmooth: true }, letter(run));
    }
    gl.viewport(0, 0, width, height);
    gl.disable(gl.SCISSOR_TEST);
    if (painting.world) this.paintWorld(view(painting.world), size);
    else gl.clear(gl.COLOR_BUFFER_BIT);

    gl.enable(gl.SCISSOR_TEST);
    gl.uniform2f(this.screen, width / scale, height / scale);
    gl.bufferData(gl.ARRAY_BUFFER, view(painting.vertices), gl.STREAM_DRAW);
    gl.bufferData(gl.ELEMENT_ARRAY_BUFFER, view(painting.indices), gl.STREAM_DRAW);
    const pixel = (points: number, most: number): number => Math.min(Math.round(points * scale), most);
    let first = 0;
    for (const { texture, clip, count } of painting.batches) {
      const [left, right] = [pixel(clip[0], width), pixel(clip[2], width)];
      const [top, bottom] = [pixel(clip[1], height), pixel(clip[3], height)];
      gl.scissor(left, height - bottom, Math.max(right - left, 0), Math.max(bottom - top, 0));
      gl.bindTexture(gl.TEXTURE_2D, this.textures.get(texture) ?? null);
      gl.drawElements(gl.TRIANGLES, count, gl.UNSIGNED_INT, 4 * first);
      first += count;
    }
    for (const texture of painting.freed) {
      gl.deleteTexture(this.textures.get(texture) ?? null);
      this.textures.delete(texture);
      this.history.delete(texture);
    }
  }
}
