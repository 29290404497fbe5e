// Luau tells AddressSanitizer which blocks in its own pages are free. This stands in for the sanitiser's header and
// tells valgrind instead. See tests/memcheck.sh.
#pragma once

#include <valgrind/memcheck.h>

#define __asan_poison_memory_region(address, size) (void)VALGRIND_MAKE_MEM_NOACCESS(address, size)
// Luau reads its free list from a block just after this call, so the block cannot be marked as undefined.
#define __asan_unpoison_memory_region(address, size) (void)VALGRIND_MAKE_MEM_DEFINED(address, size)
