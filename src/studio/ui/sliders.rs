//! A slider for each param of the chosen agent.

use std::time::{Duration, Instant};

use egui::{DragValue, Response, Slider, SliderClamping, Ui};

use super::theme::{self, quiet, text};
use crate::program::{Scope, Tweak};
use crate::simulation::AgentId;
use crate::studio::Session;
use crate::value::Value;

/// Each change is a checkpoint on the timeline, so a drag makes only so many.
const PAUSE: Duration = Duration::from_millis(50);

#[derive(Clone, Copy, Default, PartialEq)]
enum Reach {
    #[default]
    Kind,
    /// One of those that the agent combines.
    Personality(usize),
    Agent,
}

#[derive(Default)]
pub(super) struct Sliders {
    reach: Reach,
    /// The agent that the reach was picked for.
    agent: Option<u32>,
    /// A change that is waiting for the pause to end.
    waiting: Option<Tweak>,
    last_change: Option<Instant>,
}

/// `written` is the file's value, which sets the ends of a slider that has none.
fn editor(ui: &mut Ui, value: &mut Value, (min, max): (f64, f64), written: f64) -> Response {
    match value {
        Value::Number(number) => {
            let guess = if written == 0.0 { 1.0 } else { written.abs() * 3.0 };
            let low = if min.is_nan() { if written < 0.0 { -guess } else { 0.0 }.min(max - guess) } else { min };
            let high = if max.is_nan() { guess.max(low + guess) } else { max };
            ui.add(Slider::new(number, low..=high).clamping(SliderClamping::Never).min_decimals(0))
        }
        Value::Flag(flag) => ui.checkbox(flag, ""),
        Value::Point(point) => ui.add(DragValue::new(&mut point.x)) | ui.add(DragValue::new(&mut point.y)),
        _ => {
            // A text counts once it is entered, or half a state's name would stop a script.
            let mut typed = value.text().map_or("", |text| text).to_owned();
            let response = theme::entered(ui, &mut typed);
            *value = Value::Text(typed.as_str().into());
            response
        }
    }
}

impl Sliders {
    pub fn show(&mut self, ui: &mut Ui, session: &mut Session) {
        let simulation = &session.simulation;
        let Some(agent) = session.chosen.and_then(|id| simulation.agent(AgentId(id))) else { return };
        let (kind, tweaks) = (agent.compiled(), &simulation.inspect().program().setup.tweaks);
        let name = agent.personality().map(std::sync::Arc::<str>::from);
        let name = name.as_ref();
        let personalities = name.and_then(|name| kind.params.personalities_in(name).ok()).unwrap_or_default();
        if std::mem::replace(&mut self.agent, session.chosen) != session.chosen
            || matches!(self.reach, Reach::Personality(nth) if nth >= personalities.len())
        {
            self.reach = personalities.len().checked_sub(1).map_or(Reach::Kind, Reach::Personality);
        }
        let mut is_reverting = false;
        ui.horizontal_wrapped(|ui| {
            ui.selectable_value(&mut self.reach, Reach::Kind, text(&format!("every {}", kind.name)));
            for (nth, personality) in personalities.iter().enumerate() {
                ui.selectable_value(&mut self.reach, Reach::Personality(nth), text(&personality.name));
            }
            ui.selectable_value(&mut self.reach, Reach::Agent, "this one");
            is_reverting = tweaks.iter().any(|tweak| tweak.scope != Scope::Everyone) && ui.button("Revert").clicked();
        });
        let described = kind.description.merged().table;
        (ui.spacing_mut().slider_width, ui.spacing_mut().text_edit_width) = (130.0, 130.0);
        for (param, name) in kind.params.names.iter().enumerate() {
            let (own, default) = (&agent.params()[param], &kind.params.defaults[param]);
            let (scope, value) = match self.reach {
                Reach::Personality(nth) => (
                    Scope::Personality(personalities[nth].name.clone()),
                    personalities[nth].values.iter().rfind(|set| set.0 == param).map_or(default, |set| &set.1),
                ),
                Reach::Agent => (Scope::Agent(agent.id().0), own),
                Reach::Kind => (Scope::Kind, default),
            };
            let mut tweak = Tweak { kind: kind.name.clone(), param: name.clone(), scope, value: value.clone() };
            let written = described.get("params").and_then(|params| params.table()?.get(name));
            let written =
                written.and_then(|it| it.table().map_or(Some(it), |range| range.list.first())?.number()).unwrap_or(0.0);
            ui.horizontal(|ui| {
                let tint =
                    if tweaks.iter().any(|known| known.is_for_the_same(&tweak)) { theme::ACCENT } else { theme::TEXT };
                let label = ui.allocate_ui_with_layout(
                    [72.0, 18.0].into(),
                    egui::Layout::left_to_right(egui::Align::Center),
                    |ui| {
                        ui.set_min_width(72.0);
                        ui.add(egui::Label::new(text(name).color(tint)).truncate())
                    },
                );
                if let Some(waiting) = self.waiting.as_ref().filter(|waiting| waiting.is_for_the_same(&tweak)) {
                    tweak.value = waiting.value.clone();
                }
                let response =
                    editor(ui, &mut tweak.value, kind.params.sliders[param], written).labelled_by(label.inner.id);
                if own != value {
                    ui.add(egui::Label::new(quiet(&own.to_string())).truncate())
                        .on_hover_text("This agent has its own value, from its personality, the scene or a flag.");
                }
                if response.changed() && kind.params.accept(name, &tweak.value).is_ok() {
                    self.waiting = Some(tweak);
                }
            });
        }
        drop(personalities);
        let is_rested =
            !ui.input(|input| input.pointer.any_down()) || self.last_change.is_none_or(|then| then.elapsed() >= PAUSE);
        if let Some(tweak) = self.waiting.take_if(|_| is_rested) {
            session.tweak(tweak);
            self.last_change = Some(Instant::now());
        }
        if is_reverting {
            session.revert_tweaks();
        }
        if self.waiting.is_some() {
            ui.ctx().request_repaint();
        }
    }
}
