//! Checks the mirrors of Luau's private structs against its headers, and rebuilds the crate when the gallery changes.

#[path = "build/layout_check.rs"]
mod layout_check;
#[path = "build/luau_sources.rs"]
mod luau_sources;

fn main() {
    if luau_sources::run_as_child() {
        return;
    }
    println!("cargo::rerun-if-changed=behaviours");
    println!("cargo::rerun-if-changed=scenes");

    let out_dir = std::path::PathBuf::from(std::env::var_os("OUT_DIR").expect("Cargo sets OUT_DIR"));
    if let Err(message) = luau_sources::find(&out_dir).and_then(|luau| layout_check::run(&luau, &out_dir)) {
        message.lines().for_each(|line| println!("cargo::error={line}"));
    }
}
