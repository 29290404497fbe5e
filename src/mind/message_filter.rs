//! Which messages a `receive` node waits for.

use std::sync::Arc;

use crate::diagnostic::Result;
use crate::steering::Builder;
use crate::value::{Fields, Value};

#[derive(Debug)]
pub(super) enum From {
    Anyone,
    Agent(u32),
    /// A name, a kind or a tag.
    Named(Arc<str>),
}

#[derive(Debug)]
pub(super) struct MessageFilter {
    pub names: Vec<Arc<str>>,
    pub from: From,
}

impl MessageFilter {
    /// `None` unless it lists one name or more, and nothing else.
    pub fn parse(fields: &Fields, builder: &mut Builder) -> Result<Option<Self>> {
        let names: Option<Vec<_>> = fields.table.list.iter().map(|name| name.text().cloned()).collect();
        let from = match fields.get("from") {
            None => From::Anyone,
            Some(Value::Agent(id)) => From::Agent(*id),
            Some(Value::Text(name)) => {
                builder.check_name(name, &fields.at("from"));
                From::Named(name.clone())
            }
            Some(_) => return Err(fields.wrong("from", "an agent or a name")),
        };
        builder.received.extend(names.iter().flatten().cloned());
        Ok(names.filter(|names| !names.is_empty()).map(|names| Self { names, from }))
    }
}
