//! A kind's innermost states in a ring, with an arrow for each switch that its agents have been seen to make.

use std::collections::BTreeSet;
use std::sync::Arc;

use egui::{FontId, Rect, Sense, Stroke, Ui, Vec2, WidgetInfo, WidgetType, vec2};

use super::theme;
use crate::simulation::explain::Explanation;

/// More than this do not fit in a ring, and only the current ones are named.
const NODES: usize = 14;

pub(super) fn show(ui: &mut Ui, why: &Explanation, edges: &BTreeSet<(Arc<str>, Arc<str>)>) {
    let (mut outer, mut nodes) = (Vec::<&str>::new(), Vec::new());
    for (at, state) in why.states.iter().enumerate() {
        outer.truncate(state.depth);
        outer.push(&state.name);
        if why.states.get(at + 1).is_none_or(|next| next.depth <= state.depth) {
            nodes.push((state, crate::diagnostic::plain(&outer.join(" › "))));
        }
    }
    if nodes.len() > NODES {
        nodes.retain(|node| node.0.is_current);
    }
    let height = if nodes.len() < 3 { 30.0 } else { 44.0 + 13.0 * nodes.len() as f32 };
    let (rect, response) = ui.allocate_exact_size(vec2(ui.available_width(), height), Sense::hover());
    let current = nodes.iter().find(|node| node.0.is_current).map_or("", |node| &node.1);
    response.widget_info(|| WidgetInfo::labeled(WidgetType::Label, true, format!("in state {current}")));
    let painter = ui.painter_at(rect);
    let lay_out = |(nth, (state, name)): (usize, &(&crate::simulation::explain::StateLine, String))| {
        let words = painter.layout_no_wrap(
            name.clone(),
            FontId::proportional(12.5),
            if state.is_current { theme::PANEL } else { theme::TEXT },
        );
        let angle =
            std::f32::consts::TAU * (nth as f32 / nodes.len() as f32 - if nodes.len() < 3 { 0.5 } else { 0.25 });
        let centre =
            rect.center() + Vec2::angled(angle) * (rect.size() * 0.5 - vec2(52.0, 12.0)) * f32::from(nodes.len() > 1);
        (Rect::from_center_size(centre, words.size() + vec2(16.0, 6.0)), words)
    };
    let boxes: Vec<_> = nodes.iter().enumerate().map(lay_out).collect();
    let find = |name: &Arc<str>| nodes.iter().position(|node| node.0.name == *name).map(|nth| boxes[nth].0.expand(3.0));
    for (from, to) in edges {
        let (Some(tail), Some(head)) = (find(from), find(to)) else { continue };
        let along = (head.center() - tail.center()).normalized();
        let rim = |rect: Rect| (rect.size() * 0.5 / along.abs()).min_elem() * along;
        let (start, end) =
            (tail.center() + rim(tail) + along.rot90() * 3.0, head.center() - rim(head) + along.rot90() * 3.0);
        let is_latest = why.switches.last().is_some_and(|last| (&last.from, &last.to) == (from, to));
        let stroke = if is_latest {
            Stroke::new(1.5, theme::ACCENT)
        } else {
            Stroke::new(1.0, theme::QUIET.gamma_multiply(0.6))
        };
        painter.line_segment([start, end - along * 5.0], stroke);
        painter.add(egui::Shape::convex_polygon(
            vec![end, end - along * 7.0 - along.rot90() * 3.0, end - along * 7.0 + along.rot90() * 3.0],
            stroke.color,
            Stroke::NONE,
        ));
    }
    for ((state, _), (rect, words)) in nodes.iter().zip(boxes) {
        painter.rect_filled(rect, 10, if state.is_current { theme::ACCENT } else { theme::WELL });
        painter.galley(rect.center() - words.size() * 0.5, words, theme::TEXT);
    }
}
