//! Carries an agent's running state from one version of its kind to another: an edited one, or another personality's.
//!
//! Cells, choices and paths are keyed by position. The two versions' outlines are matched, and each key is translated
//! to that of the same part. A part with no match starts afresh.

mod awaited;
mod behaviours;
mod plans;
mod states;
mod trees;

use std::collections::{BTreeSet, HashMap, HashSet};
use std::sync::Arc;

use super::Kind;
use super::tree::Branch;
use crate::crowd::Intent;
use crate::hash::{mix, mix_text};
use crate::outline::{Matching, Outline};
use crate::sense::RECALL_CELLS;
use crate::world::{Asker, Cell, Layout, Row, World};
pub(super) use awaited::TreeMigration;
pub(crate) use states::Reentry;

/// What is known of the version that agents are leaving.
#[derive(Clone, Copy)]
pub(crate) struct OldKind<'a> {
    pub states: &'a [Arc<str>],
    pub layout: &'a Layout,
    /// An older save has none.
    pub outline: Option<&'a Outline>,
    /// Whether its scripts have changed since such a save.
    pub is_edited: bool,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Change {
    Edit,
    Personality,
}

/// Something that an edit has made an agent start again.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Restart {
    GoneState(Arc<str>),
    MovedState(Arc<str>),
    /// The state has gone from the scripts since a save, which holds no code.
    MissedExit(Arc<str>),
    /// A tree node's title, and where it is.
    Node(String, String),
    /// The same, for a node that goes on although the child that it was running has gone.
    Child(String, String),
    /// A fact that may be an old one under a new name, and where its plan is.
    Fact(Arc<str>, String),
    /// Where a routine or its helper is, and why.
    Routine(String, String),
    Claim,
    /// An older save does not say which part is which.
    Everything,
}

pub(crate) struct Migration<'a> {
    old: OldKind<'a>,
    kind: &'a Kind,
    /// With the old outline. `None` if that is the same as the new one, or unknown.
    matching: Option<(Matching<'a>, &'a Outline)>,
    /// For each key of a new part, the key that it had.
    old_keys: HashMap<&'a str, Option<&'a str>>,
    /// The digest of each key of an old part, and of the key that it has now.
    digests: HashMap<u64, Option<u64>>,
    /// Where each cell that is kept comes from, by where it goes. `None` if the rows can stay as they are.
    sources: Option<Vec<Option<Cell>>>,
    states: Vec<states::OldState>,
}

/// Whether a key of an older save says by itself what it belongs to. The rest depend on the order of the script.
fn is_self_evident(key: &str, layouts: [&Layout; 2]) -> bool {
    let Some((stem, _)) = key.rsplit_once('/') else { return true };
    let purpose = stem.rsplit('/').next().unwrap_or(stem);
    let is_named = purpose.strip_prefix("follow_path ").is_some_and(|path| !path.is_empty());
    (is_named || ["score", "timers", "since", "tree cooldown"].contains(&purpose))
        && layouts.iter().all(|layout| layout.find(&format!("{stem}/2")).is_none())
}

impl<'a> Migration<'a> {
    pub fn new(old: OldKind<'a>, kind: &'a Kind, change: Change) -> Self {
        let new = &*kind.identities.outline;
        let edited = old.outline.filter(|old| !std::ptr::eq(*old, new) && *old != new);
        let matching = edited.map(|old| (Matching::new(old, new, change == Change::Edit), old));
        let (old_keys, digests, states) = Default::default();
        let mut migration = Self { old, kind, matching, old_keys, digests, sources: None, states };
        migration.match_keys();
        migration.states = migration.match_states();
        if kind.layout != *old.layout || migration.old_keys.iter().any(|(new, old)| Some(*new) != *old) {
            migration.sources = Some(kind.layout.sources(old.layout, |key| migration.old_key(key)));
        }
        migration
    }

    fn is_unknown(&self) -> bool {
        self.old.outline.is_none() && self.old.is_edited
    }

