//! Moving, adding and deleting things. Each is an edit to a draft of the scene's text, applied as a reload would be.

use std::rc::Rc;
use std::sync::Arc;

use glam::Vec2;

use super::Session;
use crate::diagnostic::Source;
use crate::scene::{Scene, Step, edit};
use crate::simulation::{AgentId, Program};
use crate::space::Path;

#[derive(Clone, Debug, PartialEq)]
pub(super) enum Thing {
    Agent(u32),
    Obstacle(usize),
    Marker(Arc<str>),
    Waypoint(Arc<str>, usize),
    Zone(Arc<str>),
}

impl Thing {
    fn path(&self) -> Vec<Step> {
        match self {
            Self::Agent(_) => Vec::new(),
            Self::Obstacle(nth) => vec!["obstacles".into(), (*nth).into()],
            Self::Marker(name) => vec!["markers".into(), (**name).into()],
            Self::Waypoint(name, nth) => vec!["paths".into(), (**name).into(), "points".into(), (*nth).into()],
            Self::Zone(name) => vec!["zones".into(), (**name).into()],
        }
    }
}

/// How things were before an edit.
struct Before {
    program: Rc<Program>,
    agent: Option<(u32, Vec2)>,
}

#[derive(Default)]
pub(super) struct Arranger {
    pub picked: Option<Thing>,
    /// Where the drag began.
    grip: Option<Vec2>,
    undo: Vec<Before>,
}

impl Arranger {
    pub fn is_dragging(&self) -> bool {
        self.grip.is_some()
    }
    pub fn can_undo(&self) -> bool {
        !self.undo.is_empty()
    }
    pub fn let_go(&mut self) {
        self.grip = None;
    }
}

impl Session {
    /// The agent under a point. `slack` is how far off a click may be.
    pub fn agent_at(&self, at: Vec2, slack: f32) -> Option<u32> {
        let gaps = self.simulation.agents().map(|agent| {
            (
                at.distance(agent.position().into()) - agent.radius().max(0.6 * self.simulation.drawn_size(&agent)),
                agent.id().0,
            )
        });
        gaps.filter(|(gap, _)| *gap <= slack).min_by(|a, b| a.0.total_cmp(&b.0)).map(|(_, id)| id)
    }

    /// Small things come before the large ones under them.
    pub fn thing_at(&self, at: Vec2, slack: f32) -> Option<Thing> {
        let scene = &self.simulation.program.scene;
        let is_near = |point: &Vec2| point.distance(at) <= slack * 1.4;
        // What came from a level is edited there.
        let is_its_own = |thing: &Thing| scene.span(&thing.path()).is_some();
        let marker = || {
            let near = scene.landmarks.markers.iter().filter(|(_, points)| points.iter().any(is_near));
            near.map(|(name, _)| Thing::Marker(name.clone())).find(is_its_own)
        };
        let waypoint = || {
            let near = |(name, path): (&Arc<str>, &Path)| {
                Some(Thing::Waypoint(name.clone(), path.points.iter().position(is_near)?))
            };
            scene.landmarks.paths.iter().filter_map(near).find(is_its_own)
        };
        let obstacle =
            || scene.obstacles.iter().rposition(|it| it.solid.figure.depth(at) >= -slack).map(Thing::Obstacle);
        let zone = || {
            let holding = scene.landmarks.zones.iter().filter(|(_, zone)| zone.contains(at));
            holding.map(|(name, _)| Thing::Zone(name.clone())).find(is_its_own)
        };
        self.agent_at(at, slack).map(Thing::Agent).or_else(marker).or_else(waypoint).or_else(obstacle).or_else(zone)
    }

    /// To whole units, or to hundredths in a world that is measured in metres.
    fn rounded(&self, at: Vec2) -> Vec2 {
        let is_in_metres = self.simulation.world.agents.body.iter().any(|body| body.scale < 0.2);
        if is_in_metres || self.simulation.terrain.bounds.size.max_element() < 100.0 {
            (at * 100.0).round() / 100.0
        } else {
            at.round()
        }
    }

    /// Notes how things are, for `undo`.
    fn begin_edit(&mut self) -> Rc<Program> {
        self.changed();
        let agent =
            if let Some(Thing::Agent(id)) = self.arranger.picked { self.simulation.agent(AgentId(id)) } else { None };
        let (program, undo) = (self.simulation.program.clone(), &mut self.arranger.undo);
        undo.drain(..undo.len().saturating_sub(200));
        undo.push(Before {
            program: program.clone(),
            agent: agent.map(|agent| (agent.id().0, agent.position().into())),
        });
        program
    }

