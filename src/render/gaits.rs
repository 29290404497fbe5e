//! Sprite animation state: the direction that each sprite is drawn in, and how far through its stride it is.
//!
//! It is worked out from how agents have moved, so it is no part of the run.

use glam::Vec2;

use crate::look::Figure;
use crate::look::sheet::{Pose, SpriteSheet};
use crate::simulation::{Agent, Inspector};
use crate::space::maths::{length, unit};
use crate::world::turn_towards;

/// The seconds over which motion is averaged, so that shaking on the spot is not walking.
const AVERAGING: f32 = 0.08;
/// As fractions of the animation's speed: it starts to walk above the first, and stands below the second.
const WALKING: [f32; 2] = [0.07, 0.04];
/// A turn is clear once the heading has been this many degrees into another view for this many seconds.
const MARGIN: f32 = 12.0;
const CLEAR: f32 = 0.08;
/// A view is kept for at least this many seconds.
const SHORTEST_VIEW: f32 = 0.3;
/// A stride is never played at more than this many times its `fps`.
const FASTEST: f32 = 3.0;

#[derive(Clone, Copy)]
struct Gait {
    id: u32,
    position: Vec2,
    /// Of what it has really moved, averaged.
    velocity: Vec2,
    is_moving: bool,
    /// The seconds of the animation that its travel comes to.
    stride: f64,
    /// Its heading, averaged. It is short while the agent flips to and fro.
    heading: Vec2,
    /// The direction that it is drawn in.
    facing: Vec2,
    /// The seconds for which it has had this view, and for which it has clearly faced another.
    held: f32,
    turned: f32,
}

#[derive(Default)]
pub(super) struct Gaits {
    tick: u32,
    /// In order of id.
    all: Vec<Gait>,
    spare: Vec<Gait>,
}

fn sheet_of<'a>(agent: &Agent<'a>) -> Option<&'a SpriteSheet> {
    if let Figure::Sprite(sheet) = &agent.look().figure { Some(sheet) } else { None }
}

/// The speed at which its animation plays at its `fps`.
fn usual_speed(agent: &Agent, sheet: &SpriteSheet) -> f32 {
    sheet.stride_speed(agent.state_names()).unwrap_or_else(|| agent.unscaled_max_speed()).max(1e-6)
}

impl Gait {
    fn new(agent: &Agent, sheet: &SpriteSheet) -> Self {
        let (velocity, heading) = (Vec2::from(agent.velocity()), agent.heading().into());
        let is_moving = length(velocity) > WALKING[0] * usual_speed(agent, sheet) && !agent.is_pushed();
        let (id, position, held) = (agent.id().0, agent.position().into(), SHORTEST_VIEW);
        Self { id, position, velocity, is_moving, stride: 0.0, heading, facing: heading, held, turned: 0.0 }
    }

    fn walk(&mut self, agent: &Agent, sheet: &SpriteSheet, run: Inspector) {
        let (dt, position, own) = (run.clock().dt, Vec2::from(agent.position()), Vec2::from(agent.velocity()));
        let moved = run.terrain().bounds.offset(self.position, position) / dt;
        let usual = usual_speed(agent, sheet);
        // A teleport is not a stride, and nor is a slide.
        let moved = if length(moved) > 2.0 * (length(own) + usual) { own } else { moved };
        let moved = if agent.is_pushed() { Vec2::ZERO } else { moved };
        (self.position, self.velocity) = (position, self.velocity.lerp(moved, dt / (AVERAGING + dt)));
        let pace = length(self.velocity) / usual;
        self.is_moving = pace > WALKING[usize::from(self.is_moving)] && !agent.is_pushed();
        self.stride += if self.is_moving { f64::from(pace.min(FASTEST) * dt) } else { 0.0 };
    }

    fn turn(&mut self, heading: Vec2, sheet: &SpriteSheet, dt: f32) {
        self.heading = self.heading.lerp(heading, dt / (0.5 * AVERAGING + dt));
        if !sheet.is_upright() {
            let is_steady = length(self.heading) > 0.7;
            self.facing =
                if is_steady { turn_towards(self.facing, unit(self.heading), 1080.0 * dt) } else { self.facing };
            return;
        }
        let view = sheet.view(self.facing);
        let is_clear = sheet.view(heading) != view && sheet.view(turn_towards(heading, self.facing, MARGIN)) != view;
        (self.held, self.turned) = (self.held + dt, if is_clear { self.turned + dt } else { 0.0 });
        if self.turned >= CLEAR && self.held >= SHORTEST_VIEW {
            (self.facing, self.held, self.turned) = (heading, 0.0, 0.0);
        }
    }
}

impl Gaits {
    pub fn observe(&mut self, run: Inspector) {
        let last = std::mem::replace(&mut self.tick, run.clock().tick);
        let mut looks = run.kinds().iter().flat_map(|kind| &kind.states).map(|state| &state.look);
        if self.tick != last.wrapping_add(1) {
            // After a rewind, a jump or an edit, the past says nothing.
            self.all.clear();
        }
        if !looks.any(|look| matches!(look.figure, Figure::Sprite(_))) {
            return self.all.clear();
        }
        std::mem::swap(&mut self.all, &mut self.spare);
        let mut before = self.spare.drain(..).peekable();
        for (agent, sheet) in run.agents().filter_map(|agent| Some((agent, sheet_of(&agent)?))) {
            while before.next_if(|it| it.id < agent.id().0).is_some() {}
            let known = before.next_if(|it| it.id == agent.id().0).map(|mut gait| {
                gait.walk(&agent, sheet, run);
                gait.turn(agent.heading().into(), sheet, run.clock().dt);
                gait
            });
            self.all.push(known.unwrap_or_else(|| Gait::new(&agent, sheet)));
        }
    }

    pub fn pose(&self, agent: &Agent, sheet: &SpriteSheet) -> Pose {
        let known = self.all.binary_search_by_key(&agent.id().0, |it| it.id);
        let gait = known.map_or_else(|_| Gait::new(agent, sheet), |nth| self.all[nth]);
        Pose {
            heading: gait.facing,
            is_moving: gait.is_moving,
            seconds: agent.seconds_in_state(),
            stride: gait.stride,
            phase: (f64::from(gait.id) * 0.618).fract(),
        }
    }
}
