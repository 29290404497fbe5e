//! Mirrors of Luau's private structs and constants, from `lobject.h` and `lstate.h`.
//!
//! What follows each `=>` is Luau's own name. The build script also compiles this file, and fails the build if an
//! offset, a size or a value differs from the headers. A struct mirrors the `whole` of Luau's, or only a `prefix`.

use std::ffi::c_void;
use std::mem::MaybeUninit;

mirror! {
    constants {
        NIL = 0 => "LUA_TNIL",
        BOOLEAN = 1 => "LUA_TBOOLEAN",
        AGENT = 2 => "LUA_TLIGHTUSERDATA",
        NUMBER = 3 => "LUA_TNUMBER",
        VECTOR = 5 => "LUA_TVECTOR",
        /// Values with this tag or a higher one point to an object that the collector manages.
        STRING = 6 => "LUA_TSTRING",
        TABLE = 7 => "LUA_TTABLE",
        FUNCTION = 8 => "LUA_TFUNCTION",
        USERDATA = 9 => "LUA_TUSERDATA",
        BUFFER = 11 => "LUA_TBUFFER",
        /// No script sees this tag or the next.
        DEAD_KEY = 14 => "LUA_TDEADKEY",
        UPVALUE = 16 => "LUA_TUPVAL",
        /// The width of the tag of a node's key.
        TAG_BITS = 4 => "key_tag_bits()",
    }

    union Payload => whole Value {
        pointer: *mut c_void => p,
        number: f64 => n,
        flag: i32 => b,
        vector: [f32; 2] => v,
    }

    struct TValue => whole TValue {
        payload: Payload => value,
        /// The third part of a vector. Luau leaves it uninitialised for most other types.
        extra: MaybeUninit<i32> => extra,
        tag: i32 => tt,
    }

    struct LuaState => prefix lua_State {
        tag: u8 => tt,
        colour: u8 => marked,
        memory_category: u8 => memcat,
        status: u8 => status,
        active_memory_category: u8 => activememcat,
        is_active: u8 => isactive,
        is_stepping: u8 => singlestep,
        top: *mut TValue => top,
        base: *mut TValue => base,
        global: *mut c_void => global,
        call: *const CallInfo => ci,
    }

    struct CallInfo => whole CallInfo {
        base: *mut TValue => base,
        function: *mut TValue => func,
        /// The end of the stack space that the call may use.
        top: *mut TValue => top,
        prototype: *mut c_void => p,
        position: *const c_void => savedpc,
        /// How many results its caller takes, or -1 for all.
        results: i32 => nresults,
        flags: u32 => flags,
    }

    struct TString => whole TString {
        tag: u8 => tt,
        colour: u8 => marked,
        memory_category: u8 => memcat,
        atom: i16 => atom,
        next: *mut TString => next,
        hash: u32 => hash,
        length: u32 => len,
        /// The first of `length` bytes.
        data: [u8; 1] => data,
    }

    struct LuaNode => whole LuaNode {
        value: TValue => val,
        /// The lowest `TAG_BITS` of its tag are the real tag. The rest are the offset of the next node in the chain.
        key: TValue => key,
    }

    struct LuaTable => prefix LuaTable {
        tag: u8 => tt,
        colour: u8 => marked,
        memory_category: u8 => memcat,
        absent_metamethods: u8 => tmcache,
        read_only: u8 => readonly,
        is_safe_environment: u8 => safeenv,
        log_nodes: u8 => lsizenode,
        node_mask: u8 => nodemask8,
        listed: i32 => sizearray,
        /// Luau also keeps `aboundary` here.
        cursor: i32 => lastfree,
        metatable: *mut LuaTable => metatable,
        list: *mut TValue => array,
        nodes: *mut LuaNode => node,
    }

    /// A compiled function, from which closures are made.
    struct Proto => prefix Proto {
        tag: u8 => tt,
        colour: u8 => marked,
        memory_category: u8 => memcat,
        captures: u8 => nups,
        parameters: u8 => numparams,
        is_variadic: u8 => is_vararg,
        stack_size: u8 => maxstacksize,
        flags: u8 => flags,
        constants: *mut TValue => k,
        code: *mut c_void => code,
        inner: *const *mut Proto => p,
        code_entry: *const c_void => codeentry,
        native_data: *mut c_void => execdata,
        native_entry: usize => exectarget,
        lines: *mut c_void => lineinfo,
        base_lines: *mut c_void => abslineinfo,
        locals: *mut c_void => locvars,
        capture_names: *const *const TString => upvalues,
        source: *mut TString => source,
        name: *mut TString => debugname,
        opcodes: *mut c_void => debuginsn,
        types: *mut c_void => typeinfo,
        user_data: *mut c_void => userdata,
        next_grey: *mut c_void => gclist,
        code_length: i32 => sizecode,
        inner_count: i32 => sizep,
        locals_count: i32 => sizelocvars,
        capture_names_count: i32 => sizeupvalues,
        constants_count: i32 => sizek,
        lines_length: i32 => sizelineinfo,
        log_line_gap: i32 => linegaplog2,
        first_line: i32 => linedefined,
    }

    /// For a function that is written in Lua.
    struct Closure => prefix Closure {
        tag: u8 => tt,
        colour: u8 => marked,
        memory_category: u8 => memcat,
        is_native: u8 => isC,
        count: u8 => nupvalues,
        stack_size: u8 => stacksize,
        preload: u8 => preload,
        next_grey: *mut c_void => gclist,
        environment: *mut LuaTable => env,
        prototype: *mut Proto => l.p,
        /// The first of `count`.
        captures: [TValue; 1] => l.uprefs,
    }
}
