//! When a behaviour succeeds as a leaf of a tree.

/// When a behaviour that is a leaf of a tree succeeds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Ending {
    Never,
    /// The text completes "it succeeds when".
    When(&'static str),
    WithAChild,
}
