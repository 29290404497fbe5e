//! Lua's C interface, in Rust's words.
//!
//! Each method has the contract of the C function behind it: indices are valid, there is room for what is pushed,
//! borrowed text is used only while its value is on the stack, and whatever can fail runs inside [`Stack::protect`].
//! Luau's errors are C++ exceptions, which unwind through Rust frames and run their destructors.

use std::borrow::Cow;
use std::ffi::{CStr, CString, c_void};
use std::ptr;

use glam::Vec2;
use mlua::ffi::{self, lua_CFunction, lua_State};

pub(crate) use ffi::{
    LUA_GLOBALSINDEX as GLOBALS, LUA_TBOOLEAN as BOOLEAN, LUA_TBUFFER as BUFFER, LUA_TFUNCTION as FUNCTION,
    LUA_TLIGHTUSERDATA as AGENT, LUA_TNIL as NIL, LUA_TNUMBER as NUMBER, LUA_TSTRING as STRING, LUA_TTABLE as TABLE,
    LUA_TUSERDATA as USERDATA, LUA_TVECTOR as VECTOR,
};

#[derive(Clone, Copy)]
#[repr(transparent)]
pub(crate) struct Stack(pub *mut lua_State);

/// Where a function was written, or where it has got to.
#[derive(Clone, Debug, Default)]
pub(crate) struct Whereabouts {
    pub file: String,
    pub line: u32,
}

