//! Validating a saved game that has been read. A checksum catches accidents, and this catches the rest.

use glam::Vec2;

use super::contents::Contents;
use crate::level::supplied::check_figure;
use crate::limits;
use crate::shape::Shape;
use crate::space::maths::is_usable;
use crate::space::{Changes, Figure};
use crate::value::{Range, Value};
use crate::world::{
    Choice, Clock, Extras, KinematicBody, LinkCrossing, Message, Pick, Recipient, Report, Round, signal,
};

/// The most values in all agents' starting memories together. An edit to those memories allocates them.
const STARTING_VALUES: usize = 200_000_000;

fn is_length(length: f32) -> bool {
    Range::NOT_NEGATIVE.check("", length.into()).is_ok()
}

fn is_place(point: Vec2) -> bool {
    is_length(point.x.abs()) && is_length(point.y.abs())
}

fn is_kinematic_body(body: &KinematicBody) -> bool {
    let is_crossing = |it: &LinkCrossing| is_place(it.from) && is_place(it.to) && (0.0..=1.0).contains(&it.progress);
    is_usable(body.desired_velocity) && body.crossing.iter().all(is_crossing)
}

fn is_figure(figure: &Figure) -> bool {
    check_figure(figure).is_ok()
}

fn are_changes(Changes { obstacles, links, costs, visibility, .. }: &Changes) -> bool {
    let figures = || obstacles.values().flatten().map(|solid| &solid.figure);
    let is_cost = |cost: f32| cost == f32::INFINITY || Range::COST.check("", cost.into()).is_ok();
    figures().chain(costs.values().filter_map(|it| it.ground.as_ref())).all(is_figure)
        && figures().map(|figure| figure.corners().len()).sum::<usize>() <= limits::OBSTACLE_EDGES
        && links.values().flatten().count() <= limits::LINKS
        && links.values().flatten().all(|link| is_place(link.from) && is_place(link.to) && is_length(link.seconds))
        && visibility.values().copied().all(is_length)
        && costs.len() <= limits::COSTS
        && costs.values().all(|it| is_cost(it.cost))
}

fn is_drawing(shape: &Shape) -> bool {
    let (points, size, most) = match shape {
        Shape::Line { from, to, width, .. } => (&[*from, *to][..], *width, 100.0),
        Shape::Arrow { from, to, .. } => (&[*from, *to][..], 0.0, 0.0),
        Shape::Polyline { points, width, .. } => (&points[..], *width, 100.0),
        Shape::Polygon { points, .. } => (&points[..], 0.0, 0.0),
        Shape::Disc { at, radius, .. } | Shape::Ring { at, radius, .. } => {
            (&[*at][..], *radius, limits::MAGNITUDE as f32)
        }
        Shape::Text { at, size, .. } => (&[*at][..], *size - 1.0, 199.0),
        _ => return false,
    };
    points.iter().copied().all(is_usable) && (0.0..=most).contains(&size)
}

fn is_message(message: &Message) -> bool {
    let has_a_reach = match message.to {
        Recipient::Agent { within, .. } | Recipient::Crowd { within, .. } => within >= 0.0,
        Recipient::Listeners { loudness } => is_length(loudness),
        Recipient::Held { .. } | Recipient::Director | Recipient::Game => true,
    };
    has_a_reach && message.position.is_none_or(Vec2::is_finite) && message.report.iter().all(|it| is_report(&it.1))
}

fn is_report(report: &Report) -> bool {
    report.position.is_finite() && is_usable(report.velocity)
}

fn is_choice(choice: &Choice) -> bool {
    let is_pick = |pick: Pick| {
        is_usable(pick.at)
            && pick.slot < u32::MAX
            && pick.claim.is_none_or(|disc| is_usable(disc.at) && disc.radius >= 0.0)
    };
    choice.pick.is_none_or(is_pick) && choice.query_result.as_ref().is_none_or(|query_result| query_result.is_sound())
}

pub(super) fn are_extras(extras: &Extras) -> bool {
    let routes = extras.routes.iter().flat_map(|route| route.1.iter());
    let mut points =
        routes.chain(extras.sightings.values().map(|(_, at)| at)).chain(extras.passed.wall.iter().flatten());
    let is_plain = |value: &Value| !matches!(value, Value::Packed(_));
    points.all(|point| point.is_finite())
        && extras.paths.iter().all(|(_, path)| path.is_sound())
        && extras.size.into_iter().chain(extras.visibility).chain(extras.speed_scale).all(is_length)
        && extras.bar.is_none_or(|share| (0.0..=1.0).contains(&share))
        && extras.perceptions.len() <= limits::PERCEPTION_RECORDS
        && extras.perceptions.is_sorted_by(|a, b| a.id < b.id)
        && extras.perceptions.iter().all(|it| (0.0..=1.0).contains(&it.awareness) && it.latest.iter().all(is_report))
        && extras.choices.iter().all(is_choice)
        && extras.params.iter().chain(&extras.params_of_game).all(|param| is_plain(&param.1))
}

