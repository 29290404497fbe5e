//! Finding ways. `bake` makes a mesh of the fixed obstacles, `chart` draws in what may change, `search` finds a chain of
//! triangles, and `shaping` turns that into steps for one body.
//!
//! Every answer is a function of the terrain and the question. So what is kept here is never saved or rewound.

mod bake;
mod carve;
mod chart;
mod frontier;
mod funnel;
mod geometry;
mod mesh;
mod navigator;
mod pathfinding;
mod places;
mod regions;
mod room;
mod rules;
mod seams;
mod search;
mod shaping;
mod taut;
mod trip;
mod way;
mod why;

pub(crate) use navigator::Navigator;
pub(crate) use rules::{Allowed, Traveller};
pub(crate) use trip::{Trip, standing_place};
pub(crate) use way::{Passage, Step, Way};
pub(crate) use why::Line;
