//! Vision cones: the ground that an agent can see, and how aware it is of anyone on it.

use glam::Vec2;

use crate::sense::Eye;
use crate::simulation::Agent;
use crate::space::maths::{nearest_on_segment, turned};

/// In degrees: between rays along an arc, and to each side of a corner.
const STEP: f32 = 3.5;

const PAST_A_CORNER: f32 = 0.02;

/// With more corners than this in range, the even rays alone draw it.
const CORNERS: usize = 400;

/// The outline of what an agent can see. Rays pass each side of every corner, so that shadows have straight edges.
fn outline(eye: Eye) -> Vec<Vec2> {
    let (obstacles, gaze, half, sight) = (&eye.view.terrain.obstacles, eye.gaze(), eye.half_view(), eye.body.sight);
    let mut corners = Vec::new();
    obstacles.occluders_near(eye.position, sight, |edge| {
        for offset in [edge.a, edge.b].map(|end| end - eye.position) {
            let middle = eye.angle_from_gaze(offset);
            let spread = libm::asinf((edge.radius / offset.length()).min(1.0)).to_degrees();
            corners.extend([middle - spread, middle + spread].into_iter().filter(|corner| corner.abs() < half));
        }
    });
    corners.sort_by(f32::total_cmp);
    corners.dedup();
    corners.truncate(if corners.len() > CORNERS { 0 } else { CORNERS });
    let steps = (half / STEP).ceil().max(1.0) as i32;
    let even = (-steps..=steps).map(|step| half * step as f32 / steps as f32);
    let mut angles: Vec<f32> =
        corners.iter().flat_map(|it| [it - PAST_A_CORNER, it + PAST_A_CORNER]).chain(even).collect();
    angles.sort_by(f32::total_cmp);
    let end_of = |degrees: f32| {
        let along = turned(gaze, degrees);
        (degrees, eye.position + along * obstacles.look(eye.position, along, sight).map_or(sight, |hit| hit.distance))
    };
    let mut waiting: Vec<(f32, Vec2)> = angles.into_iter().rev().map(end_of).collect();
    let mut rim = Vec::new();
    // More rays go wherever the rim bends between two, as where a wall leaves its range.
    while let Some((degrees, end)) = waiting.pop() {
        let wide = waiting.last().filter(|next| next.0 - degrees > STEP / 32.0);
        let bend = wide.map(|next| (end_of(degrees.midpoint(next.0)), next.1));
        match bend
            .filter(|((_, middle), next)| nearest_on_segment(end, *next, *middle).distance(*middle) > sight * 5e-4)
        {
            Some((middle, _)) => waiting.extend([middle, (degrees, end)]),
            None => rim.push(end),
        }
    }
    rim.extend((half < 180.0).then_some(eye.position));
    rim
}

impl Agent<'_> {
    /// The outline of the ground that it can see.
    pub(crate) fn visible_ground(&self) -> Vec<Vec2> {
        outline(self.run.view().eye(self.index))
    }
}

#[cfg(test)]
#[test]
fn a_point_is_in_the_cone_just_where_an_agent_there_would_be_seen() {
    let scene = r#"(seed: 4, world: (size: (400, 400), edges: Walls), agents: [(kind: "a", count: 12), (kind: "b", count: 900)],
        obstacles: [Rect(at: (150, 150), size: (60, 9)), Circle(at: (260, 200), radius: 20), Wall(from: (90, 300), to: (200, 260)),
          Rect(at: (300, 90), size: (30, 30), blocks: Movement)])"#;
    let watcher = "return agent { senses = { sight = 220, fov = 130 }, steer = gaze { sweep = 90 } }";
    let files = [("s.ron", scene), ("a.lua", watcher), ("b.lua", "return agent {}")];
    let mut simulation = crate::Loader::memory("s.ron", files).load().unwrap();
    (0..40).for_each(|_| simulation.step());
    simulation.inspect_senses();
    for eye in (0..12).map(|me| simulation.run.view().eye(me)) {
        let cone = crate::space::Figure::Polygon { points: outline(eye) };
        let clear_cases = (12..912).map(|other| (other, cone.depth(simulation.run.world.agents.position[other])));
        for (other, depth) in clear_cases.filter(|(_, depth)| depth.abs() > 0.3) {
            assert_eq!(depth > 0.0, eye.look_at(other, f32::INFINITY).is_some(), "{} and {other}", eye.me);
        }
    }
}
