import { EthogramError } from "./error.js";

/** A project's files, by relative paths such as "behaviours/guard.lua". */
export type Files = Readonly<Record<string, string | Uint8Array>>;

/** The part of Node that reads a file. An import of it would trouble bundlers. */
interface NodeGlobals {
  process?: { getBuiltinModule?(name: "node:fs/promises"): { readFile(url: URL): Promise<Uint8Array<ArrayBuffer>> } };
}

/** @internal */
export function absolute(url: string | URL): URL {
  return new URL(
    url,
    typeof document === "object" ? document.baseURI : (globalThis.location as Location | undefined)?.href,
  );
}

/** @internal */
export async function request(url: URL): Promise<Response> {
  const disk = url.protocol === "file:" && (globalThis as NodeGlobals).process?.getBuiltinModule?.("node:fs/promises");
  let response;
  try {
    response = disk ? new Response(await disk.readFile(url)) : await fetch(url);
  } catch (cause) {
    throw new EthogramError(`cannot fetch ${url.href}: ${String(cause)}`, { cause });
  }
  if (!response.ok) throw new EthogramError(`cannot fetch ${url.href}: the server answered ${response.status}`);
  return response;
}

/** Fetches files from the project's folder. In Node, the folder may be a `file:` URL. */
export async function fetchFiles(folder: string | URL, paths: readonly string[]): Promise<Files> {
  const base = absolute(folder);
  if (!base.pathname.endsWith("/")) base.pathname += "/";
  const read = async (path: string) => {
    const response = await request(new URL(path.split("/").map(encodeURIComponent).join("/"), base));
    return [path, new Uint8Array(await response.arrayBuffer())] as const;
  };
  return Object.fromEntries(await Promise.all(paths.map(read)));
}
