//! Finding ways. `bake` makes a mesh of the fixed obstacles, `chart` draws in what may change, `search` finds a chain of
//! triangles, and `shaping` turns that into steps for one body.
//!
//! Every answer is a function of the terrain and the question. So what is kept here is never saved or rewound.

mod bake;
mod carve;
mod clearance;
mod diagnosis;
mod filter;
mod funnel;
mod geometry;
mod navigator;
mod navmesh;
mod open_list;
mod overlay;
mod path;
mod pathfinding;
mod query;
mod reachable;
mod regions;
mod seams;
mod search;
mod smoothing;
mod string_pulling;

pub(crate) use diagnosis::Line;
pub(crate) use filter::{Allowed, Traveller};
pub(crate) use navigator::Navigator;
pub(crate) use path::{Passage, Step, Way};
pub(crate) use query::{Trip, standing_place};
