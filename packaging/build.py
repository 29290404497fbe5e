#!/usr/bin/env python3
"""Builds what installs with no compiler, in dist/: a Python wheel of the program, and an archive with the program, the
libraries, the bindings, the gallery and the manual. Both have the web runtime, which `ethogram share` uses. It
publishes nothing, and needs only Python 3.11, Cargo, and what web/build.py needs."""

import argparse
import base64
import csv
import hashlib
import io
import os
import re
import shutil
import subprocess
import sys
import tempfile
import tomllib
import zipfile
from pathlib import Path

from licences import CARGO, CHECKOUT, licences, output

PACKAGE = tomllib.loads((CHECKOUT / "Cargo.toml").read_text("utf-8"))["package"]
LIBRARIES = ["--package=ethogram-c", "--package=ethogram-godot"]
COPIED = ["README.md", "LICENSE", "behaviours", "scenes", "docs", "examples", "engines"]
LEFT_OUT = shutil.ignore_patterns(".*", "bin", "check", "check.py", "tests", "*.uid", "__pycache__", "node_modules")
WEB_FILES = ["index.html", "studio.js", "studio.wasm.xz"]


def file_names(target: str) -> list[str]:
    """Of the program, the C library and Godot's."""
    if "windows" in target:
        return ["ethogram.exe", "ethogram_c.dll", "ethogram_godot.dll"]
    ending = "dylib" if "apple" in target else "so"
    return ["ethogram", f"libethogram_c.{ending}", f"libethogram_godot.{ending}"]


def build(target: str, is_native: bool) -> Path:
    command = [CARGO, "build", "--locked", "--release", *([] if is_native else ["--target", target])]
    subprocess.run([*command, "--package=ethogram", *LIBRARIES], cwd=CHECKOUT, check=True)
    if target.endswith("windows-gnu"):
        # Built together, the libraries have the studio's features, and this linker cannot drop what is unused.
        subprocess.run([*command, *LIBRARIES], cwd=CHECKOUT, check=True)
    folder = CHECKOUT / os.environ.get("CARGO_TARGET_DIR", "target")
    return folder / ("" if is_native else target) / "release"


def web_runtime(given: Path | None) -> list[Path]:
    """Its files, with any of licences. It is the same for every target, and is built if there is none."""
    folder = given or CHECKOUT / "target/web/site"
    if not given and not all((folder / name).is_file() for name in WEB_FILES):
        if os.name == "nt":
            sys.exit("the web runtime cannot be built on Windows: run web/build.py elsewhere, and give --web FOLDER")
        # These are set for the program's target, and would mislead the build for browsers.
        ours = ["CARGO", "RUSTC", "RUSTC_BOOTSTRAP", "CARGO_UNSTABLE_BUILD_STD", "CARGO_TARGET_DIR"]
        environment = {name: value for name, value in os.environ.items() if name not in ours}
        subprocess.run([sys.executable, CHECKOUT / "web/build.py"], cwd=CHECKOUT, env=environment, check=True)
    if missing := [name for name in WEB_FILES if not (folder / name).is_file()]:
        sys.exit(f"{folder} has no {missing[0]}, so it is not the web runtime; web/build.py makes target/web/site")
    notices = (file for file in sorted(folder.iterdir()) if re.search(r"licen[cs]e|third.party", file.name.lower()))
    return [*(folder / name for name in WEB_FILES), *filter(Path.is_file, notices)]


def assemble(folder: Path, target: str, built: list[Path], web: list[Path], strip: str | None) -> None:
    for name in COPIED:
        if (CHECKOUT / name).is_dir():
            shutil.copytree(CHECKOUT / name, folder / name, ignore=LEFT_OUT)
        else:
            shutil.copy(CHECKOUT / name, folder)
    shutil.copytree(CHECKOUT / "engines/c/include", folder / "include")
    (folder / "web").mkdir()
    for file in web:
        shutil.copy(file, folder / "web")
    (folder / "THIRD-PARTY.txt").write_text(licences(target, ["--package=ethogram", *LIBRARIES]), "utf-8")
    places = [folder, folder / "lib", folder / "engines/godot/addons/ethogram/bin" / target.split("-")[0]]
    for name, place in zip(file_names(target), places, strict=True):
        source = next((it / name for it in built if (it / name).exists()), built[0] / name)
        place.mkdir(parents=True, exist_ok=True)
        shutil.copy(source, place)
        if strip:
            subprocess.run([strip, place / name], check=True)
    if "apple" in target:
        # Godot copies both processors' libraries into one folder of a universal app.
        library = places[-1] / file_names(target)[-1]
        library.rename(library.with_stem(f"{library.stem}_{places[-1].name}"))
    # What a linker needs in order to use a DLL.
    for stub in (file for it in built for file in it.glob("*ethogram_c.dll.*") if file.suffix in [".a", ".lib"]):
        shutil.copy(stub, folder / "lib")


