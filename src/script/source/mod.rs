//! What can be told from a script's text, without running it.

pub(super) mod compile;
pub(super) mod dialect;
pub(super) mod facts;
pub(super) mod functions;
pub(super) mod lint;
pub(crate) mod literal;
pub(super) mod returns;
pub(super) mod rewrite;
mod scopes;
mod syntax;
