//! Priority arbitration: uses the first child with an opinion.

use super::plan::alone;
use super::prelude::*;
use crate::world::Stamp;

pub(super) const SPEC: Spec = Spec {
    name: "priority",
    rule: "Uses the first child that has an opinion. The rest are not evaluated, unless that child is fading.",
    example: r#"priority { flee { "wolf", within = 120 }, seek "pond" }"#,
    activity: Activity::None,
    takes: Takes::Children,
    has_speed: false,
    ending: Ending::WithAChild,
    keys: &[Key::number(
        "hold",
        0.0,
        "s",
        "Hysteresis: a child that loses its opinion fades out over this time, so the agent does not flip at a border.",
    )],
    build: |options| {
        let hold = Some(options.number("hold")?).filter(|it| !matches!(it, Number::Fixed(0.0)));
        if hold.is_none() && !options.children.iter().any(|child| child.fades) {
            return Ok(Box::new(Priority));
        }
        options.builder.needs_desired_velocities = true;
        let hold = hold.map(|seconds| {
            let cells = options.cells(1 + HELD_CELLS * options.children.len() as u32);
            options.builder.layout.stamps.insert((cells, Stamp::PastPlusOne));
            options.builder.note_indexed(super::Indexed::PerChild { cell: cells, each: HELD_CELLS });
            (seconds, cells)
        });
        Ok(Box::new(SoftPriority { hold }))
    },
};

pub(super) struct Priority;

impl Behaviour for Priority {
    fn force(&self, me: &mut SteeringContext, node: &Node) -> Option<Vec2> {
        alone(self, me, node)
    }

    fn forces(&self, run: &mut [SteeringContext], node: &Node, forces: &mut [Option<Vec2>]) {
        forces.fill(None);
        for child in &node.children {
            let mut start = 0;
            while start < run.len() {
                let end = start + forces[start..].iter().take_while(|force| force.is_none()).count();
                if end > start {
                    run[start..end].iter_mut().for_each(|me| me.wanted = None);
                    child.evaluate_run(&mut run[start..end], &mut forces[start..end]);
                }
                start = end + 1;
            }
        }
    }
}

/// For each child: its last desired velocity, and the strength that is left of that opinion.
const HELD_CELLS: u32 = 3;

/// A child whose opinion is weak leaves the rest of the say to those after it.
struct SoftPriority {
    /// The seconds, and the cells: the last tick, then each child's.
    hold: Option<(Number, Cell)>,
}

struct Opinion {
    force: Vec2,
    desired: Vec2,
    strength: f32,
}

impl SoftPriority {
    fn ask(&self, me: &mut SteeringContext, child: &Node, nth: u32) -> Option<Opinion> {
        me.strength = 0.0;
        let fresh = me.desired_velocity_of(child).map(|(force, desired)| {
            let strength = if child.fades { me.strength.max(1e-3) } else { 1.0 };
            // What it would want at full strength.
            Opinion { force, desired: me.velocity + (desired - me.velocity) / strength, strength }
        });
        let Some(cell) = self.hold.map(|(_, cells)| cells + 1 + HELD_CELLS * nth) else { return fresh };
        let held = me.row.get(cell + 2);
        if let Some(fresh) = &fresh {
            me.row.set_vector(cell, fresh.desired);
            me.row.set(cell + 2, fresh.strength);
        }
        fresh.or_else(|| {
            let desired = Some(me.row.vector(cell)).filter(|it| held > 0.0 && it.is_finite())?;
            me.remark(|| format!("{} has stopped, and `hold` keeps {:.0}% of its force", child.title, 100.0 * held));
            Some(Opinion { force: me.want(desired)? * me.number(child.weight) * held, desired, strength: held })
        })
    }

    fn age_held_opinions(&self, me: &SteeringContext, children: u32) {
        let Some((seconds, cells)) = self.hold else { return };
        let decay = if me.is_resuming(cells) { me.dt / me.number(seconds) } else { 1.0 };
        for cell in (0..children).map(|nth| cells + HELD_CELLS * (nth + 1)) {
            me.row.set(cell, (me.row.get(cell).min(1.0) - decay).max(0.0));
        }
    }
}

impl Behaviour for SoftPriority {
    fn force(&self, me: &mut SteeringContext, node: &Node) -> Option<Vec2> {
        self.age_held_opinions(me, node.children.len() as u32);
        let (outer, mut force, mut change, mut left) = (me.strength, None, Vec2::ZERO, 1.0);
        for (child, nth) in node.children.iter().zip(0..) {
            let Some(opinion) = self.ask(me, child, nth) else { continue };
            force = Some(force.unwrap_or(Vec2::ZERO) + opinion.force * left);
            change += (opinion.desired - me.velocity) * opinion.strength * left;
            left *= 1.0 - opinion.strength;
            if left <= 0.0 {
                break;
            }
        }
        if let Some(rest) = me.or_stop(None).filter(|_| force.is_some() && left > 0.0) {
            (force, change) = (force.map(|force| force + rest * left), change - me.velocity * left);
        }
        (me.strength, me.wanted) = (outer.max(1.0 - left), force.map(|_| me.velocity + change));
        force
    }
}
