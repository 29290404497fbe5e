//! What is done about a function that fails: the call ends, the line is reported once, and repeats have a bounded cost.

use super::runtime::host::Host;
use super::runtime::watchdog::call_limit;
use crate::diagnostic::Diagnostic;
use crate::limits;
use crate::mind::{Actor, Argument, Ask, DecisionContext};
use crate::script::lua::Stack;
use crate::steering::{Function, FunctionId};
use crate::world::Fault;

/// One call of a script function.
#[derive(Clone, Copy)]
pub(super) struct Call<'a> {
    pub function: FunctionId,
    pub actor: Actor,
    pub argument: Argument<'a>,
    pub ask: Ask,
}

impl Call<'_> {
    fn id(&self, context: &DecisionContext) -> u32 {
        self.actor.map_or(0, |me| context.world.agents.id[me])
    }

    /// For a function that has failed lately. False if the call is not to be made. Otherwise it sets the call's time
    /// limit.
    #[cold]
    pub fn admit(&self, context: &DecisionContext, host: &Host, lua: Stack) -> bool {
        let Some(faults) = context.world.faults.of(self.function.0) else { return true };
        let (id, overruns) = (self.id(context), host.stopwatch.overruns.get());
        let share = faults.time_share(id).map(|share| if overruns > 0 { 0.0 } else { share });
        // An `enter` or an `exit` never waits, so that they pair up.
        let must_wait =
            (self.ask != Ask::Nothing || self.actor.is_none()) && faults.must_wait(id, context.world.clock.tick);
        if faults.is_off() || must_wait || share.is_some() && overruns > 1 {
            return false;
        }
        let limit = share.filter(|share| *share < 1.0).map(|share| call_limit(host.agents).mul_f64(share));
        if let Some(limit) = limit {
            host.stopwatch.set_short_limit(Some(limit.max(limits::LEAST_CALL_TIME)));
            host.reset_alarm(lua);
        }
        true
    }

    #[cold]
    pub fn forgive(&self, context: &mut DecisionContext) {
        let id = self.id(context);
        context.world.faults.of_mut(self.function.0).forgive(id);
    }

    #[cold]
    pub fn fail(&self, context: &mut DecisionContext, fault: Fault, error: Diagnostic) {
        let (Function { owner, job, .. }, id) = (context.registry.function(self.function), self.id(context));
        let (now, is_a_handler) = (context.world.clock.tick, matches!(self.argument, Argument::Message(_)));
        let must_wait = context.world.faults.of_mut(self.function.0).add(id, fault, now, is_a_handler);
        context.log.failed_calls(1, error, || match fault {
            Fault::Leak => format!("{owner}'s `{job}` is stopped until a file is saved; the rest is still running"),
            _ => format!("this call of {owner}'s `{job}` has ended; other calls carry on"),
        });
        if must_wait && self.ask != Ask::Nothing && context.log.is_new(format!("turns {}", self.function.0)) {
            context.log.notice(&format!(
                "{owner}'s `{job}` keeps failing for many agents, so some of their calls are skipped"
            ));
        }
    }
}
