//! Steering hooks: calls the script functions inside a steering plan, so that steering itself never enters Lua.

use super::{Ask, Reply, Scripts, Turn};
use crate::steering::{Gate, Hook, LeafCells, slot};

impl<S: Scripts> Turn<'_, '_, S> {
    pub(super) fn run_hooks(&mut self, hooks: &[Hook]) {
        for hook in hooks {
            match *hook {
                Hook::Number { function, cell, key } => {
                    let (default, range) = key.bounds();
                    let number = match self.call(function, Ask::Number) {
                        Reply::Number(number) => number.clamp(range.min, range.max),
                        _ => default,
                    };
                    self.row().set(cell, number as f32);
                }
                Hook::Target { function, cell } | Hook::Force { function, cell } => {
                    let ask = if matches!(hook, Hook::Force { .. }) { Ask::Force } else { Ask::Target };
                    let held =
                        if let Reply::Held(held) = self.call(function, ask) { held } else { slot::Held::Nothing };
                    slot::write(self.row(), cell, held);
                }
                Hook::Points { function, key, progress } => {
                    let points =
                        if let Reply::Points(points) = self.call(function, Ask::Points) { points } else { Vec::new() };
                    let agents = &mut self.context.world.agents;
                    let before =
                        agents.extras(self.me).and_then(|extras| extras.routes.iter().find(|route| route.0 == key));
                    if before.map_or(&[][..], |route| &route.1) != points {
                        agents.row[self.me].set_bits(progress, 0);
                        let routes = &mut agents.extras_mut(self.me).routes;
                        routes.retain(|route| route.0 != key);
                        routes.push((key, points.into()));
                    }
                }
                Hook::Best { ref query, cell } => self.follow_query(query, cell),
                Hook::Tag { tag, cell } => {
                    self.row().set_bits(cell, self.context.view().is_among(&[tag], self.me).into())
                }
                Hook::Gate { condition, cell, ref inner } => {
                    if let Some(condition) = condition {
                        let holds = matches!(self.call(condition, Ask::Flag), Reply::Flag(true));
                        self.row().set_bits(cell, holds.into());
                    }
                    match LeafCells(cell).gate(self.row()) {
                        Gate::On => self.run_hooks(inner),
                        Gate::Primed => LeafCells(cell).set_gate(self.row(), Gate::On),
                        Gate::Off | Gate::NoPath => {}
                    }
                }
            }
        }
    }
}
