name: build

on: [push, pull_request]

permissions:
  contents: read

jobs:
  checks:
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v4
      - run: rustup toolchain install 1.95 --profile minimal --component rustfmt,clippy && rustup default 1.95
      - uses: mamba-org/setup-micromamba@v2
        with:
          init-shell: none
      - run: bash .ci/run

  site:
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v4
      - uses: mamba-org/setup-micromamba@v2
        with:
          init-shell: none
      - run: web/build.py
      - uses: actions/upload-artifact@v4
        with:
          name: site
          path: target/web/site
      - uses: actions/upload-artifact@v4
        with:
          name: npm-package
          path: target/web/npm

  binaries:
    needs: site
    strategy:
      fail-fast: false
      matrix:
        os: [ubuntu-latest, ubuntu-24.04-arm, macos-latest, windows-latest]
    runs-on: ${{ matrix.os }}
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: "3.11"
      - run: rustup toolchain install 1.95 --profile minimal && rustup default 1.95
      - run: cargo test --locked
      - uses: actions/download-artifact@v4
        with:
          name: site
          path: target/web/site
      - run: python packaging/build.py
      - uses: actions/upload-artifact@v4
        with:
          name: ethogram-${{ matrix.os }}
          path: dist
