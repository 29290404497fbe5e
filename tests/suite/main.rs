//! Ethogram, used as a designer or a game would use it. It is one program because each takes a while to link.

mod allocation;
mod animation;
mod arrival;
mod behaviours;
mod bodies;
#[cfg(feature = "cli")]
mod budgets;
mod choosing;
mod claims;
mod combat;
#[cfg(feature = "cli")]
mod commands;
#[cfg(feature = "cli")]
mod compatibility;
mod crowd_families;
mod crowds;
mod cues;
mod dice;
mod docs;
mod edits;
mod embedding;
mod escaping;
mod events;
mod failures;
mod far;
mod files;
#[cfg(feature = "cli")]
mod findings;
mod followers;
#[cfg(feature = "cli")]
mod gallery;
mod game_debugging;
mod game_files;
mod game_levels;
mod game_links;
mod hiding;
mod knowing;
mod level_art;
mod level_ldtk;
mod level_projections;
mod level_properties;
mod level_worlds;
mod levels;
mod limits;
#[cfg(feature = "cli")]
mod looks;
mod luau;
mod memory;
mod minds;
mod mistakes;
mod motion;
mod needs;
mod pathfinding;
mod paths_and_back;
mod perception;
mod personalities;
mod plans;
mod player;
mod poses;
mod random_edits;
mod random_levels;
mod randomness;
mod recordings;
mod reference_choices;
mod reference_paths;
mod reference_plans;
mod reference_routines;
mod reference_switches;
mod reference_trees;
mod reload;
mod removals;
#[cfg(feature = "cli")]
mod replays;
mod rounds;
mod routine_edits;
mod routines;
mod rules;
mod saved_agents;
mod saves;
mod searching;
mod senses;
#[cfg(feature = "cli")]
mod sharing;
mod smoothness;
mod soak;
mod support;
#[cfg(feature = "cli")]
mod sweeps;
mod tags;
mod talking;
mod threads;
mod trees;
#[cfg(feature = "cli")]
mod until;
#[cfg(feature = "cli")]
mod village;
#[cfg(all(feature = "studio", target_os = "linux"))]
mod window;
