//! A compiled kind of agent.

use std::collections::BTreeSet;
use std::sync::Arc;

use super::awaitable::Awaitable;
use super::body::{BodyPlan, SENSES};
use super::event_names::OF_AGENTS;
use super::keys::{KIND_ONLY, SHARED};
use super::params::Params;
use super::role::Role;
use super::slots::Slots;
use super::state::{Imposed, State, StateReader, misplaced};
use super::tree::Tree;
use super::{Description, Layer};
use crate::diagnostic::{Diagnostic, Result};
use crate::look::{Figure, Look, SpriteLoader, colour};
use crate::sense::{KindSenses, Kinds, Meaning, RECALL_CELLS};
use crate::shape::Colour;
use crate::space::ScentRules;
use crate::steering::{Builder, CrowdTables, Hider, Identities, KIND_PATH_KEYS, Lead, PathOptions, Plan, Query};
use crate::value::{Fields, Handle, Key, Value, short};
use crate::world::{Asker, Body, Cell, Choice, Layout, Row, Stamp};

pub(crate) const SCENT: &[Key] = &[
    Key::number("half_life", 10.0, "s", "The time for the scent to fade by half.").positive(),
    Key::number("spread", 10.0, "units²/s", "The diffusion rate."),
    Key::number("cell", 8.0, "units", "The cell size of the scent's grid, which has at most 512 cells a side.")
        .positive(),
    Key::other("color", "string", "The colour in which the scent is drawn."),
];

/// Which of the engine's events a kind has handlers for.
#[derive(Clone, Copy, Default, PartialEq)]
pub(super) struct HandledEvents {
    pub zones: bool,
    pub touch: bool,
    pub walls: bool,
    pub sight: bool,
    pub no_path: bool,
}

impl HandledEvents {
    /// Whether the kind handles any event that can happen in mid-move: with agents, zones or walls.
    pub fn passings(&self) -> bool {
        self.touch || self.zones || self.walls
    }

    fn of(handles: impl Fn(&str) -> bool) -> Self {
        Self {
            zones: handles("enter_zone") || handles("leave_zone"),
            touch: handles("touch"),
            walls: handles("touch_wall"),
            sight: handles("see") || handles("lose"),
            no_path: handles("no_way"),
        }
    }
}

fn handled<'a>(states: &'a [State], received: &'a BTreeSet<Arc<str>>, message: &str) -> Option<&'a Arc<str>> {
    let mut names = states.iter().flat_map(|state| &state.on).map(|(name, _)| name);
    names.find(|name| ***name == *message).or_else(|| received.get(message))
}

/// Who may read a kind's perception records. Records have a cost, so a kind keeps none if nothing reads them.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum RecordUse {
    None,
    ByItself,
    /// A director or a module reads them, or the kind uses them only in environment queries.
    IfItHasTheSenses,
}

/// What the rest of the scene means for a kind.
pub(super) struct Circumstances<'a> {
    /// For a look that gives none.
    pub colour: Colour,
    pub record_use: RecordUse,
    pub imposed: &'a [Imposed<'a>],
    pub awaitable: Awaitable<'a>,
}

pub(crate) struct Kind {
    pub name: Arc<str>,
    /// The personalities whose `with` is applied.
    pub variant: Vec<Arc<str>>,
    /// The name combined with `variant`.
    pub key: Arc<str>,
    /// The tags that its agents spawn with.
    pub tags: Vec<Arc<str>>,
    pub description: Description,
    pub params: Params,
    pub memories: Vec<Handle>,
    /// The first is the kind itself.
    pub states: Vec<State>,
    pub layout: Layout,
    pub identities: Identities,
    /// Where its sightings are kept, if it has `recall` in any state.
    pub recall: Option<Cell>,
    /// Where the sighting of each changing tag is kept, with that of each kind that is born with the tag.
    pub(super) tag_recalls: Vec<(Cell, Cell)>,
    /// The ticks skipped since the agent last thought, if the kind has `when_far` in any state.
    pub skipped: Option<Cell>,
    pub senses: KindSenses,
    /// The kinds for whose agents it keeps perception records.
    pub watched: Kinds,
    pub path_options: PathOptions,
    pub crowd: CrowdTables,
    pub slots: Slots,
    /// Each `best` that is a target.
    pub queries: Vec<Arc<Query>>,
    pub hiders: Vec<Arc<Hider>>,
    pub leads: Vec<(Meaning, Lead)>,
    pub uses_ranks: bool,
    /// Whether the player steers it in any state.
    pub is_controlled: bool,
    pub has_trees: bool,
    pub(super) wants: HandledEvents,
    /// The messages that a `receive` may wait for.
    received: BTreeSet<Arc<str>>,
    receives_any: bool,
    /// The cell for `task_flag`s, if it has a routine.
    pub task_flags: Option<Cell>,
    /// Whether it has a routine, or may be cued.
    pub runs_tasks: bool,
    pub may_await_hide: bool,
    /// False if nothing in it needs Lua at run time.
    pub is_scripted: bool,
}

