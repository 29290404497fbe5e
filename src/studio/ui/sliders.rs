//! A slider for each param of the chosen agent.

use std::time::{Duration, Instant};

use egui::{Button, TextStyle, Ui};

use super::params::{NOTE, Rows, compact, width_of};
use super::pickers::{self, Pickers};
use super::theme::{self, quiet, text};
use crate::program::{Scope, Tweak};
use crate::simulation::AgentId;
use crate::studio::Session;
use crate::studio::news::Tone;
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
    /// The agent that the reach was picked for, and its personality then.
    agent: Option<(u32, Option<std::sync::Arc<str>>)>,
    /// A change that is waiting for the pause to end.
    waiting: Option<Tweak>,
    last_change: Option<Instant>,
    pub wants_a_personality: bool,
}

/// Says that the agent has a value other than the slider's.
fn own_value(ui: &mut Ui, own: &Value) {
    let number = own.number().map(compact).filter(|it| width_of(ui, it, TextStyle::Small) <= NOTE);
    let label = ui.label(quiet(number.as_deref().unwrap_or("own")));
    label.on_hover_text(text(&format!("This agent has {own}, from its personality, the scene or another slider.")));
}

impl Sliders {
    /// Turns to the agent's last personality, as it does for an agent that has just been chosen.
    pub fn forget_the_reach(&mut self) {
        self.agent = None;
    }

    /// It takes one line whatever the names are, so that the sliders hold still when a personality changes.
    fn choose_the_reach(&mut self, ui: &mut Ui, reaches: &[(Reach, String)]) {
        let margin = 2.0 * ui.spacing().button_padding.x + ui.spacing().item_spacing.x + 2.0;
        let width: f32 = reaches.iter().map(|(_, name)| width_of(ui, name, TextStyle::Button) + margin).sum();
        ui.horizontal(|ui| {
            ui.set_min_height(20.0);
            ui.label(quiet("Change"));
            if width <= ui.available_width() {
                reaches.iter().for_each(|(reach, name)| drop(ui.selectable_value(&mut self.reach, *reach, text(name))));
            } else {
                let names = Vec::from_iter(reaches.iter().map(|(_, name)| &**name));
                let now = reaches.iter().find(|it| it.0 == self.reach).map_or("", |it| &it.1);
                // A name that is cut short may be a fraction over, which would widen every row below.
                ui.set_max_width(ui.available_width() - 1.0);
                let chosen = pickers::choice(ui, "Whose values to change", &names, now);
                self.reach = reaches.iter().find(|it| Some(&*it.1) == chosen).map_or(self.reach, |it| it.0);
            }
        });
    }

    pub fn show(&mut self, ui: &mut Ui, session: &mut Session, pickers: &mut Pickers) {
        let simulation = &session.simulation;
        let Some(agent) = session.chosen.and_then(|id| simulation.agent(AgentId(id))) else { return };
        let (kind, tweaks) = (agent.compiled(), &simulation.inspect().program().setup.tweaks);
        let name = agent.personality().map(std::sync::Arc::<str>::from);
        let name = name.as_ref();
        let personalities = name.and_then(|name| kind.params.personalities_in(name).ok()).unwrap_or_default();
        let now = Some((agent.id().0, name.cloned()));
        let before = std::mem::replace(&mut self.agent, now.clone());
        // A rewind may take a personality away, and playing on gives it back.
        if before.as_ref().map(|it| it.0) != session.chosen
            || before != now && self.reach != Reach::Agent
            || matches!(self.reach, Reach::Personality(nth) if nth >= personalities.len())
        {
            self.reach = personalities.len().checked_sub(1).map_or(Reach::Kind, Reach::Personality);
        }
        let named = personalities.iter().enumerate().map(|(nth, it)| (Reach::Personality(nth), it.name.to_string()));
        let reaches = std::iter::once((Reach::Kind, format!("every {}", kind.name))).chain(named);
        self.choose_the_reach(ui, &Vec::from_iter(reaches.chain([(Reach::Agent, "this one".into())])));
        let (rows, mut refusal) = (Rows::new(ui, simulation.inspect().program(), kind), None);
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
            let tweak = Tweak { kind: kind.name.clone(), param: name.clone(), scope, value: value.clone() };
            let tint = if tweaks.iter().any(|it| it.is_for_the_same(&tweak)) { theme::ACCENT } else { theme::TEXT };
            let shown = self.waiting.as_ref().filter(|it| it.is_for_the_same(&tweak)).map_or(value, |it| &it.value);
            let note = |ui: &mut Ui| {
                if own != value {
                    own_value(ui, own)
                }
            };
            if let Some(new) = rows.show(ui, pickers, (param, tint), shown, note) {
                match kind.params.accept(name, &new) {
                    Ok(_) => self.waiting = Some(Tweak { value: new, ..tweak }),
                    Err((why, hint)) => refusal = Some(format!("{why}: {hint}")),
                }
            }
        }
        let is_moved = tweaks.iter().any(|tweak| tweak.scope != Scope::Everyone);
        let buttons = ui.horizontal(|ui| {
            let save =
                ui.button("Save as personality…").on_hover_text("Give this agent's values a name, in its script");
            self.wants_a_personality |= save.clicked();
            ui.add_enabled(is_moved, Button::new("Revert")).on_hover_text("Put every slider back").clicked()
        });
        drop(personalities);
        let is_rested =
            !ui.input(|input| input.pointer.any_down()) || self.last_change.is_none_or(|then| then.elapsed() >= PAUSE);
        if let Some(tweak) = self.waiting.take_if(|_| is_rested) {
            session.tweak(tweak);
            self.last_change = Some(Instant::now());
        }
        refusal.into_iter().for_each(|why| session.flash_as(Tone::Refusal, &why));
        if buttons.inner {
            session.revert_tweaks();
        }
        if self.waiting.is_some() {
            ui.ctx().request_repaint();
        }
    }
}
