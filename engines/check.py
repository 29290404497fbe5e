#!/usr/bin/env python3
"""Runs each binding in its real engine, on Linux, and compares it with the command line.

An engine that is missing, or that fails in a version other than the one it was written for, is skipped loudly.
Godot is `godot` on the PATH, or else the one that `engines/godot/check/fetch.sh target/godot` unpacks.
"""

import argparse
import json
import os
import platform
import re
import shutil
import statistics
import subprocess
import sys
import tempfile
import zipfile
from dataclasses import dataclass
from pathlib import Path
from unittest import mock

ENGINES = Path(__file__).resolve().parent
CHECKOUT = ENGINES.parent
TARGET = Path(os.environ.get("CARGO_TARGET_DIR", CHECKOUT / "target")).resolve()
SCENES, TICKS = ["savanna", "heist", "tavern"], 120
ROUNDS, FRAMES = 9, 300

Command = list[str | Path]


class Failure(Exception):
    pass


def run(command: Command, folder: Path = CHECKOUT, seconds: int = 600) -> str:
    """Its output. Godot and the command line may complain and still end well, which counts as failing."""
    try:
        done = subprocess.run(command, cwd=folder, capture_output=True, errors="replace", timeout=seconds, check=False)
    except (OSError, subprocess.TimeoutExpired) as error:
        raise Failure(str(error)) from error
    if done.returncode or re.search(r"^(SCRIPT ERROR|ERROR|FAILED|warning|error)\b", done.stderr, re.MULTILINE):
        raise Failure(f"{' '.join(map(str, command))} gave {done.returncode}\n{done.stdout[-200:]}{done.stderr}")
    return done.stdout


@dataclass
class Bench:
    """An empty folder to work in, and the folder that the libraries were built in."""

    folder: Path
    built: Path
    profile: str


class Engine:
    name = ""
    # How the version that it was written for begins.
    written_for = ""

    def __init__(self, bench: Bench) -> None:
        self.bench, self.folder = bench, bench.folder / self.name
        self.folder.mkdir()
        shutil.copytree(ENGINES / "npc", self.folder / "npc")

    def version(self) -> str:
        raise NotImplementedError

    def prepare(self) -> None:
        """Puts the binding and its check together, as a user would."""

    def measure(self, scene: Path, ticks: int) -> str:
        """A line for each frame with its seconds, and one with the hash."""
        raise NotImplementedError

    def play(self, replay: Path) -> str:
        """Checks the rest of the binding, plays the yard into a replay, and gives that run's hash."""
        raise NotImplementedError


class Bevy(Engine):
    name = "bevy"

    def version(self) -> str:
        return run(["cargo", "pkgid", "bevy_ecs"]).split("@")[-1]

    def measure(self, scene: Path, ticks: int, job: str = "bevy") -> str:
        return run([self.bench.built / "examples/measure", job, scene, str(ticks)])

    def play(self, replay: Path) -> str:
        subprocess.run([*cargo("test", self.bench.profile), "--test", "plugin"], cwd=CHECKOUT, check=True)
        said = run([self.bench.built / "examples/yard"], self.folder)
        (self.folder / "yard.replay").rename(replay)
        return said.replace("caught with the hash", "\nhash")


