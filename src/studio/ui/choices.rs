//! The candidates of the chosen agent's `best`, in the panel and on the ground.

use egui::{Button, Ui};
use glam::Vec2;

use super::prose::{capitalised, linked, paragraph, prose, score};
use super::theme::{self, line, quiet, text};
use crate::diagnostic::Place;
use crate::shape::{Colour, Shape};
use crate::simulation::inspect::choices::{CandidateLine, ChoiceExplanation, Group};
use crate::world::CandidateStatus;

/// For the tests, in turn.
const TESTS: [Colour; 3] = [Colour::RED, Colour::rgb(0xf59e5b), Colour::rgb(0xf48fb1)];
/// Up to this many have their scores written beside them.
const LABELLED: usize = 24;

/// The one that was picked out, or else the first.
fn shown(all: &[ChoiceExplanation], key: Option<u64>) -> Option<&ChoiceExplanation> {
    all.iter().find(|it| Some(it.key) == key).or(all.first())
}

fn coloured(choice: &ChoiceExplanation) -> impl Iterator<Item = (&Group, Colour)> {
    let colour = |status: CandidateStatus| match status {
        CandidateStatus::Failed(nth) => TESTS[nth as usize % TESTS.len()],
        CandidateStatus::Claimed => Colour::rgb(0xc58af9),
        CandidateStatus::NoPath => Colour::BLUE,
        CandidateStatus::NoRoom => Colour::rgb(0x939ba6),
        CandidateStatus::Untried | CandidateStatus::Passed | CandidateStatus::Measured => Colour::GREEN,
    };
    choice.groups.iter().map(move |group| (group, colour(group.status)))
}

pub(super) fn show(ui: &mut Ui, all: &[ChoiceExplanation], picked: &mut Option<u64>, clicked: &mut Option<Place>) {
    let open = shown(all, *picked).map(|it| it.key);
    for choice in all {
        let is_open = open == Some(choice.key);
        let title = Button::selectable(is_open, text(&choice.title)).wrap();
        if linked(ui, Some(&choice.place), clicked, |ui| ui.add(title)).on_hover_text("Show its candidates").clicked() {
            *picked = Some(choice.key);
        }
        if !is_open {
            continue;
        }
        paragraph(ui, quiet(&capitalised(&choice.summary)));
        for (Group { reason, place, lines, .. }, colour) in coloured(choice) {
            let heading = format!("{} {}", lines.len(), reason.as_deref().unwrap_or("passed"));
            linked(ui, place.as_deref(), clicked, |ui| paragraph(ui, prose(&heading, 12.5, theme::colour(colour))));
            for it in lines.iter().take(if reason.is_none() { 4 } else { 2 }) {
                line(
                    ui,
                    1,
                    text(&it.who).small().color(if it.is_chosen { theme::ACCENT } else { theme::TEXT }),
                    |ui| {
                        it.score.iter().for_each(|&own| drop(ui.label(quiet(&score(own))).on_hover_text(&it.sums)));
                        if it.is_chosen {
                            ui.label(quiet("chosen").color(theme::ACCENT));
                        }
                    },
                );
            }
        }
    }
}

/// A dot for each that passed, larger for a higher score, and a cross for each that failed. `pen` is a point's size.
pub(super) fn draw(
    all: &[ChoiceExplanation],
    picked: Option<u64>,
    mouse: Option<Vec2>,
    pen: f32,
    ink: Colour,
    shapes: &mut Vec<Shape>,
) {
    let Some(choice) = shown(all, picked) else { return };
    let count: usize = choice.groups.iter().map(|group| group.lines.len()).sum();
    let (mut pointed, mut scores_shown) = (None::<(f32, Shape)>, Vec::new());
    for (Group { reason, lines, .. }, colour) in coloured(choice) {
        let scores = lines.iter().filter_map(|it| it.score);
        let (low, high) = scores.fold((f32::MAX, f32::MIN), |(low, high), score| (low.min(score), high.max(score)));
        for &CandidateLine { at, score, is_chosen, ref sums, .. } in lines {
            if reason.is_some() {
                let arms = [Vec2::ONE, Vec2::new(1.0, -1.0)].map(|arm| arm * 3.0 * pen);
                shapes.extend(arms.map(|arm| Shape::Line { from: at - arm, to: at + arm, width: 1.5, colour }));
            } else {
                let share = score.filter(|_| high > low).map_or(1.0, |score| (score - low) / (high - low));
                shapes.push(Shape::Disc { at, radius: (2.0 + 3.0 * share) * pen, colour });
            }
            shapes.extend(is_chosen.then_some(Shape::Ring { at, radius: 9.0 * pen, colour: Colour::YELLOW }));
            let label = |words: String, size: f32| Shape::Text {
                at: at - Vec2::Y * 16.0 * pen,
                text: words.into(),
                size,
                colour: ink,
            };
            let gap = mouse.map_or(f32::INFINITY, |mouse| mouse.distance(at));
            if gap < pointed.as_ref().map_or(10.0 * pen, |it| it.0) {
                let words =
                    reason.as_ref().map_or(sums.clone(), |reason| crate::diagnostic::plain(&reason.replace('`', "")));
                pointed = Some((gap, label(words, 13.0)));
            } else if count <= LABELLED && reason.is_none() {
                scores_shown.extend(score.map(|score| label(format!("{score:.2}"), 11.0)));
            }
        }
    }
    // Of labels that collide, the later stays.
    shapes.extend(scores_shown.into_iter().rev().chain(pointed.map(|it| it.1)));
}
