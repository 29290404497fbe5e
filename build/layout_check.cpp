// The hand-written start of the layout check. layout_check.rs appends an assertion for each mirrored field.

#include <stddef.h>
#include <stdint.h>

#include "lobject.h"
#include "lstate.h"

template <typename T, size_t N> using Array = T[N];

// longjmp would skip the destructors of the Rust frames that it passes over.
static_assert(LUA_USE_LONGJMP == 0, "Luau must raise its errors as C++ exceptions");

// `offsetof` cannot be applied to a bit-field, so the width of one is measured by what it can hold.
constexpr int key_tag_bits() {
    for (int bits = 0; bits < 32; bits++) {
        TKey key{};
        key.tt = 1u << bits;
        if (key.tt == 0) return bits;
    }
    return 32;
}

constexpr bool key_link_holds(int link) {
    TKey key{};
    key.next = link;
    return key.next == link;
}

// Rust reads a TKey as a TValue whose tag has the link in its upper bits. Every little-endian ABI puts the bit-field
// that is declared first in the lowest bits.
constexpr int link_limit = 1 << (31 - key_tag_bits());
static_assert(sizeof(TKey) == sizeof(TValue) && offsetof(TKey, value) == offsetof(TValue, value) &&
                  offsetof(TKey, extra) == offsetof(TValue, extra) && sizeof(TKey::extra) == sizeof(TValue::extra) &&
                  offsetof(TValue, tt) + sizeof(int32_t) == sizeof(TValue),
              "Luau's TKey is not laid out as a TValue");
static_assert(key_link_holds(-link_limit) && key_link_holds(link_limit - 1),
              "Luau's TKey::next does not fill the rest of the tag");
static_assert(TKey{{}, {}, 1, 0}.tt == 1, "Luau's TKey::tt does not come before TKey::next");

// The lowest tag of a value that the collector manages.
constexpr int first_collectable_tag() {
    TValue value{};
    while (!iscollectable(&value)) value.tt++;
    return value.tt;
}

static_assert(first_collectable_tag() == LUA_TSTRING, "Luau's collectable types do not start at LUA_TSTRING");