class Love(Engine):
    name, written_for = "love", "LOVE 11."
    ONE_FRAME = """love.mouse = { getPosition = function() return 80, 400 end }
        love.graphics = { circle = function(mode) print(mode) end }
        love.update(0.1) love.draw() io.stdout:flush() os.exit(0)"""

    def version(self) -> str:
        return run(["love", "--version"])

    def packed(self, folder: Path) -> Path:
        """A .love file of this folder, with the check as its main.lua."""
        for file in [ENGINES / "love/ethogram.lua", *(ENGINES / "love/check").iterdir()]:
            shutil.copy(file, folder)
        return Path(shutil.make_archive(str(folder), "zip", folder)).rename(folder.with_suffix(".love"))

    def prepare(self) -> None:
        self.game = self.packed(self.folder)
        shutil.copy(self.bench.built / "libethogram_c.so", self.game.parent)

    def play_the_quarry(self) -> None:
        """Its mine has a level outside the folder of its scenes and scripts."""
        source, replay = ENGINES / "love/games/quarry", self.folder / "quarry.replay"
        game, mine = self.packed(shutil.copytree(source, self.bench.folder / "quarry")), "ai/scenes/mine.ron"
        expect("the mine", hash_in(run(["love", game, "measure", mine, "60"])), hash_of(source / mine, "--ticks", "60"))
        expect("the quarry", hash_in(run(["love", game, "quarry", replay])), hash_of(replay))

    def measure(self, scene: Path, ticks: int) -> str:
        return run(["love", self.game, "measure", scene, str(ticks)])

    def play(self, replay: Path) -> str:
        sample = (CHECKOUT / "docs/love.md").read_text("utf-8").split("```lua\n")[1].split("```")[0]
        (self.folder / "main.lua").write_text(sample + self.ONE_FRAME)
        if run(["love", self.folder]).split() != ["fill"] * 26:
            raise Failure("the manual's sample does not draw everyone")
        self.play_the_quarry()
        return run(["love", self.game, "play", replay])


class CSharp(Engine):
    name, written_for = "csharp", "Mono C# compiler version 6."

    def version(self) -> str:
        return run(["mcs", "--version"])

    def prepare(self) -> None:
        source, compiler = ENGINES / "csharp", ["mcs", "-warnaserror", "-optimize"]
        both: Command = [*compiler, source / "Ethogram.cs", source / "check/Check.cs"]
        run([*both, "-out:plain.exe"], self.folder)
        as_unity: Command = ["-d:UNITY_5_3_OR_NEWER", source / "Yard.cs", source / "check/StandIn.cs"]
        run([*both, *as_unity, "-out:unity.exe"], self.folder)
        shutil.copytree(ENGINES / "love/games/quarry", self.folder / "quarry")
        shutil.copy(self.bench.built / "libethogram_c.so", self.folder)

    def measure(self, scene: Path, ticks: int) -> str:
        return run(["mono", "plain.exe", "measure", scene, str(ticks)], self.folder)

    def play(self, replay: Path) -> str:
        run(["mono", "plain.exe", "api"], self.folder)
        return run(["mono", "unity.exe", "play", replay], self.folder)


