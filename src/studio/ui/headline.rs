//! The sentence at the top of the inspector. It has a fixed height, and its words change slowly enough to be read.

use egui::text::LayoutJob;
use egui::{Align, Label, Layout, Sense, Ui, UiBuilder, vec2};

use super::prose::prose;
use super::theme;
use crate::diagnostic::Place;
use crate::simulation::AgentId;
use crate::simulation::inspect::headline::{Headline, Since};
use crate::studio::Session;

/// In seconds of the run: how long new words must last to be shown, and how long old ones may stay once untrue.
const SETTLING: f64 = 0.25;
const STALE: f64 = 0.8;
/// In points.
const HEIGHT: f32 = 76.0;
const LINK: f32 = 13.0;
/// The first of these sizes at which the sentence fits in so many rows is used.
const SIZES: [(f32, usize); 2] = [(14.0, 3), (11.5, 4)];

#[derive(Clone)]
struct Steadied {
    agent: u32,
    shown: Headline,
    /// The last time at which that was true.
    confirmed: f64,
    /// The true words, when they were first seen, and whether others were seen before them.
    latest: String,
    began: f64,
    has_changed: bool,
    /// Of the last frame.
    time: f64,
}

impl Steadied {
    fn new(agent: u32, headline: &Headline, time: f64) -> Self {
        Self {
            agent,
            shown: headline.clone(),
            confirmed: time,
            latest: headline.words(),
            began: time,
            has_changed: false,
            time,
        }
    }

    /// While the run is paused, what is shown is exact.
    fn update(&mut self, mut headline: Headline, time: f64, is_paused: bool) {
        let words = headline.words();
        if words != self.latest {
            (self.latest, self.began, self.has_changed) = (words, time, true);
        }
        self.time = time;
        let age = time - self.began;
        headline.since = match headline.since {
            Since::Step | Since::Unknown if self.has_changed => Since::For(age),
            Since::Step | Since::Unknown if age > 0.0 => Since::Over(age),
            known => known,
        };
        let is_due = age >= SETTLING || time - self.confirmed >= STALE;
        if is_paused || is_due || self.latest == self.shown.words() {
            (self.shown, self.confirmed) = (headline, time);
        }
    }
}

/// With the time that the studio has seen its step begin.
pub(super) fn timed(session: &Session, headline: &Headline) -> Headline {
    let run = session.simulation.inspect();
    let agent = session.chosen.and_then(|id| run.agent(AgentId(id))).filter(|_| headline.since == Since::Step);
    let age = agent.and_then(|agent| session.onsets.age(run, agent));
    Headline { since: age.map_or(headline.since, Since::For), ..headline.clone() }
}

fn steadied(ui: &Ui, session: &Session, headline: &Headline) -> Headline {
    let (id, agent, time) = (egui::Id::new("headline"), session.chosen.unwrap_or(0), session.simulation.time());
    let follows_on = |it: &Steadied| it.agent == agent && (0.0..STALE).contains(&(time - it.time));
    let kept = ui.data_mut(|data| data.get_temp(id)).filter(follows_on);
    let mut steadied = kept.unwrap_or_else(|| Steadied::new(agent, headline, time));
    steadied.update(headline.clone(), time, session.is_paused);
    let shown = steadied.shown.clone();
    ui.data_mut(|data| data.insert_temp(id, steadied));
    shown
}

pub(super) fn show(ui: &mut Ui, session: &Session, headline: &Headline) -> Option<Place> {
    let headline = steadied(ui, session, headline);
    let (whole, _) = ui.allocate_exact_size(vec2(ui.available_width(), HEIGHT), Sense::hover());
    ui.painter().rect_filled(whole, 5, if headline.is_trouble { theme::DARK_RED } else { theme::WELL });
    let room = whole.shrink2(vec2(8.0, 5.0));
    let job = |(size, max_rows): (f32, usize), time: Option<&str>| {
        let mut job = prose(&headline.words(), size, theme::TEXT);
        let format = egui::TextFormat::simple(egui::FontId::proportional(size), theme::QUIET);
        time.into_iter().for_each(|time| job.append(&format!(" {}", time.replace(' ', "\u{a0}")), 0.0, format.clone()));
        LayoutJob { wrap: egui::text::TextWrapping { max_width: room.width(), max_rows, ..job.wrap }, ..job }
    };
    // The size must not change as the time counts up.
    let size = SIZES
        .into_iter()
        .find(|&size| !ui.painter().layout_job(job(size, Some("(for\u{a0}over\u{a0}00.0\u{a0}s)"))).elided);
    let words = ui.painter().layout_job(job(size.unwrap_or(SIZES[1]), headline.time().as_deref()));
    ui.new_child(UiBuilder::new().max_rect(room)).add(Label::new(words));
    let corner = UiBuilder::new()
        .max_rect(room.with_min_y(room.bottom() - LINK + 2.0))
        .layout(Layout::right_to_left(Align::Min));
    theme::link(&mut ui.new_child(corner), headline.place.as_ref()?)
}

#[cfg(test)]
#[test]
fn words_that_come_and_go_are_not_shown_and_words_that_last_are() {
    let of = |doing: &str| Headline {
        doing: doing.into(),
        why: String::new(),
        since: Since::Unknown,
        place: None,
        is_trouble: false,
    };
    let mut steadied = Steadied::new(1, &of("a"), 0.0);
    let mut shown = |tick: u32, doing: &str, is_paused: bool| {
        steadied.update(of(doing), f64::from(tick) / 60.0, is_paused);
        steadied.shown.doing.clone()
    };
    assert!((0..120).all(|tick| shown(tick, ["a", "b"][tick as usize / 5 % 2], false) == "a"));
    assert_eq!((120..180).position(|tick| shown(tick, "c", false) == "c"), Some(15));
    assert!((180..240).any(|tick| shown(tick, ["d", "e"][tick as usize % 2], false) != "c"));
    assert_eq!(shown(240, "f", true), "f");
}
