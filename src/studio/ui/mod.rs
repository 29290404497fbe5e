//! The panels, in egui. They know no window, so tests can drive them.

mod arranging;
mod bindings;
mod browser_projects;
mod budget;
mod canvas;
mod choices;
mod console;
mod creating;
mod dialog;
mod file_menu;
mod finding;
mod floating;
mod folders;
mod gallery;
mod game;
mod headline;
mod help;
mod inspector;
mod keys;
mod lanes;
mod memory;
mod menus;
mod notices;
mod panels;
mod params;
mod pickers;
mod playing;
mod project_list;
mod projects;
mod properties;
mod prose;
mod quitting;
mod routines;
mod scale;
mod screen;
mod script;
mod settings;
mod sheet;
mod sliders;
mod start;
mod state_layout;
mod states;
mod theme;
mod timeline;
mod tools;
mod touch;
mod tree;
mod watch;

use std::collections::BTreeMap;
use std::sync::Arc;

use egui::Ui;
use glam::Vec2;

use super::Session;
use crate::diagnostic::Place;
use crate::files::Project;
use crate::render::Camera;
use crate::simulation::control::until::Until;
use crate::simulation::inspect::explain::Explanation;
use crate::world::{Following, Transition};

/// The least width of a window that has the script pane, the mind and the inspector together.
const ROOM_FOR_ALL: f32 = 1600.0;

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
    uncovered: [Vec2; 2],
    /// The point in the middle, and points to a world unit; `None` shows the whole world.
    framing: Option<(Vec2, f32)>,
    explanation: Option<Explanation>,
    /// The latest of each transition seen of the chosen agent's kind, by its states and its line.
    seen_switches: BTreeMap<(Arc<str>, Arc<str>, u32), Transition>,
    /// The chosen agent's kind and the history's version that those are for.
    noted_for: (Option<u16>, u64),
    /// What has been clicked in this frame, to show in the script pane or the designer's own editor.
    to_open: Option<Place>,
    memory: memory::MemoryView,
    console: console::Console,
    find: finding::Find,
    /// Whether a field had the keys on the last frame.
    was_typing: bool,
    is_save_due: bool,
    /// Keys that are held over to the next frame.
    deferred: Vec<egui::Event>,
    /// The key of the choice whose candidates are shown.
    shown_choice: Option<u64>,
    sliders: sliders::Sliders,
    watch: Option<watch::Tab>,
    /// Whether the budget goes back past the last edit.
    budgets_whole_run: bool,
    arranging: Option<tools::Tools>,
    creating: Option<creating::Creating>,
    pickers: pickers::Pickers,
    script: script::ScriptPane,
    sheet: sheet::Sheet,
    start_page: Option<start::StartPage>,
    gallery: Option<gallery::Gallery>,
    asking: Option<projects::Asking>,
    /// Set while only the game is shown.
    game: Option<game::Game>,
    /// Whether the window is too narrow for the script pane and the mind together.
    is_narrow: bool,
    pub is_leaving: bool,
    follows: Follow,
    /// What a script last asked of the camera. The designer may move it until that changes.
    led: Option<Following>,
    /// The chosen agent that the camera has last made sure of showing.
    revealed: Option<u32>,
    has_overlay: bool,
    shows_mesh: bool,
    shows_mind: bool,
    /// Everyone's, and not only the chosen agents'.
    shows_all_signals: bool,
    shows_all_futures: bool,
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
            has_overlay: session.simulation.inspect().scene().overlay,
            session,
            camera: Camera { origin: Vec2::ZERO, zoom: 1.0, scale: 1.0 },
            screen: Vec2::ONE,
            uncovered: [Vec2::ZERO, Vec2::ONE],
            framing: None,
            explanation: None,
            seen_switches: BTreeMap::new(),
            to_open: None,
            memory: Default::default(),
            console: Default::default(),
            find: Default::default(),
            was_typing: false,
            is_save_due: false,
            deferred: Vec::new(),
            shows_mind: false,
            shows_all_signals: false,
            shows_all_futures: false,
            noted_for: (None, 0),
            sliders: sliders::Sliders::default(),
            shown_choice: None,
            watch: None,
            budgets_whole_run: false,
            arranging: None,
            creating: None,
            script: Default::default(),
            sheet: Default::default(),
            start_page: None,
            gallery: None,
            asking: None,
            game: None,
            is_narrow: true,
            pickers: Default::default(),
            is_leaving: false,
            follows: Follow::Nobody,
            led: None,
            revealed: None,
            shows_panels: true,
            shows_help: false,
            shows_mesh: false,
            shows_hint: true,
            is_styled: false,
            frames: Vec::new(),
        }
    }

    /// `run --until`. Unlike a condition that is set later, it pauses even if it holds from the start.
    pub fn wait_for(&mut self, until: Until) {
        // A replay then runs to the condition, and not straight to its end.
        (self.session.seeking, self.session.is_paused) = (None, false);
        self.find.typed.clone_from(&until.text);
        (self.session.finder.pause_on, self.session.finder.asked_at) = (Some(until), Some(self.session.tick()));
    }

    pub fn show(&mut self, ui: &mut Ui) {
        if !std::mem::replace(&mut self.is_styled, true) {
            theme::apply(ui.ctx());
            ui.ctx().request_repaint();
        }
        theme::fit_the_screen(ui);
        touch::follow(ui.ctx());
        if self.is_only_the_game() {
            return self.game(ui);
        }
        let now = ui.input(|input| input.time);
        self.frames.retain(|then| now - then < 1.0);
        self.frames.push(now);
        self.is_narrow = ui.available_width() < ROOM_FOR_ALL;
        self.take_keys(ui.ctx());
        if self.start_page.is_some() {
            self.start_page(ui);
            self.notice(&mut floating::Room::new(ui.ctx(), ui.ctx().content_rect()), ui.ctx());
        } else {
            self.scene(ui);
        }
        self.create(ui.ctx());
        self.ask(ui.ctx());
        self.to_open.take().into_iter().for_each(|place| self.session.open_in_editor(&place));
        self.was_typing = ui.ctx().text_edit_focused();
        if self.is_save_due || self.session.buffers.summons.is_some() || self.session.copy_on_offer.is_some() {
            ui.ctx().request_repaint();
        }
    }

    fn explain(&mut self) {
        let session = &mut self.session;
        self.explanation = session.chosen.and_then(|id| session.simulation.inspect_senses().explain(id));
        let run = session.simulation.inspect();
        let me = session.chosen.and_then(|id| run.agent(crate::AgentId(id)));
        let now = (me.map(|me| me.numbers().0), session.history.version);
        if std::mem::replace(&mut self.noted_for, now) != now {
            self.seen_switches.clear();
        }
        let kin = run.agents().filter(|other| Some(other.numbers().0) == now.0).take(100).chain(me);
        let transitions = kin.flat_map(|agent| agent.transitions());
        self.seen_switches.extend(transitions.map(|it| ((it.from.clone(), it.to.clone(), it.place.line), it.clone())));
    }

    fn open(&mut self, project: Project) -> bool {
        let has_opened = self.session.open(project);
        if has_opened {
            self.look_afresh();
        }
        has_opened
    }

    /// For a scene that has just been opened.
    fn look_afresh(&mut self) {
        (self.framing, self.arranging, self.has_overlay) =
            (None, None, self.session.simulation.inspect().scene().overlay);
        (self.follows, self.led, self.start_page) = (Follow::Nobody, None, None);
    }

    /// It warns of unsaved changes only if they cannot be kept.
    fn open_unasked(&mut self, project: Project) -> bool {
        self.session.may_leave_unasked() && self.open(project)
    }

    fn toggle_script(&mut self) {
        self.script.is_open ^= true;
        self.shows_mind &= !(self.script.is_open && self.is_narrow);
    }

    fn toggle_mind(&mut self) {
        self.shows_mind ^= true;
        self.script.is_open &= !(self.shows_mind && self.is_narrow);
    }

    fn toggle_following(&mut self) {
        let wanted = if self.session.chosen.is_some() { Follow::Chosen } else { Follow::Player };
        self.follows = if self.follows == wanted { Follow::Nobody } else { wanted };
    }

    fn toggle_arranging(&mut self) {
        self.session.stop_playing();
        self.arranging = self.arranging.is_none().then(|| tools::Tools::new(&self.session));
        self.session.let_go();
        self.session.arranger.pick([]);
    }

    fn toggle_what_if(&mut self) {
        self.session.shows_future = !(self.session.shows_future && self.session.is_paused);
        self.session.is_paused |= self.session.shows_future;
    }
}