class Godot(Engine):
    name, written_for = "godot", "4.6."
    PRESET = '[preset.0]\nname="pack"\nrunnable=true\nplatform="Linux"\nexport_filter="all_resources"\n'
    FILTERS = 'include_filter=""\nexclude_filter="*/draft.ron"\n[preset.0.options]\nbinary_format/architecture="{}"\n'
    USED = (
        ("loose/scenes/hall.ron", 'Scene(level: (file: "../../maps/hall.map"), agents: [(kind: "usher")])'),
        ("loose/behaviours/usher.lua", 'return agent { params = require "lib.manners" }'),
        ("loose/behaviours/lib/manners.lua", "return { bow = 1 }"),
        ("maps/hall.map", "type octile\nheight 2\nwidth 3\nmap\n..@\n...\n"),
    )
    UNUSED = ("loose/notes.txt", "loose/scenes/draft.ron", "maps/other.map", "other/behaviors/tree.lua")
    INSPECTED = (
        "kind = picker (farmer,picker,wasp)",
        "personality =  (brisk,idle)",
        "params/hums = false ()",
        "params/pace = 80.0 (20.0,150.0,0.001)",
        "params/tree = EastTree ()",
        'params = { "tree": "EastTree" }',
    )

    def godot(self, *words: str | Path, folder: Path | None = None) -> str:
        program = shutil.which("godot") or TARGET / "godot/godot"
        return run([program, "--headless", *words], folder or self.folder / "game")

    def version(self) -> str:
        return self.godot("--version", folder=self.folder)

    def prepare(self) -> None:
        game = self.folder / "game"
        shutil.copytree(ENGINES / "godot", game, ignore=shutil.ignore_patterns(".godot", "bin"))
        for name in ["scenes", "behaviours"]:
            shutil.copytree(CHECKOUT / name, game / "gallery" / name)
        for name, text in [*self.USED, *((name, "") for name in self.UNUSED)]:
            (game / name).parent.mkdir(parents=True, exist_ok=True)
            (game / name).write_text(text)
        libraries = game / "addons/ethogram/bin" / platform.machine()
        libraries.mkdir(parents=True)
        shutil.copy(self.bench.built / "libethogram_godot.so", libraries)
        # Godot crashes as it quits if it has only just found an extension, so it is told of this one.
        (game / ".godot").mkdir()
        (game / ".godot/extension_list.cfg").write_text("res://addons/ethogram/ethogram.gdextension\n")
        self.godot("--import")

    def check(self, *words: str | Path, first: Command | None = None, folder: Path | None = None) -> str:
        return self.godot(
            *first or [], "--fixed-fps", "60", "--script", "res://check/check.gd", "--", *words, folder=folder
        )

    def measure(self, scene: Path, ticks: int) -> str:
        return self.check("measure", scene, str(ticks))

    def exported(self) -> str:
        """The heist, which has pictures and a level from Tiled, from a pack that is all alone in a folder."""
        shipped, machine = self.folder / "far/shipped", platform.machine()
        presets = self.PRESET + self.FILTERS.format(machine.replace("aarch", "arm"))
        (self.folder / "game/export_presets.cfg").write_text(presets)
        shutil.copytree(self.folder / "game/addons/ethogram/bin", shipped / "addons/ethogram/bin")
        self.godot("--export-pack", "pack", shipped / "game.zip")
        with zipfile.ZipFile(shipped / "game.zip") as pack:
            loose = {name for name in pack.namelist() if name.startswith(("loose/", "maps/", "other/"))}
        if loose != {name for name, _ in self.USED}:
            raise Failure(f"the pack has {sorted(loose)}, which are not the files that the scene uses")
        self.check("packed", first=["--main-pack", "game.zip"], folder=shipped)
        scene = "res://gallery/scenes/heist.ron"
        return self.check("measure", scene, "60", first=["--main-pack", "game.zip"], folder=shipped)

    def inspects(self) -> None:
        said = self.godot("--editor", "--script", "res://check/inspector.gd")
        if tuple(re.findall(r"^property (.*)", said, re.MULTILINE)) != self.INSPECTED:
            raise Failure(f"the inspector is given other properties for an NPC node:\n{said}")

    def stays_loaded(self) -> None:
        """An unloaded library crashes only one run in ten, so this asks the dynamic linker what became of it."""
        with mock.patch.dict(os.environ, LD_DEBUG="files", LD_DEBUG_OUTPUT=str(self.folder / "linker")):
            self.measure(CHECKOUT / "scenes/savanna.ron", 1)
        log = "".join(file.read_text("utf-8", "replace") for file in self.folder.glob("linker.*"))
        if "libethogram_godot" not in log or re.search("libethogram_godot.*destroying link map", log):
            raise Failure("the library is unloaded as Godot quits, while its threads may be running")

    def play(self, replay: Path) -> str:
        self.stays_loaded()
        self.check("api")
        self.check("level")
        for suite in ["levels_2d", "levels_3d", "puppets", "bodies", "doors", "games"]:
            self.godot("--fixed-fps", "60", "--script", f"res://check/{suite}.gd")
        self.inspects()
        expect("a pack", hash_in(self.exported()), hash_of("scenes/heist.ron", "--ticks", "60"))
        return self.check("play", replay)


def cargo(job: str, profile: str) -> Command:
    """Always for all three, so that what they share is built once."""
    packages = [f"--package=ethogram-{name}" for name in ["c", "godot", "bevy"]]
    return ["cargo", job, "--locked", "--profile", profile, *packages]


def hash_in(output: str) -> str:
    return "".join(re.findall(r"^hash (\w+)", output, re.MULTILINE))


def hash_of(*words: str | Path) -> str:
    return str(json.loads(run([TARGET / "debug/ethogram", "sim", *words, "--json"]))["hash"])


