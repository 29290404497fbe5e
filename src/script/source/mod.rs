//! What can be told from a script's text, without running it.

pub(super) mod lint;
#[cfg(any(feature = "studio", fuzzing))]
pub(crate) mod literal;
pub(super) mod syntax;