    fn redraft(&mut self, text: Option<String>) {
        let latest = &self.simulation.latest;
        let saved = latest.library.reader.known(&latest.scene.source.name);
        if let Some(text) = text.filter(|text| *text != latest.scene.source.text) {
            self.revise(|setup| setup.draft = Some(text).filter(|text| saved.is_none_or(|saved| saved.text != *text)));
        }
    }

    /// The agent's entry in the scene, and that entry's count.
    fn entry_of(&self, id: u32) -> Option<(usize, usize)> {
        let agents = &self.simulation.world.agents;
        let nth = agents.group[agents.find(id)?]? as usize;
        let scene = &self.simulation.program.scene;
        (nth < scene.own_groups()).then(|| (nth, scene.groups[nth].count))
    }

    pub fn grab(&mut self, thing: Thing, at: Vec2) {
        if matches!(thing, Thing::Agent(id) if self.entry_of(id).is_none_or(|(_, count)| count > 1)) {
            self.tell("this agent has no entry of its own in the scene, so it moves in this run only");
        }
        (self.arranger.picked, self.arranger.grip) = (Some(thing), Some(at));
        self.begin_edit();
    }

    pub fn drag_to(&mut self, at: Vec2) {
        let (Some(grip), Some(thing), Some(before)) =
            (self.arranger.grip, &self.arranger.picked, self.arranger.undo.last())
        else {
            return;
        };
        let (program, by) = (before.program.clone(), self.rounded(at - grip));
        let Some((id, from)) = before.agent else { return self.redraft(program.scene.with_moved(&thing.path(), by)) };
        let to = self.rounded(from + by);
        if let Some((nth, 1)) = self.entry_of(id) {
            let field = |name: &str| ["agents".into(), nth.into(), name.into()];
            let without_area = program
                .scene
                .without(&field("area"))
                .and_then(|text| Scene::parse(&Arc::new(Source { text, ..Source::default() })).ok());
            self.redraft(without_area.as_ref().unwrap_or(&program.scene).with(&field("at"), &edit::point(to)));
        }
        self.simulation.place(AgentId(id), to.into()).ok();
        self.changed();
    }

    pub fn drop_in(&mut self, kind: &str, at: Vec2) {
        self.arranger.picked = None;
        let scene = &self.begin_edit().scene;
        let entry = format!("(kind: {kind:?}, at: {})", edit::point(self.rounded(at)));
        let listed = scene.with(&["agents".into(), scene.own_groups().into()], &entry);
        self.redraft(listed.or_else(|| scene.with(&["agents".into()], &format!("[{entry}]"))));
    }

    pub fn delete(&mut self) {
        let Some(thing) = self.arranger.picked.clone() else { return };
        let scene = &self.begin_edit().scene;
        let text = match &thing {
            Thing::Agent(id) => {
                let entry = self.entry_of(*id);
                self.simulation.remove(AgentId(*id)).ok();
                self.changed();
                entry.and_then(|(nth, count)| match count {
                    1 => scene.without(&["agents".into(), nth.into()]),
                    _ => scene.with(&["agents".into(), nth.into(), "count".into()], &(count - 1).to_string()),
                })
            }
            Thing::Waypoint(name, _) if scene.landmarks.paths.get(name).is_some_and(|path| path.points.len() == 1) => {
                scene.without(&thing.path()[..2])
            }
            _ => scene.without(&thing.path()),
        };
        (self.arranger.picked, self.arranger.grip) = (None, None);
        self.redraft(text);
    }

    pub fn undo(&mut self) {
        let Some(Before { program, agent }) = self.arranger.undo.pop() else { return };
        (self.arranger.picked, self.arranger.grip) = (None, None);
        self.redraft(Some(program.scene.source.text.clone()));
        agent.into_iter().for_each(|(id, at)| drop(self.simulation.place(AgentId(id), at.into())));
        self.changed();
    }

    /// The scripts that are kinds.
    pub fn kinds(&self) -> Vec<String> {
        let (library, project) = (&self.simulation.latest.library, &self.simulation.attempt.project);
        let is_kind = |name: &String| {
            let bytes = project.fetch(&crate::files::Wanted::Script(name.clone())).and_then(|found| found.bytes.ok());
            bytes.is_some_and(|bytes| crate::files::encoding::decode(&bytes).contains("return agent"))
        };
        let mut names: Vec<String> = library.reader.project.script_names().into_iter().filter(is_kind).collect();
        names.extend(self.simulation.latest.cast.kinds.iter().map(|kind| kind.name.to_string()));
        names.sort();
        names.dedup();
        names
    }
}