    fn match_keys(&mut self) {
        let new = &self.kind.identities.outline;
        let keys = |outline: &'a Outline| outline.parts.iter().flat_map(|part| &part.keys).map(|(_, key)| &**key);
        if let Some((matching, old)) = &self.matching {
            self.old_keys.extend(keys(new).map(|key| (key, None)));
            self.digests.extend(keys(old).map(|key| (mix_text(key), None)));
            for (part, nth) in new.parts.iter().zip(0..) {
                for (key, old_key) in matching.old_of(nth).into_iter().flat_map(|it| part.keys_since(old.part(it))) {
                    self.old_keys.insert(key, Some(old_key));
                    self.digests.insert(mix_text(old_key), Some(mix_text(key)));
                }
            }
        } else if self.is_unknown() {
            let doubtful = keys(new).filter(|key| !is_self_evident(key, [self.old.layout, &self.kind.layout]));
            self.old_keys.extend(doubtful.map(|key| (key, None)));
            self.digests.extend(self.old_keys.keys().map(|key| (mix_text(key), None)));
        }
    }

    /// A key that belongs to no part, such as the kind's one gaze, stays as it is.
    fn old_key<'k>(&'k self, key: &'k str) -> Option<&'k str> {
        self.old_keys.get(key).copied().unwrap_or(Some(key))
    }

    fn new_digest(&self, digest: u64) -> Option<u64> {
        self.digests.get(&digest).copied().unwrap_or(Some(digest))
    }

    fn is_fresh(&self, cell: Cell) -> bool {
        self.sources.as_ref().is_some_and(|sources| sources[cell.0 as usize].is_none())
    }

    /// The salts that keep each behaviour's random draws as they were, by the salt that its position gives it. `salt_was`
    /// is the same for the old version.
    pub fn salts(&self, salt_was: impl Fn(u64) -> u64) -> Vec<(u64, u64)> {
        let keys = self.kind.identities.salts.iter();
        let salts = Vec::from_iter(keys.map(|key| (mix_text(key), self.old_key(key).map(mix_text).map(&salt_was))));
        let mut taken: HashSet<u64> = salts.iter().filter_map(|(_, inherited)| *inherited).collect();
        let mut unused = |own: u64| std::iter::successors(Some(own), |it| Some(mix(*it))).find(|it| taken.insert(*it));
        let salts = salts.into_iter().filter_map(|(own, inherited)| Some((own, inherited.or_else(|| unused(own))?)));
        salts.filter(|(own, salt)| own != salt).collect()
    }

    /// Moves all but an agent's params, body and memory. Returns what is left for its scripts to do.
    pub fn apply(&self, world: &mut World, me: usize, restarts: &mut BTreeSet<Restart>) -> Option<Reentry> {
        let old_row = self.sources.as_ref().map(|sources| {
            let mut row = Row::gathered(&world.agents.row[me], sources);
            row.append(&world.agents.row[me], self.old.layout.length());
            std::mem::replace(&mut world.agents.row[me], row)
        });
        let reentry = self.move_to_state(world, me, restarts);
        let (row, chain) = (&world.agents.row[me], &self.kind.state(world.agents.state[me]).chain);
        if let Some((matching, old)) = &self.matching {
            let (new, old_row) = (&*self.kind.identities.outline, old_row.unwrap_or_else(|| row.clone()));
            let edit = Edit { matching, old, new, old_layout: self.old.layout, old_row: &old_row, row };
            self.kind.identities.indexed.iter().for_each(|&(part, indexed)| edit.reindex(part, indexed));
            for (state, nth) in self.kind.states.iter().zip(0..) {
                let restarted = state.trees().flat_map(|tree| edit.carry_tree(tree, world.clock.tick));
                restarts.extend(restarted.filter(|_| chain.contains(&nth)));
            }
        } else if self.is_unknown() && chain.iter().any(|&state| self.kind.state(state).tree.is_some()) {
            restarts.insert(Restart::Everything);
        }
        self.recall_new_tags(row);
        self.rekey(world, me, restarts);
        reentry
    }

