//! What the commands and the studio both give a designer: the declarations for editors, and new projects.

pub(crate) mod definitions;
pub(crate) mod project;
