//! The panels, in egui. They know no window, so tests can drive them.

mod budget;
mod canvas;
mod choices;
mod graph;
mod inspector;
mod keys;
mod notices;
mod playing;
mod sliders;
mod theme;
mod timeline;
mod watch;

use std::collections::BTreeSet;
use std::sync::Arc;

use egui::{CentralPanel, Panel, Ui};
use glam::Vec2;

use super::Session;
use crate::render::Camera;
use crate::simulation::explain::Explanation;
use crate::world::Following;

/// Whom the camera keeps in the middle.
#[derive(Clone, Copy, PartialEq)]
enum Follow {
    Nobody,
    Chosen,
    /// The agent that is taken over, or else the one that a script has named, or else the player.
    Player,
}

pub(super) struct Studio {
    pub session: Session,
    pub camera: Camera,
    /// The picture's size in pixels.
    screen: Vec2,
    uncovered: Vec2,
    /// The point in the middle, and points to a world unit; `None` shows the whole world.
    framing: Option<(Vec2, f32)>,
    explanation: Option<Explanation>,
    /// Each switch seen of the chosen agent's kind, and the times of its own.
    edges: BTreeSet<(Arc<str>, Arc<str>)>,
    switch_ticks: BTreeSet<u32>,
    /// The chosen agent and the history's version that those are for.
    noted_for: (Option<u32>, u64),
    /// The key of the choice whose candidates are shown.
    shown_choice: Option<u64>,
    sliders: sliders::Sliders,
    watch: Option<watch::Tab>,
    /// Whether the budget goes back past the last edit.
    budgets_whole_run: bool,
    /// While arranging: the kinds, and the one that a click drops in.
    arranging: Option<(Vec<String>, Option<String>)>,
    follows: Follow,
    /// What a script last asked of the camera. The designer may move it until that changes.
    led: Option<Following>,
    has_overlay: bool,
    shows_mesh: bool,
    shows_panels: bool,
    shows_help: bool,
    shows_hint: bool,
    is_styled: bool,
    /// When the frames of the last second were drawn.
    frames: Vec<f64>,
}

impl Studio {
    pub fn new(session: Session) -> Self {
        Self {
            has_overlay: session.simulation.program.scene.overlay,
            session,
            camera: Camera { origin: Vec2::ZERO, zoom: 1.0, scale: 1.0 },
            screen: Vec2::ONE,
            uncovered: Vec2::ONE,
            framing: None,
            explanation: None,
            edges: BTreeSet::new(),
            switch_ticks: BTreeSet::new(),
            noted_for: (None, 0),
            sliders: sliders::Sliders::default(),
            shown_choice: None,
            watch: None,
            budgets_whole_run: false,
            arranging: None,
            follows: Follow::Nobody,
            led: None,
            shows_panels: true,
            shows_help: false,
            shows_mesh: false,
            shows_hint: true,
            is_styled: false,
            frames: Vec::new(),
        }
    }

    pub fn show(&mut self, ui: &mut Ui) {
        if !std::mem::replace(&mut self.is_styled, true) {
            theme::apply(ui.ctx());
            ui.ctx().request_repaint();
        }
        let now = ui.input(|input| input.time);
        self.frames.retain(|then| now - then < 1.0);
        self.frames.push(now);
        self.take_keys(ui.ctx());
        self.session.simulation.profile.take_if(|_| self.watch != Some(watch::Tab::Profile));
        self.explain();
        if self.shows_panels {
            Panel::bottom("timeline").frame(theme::bar()).show(ui, |ui| self.timeline(ui));
            if self.explanation.is_some() {
                Panel::right("inspector")
                    .frame(theme::panel())
                    .resizable(false)
                    .exact_size(330.0)
                    .show(ui, |ui| self.inspector(ui));
            }
            if self.watch.is_some() {
                Panel::bottom("watch")
                    .frame(theme::panel())
                    .resizable(true)
                    .default_size(210.0)
                    .show(ui, |ui| self.watch(ui));
            }
            if self.arranging.is_some() {
                Panel::top("arrange").frame(theme::bar()).show(ui, |ui| self.arrange_bar(ui));
            }
        }
        let area = CentralPanel::no_frame().show(ui, |ui| self.canvas(ui)).inner;
        self.whose_keys(ui.ctx(), area);
        self.notices(ui.ctx(), area);
    }

    fn explain(&mut self) {
        let session = &mut self.session;
        self.explanation = session.chosen.and_then(|id| session.simulation.explain(id));
        let (simulation, before) =
            (&session.simulation, std::mem::replace(&mut self.noted_for, (session.chosen, session.history.version)));
        if before != self.noted_for {
            self.edges.clear();
            self.switch_ticks.retain(|&tick| before.0 == session.chosen && tick <= session.history.end);
        }
        let agents = &simulation.world.agents;
        if let Some(me) = session.chosen.and_then(|id| agents.find(id)) {
            let switches = |agent: usize| agents.extras(agent).into_iter().flat_map(|extras| &extras.history);
            let kin = (0..agents.len()).filter(|&other| agents.kind[other] == agents.kind[me]).take(100).chain([me]);
            self.edges.extend(kin.flat_map(switches).map(|switch| (switch.from.clone(), switch.to.clone())));
            self.switch_ticks.extend(switches(me).map(|switch| session.tick_of(switch.time)));
        }
    }

    fn open(&mut self, project: crate::files::Project) {
        if self.session.open(project) {
            (self.framing, self.arranging, self.has_overlay) =
                (None, None, self.session.simulation.program.scene.overlay);
            (self.follows, self.led) = (Follow::Nobody, None);
        }
    }

    fn toggle_following(&mut self) {
        let wanted = if self.session.chosen.is_some() { Follow::Chosen } else { Follow::Player };
        self.follows = if self.follows == wanted { Follow::Nobody } else { wanted };
    }

    fn toggle_arranging(&mut self) {
        self.session.stop_playing();
        self.arranging = self.arranging.is_none().then(|| (self.session.kinds(), None));
        self.session.arranger.picked = None;
        self.session.arranger.let_go();
    }

    fn toggle_what_if(&mut self) {
        self.session.shows_future = !(self.session.shows_future && self.session.is_paused);
        self.session.is_paused |= self.session.shows_future;
    }
}
