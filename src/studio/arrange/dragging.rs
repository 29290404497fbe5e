//! Moving and reshaping, with snapping.

use std::rc::Rc;

use glam::Vec2;

use super::{Edit, Found, Handle, Outline, Thing};
use crate::program::Program;
use crate::scene::edit::{SceneText, point};
use crate::simulation::AgentId;
use crate::studio::Session;
use crate::studio::drafts::Draft;
use crate::studio::news::Tone;

pub(super) struct Grip {
    from: Vec2,
    handle: Option<Handle>,
    /// As it was when the drag began. Each step starts again from this, so that rounding does not add up.
    program: Rc<Program>,
    /// The picked agents: where each was, and its entry if it has that to itself.
    agents: Vec<(u32, Vec2, Option<Thing>)>,
    /// The text that the drag has come to.
    text: String,
}

impl Session {
    fn is_in_metres(&self) -> bool {
        self.simulation.agents().any(|agent| agent.body().scale < 0.2)
            || self.simulation.inspect().terrain().bounds.size.max_element() < 100.0
    }

    /// Half a tile, so that centres are on it too; or else a round number, some 64 of which cross the world.
    pub fn grid_step(&self) -> f32 {
        let rough = self.simulation.inspect().terrain().bounds.size.max_element() / 64.0;
        let power = 10_f32.powf(rough.log10().floor());
        let round = [5.0, 2.0, 1.0].map(|it| it * power).into_iter().find(|it| *it <= rough * 1.001).unwrap_or(power);
        self.arranger.step.or(self.tile_size().map(|tile| tile * 0.5)).unwrap_or(round)
    }

    /// To whole units, or to hundredths in a world that is measured in metres.
    fn rounded(&self, at: Vec2) -> Vec2 {
        if self.is_in_metres() { (at * 100.0).round() / 100.0 } else { at.round() }
    }

    /// With snapping, to a corner within `slack` of something that is not being dragged, or else to the grid.
    pub fn snapped(&self, at: Vec2, slack: f32) -> Vec2 {
        let (scene, step, arranger) = (&self.simulation.inspect().latest().scene, self.grid_step(), &self.arranger);
        if !arranger.snaps {
            return self.rounded(at);
        }
        let still = Thing::all(scene)
            .filter(|it| !(matches!(it, Thing::Group(_)) || (arranger.is_dragging() && arranger.picked.contains(it))));
        let corners = still.filter_map(|it| it.outline(scene)).flat_map(|(outline, _)| outline.corners());
        let nearest =
            corners.filter(|it| it.distance(at) <= slack).min_by(|a, b| a.distance(at).total_cmp(&b.distance(at)));
        nearest.unwrap_or((at / step).round() * step)
    }

    /// The outline that has handles, if just one thing is picked.
    pub fn outline_in_hand(&self) -> Option<Outline> {
        let [thing] = &self.arranger.picked[..] else { return None };
        Some(thing.outline(&self.simulation.inspect().latest().scene)?.0)
    }

    pub fn handle_at(&self, at: Vec2, slack: f32) -> Option<Handle> {
        let outline = self.outline_in_hand()?;
        // The middle of a small shape is for moving it.
        let to_middle =
            if let Outline::Figure(figure) = &outline { figure.centre().distance(at) * 1.001 } else { f32::INFINITY };
        let near = outline.handles().into_iter().filter(|(_, there)| there.distance(at) <= slack.min(to_middle));
        near.min_by(|a, b| a.1.distance(at).total_cmp(&b.1.distance(at))).map(|(handle, _)| handle)
    }

    /// Begins to drag whatever is at a point, if anything can be.
    pub fn grab(&mut self, at: Vec2, slack: f32) {
        let mut handle = self.handle_at(at, slack);
        match self.find_at(at, slack) {
            _ if handle.is_some() => {}
            Some(Found::Own(thing)) if self.arranger.picked.contains(&thing) => {}
            Some(Found::Own(thing)) => {
                // A line is taken by its corner even before it has been picked.
                let is_a_line = matches!(thing, Thing::Path(_) | Thing::Link(_));
                self.arranger.pick([thing]);
                handle = self.handle_at(at, slack).filter(|it| is_a_line && matches!(it, Handle::Corner(_)));
            }
            Some(Found::Locked(locked)) => return self.point_out_lock(locked),
            None => return,
        }
        self.arranger.corner =
            handle.and_then(|it| if let Handle::Corner(nth) | Handle::Between(nth) = it { Some(nth) } else { None });
        self.take_hold(at, handle);
    }

