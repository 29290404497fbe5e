//! Every stated limit, with its reason. `docs/limits.md` lists them for designers.

use std::time::Duration;

/// Largest script or scene, in bytes: far beyond anything typed, yet read in a few milliseconds.
pub(crate) const FILE_BYTES: usize = 4 << 20;

/// Largest script whose text is examined. Larger ones are data or libraries, and parsing them would hold up a reload.
pub(crate) const PARSED_BYTES: usize = 256 << 10;
/// Largest file in the studio's script pane, which lays out the whole text, at some 300 bytes a letter.
pub(crate) const PANE_BYTES: usize = 256 << 10;
/// Edits in the studio that can be undone, and the bytes of text that they may hold.
pub(crate) const UNDOS: usize = 500;
pub(crate) const UNDO_BYTES: usize = 64 << 20;
/// Folders that the studio looks in to list a project's files, and files of one sort that it lists. A link may lead round
/// in a circle, and a scene may lie in a folder that holds far more than its project.
pub(crate) const WALKED_FOLDERS: usize = 200;
pub(crate) const LISTED_FILES: usize = 2_000;
/// Longest condition or line of the console, in bytes.
pub(crate) const TYPED_BYTES: usize = 64 << 10;
/// Largest sprite file, in bytes.
pub(crate) const SPRITE_BYTES: usize = 4 << 20;

/// Largest level, tileset or picture of a level, in bytes. Each is read again four times a second, to notice a save.
pub(crate) const LEVEL_BYTES: usize = 32 << 20;
/// Files that one level is made of.
pub(crate) const LEVEL_FILES: usize = 2_000;
/// Cells in all of a level's layers, empty or not: four layers of 2,048 a side. It is checked before any is unpacked.
pub(crate) const LEVEL_TILES: usize = 1 << 24;
/// Tiles that are drawn, at 48 bytes each.
pub(crate) const LEVEL_STAMPS: usize = 1 << 22;
/// Pixels in all of a level's pictures: 256 MiB once decoded.
pub(crate) const LEVEL_PIXELS: u64 = 1 << 26;
/// Corners of a level's walls, once runs of tiles are joined. A navmesh of so many takes some seconds to make.
pub(crate) const LEVEL_CORNERS: usize = 1_000_000;
pub(crate) const LEVEL_OBJECTS: usize = 200_000;
/// Tiled properties in all, once the classes' defaults are filled in. A small project can make a vast number of them.
pub(crate) const LEVEL_PROPERTIES: usize = 1 << 22;
/// Patterns in a Tiled world. Each is tried on every map in its folder.
pub(crate) const LEVEL_PATTERNS: usize = 100;
/// Finding the line of each takes a pass over its file.
pub(crate) const LEVEL_WARNINGS: usize = 100;

/// Files of a shared project, and their bytes once unpacked. A browser holds several copies of them all.
pub(crate) const BUNDLE_FILES: usize = 2_000;
pub(crate) const BUNDLE_BYTES: usize = 64 << 20;
/// A zip as it is stored, and its entries, counting folders and what is left out, such as `.git`.
pub(crate) const ZIP_BYTES: usize = 128 << 20;
pub(crate) const ZIP_ENTRIES: usize = 100_000;
/// A path in a shared project, in bytes. No common file system allows a longer name.
pub(crate) const PATH_BYTES: usize = 255;
/// Characters after a link's `#`. Firefox and Safari are unreliable with much longer addresses.
pub(crate) const LINK_CHARS: usize = 64_000;

/// Actions in a recording: a mouse that moves on every tick for over three hours. Its file is limited as a level's is.
pub(crate) const CUES: usize = 700_000;

/// Largest saved game, in bytes: room for the most agents, each with a kilobyte.
pub(crate) const SAVE_BYTES: u64 = 2 << 30;
/// The journal of one part of a replay, after which another starts; and the finished parts that are kept.
pub(crate) const JOURNAL_BYTES: usize = 64 << 20;
pub(crate) const REPLAY_BYTES: usize = 192 << 20;
pub(crate) const PARTS: usize = 100;
/// Different calls of a game's functions by the scripts' top levels that are kept for a replay.
pub(crate) const CONSTANTS: usize = 10_000;
/// Living agents: under a gigabyte of columns. In a browser, they and their scripts' memory must fit in 2 GB.
pub(crate) const AGENTS: usize = if cfg!(target_family = "wasm") { 500_000 } else { 2_000_000 };
/// Kinds in one scene. Recall keeps a record for each.
pub(crate) const KINDS: usize = 256;

