//! Finds faults of layout in the shapes that egui has painted: text that is cut off, covered or crossed.

use std::collections::BTreeSet;

use egui::accesskit::Role;
use egui::epaint::{ClippedShape, Shape};
use egui::{Pos2, Rect};
use egui_kittest::Harness;
use egui_kittest::kittest::Queryable;

/// In points: the overlap that is put down to rounding, and the least height of a fill that counts as a panel.
const SLACK: f32 = 1.0;
const PANEL: f32 = 120.0;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Flaw {
    /// It is cut at the side, or by the edge of the window. A scroll area may cut it at the top or the bottom.
    Clipped,
    /// It runs over the side of the panel that it is on.
    Overflows,
    Overlaps,
    Crossed,
    /// It ends in dots, and pointing at it does not show the rest.
    Elided,
}

#[derive(Debug)]
pub(super) struct Fault {
    pub flaw: Flaw,
    pub text: String,
    /// For a caller to excuse an area, such as one that scrolls sideways.
    pub at: Rect,
}

/// One row of a text.
struct Row {
    /// Its place in the order of painting.
    nth: usize,
    ink: Rect,
    clip: Rect,
    text: String,
    is_elided: bool,
    is_struck_through: bool,
}

#[derive(Default)]
struct Painted {
    rows: Vec<Row>,
    lines: Vec<(usize, [Pos2; 2], Rect)>,
    /// Opaque rectangles.
    fills: Vec<(usize, Rect)>,
    count: usize,
}

impl Painted {
    fn of(shapes: &[ClippedShape]) -> Self {
        let mut painted = Self::default();
        shapes.iter().for_each(|it| painted.add(&it.shape, it.clip_rect));
        painted
    }

    fn add_line(&mut self, points: &[Pos2], clip: Rect) {
        self.lines.extend(points.windows(2).map(|ends| (self.count, [ends[0], ends[1]], clip)));
    }

    fn add(&mut self, shape: &Shape, clip: Rect) {
        self.count += 1;
        match shape {
            Shape::Vec(shapes) => shapes.iter().for_each(|shape| self.add(shape, clip)),
            Shape::LineSegment { points, stroke } if !stroke.is_empty() => self.add_line(points, clip),
            Shape::Path(path) if !path.stroke.is_empty() => self.add_line(&path.points, clip),
            Shape::CubicBezier(curve) => self.add_line(&curve.flatten(Some(0.5)), clip),
            Shape::Rect(shape) => {
                let rect = shape.rect;
                self.fills.extend((shape.fill.a() > 200).then_some((self.count, rect.intersect(clip))));
                if !shape.stroke.is_empty() {
                    self.add_line(&[rect.min, rect.right_top(), rect.max, rect.left_bottom(), rect.min], clip);
                }
            }
            Shape::Text(text) => {
                let galley = &text.galley;
                let is_struck_through = galley.job.sections.iter().any(|it| !it.format.strikethrough.is_empty());
                for row in galley.rows.iter().filter(|row| row.visuals.mesh_bounds.is_positive()) {
                    let ink = row.visuals.mesh_bounds.translate(text.pos.to_vec2() + row.pos.to_vec2()).shrink(SLACK);
                    let (nth, text, is_elided) = (self.count, galley.text().to_owned(), galley.elided);
                    let is_in_view = ink.y_range().intersects(clip.y_range());
                    self.rows.extend(is_in_view.then_some(Row { nth, ink, clip, text, is_elided, is_struck_through }));
                }
            }
            _ => {}
        }
    }

    /// Whether a fill hides a point of whichever of two shapes is under the other, as a dialog does.
    fn is_parted(&self, a: usize, b: usize, at: Pos2) -> bool {
        self.fills.iter().any(|(nth, fill)| *nth > a.min(b) && fill.contains(at))
    }

