//! Turns the declarations in `src/script/lua/layout.rs` into C++ `static_assert`s, and compiles them for the target.
//!
//! Each Rust struct becomes a C++ struct with the same field types, which `repr(C)` guarantees has the same layout.
//! The C++ compiler compares that with Luau's own. Nothing is linked or run, so it works when cross-compiling.

use std::mem::MaybeUninit;
use std::path::Path;
use std::{env, fs};

/// A Rust type that a mirrored field may have.
trait CppType {
    fn cpp() -> String;
}

macro_rules! cpp_types {
    ($([$($generics:tt)*] $rust:ty => $cpp:expr,)*) => {$(
        impl<$($generics)*> CppType for $rust {
            fn cpp() -> String {
                $cpp.into()
            }
        }
    )*};
}

cpp_types! {
    [] u8 => "uint8_t",
    [] i16 => "int16_t",
    [] i32 => "int32_t",
    [] u32 => "uint32_t",
    [] usize => "uintptr_t",
    [] f32 => "float",
    [] f64 => "double",
    [T] *const T => "void*",
    [T] *mut T => "void*",
    [T: CppType] MaybeUninit<T> => T::cpp(),
    [T: CppType, const N: usize] [T; N] => format!("Array<{}, {N}>", T::cpp()),
}

struct Field {
    name: &'static str,
    cpp_type: String,
    /// In Luau's struct, such as `l.p`.
    member: String,
}

fn check(condition: String, message: String) -> String {
    format!("static_assert({condition}, \"{message}\");\n")
}

fn check_constant(name: &str, value: i32, luau: &str) -> String {
    check(format!("({luau}) == {value}"), format!("{name} is not Luau's {luau}"))
}

fn check_struct(keyword: &str, name: &str, extent: &str, luau: &str, fields: &[Field]) -> String {
    // The prefixes keep clear of C++ keywords and of Luau's names.
    let declarations: String = fields.iter().map(|it| format!(" {} rust_{};", it.cpp_type, it.name)).collect();
    let mut cpp = format!("\n{keyword} Rust{name} {{{declarations} }};\n");
    for Field { name: field, member, .. } in fields {
        cpp += &check(
            format!("offsetof(Rust{name}, rust_{field}) == offsetof({luau}, {member})"),
            format!("{name}::{field} is not at the offset of Luau's {luau}::{member}"),
        );
        cpp += &check(
            format!("sizeof(Rust{name}::rust_{field}) == sizeof((({luau}*)0)->{member})"),
            format!("{name}::{field} is not the size of Luau's {luau}::{member}"),
        );
    }
    let comparison = match extent {
        "whole" => "==",
        "prefix" => "<=",
        _ => panic!("{name} must mirror the `whole` of {luau} or a `prefix` of it"),
    };
    cpp + &check(
        format!("sizeof(Rust{name}) {comparison} sizeof({luau}) && alignof(Rust{name}) {comparison} alignof({luau})"),
        format!("{name} does not have the size and alignment of Luau's {luau}"),
    )
}

/// Takes the same input as the macro in `src/script/lua/mirror.rs`.
macro_rules! mirror {
    (
        constants { $($(#[doc = $_constant_doc:literal])* $constant:ident = $value:literal => $expression:literal,)* }
        $($(#[doc = $_doc:literal])* $keyword:ident $name:ident => $extent:ident $luau:ident {
            $($(#[doc = $_field_doc:literal])* $field:ident: $type:ty => $($member:ident).+,)*
        })*
    ) => {
        use super::{CppType, Field, check_constant, check_struct};
        $(
            struct $name;
            impl CppType for $name {
                fn cpp() -> String {
                    concat!("Rust", stringify!($name)).into()
                }
            }
        )*
        pub fn assertions() -> String {
            [
                $(check_constant(stringify!($constant), $value, $expression),)*
                $(check_struct(stringify!($keyword), stringify!($name), stringify!($extent), stringify!($luau), &[$(
                    Field {
                        name: stringify!($field),
                        cpp_type: <$type>::cpp(),
                        member: [$(stringify!($member)),+].join("."),
                    },
                )*]),)*
            ].concat()
        }
    };
}

#[allow(dead_code, reason = "only the names of the structs are used")]
#[path = "../src/script/lua/layout.rs"]
mod declarations;

/// `luau` is the folder of its sources.
pub fn run(luau: &Path, out_dir: &Path) -> Result<(), String> {
    let source = out_dir.join("layout_check.cpp");
    fs::write(&source, include_str!("layout_check.cpp").to_owned() + &declarations::assertions())
        .map_err(|error| format!("cannot write {}: {error}", source.display()))?;

    // These are the settings with which luau0-src builds Luau for mlua-sys.
    let mut build = cc::Build::new();
    build.cpp(true).std("c++17").warnings(false).cargo_metadata(false);
    build.define("LUAI_MAXCSTACK", "1000000").define("LUA_VECTOR_SIZE", "3");
    println!("cargo::rerun-if-env-changed=LUAU_CXXFLAGS");
    println!("cargo::rerun-if-env-changed=LUAU_INCLUDE_DIRS");
    build.flags(env::var("LUAU_CXXFLAGS").unwrap_or_default().split_whitespace());
    build.includes(env::var_os("LUAU_INCLUDE_DIRS").iter().flat_map(env::split_paths));
    build.includes(["Common/include", "VM/include", "VM/src"].map(|folder| luau.join(folder)));

    build.file(&source).try_compile_intermediates().map(drop).map_err(|error| {
        format!(
            "src/script/lua/layout.rs could not be shown to match Luau's headers in {}\n\
             each failed static assertion in the compiler's output names a field or a constant that differs\n{error}",
            luau.display()
        )
    })
}
