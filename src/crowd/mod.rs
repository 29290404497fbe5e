//! Crowd coordination.

mod courses;
mod ground;
mod intent;
mod lattice;