def expect(what: str, found: str, expected: str) -> None:
    if found != expected:
        raise Failure(f"{what} ends on the hash {found or 'none'}, and on {expected} from the command line")


def check(engine: Engine) -> None:
    engine.prepare()
    for scene in (CHECKOUT / f"scenes/{name}.ron" for name in SCENES):
        expect(scene.stem, hash_in(engine.measure(scene, TICKS)), hash_of(scene, "--ticks", str(TICKS)))
    replay = engine.folder / "played.replay"
    expect("the yard", hash_in(engine.play(replay)), hash_of(replay))


def benchmark(bench: Bench, rust: Bevy, engines: list[Engine]) -> None:
    """Each takes its turn in each round. A reading is the median frame, and is compared with Rust's in its round."""
    scene = bench.folder / "flock.ron"
    scene.write_text('(world: (size: (2558, 2558)), agents: [(kind: "boid", count: 10000, speed: 120)])')
    shutil.copy(CHECKOUT / "benches/workload/boid.lua", bench.folder)
    readings: dict[str, list[float]] = {}
    for engine in engines:
        engine.prepare()
    for _ in range(ROUNDS):
        outputs = {"rust": rust.measure(scene, FRAMES, "rust")}
        outputs |= {engine.name: engine.measure(scene, FRAMES) for engine in engines}
        for name, output in outputs.items():
            frames = map(float, re.findall(r"^frame (\S+)", output, re.MULTILINE))
            readings.setdefault(name, []).append(statistics.median(frames))
    for name, seconds in readings.items():
        ratio = statistics.median(own / rusts for own, rusts in zip(seconds, readings["rust"], strict=True))
        print(f"{name:7} {ratio:.2f} times Rust; {1e3 * min(seconds):.2f} to {1e3 * max(seconds):.2f} ms a frame")


def skip(engine: Engine, why: str) -> None:
    mark = "::warning::" if os.environ.get("GITHUB_ACTIONS") else ""
    print(f"{'!' * 100}\n{mark}SKIPPED {engine.name}: {why}\n{'!' * 100}", flush=True)


def main() -> int:
    sorts: dict[str, type[Engine]] = {sort.name: sort for sort in [Bevy, Love, CSharp, Godot]}
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--only", action="append", choices=list(sorts))
    parser.add_argument("--bench", action="store_true", help="time 10,000 agents in each, against Rust")
    parser.add_argument("--keep-program", action="store_true", help="use the command that `cargo test` has just built")
    arguments = parser.parse_args()
    profile = "release" if arguments.bench else "engines"
    subprocess.run([*cargo("build", profile), "--lib", "--examples"], cwd=CHECKOUT, check=True)
    if not arguments.bench and not arguments.keep_program:
        subprocess.run(["cargo", "build", "--locked", "--bin", "ethogram"], cwd=CHECKOUT, check=True)

    with tempfile.TemporaryDirectory() as folder:
        # The engines keep their settings there, and not in the user's own.
        os.environ.update({f"XDG_{sort}_HOME": f"{folder}/home" for sort in ["DATA", "CONFIG", "CACHE"]})
        os.environ["SDL_VIDEODRIVER"] = "dummy"
        bench, present, has_failed = Bench(Path(folder), TARGET / profile, profile), [], False
        rust = Bevy(bench)
        for name in arguments.only or sorts:
            engine = rust if name == rust.name else sorts[name](bench)
            try:
                present.append((engine, engine.version().strip()))
            except Failure as why:
                skip(engine, f"it is not installed, or does not start: {why}")
        if arguments.bench:
            benchmark(bench, rust, [engine for engine, _ in present])
            return 0
        for engine, version in present:
            try:
                check(engine)
                print(f"ok      {engine.name}: {version}", flush=True)
            except Failure as why:
                if version.startswith(engine.written_for):
                    print(f"FAILED  {engine.name}: {why}", flush=True)
                    has_failed = True
                else:
                    skip(engine, f"its version has drifted from {engine.written_for}x to {version}: {why}")
        return int(has_failed)


if __name__ == "__main__":
    sys.exit(main())
