//! The gallery is built in, so a change to it must rebuild the crate.

fn main() {
    println!("cargo::rerun-if-changed=behaviours");
    println!("cargo::rerun-if-changed=scenes");
}