fn is_round(Round { lines, bars, ending, camera, .. }: &Round) -> bool {
    lines.len().max(bars.len()) <= limits::ON_SHOW
        && bars.iter().all(|(_, bar)| (0.0..=1.0).contains(&bar.share))
        && ending.as_ref().is_none_or(|ending| ending.time.is_finite())
        && camera.and_then(|camera| camera.width).is_none_or(|width| is_length(width) && width > 0.0)
}

impl Contents {
    fn is_agent(&self, me: usize) -> bool {
        let agents = &self.world.agents;
        let Some(kind) = self.schema.kinds.get(agents.kind[me] as usize) else { return false };
        usize::from(agents.state[me].max(agents.previous_state[me])) < kind.states.len()
            && agents.personality[me].is_none_or(|nth| usize::from(nth) < self.world.personalities.len())
            && agents.group[me].is_none_or(|nth| (nth as usize) < self.schema.groups.len())
            && self.world.routines.fits(&kind.layout, &agents.row[me], self.world.tasks(me))
            && agents.position[me].abs().max_element() < 1e18
            && agents.position[me].is_finite()
            && is_usable(agents.velocity[me])
            && (agents.heading[me].length_squared() - 1.0).abs() < 0.1
            && agents.stuck[me] >= 0.0
            && agents.signals[me] & signal::BEING_REMOVED == 0
            && agents.extras(me).is_none_or(are_extras)
    }

    /// The first part that makes no sense.
    pub(super) fn first_invalid_part(&self) -> Option<&'static str> {
        let (world, agents, kinds) = (&self.world, &self.world.agents, &self.schema.kinds);
        let (pending, overrides) = (&world.pending, &self.overrides);
        let ids = || [0].iter().chain(&agents.id).chain([&world.next_id]);
        let obstacles = || overrides.obstacles.iter().flatten();
        let starting_values = || {
            let bulks: Vec<usize> = kinds.iter().map(|kind| kind.starting_memory.bulk()).collect();
            agents.kind.iter().map(|&kind| bulks[kind as usize]).sum::<usize>()
        };
        let checks: [(&str, &dyn Fn() -> bool); 12] = [
            ("clock", &|| [world.clock, world.run_clock(), self.origin.loaded_at].iter().all(Clock::is_sound)),
            ("round", &|| is_round(&world.round)),
            ("kinds", &|| {
                kinds.len() <= limits::KINDS + limits::VARIANTS
                    && overrides.spawned.len() <= limits::KINDS
                    && overrides.discoveries.tags.len() <= 2 * limits::CHANGING_TAGS
                    && overrides.discoveries.personalities.len() <= limits::KINDS * limits::PERSONALITIES
                    && world.personalities.len() <= limits::PERSONALITIES
                    && self.schema.routines.iter().all(|routine| routine.is_sound())
                    && kinds.iter().all(|kind| kind.layout.is_sound() && kind.outline.iter().all(|it| it.is_sound()))
            }),
            ("ids", &|| {
                ids().is_sorted_by(|a, b| a < b)
                    && world.next_id <= i32::MAX as u32
                    && world.births.values().all(|births| births >> 60 == 0)
            }),
            ("agents", &|| {
                agents.len() <= limits::AGENTS
                    && agents.has_even_columns()
                    && (0..agents.len()).all(|me| self.is_agent(me))
                    && world.crowd.is_sound()
                    && world.routines.is_sound()
                    && world.slides.iter().all(|(&id, slide)| agents.find(id).is_some() && slide.is_sound())
            }),
            ("starting memories", &|| starting_values() <= STARTING_VALUES),
            ("messages", &|| {
                pending.messages.len().max(pending.for_game.len()) <= limits::MESSAGES
                    && pending.messages.iter().all(is_message)
            }),
            ("scents", &|| {
                world.scents.iter().flat_map(|scent| &scent.amounts).all(|amount| (0.0..=1e13).contains(amount))
            }),
            ("drawings and measures", &|| {
                world.drawings.iter().all(|(_, shape)| is_drawing(shape))
                    && world.measures.iter().all(|(_, value)| value.is_finite())
                    && world.budget.entries().all(|(_, seconds)| (0.0..1e30).contains(&seconds))
                    && world.findings.is_sound()
                    && world.mouse.is_none_or(is_place)
            }),
            ("controls", &|| {
                world.controls.stick.abs().cmple(Vec2::ONE).all()
                    && world.kinematic.values().all(is_kinematic_body)
                    && world.controls.played_until.is_none_or(f64::is_finite)
            }),
            ("obstacles", &|| obstacles().all(is_figure) && are_changes(&world.changes)),
            ("files", &|| {
                self.origin.scripts.len().max(overrides.tweaks.len()) <= limits::MODULES
                    && overrides.draft.as_ref().is_none_or(|draft| draft.len() <= 2 * limits::FILE_BYTES)
                    && overrides.level_draft.as_ref().is_none_or(|((_, text), _)| text.len() <= 2 * limits::LEVEL_BYTES)
                    && self.failures.expectations >> 60 == 0
            }),
        ];
        checks.into_iter().find(|(_, holds)| !holds()).map(|(part, _)| part)
    }
}