/// Personalities that have `with`, and combinations of them, in one scene. Each is compiled as a kind is.
pub(crate) const VARIANTS: usize = 256;
/// Different personalities, counting each combination, that the agents of one run have had.
pub(crate) const PERSONALITIES: usize = 4_096;
/// Personalities that one entry of a scene deals out. All are compared for each agent.
pub(crate) const SHARES: usize = 256;
/// Pairs of a tag and a kind whose agents gain or lose it. Each has a grid that is filled on every tick.
pub(crate) const CHANGING_TAGS: usize = 64;
/// Modules that one memory or message may refer to, each of which is looked for on disk.
pub(crate) const MODULES: usize = 10_000;
/// Items of a constant list, or waypoints of a path, that are followed through an edit. Longer ones go by position.
pub(crate) const MATCHED_ITEMS: usize = 256;
/// States in one kind.
pub(crate) const STATES: usize = 1_000;
/// Nodes in all the plans of one kind. A plan that several states inherit is built for each.
pub(crate) const PLAN_NODES: usize = 100_000;
/// Others that one agent keeps track of. A heap in which all see each other would otherwise need the square of its size.
pub(crate) const PERCEPTION_RECORDS: usize = 256;
/// Candidates of one `best`, the points that `around` may be asked for, and the candidates kept to explain a choice.
pub(crate) const CANDIDATES: usize = 20_000;
pub(crate) const POINTS: usize = 10_000;
pub(crate) const CANDIDATES_KEPT: usize = 160;
/// Tests and preferences of one `best`, and the nearest targets that each takes account of.
pub(crate) const CRITERIA: usize = 64;
pub(crate) const ANCHORS: usize = 32;
/// Paths that `short_way` measures in one query, the most promising first. Each is a search.
pub(crate) const PATHS_MEASURED: usize = 256;
/// Answers of `me:best` that one agent keeps, and so the claims that it can make that way.
pub(crate) const CHOICES: usize = 32;
/// Slots in one thing's list.
pub(crate) const SLOTS: usize = 1_000;
/// Facts, actions and goals of one `plan`, and the steps that it can find. Sets of these are bits in a word.
pub(crate) const FACTS: usize = 64;
pub(crate) const ACTIONS: usize = 64;
pub(crate) const GOALS: usize = 32;
pub(crate) const PLAN_STEPS: usize = 64;
/// Sets of facts that one search for a plan may come to: a few milliseconds' work.
pub(crate) const PLAN_EFFORT: u32 = 20_000;
/// Helpers that one routine is inside at once, and tasks inside each other. Those run recursively.
pub(crate) const HELPER_DEPTH: i32 = 200;
pub(crate) const TASK_DEPTH: u32 = 32;
/// Tasks that one agent runs at once, and the cells of all their nodes.
pub(crate) const TASKS: usize = 1_000;
pub(crate) const TASK_CELLS: u32 = 100_000;
/// Awaits that one task passes in a tick before it pauses, and that a routine does with all the tasks under it.
pub(crate) const AWAITS_PER_TICK: u32 = 256;
pub(crate) const NESTED_AWAITS_PER_TICK: u32 = 10_000;
/// Awaited nodes that are kept compiled, in case they are awaited again.
pub(crate) const COMPILED_NODES: usize = 4_096;
/// Scents in one scene. Each has a grid that is updated on every tick.
pub(crate) const SCENTS: usize = 32;
/// Births in one tick, which stops a runaway `world:spawn` loop early.
pub(crate) const BIRTHS_PER_TICK: usize = 100_000;
/// Messages waiting for delivery.
pub(crate) const MESSAGES: usize = 100_000;
/// Values in all waiting messages, births and drawings together, which no Lua limit covers: about 100 MiB.
pub(crate) const WAITING_VALUES: usize = 2_000_000;
/// Handler calls in one tick: a shout in a crowd, answered by shouts, grows with the square of the crowd.
pub(crate) const DELIVERIES_PER_TICK: usize = 1_000_000;
/// Further deliveries for each living agent. On its first tick each `see`s all its neighbours.
pub(crate) const DELIVERIES_PER_AGENT: usize = 32;
/// Depth of the tables in a description or a message. Plans are evaluated recursively.
pub(crate) const NESTING: usize = 64;
/// Depth of Lua's syntax in a browser, whose call stack holds the syntax tree's visitors for about 700 levels.
#[cfg(target_family = "wasm")]
pub(crate) const BROWSER_SYNTAX_DEPTH: i32 = 300;
/// Values in one description or message. A table that is used twice counts twice.
pub(crate) const VALUES: usize = 100_000;
/// Memory for all scripts, before the allowance for each agent.
pub(crate) const SCRIPT_BYTES: usize = 256 << 20;
/// Further script memory for each living agent.
pub(crate) const SCRIPT_BYTES_PER_AGENT: usize = 1 << 10;
/// Lines that scripts may print in one tick.
pub(crate) const PRINTS_PER_TICK: usize = 1_000;
/// Characters kept of one printed line, label or message.
pub(crate) const TEXT_CHARS: usize = 2_000;
/// Log entries kept until someone reads them.
pub(crate) const LOG_ENTRIES: usize = 10_000;
/// Shapes that scripts may have on show.
pub(crate) const DRAWINGS: usize = 100_000;
/// Lines of text, and bars, that scripts may show the player: as many as fit a small window.
pub(crate) const ON_SHOW: usize = 12;
/// Distinct names given to `world:record`.
pub(crate) const MEASURES: usize = 1_000;
/// Findings of each sort that a run keeps a note of, and the jittering or circling agents of one kind among them.
pub(crate) const FINDINGS: usize = 1_000;
pub(crate) const FINDINGS_OF_A_KIND: usize = 50;
/// Agents that are watched for jitter and circling at one time.
pub(crate) const WATCHED: usize = 1_000;
/// Points in a trail.
pub(crate) const TRAIL_POINTS: usize = 1_000;
/// Size of any coordinate, length, speed or force. Squares and products of these stay finite in an `f32`.
pub(crate) const MAGNITUDE: f64 = 1e9;
/// Smallest mass, world side or other number that is divided by.
pub(crate) const TINY: f64 = 1e-6;
/// Ticks a second.
pub(crate) const TICK_RATE: f64 = 10_000.0;
pub(crate) const LEAST_TICK_RATE: f64 = 0.01;
/// Edges of all obstacles together.
pub(crate) const OBSTACLE_EDGES: usize = 200_000;
/// Corners of the obstacles that have names. They are indexed afresh whenever one changes.
pub(crate) const NAMED_CORNERS: usize = 20_000;
/// Doors, each of which a search asks about.
pub(crate) const DOORS: usize = 10_000;
/// Off-mesh links, each of which a search finds in the navmesh.
pub(crate) const LINKS: usize = 1_000;
/// Costs that scripts have set.
pub(crate) const COSTS: usize = 1_000;
/// One call of a script function: long enough for any set-up, short enough not to look like a hang.
pub(crate) const CALL_TIME: Duration = Duration::from_millis(400);
/// Further time for each living agent, because a director may visit them all.
pub(crate) const CALL_TIME_PER_AGENT: Duration = Duration::from_micros(5);
/// The least that this shrinks to, for a function that has run away for many agents.
pub(crate) const LEAST_CALL_TIME: Duration = Duration::from_micros(100);
/// Agents, of those for which one function keeps failing or running away, that are tried again in one tick.
pub(crate) const RETRIES_PER_TICK: usize = 100;
pub(crate) const RUNAWAY_RETRIES_PER_TICK: usize = 10;
/// All the calls of one tick, and the further time for each living agent.
pub(crate) const TICK_TIME: Duration = Duration::from_secs(2);
pub(crate) const TICK_TIME_PER_AGENT: Duration = Duration::from_micros(100);
/// A picture's width or height, in pixels: 256 MiB at most.
pub(crate) const PICTURE_SIDE: u32 = 8192;
/// Frames of a GIF, which is built in memory.
pub(crate) const FRAMES: u64 = 6000;
/// Runs in one sweep.
pub(crate) const RUNS: usize = 1_000_000;

/// How much of a run the studio's timeline keeps, while there is room.
pub(crate) const TIMELINE_SECONDS: f64 = 300.0;
