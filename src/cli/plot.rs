//! `sweep --plot`: one chart for each measure, and then the time budget.

use glam::Vec2;

use super::budget;
use super::sweep_table::Table;
use crate::render::svg::{list, paint, text};
use crate::shape::Colour;
use crate::simulation::Simulation;
use crate::value::short;

const CHART: Vec2 = Vec2::new(440.0, 300.0);
const MARGIN: Vec2 = Vec2::new(64.0, 52.0);
const INKS: [u32; 6] = [0x2b6cb0, 0xc05621, 0x2f855a, 0xb83280, 0x6b46c1, 0x718096];

fn distinct<T: PartialEq>(items: impl Iterator<Item = T>) -> Vec<T> {
    items.fold(Vec::new(), |mut found, item| {
        if !found.contains(&item) {
            found.push(item);
        }
        found
    })
}

/// The mean and the sample's standard deviation.
fn spread(samples: &[f64]) -> (f64, f64) {
    let (count, mean) = (samples.len() as f64, samples.iter().sum::<f64>() / samples.len() as f64);
    (mean, (samples.iter().map(|sample| (sample - mean).powi(2)).sum::<f64>() / (count - 1.0).max(1.0)).sqrt())
}

fn chart(table: &Table, measure: &str, columns: &[&String], series: &[&[String]]) -> String {
    let numbers: Option<Vec<f64>> =
        columns.iter().map(|value| value.parse().ok().filter(|x: &f64| x.is_finite())).collect();
    let xs = numbers.unwrap_or_else(|| (0..columns.len()).map(|nth| nth as f64).collect());
    let line = |others: &&[String]| {
        let point = |(column, &x): (&&String, &f64)| {
            let rows = table.rows.values().filter(|row| row.values[0] == **column && row.values[1..] == **others);
            let samples: Vec<f64> = rows.filter_map(|row| row.measures.get(measure)?.parse().ok()).collect();
            (!samples.is_empty()).then(|| (x, spread(&samples)))
        };
        let mut points: Vec<_> = columns.iter().zip(&xs).filter_map(point).collect();
        points.sort_by(|a, b| a.0.total_cmp(&b.0));
        points
    };
    let lines: Vec<Vec<(f64, (f64, f64))>> = series.iter().map(line).collect();
    let extent = |values: Vec<f64>| {
        let (low, high) =
            values.into_iter().fold((f64::MAX, f64::MIN), |(low, high), value| (low.min(value), high.max(value)));
        if low < high { (low, high) } else { (low - 1.0, low + 1.0) }
    };
    let ((left, right), (low, high)) = (
        extent(xs.clone()),
        extent(lines.iter().flatten().flat_map(|(_, (mean, sd))| [mean - sd, mean + sd]).collect()),
    );
    let rough = (high - low) / 4.0;
    let step = [1.0, 2.0, 5.0, 10.0]
        .map(|lead| lead * 10_f64.powf(rough.log10().floor()))
        .into_iter()
        .find(|step| *step >= rough)
        .unwrap_or(rough);
    let (low, high) = ((low / step).floor() * step, (high / step).ceil() * step);
    let inner = CHART - MARGIN - Vec2::new(24.0, MARGIN.y);
    let at = |x: f64, y: f64| {
        MARGIN + Vec2::new(((x - left) / (right - left)) as f32, ((high - y) / (high - low)) as f32) * inner
    };
    let mut svg = text(Vec2::new(MARGIN.x, 34.0), "start", "font-weight=\"bold\" font-size=\"14\"", measure);
    for y in (0..8).map(|nth| low + step * f64::from(nth)).take_while(|y| *y <= high + step * 0.01) {
        svg += &format!("<polyline points=\"{}\" stroke=\"#e2e8f0\"/>\n", list([at(left, y), at(right, y)]));
        svg += &text(at(left, y) + Vec2::new(-8.0, 4.0), "end", "", &short(y));
    }
    for (column, &x) in columns.iter().zip(&xs).step_by(columns.len().div_ceil(8)) {
        svg += &text(at(x, low) + Vec2::Y * 18.0, "middle", "", &column.parse().map_or(column.to_string(), short));
    }
    svg += &text(at((left + right) / 2.0, low) + Vec2::Y * 38.0, "middle", "", &table.varied[0]);
    for (points, ink) in lines.iter().zip(INKS.map(Colour::rgb).into_iter().cycle()) {
        let edge = |side: f64| points.iter().map(move |&(x, (mean, sd))| at(x, mean + side * sd));
        svg += &format!(
            "<polygon points=\"{}\" {}/>\n",
            list(edge(1.0).chain(edge(-1.0).rev())),
            paint("fill", ink.faded(0.15))
        );
        svg += &format!(
            "<polyline points=\"{}\" fill=\"none\" stroke-width=\"2\" {}/>\n",
            list(edge(0.0)),
            paint("stroke", ink)
        );
        svg.extend(
            edge(0.0)
                .map(|at| format!("<circle cx=\"{:.1}\" cy=\"{:.1}\" r=\"3\" {}/>\n", at.x, at.y, paint("fill", ink))),
        );
    }
    svg
}

/// A line for each combination of the other varied params.
pub(super) fn draw(table: &Table, simulation: &Simulation) -> String {
    let (columns, series) = (
        distinct(table.rows.values().map(|row| &row.values[0])),
        distinct(table.rows.values().map(|row| &row.values[1..])),
    );
    let mut legend =
        vec![("The mean over the seeds, in a band of one standard deviation.".to_owned(), Colour::rgb(0x4a5568))];
    let label = |others: &&[String]| {
        table.varied[1..]
            .iter()
            .zip(*others)
            .map(|(name, value)| format!("{name} = {value}"))
            .collect::<Vec<_>>()
            .join(", ")
    };
    legend.extend(
        series.iter().filter(|others| !others.is_empty()).map(label).zip(INKS.map(Colour::rgb).into_iter().cycle()),
    );
    let mut measures = table.measures();
    let shares: std::collections::BTreeSet<_> =
        table.rows.values().flat_map(|row| budget::measures(&row.budget)).map(|it| it.0).collect();
    measures.retain(|name| !shares.contains(*name));
    legend.retain(|_| !measures.is_empty());
    let foot = CHART.y * measures.len().div_ceil(2) as f32;
    let mut bars = String::new();
    let height = budget::charts(table, simulation, foot + 18.0 * legend.len() as f32, &mut bars) + 20.0;
    let width = (CHART.x * measures.len().clamp(1, 2) as f32).max(if bars.is_empty() { 0.0 } else { budget::WIDTH });
    let mut svg = format!(
        "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{width}\" height=\"{height}\" font-family=\"sans-serif\" \
         font-size=\"12\" fill=\"#2d3748\">\n"
    );
    svg += "<rect width=\"100%\" height=\"100%\" fill=\"white\"/>\n";
    for (nth, measure) in measures.into_iter().enumerate() {
        let corner = Vec2::new((nth % 2) as f32, (nth / 2) as f32) * CHART;
        svg += &format!(
            "<g transform=\"translate({})\">\n{}</g>\n",
            list([corner]),
            chart(table, measure, &columns, &series)
        );
    }
    svg.extend(legend.iter().zip(1..).map(|((words, ink), nth)| {
        text(Vec2::new(MARGIN.x, foot + 18.0 * nth as f32), "start", &paint("fill", *ink), words)
    }));
    svg + &bars + "</svg>\n"
}
