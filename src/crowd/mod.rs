//! Crowd coordination.

mod ground;
mod lattice;
