//! What a steering trace says about motion that looks wrong: whether it was asked for, its cause, and the usual cure.

use glam::Vec2;

use super::fade::FADE;
use super::{NodeTrace, SteeringTrace};
use super::{
    arrive, controlled, follow_flow, follow_path, follow_scent, go_to, orbit, orca, priority, pursue, queue, seek,
};
use super::{wander, wander_brownian, wander_noise, wander_normal};
use crate::diagnostic::Place;

pub(crate) struct Diagnosis {
    pub cause: String,
    pub cure: &'static str,
    pub place: Place,
}

/// What is known of a jittering agent, besides its trace.
pub(crate) struct Symptoms {
    /// A bit for each of the first nodes of the trace: those that have had an opinion at times, and none at others.
    pub switching: u64,
    pub position: Vec2,
    /// The distance within which it is on top of a target.
    pub reach: f32,
    pub is_jostled: bool,
    pub is_nearly_still: bool,
}

const SMOOTH: &str = "give its `body` smooth = 0.2";

impl NodeTrace {
    fn blamed(&self, trouble: &str, cure: &'static str) -> Diagnosis {
        Diagnosis { cause: format!("{} {trouble}", self.title), cure, place: self.place.clone() }
    }

    fn is_any_of(&self, behaviours: &[&super::Spec]) -> bool {
        behaviours.iter().any(|behaviour| self.is(behaviour))
    }

    fn never_brakes(&self) -> bool {
        self.is_any_of(&[&seek::SPEC, &pursue::SPEC])
    }
}

impl SteeringTrace {
    fn uses(&self, behaviours: &[&super::Spec]) -> bool {
        self.nodes.iter().any(|it| it.force.is_some() && it.is_any_of(behaviours))
    }

    /// Whether the agent is waiting behind another because of `queue`.
    pub fn is_queueing(&self) -> bool {
        self.uses(&[&queue::SPEC])
    }

    pub fn has_a_queue(&self) -> bool {
        self.nodes.iter().any(|it| it.asked && it.is(&queue::SPEC))
    }

    /// Whether turning to and fro is what its steering asks for.
    pub fn is_erratic_on_purpose(&self) -> bool {
        self.uses(&[&wander_normal::SPEC, &wander_brownian::SPEC, &controlled::SPEC])
    }

    /// Two masks of the first nodes: those that were asked and had an opinion, and those that had none.
    pub fn opinions(&self) -> [u64; 2] {
        let mask = |has: bool| {
            let bits = self.nodes.iter().take(64).enumerate().filter(|(_, it)| it.asked && it.force.is_some() == has);
            bits.fold(0, |mask, (nth, _)| mask | 1 << nth)
        };
        [mask(true), mask(false)]
    }

    /// The target that the agent is trying to reach, unless going round is what its steering asks for.
    pub fn goal(&self) -> Option<(&NodeTrace, Vec2)> {
        let loops = [&orbit::SPEC, &wander::SPEC, &wander_noise::SPEC, &follow_flow::SPEC, &follow_scent::SPEC];
        (!self.uses(&loops) && !self.is_erratic_on_purpose()).then_some(())?;
        let seeks =
            |it: &&NodeTrace| it.never_brakes() || it.is_any_of(&[&arrive::SPEC, &go_to::SPEC, &follow_path::SPEC]);
        self.nodes.iter().filter(seeks).find_map(|it| Some((it, it.force.and(it.target)?)))
    }

    pub fn diagnose_circling(&self, has_a_turn_rate: bool) -> Option<Diagnosis> {
        let (node, others) = (self.goal()?.0, self.sources().count() > 1);
        let cure = match () {
            () if node.never_brakes() && has_a_turn_rate => "use `arrive` or `go_to`, or raise `turn_rate`",
            () if node.never_brakes() => "use `arrive` or `go_to`, or raise `max_force`",
            () if others => "another behaviour keeps it off: weaken that, or use crowd = true with a `within`",
            () => "raise `max_force` or `gain`, or give the target a `within`",
        };
        Some(node.blamed("goes round its target", cure))
    }

    /// The `crowd` or `orca` that has overruled the steering inside it, if one has.
    fn dodging(&self) -> Option<&NodeTrace> {
        let is_a_crowd = |it: &NodeTrace| it.is(&orca::SPEC) || it.spec.is_none() && it.title == "crowd";
        self.nodes.windows(2).find(|pair| is_a_crowd(&pair[0]) && pair[0].force != pair[1].force).map(|pair| &pair[0])
    }

    pub fn diagnose_jitter(&self, symptoms: &Symptoms) -> Option<Diagnosis> {
        let is_switching = |nth: usize| nth < 64 && symptoms.switching >> nth & 1 != 0;
        let inside = |nth: usize| {
            (nth + 1..self.nodes.len()).take_while(move |&it| self.nodes[it].depth > self.nodes[nth].depth)
        };
        let innermost = (0..self.nodes.len())
            .filter(|&nth| is_switching(nth) && self.nodes[nth].spec.is_some() && !inside(nth).any(is_switching));
        let can_fade =
            |nth: &usize| self.nodes[*nth].spec.is_some_and(|it| it.keys.iter().any(|key| key.name == FADE.name));
        if let Some(crowd) = self.dodging() {
            return Some(
                crowd.blamed("keeps dodging others", "give its `body` smooth = 0.2, or narrow the crowd's `avoid`"),
            );
        }
        if let Some(nth) = innermost.clone().find(can_fade).or(innermost.clone().next()) {
            let is_ranked =
                (0..nth).any(|it| self.nodes[it].is(&priority::SPEC) && inside(it).any(|inner| inner == nth));
            let cure = match () {
                () if can_fade(&nth) => "give it a `fade`, or its `body` smooth = 0.2",
                () if is_ranked => "give the `priority` hold = 0.4, or its `body` smooth = 0.2",
                () => SMOOTH,
            };
            return Some(self.nodes[nth].blamed("switches on and off", cure));
        }
        let is_on = |at: Vec2| at.distance(symptoms.position) <= symptoms.reach;
        let overshooting = self.nodes.iter().find(|it| it.never_brakes() && it.target.is_some_and(is_on));
        let node = self.winner().map(|nth| &self.nodes[nth]).or(self.nodes.first())?;
        Some(match overshooting {
            Some(node) => node.blamed("overshoots its target again and again", "use `arrive`"),
            None if symptoms.is_jostled => node.blamed("presses it against something", "use `go_to`, and crowd = true"),
            None if symptoms.is_nearly_still => {
                node.blamed("turns it to and fro on the spot", "give its `body` a `rest_speed`, or smooth = 0.2")
            }
            None => node.blamed("keeps changing direction", SMOOTH),
        })
    }
}
