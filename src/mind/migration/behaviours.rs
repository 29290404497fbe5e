//! Carries the state that steering behaviours keep by position: a path's progress, and a `priority`'s held opinions.

use super::Edit;
use crate::steering::Indexed;
use crate::world::Cell;

impl Edit<'_> {
    pub(super) fn reindex(&self, part: u32, indexed: Indexed) {
        match indexed {
            Indexed::Waypoints { cell, is_looped } => self.keep_waypoint(part, cell, is_looped),
            Indexed::PerChild { cell, each } => self.keep_each_childs(part, cell, each).unwrap_or(()),
        }
    }

    /// The agent goes on to the same waypoint, or to the next one that is left.
    fn keep_waypoint(&self, part: u32, cell: Cell, is_looped: bool) {
        let indices = self.matching.indices(part, &["waypoint"], |old| self.matching.replacement_of(old));
        let new_children = self.matching.new_children(part).iter();
        let count = new_children.filter(|&&child| &*self.new.part(child).sort == "waypoint").count();
        let reached = self.row.bits(cell) as usize;
        // An agent that has not set out starts at the first waypoint, whichever that now is.
        if indices.is_empty() || count == 0 || reached == 0 {
            return;
        }
        let laps = if is_looped { reached / indices.len() } else { 0 };
        let mut ahead = indices.iter().skip(reached - laps * indices.len()).flatten();
        let next = ahead.next().copied().unwrap_or(count - usize::from(!is_looped));
        self.row.set_bits(cell, (laps * count + next) as u32);
    }

    fn keep_each_childs(&self, part: u32, cell: Cell, each: u32) -> Option<()> {
        let (from, length) = self.old_cells(self.matching.old_of(part)?, &self.new.part(part).sort)?;
        let indices = self.matching.indices(part, &[], |old| self.matching.new_of(old));
        (length == 1 + each * indices.len() as u32).then_some(())?;
        let children = self.matching.new_children(part).len() as u32;
        (0..each * children).for_each(|nth| self.row.set_bits(cell + 1 + nth, 0));
        self.row.set_bits(cell, self.old_row.bits(from));
        for (old, new) in (0..).zip(indices).filter_map(|(old, new)| Some((old, new? as u32))) {
            for nth in 1..=each {
                self.row.set_bits(cell + each * new + nth, self.old_row.bits(from + each * old + nth));
            }
        }
        Some(())
    }
}
