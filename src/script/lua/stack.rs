//! A safe interface to Lua's stack.
//!
//! Each method checks what its C function only assumes, and panics if it is misused. An index with no value reads as
//! nil, strings are copied out, and the stack grows automatically.

use std::ffi::{CStr, c_char};
use std::marker::PhantomData;
use std::mem::MaybeUninit;
use std::ptr;

use compact_str::CompactString;
use glam::Vec2;
use mlua::ffi::{self, lua_State};

pub(crate) use super::layout::{AGENT, BOOLEAN, BUFFER, FUNCTION, NIL, NUMBER, STRING, TABLE, USERDATA, VECTOR};
use super::layout::{LuaState, Payload, TString, TValue};
pub(crate) use ffi::LUA_MULTRET as ALL_RESULTS;

/// The stack of a protected call that is in progress.
#[derive(Clone, Copy)]
pub(crate) struct Stack<'a>(pub(super) *mut lua_State, PhantomData<&'a ()>);

/// The line on which a function is defined, or the line that it is running.
#[derive(Clone, Debug, Default)]
pub(crate) struct SourceLocation {
    pub file: String,
    pub line: u32,
}

/// Methods whose bodies are raw calls. Each passes its indices through `valid_index` or `typed_index`, and `needs` what it pops.
macro_rules! checked_calls {
    ($lua:ident, $state:ident: $($(#[$doc:meta])*
        fn $name:ident($($argument:ident: $type:ty),*) $(-> $result:ty)? $body:block)*) => {
        impl Stack<'_> {$(
            $(#[$doc])*
            #[inline]
            pub fn $name(self $(, $argument: $type)*) $(-> $result)? {
                #[allow(unused_variables, reason = "some need only one of the two")]
                let ($lua, $state) = (self, self.0);
                // SAFETY: the state is alive and in a protected call for as long as `self`. Each body checks its own
                // indices and types, and copies any borrowed bytes before it calls Luau again.
                unsafe { $body }
            }
        )*}
    };
}