macro_rules! calls {
    ($($(#[$doc:meta])* fn $name:ident($lua:ident $(, $argument:ident: $type:ty)*) $(-> $result:ty)? $body:block)*) => {
        impl Stack {$(
            $(#[$doc])*
            #[inline]
            pub fn $name(self $(, $argument: $type)*) $(-> $result)? {
                let $lua = self.0;
                // SAFETY: the contract at the top of this file.
                unsafe { $body }
            }
        )*}
    };
}

calls! {
    fn top(l) -> i32 { ffi::lua_gettop(l) }
    fn set_top(l, top: i32) { ffi::lua_settop(l, top) }
    fn pop(l, count: i32) { ffi::lua_pop(l, count) }
    fn make_room(l, slots: i32) { ffi::lua_rawcheckstack(l, slots) }
    fn absolute(l, at: i32) -> i32 { ffi::lua_absindex(l, at) }
    fn remove(l, at: i32) { ffi::lua_remove(l, at) }
    fn replace(l, at: i32) { ffi::lua_replace(l, at) }
    /// Nil for an argument that was not given.
    fn type_of(l, at: i32) -> i32 { ffi::lua_type(l, at).max(NIL) }
    fn address(l, at: i32) -> usize { ffi::lua_topointer(l, at) as usize }
    fn is_true(l, at: i32) -> bool { ffi::lua_toboolean(l, at) != 0 }
    fn number(l, at: i32) -> Option<f64> { (ffi::lua_type(l, at) == NUMBER).then(|| ffi::lua_tonumber(l, at)) }
    fn vector(l, at: i32) -> Option<Vec2> { ffi::lua_tovector(l, at).cast::<[f32; 2]>().as_ref().map(|&xy| xy.into()) }
    fn agent(l, at: i32) -> Option<u32> {
        (ffi::lua_tolightuserdata(l, at) as usize).checked_sub(1).map(|id| id as u32)
    }
    fn bytes(l, at: i32) -> Option<&'static [u8]> {
        let mut length = 0;
        let start = ffi::lua_tolstringatom(l, at, &mut length, ptr::null_mut());
        (!start.is_null()).then(|| std::slice::from_raw_parts(start.cast(), length))
    }
    /// The number that `use_atoms` gave to a string; negative for any other.
    fn atom(l, at: i32) -> i32 { let mut atom = -1; ffi::lua_tostringatom(l, at, &mut atom); atom }
    fn called_atom(l) -> i32 { let mut atom = -1; ffi::lua_namecallatom(l, &mut atom); atom }
    fn called_name(l) -> String { c_text(ffi::lua_namecallatom(l, ptr::null_mut())) }
    fn type_name(l, at: i32) -> String { c_text(ffi::luaL_typename(l, at)) }
    fn length(l, at: i32) -> i32 { ffi::lua_objlen(l, at) as i32 }
    fn metatable_address(l, at: i32) -> usize { ffi::lua_getmetatablepointer(l, at) as usize }
    fn is_frozen(l, at: i32) -> bool { ffi::lua_getreadonly(l, at) != 0 }

    fn push_copy(l, at: i32) { ffi::lua_pushvalue(l, at) }
    fn push_nil(l) { ffi::lua_pushnil(l) }
    fn push_flag(l, flag: bool) { ffi::lua_pushboolean(l, flag.into()) }
    fn push_number(l, number: f64) { ffi::lua_pushnumber(l, number) }
    fn push_vector(l, vector: Vec2) { ffi::lua_pushvector(l, vector.x, vector.y, 0.0) }
    fn push_text(l, text: &str) { ffi::lua_pushlstring_(l, text.as_ptr().cast(), text.len()) }
    fn push_agent(l, id: u32) { ffi::lua_pushlightuserdata(l, ptr::without_provenance_mut(id as usize + 1)) }
    fn push_table(l, listed: usize, named: usize) { ffi::lua_createtable(l, listed as i32, named as i32) }
    /// A shallow copy, which `pairs` walks in the same order.
    fn push_clone(l, at: i32) { ffi::lua_clonetable(l, at) }
    fn push_buffer_clone(l, at: i32) {
        let mut length = 0;
        let from = ffi::lua_tobuffer(l, at, &mut length);
        ptr::copy_nonoverlapping(from.cast::<u8>(), ffi::lua_newbuffer(l, length).cast(), length);
    }
    fn push_buffer(l, bytes: usize) -> *mut c_void { ffi::lua_newbuffer(l, bytes) }
    fn push_userdata(l) { ffi::lua_newuserdata(l, 0); }
    /// Pops `upvalues` values.
    fn push_function(l, function: lua_CFunction, upvalues: i32) { ffi::lua_pushcclosure(l, function, upvalues) }
    fn push_pointer(l, pointer: *const ()) { ffi::lua_pushlightuserdata(l, pointer.cast_mut().cast()) }
    fn pointer(l, at: i32) -> *const () { ffi::lua_tolightuserdata(l, at).cast_const().cast() }
    /// As `tostring` would give it.
    fn push_as_text(l, at: i32) { ffi::luaL_tolstring_(l, at, ptr::null_mut()); }
    fn push_upvalue(l, function: i32, nth: i32) -> Option<String> {
        let name = ffi::lua_getupvalue(l, function, nth);
        (!name.is_null()).then(|| c_text(name))
    }
    fn native_at(l, at: i32) -> Option<usize> { ffi::lua_tocfunction(l, at).map(|function| function as usize) }

    /// Pops a key and pushes its value, with no metamethods. These return the type of what they push.
    fn get(l, table: i32) -> i32 { ffi::lua_rawget(l, table) }
    fn get_nth(l, table: i32, nth: i32) -> i32 { ffi::lua_rawgeti_(l, table, nth) }
    fn get_by_address(l, table: i32, address: usize) -> i32 {
        ffi::lua_rawgetptagged(l, table, ptr::without_provenance(address), 0)
    }
    fn set(l, table: i32) { ffi::lua_rawset(l, table) }
    fn set_nth(l, table: i32, nth: i32) { ffi::lua_rawseti_(l, table, nth) }
    fn set_by_address(l, table: i32, address: usize) {
        ffi::lua_rawsetptagged(l, table, ptr::without_provenance(address), 0)
    }
    fn clear(l, table: i32) { ffi::lua_cleartable(l, table) }
    fn set_metatable(l, at: i32) { ffi::lua_setmetatable(l, at); }
    fn freeze(l, at: i32) { ffi::lua_setreadonly(l, at, 1) }
    /// Lets code that runs in this environment bind the standard globals once.
    fn trust(l, at: i32) { ffi::lua_setsafeenv(l, at, 1) }
    /// Makes the globals, their tables and the string metatable read-only.
    fn sandbox(l) { ffi::luaL_sandbox_(l) }
    fn name_agents(l) { ffi::lua_setlightuserdataname(l, 0, c"agent".as_ptr()) }
    /// Pushes the next key and value, and returns where to go on from; negative at the end.
    fn next(l, table: i32, cursor: i32) -> i32 { ffi::lua_rawiter(l, table, cursor) }

    /// Pops a value into the registry.
    fn keep(l) -> i32 { let slot = ffi::lua_ref(l, -1); ffi::lua_pop(l, 1); slot }
    fn push_kept(l, slot: i32) { ffi::lua_rawgeti_(l, ffi::LUA_REGISTRYINDEX, slot); }
    fn release(l, slot: i32) { ffi::lua_unref(l, slot); }

    fn collect_garbage(l) { ffi::lua_gc(l, ffi::LUA_GCCOLLECT, 0); }
    fn pause_collector(l, paused: bool) {
        ffi::lua_gc(l, if paused { ffi::LUA_GCSTOP } else { ffi::LUA_GCRESTART }, 0);
    }
    fn callbacks(l) -> *mut ffi::lua_Callbacks { ffi::lua_callbacks(l) }
    /// On failure the error is on the stack in place of the results.
    fn try_call(l, arguments: i32, results: i32, handler: i32) -> bool {
        ffi::lua_pcall(l, arguments, results, handler) == 0
    }
    fn call(l, arguments: i32, results: i32) { ffi::lua_call(l, arguments, results) }
    fn throw(l) -> ! { ffi::lua_error(l) }

    /// Pushes a compiled file, as machine code where the processor allows and `native` asks for it.
    fn load(l, name: &str, bytecode: &[u8], environment: i32, native: bool) {
        let name = CString::new(format!("={name}")).unwrap_or_default();
        if ffi::luau_load(l, name.as_ptr(), bytecode.as_ptr().cast(), bytecode.len(), environment) != 0 {
            ffi::lua_error(l);
        }
        if native && ffi::luau_codegen_supported() != 0 {
            ffi::luau_codegen_compile(l, -1);
        }
    }

    /// A level of the call stack, or for a negative level the function at that index.
    fn whereabouts(l, level: i32) -> Option<Whereabouts> {
        let mut info: ffi::lua_Debug = std::mem::zeroed();
        (ffi::lua_getinfo(l, level, c"sl".as_ptr(), &mut info) != 0).then(|| Whereabouts {
            file: c_text(info.source).chars().skip(1).collect(),
            line: if level < 0 { info.linedefined } else { info.currentline }.max(0) as u32,
        })
    }
}

/// # Safety
/// `text` is null or a C string.
unsafe fn c_text(text: *const std::ffi::c_char) -> String {
    // SAFETY: as the caller promises.
    if text.is_null() { String::new() } else { unsafe { CStr::from_ptr(text) }.to_string_lossy().into() }
}

impl Stack {
    pub fn main_of(lua: &mlua::Lua) -> Self {
        Self(lua.exec_raw_lua(|raw| raw.state()))
    }

    #[inline]
    pub fn text(self, at: i32) -> Option<Cow<'static, str>> {
        self.bytes(at).map(|bytes| str::from_utf8(bytes).map_or_else(|_| String::from_utf8_lossy(bytes), Cow::Borrowed))
    }

    pub fn get_field(self, table: i32, name: &str) -> i32 {
        let table = self.absolute(table);
        self.push_text(name);
        self.get(table)
    }

    /// Pops a value into a table.
    pub fn set_field(self, table: i32, name: &str) {
        let table = self.absolute(table);
        self.push_text(name);
        self.push_copy(-2);
        self.set(table);
        self.pop(1);
    }

    /// Visits each entry, given the indices of its key and value.
    pub fn each<E>(self, table: i32, mut visit: impl FnMut(i32, i32) -> Result<(), E>) -> Result<(), E> {
        let (table, top) = (self.absolute(table), self.top());
        self.make_room(16);
        let mut cursor = self.next(table, 0);
        while cursor >= 0 {
            let visited = visit(top + 1, top + 2);
            self.set_top(top);
            visited?;
            cursor = self.next(table, cursor);
        }
        Ok(())
    }

    /// The innermost script line that is running.
    pub fn running_line(self) -> Whereabouts {
        (0..).map_while(|level| self.whereabouts(level)).find(|at| at.line > 0).unwrap_or_default()
    }

    /// Runs `work` on an empty stack of its own, and catches any Lua error.
    pub fn protect<T>(self, work: impl FnOnce(Self) -> T) -> Result<T, String> {
        unsafe extern "C-unwind" fn run(state: *mut lua_State) -> i32 {
            let lua = Stack(state);
            // SAFETY: the only argument is the pointer to `job` below, which outlives this call.
            let job = unsafe { &mut *lua.pointer(1).cast_mut().cast::<&mut dyn FnMut(Stack)>() };
            lua.set_top(0);
            job(lua);
            0
        }
        let (mut work, mut result) = (Some(work), None);
        let mut job: &mut dyn FnMut(Self) = &mut |lua| result = work.take().map(|work| work(lua));
        // SAFETY: `run` reads the pointer as the type that it has here.
        unsafe { ffi::lua_cpcall(self.0, run, (&raw mut job).cast::<c_void>()) };
        result.ok_or_else(|| {
            let error = self.text(-1).unwrap_or_default().into_owned();
            self.pop(1);
            error
        })
    }
}
