#!/usr/bin/env python3
"""Fails if modules under src import each other in a cycle, or if the runtime has too many feature gates.

Siblings are compared at each level: `a/x.rs` importing from `b/y.rs` makes `a` depend on `b`. A module and the modules
inside it count as one, and tests are left out.
"""

import re
import sys
from collections import defaultdict
from collections.abc import Iterator
from graphlib import CycleError, TopologicalSorter
from pathlib import Path

Name = tuple[str, ...]

MOST_GATES = 15
# The tools are features themselves, so they may have any number.
TOOLS = {"cli", "render", "share", "studio"}
TEST_MODULE = re.compile(r"#\[cfg\(test\)\]\nmod (\w+);")
USE = re.compile(r"\buse ([^;<]+);")


def read_modules(root: Path) -> dict[Name, str]:
    """Each module's code, without its comments and tests."""
    modules = {}
    for file in root.rglob("*.rs"):
        name = tuple(part for part in file.relative_to(root).with_suffix("").parts if part not in ("mod", "lib"))
        code = re.split(r"#\[cfg\(test\)\]\n(?:#\[test\]|mod \w+ \{)", file.read_text("utf-8"))[0]
        modules[name] = re.sub(r"//.*", "", code)
    tests = [(*name, child) for name, code in modules.items() for child in TEST_MODULE.findall(code)]
    return {name: "" if any(name[: len(test)] == test for test in tests) else code for name, code in modules.items()}


def paths_in(tree: str) -> list[str]:
    """`a::{b, c::{d, e}}` as `a::b`, `a::c::d` and `a::c::e`."""
    while group := re.search(r"([\w:]*)\{([^{}]*)\}", tree):
        items = [group[1] + item.strip() for item in group[2].split(",") if item.strip()]
        tree = tree[: group.start()] + ",".join(items) + tree[group.end() :]
    return [path.split(" as ")[0].strip() for path in tree.split(",")]


def imports(modules: dict[Name, str], module: Name) -> Iterator[Name]:
    """The full name of everything in the crate that a module names by a path."""
    code = modules[module]
    written = [path for tree in USE.findall(code) for path in paths_in(tree)]
    for path in written + re.findall(r"\b(?:crate|super)(?:::\w+)+", USE.sub("", code)):
        parts = path.split("::")
        ups = parts.count("super")
        if parts[0] == "crate":
            yield tuple(parts[1:])
        elif ups or (*module, parts[0]) in modules:
            yield (*module[: len(module) - ups], *parts[ups:])


def home(item: Name, imported: dict[Name, list[Name]], seen: tuple[Name, ...] = ()) -> Name:
    """The module that defines an item, through any re-exports."""
    module = next(item[:length] for length in range(len(item), -1, -1) if item[:length] in imported)
    if module == item or item in seen:
        return module
    sources = (source for source in imported[module] if source[-1] == item[len(module)])
    return next((home(source, imported, (*seen, item)) for source in sources), module)


def find_cycle(modules: dict[Name, str]) -> list[Name]:
    imported = {module: list(imports(modules, module)) for module in modules}
    depends_on: dict[Name, set[Name]] = defaultdict(set)
    for module, items in imported.items():
        for other in (home(item, imported) for item in items):
            fork = next((nth + 1 for nth, (a, b) in enumerate(zip(module, other, strict=False)) if a != b), None)
            if fork:
                depends_on[module[:fork]].add(other[:fork])
    try:
        TopologicalSorter(depends_on).prepare()
    except CycleError as error:
        return list(reversed(error.args[1]))
    return []


def main() -> None:
    root = Path(sys.argv[1]) if len(sys.argv) > 1 else Path(__file__).parent.parent / "src"
    if cycle := find_cycle(read_modules(root)):
        sys.exit("an import cycle: " + " -> ".join("::".join(module) for module in cycle))
    runtime = (file for file in root.rglob("*.rs") if file.relative_to(root).parts[0] not in TOOLS)
    gates = sum(len(re.findall(r"cfg.*\bfeature = ", file.read_text("utf-8"))) for file in runtime)
    if gates > MOST_GATES:
        sys.exit(f"the runtime has {gates} feature gates, and may have {MOST_GATES}")
    print(f"no import cycle, and {gates} feature gates in the runtime")


if __name__ == "__main__":
    main()
