// The module that Emscripten writes, as far as the page uses it. The build says where it is.
declare module "emscripten-module" {
  export interface FileSystem {
    readdir(path: string): string[];
    stat(path: string): { mode: number; ino: number; size: number; mtime: Date };
    isDir(mode: number): boolean;
    analyzePath(path: string): { exists: boolean };
    readFile(path: string): Uint8Array<ArrayBuffer>;
    writeFile(path: string, bytes: Uint8Array): void;
    mkdirTree(path: string): void;
    rmdir(path: string): void;
    write: (...rest: unknown[]) => unknown;
    rename: (...rest: unknown[]) => unknown;
    unlink: (...rest: unknown[]) => unknown;
  }

  export interface Module {
    FS: FileSystem;
    HEAPU8: Uint8Array;
    stringToNewUTF8(text: string): number;
    UTF8ToString(address: number): string;
    _studio_call(command: number): number;
    _free(address: number): void;
  }

  export default function create(settings: {
    instantiateWasm(imports: WebAssembly.Imports, done: (instance: WebAssembly.Instance) => void): object;
  }): Promise<Module>;
}
