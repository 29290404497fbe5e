//! The names of agents' personalities. An agent keeps the number of its own.

use std::sync::Arc;

use super::World;

impl World {
    /// As it was given, even if an edit has since taken it out of the script.
    pub fn personality(&self, me: usize) -> Option<&Arc<str>> {
        self.agents.personality[me].map(|nth| &self.personalities[nth as usize]).filter(|name| !name.is_empty())
    }

    /// `None` if the name is new, and there is no room for another.
    pub fn number_personality(&mut self, name: &Arc<str>) -> Option<u16> {
        let known = self.personalities.iter().position(|known| known == name);
        if known.is_none() && self.personalities.len() < crate::limits::PERSONALITIES {
            self.personalities.push(name.clone());
            return Some(self.personalities.len() as u16 - 1);
        }
        known.map(|nth| nth as u16)
    }
}
