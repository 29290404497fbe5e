#!/usr/bin/env bash
# On x86-64 Debian 12, builds the wheels and archives for it, for Windows and for ARM. It needs these packages:
#
#     rustc-web cargo-web rust-web-src g++-mingw-w64-x86-64-posix g++-aarch64-linux-gnu
#
# and check.py then needs wine, wine64 and qemu-user. Where rustup can add a target, `build.py --target` is enough.
set -euo pipefail
cd "$(dirname "$0")/.."
packaging/build.py --strip strip

# Debian has no standard library for these targets, so its compiler builds one.
export CARGO=/usr/bin/cargo RUSTC=/usr/bin/rustc RUSTC_BOOTSTRAP=1 CARGO_UNSTABLE_BUILD_STD=std,panic_unwind
export CARGO_TARGET_DIR=$PWD/target/cross

export CARGO_TARGET_X86_64_PC_WINDOWS_GNU_LINKER=x86_64-w64-mingw32-g++-posix
export CXX_x86_64_pc_windows_gnu=x86_64-w64-mingw32-g++-posix
# Windows does not have this compiler's C++ library, so it goes inside.
export CXXSTDLIB_x86_64_pc_windows_gnu=static:-bundle=stdc++
packaging/build.py --target x86_64-pc-windows-gnu --strip x86_64-w64-mingw32-strip

export CARGO_TARGET_AARCH64_UNKNOWN_LINUX_GNU_LINKER=aarch64-linux-gnu-g++
packaging/build.py --target aarch64-unknown-linux-gnu --strip aarch64-linux-gnu-strip
