//! The native half of the Godot addon: one class, which the addon's nodes are written on.

mod callables;
mod dictionaries;
mod level;
mod loading;
#[path = "../../c/src/resident.rs"]
mod resident;
mod simulation;
mod variants;

use godot::prelude::*;

struct Extension;

// SAFETY: nothing here is used before Godot has loaded it or after it has let it go.
#[gdextension(entry_symbol = ethogram_godot_init)]
unsafe impl ExtensionLibrary for Extension {}
