//! Reading the `crowd` setting of a kind or a state.

use std::sync::Arc;

use super::Builder;
use super::local_avoidance::Avoidance;
use super::operand::Number;
use crate::diagnostic::{Place, Result};
use crate::sense::Kinds;
use crate::value::{Fields, Key, Range, Value};

pub(super) const PRIORITY: Key =
    Key::number("priority", 0.0, "", "The lower gives way to the higher. A player is above all.").within(Range::ANY);
pub(super) const AVOID: Key =
    Key::other("avoid", "string|string[]", "The kinds or tags that the agent keeps clear of; everyone if not given.");
pub(crate) const CROWD: &[Key] = &[PRIORITY, AVOID];

/// A kind's or a state's `crowd`, or the options of an `orca`.
#[derive(Clone)]
pub(crate) struct CrowdRules {
    pub(super) priority: Option<Number>,
    /// The list's number for an `Intent`, and the list.
    pub(super) avoid: (u32, Kinds),
    pub(super) avoidance: Avoidance,
    pub(super) place: Place,
}

impl CrowdRules {
    /// A state inherits its parent's rules, unless it has its own or says `false`.
    pub fn parse(state: &Fields, outer: Option<&Self>, builder: &mut Builder) -> Result<Option<Self>> {
        let table = match state.get("crowd") {
            None => return Ok(outer.cloned()),
            Some(Value::Flag(false)) => return Ok(None),
            Some(Value::Flag(true)) => Arc::default(),
            Some(Value::Table(table)) => table.clone(),
            Some(_) => {
                let error = state.wrong("crowd", "true, false or a table");
                return Err(error.with_hint("write crowd = true, or crowd = { priority = 2, avoid = \"unit\" }"));
            }
        };
        let fields = Fields::new(&table, &state.at("crowd"), "a setting of `crowd`", CROWD, 0)?;
        Ok(Some(Self { priority: Some(builder.number(&fields, "priority")?), ..Self::plain(&fields, builder)? }))
    }

    /// With only `avoid` read.
    pub(super) fn plain(fields: &Fields, builder: &mut Builder) -> Result<Self> {
        let avoid = match builder.kinds_listed(fields, "avoid", "unit")? {
            Some(kinds) => (builder.crowd.number_of(&kinds), kinds),
            None => (0, builder.around.names.everyone.clone()),
        };
        Ok(Self { priority: None, avoid, avoidance: Avoidance::default(), place: fields.place.clone() })
    }
}
