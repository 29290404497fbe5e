//! A kind's mind as two pictures: its states with their transitions, and its trees. A click gives the place of what it
//! is on.

use std::collections::BTreeMap;

use egui::epaint::CubicBezierShape;
use egui::{
    Color32, CursorIcon, FontId, Painter, Pos2, Rect, Response, Sense, Stroke, StrokeKind, Ui, Vec2, WidgetInfo,
    WidgetType, pos2, vec2,
};

use super::theme;
use crate::diagnostic::{Place, plain};
use crate::mind::{Kind, Status};
use crate::simulation::inspect::explain::{BranchLine, Explanation};
use crate::simulation::inspect::transitions::Arrow;

/// In points.
const ROW: f32 = 25.0;
const PILL: f32 = 18.0;
const INDENT: f32 = 13.0;
const BRANCHES: usize = 300;

/// Something to click, which tests and screen readers know by `label`.
fn hotspot(ui: &Ui, rect: Rect, key: impl std::hash::Hash + std::fmt::Debug, label: &str) -> Response {
    let response = ui.interact(rect, ui.id().with(key), Sense::click());
    response.widget_info(|| WidgetInfo::labeled(WidgetType::Link, true, label));
    response.on_hover_cursor(CursorIcon::PointingHand)
}

fn cut_to(painter: &Painter, width: f32, words: &str, tint: Color32) -> std::sync::Arc<egui::Galley> {
    let mut job = egui::text::LayoutJob::simple_singleline(plain(words), FontId::proportional(12.0), tint);
    job.wrap = egui::text::TextWrapping::truncate_at_width(width.max(1.0));
    painter.layout_job(job)
}

fn write_in(painter: &Painter, rect: Rect, words: &str, tint: Color32) {
    let words = cut_to(painter, rect.width() - 6.0, words, tint);
    painter.galley(rect.center() - words.size() * 0.5, words, tint);
}