impl Layer {
    pub(super) fn fields(&self) -> Result<Fields> {
        Fields::new(&self.table, &self.place, "a key of an agent", &[KIND_ONLY, SHARED].concat(), 0).map_err(misplaced)
    }

    pub fn tags(&self) -> Result<Vec<Arc<str>>> {
        Ok(self.fields()?.names("tags", "prey")?.unwrap_or_default())
    }

    pub(super) fn scents(&self) -> Result<Vec<ScentRules>> {
        let fields = self.fields()?;
        let rules = |(name, value): &(Arc<str>, Value)| {
            let table = value.table().ok_or_else(|| fields.wrong("scents", "a table of tables"))?;
            let fields = Fields::new(table, &fields.at("scents").key(name), "a scent setting", SCENT, 0)?;
            let [spread, half_life, cell] = ["spread", "half_life", "cell"].map(|key| fields.number(key));
            let (spread, half_life, cell) = (spread? as f32, half_life? as f32, cell? as f32);
            Ok(ScentRules {
                name: name.clone(),
                spread,
                half_life,
                cell,
                colour: colour(&fields)?.unwrap_or(Colour::GREEN),
            })
        };
        fields.named_table("scents")?.map.iter().map(rules).collect()
    }
}

impl Kind {
    pub(super) fn build(
        description: &Description,
        role: &Role,
        Circumstances { colour, record_use, imposed, awaitable }: Circumstances,
        mut builder: Builder,
        sprites: SpriteLoader,
    ) -> Result<Self> {
        let fields = description.merged().fields()?;
        if !matches!(fields.get("memory"), None | Some(Value::Kept(_))) {
            return Err(fields.wrong("memory", "a table"));
        }
        let mut params = Params::parse(&fields)?;
        builder.params.clone_from(&params.names);
        builder.variant.clone_from(&role.variant);
        let paths = fields.fields("ways", "a setting of `ways`", KIND_PATH_KEYS)?;
        builder.path_options = builder.path_options_with(&paths)?;
        builder.path_options.opens_doors = paths.flag("opens_doors")?;
        let slots = Slots::parse(&fields, &params.defaults, &mut builder)?;
        let functions_before = builder.functions.len();
        let has_variants = params.personalities.iter().any(|personality| personality.overrides);
        let has_rates = super::elapsed::has_rates(&fields.table);
        let mut reader = StateReader {
            builder: &mut builder,
            has_variants,
            has_rates,
            sprites,
            plain_look: Look::plain(colour),
            states: Vec::new(),
        };
        reader.read(&"".into(), &fields, None)?;
        reader.make_plans(imposed)?;
        let sheets = reader.states.iter().filter_map(|state| match &state.look.figure {
            Figure::Sprite(sheet) => Some(&**sheet),
            _ => None,
        });
        reader.builder.warnings.extend(crate::look::sheet::strays(sheets, || description.all_state_names()));
        let mut states = reader.states;
        let (receives_any, may_be_cued) = (awaitable.provide(&mut builder), !awaitable.cued.is_empty());
        let received = std::mem::take(&mut builder.received);
        let handles = |message: &str| handled(&states, &received, message).is_some();
        let uses_doors = builder.uses_doors || builder.path_options.may_use_doors() || handles("reach_door");
        let wants = HandledEvents::of(handles);
        states.iter_mut().for_each(|it| (it.plan.uses_doors, it.cued_plan.uses_doors) = (uses_doors, uses_doors));
        params.limit(std::mem::take(&mut builder.param_uses), &fields)?;
        let (mut recall, mut tag_recalls) = (None, Vec::new());
        if states.iter().any(|state| state.body.may_recall()) {
            let names = &builder.around.names.keys;
            let cells: Vec<Cell> =
                names.iter().map(|kind| builder.layout.reserve(format!("recall {kind}"), RECALL_CELLS)).collect();
            builder.layout.stamps.extend(cells.iter().map(|&cell| (cell, Stamp::PastPlusOne)));
            recall = cells.first().copied();
            let tags = &builder.around.names.changing_tags;
            for (tag, &own) in tags.iter().zip(&cells[cells.len() - tags.len()..]) {
                tag_recalls.extend(tag.born_with.iter().map(|&kind| (own, cells[kind as usize])));
            }
        }
        let may_be_far = states.iter().any(|state| state.when_far.is_some());
        let skipped = may_be_far.then(|| builder.layout.reserve("when_far".into(), 1));
        let watched = builder.kinds_listed(&fields.fields("senses", "a sense", SENSES)?, "watches", "thief")?;
        let watched = watched.unwrap_or_else(|| builder.around.names.everyone.clone());
        let in_any_state = |has: fn(&BodyPlan) -> bool| states.iter().any(|state| has(&state.body));
        if in_any_state(BodyPlan::may_notice) {
            builder.senses.slow_to_notice = watched.clone();
        }
        let keeps_track = builder.keeps_track
            || record_use == RecordUse::ByItself
            || ((record_use == RecordUse::IfItHasTheSenses || builder.asks_knowledge)
                && in_any_state(|it| it.may_recall() || it.may_hear()))
            || in_any_state(|it| it.may_notice() || it.may_forget());
        let (names, identities) = (builder.around.names, builder.take_identities());
        let is_tracked = |&kind: &u16| names.holding(&builder.tracked, kind).is_some();
        let has_trees = states.iter().any(|state| state.trees().next().is_some());
        let is_scripted = builder.functions.len() > functions_before || has_trees || !builder.queries.is_empty()
            // A cued `action` may choose a state.
            || may_be_cued && states.len() > 1;
        Ok(Self {
            name: description.name.clone(),
            variant: role.variant.clone(),
            key: role.key(),
            tags: description.merged().tags()?,
            description: description.clone(),
            params,
            memories: description.memories(),
            wants,
            received,
            receives_any,
            task_flags: builder.task_flags,
            runs_tasks: may_be_cued || builder.task_flags.is_some(),
            states,
            identities,
            layout: builder.layout,
            recall,
            tag_recalls,
            skipped,
            senses: builder.senses,
            watched: if keeps_track { watched } else { watched.iter().copied().filter(is_tracked).collect() },
            path_options: builder.path_options,
            crowd: builder.crowd,
            slots,
            queries: builder.queries,
            hiders: builder.hiders,
            leads: builder.leads,
            uses_ranks: builder.uses_ranks,
            may_await_hide: builder.may_await_hide,
            is_controlled: builder.is_controlled,
            has_trees,
            is_scripted,
        })
    }

