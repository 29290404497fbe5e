#!/usr/bin/env python3
"""Builds Ethogram for browsers, in target/web: the studio as a static site, which `ethogram share` also uses, and the
npm package for web games. It installs its own tools, and publishes nothing."""

import argparse

import npm_package
import studio_site
import toolchain

QUICKLY = [f"profile.web.package.ethogram.{it}" for it in ["opt-level=1", "incremental=true", "codegen-units=256"]]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--quick", action="store_true", help="optimise less, to try a change")
    options = parser.parse_args()
    toolchain.install()
    library = toolchain.static_library(QUICKLY if options.quick else [])
    studio_site.build(library)
    npm_package.build(library)


if __name__ == "__main__":
    main()
