//! A kind, or one of its variants, before it is compiled.

use std::sync::Arc;

use super::Description;

/// A kind as its script has it, or as some personalities change it.
pub(super) struct Role {
    pub description: Description,
    /// The number of the kind as its script has it.
    pub family: u16,
    /// The personalities whose `with` it has.
    pub variant: Vec<Arc<str>>,
}

impl Role {
    /// Unlike its name, no other role has it.
    pub fn key(&self) -> Arc<str> {
        self.variant.iter().fold(self.description.name.clone(), |key, part| format!("{key}/{part}").into())
    }
}
