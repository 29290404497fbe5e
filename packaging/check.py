#!/usr/bin/env python3
"""Installs what build.py made, in empty folders, and uses it. It runs on x86-64 Linux, with uvx, pipx and Weston.

Archives for Windows and ARM, if there are any, are run under Wine and QEMU and compared with this machine's.
"""

import argparse
import base64
import json
import os
import shutil
import subprocess
import sys
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path

Command = list[str | Path]

# Wine 8 lacks the one function of this library that Rust's own asks for.
RANDOM_FOR_WINE = """#include <windows.h>
BOOLEAN NTAPI SystemFunction036(PVOID, ULONG);
__declspec(dllexport) BOOL WINAPI ProcessPrng(PBYTE bytes, SIZE_T count) { return SystemFunction036(bytes, count); }
"""
SLIP = """return agent {
  params = { mud = 2 },
  steer = go_to { "pond", costs = { mud = param "mud" } },
  think = function(me) me:nearset "wolf" end,
}
"""


def run(command: Command, folder: Path, **variables: str) -> str:
    environment = os.environ | variables
    done = subprocess.run(command, cwd=folder, env=environment, capture_output=True, text=True, check=False)
    if done.returncode:
        sys.exit(f"{' '.join(map(str, command))} gave {done.returncode}\n{done.stdout}{done.stderr}")
    return done.stdout


def expect(what: str, found: object, expected: object) -> None:
    if found != expected:
        sys.exit(f"FAILED  {what}: {found}, and not {expected}")


def expect_a_page(page: Path, web: Path) -> None:
    """It has a project, and the very runtime that was packed."""
    html = page.read_bytes()
    parts = [b">play=1.", (web / "studio.js").read_bytes(), base64.b64encode((web / "studio.wasm.xz").read_bytes())]
    expect(f"the project, the script and the runtime in {page}", [part in html for part in parts], [True] * 3)


@dataclass
class Install:
    """An unpacked archive, with what runs its programs and what compiles C for it."""

    name: str
    folder: Path
    runner: Command
    compiler: str
    ending: str = ""

    def ethogram(self, *words: str | Path) -> str:
        return run([*self.runner, self.folder / f"ethogram{self.ending}", *words], self.folder)

    def hash(self, *words: str | Path) -> str:
        """A scene that is cut short may fail its expectations, and in no other way."""
        command = [*self.runner, self.folder / f"ethogram{self.ending}", "sim", *words, "--json"]
        done = subprocess.run(command, cwd=self.folder, capture_output=True, text=True, check=False)
        summary = json.loads(done.stdout or sys.exit(done.stderr))
        errors = [error for error in summary["errors"] if "--ticks" not in words or "expectation failed" not in error]
        expect(f"the errors of {words} on {self.name}", errors, [])
        return str(summary["hash"])

    def use(self) -> None:
        """The licences, the main job, a new project, sharing it, and the library from C."""
        notices = (self.folder / "THIRD-PARTY.txt").read_text("utf-8").split("-" * 79)
        expect("dodgy_2d's licence", any("dodgy_2d" in it and "Apache License" in it for it in notices), True)
        self.ethogram("new", "mine")
        self.ethogram("check", "mine")
        self.ethogram("render", "mine/scenes/savanna.ron", "--seconds", "1", "--out", "mine.png")
        self.ethogram("share", "mine/scenes/savanna.ron", "--play", "--out", "mine.html")
        expect_a_page(self.folder / "mine.html", self.folder / "web")
        expect("node_modules in the archive", list(self.folder.rglob("node_modules")), [])
        program = f"lib/example{self.ending}"
        run([self.compiler, "engines/c/example.c", "-Iinclude", "-Llib", "-lethogram_c", "-o", program], self.folder)
        said = run([*self.runner, program, "engines/npc/scenes/yard.ron"], self.folder, LD_LIBRARY_PATH="lib")
        expect(f"the C example on {self.name}", "caught" in said, True)
        print(f"ok      the archive for {self.name}", flush=True)


def unpack(dist: Path, work: Path) -> list[Install]:
    """This machine's comes first."""
    targets: list[tuple[str, Command, str, str]] = [
        ("x86_64-unknown-linux-gnu", [], "cc", ""),
        ("x86_64-pc-windows-gnu", ["wine"], "x86_64-w64-mingw32-gcc", ".exe"),
        ("aarch64-unknown-linux-gnu", ["qemu-aarch64", "-L", "/usr/aarch64-linux-gnu"], "aarch64-linux-gnu-gcc", ""),
    ]
    installs = []
    for target, runner, compiler, ending in targets:
        for archive in dist.glob(f"*-{target}.*"):
            shutil.unpack_archive(archive, work / target)
            install = Install(target, next((work / target).iterdir()), runner, compiler, ending)
            installs.append(install)
            if ending:
                (work / "random.c").write_text(RANDOM_FOR_WINE)
                run([compiler, "-shared", "random.c", "-ladvapi32", "-o", "bcryptprimitives.dll"], work)
                os.environ.update(WINEPREFIX=str(work / "wine"), WINEPATH=str(work), WINEDEBUG="-all")
    expect("an archive for this machine", bool(installs) and not installs[0].runner, True)
    return installs


