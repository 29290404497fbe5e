//! The console, the plots, the budget and the profile.

use std::collections::BTreeMap;

use egui::{Align2, FontId, Pos2, RichText, ScrollArea, Sense, Stroke, Ui, WidgetInfo, WidgetType, pos2, vec2};

use super::{Studio, theme};
use crate::diagnostic::plain;
use crate::log::LogEntry;
use crate::value::short;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Tab {
    Console,
    Measures,
    States,
    Budget,
    Profile,
}

/// By name, each a list of ticks and values.
type Lines = BTreeMap<String, Vec<(u32, f64)>>;

impl Studio {
    pub(super) fn watch(&mut self, ui: &mut Ui) {
        ui.horizontal(|ui| {
            for (tab, name) in [
                (Tab::Console, "Console"),
                (Tab::Measures, "Measures"),
                (Tab::States, "States"),
                (Tab::Budget, "Budget"),
                (Tab::Profile, "Profile"),
            ] {
                ui.selectable_value(&mut self.watch, Some(tab), name);
            }
        });
        if self.watch == Some(Tab::Budget) {
            let bars = |ui: &mut Ui| super::budget::show(ui, &self.session, &mut self.budgets_whole_run);
            ScrollArea::vertical().id_salt("budget").auto_shrink(false).show(ui, bars);
            return;
        }
        let (simulation, tab) = (&mut self.session.simulation, self.watch);
        ScrollArea::vertical()
            .id_salt(tab.map(|tab| tab as u8))
            .auto_shrink(false)
            .stick_to_bottom(tab == Some(Tab::Console))
            .show(ui, |ui| match tab {
                Some(Tab::Profile) => {
                    drop(ui.monospace(simulation.profile.get_or_insert_default().report(&simulation.program.cast)))
                }
                Some(Tab::Console) => console(ui, &self.session.console),
                _ => {
                    let mut charts = BTreeMap::<String, Lines>::new();
                    for sample in &self.session.history.samples {
                        let measures = sample
                            .measures
                            .iter()
                            .filter(|_| tab == Some(Tab::Measures))
                            .map(|(name, value)| (&**name, "", *value));
                        let states = sample
                            .states
                            .iter()
                            .filter(|_| tab == Some(Tab::States))
                            .map(|((kind, state), count)| (&**kind, &**state, *count));
                        for (chart, line, value) in measures.chain(states) {
                            charts
                                .entry(chart.into())
                                .or_default()
                                .entry(line.into())
                                .or_default()
                                .push((sample.tick, value));
                        }
                    }
                    if charts.is_empty() {
                        ui.label(theme::quiet("Nothing yet. A script adds a measure with world:record(name, number)."));
                    }
                    let (history, now) = (&self.session.history, simulation.world.run_clock().tick);
                    let width = (ui.available_width() / charts.len().clamp(1, 4) as f32 - 10.0).max(200.0);
                    ui.horizontal_wrapped(|ui| {
                        charts.iter().for_each(|(title, lines)| {
                            chart(ui, title, lines, [history.start(), now, history.end], width)
                        })
                    });
                }
            });
    }
}

fn console(ui: &mut Ui, entries: &std::collections::VecDeque<(f64, LogEntry)>) {
    if entries.is_empty() {
        ui.label(theme::quiet("What scripts print appears here, with warnings and errors."));
    }
    for (time, entry) in entries {
        let (words, tint) = match entry {
            LogEntry::Print(text) => (text.clone(), theme::TEXT),
            LogEntry::Notice(text) => (text.clone(), theme::BLUE),
            LogEntry::Problem(problem) => {
                (problem.brief(), if problem.is_error() { theme::RED } else { theme::ACCENT })
            }
        };
        ui.label(RichText::new(format!("{time:7.2}  {words}")).monospace().color(tint));
    }
}

/// The figures are those at `now`, which is marked.
fn chart(ui: &mut Ui, title: &str, lines: &Lines, [start, now, end]: [u32; 3], width: f32) {
    let (whole, response) = ui.allocate_exact_size(vec2(width, 150.0), Sense::hover());
    response.widget_info(|| WidgetInfo::labeled(WidgetType::Label, true, format!("plot of {title}")));
    let (painter, font, plot) =
        (ui.painter_at(whole), FontId::proportional(12.0), whole.with_min_y(whole.top() + 20.0));
    let (low, high) = lines
        .values()
        .flatten()
        .fold((0.0_f64, 1e-9_f64), |(low, high), (_, value)| (low.min(*value), high.max(*value)));
    let x = |tick: u32| plot.left() + plot.width() * tick.saturating_sub(start) as f32 / (end - start).max(1) as f32;
    let at = |&(tick, value): &(u32, f64)| -> Pos2 {
        pos2(x(tick), plot.bottom() - 3.0 - (plot.height() - 6.0) * ((value - low) / (high - low)) as f32)
    };
    painter.rect_filled(plot, 4, theme::WELL.gamma_multiply(0.5));
    painter.vline(x(now), plot.y_range(), Stroke::new(1.0, theme::QUIET.gamma_multiply(0.5)));
    painter.text(
        plot.left_top() + vec2(4.0, 2.0),
        Align2::LEFT_TOP,
        short(high),
        FontId::proportional(10.0),
        theme::QUIET,
    );
    let mut next =
        painter.text(whole.left_top(), Align2::LEFT_TOP, plain(title), font.clone(), theme::TEXT).right_top();
    for (nth, (name, points)) in lines.iter().enumerate() {
        let (tint, value) =
            (theme::colour(theme::nth(nth)), points.iter().rfind(|point| point.0 <= now).map_or(0.0, |point| point.1));
        painter.line(points.iter().map(at).collect(), Stroke::new(1.5, tint));
        next = painter
            .text(
                next + vec2(9.0, 0.0),
                Align2::LEFT_TOP,
                plain(format!("{name} {}", short(value)).trim()),
                font.clone(),
                tint,
            )
            .right_top();
    }
}
