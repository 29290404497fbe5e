//! The decision phase of a tick: messages, then thinking, then the script functions inside steering plans.

use super::outcome::Outcome;
use super::state::Thought;
use super::transition::{Asked, Decision};
use super::{Argument, Ask, DecisionContext, Mailbox, Reply, Scripts, Status, Turn};
use crate::steering::{Number, task_flag};
use crate::world::{AWAKE, DIRECTOR, DirectorProgress, Message, Recipient, signal};

pub(crate) fn decide(context: &mut DecisionContext, scripts: &mut impl Scripts, mailbox: &mut Mailbox) {
    mailbox.collect(context);
    context.note_leads();
    direct(context, scripts, mailbox);
    if context.registry.kinds.iter().any(|kind| kind.is_scripted) {
        take_turns(context, scripts, mailbox);
    }
    context.run_cued_hooks(scripts);
    context.forget_the_stopped();
}

#[inline(always)]
fn take_turns(context: &mut DecisionContext, scripts: &mut impl Scripts, mailbox: &Mailbox) {
    let (mut deliveries, dt) = (mailbox.deliveries.as_slice(), 1.0 / context.world.clock.rate);
    for me in 0..context.world.agents.len() {
        let (mine, rest) =
            deliveries.split_at(deliveries.iter().take_while(|delivery| delivery.0 as usize == me).count());
        deliveries = rest;
        let kind = context.kind(me);
        if kind.is_scripted && !context.world.is_being_removed(me) {
            let agents = &context.world.agents;
            if kind.task_flags.is_some() {
                agents.prefetch_row_after(me);
            }
            let timed = scripts.timings().map(|timings| (timings.mark(), (agents.kind[me], agents.state[me])));
            Turn {
                context,
                scripts,
                kind,
                me,
                dt,
                mailbox: Some(mailbox),
                mail: mine,
                task: None,
                outcome: Outcome::Done,
            }
            .take(mine.iter().map(|delivery| &mailbox.messages[delivery.1 as usize]));
            if let (Some((mark, state)), Some(timings)) = (&timed, scripts.timings()) {
                timings.end_turn(*state, mark);
            }
        }
    }
}

fn direct(context: &mut DecisionContext, scripts: &mut impl Scripts, mailbox: &Mailbox) {
    let (Some(director), clock) = (&context.registry.director, context.world.clock) else { return };
    for message in mailbox.for_director.iter().map(|&(_, nth)| &mailbox.messages[nth as usize]) {
        if let Some((_, handler)) = director.on.iter().find(|(name, _)| *name == message.name) {
            scripts.call(context, *handler, None, Argument::Message(message), Ask::Nothing);
        }
    }
    let period = clock.ticks(director.think_every).max(1);
    if let Some(think) = director.think.filter(|_| clock.tick.is_multiple_of(period)) {
        scripts.call(context, think, None, Argument::Seconds(f64::from(period) / clock.rate), Ask::Nothing);
    }
    let routine = context.registry.director_kind.state(0).routine.as_ref();
    if let Some(tree) = routine.filter(|_| context.world.routines.director.progress == DirectorProgress::Running) {
        let (mail, mailbox) = (mailbox.mail_for(DIRECTOR), Some(mailbox));
        let mut turn = Turn { mailbox, mail, ..Turn::extra(context, scripts, DIRECTOR) };
        context.world.routines.director.progress = match (turn.run_tree(tree), turn.outcome) {
            (Status::Running, _) => DirectorProgress::Running,
            (_, Outcome::Failed(_)) => DirectorProgress::Broken,
            _ => DirectorProgress::Ended,
        };
    }
}

