//! The tabs under the world, and their plots.

use std::collections::BTreeMap;

use egui::{Align2, FontId, Pos2, ScrollArea, Sense, Stroke, Ui, WidgetInfo, WidgetType, pos2, vec2};

use super::{Studio, theme};
use crate::diagnostic::plain;
use crate::studio::Session;
use crate::value::short;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Tab {
    Console,
    Find,
    Findings,
    Memory,
    Measures,
    States,
    Budget,
    Profile,
}

impl Tab {
    const PLOTS: [(Self, &str); 4] = [
        (Self::States, "Agents in each state"),
        (Self::Budget, "Time budgets"),
        (Self::Measures, "Measures"),
        (Self::Memory, "Memories"),
    ];

    pub fn is_a_plot(self) -> bool {
        Self::PLOTS.iter().any(|(tab, _)| *tab == self)
    }
}

/// By name, each a list of ticks and values.
type Lines<'a> = BTreeMap<&'a str, Vec<(u32, f64)>>;

impl Studio {
    pub(super) fn watch(&mut self, ui: &mut Ui) {
        // A panel would otherwise shrink to fit a short tab.
        ui.take_available_height();
        let is_a_plot = self.watch.is_some_and(Tab::is_a_plot);
        ui.horizontal(|ui| {
            let title = match self.watch {
                Some(Tab::Console) => "Lua console",
                Some(Tab::Find) => "Search the timeline",
                Some(Tab::Findings) => "What may be going wrong",
                Some(Tab::Profile) => "Where the time goes",
                _ => "Plot of",
            };
            ui.label(theme::text(title).color(theme::QUIET));
            for (tab, name) in Tab::PLOTS.into_iter().filter(|_| is_a_plot) {
                ui.selectable_value(&mut self.watch, Some(tab), name);
            }
            ui.with_layout(egui::Layout::right_to_left(egui::Align::Center), |ui| {
                self.watch.take_if(|_| theme::close_button(ui, "Close this panel (W)"));
            });
        });
        let (Some(tab), session) = (self.watch, &mut self.session) else { return };
        match tab {
            Tab::Console => return self.console.show(ui, session, &mut self.to_open),
            Tab::Find => return self.find.show(ui, session),
            _ => {}
        }
        ScrollArea::vertical().id_salt(tab as u8).auto_shrink(false).show(ui, |ui| match tab {
            Tab::Budget => super::budget::show(ui, session, &mut self.budgets_whole_run),
            Tab::Findings => self.to_open = self.to_open.take().or(super::finding::findings(ui, session)),
            Tab::Profile => {
                session.simulation.set_profiling(true);
                ui.spacing_mut().item_spacing.y = 0.0;
                for line in session.simulation.inspect().profile_report().unwrap_or_default().lines() {
                    self.to_open = self.to_open.take().or(super::console::line_with_a_place(ui, session, line));
                }
            }
            _ => charts(ui, session, tab),
        });
    }
}

fn charts(ui: &mut Ui, session: &mut Session, tab: Tab) {
    let mut charts = BTreeMap::<&str, Lines>::new();
    let mut add = |chart, line, point| charts.entry(chart).or_default().entry(line).or_default().push(point);
    for sample in &session.history.samples {
        match tab {
            Tab::Measures => sample.measures.iter().for_each(|(name, value)| add(&**name, "", (sample.tick, *value))),
            Tab::States => {
                sample.states.iter().for_each(|((kind, state), count)| add(kind, state, (sample.tick, *count)))
            }
            _ => {}
        }
    }
    for plot in session.plots.iter().filter(|_| tab == Tab::Memory) {
        plot.points.iter().for_each(|(tick, value)| add(&plot.title, &plot.who, (*tick, *value)));
    }
    if charts.is_empty() {
        ui.label(theme::quiet(match tab {
            Tab::Memory => "Nothing yet. Choose an agent, and click `plot` beside a value in its memory.",
            _ => "Nothing yet. A script adds a measure with world:record(name, number).",
        }));
    }
    let (history, now) = (&session.history, session.tick());
    let width = (ui.available_width() / charts.len().clamp(1, 4) as f32 - 10.0).max(200.0);
    ui.horizontal_wrapped(|ui| {
        charts.iter().for_each(|(title, lines)| chart(ui, title, lines, [history.start(), now, history.end], width))
    });
    if tab == Tab::Memory && !session.plots.is_empty() && ui.small_button("Clear").clicked() {
        session.plots.clear();
    }
}

/// The figures are those at `now`, which is marked.
fn chart(ui: &mut Ui, title: &str, lines: &Lines, [start, now, end]: [u32; 3], width: f32) {
    let (whole, response) = ui.allocate_exact_size(vec2(width, 140.0), Sense::hover());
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
