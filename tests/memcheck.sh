#!/usr/bin/env bash
# Runs the tests of scripts, memories and saves under valgrind.
#
#   tests/memcheck.sh [--quick] [cargo flags] [-- test filters]
#
# Valgrind checks Rust, Luau and the machine code that Luau generates. On stable Rust, AddressSanitizer would check
# only Luau, and so would miss a bad access through a mirrored struct.
#
# Luau keeps blocks of up to 1 KiB in pages of its own, inside which valgrind sees nothing wrong. So the full run
# rebuilds Luau to report each block that it frees. --quick reuses the binaries of `cargo test`, and so checks only
# larger blocks, Rust's own memory, uninitialised values and leaks.
set -euo pipefail
cd "$(dirname "$0")/.."

quick=false
flags=()
while (($#)) && [ "$1" != -- ]; do
  if [ "$1" = --quick ]; then quick=true; else flags+=("$1"); fi
  shift
done

if $quick; then
  filters=(
    script:: luau::a_games_function luau::a_module_that_is_required luau::the_engine_can_be_used luau::endless_reentry
    memory::closures_keep memory::constants_keys memory::a_coroutine memory::a_counter
    saves::what_a_game_has_changed reload::memory_and_states
  )
else
  filters=(script:: luau:: memory:: saves:: reload:: choosing:: embedding:: talking::)
  # Luau's assertions stay on, since there is no -DNDEBUG.
  export LUAU_CXXFLAGS="-ffp-contract=off -DLUAU_ENABLE_ASAN"
  export LUAU_INCLUDE_DIRS=$PWD/tests/memcheck
  # Besides giving line numbers, a different profile makes Cargo keep this build beside the ordinary one.
  for package in mlua-sys ethogram; do
    flags+=(--config "profile.dev.package.$package.debug='line-tables-only'")
  done
fi
(($# < 2)) || filters=("${@:2}")

valgrind=(
  valgrind --quiet --error-exitcode=99 --num-callers=30
  --leak-check=full --show-leak-kinds=definite --errors-for-leak-kinds=definite
  --smc-check=all-non-file # Luau writes machine code.
  --fair-sched=yes         # Otherwise an endless loop starves the watchdog's thread.
)
flags+=(--config "target.'cfg(all())'.runner='${valgrind[*]}'")
# The watchdog would otherwise stop healthy scripts.
export ETHOGRAM_SLOWDOWN=40

# Valgrind runs one thread at a time, so more would only make each test slower.
# With --test alone, Cargo would leave out the C library, unify features differently, and build everything again.
cargo test "${flags[@]}" --lib --test suite -- --test-threads 1 "${filters[@]}"
