//! The script pane: any script or scene, beside the world.

mod editor;
mod layout;
mod marks;
