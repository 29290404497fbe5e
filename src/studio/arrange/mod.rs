//! The level editor. Each change is an edit to a draft of the scene's text, applied as a reload would be.

mod clipboard;
mod dragging;
mod drawing;
mod fields;
mod picking;
mod things;
mod tiles;

use glam::Vec2;

use super::Session;
use super::drafts::Draft;
use crate::scene::edit::SceneText;
use crate::simulation::AgentId;
pub(super) use drawing::Role;
pub(super) use fields::{Field, Sort};
pub(super) use picking::{Found, Locked};
pub(super) use things::{Handle, Outline, Thing, radius_to};

/// Edits that can be undone, and the bytes of text that they may hold.
const UNDOS: usize = 500;
const UNDO_BYTES: usize = 64 << 20;

/// One step of undo. It is kept as changes, so that taking it back leaves any later outside edit alone.
#[derive(Default)]
struct Edit {
    drafts: Vec<Draft>,
    /// Each agent that was moved, from where to where.
    moves: Vec<(u32, [Vec2; 2])>,
}

#[derive(Default)]
pub(super) struct Arranger {
    pub picked: Vec<Thing>,
    /// A corner of the one that is picked, which Delete takes out by itself.
    pub corner: Option<usize>,
    pub locked: Option<Locked>,
    pub snaps: bool,
    /// Of the grid, if the designer has set it.
    pub step: Option<f32>,
    grip: Option<dragging::Grip>,
    undo: Vec<Edit>,
    redo: Vec<Edit>,
}

impl Arranger {
    pub fn is_dragging(&self) -> bool {
        self.grip.is_some()
    }

    pub fn can_undo(&self) -> bool {
        !self.undo.is_empty()
    }

    pub fn can_redo(&self) -> bool {
        !self.redo.is_empty()
    }

    pub fn pick(&mut self, things: impl IntoIterator<Item = Thing>) {
        (self.picked, self.corner, self.locked) = (things.into_iter().collect(), None, None);
    }

    fn remember(&mut self, mut edit: Edit) {
        edit.drafts.retain(|draft| draft.before != draft.after);
        if edit.drafts.is_empty() && edit.moves.iter().all(|(_, [from, to])| from == to) {
            return;
        }
        self.undo.push(edit);
        self.redo.clear();
        let bytes = |edit: &Edit| edit.drafts.iter().map(|it| it.before.len() + it.after.len()).sum::<usize>();
        while self.undo.len() > UNDOS
            || (self.undo.len() > 1 && self.undo.iter().map(bytes).sum::<usize>() > UNDO_BYTES)
        {
            self.undo.remove(0);
        }
    }
}

impl Session {
    /// From the scene as it is now.
    fn draft_of(&self, text: SceneText) -> Draft {
        Draft { level: None, before: self.simulation.inspect().latest().scene.source.text.clone(), after: text.text }
    }

    /// Makes a change that can be undone.
    pub fn edit(&mut self, drafts: Vec<Draft>) -> Result<(), String> {
        self.let_go();
        self.redraft(&drafts)?;
        self.arranger.remember(Edit { drafts, moves: Vec::new() });
        Ok(())
    }

    /// The same for the scene's text. It says why if it cannot, and is true if it could.
    fn edit_scene(&mut self, change: impl FnOnce(SceneText) -> Option<SceneText>) -> bool {
        let text = change(self.simulation.inspect().latest().scene.text())
            .ok_or_else(|| "the scene is not written in a way that allows that".into());
        let outcome = text.and_then(|text| self.edit(vec![self.draft_of(text)]));
        outcome.map_err(|why| self.refuse(why)).is_ok()
    }

    /// Takes an edit back, and gives the one that would make it again.
    fn take_back(&mut self, edit: Edit) -> Option<Edit> {
        let drafts = Vec::from_iter(edit.drafts.iter().map(Draft::reversed));
        self.arranger.pick([]);
        self.redraft(&drafts).map_err(|why| self.refuse(format!("that step is dropped: {why}"))).ok()?;
        edit.moves.iter().for_each(|&(id, [from, _])| drop(self.simulation.place(AgentId(id), from.into())));
        self.changed();
        Some(Edit { drafts, moves: edit.moves.into_iter().map(|(id, [from, to])| (id, [to, from])).collect() })
    }

    pub fn undo(&mut self) {
        self.let_go();
        let again = self.arranger.undo.pop().and_then(|edit| self.take_back(edit));
        self.arranger.redo.extend(again);
    }

    pub fn redo(&mut self) {
        self.let_go();
        let again = self.arranger.redo.pop().and_then(|edit| self.take_back(edit));
        self.arranger.undo.extend(again);
    }
}