def platform_tag(target: str, program: bytes) -> str:
    machine = target.split("-")[0]
    if "windows" in target:
        return {"x86_64": "win_amd64", "aarch64": "win_arm64"}[machine]
    if "apple" in target:
        return {"x86_64": "macosx_10_12_x86_64", "aarch64": "macosx_11_0_arm64"}[machine]
    # The C++ library goes with the system that it was built on, so the newest glibc that it names is what counts.
    newest = max(map(int, re.findall(rb"GLIBC_2\.(\d+)", program)), default=None)
    return f"manylinux_2_{newest}_{machine}" if newest else f"linux_{machine}"


def write_wheel(folder: Path, target: str, out: Path) -> Path:
    """It has no Python in it: an installer puts what is under `scripts` on the PATH, and `data` beside that."""
    stem, program = f"ethogram-{PACKAGE['version']}", file_names(target)[0]
    tag, info = f"py3-none-{platform_tag(target, (folder / program).read_bytes())}", f"{stem}.dist-info"
    metadata = [
        "Metadata-Version: 2.4",
        "Name: ethogram",
        f"Version: {PACKAGE['version']}",
        f"Summary: {PACKAGE['description']}",
        "License-File: LICENSE",
        "License-File: THIRD-PARTY.txt",
    ]
    files = {
        f"{stem}.data/scripts/{program}": (folder / program).read_bytes(),
        **{f"{stem}.data/data/share/ethogram/web/{it.name}": it.read_bytes() for it in sorted(folder.glob("web/*"))},
        f"{info}/METADATA": "".join(line + "\n" for line in metadata).encode(),
        f"{info}/WHEEL": f"Wheel-Version: 1.0\nGenerator: ethogram\nRoot-Is-Purelib: false\nTag: {tag}\n".encode(),
        **{f"{info}/licenses/{name}": (folder / name).read_bytes() for name in ["LICENSE", "THIRD-PARTY.txt"]},
    }
    record = io.StringIO()
    for name, contents in files.items():
        digest = base64.urlsafe_b64encode(hashlib.sha256(contents).digest()).rstrip(b"=").decode()
        csv.writer(record).writerow([name, f"sha256={digest}", len(contents)])
    files[f"{info}/RECORD"] = f"{record.getvalue()}{info}/RECORD,,\r\n".encode()
    path = out / f"{stem}-{tag}.whl"
    with zipfile.ZipFile(path, "w") as wheel:
        for name, contents in files.items():
            entry = zipfile.ZipInfo(name)
            entry.create_system, entry.external_attr = 3, (0o100755 if "/scripts/" in name else 0o100644) << 16
            wheel.writestr(entry, contents, zipfile.ZIP_DEFLATED)
    return path


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--target", help="a Rust target, if it is not this machine's")
    parser.add_argument("--out", type=Path, default=CHECKOUT / "dist")
    parser.add_argument("--strip", metavar="PROGRAM", help="take the symbols out with this")
    parser.add_argument("--prebuilt", type=Path, nargs="+", metavar="FOLDER", help="build nothing, and look here")
    parser.add_argument("--web", type=Path, metavar="FOLDER", help="the built web runtime, if not target/web/site")
    arguments = parser.parse_args()
    target = arguments.target or output(os.environ.get("RUSTC", "rustc"), "--print", "host-tuple").strip()
    web = web_runtime(arguments.web)
    built = arguments.prebuilt or [build(target, not arguments.target)]
    arguments.out.mkdir(parents=True, exist_ok=True)
    name = f"ethogram-{PACKAGE['version']}-{target}"
    with tempfile.TemporaryDirectory() as temporary:
        folder = Path(temporary, name)
        folder.mkdir()
        assemble(folder, target, built, web, arguments.strip)
        print(write_wheel(folder, target, arguments.out))
        sort = "zip" if "windows" in target else "gztar"
        print(shutil.make_archive(str(arguments.out.resolve() / name), sort, temporary, name))


if __name__ == "__main__":
    main()
