"""Installs Emscripten and a Rust that can compile for it, and compiles and links with them."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

CHECKOUT = Path(__file__).resolve().parent.parent
TARGET = CHECKOUT / os.environ.get("CARGO_TARGET_DIR", "target")
OUT = TARGET / "web"
TOOLS = TARGET / "tools" / "web"
PATH = os.pathsep.join([str(TOOLS / "bin"), os.environ["PATH"]])
TRIPLE = "wasm32-unknown-emscripten"
# In turn, since the two cannot be solved together.
PACKAGES = [["emscripten=4.0.9"], ["rust=1.95.0", "rust-src=1.95.0"]]
LINKING = [
    "-O1",
    "-g0",
    "-Wl,--strip-debug,--compress-relocations",
    "-fwasm-exceptions",
    "-sALLOW_MEMORY_GROWTH",
    "-sMAXIMUM_MEMORY=2GB",
    "-sSTACK_SIZE=8MB",
    "-sMODULARIZE",
    "-sEXPORT_ES6",
    "-sDYNAMIC_EXECUTION=0",
]


def run(*command: str | Path, folder: Path = CHECKOUT, **variables: str) -> None:
    if subprocess.call(command, cwd=folder, env=os.environ | {"PATH": PATH} | variables) != 0:
        sys.exit(f"error: {Path(command[0]).name} failed")


def install() -> None:
    """Into the target folder. Nothing else on the machine changes."""
    stamp = TOOLS / "installed"
    if not stamp.is_file() or stamp.read_text() != repr(PACKAGES):
        conda = next(filter(None, map(shutil.which, ["micromamba", "mamba", "conda"])), None)
        if conda is None:
            sys.exit("error: the web build gets its tools from conda-forge; install micromamba, mamba or conda first")
        shutil.rmtree(TOOLS, ignore_errors=True)
        for verb, packages in zip(["create", "install"], PACKAGES, strict=True):
            run(conda, verb, "--yes", "--quiet", "-p", TOOLS, "--override-channels", "-c", "conda-forge", *packages)
        stamp.write_text(repr(PACKAGES))
    lock, installed = CHECKOUT / "web/package-lock.json", CHECKOUT / "web/node_modules/.package-lock.json"
    if not installed.is_file() or installed.stat().st_mtime < lock.stat().st_mtime:
        run("npm", "ci", "--no-audit", "--no-fund", folder=lock.parent)


def node_tool(name: str) -> Path:
    return CHECKOUT / "web/node_modules/.bin" / name


def static_library(settings: list[str]) -> Path:
    """It holds the C API and the studio. Each link keeps only what its exports reach."""
    host = subprocess.check_output([TOOLS / "bin/rustc", "--print", "host-tuple"], encoding="utf-8").strip()
    variables = {
        f"CARGO_TARGET_{host.upper().replace('-', '_')}_LINKER": shutil.which("cc") or "cc",
        "CARGO_TARGET_WASM32_UNKNOWN_EMSCRIPTEN_RUSTFLAGS": "-Ctarget-feature=+simd128",
        # conda-forge has no standard library for this target, so Cargo builds one.
        "RUSTC_BOOTSTRAP": "1",
        "CARGO_UNSTABLE_BUILD_STD": "std,panic_unwind",
    }
    what = ["--package=ethogram-c", "--features=ethogram/studio", "--crate-type=staticlib"]
    how = ["--locked", "--profile=web", f"--target={TRIPLE}", f"--target-dir={OUT / 'build'}"]
    run("cargo", "rustc", *what, *how, *(f"--config={it}" for it in settings), folder=CHECKOUT, **variables)
    return OUT / "build" / TRIPLE / "web/libethogram_c.a"


def link(library: Path, module: Path, exports: list[str], flags: list[str]) -> None:
    """Writes an ES module, and a .wasm file beside it."""
    module.parent.mkdir(parents=True, exist_ok=True)
    names = ",".join(f"_{name}" for name in [*exports, "malloc", "free"])
    run("em++", library, "-o", module, *LINKING, f"-sEXPORTED_FUNCTIONS={names}", *flags)


def write_licences(folder: Path, package: str) -> None:
    """Of the crates in a package, and of the C libraries that Emscripten adds."""
    command = [sys.executable, str(CHECKOUT / "packaging/licences.py"), TRIPLE, package]
    crates = subprocess.check_output(command, env=os.environ | {"PATH": PATH, "CARGO": "cargo"}, encoding="utf-8")
    emscripten = next(TOOLS.glob("lib/emscripten-*"))
    others = [(emscripten / name).read_text("utf-8") for name in ["LICENSE", "system/lib/libc/musl/COPYRIGHT"]]
    (folder / "THIRD-PARTY.txt").write_text(f"\n{'-' * 79}\n".join([crates, *others]), "utf-8")
