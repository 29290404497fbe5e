//! The picture of a kind's behaviour trees. A click gives the place of what it is on.

use egui::{Color32, FontId, Pos2, Rect, Sense, Stroke, StrokeKind, Ui, pos2, vec2};

use super::prose::{cut_to, hotspot};
use super::theme;
use crate::diagnostic::Place;
use crate::mind::Status;
use crate::simulation::inspect::explain::BranchLine;

/// In points.
const PILL: f32 = 18.0;
const INDENT: f32 = 13.0;
/// Room for a status, and the least for a title.
const STATUS: f32 = 58.0;
const TITLE: f32 = 60.0;
const BRANCHES: usize = 300;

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
pub(super) fn show(ui: &mut Ui, branches: &[BranchLine]) -> Option<Place> {
    let (branches, row) = (&branches[..branches.len().min(BRANCHES)], PILL + 3.0);
    let (whole, _) = ui.allocate_exact_size(vec2(ui.available_width(), row * branches.len() as f32), Sense::hover());
    let (painter, mut parents, mut clicked) = (ui.painter_at(whole), Vec::<Pos2>::new(), None);
    let deepest = branches.iter().map(|it| it.depth).max().unwrap_or(0).max(1);
    let (indent, mut lit) = (((whole.width() - STATUS - TITLE) / deepest as f32).clamp(0.0, INDENT), Vec::new());
    for (branch, nth) in branches.iter().zip(0_u16..) {
        let (tint, is_running, status) =
            (tint_of(branch.status), branch.status == Some(Status::Running), Status::word(branch.status));
        let corner = whole.left_top() + vec2(indent * branch.depth as f32, row * f32::from(nth));
        let ink = if is_running { theme::PANEL } else { tint };
        let title = cut_to(&painter, whole.right() - corner.x - STATUS - 12.0, &branch.title, 12.0, ink);
        let rect = Rect::from_min_size(corner, vec2(title.size().x + 12.0, PILL));
        parents.truncate(branch.depth);
        if let Some(&above) = parents.last() {
            let elbow = vec![above, pos2(above.x, rect.center().y), rect.left_center()];
            if is_running {
                lit.push(elbow)
            } else {
                painter.line(elbow, Stroke::new(1.0, theme::QUIET.gamma_multiply(0.5)));
            }
        }
        parents.push(rect.left_bottom() + vec2(0.45 * indent, 0.0));
        painter.rect(
            rect,
            4,
            if is_running { tint } else { theme::WELL },
            Stroke::new(1.0, tint.gamma_multiply(0.6)),
            StrokeKind::Inside,
        );
        painter.galley(rect.center() - title.size() * 0.5, title, ink);
        painter.text(
            pos2(whole.right() - 1.0, rect.center().y),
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
        let (argument, room) =
            (line.and_then(|line| argument_of(&branch.title, line)), whole.right() - rect.right() - STATUS - 5.0);
        if let Some(argument) = argument.filter(|_| room > 24.0) {
            let words = cut_to(&painter, room, argument, 12.0, theme::QUIET);
            painter.galley(rect.right_center() + vec2(5.0, -0.5 * words.size().y), words, theme::QUIET);
        }
        let response =
            hotspot(ui, rect.with_max_x(whole.right()), ("branch", nth), &format!("{}: {status}", branch.title));
        clicked = clicked.or(response.clicked().then(|| branch.place.clone()));
        response.on_hover_ui(|ui| {
            ui.label(theme::text(format!("{} {}", branch.title, argument.unwrap_or("")).trim_end()));
            ui.label(theme::quiet(&format!("Show this line: {}", branch.place.brief())));
        });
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
