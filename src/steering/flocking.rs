//! Flocking (boids): the code shared by `separate`, `align` and `cohere`, which each follow a sum over neighbours.

use super::Options;
use super::fade::Fade;
use super::plan::{Rule, alone};
use super::prelude::*;
use crate::diagnostic::Result;

struct Flocking {
    pass: usize,
    rule: Rule,
}

pub(super) fn build(options: &mut Options, rule: Rule) -> Result<Box<dyn Behaviour>> {
    let flocking = Flocking { pass: options.pass(rule)?, rule };
    Ok(match Fade::parse(options)? {
        Some(fade) => Box::new(FadingFlocking { flocking, fade }),
        None => Box::new(flocking),
    })
}

impl Flocking {
    fn draw(&self, me: &mut SteeringContext) {
        let radius = me.neighbours(self.pass, self.rule).0;
        let colour = [Colour::RED, Colour::BLUE, Colour::GREEN][self.rule as usize].faded(0.3);
        me.sketch(|at| [Shape::Ring { at, radius, colour }]);
    }
}

impl Behaviour for Flocking {
    fn force(&self, me: &mut SteeringContext, node: &Node) -> Option<Vec2> {
        alone(self, me, node)
    }

    fn forces(&self, run: &mut [SteeringContext], node: &Node, forces: &mut [Option<Vec2>]) {
        run.iter_mut().for_each(|me| me.look_round(self.pass));
        if let [me] = run {
            self.draw(me);
        }
        run.iter().zip(&mut *forces).for_each(|(me, sum)| *sum = me.neighbours(self.pass, self.rule).1);
        SteeringContext::head_together(run, node, forces);
    }

    fn alarm(&self) -> f32 {
        if matches!(self.rule, Rule::Separate) { 0.5 } else { 0.0 }
    }
}

/// Each neighbour counts by how far inside the radius it is, and neighbours that cancel out give no force.
struct FadingFlocking {
    flocking: Flocking,
    fade: Fade,
}

impl Behaviour for FadingFlocking {
    fn force(&self, me: &mut SteeringContext, node: &Node) -> Option<Vec2> {
        let Flocking { pass, rule } = self.flocking;
        me.look_round(pass);
        self.flocking.draw(me);
        let (radius, textbook) = me.neighbours(pass, rule);
        let (agents, mut sum, mut total) = (&me.view.world.agents, Vec2::ZERO, 0.0);
        textbook?;
        me.each_seen(&me.plan.passes[pass].kinds, radius, |other| {
            let share = self.fade.strength(me, radius - other.squared.sqrt(), radius);
            total += share;
            sum += share
                * match rule {
                    // Two that are on the same spot part by their ids.
                    Rule::Separate if other.squared == 0.0 => Vec2::X * if other.agent < me.me { 1.0 } else { -1.0 },
                    Rule::Separate => -unit(other.offset),
                    Rule::Align => limit(agents.velocity[other.agent] / (0.25 * me.body.max_speed).max(1e-9), 1.0),
                    Rule::Cohere => limit(other.offset / (4.0 * me.body.radius).max(me.body.scale), 1.0),
                };
        });
        let strength = if matches!(rule, Rule::Separate) { length(sum) } else { length(sum) / f32::max(total, 1.0) };
        let force = me.head(sum, node);
        me.faded(force, strength.min(1.0))
    }

    fn alarm(&self) -> f32 {
        self.flocking.alarm()
    }
}
