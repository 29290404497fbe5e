//! The `receive` node, which reads this tick's messages straight from the mailbox.

use std::sync::Arc;

use super::mailbox::Taker;
use super::outcome::Outcome;
use super::tree::{Status, Tree};
use super::{Scripts, Turn};
use crate::diagnostic::Result;
use crate::sense::Meaning;
use crate::steering::Builder;
use crate::value::{Fields, Value};
use crate::world::Sender;

#[derive(Debug)]
enum From {
    Anyone,
    Agent(u32),
    /// A name, a kind or a tag.
    Named(Arc<str>),
}

#[derive(Debug)]
pub(super) struct Receive {
    names: Vec<Arc<str>>,
    from: From,
}

impl Receive {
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

impl<S: Scripts> Turn<'_, '_, S> {
    fn is_from(&self, from: &From, sender: Option<&Sender>) -> bool {
        let (name, sender) = match (from, sender) {
            (From::Anyone, _) => return true,
            (From::Agent(id), _) => return *id == sender.map_or(0, |sender| sender.id),
            (From::Named(_), None) => return false,
            (From::Named(name), Some(sender)) => (name, sender),
        };
        let has_the_tag =
            || match (self.context.registry.names.company(name), self.context.world.agents.find(sender.id)) {
                (Meaning::Kinds(kinds), Some(agent)) => self.context.view().is_among(&kinds, agent),
                _ => false,
            };
        [&sender.name, &sender.kind].into_iter().flatten().any(|own| own == name) || has_the_tag()
    }

    pub(super) fn receive(&mut self, tree: &Tree, receive: &Receive) -> Status {
        let Some(mailbox) = self.mailbox else { return Status::Running };
        for &(_, nth) in self.mail {
            let message = &mailbox.messages[nth as usize];
            if receive.names.contains(&message.name)
                && self.is_from(&receive.from, message.from.as_ref())
                && self.context.is_still_news(self.me, message)
                && self.take_message(tree, nth)
            {
                self.outcome = Outcome::Message(nth);
                return Status::Success;
            }
        }
        Status::Running
    }

    /// False if this tree or task has had the message already, or one that it is inside had before it started. Tasks
    /// that run side by side each get the message.
    fn take_message(&mut self, tree: &Tree, nth: u32) -> bool {
        let Some(mut taken) = self.mailbox.map(|mailbox| mailbox.taken.borrow_mut()) else { return false };
        let key = |taker: Taker| (self.me as u32, nth, taker);
        let Some(own) = self.task else { return taken.insert(key(Taker::Tree(tree.runs.0)), 0).is_none() };
        let has_had =
            |task: u32| taken.get(&key(Taker::Task(task))).is_some_and(|&last| task == own.id || last < own.id);
        let is_new = !own.chain().any(|task| has_had(task.id));
        for task in own.chain().filter(|_| is_new) {
            taken.entry(key(Taker::Task(task.id))).or_insert(self.context.world.routines.last_task);
        }
        is_new
    }
}
