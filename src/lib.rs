//! Steering agents whose kinds and decisions are hot-reloaded Lua scripts, and whose scenes are RON files.
//!
//! Lua decides and Rust steers: a script runs once and describes a kind of agent, and its steering becomes a native
//! plan. The goals, ranked:
//!
//! 1. The designer is never stopped: no edit, typo or endless loop loses the running world.
//! 2. The designer can see why an agent did what it did.
//! 3. The same files and seed give the same run, bit for bit, with any thread count or vector width.
//! 4. It is the fastest way to run scripted agents.
//! 5. A game can embed it with no window and a dozen lines.
//!
//! ```
//! use ethogram::Loader;
//!
//! let files = [
//!     ("meadow.ron", r#"(markers: {"pond": (400, 300)}, agents: [(kind: "duck", at: (100, 100))])"#),
//!     ("duck.lua", r#"return agent { steer = arrive "pond" }"#),
//! ];
//! let mut simulation = Loader::memory("meadow.ron", files).load()?;
//! for _ in 0..600 {
//!     simulation.step();
//! }
//! let [x, y] = simulation.agents().next().unwrap().position();
//! assert!((x - 400.0).abs() < 0.1 && (y - 300.0).abs() < 0.1);
//! # Ok::<(), ethogram::Diagnostic>(())
//! ```
//!
//! With files on disk, use [`Simulation::load`] and call [`Simulation::poll_reload`] on every frame. A game needs
//! neither of the default features, `cli` and `studio`.

#![warn(missing_docs)]
// The runtime is the same with any features. Parts of it serve only the tools, and the linker drops those from a game.
#![cfg_attr(any(not(feature = "studio"), target_family = "wasm"), allow(dead_code, unused_imports))]

// Luau raises its errors as C++ exceptions, so the first typo in a script would end the process.
#[cfg(panic = "abort")]
compile_error!(
    "Ethogram needs `panic = \"unwind\"`, because Lua's errors unwind through it. Take `panic = \"abort\"` out of this \
     profile, or keep it and link to the C library, `ethogram-c`, which unwinds only inside itself."
);

// Each module uses only those above it. The blank lines keep rustfmt from sorting them.
mod big_stack;
mod hash;
mod limits;

mod diagnostic;
mod outline;

mod files;
mod log;
mod shape;
mod value;

mod space;
mod sprite;

mod input;
mod navigation;

mod world;

mod collision;
mod sense;

mod crowd;

mod steering;

mod look;

mod mind;

mod level;

mod scene;
mod script;
mod watch;

mod program;

mod simulation;

#[cfg(feature = "cli")]
mod authoring;
#[cfg(feature = "cli")]
mod render;

#[cfg(feature = "cli")]
mod share;

#[cfg(feature = "studio")]
mod studio;

#[cfg(all(feature = "cli", not(target_family = "wasm")))]
#[doc(hidden)]
pub mod cli;

#[cfg(any(fuzzing, all(test, feature = "studio")))]
#[doc(hidden)]
pub mod fuzzing;

pub use diagnostic::Diagnostic;
pub use log::LogEntry;
pub use simulation::{
    Agent, AgentId, Crossing, Data, Event, KindInfo, Level, Line, Loader, Manifest, Message, Obstacle, Outcome,
    Overlay, ParamInfo, Pose, Simulation, Snapshot, Spawn, Text,
};
