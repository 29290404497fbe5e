// The studio's file system, which is in memory.

import type { FileSystem } from "emscripten-module";

export class Disk {
  private isChanged = false;

  constructor(private readonly fs: FileSystem) {
    for (const name of ["write", "rename", "unlink"] as const) {
      const original = fs[name].bind(fs);
      fs[name] = (...rest) => {
        this.isChanged = true;
        return original(...rest);
      };
    }
  }

  /** True once after anything has been written or removed. */
  takeChange(): boolean {
    const { isChanged } = this;
    this.isChanged = false;
    return isChanged;
  }

  /** Each file below a folder, with a stamp that changes when it does. An empty folder's path ends in a slash. */
  stamps(folder: string, prefix = "", found = new Map<string, string>()): Map<string, string> {
    const names = this.names(`${folder}/${prefix}`);
    if (names.length === 0 && prefix) found.set(prefix, "");
    for (const name of names) {
      const { mode, ino, size, mtime } = this.fs.stat(`${folder}/${prefix}${name}`);
      if (this.fs.isDir(mode)) this.stamps(folder, `${prefix}${name}/`, found);
      else found.set(prefix + name, `${ino} ${size} ${mtime.getTime()}`);
    }
    return found;
  }

  read(path: string): Uint8Array<ArrayBuffer> {
    return path.endsWith("/") ? new Uint8Array() : this.fs.readFile(path);
  }

  write(path: string, bytes: Uint8Array): void {
    this.fs.mkdirTree(path.slice(0, path.lastIndexOf("/")));
    if (!path.endsWith("/")) this.fs.writeFile(path, bytes);
  }

  /** A file, or a folder with all that is in it. */
  remove(path: string): void {
    if (!this.fs.analyzePath(path).exists) return;
    if (this.fs.isDir(this.fs.stat(path).mode)) {
      for (const name of this.names(path)) this.remove(`${path}/${name}`);
      this.fs.rmdir(path);
    } else {
      this.fs.unlink(path);
    }
  }

  private names(folder: string): string[] {
    return this.fs.analyzePath(folder).exists ? this.fs.readdir(folder).filter((it) => it !== "." && it !== "..") : [];
  }
}
