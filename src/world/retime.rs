//! Changing the tick rate. Times are kept as ticks, and each must go on meaning the same number of seconds.

use super::{Cell, Layout, Row, Stamp, Waiting, World};

impl World {
    /// `layout` gives the layout of each kind's rows.
    pub fn change_rate<'a>(&mut self, rate: f64, layout: impl Fn(u16) -> &'a Layout) {
        let (now, ratio) = (self.clock.tick, rate / self.clock.rate);
        // An interval of at least one tick never rounds to zero.
        let scaled = |ticks: u32| ((f64::from(ticks) * ratio).round() as u32).clamp(ticks.min(1), i32::MAX as u32);
        let past = |tick: u32| now.wrapping_sub(scaled(now.wrapping_sub(tick)));
        let future = |tick: u32| if tick > now { now.saturating_add(scaled(tick - now)) } else { tick };
        let retime = |row: &Row, &(cell, stamp): &(Cell, Stamp)| {
            let bits = row.bits(cell);
            let bits = match stamp {
                Stamp::Past => past(bits),
                Stamp::PastPlusOne => bits.checked_sub(1).map_or(0, |tick| past(tick).wrapping_add(1).max(1)),
                Stamp::Deadline => future(bits),
            };
            row.set_bits(cell, bits);
        };
        let director = &self.routines.director;
        director.layout.stamps.iter().for_each(|stamp| retime(&director.row, stamp));
        for runner in self.runners() {
            for node in self.tasks(runner).iter().flat_map(|task| &task.node) {
                let own = node.layout.stamps.iter().filter(|(cell, _)| cell.0 >= node.layout.length() - node.length);
                own.for_each(|stamp| retime(self.row(runner), stamp));
            }
            for task in self.tasks_mut(runner) {
                if let Waiting::Time { started, .. } = &mut task.waiting {
                    *started = past(*started);
                }
            }
        }
        let agents = &mut self.agents;
        agents.born.iter_mut().chain(&mut agents.entered).for_each(|tick| *tick = past(*tick));
        for me in 0..agents.len() {
            layout(agents.kind[me]).stamps.iter().for_each(|stamp| retime(&agents.row[me], stamp));
            if agents.extras(me).is_some_and(|extras| !extras.sightings.is_empty() || !extras.perceptions.is_empty()) {
                let extras = agents.extras_mut(me);
                let reports = extras.perceptions.iter_mut().filter_map(|it| Some(&mut it.latest.as_mut()?.tick));
                extras.sightings.values_mut().map(|(tick, _)| tick).chain(reports).for_each(|tick| *tick = past(*tick));
            }
        }
        let shared = self.pending.messages.iter_mut().filter_map(|message| message.report.as_mut());
        shared.for_each(|shared| shared.1.tick = past(shared.1.tick));
        let messages = self.pending.messages.iter_mut().map(|message| &mut message.due);
        messages.chain(self.drawings.iter_mut().map(|(until, _)| until)).for_each(|tick| *tick = future(*tick));
        self.clock = self.clock.at_rate(rate);
    }
}
