//! Context steering: the best direction that is safe.

use super::directions::{ContextMap, DIRECTIONS, Directions};
use super::plan::{RUN, alone};
use super::prelude::*;
use crate::space::maths::{greater, lesser};
use smallvec::SmallVec;

pub(super) const SPEC: Spec = Spec {
    name: "context",
    rule: "Context steering. Children mark directions with interest or danger, and the safe direction with the most \
           interest wins, so opposing children never cancel. `flee`, `evade`, `contain` and `separate` mark the \
           direction of their threat as dangerous, `avoid_obstacles` marks every blocked direction, and all others \
           mark interest in their desired direction.",
    example: r#"context { seek "pond", flee { "wolf", within = 120 }, avoid_obstacles() }"#,
    activity: Activity::None,
    takes: Takes::Children,
    has_speed: true,
    ending: Ending::WithAChild,
    keys: &[Key::number("risk", 0.25, "", "How much more dangerous than the safest direction the chosen one may be.")
        .between(0.0, 1.0)],
    build: |options| {
        options.builder.needs_desired_velocities = true;
        let turns = std::array::from_fn(|step| direction(360.0 * step as f32 / DIRECTIONS as f32));
        Ok(Box::new(Context { risk: options.number("risk")?, turns: Directions::of(turns) }))
    },
};

struct Context {
    risk: Number,
    turns: Directions,
}

/// The bias towards the current course, which stops the agent dithering between two equal directions.
const COURSE_BIAS: f32 = 0.15;

/// Folds in eight lanes, so that no step waits for the one before.
#[inline(always)]
fn extreme(marks: &ContextMap, pick: impl Fn(f32, f32) -> f32) -> f32 {
    let eight: [f32; 8] = std::array::from_fn(|lane| pick(pick(marks[lane], marks[lane + 8]), marks[lane + 16]));
    let four: [f32; 4] = std::array::from_fn(|lane| pick(eight[lane], eight[lane + 4]));
    pick(pick(four[0], four[2]), pick(four[1], four[3]))
}

/// One child's output, for each agent of a run.
struct Opinions<'a> {
    child: &'a Node,
    alarm: f32,
    judges_directions: bool,
    desired_velocities: [Option<Vec2>; RUN],
}

impl Context {
    #[inline(always)]
    fn choose(&self, me: &mut SteeringContext, node: &Node, opinions: &[Opinions], seat: usize) -> Option<Vec2> {
        opinions.iter().find_map(|it| it.desired_velocities[seat])?;
        let desired_velocities = opinions.iter().filter(|it| it.alarm == 0.0 && !it.judges_directions);
        let desired_velocities =
            desired_velocities.filter_map(|it| Some((me.number(it.child.weight), it.desired_velocities[seat]?)));
        let strongest = desired_velocities.clone().reduce(|a, b| if b.0 > a.0 { b } else { a });
        // Directions start from the strongest desired velocity, so that it is followed exactly if nothing blocks it.
        let first = strongest.map(|(_, desired)| unit(desired)).filter(|along| *along != Vec2::ZERO);
        let directions = self.turns.starting_at(first.unwrap_or_else(|| me.course()));

        let (mut interest, mut danger) = ([0.0; DIRECTIONS], [0.0; DIRECTIONS]);
        desired_velocities.for_each(|(weight, desired)| {
            directions.raise(&mut interest, unit(desired), |fit| weight * (0.5 + 0.5 * fit))
        });
        for Opinions { child, alarm, judges_directions, desired_velocities } in opinions {
            let weight = me.number(child.weight);
            if *judges_directions {
                let levels = child.behaviour.dangers(me, &directions);
                danger.iter_mut().zip(levels).for_each(|(mark, level)| *mark = greater(level * weight, *mark));
            } else if let Some(away) = desired_velocities[seat].filter(|_| *alarm != 0.0) {
                directions.raise(&mut danger, -unit(away), |fit| alarm * greater(fit, 0.0) * weight);
            }
        }
        let allowed = extreme(&danger, lesser) + me.number(self.risk);

        let escape: Vec2 = opinions
            .iter()
            .filter(|_| strongest.is_none())
            .filter_map(|it| it.desired_velocities[seat])
            .map(unit)
            .sum();
        let leaning = if danger[0] <= allowed { Vec2::ZERO } else { me.course() * COURSE_BIAS } + escape;
        let mut scores = [0.0; DIRECTIONS];
        for (nth, score) in scores.iter_mut().enumerate() {
            let liking = interest[nth] + (directions.x[nth] * leaning.x + directions.y[nth] * leaning.y);
            *score = if danger[nth] <= allowed { liking } else { f32::NEG_INFINITY };
        }
        let highest = extreme(&scores, greater);
        let winners = (0..DIRECTIONS).fold(0_u32, |bits, nth| bits | u32::from(scores[nth] == highest) << nth);
        let best = (winners != 0).then(|| directions.get(winners.trailing_zeros() as usize))?;

        me.sketch(|at| {
            (0..DIRECTIONS).map(move |nth| (at, nth)).map(|(at, nth)| {
                let (along, is_shunned) = (directions.get(nth), danger[nth] > allowed);
                let (size, colour) =
                    if is_shunned { (danger[nth], Colour::RED) } else { (interest[nth], Colour::GREEN) };
                Shape::Line {
                    from: at + along * 10.0,
                    to: at + along * (12.0 + 24.0 * size.min(1.5)),
                    width: 1.5,
                    colour,
                }
            })
        });
        let pace =
            strongest.filter(|_| best == directions.get(0)).map_or(f32::INFINITY, |(_, desired)| length(desired));
        me.want(best * me.speed(node).min(pace))
    }
}

impl Behaviour for Context {
    fn force(&self, me: &mut SteeringContext, node: &Node) -> Option<Vec2> {
        alone(self, me, node)
    }

    fn forces(&self, run: &mut [SteeringContext], node: &Node, forces: &mut [Option<Vec2>]) {
        let mut opinions = SmallVec::<[Opinions; 8]>::new();
        for child in &node.children {
            let (alarm, judges_directions, mut desired_velocities) =
                (child.behaviour.alarm(), child.behaviour.judges_directions(), [None; RUN]);
            run.iter_mut().for_each(|me| me.wanted = None);
            child.evaluate_run(run, &mut desired_velocities[..run.len()]);
            desired_velocities
                .iter_mut()
                .zip(&*run)
                .for_each(|(desired, me)| *desired = desired.map(|force| me.desired_velocity_for(force)));
            opinions.push(Opinions { child, alarm, judges_directions, desired_velocities });
        }
        for (seat, (me, force)) in run.iter_mut().zip(forces).enumerate() {
            *force = self.choose(me, node, &opinions, seat);
        }
    }
}
