//! The candidates of the chosen agent's `best`, in the panel and on the ground.

use egui::{Label, Ui};
use glam::Vec2;

use super::theme::{self, line, quiet, text};
use crate::diagnostic::Place;
use crate::shape::{Colour, Shape};
use crate::simulation::inspect::choices::{CandidateLine, ChoiceExplanation};
use crate::value::short;
use crate::world::CandidateStatus;

/// For the tests, in turn.
const TESTS: [Colour; 3] = [Colour::RED, Colour::rgb(0xf59e5b), Colour::rgb(0xf48fb1)];
/// Up to this many have their scores written beside them.
const LABELLED: usize = 24;

/// The one that was picked out, or else the first.
fn shown(all: &[ChoiceExplanation], key: Option<u64>) -> Option<&ChoiceExplanation> {
    all.iter().find(|it| Some(it.key) == key).or(all.first())
}

fn coloured(choice: &ChoiceExplanation) -> impl Iterator<Item = (Option<&str>, &[CandidateLine], Colour)> {
    let colour = |status: CandidateStatus| match status {
        CandidateStatus::Failed(nth) => TESTS[nth as usize % TESTS.len()],
        CandidateStatus::Claimed => Colour::rgb(0xc58af9),
        CandidateStatus::NoPath => Colour::BLUE,
        CandidateStatus::NoRoom => Colour::rgb(0x939ba6),
        CandidateStatus::Untried | CandidateStatus::Passed | CandidateStatus::Measured => Colour::GREEN,
    };
    choice.groups.iter().map(move |group| (group.reason.as_deref(), &group.lines[..], colour(group.status)))
}

pub(super) fn show(ui: &mut Ui, all: &[ChoiceExplanation], picked: &mut Option<u64>, clicked: &mut Option<Place>) {
    let open = shown(all, *picked).map(|it| it.key);
    for choice in all {
        let is_open = open == Some(choice.key);
        ui.horizontal(|ui| {
            if ui.selectable_label(is_open, text(&choice.title)).on_hover_text("Show its candidates").clicked() {
                *picked = Some(choice.key);
            }
            *clicked = clicked.take().or(theme::link(ui, &choice.place));
        });
        if !is_open {
            continue;
        }
        ui.add(Label::new(quiet(&choice.summary)).wrap());
        for (reason, lines, colour) in coloured(choice) {
            let heading = text(&format!("{} {}", lines.len(), reason.unwrap_or("passed"))).color(theme::colour(colour));
            ui.add(Label::new(heading).wrap());
            for it in lines.iter().take(if reason.is_none() { 4 } else { 2 }) {
                line(
                    ui,
                    1,
                    text(&it.who).small().color(if it.is_chosen { theme::ACCENT } else { theme::TEXT }),
                    |ui| {
                        ui.label(quiet(&it.score.map_or("-".into(), |score| short(score.into()))))
                            .on_hover_text(&it.sums);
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
    let mut pointed = None::<(f32, Shape)>;
    for (reason, lines, colour) in coloured(choice) {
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
                    reason.map_or(sums.clone(), |reason| format!("{sums}, {}", crate::diagnostic::plain(reason)));
                pointed = Some((gap, label(words, 13.0)));
            } else if count <= LABELLED && reason.is_none() {
                shapes.extend(score.map(|score| label(format!("{score:.2}"), 11.0)));
            }
        }
    }
    shapes.extend(pointed.map(|it| it.1));
}
