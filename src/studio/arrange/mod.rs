//! The level editor. Each change is an edit to a draft of the scene's text, applied as a reload would be.

mod clipboard;
mod dragging;
mod drawing;
mod fields;
mod params;
mod picking;
mod things;
mod tiles;
mod world;

use glam::Vec2;

use super::Session;
use super::drafts::Draft;
use crate::limits::{UNDO_BYTES, UNDOS};
use crate::scene::Step;
use crate::scene::edit::SceneText;
use crate::simulation::AgentId;
pub(super) use drawing::Role;
pub(super) use fields::{Field, Sort};
pub(super) use params::{EntryParam, without_param};
pub(super) use picking::{Found, Locked};
pub(super) use things::{Handle, Outline, Thing, radius_to};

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
    /// The field that the pointer has changed since it was pressed. More changes to it join that step of undo.
    pub dragged_field: Option<Vec<Step>>,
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

    /// Makes one step of the last two, if the second carries on from the first.
    fn join_the_last_two(&mut self) {
        if let [.., first, second] = &mut self.undo[..]
            && let ([first], [second]) = (&mut first.drafts[..], &mut second.drafts[..])
            && first.after == second.before
        {
            first.after = std::mem::take(&mut second.after);
            let has_no_effect = first.before == first.after;
            self.undo.truncate(self.undo.len() - 1 - usize::from(has_no_effect));
            self.dragged_field.take_if(|_| has_no_effect);
        }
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
    pub fn edit_scene(&mut self, change: impl FnOnce(SceneText) -> Option<SceneText>) -> bool {
        let text = change(self.simulation.inspect().latest().scene.text())
            .ok_or_else(|| "the scene is not written in a way that allows that".into());
        let outcome = text.and_then(|text| self.edit(vec![self.draft_of(text)]));
        outcome.map_err(|why| self.refuse(why)).is_ok()
    }

    /// The same for a change to one field, which may be one of many in a drag.
    fn edit_field(&mut self, path: &[Step], change: impl FnOnce(SceneText) -> Option<SceneText>) -> bool {
        let before = self.simulation.inspect().latest().scene.source.clone();
        let is_done = self.edit_scene(change);
        let has_changed = self.simulation.inspect().latest().scene.source.text != before.text;
        if has_changed && self.arranger.dragged_field.replace(path.into()).is_some_and(|last| last == path) {
            self.arranger.join_the_last_two();
        }
        is_done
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
