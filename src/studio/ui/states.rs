//! The picture of a kind's states and transitions. A click gives the place of what it is on.

use std::sync::Arc;

use egui::{Color32, CornerRadius, Painter, Pos2, Rect, Sense, Stroke, StrokeKind, Ui, WidgetInfo, WidgetType, vec2};

use super::prose::{cut_to, hotspot, prose, score};
use super::state_layout::{Card, Connector, Layout, Machine};
use super::theme::{self, quiet, text};
use crate::diagnostic::Place;
use crate::mind::Kind;
use crate::simulation::inspect::explain::Explanation;
use crate::simulation::inspect::transitions::Arrow;

/// The most labels between two states.
const REASONS: usize = 4;
const CARD: Color32 = Color32::from_rgb(0x1d, 0x21, 0x28);
const HEADER: Color32 = Color32::from_rgb(0x32, 0x39, 0x43);
const ACTIVE_PARENT: Color32 = Color32::from_rgb(0x4d, 0x43, 0x26);
const UNSEEN: Color32 = Color32::from_rgb(0x5c, 0x64, 0x6f);
const SEEN: Color32 = Color32::from_rgb(0xb4, 0xba, 0xc2);

/// The arrows that have the same ends and the same words.
type Bundle<'a> = Vec<&'a Arrow>;

fn bundled(arrows: &[Arrow]) -> Vec<Bundle<'_>> {
    let mut pairs = std::collections::BTreeMap::<_, Vec<Bundle>>::new();
    for arrow in arrows {
        let bundles = pairs.entry((arrow.from, arrow.to)).or_default();
        let own = bundles.iter().position(|it| it[0].label() == arrow.label());
        match own.or((bundles.len() == REASONS).then_some(REASONS - 1)) {
            Some(nth) => bundles[nth].push(arrow),
            None => bundles.push(vec![arrow]),
        }
    }
    pairs.into_values().flatten().collect()
}

/// It is kept from frame to frame.
fn layout(ui: &Ui, kind: &Kind, bundles: &[Bundle]) -> Arc<Layout> {
    let children = kind.states.iter().map(|state| {
        let others = state.children.iter().filter(|&&it| Some(it) != state.start);
        state.start.iter().chain(others).map(|&it| it.into()).collect()
    });
    let transitions = bundles.iter().map(|it| [it[0].from.into(), it[0].to.into()]).collect();
    let (machine, id) = (Machine { children: children.collect(), transitions }, egui::Id::new("state layout"));
    let kept = ui.data(|data| data.get_temp::<Arc<Layout>>(id)).filter(|it| it.machine == machine);
    let layout = kept.unwrap_or_else(|| Arc::new(Layout::new(machine)));
    ui.data_mut(|data| data.insert_temp(id, layout.clone()));
    layout
}

pub(super) fn show(ui: &mut Ui, kind: &Kind, why: &Explanation, arrows: &[Arrow]) -> Option<Place> {
    let bundles = bundled(arrows);
    let layout = layout(ui, kind, &bundles);
    if kind.state(0).has_scored_children {
        ui.label(quiet("The highest score wins."));
    }
    let (whole, response) = ui.allocate_exact_size(vec2(ui.available_width(), layout.height() + 2.0), Sense::hover());
    let path = Vec::from_iter(why.states.iter().filter(|it| it.is_current).map(|it| &*it.name)).join(" › ");
    response.widget_info(|| WidgetInfo::labeled(WidgetType::Label, true, format!("in state {path}")));
    let (diagram, mut clicked, mut pointed) = (layout.diagram(whole.min, whole.width()), None, None);
    for (card, number) in
        diagram.cards.iter().zip(0..).filter(|(it, _)| it.whole.height() > 0.0 && ui.is_rect_visible(it.whole))
    {
        let (state, name) = (kind.state(number), paint_card(ui.painter(), card, kind, why, number));
        let response = hotspot(ui, card.header, ("state", number), &format!("state {}", state.name));
        clicked = clicked.or(response.clicked().then(|| state.place.clone()));
        pointed = pointed.or(response.hovered().then_some(number));
        response.on_hover_ui(|ui| {
            ui.label(text(&name));
            ui.label(quiet(&format!("Show this line: {}", state.place.brief())));
        });
    }
    let mut lines = Vec::new();
    for (nth, (bundle, connector)) in bundles.iter().zip(&diagram.connectors).enumerate() {
        let foremost = bundle.iter().copied().rev().max_by_key(|it| (it.is_latest, it.is_seen)).unwrap_or(bundle[0]);
        let [from, to] = [foremost.from, foremost.to].map(|it| &kind.state(it).name);
        let response = hotspot(ui, connector.label, ("switch", nth), &format!("switch {from} to {to}"));
        let is_pointed = response.hovered() || pointed.is_some_and(|it| it == foremost.from || it == foremost.to);
        let (layer, stroke, tint) = match () {
            () if is_pointed => (3, Stroke::new(2.0, theme::BLUE), theme::BLUE),
            () if foremost.is_latest => (2, Stroke::new(2.0, theme::ACCENT), theme::ACCENT),
            () if foremost.is_seen => (1, Stroke::new(1.2, SEEN), theme::TEXT),
            () => (0, Stroke::new(1.2, UNSEEN), theme::QUIET),
        };
        lines.push((layer, stroke, connector));
        if ui.is_rect_visible(connector.label) {
            paint_label(ui.painter(), connector, foremost.label(), to, tint);
        }
        clicked = clicked.or(response.clicked().then(|| foremost.place.clone()));
        response.on_hover_ui(|ui| {
            ui.label(text(&format!("{} › {to}", if foremost.from == 0 { "any state" } else { from })));
            for arrow in bundle.iter().take(12) {
                let seen = if arrow.is_seen { "" } else { ", not seen yet" };
                ui.label(prose(&format!("{} ({}{seen})", arrow.label(), arrow.place.brief()), 12.0, theme::TEXT));
            }
            ui.label(quiet("Show this line"));
        });
    }
    // Arrows share tracks, so the brightest go on top.
    lines.sort_by_key(|(layer, ..)| *layer);
    lines.into_iter().for_each(|(_, stroke, connector)| paint_arrow(ui.painter(), connector, stroke));
    clicked
}

