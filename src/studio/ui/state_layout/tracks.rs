//! Gives a track beside the column to each arrow that needs one. Arrows that have the same head share a track.

use std::collections::BTreeMap;

use super::rows::{Route, Rows};

pub(super) struct Tracks {
    /// 0 is nearest to the column.
    pub of_transitions: Vec<usize>,
    /// On the left, and on the right.
    pub counts: [usize; 2],
    pub crossings: usize,
}

struct Bus {
    /// The heights at which it meets the column, from the top.
    stops: Vec<f32>,
    transitions: Vec<usize>,
}

impl Bus {
    fn ends(&self) -> (f32, f32) {
        (self.stops[0], self.stops[self.stops.len() - 1])
    }

    fn overlaps(&self, other: &Self) -> bool {
        self.ends().0 <= other.ends().1 && other.ends().0 <= self.ends().1
    }

    /// How often this crosses a bus that is nearer to the column.
    fn crossings_over(&self, inner: &Self) -> usize {
        let (top, bottom) = inner.ends();
        self.stops.partition_point(|&y| y < bottom).saturating_sub(self.stops.partition_point(|&y| y <= top))
    }
}

/// From the column outwards. Each goes, shortest first, wherever it crosses least.
fn nested(mut buses: Vec<Bus>) -> (Vec<Bus>, usize) {
    buses.sort_by(|a, b| (a.ends().1 - a.ends().0).total_cmp(&(b.ends().1 - b.ends().0)));
    let (mut nested, mut total) = (Vec::<Bus>::new(), 0);
    for bus in buses {
        let mut crossings: usize = nested.iter().map(|inner| bus.crossings_over(inner)).sum();
        let mut best = (crossings, nested.len());
        for (at, other) in nested.iter().enumerate().rev() {
            crossings = crossings + other.crossings_over(&bus) - bus.crossings_over(other);
            best = if crossings < best.0 { (crossings, at) } else { best };
        }
        total += best.0;
        nested.insert(best.1, bus);
    }
    (nested, total)
}

impl Tracks {
    pub fn new(rows: &Rows) -> Self {
        let mut sides = [BTreeMap::new(), BTreeMap::new()];
        for (nth, row) in rows.transitions.iter().enumerate() {
            let Route::Beside { head } = row.route else { continue };
            let empty = || Bus { stops: vec![head], transitions: Vec::new() };
            let bus = sides[usize::from(row.is_down)].entry(head.to_bits()).or_insert_with(empty);
            bus.stops.push(row.y);
            bus.transitions.push(nth);
        }
        let mut tracks = Self { of_transitions: vec![0; rows.transitions.len()], counts: [0; 2], crossings: 0 };
        for (side, mut buses) in sides.into_iter().enumerate() {
            buses.values_mut().for_each(|bus| bus.stops.sort_by(f32::total_cmp));
            let (buses, crossings) = nested(buses.into_values().collect());
            let mut taken = Vec::<usize>::new();
            for bus in &buses {
                let inner = buses.iter().zip(&taken).filter(|(inner, _)| bus.overlaps(inner));
                let track = inner.map(|(_, track)| track + 1).max().unwrap_or(0);
                bus.transitions.iter().for_each(|&nth| tracks.of_transitions[nth] = track);
                tracks.counts[side] = tracks.counts[side].max(track + 1);
                taken.push(track);
            }
            tracks.crossings += crossings;
        }
        tracks
    }
}