def use_the_wheel(wheel: Path, work: Path, expected: str, web: Path) -> None:
    empty, job = work / "empty", ["sim", "savanna", "--ticks", "120", "--json"]
    empty.mkdir()
    homes = {"UV_CACHE_DIR": f"{work}/uv", "PIPX_HOME": f"{work}/pipx", "PIPX_BIN_DIR": f"{work}/bin"}
    run(["pipx", "install", wheel], empty, **homes)
    commands: dict[str, Command] = {"uvx": ["uvx", "--from", wheel, "ethogram"], "pipx": [work / "bin/ethogram"]}
    for name, command in commands.items():
        expect(name, json.loads(run([*command, *job], empty, **homes))["hash"], expected)
        run([*command, "share", "heist", "--play", "--out", f"{name}.html"], empty, **homes)
        expect_a_page(empty / f"{name}.html", web)
        print(f"ok      the wheel, with {name}", flush=True)


def draw_on_wayland(install: Install, work: Path) -> None:
    """With no compositor the program goes on headless, so it is the picture that is checked."""
    (work / "runtime").mkdir(0o700)
    (work / "red.ron").write_text('(world: (color: "#c02040"), agents: [])')
    variables = {"XDG_RUNTIME_DIR": str(work / "runtime"), "WAYLAND_DISPLAY": "check", "DISPLAY": ""}
    weston = ["weston", "--backend=headless-backend.so", "--use-pixman", "--debug", "--socket=check", "--idle-time=0"]
    running = [
        subprocess.Popen([*weston, "--width=1280", "--height=800", "--log=/dev/null"], env=os.environ | variables)
    ]
    try:
        for _ in range(120):
            time.sleep(0.5)
            if len(running) == 1 and (work / "runtime/check").exists():
                running.append(
                    subprocess.Popen([install.folder / "ethogram", work / "red.ron"], env=os.environ | variables)
                )
            elif len(running) == 2:
                run(["weston-screenshooter"], work, **variables)
                picture = max(work.glob("wayland-screenshot*.png"))
                only_red = ["-alpha", "off", "-fuzz", "2%", "-fill", "black", "+opaque", "#c02040", "-threshold", "1%"]
                if float(run(["convert", picture, *only_red, "-format", "%[fx:mean]", "info:"], work)) > 0.2:
                    print("ok      the studio, on Wayland", flush=True)
                    return
        sys.exit("FAILED  the studio did not draw on Wayland")
    finally:
        for process in reversed(running):
            process.terminate()
            process.wait()


def ask_the_language_server(install: Install) -> None:
    """With the completion file, it finds a slip in a new project and nothing else."""
    if not shutil.which("lua-language-server"):
        print(f"{'!' * 100}\nSKIPPED the completion file: lua-language-server is not installed\n{'!' * 100}")
        return
    (install.folder / "mine/behaviours/slip.lua").write_text(SLIP)
    command: Command = ["lua-language-server", "--check=mine", "--check_format=json", "--check_out_path=found.json"]
    subprocess.run([*command, "--logpath=log"], cwd=install.folder, capture_output=True, check=False)
    found = json.loads((install.folder / "found.json").read_text())
    messages = [problem["message"] for problems in found.values() for problem in problems]
    expect("the language server's warnings", messages, ["Undefined field `nearset`."])
    print("ok      the completion file, in lua-language-server", flush=True)


def compare(installs: list[Install]) -> None:
    """Each scene runs to its end on each, and the first half of it is handed from each to each of the others."""
    scenes = sorted(f"scenes/{scene.name}" for scene in (installs[0].folder / "scenes").glob("*.ron"))
    for scene in scenes:
        whole, handed_on = installs[0].hash(scene), installs[0].hash(scene, "--ticks", "240")
        for maker in installs:
            expect(f"{scene} on {maker.name}", maker.hash(scene), whole)
            maker.hash(scene, "--ticks", "120", "--save", "half.save")
            for taker in (it for it in installs if it is not maker):
                shutil.copy(maker.folder / "half.save", taker.folder / "given.save")
                resumed = taker.hash(scene, "--resume", "given.save", "--ticks", "120")
                expect(f"{scene}, saved on {maker.name} and resumed on {taker.name}", resumed, handed_on)
        print(f"ok      {scene} on all {len(installs)}: {whole}", flush=True)
    replays = {(install.folder / "yard.replay").read_bytes() for install in installs}
    for nth, replay in enumerate(replays):
        for install in installs:
            (install.folder / f"{nth}.replay").write_bytes(replay)
    found = {install.hash(f"{nth}.replay") for install in installs for nth in range(len(replays))}
    expect("the number of hashes that the C example's replays end on", len(found), 1)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("dist", type=Path, nargs="?", default=Path(__file__).parent.parent / "dist")
    dist = parser.parse_args().dist.resolve()
    # Each install must find its own web runtime.
    os.environ.pop("ETHOGRAM_WEB", None)
    with tempfile.TemporaryDirectory() as folder:
        work = Path(folder)
        installs = unpack(dist, work)
        for install in installs:
            install.use()
        expected = installs[0].hash("scenes/savanna.ron", "--ticks", "120")
        use_the_wheel(next(dist.glob("*linux*x86_64.whl")), work, expected, installs[0].folder / "web")
        draw_on_wayland(installs[0], work)
        ask_the_language_server(installs[0])
        if len(installs) > 1:
            compare(installs)


if __name__ == "__main__":
    main()
