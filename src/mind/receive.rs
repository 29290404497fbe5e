//! The `receive` node, which reads this tick's messages straight from the mailbox.

use std::collections::BTreeSet;

use super::message_filter::{From, MessageFilter};
use super::outcome::Outcome;
use super::routine::Awaited;
use super::tree::{Branch, Job, Status, Tree};
use super::{Scripts, Turn};
use crate::sense::Meaning;
use crate::world::{CUED, Message, Recipient, Row, Sender};

/// What has taken a message.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Taker {
    /// By its first cell.
    Tree(u32),
    Task(u32),
}

/// Finds the `receive` nodes that are running.
fn waiting<'a>(tree: &Tree, branch: &'a Branch, row: &Row, found: &mut Vec<&'a MessageFilter>) {
    match &branch.job {
        _ if tree.status(branch, row) != Some(Status::Running) => {}
        Job::Receive(filter) => found.push(filter),
        _ => branch.children.iter().for_each(|child| waiting(tree, child, row, found)),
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

    fn passes(&mut self, filter: &MessageFilter, message: &Message) -> bool {
        filter.names.contains(&message.name)
            && self.is_from(&filter.from, message.from.as_ref())
            && self.context.is_still_news(self.me, message)
    }

    pub(super) fn receive(&mut self, tree: &Tree, filter: &MessageFilter) -> Status {
        let Some(mailbox) = self.mailbox else { return Status::Running };
        for &(_, nth) in self.mail {
            let message = &mailbox.messages[nth as usize];
            let is_for_later = matches!(message.to, Recipient::Held { id } if self.context.world.routines.is_held(id));
            if !is_for_later && self.passes(filter, message) && self.take_message(tree, nth) {
                self.outcome = Outcome::Message(nth);
                return Status::Success;
            }
        }
        Status::Running
    }

    /// For a held agent: keeps the first message that each of its own paused `receive` nodes is waiting for.
    #[cold]
    pub(super) fn keep_awaited_mail(&mut self) {
        let (Some(mailbox), kind, world) = (self.mailbox, self.kind, &*self.context.world) else { return };
        let (id, due) = (world.agents.id[self.me], world.clock.tick + 1);
        let own_tasks = world.tasks(self.me).iter().filter(|task| task.layer != CUED);
        let awaited = Vec::from_iter(own_tasks.filter_map(Awaited::shared_by));
        let written = kind.active_trees(self.state());
        let (mut filters, mut kept) = (Vec::new(), BTreeSet::new());
        written.chain(awaited.iter().map(|it| &it.tree)).for_each(|it| waiting(it, &it.root, self.row(), &mut filters));
        for filter in filters {
            let mut mail = self.mail.iter().map(|delivery| delivery.1 as usize);
            kept.extend(mail.find(|&nth| self.passes(filter, &mailbox.messages[nth])));
        }
        let again =
            |nth: usize| Message { to: Recipient::Held { id }, due, report: None, ..mailbox.messages[nth].clone() };
        // They come before whatever has been sent since.
        self.context.world.pending.messages.splice(..0, kept.into_iter().map(again));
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
