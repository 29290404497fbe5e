//! Routines in the studio: where each waits and its locals, who holds whom, and what an agent thinks of the others.

use egui::Ui;
use glam::Vec2;

use super::prose::{paragraph, section};
use super::theme::{self, line, quiet, text};
use super::tree::tint_of;
use crate::diagnostic::Place;
use crate::shape::{Colour, Shape};
use crate::simulation::inspect::explain::DirectorExplanation;
use crate::simulation::inspect::routines::{RoutineItem, RoutineLine};
use crate::simulation::{Agent, AgentId, Inspector};
use crate::value::{Value, short};

const HOLD: Colour = Colour::rgb(0xc58bff);

pub(super) fn show(ui: &mut Ui, holds: &[String], lines: &[RoutineLine], clicked: &mut Option<Place>) {
    holds.iter().for_each(|hold| drop(paragraph(ui, text(hold).color(theme::colour(HOLD)))));
    for RoutineLine { item, depth, text: words, place } in lines {
        let tint = match item {
            RoutineItem::Function => theme::TEXT,
            RoutineItem::Local => theme::QUIET,
            RoutineItem::Node(status) => tint_of(*status),
        };
        line(ui, *depth.min(&12), text(words).color(tint), |ui| {
            *clicked = clicked.take().or_else(|| theme::link(ui, place.as_ref()?));
        });
    }
}

/// What belongs to no agent.
pub(super) fn show_director(ui: &mut Ui, why: &DirectorExplanation, clicked: &mut Option<Place>) {
    if !why.routine.is_empty() {
        section(ui, "Director's routine", |ui| show(ui, &why.holds, &why.routine, clicked));
    }
    if !why.shared_memory.is_empty() {
        section(ui, "World memory", |ui| {
            why.shared_memory.iter().for_each(|(key, value)| line(ui, 0, quiet(&format!("{key} = {value}")), |_| {}));
        });
    }
}

/// A ring round each agent that is held, and an arrow to it from its holder.
pub(super) fn draw_holds(run: Inspector, lag: f32, pen: f32, shapes: &mut Vec<Shape>) {
    for (holder, held) in
        run.holds().take(200).filter_map(|(by, id)| Some((run.agent(AgentId(by)), run.agent(AgentId(id))?)))
    {
        let (at, radius) = (held.drawn_position(lag), held.radius() + 5.0 * pen);
        shapes.push(Shape::Ring { at, radius, colour: HOLD });
        shapes.push(match holder.map(|holder| holder.drawn_position(lag)) {
            Some(from) => Shape::Arrow { from, to: at + (from - at).clamp_length_max(radius), colour: HOLD },
            None => Shape::Text {
                at: at + Vec2::Y * (radius + 8.0 * pen),
                text: "directed".into(),
                size: 11.0,
                colour: HOLD,
            },
        });
    }
}

/// An arrow to each agent that has a number in `memory.opinions`: green for liking, and red for dislike.
pub(super) fn draw_opinions(run: Inspector, agent: Agent, lag: f32, pen: f32, shapes: &mut Vec<Shape>) {
    let from = agent.drawn_position(lag);
    for entry in agent.memory_entries(&[Value::Text("opinions".into())]).0 {
        let (Some(Value::Agent(id)), Some(Value::Number(opinion))) = (entry.key, entry.value) else { continue };
        let Some(other) = run.agent(AgentId(id)).filter(|_| opinion.abs() >= 0.05) else { continue };
        let colour =
            if opinion > 0.0 { Colour::GREEN } else { Colour::RED }.faded(0.3 + 0.7 * opinion.abs().min(1.0) as f32);
        let at = other.drawn_position(lag);
        let towards = |distance: f32| at + (from - at).clamp_length_max(other.radius() + distance * pen);
        shapes.push(Shape::Arrow { from, to: towards(6.0), colour });
        shapes.push(Shape::Text {
            at: towards(30.0),
            text: short((opinion * 100.0).round() / 100.0).into(),
            size: 12.0,
            colour,
        });
    }
}
