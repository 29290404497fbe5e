//! What an agent is doing, from the behaviours and the leaves that are running.

use glam::Vec2;

use super::Running;
use crate::mind::tree_summary::Busy;
use crate::simulation::AgentId;
use crate::steering::{Activity, Found, Given, NodeTrace};
use crate::value::{Value, function_label};
use crate::world::{Slide, Waiting, signal};

/// Below this share of its top speed, an agent is standing still.
const STILL: f32 = 0.05;
/// The most letters of a speech that are quoted.
const SPEECH: usize = 32;

pub(super) struct Doing {
    pub words: String,
    /// Whether a behaviour is taking it somewhere.
    pub is_moving: bool,
    /// Whether nothing at all is steering or occupying it.
    pub is_idle: bool,
}

/// The first two that differ.
fn joined(mut phrases: impl Iterator<Item = String>) -> Option<String> {
    let first = phrases.next()?;
    Some(phrases.find(|it| *it != first).map_or(first.clone(), |second| format!("{first} and {second}")))
}

impl Running<'_> {
    /// An agent's name, or else its kind and its id.
    pub(super) fn name_of(&self, id: u32) -> String {
        let name = self.inspector.agent(AgentId(id)).and_then(|it| it.name());
        name.map_or_else(|| self.inspector.who(id), Into::into)
    }

    /// The marker that a point is on, or else the smallest zone that it is in.
    fn landmark_at(&self, at: Vec2) -> Option<String> {
        let landmarks = &self.inspector.terrain().landmarks;
        let is_on = |points: &[Vec2]| points.iter().any(|it| it.distance(at) <= self.agent.radius());
        let marker = landmarks.markers.iter().find(|(_, points)| is_on(points));
        marker.map(|(name, _)| format!("\"{name}\"")).or_else(|| {
            let zones = landmarks.zones.iter().filter(|(_, zone)| zone.contains(at));
            let sizes = zones.map(|(name, zone)| (name, (zone.extent().1 - zone.extent().0).element_product()));
            sizes.min_by(|a, b| a.1.total_cmp(&b.1)).map(|(name, _)| format!("a spot in \"{name}\""))
        })
    }

    fn chosen_thing(&self, key: u64) -> Option<u32> {
        self.agent.run.world.choices(self.agent.index).iter().find(|it| it.key == key)?.pick?.thing
    }

    /// The other agent whose position a script has given, as it was on the last tick or as it is remembered.
    fn agent_at(&self, at: Vec2) -> Option<String> {
        let (dt, is_there) = (self.inspector.clock().dt, |it: Vec2| it.distance(at) <= 0.01 * self.agent.radius());
        let mut others = self.inspector.agents().filter(|it| it.id() != self.agent.id());
        let present = others.find(|it| is_there(it.drawn_position(dt))).map(|it| self.name_of(it.id().0));
        present.or_else(|| {
            let mut records = self.agent.run.world.agents.extras(self.agent.index)?.perceptions.iter();
            let known = records.find(|it| it.latest.is_some_and(|report| is_there(report.position)))?;
            Some(format!("the last known position of {}", self.name_of(known.id)))
        })
    }

    pub(super) fn subject(&self, (given, found): &(Given, Found)) -> String {
        match (given, *found) {
            (_, Found::Agent(id)) if id == self.agent.id().0 => "itself".into(),
            (_, Found::Agent(id)) => self.name_of(id),
            (_, Found::Mouse) => "the mouse pointer".into(),
            (Given::Name(name), Found::Recalled) => format!("the last known {name}"),
            (Given::Name(name), _) => format!("\"{name}\""),
            (Given::Best(key), _) if let Some(thing) = self.chosen_thing(*key) => self.name_of(thing),
            (Given::Function(_) | Given::Value, Found::Point(at)) if let Some(agent) = self.agent_at(at) => agent,
            (_, Found::Point(at)) if let Some(landmark) = self.landmark_at(at) => landmark,
            (Given::Function(place), _) => match function_label(place).filter(|it| !it.contains(' ')) {
                Some(label) => format!("its `{label}`"),
                None => "a spot that its script gives".into(),
            },
            (Given::Best(_), _) => "the best spot that it found".into(),
            (Given::Value, Found::Point(at)) if at.abs().max_element() >= 100.0 => Value::Point(at.round()).to_string(),
            (Given::Value, Found::Point(at)) => Value::Point(at).to_string(),
            (Given::Value, _) => "its target".into(),
        }
    }

    fn filled(&self, phrase: &str, node: &NodeTrace) -> String {
        if node.subjects.is_empty() && phrase.ends_with(" {}") && phrase.contains(" the ") {
            return phrase.trim_end_matches(" {}").replace(" the ", " its ");
        }
        let (mut subjects, mut parts) = (node.subjects.iter().map(|it| self.subject(it)), phrase.split("{}"));
        let first = parts.next().unwrap_or_default().to_owned();
        parts.fold(first, |all, part| all + &subjects.next().unwrap_or("that its script gives".into()) + part)
    }

    /// They are taken in the order written, since the strongest force changes from tick to tick.
    fn steering(&self, phrase: impl Fn(&NodeTrace) -> Option<&'static str>) -> Option<String> {
        joined(self.trace.nodes.iter().filter(|it| it.counts).filter_map(|it| Some(self.filled(phrase(it)?, it))))
    }

    fn busy(&self) -> Option<String> {
        let all = self.trees.iter().flat_map(|(tree, within)| tree.busy.iter().map(move |busy| (busy, *within)));
        joined(all.filter_map(|(busy, within)| match *busy {
            Busy::Saying(text) => {
                let more = if text.chars().count() > SPEECH { "…" } else { "" };
                Some(format!("saying \"{}{more}\"", String::from_iter(text.chars().take(SPEECH))))
            }
            Busy::Receiving([]) => Some("waiting for a message".into()),
            Busy::Receiving(names) => Some(format!("waiting for the message `{}`", names.join("` or `"))),
            Busy::Acting(function) => {
                let label = self.function(function, within).and_then(|it| function_label(&it.place));
                let name = label.filter(|it| !it.contains(['"', '\'', ' ']));
                Some(name.map_or("carrying out an action".into(), |name| format!("carrying out `{name}`")))
            }
            Busy::Cueing(id) => (id != self.agent.id().0).then(|| format!("directing {}", self.name_of(id))),
            Busy::Waiting => None,
        }))
    }

    fn is_waiting(&self) -> bool {
        self.tasks.iter().any(|task| matches!(task.waiting, Waiting::Time { .. }))
            || self.trees.iter().flat_map(|(tree, _)| &tree.busy).any(|busy| matches!(busy, Busy::Waiting))
    }

    pub(super) fn is_driven(&self) -> bool {
        self.agent.run.world.agents.signals[self.agent.index] & signal::CONTROLLED != 0
    }

    pub(super) fn doing(&self) -> Doing {
        let is_still = Vec2::from(self.agent.velocity()).length() <= STILL * self.agent.body().max_speed;
        let of = |words: String, is_moving, is_idle| Doing { words, is_moving, is_idle };
        if self.is_driven() {
            return of(if is_still { "standing still" } else { "moving" }.into(), true, false);
        } else if let Some(Slide::Pushed(_)) = self.agent.run.world.slides.get(&self.agent.id().0) {
            return of("sliding from a push".into(), false, false);
        }
        let purpose = |it: &NodeTrace| match it.force.map(|_| it.activity)? {
            Activity::Travel(phrase) if !it.has_arrived => Some(phrase),
            Activity::Purpose(phrase) => Some(phrase),
            _ => None,
        };
        let drift =
            |it: &NodeTrace| if let Activity::Drift(phrase) = it.activity { it.force.map(|_| phrase) } else { None };
        if let Some(words) = self.steering(purpose).or_else(|| self.steering(drift)) {
            return of(words, true, false);
        }
        let look = |it: &NodeTrace| match (it.activity, &it.subjects[..]) {
            (Activity::Look(_, phrase), []) => Some(phrase),
            (Activity::Look(phrase, _), _) if !it.lacks_a_target() => Some(phrase),
            _ => None,
        };
        let arrival = |it: &NodeTrace| match (it.activity, &it.subjects[..]) {
            (Activity::Travel(_), [(_, Found::Agent(_))]) if it.has_arrived => Some("standing by {}"),
            (Activity::Travel(_), _) if it.has_arrived => Some("standing at {}"),
            _ => None,
        };
        let occupied = self.busy().or_else(|| self.steering(arrival)).or_else(|| self.steering(look));
        if let Some(words) = occupied.or_else(|| self.is_waiting().then(|| "waiting".into())) {
            return of(words, false, false);
        }
        let correction = |it: &NodeTrace| {
            if let Activity::Correction(phrase) = it.activity { it.force.map(|_| phrase) } else { None }
        };
        let is_braking = || self.trace.nodes.iter().any(|it| it.force.is_some() || it.has_no_path);
        let words = match self.steering(correction) {
            _ if is_still => "standing still".into(),
            Some(words) => words,
            None if is_braking() => "slowing down".into(),
            None => "coasting".into(),
        };
        of(words, false, true)
    }
}
