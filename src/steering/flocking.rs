//! Flocking (boids): the code shared by `separate`, `align` and `cohere`, which each follow a sum over neighbours.

use super::Options;
use super::plan::{Rule, alone};
use super::prelude::*;
use crate::diagnostic::Result;

struct Flocking {
    pass: usize,
    rule: Rule,
}

pub(super) fn build(options: &mut Options, rule: Rule) -> Result<Box<dyn Behaviour>> {
    Ok(Box::new(Flocking { pass: options.pass(rule)?, rule }))
}

impl Behaviour for Flocking {
    fn force(&self, me: &mut SteeringContext, node: &Node) -> Option<Vec2> {
        alone(self, me, node)
    }

    fn forces(&self, run: &mut [SteeringContext], node: &Node, forces: &mut [Option<Vec2>]) {
        run.iter_mut().for_each(|me| me.look_round(self.pass));
        if let [me] = run {
            let radius = me.neighbours(self.pass, self.rule).0;
            let colour = [Colour::RED, Colour::BLUE, Colour::GREEN][self.rule as usize].faded(0.3);
            me.sketch(|at| [Shape::Ring { at, radius, colour }]);
        }
        run.iter().zip(&mut *forces).for_each(|(me, sum)| *sum = me.neighbours(self.pass, self.rule).1);
        SteeringContext::head_together(run, node, forces);
    }

    fn alarm(&self) -> f32 {
        if matches!(self.rule, Rule::Separate) { 0.5 } else { 0.0 }
    }
}