    fn flaw_of(&self, row: &Row, window: Rect) -> Option<Flaw> {
        let seen = row.ink.intersect(row.clip);
        let panel =
            self.fills.iter().rfind(|(nth, fill)| *nth < row.nth && fill.height() > PANEL && fill.intersects(seen));
        let overlaps = |other: &Row| {
            let shared = other.ink.intersect(other.clip).intersect(seen);
            other.nth != row.nth && shared.is_positive() && !self.is_parted(row.nth, other.nth, shared.center())
        };
        let crosses = |&(nth, [from, to], clip): &(usize, [Pos2; 2], Rect)| {
            let (area, steps) = (seen.intersect(clip), from.distance(to).ceil().max(1.0));
            let mut points = (0..=steps as u32).map(|step| from.lerp(to, step as f32 / steps));
            area.is_positive()
                && area.intersects(Rect::from_two_pos(from, to))
                && points.any(|at| area.contains(at) && !self.is_parted(row.nth, nth, at))
        };
        let holds = |outer: Rect| outer.left() <= row.ink.left() && row.ink.right() <= outer.right();
        match () {
            () if !holds(row.clip) || row.clip.contains_rect(window) && !window.contains_rect(row.ink) => {
                Some(Flaw::Clipped)
            }
            () if panel.is_some_and(|(_, panel)| !holds(*panel)) => Some(Flaw::Overflows),
            () if self.rows.iter().any(overlaps) => Some(Flaw::Overlaps),
            () if row.is_struck_through || self.lines.iter().any(crosses) => Some(Flaw::Crossed),
            () => None,
        }
    }
}

/// It remembers which elided texts have tooltips, since finding that out takes several frames.
#[derive(Default)]
pub(super) struct LayoutChecker {
    explained: BTreeSet<String>,
}

impl LayoutChecker {
    /// The faults in the frame that was last drawn. It may move the pointer, and leaves it outside the window.
    pub fn faults<State>(&mut self, harness: &mut Harness<State>) -> Vec<Fault> {
        let (painted, window, mut faults) =
            (Painted::of(&harness.output().shapes), harness.ctx.content_rect(), Vec::new());
        let roles = [Role::TextInput, Role::MultilineTextInput].into_iter();
        let fields =
            Vec::from_iter(roles.flat_map(|role| Vec::from_iter(harness.query_all_by_role(role).map(|it| it.rect()))));
        for row in &painted.rows {
            let is_in_reach = row.clip.contains_rect(row.ink) && !painted.is_parted(row.nth, row.nth, row.ink.center());
            // A text field scrolls sideways.
            let is_typed = fields.iter().any(|field| field.contains(row.ink.intersect(row.clip).center()));
            let flaw = painted.flaw_of(row, window).filter(|flaw| !is_typed || *flaw > Flaw::Overflows);
            let flaw = flaw.or_else(|| {
                (row.is_elided && is_in_reach && !self.has_a_tooltip(harness, row)).then_some(Flaw::Elided)
            });
            faults.extend(flaw.map(|flaw| Fault { flaw, text: row.text.clone(), at: row.ink }));
        }
        faults
    }

    /// Panics with every fault. `what` says what is on the screen.
    #[track_caller]
    pub fn check<State>(&mut self, harness: &mut Harness<State>, what: &str) {
        let faults =
            Vec::from_iter(self.faults(harness).iter().map(|it| format!("{:?} at {}: {}", it.flaw, it.at, it.text)));
        assert!(faults.is_empty(), "{what}:\n{}", faults.join("\n"));
    }

    fn has_a_tooltip<State>(&mut self, harness: &mut Harness<State>, row: &Row) -> bool {
        if self.explained.contains(&row.text) {
            return true;
        }
        let copies = |harness: &Harness<State>| {
            let rows = Painted::of(&harness.output().shapes).rows;
            rows.iter().filter(|it| !it.is_elided && it.text.contains(&row.text)).count()
        };
        let before = copies(harness);
        harness.ctx.all_styles_mut(|it| {
            (it.interaction.tooltip_delay, it.interaction.show_tooltips_only_when_still) = (0.0, false)
        });
        harness.hover_at(row.ink.center());
        let is_shown = (0..5).any(|_| {
            harness.step();
            copies(harness) > before
        });
        harness.event(egui::Event::PointerGone);
        harness.run_steps(2);
        is_shown && self.explained.insert(row.text.clone())
    }
}
