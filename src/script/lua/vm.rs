//! A Luau virtual machine, and the references that Rust keeps to values in it.

use std::ffi::{CString, c_void};
use std::rc::Rc;

use mlua::chunk::Compiler;
use mlua::ffi::{self, lua_State};
use mlua::{Lua, LuaOptions, StdLib};

use super::stack::TABLE;
use super::{LocaleGuard, Stack};

pub(crate) struct Vm {
    lua: Lua,
    pub(super) main: *mut lua_State,
}

impl Vm {
    pub fn new() -> Result<Rc<Self>, String> {
        let libraries = [StdLib::COROUTINE, StdLib::STRING, StdLib::UTF8, StdLib::BIT, StdLib::MATH, StdLib::BUFFER];
        let libraries = libraries.into_iter().fold(StdLib::TABLE, |all, one| all | one);
        let lua = Lua::new_with(libraries, LuaOptions::new()).map_err(|error| error.to_string())?;
        Ok(Rc::new(Self { main: lua.exec_raw_lua(|raw| raw.state()), lua }))
    }

    pub fn used_memory(&self) -> usize {
        self.lua.used_memory()
    }

    pub fn limit_memory(&self, bytes: Option<usize>) {
        self.lua.set_memory_limit(bytes.unwrap_or(0)).ok();
    }

    /// Runs `work` on an empty stack of its own, and catches any Lua error.
    pub fn protect<T>(&self, work: impl FnOnce(Stack) -> T) -> Result<T, String> {
        unsafe extern "C-unwind" fn run(state: *mut lua_State) -> i32 {
            // SAFETY: the call is protected, and its only argument is the pointer to `job` below, which outlives it.
            let (lua, job) = unsafe {
                (Stack::new(state), &mut *ffi::lua_tolightuserdata(state, 1).cast::<&mut dyn FnMut(Stack)>())
            };
            lua.set_top(0);
            job(lua);
            0
        }
        let (mut work, mut result, _locale) = (Some(work), None, LocaleGuard::plain());
        let mut job: &mut dyn FnMut(Stack) = &mut |lua| result = work.take().map(|work| work(lua));
        // SAFETY: `run` reads the pointer as the type that it has here.
        unsafe { ffi::lua_cpcall(self.main, run, (&raw mut job).cast::<c_void>()) };
        result.ok_or_else(|| {
            // SAFETY: this is outside a protected call, but neither reading the error nor popping it can raise another.
            let lua = unsafe { Stack::new(self.main) };
            let error = lua.text(-1).unwrap_or_default().into();
            lua.pop(1);
            error
        })
    }

    fn check_owns(&self, lua: Stack) {
        // SAFETY: a `Stack`'s state is alive.
        assert!(unsafe { ffi::lua_mainthread(lua.0) } == self.main, "this stack is another machine's");
    }

    /// Pops a value into the registry.
    pub fn hold(self: &Rc<Self>, lua: Stack) -> RegistryRef {
        self.check_owns(lua);
        RegistryRef { vm: self.clone(), slot: lua.keep() }
    }
}

/// A registry reference, which keeps a Lua value alive until it is dropped.
pub(crate) struct RegistryRef {
    vm: Rc<Vm>,
    slot: i32,
}

impl RegistryRef {
    /// For `push_kept`.
    #[inline]
    pub fn slot(&self) -> i32 {
        self.slot
    }
}

impl Drop for RegistryRef {
    fn drop(&mut self) {
        // SAFETY: the slot belongs to this VM, which is still alive, and is released only here.
        unsafe { ffi::lua_unref(self.vm.main, self.slot) };
    }
}

/// A Lua buffer of `N` words, which Rust can write without entering Lua.
pub(crate) struct SharedBuffer<const N: usize> {
    reference: RegistryRef,
    words: *mut [u32; N],
}

impl<const N: usize> SharedBuffer<N> {
    pub fn new(vm: &Rc<Vm>, lua: Stack) -> Self {
        // SAFETY: the state is in a protected call, and Luau grows the stack as needed.
        let words = unsafe { ffi::lua_newbuffer(lua.0, size_of::<[u32; N]>()) }.cast();
        Self { reference: vm.hold(lua), words }
    }

    /// For `push_kept`.
    pub fn slot(&self) -> i32 {
        self.reference.slot()
    }

    #[inline]
    pub fn write(&self, words: [u32; N]) {
        // SAFETY: the buffer has this size and never moves, and `reference` keeps it alive.
        unsafe { self.words.write_unaligned(words.map(u32::to_le)) };
    }
}

/// Luau does not validate bytecode, so the only way to get any is to compile.
pub(crate) struct Bytecode(Vec<u8>);

impl Bytecode {
    /// An error is `:line: message`.
    pub fn compile(compiler: &Compiler, text: &str) -> Result<Self, String> {
        let _locale = LocaleGuard::plain();
        #[cfg(target_family = "wasm")]
        limit_syntax_depth();
        compiler.compile(text).map(Self).map_err(|error| match error {
            mlua::Error::SyntaxError { message, .. } => message,
            other => other.to_string(),
        })
    }
}

/// Luau's parser sees every text first, so its limit also protects the other code that recurses over a script.
#[cfg(target_family = "wasm")]
fn limit_syntax_depth() {
    unsafe extern "C" {
        /// Luau's C API sets only the flags that are booleans.
        #[link_name = "_ZN4FInt18LuauRecursionLimitE"]
        static mut RECURSION_LIMIT: i32;
    }
    // SAFETY: a `Luau::FValue<int>` starts with its value, and there is only one thread.
    unsafe { RECURSION_LIMIT = crate::limits::BROWSER_SYNTAX_DEPTH };
}

impl Stack<'_> {
    /// Pushes a compiled file, as machine code where the processor allows and `native` asks for it.
    pub fn load(self, name: &str, Bytecode(bytes): &Bytecode, environment: i32, native: bool) {
        let (name, environment) = (CString::new(format!("={name}")).unwrap_or_default(), self.absolute(environment));
        self.typed_index(environment, TABLE);
        // SAFETY: the bytecode is the compiler's own, and there is room for the function or the error.
        unsafe {
            ffi::lua_rawcheckstack(self.0, 4);
            if ffi::luau_load(self.0, name.as_ptr(), bytes.as_ptr().cast(), bytes.len(), environment) != 0 {
                self.throw();
            }
        }
        if native {
            self.compile_to_machine_code();
        }
    }

    /// For the function on top of the stack.
    fn compile_to_machine_code(self) {
        // SAFETY: the only caller has just pushed a Lua function.
        #[cfg(not(target_family = "wasm"))]
        unsafe {
            if ffi::luau_codegen_supported() != 0 {
                ffi::luau_codegen_compile(self.0, -1);
            }
        }
    }
}
