//! A compiled environment query (EQS): a `best`.

use std::sync::Arc;

use super::operand::Amount;
use super::{FunctionId, Number, PathOptions};
use crate::diagnostic::Place;
use crate::sense::{Kinds, Meaning};
use crate::world::{Candidate, Rule};

/// A set of points or agents.
#[derive(Debug)]
pub(crate) enum Source {
    Me,
    /// A kind means the agents of that kind that are perceived or known.
    Known(Meaning),
    Every(Kinds),
    /// An agent's position is filled in when the query runs.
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
    pub place: Arc<Place>,
    pub rule: Rule,
    /// A test is negated, and a preference favours distance.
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
    /// The state that runs the query.
    pub state: Arc<str>,
    pub among: Among,
    /// The kind or tag in `among`, if there is one.
    pub group: Option<Arc<str>>,
    pub terms: Vec<Term>,
    pub claims: bool,
    pub margin: Number,
    pub span: Number,
    pub interval: Number,
    /// The path options of the `go_to` that uses this query. Only candidates with a path are offered to it.
    pub walks: Option<PathOptions>,
}

impl Query {
    pub fn key_named(name: &str) -> String {
        format!("name {name}")
    }

    /// What identifies a query that has no name, and chooses among something that has none.
    pub fn key_in(scope: &str, among: &str) -> String {
        format!("in {scope} among {among}")
    }
}
