//! The time budget, as a table and as stacked bars.

use std::sync::Arc;

use glam::Vec2;

use super::sweep_table::Table;
use crate::diagnostic::plain;
use crate::render::svg::{escaped, paint, text};
use crate::shape::Colour;
use crate::simulation::Simulation;
use crate::world::Budget;

const BAR: Vec2 = Vec2::new(480.0, 15.0);
const LEFT: f32 = 260.0;
pub(super) const WIDTH: f32 = LEFT + BAR.x + 140.0;

/// For each kind, a row for each personality and a column for each state.
pub(super) fn table(budget: &Budget) -> String {
    let mut lines = Vec::new();
    for (kind, rows) in &budget.0 {
        let states = budget.states(kind);
        let first =
            rows.keys().map(|name| Budget::label(name).chars().count() + 2).fold(kind.chars().count(), usize::max);
        let line = |title: String, cell: &dyn Fn(&Arc<str>) -> String| {
            let cells =
                states.iter().map(|state| format!("  {:>1$}", cell(state), plain(state).chars().count().max(6)));
            format!("  {title:first$}{}\n", cells.collect::<String>())
        };
        lines.push(line(plain(kind), &|state| plain(state)));
        for (name, shares) in rows {
            let cell =
                |state: &Arc<str>| shares.get(state).map_or("-".into(), |share| format!("{:.1}%", share * 100.0));
            lines.push(line(format!("  {}", Budget::label(name)), &cell));
        }
    }
    if lines.is_empty() {
        "no time was spent in any state\n".into()
    } else {
        format!("share of time\n{}", lines.concat())
    }
}

/// A sweep's columns, such as `budget.villager.idler.sleep`.
pub(super) fn measures(budget: &Budget) -> impl Iterator<Item = (String, f64)> {
    budget.entries().map(|([kind, name, state], share)| (format!("budget.{kind}.{name}.{state}"), share))
}

/// The mean over the runs that had each personality, for each combination of the varied values in turn.
fn means(table: &Table) -> Vec<(String, Budget)> {
    let mut sums = Vec::<(&[String], Budget)>::new();
    for row in table.rows.values() {
        if sums.last().is_none_or(|(values, _)| *values != row.values) {
            sums.push((&row.values, Budget::default()));
        }
        let sum = sums.last_mut().map(|(_, sum)| sum).expect("one has just been added");
        for ([kind, name, state], share) in row.budget.entries() {
            *sum.of(kind, name).entry(state.clone()).or_default() += share;
        }
    }
    sums.into_iter().map(|(values, sum)| (values.join(", "), sum.into_shares())).collect()
}

fn swatch(at: Vec2, size: Vec2, colour: Colour, tip: &str) -> String {
    let (Vec2 { x, y }, Vec2 { x: width, y: height }, fill) = (at, size, paint("fill", colour));
    format!(
        "<rect x=\"{x:.1}\" y=\"{y:.1}\" width=\"{width:.1}\" height=\"{height:.1}\" stroke=\"#4a5568\" \
         stroke-width=\"0.4\" {fill}><title>{}</title></rect>\n",
        escaped(tip)
    )
}

/// A chart for each kind that has states, from `top` down. It returns where they end.
pub(super) fn charts(table: &Table, simulation: &Simulation, top: f32, svg: &mut String) -> f32 {
    let (means, mut all, mut y) = (means(table), Budget::default(), top);
    for ([kind, name, state], _) in means.iter().flat_map(|(_, mean)| mean.entries()) {
        all.of(kind, name).insert(state.clone(), 0.0);
    }
    for (kind, personalities) in &all.0 {
        let (legend, title) =
            (simulation.inspect().legend(&all, kind), format!("{kind}: share of time, by {}", table.varied.join(", ")));
        *svg += &text(Vec2::new(64.0, y + 34.0), "start", "font-weight=\"bold\" font-size=\"14\"", &title);
        y += 46.0;
        let foot = y + 17.0 * legend.len() as f32;
        for ((state, colour), nth) in legend.iter().zip(0..) {
            let at = Vec2::new(LEFT + BAR.x + 16.0, y + 17.0 * nth as f32);
            *svg += &(swatch(at, Vec2::splat(11.0), *colour, state)
                + &text(at + Vec2::new(16.0, 10.0), "start", "", state));
        }
        for name in personalities.keys() {
            *svg += &text(Vec2::new(64.0, y + 12.0), "start", "", &Budget::label(name));
            for (values, mean) in &means {
                *svg += &text(Vec2::new(LEFT - 8.0, y + 12.0), "end", "", values);
                let mut x = LEFT;
                for (state, colour) in &legend {
                    let Some(share) = mean.get([kind, name, state]).filter(|share| *share > 0.0) else { continue };
                    let size = BAR * Vec2::new(share as f32, 1.0);
                    *svg += &swatch(Vec2::new(x, y), size, *colour, &format!("{state} {:.1}%", share * 100.0));
                    x += size.x;
                }
                y += BAR.y + 2.0;
            }
            y += 8.0;
        }
        y = y.max(foot);
    }
    y
}