/// Returns the words in its header.
fn paint_card(painter: &Painter, card: &Card, kind: &Kind, why: &Explanation, number: u16) -> String {
    let (state, line) = (kind.state(number), usize::from(number).checked_sub(1).map(|nth| &why.states[nth]));
    let is_current = line.is_some_and(|it| it.is_current);
    let (fill, ink) = match line {
        None => (CARD, theme::QUIET),
        Some(_) if is_current && state.children.is_empty() => (theme::ACCENT, theme::PANEL),
        Some(_) if is_current => (ACTIVE_PARENT, theme::ACCENT),
        Some(_) => (HEADER, theme::TEXT),
    };
    let rim = Stroke::new(1.0, if is_current { theme::ACCENT.gamma_multiply(0.6) } else { HEADER });
    painter.rect(card.whole, 5, CARD, rim, StrokeKind::Inside);
    let below = if card.whole == card.header { 5 } else { 0 };
    let header = if line.is_some() { card.header } else { card.header.shrink(1.0) };
    painter.rect_filled(header, CornerRadius { nw: 5, ne: 5, sw: below, se: below }, fill);
    let mut room = card.header.shrink2(vec2(7.0, 0.0));
    let parent = state.chain.iter().nth_back(1).map(|&it| kind.state(it));
    if parent.is_some_and(|parent| parent.start == Some(number) && !parent.has_scored_children) {
        painter.circle_filled(room.left_center() + vec2(3.0, 0.0), 3.0, ink);
        room.min.x += 11.0;
    }
    if let Some(own) = line.and_then(|it| it.score) {
        let figure = cut_to(painter, room.width(), &score(own), 11.0, ink);
        let (best, width) =
            (why.states.iter().filter_map(|it| it.score).fold(1.0, f32::max), (0.25 * room.width()).min(56.0));
        let bar = Rect::from_min_size(room.right_center() - vec2(width, 2.5), vec2(width, 5.0));
        painter.rect_filled(bar, 2, ink.gamma_multiply(0.2));
        painter.rect_filled(bar.with_max_x(bar.left() + width * (own / best).clamp(0.0, 1.0)), 2, ink);
        let corner = bar.left_center() - vec2(figure.size().x + 5.0, 0.5 * figure.size().y);
        painter.galley(corner, figure, ink);
        room.max.x = corner.x - 5.0;
    }
    let name = match line {
        None => "any state".into(),
        Some(line) if state.has_scored_children => format!("{} (highest score wins)", line.name),
        Some(line) => line.name.to_string(),
    };
    let words = cut_to(painter, room.width(), &name, 12.5, ink);
    painter.galley(room.left_center() - vec2(0.0, 0.5 * words.size().y), words, ink);
    name
}

/// An arrow that goes round the side also names its target, if there is room.
fn paint_label(painter: &Painter, connector: &Connector, reason: &str, to: &str, tint: Color32) {
    let room = connector.label;
    let words = cut_to(painter, room.width(), reason, 11.0, tint);
    let (spare, top) = (room.width() - words.size().x, room.center().y - 0.5 * words.size().y);
    let left = room.left() + if connector.is_straight && connector.is_to_the_right { spare } else { 0.0 };
    painter.galley(Pos2::new(left, top), words, tint);
    let target = cut_to(painter, f32::INFINITY, &format!("› {to}"), 11.0, theme::QUIET);
    if !connector.is_straight && target.size().x + 8.0 <= spare {
        painter.galley(Pos2::new(room.right() - target.size().x, top), target, theme::QUIET);
    }
}

fn paint_arrow(painter: &Painter, connector: &Connector, stroke: Stroke) {
    let &[tail, .., before, tip] = &[&connector.points[..1], &connector.points[..]].concat()[..] else { return };
    let back = (before - tip).normalized() * 6.0_f32.min(before.distance(tip));
    let rounded = connector.points.windows(3).flat_map(|corner| {
        let [a, b] = [corner[0], corner[2]]
            .map(|end| (end - corner[1]).normalized() * 4.0_f32.min(0.4 * end.distance(corner[1])));
        [corner[1] + a, corner[1] + 0.3 * (a + b), corner[1] + b]
    });
    painter.line([tail].into_iter().chain(rounded).chain([tip + 0.5 * back]).collect(), stroke);
    let side = back.normalized().rot90() * 3.5;
    painter.add(egui::Shape::convex_polygon(
        vec![tip, tip + back + side, tip + back - side],
        stroke.color,
        Stroke::NONE,
    ));
    if !connector.is_straight {
        painter.circle_filled(tail, 2.5, stroke.color);
    }
}
