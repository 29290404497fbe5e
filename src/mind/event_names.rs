//! The names of the events that the engine sends.

pub(crate) const OF_AGENTS: &[&str] = &[
    "enter_zone",
    "leave_zone",
    "touch",
    "touch_wall",
    "see",
    "lose",
    "suspect",
    "told",
    "no_way",
    "reach_door",
    "reach_link",
    "leave_link",
    "press",
    "release",
];
pub(crate) const OF_DIRECTORS: &[&str] = &["click", "press", "release"];