checked_calls! { lua, l:
    fn top() -> i32 { (*l.cast::<LuaState>()).top.offset_from((*l.cast::<LuaState>()).base) as i32 }
    fn pop(count: i32) { lua.needs(count); (*l.cast::<LuaState>()).top = (*l.cast::<LuaState>()).top.sub(count as usize) }
    fn swap_top() { lua.needs(2); ptr::swap((*l.cast::<LuaState>()).top.sub(1), (*l.cast::<LuaState>()).top.sub(2)) }
    fn remove(at: i32) { ffi::lua_remove(l, lua.valid_index(at)) }
    /// Pops a value into a lower index.
    fn replace(at: i32) { ffi::lua_replace(l, lua.valid_index(at)) }
    /// Pops some values and pushes a list of them, the deepest first.
    fn collect_list(count: i32) {
        lua.needs(count);
        lua.push_table(count as usize, 0);
        ffi::lua_insert(l, -1 - count);
        (1..=count).rev().for_each(|nth| lua.set_nth(-1 - nth, nth));
    }

    /// Zero for a value that is not an object.
    fn address(at: i32) -> usize { if lua.type_of(at) >= STRING { lua.slot(at).payload.pointer.addr() } else { 0 } }
    fn is_true(at: i32) -> bool { lua.type_of(at) > BOOLEAN || lua.slot_of(at, BOOLEAN).is_some_and(|it| it.payload.flag != 0) }
    fn number(at: i32) -> Option<f64> { lua.slot_of(at, NUMBER).map(|slot| slot.payload.number) }
    fn vector(at: i32) -> Option<Vec2> { lua.slot_of(at, VECTOR).map(|slot| slot.payload.vector.into()) }
    fn agent(at: i32) -> Option<u32> { Some(lua.slot_of(at, AGENT)?.payload.pointer.addr().checked_sub(1)? as u32) }
    fn text(at: i32) -> Option<CompactString> {
        lua.borrow_bytes(at).map(|it| str::from_utf8(it).map_or_else(|_| CompactString::from_utf8_lossy(it), Into::into))
    }
    /// The start of a string that may be very long.
    fn text_up_to(at: i32, most: usize) -> Option<String> {
        lua.borrow_bytes(at).map(|bytes| String::from_utf8_lossy(&bytes[..bytes.len().min(most)]).into())
    }
    fn text_length(at: i32) -> Option<usize> { lua.borrow_bytes(at).map(<[u8]>::len) }
    /// Names are short and are compared for every agent, so this avoids the call to `memcmp` that `==` makes.
    fn is_text(at: i32, text: &str) -> bool {
        lua.borrow_bytes(at).is_some_and(|it| it.len() == text.len() && text.bytes().zip(it).all(|(a, b)| a == *b))
    }
    /// The atom that the callback of `set_atom_callback` gave to a string; negative for any other.
    fn atom(at: i32) -> i32 { let mut atom = -1; ffi::lua_tostringatom(l, lua.valid_index(at), &mut atom); atom }
    fn type_name(at: i32) -> String { if lua.has(at) { c_text(ffi::luaL_typename(l, at)) } else { "nil".into() } }
    fn length(at: i32) -> i32 { ffi::lua_objlen(l, lua.valid_index(at)) as i32 }
    fn metatable_address(at: i32) -> usize { if lua.has(at) { ffi::lua_getmetatablepointer(l, at).addr() } else { 0 } }
    fn is_frozen(at: i32) -> bool { ffi::lua_getreadonly(l, lua.typed_index(at, TABLE)) != 0 }

    fn push_copy(at: i32) { if lua.has(at) { ffi::lua_pushvalue(l, at) } else { ffi::lua_pushnil(l) } }
    fn push_nil() { lua.push_plain(TValue::NIL) }
    fn push_flag(flag: bool) { ffi::lua_pushboolean(l, flag.into()) }
    fn push_number(number: f64) { lua.push_plain(TValue { payload: Payload { number }, tag: NUMBER, ..TValue::NIL }) }
    fn push_vector(vector: Vec2) { ffi::lua_pushvector(l, vector.x, vector.y, 0.0) }
    /// Pushes a vector with a third component, which no script can make.
    fn push_triple(parts: [f32; 3]) { ffi::lua_pushvector(l, parts[0], parts[1], parts[2]) }
    fn push_text(text: &str) { ffi::lua_pushlstring_(l, text.as_ptr().cast(), text.len()) }
    fn push_agent(id: u32) { lua.push_plain(TValue::of_agent(id)) }
    fn push_table(listed: usize, named: usize) {
        ffi::lua_createtable(l, listed.try_into().unwrap_or(i32::MAX), named.try_into().unwrap_or(i32::MAX))
    }
    /// A shallow copy, which `pairs` walks in the same order.
    fn push_clone(at: i32) { ffi::lua_clonetable(l, lua.typed_index(at, TABLE)) }

    fn push_bytes(bytes: &[u8]) { ffi::lua_pushlstring_(l, bytes.as_ptr().cast(), bytes.len()) }
    fn push_buffer(bytes: &[u8]) {
        ptr::copy_nonoverlapping(bytes.as_ptr(), ffi::lua_newbuffer(l, bytes.len()).cast(), bytes.len());
    }
    /// The contents of a string or a buffer.
    fn bytes(at: i32) -> Vec<u8> {
        lua.borrow_bytes(at).map_or_else(|| {
            let mut length = 0;
            let start = ffi::lua_tobuffer(l, lua.typed_index(at, BUFFER), &mut length);
            std::slice::from_raw_parts(start.cast::<u8>(), length).to_vec()
        }, Vec::from)
    }
    /// Pushes nothing if the value has no metatable.
    fn push_metatable_of(at: i32) -> bool { ffi::lua_getmetatable(l, lua.valid_index(at)) != 0 }
    fn unfreeze(at: i32) { ffi::lua_setreadonly(l, lua.typed_index(at, TABLE), 0) }
    /// Equal for two values exactly when they are the same value, ignoring a vector's third component.
    fn identity(at: i32) -> (i32, u64) {
        let slot = lua.slot(at);
        (slot.tag, match slot.tag {
            NIL | BOOLEAN => lua.is_true(at).into(),
            NUMBER | VECTOR => slot.payload.number.to_bits(),
            _ => slot.payload.pointer.addr() as u64,
        })
    }
    fn push_userdata() { ffi::lua_newuserdata(l, 0); }
    fn push_globals() { ffi::lua_pushvalue(l, ffi::LUA_GLOBALSINDEX) }
    /// Pushes what `tostring` would return. This may run a script's `__tostring`.
    fn push_as_text(at: i32) { ffi::luaL_tolstring_(l, lua.valid_index(at), ptr::null_mut()); }
    /// Pushes a value that a function has captured, counting from 1, and returns its name.
    fn push_upvalue(function: i32, nth: i32) -> Option<String> {
        let name = ffi::lua_getupvalue(l, lua.typed_index(function, FUNCTION), nth);
        (!name.is_null()).then(|| c_text(name))
    }
    fn is_native(at: i32) -> bool { ffi::lua_iscfunction(l, lua.valid_index(at)) != 0 }

    /// Pops a key and pushes its value, with no metamethods. These return the type of what they push.
    fn get(table: i32) -> i32 { ffi::lua_rawget(l, lua.typed_index(table, TABLE)) }
    fn get_nth(table: i32, nth: i32) -> i32 { ffi::lua_rawgeti_(l, lua.typed_index(table, TABLE), nth) }
    fn get_by_address(table: i32, address: usize) -> i32 {
        ffi::lua_rawgetptagged(l, lua.typed_index(table, TABLE), ptr::without_provenance(address), 0)
    }
    /// Pops a key and a value.
    fn set(table: i32) { lua.needs(2); ffi::lua_rawset(l, lua.typed_index(table, TABLE)) }
    fn set_nth(table: i32, nth: i32) { ffi::lua_rawseti_(l, lua.typed_index(table, TABLE), nth) }
    fn set_by_address(table: i32, address: usize) {
        ffi::lua_rawsetptagged(l, lua.typed_index(table, TABLE), ptr::without_provenance(address), 0)
    }
    fn clear(table: i32) { ffi::lua_cleartable(l, lua.typed_index(table, TABLE)) }
    fn set_metatable(at: i32) { lua.typed_index(-1, TABLE); ffi::lua_setmetatable(l, lua.valid_index(at)); }
    fn freeze(at: i32) { ffi::lua_setreadonly(l, lua.typed_index(at, TABLE), 1) }
    /// Lets code that runs in this environment bind the standard globals once.
    fn mark_safe_environment(at: i32) { ffi::lua_setsafeenv(l, lua.typed_index(at, TABLE), 1) }
    /// Makes the globals, their tables and the string metatable read-only.
    fn sandbox() { ffi::luaL_sandbox_(l) }
    fn name_agents() { ffi::lua_setlightuserdataname(l, 0, c"agent".as_ptr()) }
    /// Pushes the next key and value, and returns the next cursor, which is negative at the end.
    fn next(table: i32, cursor: i32) -> i32 { ffi::lua_rawiter(l, lua.typed_index(table, TABLE), cursor.max(0)) }

    /// Pops a value into the registry, where it stays for the life of the VM.
    fn keep() -> i32 { let slot = ffi::lua_ref(l, lua.valid_index(-1)); lua.pop(1); slot }
    fn push_kept(slot: i32) { ffi::lua_rawgeti_(l, ffi::LUA_REGISTRYINDEX, slot); }

    fn collect_garbage() { ffi::lua_gc(l, ffi::LUA_GCCOLLECT, 0); }

    /// On failure the error is on the stack in place of the results. A `handler` of 0 is none.
    fn try_call(arguments: i32, results: i32, handler: i32) -> bool {
        lua.needs_to_call(arguments, results);
        ffi::lua_pcall(l, arguments, results, if handler == 0 { 0 } else { lua.valid_index(handler) }) == 0
    }
    fn call(arguments: i32, results: i32) { lua.needs_to_call(arguments, results); ffi::lua_call(l, arguments, results) }
    /// Raises the value on top as an error.
    fn throw() -> ! { lua.needs(1); ffi::lua_error(l) }

    /// Pushes the function that is running at a level of the call stack, or nil if there is none.
    fn push_running_function(level: u8) {
        lua.push_nil();
        if ffi::lua_getinfo(l, level.into(), c"f".as_ptr(), &mut std::mem::zeroed()) != 0 { lua.remove(-2) }
    }
    /// Whether the call at a level of the call stack is a statement by itself.
    fn drops_results(level: u8) -> bool {
        // Calls are an array, and Luau checks the level.
        ffi::lua_getinfo(l, level.into(), c"".as_ptr(), &mut std::mem::zeroed()) != 0
            && (*(*l.cast::<LuaState>()).call.sub(level.into())).results == 0
    }
    /// The name that the function at a level of the call stack was written with. It is empty if there is none.
    fn function_name(level: u8) -> String {
        let mut info: ffi::lua_Debug = std::mem::zeroed();
        ffi::lua_getinfo(l, level.into(), c"n".as_ptr(), &mut info);
        c_text(info.name)
    }
    /// The location of a level of the call stack or, for a negative level, of the function at that index.
    fn source_location(level: i32) -> Option<SourceLocation> {
        let mut info: ffi::lua_Debug = std::mem::zeroed();
        let level = if level < 0 { lua.typed_index(level, FUNCTION) } else { level };
        (ffi::lua_getinfo(l, level, c"sl".as_ptr(), &mut info) != 0).then(|| SourceLocation {
            file: c_text(info.source).chars().skip(1).collect(),
            line: if level < 0 { info.linedefined } else { info.currentline }.max(0) as u32,
        })
    }
}

