//! A state machine, as far as its layout depends on it.

/// States go by number. 0 holds the outermost ones, and a transition from it is from any state.
#[derive(Clone, Debug, PartialEq)]
pub(in crate::studio::ui) struct Machine {
    /// Those directly inside each state. The one that it starts in is first.
    pub children: Vec<Vec<usize>>,
    /// From and to. A pair is repeated for each label that it has.
    pub transitions: Vec<[usize; 2]>,
}

impl Machine {
    /// The states from 0 down to each state.
    pub fn chains(&self) -> Vec<Vec<usize>> {
        let (mut chains, mut waiting) = (vec![vec![0]; self.children.len()], vec![0]);
        while let Some(parent) = waiting.pop() {
            for &child in &self.children[parent] {
                chains[child] = [&chains[parent][..], &[child]].concat();
                waiting.push(child);
            }
        }
        chains
    }
}