impl<S: Scripts> Turn<'_, '_, S> {
    fn take<'m>(&mut self, messages: impl Iterator<Item = &'m Message>) {
        let is_newborn = self.context.world.agents.depth_entered[self.me] != AWAKE;
        if is_newborn {
            self.wake();
        }
        let (mut has_switched, mut is_awaited) = (self.release_held().is_some(), false);
        for message in messages {
            is_awaited |= self.kind.may_receive(&message.name);
            has_switched |= self.handle(message);
            has_switched |= self.release_held().is_some();
        }
        let (mut state, one_tick, mut is_due, mut period) = (self.kind.state(self.state()), self.dt, true, 1);
        if !matches!(state.think_every, Number::Fixed(0.0)) {
            let clock = self.context.world.clock;
            period = clock.ticks(self.number(state.think_every)).max(1);
            is_due = clock.tick.wrapping_add(self.context.world.agents.id[self.me]).is_multiple_of(period);
            self.dt = f64::from(period) / clock.rate;
        }
        if let Some(skipped) = self.kind.skipped.filter(|_| is_due && !has_switched) {
            is_due = self.thinks_this_time(state.when_far.as_ref(), period, skipped);
        }
        if is_due && !has_switched && (self.think(&state.thoughts) | self.release_held().is_some()) {
            (has_switched, state) = (true, self.kind.state(self.state()));
        }
        let (routines, id) = (&self.context.world.routines, self.context.world.agents.id[self.me]);
        // One that holds others must hear at once of what they have done.
        let is_a_holder = || !routines.holds().is_empty() && routines.held_by(id).next().is_some();
        let is_held = routines.is_held(id);
        if self.kind.has_trees && !is_held && (is_due || has_switched || is_newborn || is_awaited || is_a_holder()) {
            self.run_trees(&state.chain);
            if let Some(stayed) = self.release_held() {
                state = self.kind.state(self.state());
                self.run_trees(&state.chain[stayed..]);
            }
        } else if is_held && is_awaited {
            self.keep_awaited_mail();
        }
        let is_steered = self.context.world.agents.signals[self.me] & (signal::CONTROLLED | signal::BEING_REMOVED) == 0;
        self.dt = one_tick;
        if !state.plan.hooks.is_empty() && is_steered && !is_held {
            self.run_hooks(&state.plan.hooks);
        }
        let has_hooks = |flags| self.row().bits(flags) & task_flag::HAS_HOOKS != 0;
        if self.kind.task_flags.is_some_and(has_hooks) && is_steered && !is_held {
            self.run_task_hooks(false);
        }
    }

    /// Runs a message's handlers, outermost first. True if one caused a transition.
    #[inline(never)]
    fn handle(&mut self, message: &Message) -> bool {
        if matches!(message.to, Recipient::Held { .. }) || !self.context.is_still_news(self.me, message) {
            return false;
        }
        let mut pinned = 0;
        for &state in &self.kind.state(self.state()).chain {
            let Some(&(_, handler)) = self.kind.state(state).on.iter().find(|(name, _)| *name == message.name) else {
                continue;
            };
            let reply = self.scripts.call(self.context, handler, Some(self.me), Argument::Message(message), Ask::State);
            if let Reply::State(to, reason) = reply {
                let reason = || reason.unwrap_or_else(|| format!("it received the message `{}`", message.name).into());
                if self.consider(Decision { to, by: handler }, &mut pinned, Asked::Once, reason) {
                    return true;
                }
            }
        }
        false
    }

    /// Runs each `think` and each set of scores, outermost first, until one causes a transition.
    #[inline(always)]
    fn think(&mut self, thoughts: &[Thought]) -> bool {
        let (now, mut pinned) = (self.state(), 0);
        for thought in thoughts {
            let has_switched = match *thought {
                Thought::Think(by, elapsed) => {
                    let dt = Argument::Seconds(self.take_dt(elapsed));
                    match self.scripts.call(self.context, by, Some(self.me), dt, Ask::State) {
                        Reply::State(to, _) if to == now => {
                            pinned = now;
                            false
                        }
                        Reply::State(to, reason) => {
                            let (job, name) = (&self.context.registry.function(by).job, &self.kind.state(to).name);
                            self.consider(Decision { to, by }, &mut pinned, Asked::EachTime, || {
                                reason.unwrap_or_else(|| format!("`{job}` chose `{name}`").into())
                            })
                        }
                        _ => false,
                    }
                }
                Thought::Score { parent, current } => {
                    let best = self.best_scored(self.kind.state(parent), Some(current));
                    best.is_some_and(|(decision, reason)| {
                        self.consider(decision, &mut pinned, Asked::EachTime, || reason)
                    })
                }
            };
            if has_switched {
                return true;
            }
        }
        false
    }
}
