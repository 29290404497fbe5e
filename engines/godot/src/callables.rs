//! Calling a game's function, and learning why that failed. `Callable::callv` gives null and says nothing.

use godot::prelude::*;
use godot::sys::{self, GodotFfi};

pub fn call(function: &Callable, arguments: &[Variant]) -> Result<Variant, String> {
    if !function.is_valid() {
        return Err("the game's function has gone\nits node has been freed, or has no such method".into());
    }
    let (function, method, mut error) = (function.to_variant(), StringName::from("call"), sys::default_call_error());
    let pointers: Vec<sys::GDExtensionConstVariantPtr> = arguments.iter().map(|it| it.sys().cast()).collect();
    let mut result = Variant::nil();
    // SAFETY: every pointer is to a live value of the type that Godot expects. Godot writes the result over a nil,
    // which owns nothing, and `call` does not change its callable.
    unsafe {
        sys::interface_fn!(variant_call)(
            function.sys().cast_mut().cast(),
            method.sys().cast(),
            pointers.as_ptr(),
            pointers.len() as i64,
            result.sys_mut().cast(),
            &mut error,
        )
    };
    let (given, expected) = (arguments.len(), error.expected);
    let why = match error.error {
        sys::GDEXTENSION_CALL_OK => return Ok(result),
        sys::GDEXTENSION_CALL_ERROR_TOO_MANY_ARGUMENTS => {
            format!("takes at most {expected} arguments, and is given {given}")
        }
        sys::GDEXTENSION_CALL_ERROR_TOO_FEW_ARGUMENTS => format!("needs {expected} arguments, and is given {given}"),
        sys::GDEXTENSION_CALL_ERROR_INVALID_ARGUMENT => {
            format!("cannot take argument {} as the type that it declares", error.argument + 1)
        }
        _ => "cannot be called".into(),
    };
    Err(format!(
        "the game's function {why}\nan agent arrives as a Dictionary, a vec as a Vector2, and a number as a float"
    ))
}
