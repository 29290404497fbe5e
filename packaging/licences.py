"""The licences of the crates that a build has in it. As a command: licences.py TARGET PACKAGE..."""

import json
import os
import re
import subprocess
import sys
from pathlib import Path

CHECKOUT = Path(__file__).resolve().parent.parent
CARGO = os.environ.get("CARGO", "cargo")
# dodgy_2d has only `original_license.txt`.
LICENCE_FILE = re.compile(r"((.*_)?licen[cs]e|copying|notice|ofl|ufl)(?!.*\.rs)")


def output(*command: str) -> str:
    return subprocess.run(command, cwd=CHECKOUT, stdout=subprocess.PIPE, encoding="utf-8", check=True).stdout


def licences(target: str, packages: list[str]) -> str:
    """Of every crate that goes into the packages, with each text given once."""
    tree = output(CARGO, "tree", "--locked", *packages, "--target", target, "--edges=normal,build", "--prefix=none")
    used = {tuple(line.split()[:2]) for line in tree.splitlines()}
    texts: dict[str, list[str]] = {}
    for crate in json.loads(output(CARGO, "metadata", "--locked", "--format-version=1"))["packages"]:
        if crate["source"] and (crate["name"], f"v{crate['version']}") in used:
            folder = Path(crate["manifest_path"]).parent
            files = sorted(file for pattern in ["*", "*/*"] for file in folder.glob(pattern) if file.is_file())
            found = [file for file in files if LICENCE_FILE.match(file.name.lower())]
            for text in [file.read_text("utf-8", "replace").strip() for file in found] or [""]:
                texts.setdefault(text, []).append(f"{crate['name']} {crate['version']} ({crate['license']})")
    sections = ("\n".join(crates) + f"\n\n{text}\n" for text, crates in texts.items())
    return "Ethogram is built with these crates. The source of each is on crates.io.\n\n" + f"\n{'-' * 79}\n".join(
        sections
    )


if __name__ == "__main__":
    print(licences(sys.argv[1], [f"--package={name}" for name in sys.argv[2:]]))
