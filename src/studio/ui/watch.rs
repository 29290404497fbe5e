//! The tabs under the world, and their plots.

use std::collections::BTreeMap;

use egui::{FontId, Label, Pos2, ScrollArea, Sense, Stroke, Ui, WidgetInfo, WidgetType, pos2, vec2};

use super::{Studio, screen, theme, touch};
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
        let shown_plot = Tab::PLOTS.into_iter().find(|(tab, _)| Some(*tab) == self.watch);
        let is_small = screen::is_small(ui.ctx());
        ui.horizontal(|ui| {
            let title = match self.watch {
                Some(Tab::Console) => "Lua console",
                Some(Tab::Find) => "Search the timeline",
                Some(Tab::Findings) => "What may be going wrong",
                Some(Tab::Profile) => "Where the time goes",
                _ => "Plot of",
            };
            ui.label(theme::text(title).color(theme::QUIET));
            let mut plots = |ui: &mut Ui| {
                for (tab, name) in Tab::PLOTS {
                    ui.selectable_value(&mut self.watch, Some(tab), name);
                }
            };
            match shown_plot {
                Some((_, name)) if is_small => drop(ui.menu_button(format!("{name} ⏷"), plots)),
                Some(_) => plots(ui),
                None => {}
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
    // Furniture has no states and never changes in number, and would crowd out the kinds that do.
    let is_flat =
        |lines: &Lines| lines.len() == 1 && lines.values().all(|it| it.iter().all(|point| point.1 == it[0].1));
    if tab == Tab::States && !charts.values().all(is_flat) {
        charts.retain(|_, lines| !is_flat(lines));
    }
    if charts.is_empty() {
        let hint = match tab {
            Tab::Memory => "Nothing yet. Choose an agent, and click `plot` beside a value in its memory.",
            _ => "Nothing yet. A script adds a measure with world:record(name, number).",
        };
        ui.label(theme::quiet(&touch::tapping(ui.ctx(), hint)));
    }
    let (history, now) = (&session.history, session.tick());
    let (charts, columns) =
        (Vec::from_iter(&charts), charts.len().min((ui.available_width() / 220.0) as usize).clamp(1, 4));
    for row in charts.chunks(columns) {
        ui.columns(columns, |columns| {
            columns
                .iter_mut()
                .zip(row)
                .for_each(|(ui, (title, lines))| chart(ui, title, lines, [history.start(), now, history.end]))
        });
    }
    if tab == Tab::Memory && !session.plots.is_empty() && ui.small_button("Clear").clicked() {
        session.plots.clear();
    }
}

/// The figures in its legend are those at `now`, which is marked.
fn chart(ui: &mut Ui, title: &str, lines: &Lines, [start, now, end]: [u32; 3]) {
    ui.add(Label::new(theme::text(title)).truncate());
    let (whole, response) = ui.allocate_exact_size(vec2(ui.available_width(), 104.0), Sense::hover());
    response.widget_info(|| WidgetInfo::labeled(WidgetType::Label, true, format!("plot of {title}")));
    let (low, high) = lines
        .values()
        .flatten()
        .fold((0.0_f64, 1e-9_f64), |(low, high), (_, value)| (low.min(*value), high.max(*value)));
    let painter = ui.painter_at(whole);
    let figure = |value: f64| if value.abs() <= 1e-9 { "0".into() } else { short(value) };
    let [top, bottom] =
        [high, low].map(|it| painter.layout_no_wrap(figure(it), FontId::proportional(10.0), theme::QUIET));
    let plot = whole.with_min_x(whole.left() + top.size().x.max(bottom.size().x).max(20.0) + 4.0);
    painter.galley(plot.left_top() - vec2(top.size().x + 4.0, 0.0), top, theme::QUIET);
    painter.galley(plot.left_bottom() - bottom.size() - vec2(4.0, 0.0), bottom, theme::QUIET);
    let x = |tick: u32| plot.left() + plot.width() * tick.saturating_sub(start) as f32 / (end - start).max(1) as f32;
    let at = |&(tick, value): &(u32, f64)| -> Pos2 {
        pos2(x(tick), plot.bottom() - 3.0 - (plot.height() - 6.0) * ((value - low) / (high - low)) as f32)
    };
    painter.rect_filled(plot, 4, theme::WELL.gamma_multiply(0.5));
    painter.vline(x(now), plot.y_range(), Stroke::new(1.0, theme::QUIET.gamma_multiply(0.5)));
    ui.horizontal_wrapped(|ui| {
        (ui.spacing_mut().interact_size.y, ui.spacing_mut().item_spacing.y) = (13.0, 0.0);
        for (nth, (name, points)) in lines.iter().enumerate() {
            let (tint, value) =
                (theme::colour(theme::nth(nth)), points.iter().rfind(|it| it.0 <= now).map_or(0.0, |it| it.1));
            painter.line(points.iter().map(at).collect(), Stroke::new(1.5, tint));
            let words =
                if name.is_empty() { format!("now {}", short(value)) } else { format!("{name}: {}", short(value)) };
            ui.label(theme::text(&words.replace(' ', "\u{a0}")).small().color(tint));
        }
    });
}