    /// When a tag first changes, it gets a sighting of its own. Until then that was its kinds'.
    fn recall_new_tags(&self, row: &Row) {
        for &(own, theirs) in &self.kind.tag_recalls {
            if self.is_fresh(own) && row.bits(theirs) > row.bits(own) {
                (0..RECALL_CELLS).for_each(|nth| row.set_bits(own + nth, row.bits(theirs + nth)));
            }
        }
    }

    /// For each of the kind's old seats, its new slot. `None` unless it has been edited, and has seats in both versions.
    pub fn seats(&self) -> Option<Vec<Option<usize>>> {
        let ((matching, _), new) = (self.matching.as_ref()?, &self.kind.identities.outline);
        let part = new.parts.iter().position(|part| &*part.sort == "seats")? as u32;
        matching.old_of(part).map(|_| matching.indices(part, &[], |seat| matching.replacement_of(seat)))
    }

    /// Whether a node of the old version has no successor.
    pub fn loses(&self, branch: &Branch) -> bool {
        self.matching.as_ref().is_some_and(|(matching, _)| matching.new_of(branch.part).is_none())
    }

    /// Whether the script gives the kind another number of slots than it did.
    pub fn has_new_slots(&self) -> bool {
        let slots = |outline: &Outline| outline.parts.iter().find(|it| &*it.sort == "slots").map(|it| it.likeness);
        self.matching.as_ref().is_some_and(|(_, old)| slots(old) != slots(&self.kind.identities.outline))
    }

    fn rekey(&self, world: &mut World, me: usize, restarts: &mut BTreeSet<Restart>) {
        let (state, row) = (world.agents.state[me], &world.agents.row[me]);
        if let Some(cell) = self.kind.crowd.intent.filter(|_| !self.digests.is_empty())
            && let Some(intent) = Intent::read(row, cell)
        {
            let route = self.new_digest(intent.route);
            Intent { route: route.unwrap_or(0), step: route.and(intent.step), ..intent }.write(row, cell);
        }
        world.revise_choices(me, |choice| {
            // A name still finds a choice when the `best` that made it has gone.
            let key = match (choice.asker, &choice.name) {
                (Asker::Script, Some(_)) => Some(choice.key),
                (_, name) => self.new_digest(choice.key).or(name.as_ref().map(|_| choice.key)),
            };
            let Some(state_name) = self.new_name(&choice.state) else { return false };
            let Some(key) = key else {
                restarts.extend(choice.is_claimed().then_some(Restart::Claim));
                return false;
            };
            (choice.key, choice.state) = (key, state_name);
            if let Some(query) = self.kind.queries.iter().find(|query| query.key == key) {
                choice.name.clone_from(&query.name);
            }
            self.kind.may_keep(choice, state)
        });
        if self.digests.is_empty() || world.agents.extras(me).is_none() {
            return;
        }
        let extras = world.agents.extras_mut(me);
        let translate = |key: &mut u64| self.new_digest(*key).map(|new| *key = new).is_some();
        extras.routes.retain_mut(|(key, _)| translate(key));
        extras.paths.retain_mut(|(key, _)| translate(key));
        extras.held.retain_mut(|request| self.new_name(&request.to).map(|name| request.to = name).is_some());
    }
}

/// One agent's row, once its cells have moved, with what is needed to put right those that hold a position.
struct Edit<'a> {
    matching: &'a Matching<'a>,
    old: &'a Outline,
    new: &'a Outline,
    old_layout: &'a Layout,
    old_row: &'a Row,
    row: &'a Row,
}

impl Edit<'_> {
    /// Whether a part carries on with another key for a purpose than it had.
    fn has_new_key(&self, part: u32, purpose: &str) -> bool {
        self.matching
            .old_of(part)
            .is_some_and(|old| self.old.part(old).key(purpose) != self.new.part(part).key(purpose))
    }

    /// The cells that an old part kept for a purpose, and how many there are.
    fn old_cells(&self, old_part: u32, purpose: &str) -> Option<(Cell, u32)> {
        self.old_layout.find(self.old.part(old_part).key(purpose)?)
    }
}
