//! The `receive` node, which reads this tick's messages straight from the mailbox.

use super::message_filter::{From, MessageFilter};
use super::outcome::Outcome;
use super::tree::{Status, Tree};
use super::{Scripts, Turn};
use crate::sense::Meaning;
use crate::world::Sender;

/// What has taken a message.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Taker {
    /// By its first cell.
    Tree(u32),
    Task(u32),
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

    pub(super) fn receive(&mut self, tree: &Tree, filter: &MessageFilter) -> Status {
        let Some(mailbox) = self.mailbox else { return Status::Running };
        for &(_, nth) in self.mail {
            let message = &mailbox.messages[nth as usize];
            if filter.names.contains(&message.name)
                && self.is_from(&filter.from, message.from.as_ref())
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
