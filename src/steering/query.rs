//! A `best`, compiled: an environment query.

use std::sync::Arc;

use super::operand::Amount;
use super::{FunctionId, Number, PathOptions};
use crate::diagnostic::Place;
use crate::sense::{Kinds, Meaning};
use crate::world::{Candidate, Rule};

/// Some places or things.
#[derive(Debug)]
pub(crate) enum Source {
    Me,
    /// A kind is those that it perceives or knows.
    Known(Meaning),
    Every(Kinds),
    /// A thing's position is filled in when it is asked.
    Listed(Vec<Candidate>),
    Function(FunctionId),
}

#[derive(Debug)]
pub(crate) enum Among {
    Around { centre: Source, radius: Amount, points: Amount },
    Zone(Arc<str>),
    These(Source),
}

/// A test or a preference.
#[derive(Debug)]
pub(crate) struct Term {
    pub title: Arc<str>,
    pub rule: Rule,
    /// A test is turned round, and a preference is for the far.
    pub is_inverted: bool,
    /// For `Rule::Function`, the function.
    pub target: Option<Source>,
    pub amount: Amount,
}

#[derive(Debug)]
pub(crate) struct Query {
    pub title: Arc<str>,
    pub place: Arc<Place>,
    pub key: u64,
    pub name: Option<Arc<str>>,
    /// The state that asks.
    pub state: Arc<str>,
    pub among: Among,
    pub terms: Vec<Term>,
    pub claims: bool,
    pub margin: Number,
    pub span: Number,
    pub interval: Number,
    /// Those of the `go_to` that it is the target of, which is offered only what it has a way to.
    pub walks: Option<PathOptions>,
}
