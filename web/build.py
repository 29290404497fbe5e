#!/usr/bin/env python3
"""Builds Ethogram for browsers, in target/web: the studio as a static site, which `ethogram share` also uses, and the
npm package for web games. It installs its own tools, and publishes nothing."""

import argparse

import studio_site
import toolchain

QUICKLY = ["profile.web.package.ethogram.opt-level=1", "profile.web.package.ethogram.incremental=true"]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--quick", action="store_true", help="optimise less, to try a change")
    options = parser.parse_args()
    toolchain.install()
    library = toolchain.static_library(QUICKLY if options.quick else [])
    studio_site.build(library)


if __name__ == "__main__":
    main()
