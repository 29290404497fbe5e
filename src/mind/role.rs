//! A kind, or one of its variants, before it is compiled.

use std::sync::Arc;

use super::Description;

/// A kind as its script has it, or as some personalities change it.
pub(super) struct Role {
    pub description: Description,
    /// The index of the base kind.
    pub family: u16,
    /// The personalities whose `with` is applied.
    pub variant: Vec<Arc<str>>,
}

impl Role {
    /// Unique among roles, unlike the name.
    pub fn key(&self) -> Arc<str> {
        self.variant.iter().fold(self.description.name.clone(), |key, part| format!("{key}/{part}").into())
    }
}
