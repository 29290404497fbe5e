//! The share of time that each personality spends in each state, as stacked bars.

use egui::{FontId, Rect, Sense, Ui, WidgetInfo, WidgetType, vec2};

use super::prose::cut_to;
use super::theme::{self, quiet, text};
use crate::diagnostic::plain;
use crate::shape::Colour;
use crate::studio::Session;
use crate::world::{Budget, ByState};

const NAMES: f32 = 130.0;
/// Of one kind. Combinations may run to thousands.
const BARS: usize = 64;

pub(super) fn show(ui: &mut Ui, session: &Session, is_whole_run: &mut bool) {
    let (simulation, nothing) = (&session.simulation, Budget::default());
    let change = session.history.last_change(session.tick()).filter(|change| change.clock().tick > 0);
    if let Some(change) = change {
        ui.horizontal(|ui| {
            let since = format!("since {:.1} s", change.clock().time());
            ui.selectable_value(is_whole_run, false, since)
                .on_hover_text("Since the last edit, or as far back as the timeline goes");
            ui.selectable_value(is_whole_run, true, "the whole run");
        });
    }
    let budget =
        simulation.inspect().budget_since(change.filter(|_| !*is_whole_run).map_or(&nothing, |change| change.budget()));
    if budget.0.is_empty() {
        ui.label(quiet("Nothing yet. This shows how each personality shares its time among its kind's states."));
    }
    for (kind, personalities) in &budget.0 {
        let legend = simulation.inspect().legend(&budget, kind);
        ui.horizontal_wrapped(|ui| {
            ui.label(text(kind).strong());
            legend.iter().for_each(|(state, colour)| drop(ui.label(text(state).small().color(theme::colour(*colour)))));
        });
        for (name, shares) in personalities.iter().take(BARS) {
            bar(ui, &Budget::label(name), shares, &legend);
        }
    }
}

fn bar(ui: &mut Ui, name: &str, shares: &ByState, legend: &[(std::sync::Arc<str>, Colour)]) {
    let (whole, response) = ui.allocate_exact_size(vec2(ui.available_width(), 17.0), Sense::hover());
    let (font, mut parts, mut left) = (FontId::proportional(12.0), Vec::new(), whole.left() + NAMES);
    let title = cut_to(ui.painter(), NAMES - 6.0, name, 12.0, theme::TEXT);
    ui.painter().galley(whole.left_center() - vec2(0.0, 0.5 * title.size().y), title, theme::TEXT);
    for (state, colour) in legend {
        let Some(&share) = shares.get(state).filter(|share| **share > 0.0) else { continue };
        let rect = Rect::from_x_y_ranges(left..=left + (whole.width() - NAMES) * share as f32, whole.y_range());
        let words = plain(&format!("{state} {:.0}%", share * 100.0));
        ui.painter().rect_filled(rect.with_max_x((rect.right() - 1.0).max(left + 0.5)), 0, theme::colour(*colour));
        let label = ui.painter().layout_no_wrap(words.clone(), font.clone(), theme::colour(colour.ink()));
        if label.size().x + 6.0 <= rect.width() {
            ui.painter().galley(rect.center() - label.size() * 0.5, label, theme::TEXT);
        }
        left = rect.right();
        parts.push(words);
    }
    let words = format!("{name}: {}", parts.join(", "));
    response.widget_info(|| WidgetInfo::labeled(WidgetType::Label, true, &words));
    response.on_hover_text(plain(&words));
}