impl TString {
    /// # Safety
    /// `text` is a string that is not collected while the bytes are in use.
    pub(super) unsafe fn bytes<'a>(text: *const Self) -> &'a [u8] {
        // SAFETY: the bytes follow the header.
        unsafe { std::slice::from_raw_parts((&raw const (*text).data).cast(), (*text).length as usize) }
    }
}

impl TValue {
    pub(super) const NIL: Self = Self { payload: Payload { number: 0.0 }, extra: MaybeUninit::new(0), tag: NIL };

    #[inline(always)]
    pub(super) fn of_agent(id: u32) -> Self {
        let pointer = ptr::without_provenance_mut((id as usize).wrapping_add(1));
        // For a light userdata, `extra` is a tag of its own. Agents have tag 0.
        Self { payload: Payload { pointer }, extra: MaybeUninit::new(0), tag: AGENT }
    }
}

/// # Safety
/// `text` is null or a C string.
pub(super) unsafe fn c_text(text: *const c_char) -> String {
    // SAFETY: as the caller promises.
    if text.is_null() { String::new() } else { unsafe { CStr::from_ptr(text) }.to_string_lossy().into() }
}

impl Stack<'_> {
    /// # Safety
    /// `state` is running a protected call, and goes on doing so for as long as this is used.
    #[inline]
    pub(super) unsafe fn new(state: *mut lua_State) -> Self {
        Self(state, PhantomData)
    }

    /// Faster than Luau's own functions, for the values that are pushed on every call.
    ///
    /// # Safety
    /// The value does not point to a garbage-collected object.
    #[inline(always)]
    unsafe fn push_plain(self, slot: TValue) {
        let thread = self.0.cast::<LuaState>();
        // SAFETY: either the call has a free stack slot, or `lua_pushnil` grows the stack. Both leave a new top slot to
        // write to.
        unsafe {
            if (*thread).top < (*(*thread).call).top {
                (*thread).top = (*thread).top.add(1);
            } else {
                ffi::lua_pushnil(self.0);
            }
            (*thread).top.sub(1).write(slot);
        }
    }

    /// The same index, counted from the bottom.
    #[inline]
    pub fn absolute(self, at: i32) -> i32 {
        if at < 0 { (self.top() + 1 + at).max(0) } else { at }
    }

    #[inline]
    pub(super) fn slot(self, at: i32) -> TValue {
        let index = (self.absolute(at) - 1) as u32;
        if index < self.top() as u32 {
            // SAFETY: the index is between the base and the top.
            unsafe { *(*self.0.cast::<LuaState>()).base.add(index as usize) }
        } else {
            TValue::NIL
        }
    }

    #[inline]
    pub(super) fn slot_of(self, at: i32, tag: i32) -> Option<TValue> {
        Some(self.slot(at)).filter(|slot| slot.tag == tag)
    }

    /// # Safety
    /// The string stays on the stack while the bytes are in use.
    #[inline]
    pub(super) unsafe fn borrow_bytes<'b>(self, at: i32) -> Option<&'b [u8]> {
        // SAFETY: the tag says that the payload points to a string, and the caller keeps that alive.
        self.slot_of(at, STRING).map(|slot| unsafe { TString::bytes(slot.payload.pointer.cast()) })
    }

    #[inline]
    pub(super) fn needs(self, values: i32) {
        assert!((0..=self.top()).contains(&values), "the Lua stack is too low");
    }

    #[inline]
    fn needs_to_call(self, arguments: i32, results: i32) {
        // Luau has room for this many results without growing.
        assert!((0..self.top()).contains(&arguments) && (ALL_RESULTS..=arguments + 1).contains(&results));
    }

    #[inline]
    pub(super) fn valid_index(self, at: i32) -> i32 {
        assert!((1..=self.top()).contains(&self.absolute(at)), "there is no such place on the Lua stack");
        at
    }

    #[inline]
    pub(super) fn typed_index(self, at: i32, tag: i32) -> i32 {
        assert!(self.type_of(at) == tag, "a value on the Lua stack has the wrong type");
        at
    }

    #[inline]
    pub fn type_of(self, at: i32) -> i32 {
        self.slot(at).tag
    }

    #[inline]
    pub fn has(self, at: i32) -> bool {
        self.type_of(at) != NIL
    }

    /// Pops every value above this index.
    #[inline]
    pub fn set_top(self, top: i32) {
        self.pop(self.top() - top);
    }

    pub fn get_field(self, table: i32, name: &str) -> i32 {
        let table = self.absolute(table);
        self.push_text(name);
        self.get(table)
    }

    /// Pops a value into a table.
    #[inline]
    pub fn set_field(self, table: i32, name: &str) {
        let table = self.absolute(table);
        self.push_text(name);
        self.swap_top();
        self.set(table);
    }

    /// Calls `visit` with the indices of each entry's key and value, until it returns an error.
    pub fn try_each<E>(self, table: i32, mut visit: impl FnMut(i32, i32) -> Result<(), E>) -> Result<(), E> {
        let (table, top) = (self.absolute(table), self.top());
        let mut cursor = self.next(table, 0);
        while cursor >= 0 {
            let visited = visit(top + 1, top + 2);
            self.set_top(top);
            visited?;
            cursor = self.next(table, cursor);
        }
        Ok(())
    }

    pub fn each(self, table: i32, mut visit: impl FnMut(i32, i32)) {
        let Ok(()) = self.try_each::<std::convert::Infallible>(table, |key, value| {
            visit(key, value);
            Ok(())
        });
    }

    /// The innermost script line that is running.
    pub fn running_line(self) -> SourceLocation {
        (0..).map_while(|level| self.source_location(level)).find(|at| at.line > 0).unwrap_or_default()
    }
}