/// The states stand in a column, each inside the one that holds it. Transitions downwards bow out to the right, and
/// those upwards to the left, so no line ever crosses a name.
pub(super) fn states(ui: &mut Ui, kind: &Kind, why: &Explanation, arrows: &[Arrow]) -> Option<Place> {
    let (whole, response) =
        ui.allocate_exact_size(vec2(ui.available_width(), ROW * kind.states.len() as f32 + 4.0), Sense::hover());
    let path = Vec::from_iter(why.states.iter().filter(|it| it.is_current).map(|it| &*it.name)).join(" › ");
    response.widget_info(|| WidgetInfo::labeled(WidgetType::Label, true, format!("in state {path}")));
    let (painter, mut clicked) = (ui.painter_at(whole), None);
    let pill = |number: u16| {
        let width = whole.width() * 0.56 - INDENT * (kind.state(number).chain.len() - 1).min(6) as f32;
        Rect::from_center_size(pos2(whole.center().x, whole.top() + ROW * (f32::from(number) + 0.5)), vec2(width, PILL))
    };
    for (state, number) in kind.states.iter().zip(0..) {
        let line = (number as usize).checked_sub(1).map(|nth| &why.states[nth]);
        let (rect, is_current) = (pill(number), line.is_some_and(|it| it.is_current));
        let parent = state.chain.iter().nth_back(1).map(|&it| kind.state(it));
        let mut name = line.map_or("any state".into(), |it| it.name.to_string());
        name.extend(line.and_then(|it| it.score).map(|score| format!("  {}", crate::value::short(score.into()))));
        if state.children.is_empty() {
            painter.rect_filled(rect, 9, if is_current { theme::ACCENT } else { theme::WELL });
            write_in(&painter, rect, &name, if is_current { theme::PANEL } else { theme::TEXT });
        } else {
            let last = std::iter::successors(Some(number), |&it| kind.state(it).children.last().copied()).last();
            let (around, tint) = (
                rect.with_max_y(pill(last.unwrap_or(number)).bottom() + 3.0),
                if is_current { theme::ACCENT } else { theme::QUIET },
            );
            painter.rect_stroke(around, 7, Stroke::new(1.0, tint.gamma_multiply(0.5)), StrokeKind::Inside);
            write_in(&painter, rect, &(name + if state.has_scored_children { ", by score" } else { "" }), tint);
        }
        if parent.is_some_and(|parent| parent.start == Some(number) && !parent.has_scored_children) {
            painter.circle_filled(
                rect.left_center() + vec2(8.0, 0.0),
                2.5,
                if is_current && state.children.is_empty() { theme::PANEL } else { theme::QUIET },
            );
        }
        let response = hotspot(ui, rect, ("state", number), &format!("state {}", state.name));
        clicked = clicked.or(response.clicked().then(|| state.place.clone()));
        response.on_hover_ui(|ui| drop(ui.label(theme::text(&state.place.to_string()))));
    }
    let mut bundles = BTreeMap::<_, Vec<&Arrow>>::new();
    arrows.iter().for_each(|arrow| bundles.entry((arrow.from, arrow.to)).or_default().push(arrow));
    let longest = bundles.keys().map(|(from, to)| from.abs_diff(*to)).max().unwrap_or(0).max(2);
    for ((from, to), arrows) in bundles {
        let side = if to >= from { 1.0 } else { -1.0 };
        let end_of = |number: u16, down: f32| {
            pill(number).center() + vec2(side * (pill(number).width() * 0.5 + 1.0), down * side)
        };
        let (tail, head) = (end_of(from, 4.0), end_of(to, -3.0));
        let bow =
            whole.center().x + side * whole.width() * (0.3 + 0.25 * f32::from(from.abs_diff(to)) / f32::from(longest));
        let stroke = match () {
            () if arrows.iter().any(|it| it.is_latest) => Stroke::new(2.0, theme::ACCENT),
            () if arrows.iter().any(|it| it.is_seen) => Stroke::new(1.3, theme::TEXT.gamma_multiply(0.8)),
            () => Stroke::new(1.0, theme::QUIET.gamma_multiply(0.55)),
        };
        let points = [tail, pos2(bow, tail.y), pos2(bow, head.y), head + vec2(side * 5.0, 0.0)];
        let curve = CubicBezierShape::from_points_stroke(points, false, Color32::TRANSPARENT, stroke);
        let (knob, label) = (curve.sample(0.5), format!("switch {} to {}", kind.state(from).name, kind.state(to).name));
        painter.add(curve);
        let barbs = [0.0, -3.5, 3.5].map(|down: f32| head + vec2(side * down.abs() * 2.0, down));
        painter.add(egui::Shape::convex_polygon(barbs.into(), stroke.color, Stroke::NONE));
        let response = hotspot(ui, Rect::from_center_size(knob, Vec2::splat(12.0)), (from, to), &label);
        painter.circle_filled(knob, if response.hovered() { 5.0 } else { 3.0 }, stroke.color);
        let foremost = arrows.iter().max_by_key(|it| (it.is_latest, it.is_seen));
        clicked = clicked.or(foremost.filter(|_| response.clicked()).map(|it| it.place.clone()));
        response.on_hover_ui(|ui| {
            for Arrow { reason, place, is_seen, .. } in arrows.into_iter().take(12) {
                let seen = if *is_seen { "" } else { ", not seen yet" };
                ui.label(theme::text(&format!(
                    "{} ({}{seen})",
                    reason.as_deref().unwrap_or("no reason is given"),
                    place.brief()
                )));
            }
        });
    }
    clicked
}

pub(super) fn tint_of(status: Option<Status>) -> Color32 {
    match status {
        Some(Status::Running) => theme::ACCENT,
        Some(Status::Success) => theme::GREEN,
        Some(Status::Failure) => theme::RED,
        None => theme::QUIET,
    }
}

