//! What a node gives to the `await` that is waiting for it.

#[derive(Clone, Copy)]
pub(crate) enum Outcome {
    Done,
    Failed(&'static str),
    /// By its number in the mailbox.
    Message(u32),
    /// What the last function to be called returned.
    Returned {
        has_failed: bool,
    },
}

impl Outcome {
    pub fn has_failed(self) -> bool {
        matches!(self, Self::Failed(_) | Self::Returned { has_failed: true })
    }
}
