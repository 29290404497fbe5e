//! Carries the state of a node that a routine awaits to the edited version of that node.

use std::collections::HashMap;

use super::Edit;
use crate::hash::mix_text;
use crate::mind::tree::{Branch, Tree};
use crate::outline::Matching;
use crate::steering::Identities;
use crate::world::{Cell, DIRECTOR, Layout, Row, World};

/// What is known of one version.
type Version<'a> = (&'a Identities, &'a Layout);

pub(in crate::mind) struct TreeMigration<'a> {
    old: Version<'a>,
    new: Version<'a>,
    matching: Matching<'a>,
}

impl<'a> TreeMigration<'a> {
    pub fn new(old: Version<'a>, new: Version<'a>) -> Self {
        Self { old, new, matching: Matching::new(&old.0.outline, &new.0.outline, true) }
    }

    pub fn loses(&self, branch: &Branch) -> bool {
        self.matching.new_of(branch.part).is_none()
    }

    /// The new version's cells are the last `length` of its layout, and are clear.
    pub fn apply(&self, world: &mut World, me: usize, (old_row, tree): (&Row, &Tree), length: u32) {
        let (old, new, row) = (&*self.old.0.outline, &*self.new.0.outline, world.row(me));
        let parts = new.parts.iter().zip(0..).filter_map(|(part, nth)| Some((part, self.matching.old_of(nth)?)));
        let old_keys: HashMap<&str, &str> =
            parts.flat_map(|(part, was)| part.keys_since(old.part(was))).map(|(new, old)| (&**new, &**old)).collect();
        let sources = self.new.1.sources(self.old.1, |key| old_keys.get(key).copied());
        for (cell, source) in (0..).zip(sources).skip((self.new.1.length() - length) as usize) {
            source.into_iter().for_each(|source| row.set_bits(Cell(cell), old_row.bits(source)));
        }
        let edit = Edit { matching: &self.matching, old, new, old_layout: self.old.1, old_row, row };
        self.new.0.indexed.iter().for_each(|&(part, indexed)| edit.reindex(part, indexed));
        edit.carry_tree(tree, world.clock.tick);
        if me != DIRECTOR {
            let digests: HashMap<u64, u64> = old_keys.iter().map(|(new, old)| (mix_text(old), mix_text(new))).collect();
            let translate = |key: &mut u64| *key = digests.get(key).copied().unwrap_or(*key);
            world.revise_choices(me, |choice| {
                translate(&mut choice.key);
                true
            });
            let extras = world.agents.extras_mut(me);
            extras
                .paths
                .iter_mut()
                .map(|path| &mut path.0)
                .chain(extras.routes.iter_mut().map(|it| &mut it.0))
                .for_each(translate);
        }
    }
}