    fn take_hold(&mut self, from: Vec2, handle: Option<Handle>) {
        self.changed();
        let program = self.simulation.inspect().latest().clone();
        let agent = |thing: &Thing| {
            let Thing::Agent(id) = *thing else { return None };
            let is_alone = self.group_of(id).is_some_and(|nth| program.scene.groups[nth].count == 1);
            Some((id, self.position_of(id)?, self.entry_of(thing).filter(|_| is_alone)))
        };
        let agents: Vec<_> = self.arranger.picked.iter().filter_map(agent).collect();
        if agents.iter().any(|(.., entry)| entry.is_none()) {
            self.tell("this agent has no entry of its own in the scene, so it moves in this run only");
        }
        self.arranger.grip = Some(Grip { from, handle, text: program.scene.source.text.clone(), program, agents });
    }

    pub fn drag_to(&mut self, at: Vec2, slack: f32) {
        let (Some(grip), Some(first)) = (&self.arranger.grip, self.arranger.picked.first()) else { return };
        let (scene, by) = (&grip.program.scene, at - grip.from);
        if let Some((handle, (outline, path))) = grip.handle.zip(first.outline(scene)) {
            let handles = outline.handles().into_iter().filter(|it| it.0 == handle).map(|it| it.1);
            let start =
                handles.min_by(|a, b| a.distance(grip.from).total_cmp(&b.distance(grip.from))).unwrap_or(grip.from);
            return self.drag_text(outline.reshaped(&scene.text(), &path, handle, self.snapped(start + by, slack)));
        }
        let anchor = first
            .outline(scene)
            .map(|(it, _)| it.corners()[0])
            .or(grip.agents.first().map(|it| it.1))
            .unwrap_or_default();
        self.shift(if self.arranger.snaps { self.snapped(anchor + by, slack) - anchor } else { self.rounded(by) });
    }

    fn shift(&mut self, by: Vec2) {
        let Some(Grip { program, agents, .. }) = &self.arranger.grip else { return };
        let agents =
            Vec::from_iter(agents.iter().map(|(id, from, entry)| (*id, self.rounded(*from + by), entry.clone())));
        let is_placed = |thing: &&Thing| agents.iter().any(|(.., entry)| entry.as_ref() == Some(thing));
        let mut outlines =
            self.arranger.picked.iter().filter(|it| !is_placed(it)).filter_map(|it| it.outline(&program.scene));
        let mut text = outlines.try_fold(program.scene.text(), |text, (_, path)| text.with_moved(&path, by));
        for (to, entry) in agents.iter().filter_map(|(_, to, entry)| Some((*to, entry.as_ref()?))) {
            text = text.and_then(|text| {
                text.without(&entry.field("area")).unwrap_or(text).with(&entry.field("at"), &point(to))
            });
        }
        self.drag_text(text);
        agents.iter().for_each(|(id, to, _)| drop(self.simulation.place(AgentId(*id), (*to).into())));
        if !agents.is_empty() {
            self.changed();
        }
    }

    fn drag_text(&mut self, text: Option<SceneText>) {
        let (Some(grip), Some(SceneText { text, .. })) = (&self.arranger.grip, text) else { return };
        match self.redraft(&[Draft { level: None, before: grip.text.clone(), after: text.clone() }]) {
            Ok(()) => self.arranger.grip.iter_mut().for_each(|grip| grip.text.clone_from(&text)),
            Err(why) => self.flash_as(Tone::Refusal, &why),
        }
    }

    /// Ends a drag, which is one step of undo.
    pub fn let_go(&mut self) {
        let Some(Grip { program, agents, text, .. }) = self.arranger.grip.take() else { return };
        let moves = agents.into_iter().filter_map(|(id, from, _)| Some((id, [from, self.position_of(id)?]))).collect();
        let drafts = vec![Draft { level: None, before: program.scene.source.text.clone(), after: text }];
        self.arranger.remember(Edit { drafts, moves });
    }

    /// Moves what is picked by one step of the grid, or else by the least that is written.
    pub fn nudge(&mut self, along: Vec2) {
        let step = if self.arranger.snaps {
            self.grid_step()
        } else if self.is_in_metres() {
            0.1
        } else {
            1.0
        };
        self.let_go();
        self.take_hold(Vec2::ZERO, None);
        self.shift(along * step);
        self.let_go();
    }
}
