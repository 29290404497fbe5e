// Keeps one folder of the studio's file system and its copy in storage alike. To two tabs, storage is a shared disk.

import type { Disk } from "./disk.ts";
import { type Change, type Storage, type StoredFile, type StoredProject, writerOf } from "./storage.ts";

export class Mirror {
  /** Whether it belongs in storage. A project from a link does not, until it is changed. */
  isKept = false;
  private isStored = false;
  private isRecordNew = false;
  private writesUnderWay = 0;
  /** The files as they were when last sent to storage or taken from it. */
  private stamps: Map<string, string>;
  private readonly revisions = new Map<string, string>();
  private readonly writer = crypto.getRandomValues(new BigUint64Array(1)).join("");
  private count = 0;

  /** The examples' unsaved changes have a mirror, but no project. */
  constructor(
    private readonly disk: Disk,
    readonly folder: string,
    readonly id: string,
    public project: StoredProject | null,
  ) {
    this.stamps = disk.stamps(folder);
  }

  describe(project: StoredProject): void {
    [this.project, this.isRecordNew] = [project, true];
  }

  private changedPaths(now: Map<string, string>): string[] {
    return [...new Set([...now.keys(), ...this.stamps.keys()])].filter((it) => now.get(it) !== this.stamps.get(it));
  }

  /** Whether closing the tab would lose anything. */
  hasUnstoredWork(): boolean {
    const isAwaited = this.writesUnderWay > 0 || (this.isKept && !this.isStored && this.project !== null);
    return isAwaited || this.changedPaths(this.disk.stamps(this.folder)).length > 0;
  }

  /**
   * Sends what has changed. The transaction starts before this returns, so that a closing tab can call it. Gives the
   * files that were set aside, or null if there was nothing to send.
   */
  async push(storage: Storage | null): Promise<Map<string, string> | null> {
    const now = this.disk.stamps(this.folder);
    const changed = this.changedPaths(now);
    this.isKept ||= changed.length > 0;
    const paths = this.isStored ? changed : [...new Set([...changed, ...now.keys()])];
    if (!storage || !this.isKept || (paths.length === 0 && !this.isRecordNew)) return null;
    const changes = paths.map((path): Change => {
      const bytes = now.has(path) ? this.disk.read(`${this.folder}/${path}`) : null;
      return { path, bytes, revision: `${this.writer}.${++this.count}`, base: this.revisions.get(path) };
    });
    [this.stamps, this.isRecordNew] = [now, false];
    this.writesUnderWay++;
    try {
      const setAside = await storage.write(this.id, this.project, changes);
      for (const { path, bytes, revision } of changes) {
        if (bytes) this.revisions.set(path, revision);
        else this.revisions.delete(path);
      }
      this.isStored = true;
      return setAside;
    } catch (error) {
      for (const path of paths) this.stamps.set(path, "not stored");
      throw error;
    } finally {
      this.writesUnderWay--;
    }
  }

  /** Takes in what other tabs have stored. A file that has changed here too is left for `push` to settle. */
  take(project: StoredProject | undefined, files: StoredFile[]): void {
    if (this.project && !project) {
      // Another tab has deleted it. It stays open here, and is stored whole if it is changed.
      if (this.isStored) [this.isKept, this.isStored] = [false, false];
      this.revisions.clear();
      return;
    }
    [this.isKept, this.isStored] = [true, true];
    const [before, taken] = [this.disk.stamps(this.folder), new Set<string>()];
    const isUntouched = (path: string): boolean => before.get(path) === this.stamps.get(path);
    const stored = new Set(files.map((it) => it.path));
    for (const path of this.revisions.keys()) {
      if (stored.has(path) || !isUntouched(path)) continue;
      if (!path.endsWith("/")) this.disk.remove(`${this.folder}/${path}`);
      this.revisions.delete(path);
      taken.add(path);
    }
    for (const { path, bytes, revision } of files) {
      if (revision === this.revisions.get(path) || writerOf(revision) === this.writer || !isUntouched(path)) continue;
      this.disk.write(`${this.folder}/${path}`, bytes);
      this.revisions.set(path, revision);
      taken.add(path);
    }
    const after = this.disk.stamps(this.folder);
    for (const path of taken) {
      const stamp = after.get(path);
      if (stamp === undefined) this.stamps.delete(path);
      else this.stamps.set(path, stamp);
    }
  }
}
