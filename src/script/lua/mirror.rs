//! The macro that declares mirrors of Luau's private structs and constants.

/// Each constant, struct and field must name its counterpart in Luau's headers. `build/layout_check.rs` expands the
/// same input into C++ assertions, so nothing can be declared here without being checked.
macro_rules! mirror {
    (
        constants { $($(#[doc = $constant_doc:literal])* $constant:ident = $value:literal => $_expression:literal,)* }
        $($(#[doc = $doc:literal])* $keyword:ident $name:ident => $_extent:ident $_luau:ident {
            $($(#[doc = $field_doc:literal])* $field:ident: $type:ty => $($_member:ident).+,)*
        })*
    ) => {
        $($(#[doc = $constant_doc])* pub(crate) const $constant: i32 = $value;)*
        $(
            $(#[doc = $doc])*
            #[derive(Clone, Copy)]
            #[repr(C)]
            pub(super) $keyword $name {
                $($(#[doc = $field_doc])* pub $field: $type,)*
            }
        )*
    };
}

// The build script cannot see the features of mlua-sys, which any crate in a game may turn on.
const _: () = assert!(size_of::<mlua::Vector>() == 12, "Ethogram cannot be built with mlua's `luau-vector4` feature");
const _: () = assert!(cfg!(target_endian = "little"), "Ethogram reads Luau's bit-fields in little-endian order");
