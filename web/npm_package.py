"""Assembles the npm package, in target/web/npm."""

import base64
import gzip
import json
import re
import shutil
import tomllib
from pathlib import Path

from toolchain import CHECKOUT, OUT, link, node_tool, run, write_licences

SOURCE = CHECKOUT / "engines/web"
PACKAGE = OUT / "npm"
FLAGS = [
    # The package fetches and compiles the .wasm file itself, so Node needs no imports that would trouble a bundler.
    "-sENVIRONMENT=web",
    "-sINCOMING_MODULE_JS_API=instantiateWasm",
    "-sEXPORTED_RUNTIME_METHODS=HEAPU8,addFunction",
    "-sALLOW_TABLE_GROWTH",
]


def exports() -> list[str]:
    header = (CHECKOUT / "engines/c/include/ethogram.h").read_text("utf-8")
    return re.findall(r"\b(ethogram_\w+)\(", re.sub(r"//.*", "", header))


def literal(file: Path) -> str:
    try:
        return json.dumps(file.read_bytes().decode("utf-8"))
    except UnicodeDecodeError:
        return f'bytes("{base64.b64encode(file.read_bytes()).decode()}")'


def gallery() -> str:
    """As a module, so that it needs no fetching and a bundler leaves it out unless it is imported."""
    files = sorted(file for top in ["scenes", "behaviours"] for file in (CHECKOUT / top).rglob("*") if file.is_file())
    entries = "".join(f"  {json.dumps(file.relative_to(CHECKOUT).as_posix())}: {literal(file)},\n" for file in files)
    decoder = "const bytes = (base64) => Uint8Array.from(atob(base64), (letter) => letter.charCodeAt(0));"
    return f"{decoder}\n\nexport const gallery = {{\n{entries}}};\n"


def manifest() -> str:
    version = tomllib.loads((CHECKOUT / "Cargo.toml").read_text("utf-8"))["package"]["version"]
    return json.dumps(json.loads((SOURCE / "package.json").read_text("utf-8")) | {"version": version}, indent=2) + "\n"


def build(library: Path) -> None:
    shutil.rmtree(PACKAGE, ignore_errors=True)
    link(library, PACKAGE / "ethogram.js", exports(), FLAGS)
    (PACKAGE / "ethogram.js").rename(PACKAGE / "emscripten.js")
    wasm = (PACKAGE / "ethogram.wasm").read_bytes()
    # Panic messages name the source files of whatever is linked.
    if b"src/studio/" in wasm or b"/egui-" in wasm:
        raise SystemExit("error: the C API reaches the studio, which would make the npm package far larger")

    run(node_tool("tsc"), "--project", SOURCE / "tsconfig.build.json", "--outDir", PACKAGE)
    for file in [CHECKOUT / "LICENSE", SOURCE / "README.md", SOURCE / "src/gallery.d.ts"]:
        shutil.copy(file, PACKAGE)
    write_licences(PACKAGE, "ethogram-c")
    (PACKAGE / "gallery.js").write_text(gallery(), "utf-8")
    (PACKAGE / "package.json").write_text(manifest(), "utf-8")
    print(f"{PACKAGE}: ethogram.wasm is {len(wasm) / 1e6:.1f} MB, and {len(gzip.compress(wasm)) / 1e6:.1f} MB gzipped")