/// What a `condition` or an `action` is given, as far as its own line tells. They would all look alike otherwise.
fn argument_of<'a>(node: &str, line: &'a str) -> Option<&'a str> {
    let rest = line.split_once(node).filter(|_| matches!(node, "condition" | "action"))?.1;
    let rest = rest.trim_start().strip_prefix(['(', '{'])?;
    let mut depth = 0;
    let is_the_end = |letter| {
        depth += i32::from(matches!(letter, '(' | '{')) - i32::from(matches!(letter, ')' | '}'));
        depth < 0
    };
    let given = rest.split(is_the_end).next()?.trim();
    let Some((_, body)) = given.strip_prefix("function(").and_then(|it| it.split_once(')')) else { return Some(given) };
    let body = body.strip_suffix(" end").unwrap_or(body).trim();
    Some(body.strip_prefix("return ").unwrap_or(body))
}

/// Each node hangs from its parent, and the branch to what is running is lit.
pub(super) fn tree(ui: &mut Ui, branches: &[BranchLine]) -> Option<Place> {
    let (branches, row) = (&branches[..branches.len().min(BRANCHES)], PILL + 3.0);
    let (whole, _) = ui.allocate_exact_size(vec2(ui.available_width(), row * branches.len() as f32), Sense::hover());
    let (painter, mut parents, mut clicked) = (ui.painter_at(whole), Vec::<Pos2>::new(), None);
    let mut lit = Vec::new();
    for (branch, nth) in branches.iter().zip(0_u16..) {
        let (tint, is_running, status) =
            (tint_of(branch.status), branch.status == Some(Status::Running), Status::word(branch.status));
        let corner = whole.left_top() + vec2(INDENT * branch.depth.min(12) as f32, row * f32::from(nth));
        let width = painter.layout_no_wrap(plain(&branch.title), FontId::proportional(12.0), tint).size().x + 14.0;
        let rect = Rect::from_min_size(corner, vec2(width.min(whole.right() - corner.x - 62.0), PILL));
        parents.truncate(branch.depth);
        if let Some(&above) = parents.last() {
            let elbow = vec![above, pos2(above.x, rect.center().y), rect.left_center()];
            if is_running {
                lit.push(elbow)
            } else {
                painter.line(elbow, Stroke::new(1.0, theme::QUIET.gamma_multiply(0.5)));
            }
        }
        parents.push(rect.left_bottom() + vec2(6.0, 0.0));
        painter.rect(
            rect,
            4,
            if is_running { tint } else { theme::WELL },
            Stroke::new(1.0, tint.gamma_multiply(0.6)),
            StrokeKind::Inside,
        );
        write_in(&painter, rect, &branch.title, if is_running { theme::PANEL } else { tint });
        painter.text(
            pos2(whole.right() - 4.0, rect.center().y),
            egui::Align2::RIGHT_CENTER,
            status,
            FontId::proportional(11.0),
            tint,
        );
        let Place { source, line, .. } = &branch.place;
        let line = line
            .checked_sub(1)
            .filter(|_| ui.is_rect_visible(rect))
            .and_then(|it| source.text.lines().nth(it as usize));
        if let Some(argument) = line.and_then(|line| argument_of(&branch.title, line)) {
            let words = cut_to(&painter, whole.right() - rect.right() - 70.0, argument, theme::QUIET);
            painter.galley(rect.right_center() + vec2(5.0, -0.5 * words.size().y), words, theme::QUIET);
        }
        let response = hotspot(ui, rect, ("branch", nth), &format!("{}: {status}", branch.title));
        clicked = clicked.or(response.clicked().then(|| branch.place.clone()));
        response.on_hover_ui(|ui| drop(ui.label(theme::text(&format!("{} ({})", branch.title, branch.place)))));
    }
    lit.into_iter().for_each(|elbow| _ = painter.line(elbow, Stroke::new(2.0, theme::ACCENT)));
    clicked
}

#[cfg(test)]
#[test]
fn a_leaf_is_known_by_what_its_line_gives_it() {
    for (node, line, expected) in [
        ("condition", "sequence { condition(is_hungry), action(eat) },", Some("is_hungry")),
        ("action", "sequence { condition(is_hungry), action { eat } },", Some("eat")),
        ("condition", "condition(function(me) return me:nearest('é') end),", Some("me:nearest('é')")),
        ("action", "action(function(me)", Some("")),
        ("action", "local act = action", None),
        ("wait", "wait(3)", None),
    ] {
        assert_eq!(argument_of(node, line), expected);
    }
}
