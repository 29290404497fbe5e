// Files that come in by a drop or a picker, and files that go out as downloads.

import type { Disk } from "./disk.ts";
import type { State } from "./protocol.ts";

export const INBOX = "/inbox";
const DOWNLOADS = "/downloads";
/** How long a download's bytes are kept for the browser to read, in milliseconds. */
const DOWNLOAD_TIME = 60_000;

/** Files, each with its path from the top of what was dropped. */
export type Incoming = AsyncIterable<[string, File]> | Iterable<[string, File]>;

/** Such as `.git`. A project has no use for them, and they may be huge. */
const isHiddenFolder = (name: string): boolean => name.startsWith(".");

async function* filesIn(entries: FileSystemEntry[], prefix = ""): AsyncGenerator<[string, File]> {
  for (const entry of entries) {
    if (entry.isFile) {
      const file = await new Promise<File>((resolve, reject) => (entry as FileSystemFileEntry).file(resolve, reject));
      yield [prefix + entry.name, file];
    } else if (!isHiddenFolder(entry.name) || prefix === "") {
      const reader = (entry as FileSystemDirectoryEntry).createReader();
      const next = (): Promise<FileSystemEntry[]> => new Promise((give, fail) => reader.readEntries(give, fail));
      for (let batch = await next(); batch.length > 0; batch = await next()) {
        yield* filesIn(batch, `${prefix}${entry.name}/`);
      }
    }
  }
}

export function listenForDrops(take: (files: Incoming) => void): void {
  addEventListener("dragover", (event) => event.preventDefault());
  addEventListener("drop", (event) => {
    event.preventDefault();
    // They can be had only while the event lasts.
    const items = Array.from(event.dataTransfer?.items ?? []).filter((it) => it.kind === "file");
    const entries = items.flatMap((it) => it.webkitGetAsEntry() ?? []);
    const files = items.flatMap((it) => it.getAsFile() ?? []);
    if (items.length === 0) return;
    take(entries.length === items.length ? filesIn(entries) : files.map((it) => [it.name, it]));
  });
}

export function pick(isFolder: boolean, take: (files: Incoming) => void): void {
  const picker = Object.assign(document.createElement("input"), { type: "file", multiple: true });
  picker.webkitdirectory = isFolder;
  picker.onchange = () => {
    const files = Array.from(picker.files ?? [], (it): [string, File] => [it.webkitRelativePath || it.name, it]);
    take(files.filter(([path]) => !path.split("/").slice(1, -1).some(isHiddenFolder)));
  };
  picker.click();
}

/** Reads nothing until it knows that all of it is within the limits. */
export async function readIncoming(incoming: Incoming, limits: State["limits"]): Promise<Map<string, Uint8Array>> {
  const [[mostFiles, mostBytes], files] = [limits, new Map<string, File>()];
  let bytes = 0;
  for await (const [path, file] of incoming) {
    if (files.set(path, file).size > mostFiles) throw new Error(`it has more than the limit of ${mostFiles} files`);
    if ((bytes += file.size) > mostBytes) throw new Error(`it is larger than the limit of ${mostBytes >> 20} MiB`);
  }
  const read = async ([path, file]: [string, File]) => [path, new Uint8Array(await file.arrayBuffer())] as const;
  return new Map(await Promise.all([...files].map(read)));
}

/** Hands the browser whatever the studio has exported. */
export function sendDownloads(disk: Disk): void {
  for (const name of disk.stamps(DOWNLOADS).keys()) {
    const href = URL.createObjectURL(
      new Blob([disk.read(`${DOWNLOADS}/${name}`)], { type: "application/octet-stream" }),
    );
    disk.remove(`${DOWNLOADS}/${name}`);
    Object.assign(document.createElement("a"), { href, download: name }).click();
    setTimeout(() => URL.revokeObjectURL(href), DOWNLOAD_TIME);
  }
}