    #[inline]
    pub fn state(&self, state: u16) -> &State {
        &self.states[state as usize]
    }

    #[inline]
    pub fn find_state(&self, name: &[u8]) -> Option<u16> {
        self.states.iter().skip(1).position(|state| state.name.as_bytes() == name).map(|at| at as u16 + 1)
    }

    pub fn state_names(&self) -> impl Iterator<Item = &Arc<str>> + Clone {
        self.states.iter().skip(1).map(|state| &state.name)
    }

    pub fn innermost_states(&self) -> impl Iterator<Item = &State> {
        self.states.iter().skip(1).filter(|state| state.children.is_empty())
    }

    /// The innermost state that entering this one leads to, ignoring scores.
    pub fn innermost(&self, state: u16) -> u16 {
        self.state(state).start.map_or(state, |start| self.innermost(start))
    }

    #[inline]
    pub fn plan(&self, state: u16, is_held: bool) -> &Plan {
        if is_held { &self.state(state).cued_plan } else { &self.state(state).plan }
    }

    pub fn body(&self, state: u16, params: &[Value]) -> Body {
        self.state(state).body.resolve(params)
    }

    /// The trees and routines of a state and of its ancestors.
    pub(super) fn active_trees(&self, state: u16) -> impl Iterator<Item = &Tree> {
        self.state(state).chain.iter().flat_map(|&it| self.state(it).trees())
    }

    pub fn restart_trees(&self, state: u16, row: &Row) {
        self.active_trees(state).for_each(|tree| tree.restart(row));
    }

    /// Whether an agent that has migrated into a state still has the state and the query that made a choice.
    pub fn may_keep(&self, choice: &Choice, state: u16) -> bool {
        self.state(state).chain.iter().any(|&it| self.state(it).name == choice.state)
            && match choice.asker {
                // An awaited node may have made it.
                Asker::Target if self.runs_tasks => true,
                Asker::Hide if self.may_await_hide => true,
                Asker::Target => {
                    self.queries.iter().any(|it| it.key == choice.key && (it.claims || !choice.is_claimed()))
                }
                Asker::Hide => self.hiders.iter().any(|hider| hider.key == choice.key),
                Asker::Script => true,
            }
    }

    /// Whether it has a handler for `see` or `lose`.
    pub fn handles_sightings(&self) -> bool {
        self.wants.sight
    }

    pub fn handles(&self, message: &str) -> bool {
        self.handled(message).is_some() || self.may_receive(message)
    }

    pub(super) fn may_receive(&self, message: &str) -> bool {
        self.received.contains(message) || self.receives_any && !OF_AGENTS.contains(&message)
    }

    /// A message's name, if it has a handler for it.
    pub(super) fn handled(&self, message: &str) -> Option<&Arc<str>> {
        handled(&self.states, &self.received, message)
    }

    /// A warning for each radius that sight would cut short, with these params.
    pub fn short_sight(&self, params: &[Value]) -> impl Iterator<Item = Diagnostic> {
        self.states.iter().flat_map(move |state| {
            let sight = state.body.resolve(params).sight;
            state.radii.iter().filter(move |(radius, _)| radius.of_params(params) > sight).map(move |(_, place)| {
                let warning =
                    place.warning(format!("this radius is beyond {}'s sight, {}", self.name, short(sight.into())));
                warning.with_hint("only agents in sight count: raise `senses.sight`, or lower the radius")
            })
        })
    }
}
