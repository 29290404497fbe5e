// The browser's storage: an IndexedDB database. It is a stored format, which docs/sharing.md describes.

import type { Listed } from "./protocol.ts";

const NAME = "ethogram";
const VERSION = 1;
/** A browser that has not answered by then is taken to have refused. In milliseconds. */
const PATIENCE = 5000;

export interface StoredProject extends Listed {
  /** When it was last opened, in milliseconds since 1970. */
  opened: number;
}

export interface StoredFile {
  project: string;
  path: string;
  bytes: Uint8Array;
  /** Who wrote it, a dot, and a count. */
  revision: string;
}

export interface Change {
  path: string;
  /** With none, the file is removed. */
  bytes: Uint8Array | null;
  revision: string;
  /** The revision that the writer last saw. */
  base: string | undefined;
}

export const writerOf = (revision: string): string => revision.split(".")[0] ?? "";

/** Each of these has one writer. It is not compared first, since a closing tab runs no callbacks. */
const isRecoveryFile = (path: string): boolean => path.endsWith(".unsaved");

const filesOf = (project: string): IDBKeyRange => IDBKeyRange.bound([project], [project, []]);

const areEqual = (a: Uint8Array, b: Uint8Array): boolean => a.length === b.length && a.every((it, at) => it === b[at]);

function finished(transaction: IDBTransaction): Promise<void> {
  return new Promise((resolve, reject) => {
    transaction.oncomplete = () => resolve();
    transaction.onabort = () => reject(transaction.error ?? new Error("the browser gave up"));
  });
}

export class Storage {
  private constructor(private readonly database: IDBDatabase) {
    // A later release in another tab cannot upgrade the database until this one lets go.
    database.onversionchange = () => database.close();
  }

  static open(): Promise<Storage> {
    return new Promise((resolve, reject) => {
      const request = indexedDB.open(NAME, VERSION);
      request.onupgradeneeded = () => {
        request.result.createObjectStore("projects", { keyPath: "id" });
        request.result.createObjectStore("files", { keyPath: ["project", "path"] });
      };
      request.onsuccess = () => resolve(new Storage(request.result));
      request.onerror = () => reject(request.error ?? new Error("no reason was given"));
      setTimeout(() => reject(new Error("it did not answer")), PATIENCE);
    });
  }

  async projects(): Promise<StoredProject[]> {
    const transaction = this.database.transaction("projects");
    const request = transaction.objectStore("projects").getAll();
    await finished(transaction);
    return request.result as StoredProject[];
  }

  async read(id: string): Promise<{ project: StoredProject | undefined; files: StoredFile[] }> {
    const transaction = this.database.transaction(["projects", "files"]);
    const project = transaction.objectStore("projects").get(id);
    const files = transaction.objectStore("files").getAll(filesOf(id));
    await finished(transaction);
    return { project: project.result as StoredProject | undefined, files: files.result as StoredFile[] };
  }

  /**
   * Writes all of the changes or none. A file that another tab has changed meanwhile stays as it is, and the change
   * is stored beside it. Gives the paths of those, and where each went.
   */
  async write(id: string, project: StoredProject | null, changes: Change[]): Promise<Map<string, string>> {
    const transaction = this.database.transaction(["projects", "files"], "readwrite");
    const [files, setAside] = [transaction.objectStore("files"), new Map<string, string>()];
    const apply = ({ path, bytes, revision }: Change): unknown =>
      bytes ? files.put({ project: id, path, bytes, revision }) : files.delete([id, path]);
    if (project) transaction.objectStore("projects").put(project);
    for (const change of changes) {
      if (isRecoveryFile(change.path)) {
        apply(change);
        continue;
      }
      const request = files.get([id, change.path]);
      request.onsuccess = () => {
        const stored = request.result as StoredFile | undefined;
        if (!stored || stored.revision === change.base || writerOf(stored.revision) === writerOf(change.revision)) {
          apply(change);
        } else if (change.bytes && !areEqual(change.bytes, stored.bytes)) {
          const path = `${change.path}-${change.revision.slice(0, 4)}${change.revision.split(".")[1] ?? ""}.mine`;
          setAside.set(change.path, path);
          apply({ ...change, path, revision: "aside.0" });
        }
      };
    }
    if (changes.every((it) => isRecoveryFile(it.path))) transaction.commit();
    await finished(transaction);
    return setAside;
  }

  async delete(id: string): Promise<void> {
    const transaction = this.database.transaction(["projects", "files"], "readwrite");
    transaction.objectStore("projects").delete(id);
    transaction.objectStore("files").delete(filesOf(id));
    await finished(transaction);
  }
}
