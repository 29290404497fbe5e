"""Assembles the studio as a static site: index.html, studio.js and studio.wasm.xz."""

import hashlib
import json
import lzma
import shutil
from pathlib import Path

from toolchain import CHECKOUT, OUT, link, node_tool, run, write_licences

SITE = OUT / "site"
POLICY = "script-src 'self' 'wasm-unsafe-eval'; connect-src 'self'"
LINKING = [
    "-sENVIRONMENT=web",
    "-sFORCE_FILESYSTEM",
    "-sEXPORTED_RUNTIME_METHODS=FS,HEAPU8,UTF8ToString,stringToNewUTF8",
]


def build(library: Path) -> None:
    module = OUT / "linked/studio.mjs"
    link(library, module, ["studio_call"], LINKING)
    shutil.rmtree(SITE, ignore_errors=True)
    SITE.mkdir(parents=True)
    # The page unpacks it, so any server will do. xz makes it a third smaller than gzip does.
    filters = [{"id": lzma.FILTER_LZMA2, "preset": 9 | lzma.PRESET_EXTREME, "dict_size": 32 << 20, "pb": 0}]
    packed = lzma.compress(module.with_suffix(".wasm").read_bytes(), check=lzma.CHECK_CRC32, filters=filters)
    (SITE / "studio.wasm.xz").write_bytes(packed)
    runtime = json.dumps({"bytes": len(packed), "digest": hashlib.sha256(packed).hexdigest()[:12]})
    run(
        node_tool("esbuild"),
        "web/page/main.ts",
        "--bundle",
        "--minify",
        "--target=es2020",
        "--log-level=warning",
        f"--alias:emscripten-module={module}",
        f"--define:RUNTIME={runtime}",
        "--define:import.meta.url=location.href",
        f"--outfile={SITE / 'studio.js'}",
    )
    script = f'<script src="studio.js?{hashlib.sha256((SITE / "studio.js").read_bytes()).hexdigest()[:12]}"></script>'
    template = (CHECKOUT / "src/share/page.html").read_text("utf-8")
    (SITE / "index.html").write_text(template.replace("{policy}", POLICY).replace("{scripts}", script), "utf-8")
    print(f"the site is in {SITE}: {sum(it.stat().st_size for it in SITE.iterdir()) / 1e6:.2f} MB")
    write_licences(SITE, "ethogram")
