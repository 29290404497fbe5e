//! Checking one script for every problem, with no scene to run it in.

use std::rc::Rc;
use std::sync::Arc;

use super::sprite;
use crate::diagnostic::{Diagnostic, Place, Result, Subject};
use crate::files::{Project, Reader, Wanted};
use crate::mind::{Description, KindRegistry, RegistrySource};
use crate::script::{Library, Machine, Role, Setting};
use crate::space::{Bounds, Landmarks, Obstacles, Terrain};
use crate::value::{Call, Table, Value};
use crate::world::Clock;

/// `in_scenes` says whether a name is in any of the project's scenes. A script that is `used_as` a role must have that
/// role.
pub(crate) fn script(
    project: Project,
    name: &str,
    used_as: Option<Role>,
    in_scenes: &dyn Fn(&str) -> bool,
) -> Vec<Diagnostic> {
    let mut problems = Vec::new();
    let outcome = examine(project, name, used_as, in_scenes, &mut problems);
    problems.extend(outcome.err());
    problems
}

fn examine(
    project: Project,
    name: &str,
    used_as: Option<Role>,
    in_scenes: &dyn Fn(&str) -> bool,
    problems: &mut Vec<Diagnostic>,
) -> Result<()> {
    let (reader, bounds) = (Rc::new(Reader::new(project, None)), Bounds::default());
    let library =
        Library::new(&Machine::new(Vec::new())?, reader.clone(), Setting { seed: 0, bounds, clock: Clock::new(60.0) });
    let Some(source) = reader.source(Wanted::Script(name.into()))? else { return Ok(()) };
    // A forgotten `return` must not pass a kind off as a module.
    let looks_like = [("agent", Role::Agent), ("director", Role::Director)].into_iter().find(|(word, _)| {
        source
            .text
            .lines()
            .any(|line| line.strip_prefix(word).is_some_and(|rest| rest.trim_start().starts_with(['{', '('])))
    });
    let role = library.role(name).map(|role| used_as.or(role).or(looks_like.map(|found| found.1)));
    let description =
        role.clone().and_then(|role| role.map(|role| library.describe(name, role, &Place::named(name))).transpose());
    let kind = description.as_ref().ok().and_then(Option::as_ref).filter(|_| matches!(role, Ok(Some(Role::Agent))));
    problems.extend(library.lint(&source, matches!(role, Ok(None)), kind));
    let (is_kind, Some(mut description)) = (kind.is_some(), description?) else { return Ok(()) };
    for _ in 0..50 {
        let is_elsewhere = |name: &str| library.is_elsewhere(name) || in_scenes(name) || library.is_scent(name);
        match compile_alone(&library, &description, is_kind, &is_elsewhere) {
            Ok(registry) => {
                problems.extend(library.misspelt_handlers(&registry));
                problems.extend(
                    registry
                        .kinds
                        .iter()
                        .flat_map(|kind| kind.short_sight(&kind.params.defaults))
                        .chain(registry.warnings),
                );
                break;
            }
            Err(error) => {
                description = without_the_culprit(&description, &error).ok_or_else(|| error.clone())?;
                problems.push(error);
            }
        }
    }
    Ok(())
}

/// Compiles a kind or a director, in an empty world.
pub(super) fn compile_alone(
    library: &Library,
    description: &Description,
    is_kind: bool,
    is_elsewhere: &dyn Fn(&str) -> bool,
) -> Result<KindRegistry> {
    let obstacles = Obstacles::plain(library.setting.bounds, Vec::new());
    let terrain = Terrain::new(obstacles, Landmarks::default(), Default::default());
    let registry_source = RegistrySource {
        kinds: if is_kind { std::slice::from_ref(description) } else { &[] },
        personalities: Vec::new(),
        changing_tags: &Default::default(),
        director: (!is_kind).then(|| description.clone()),
        listed: Vec::new(),
        terrain: &terrain,
        agent_names: Vec::new(),
        caps: &[],
        sprites: &|name, place| sprite(library, name, place),
        is_elsewhere,
        likeness_of: &|function| library.likeness_of(function),
        awaits_of: &|function| library.awaits_of(function),
        vocabularies: Vec::new(),
        record_readers: Vec::new(),
        choosers: Vec::new(),
    };
    registry_source.build()
}

/// The description less the key that an error is about, so that the errors behind it come to light.
fn without_the_culprit(description: &Description, error: &Diagnostic) -> Option<Description> {
    let (key, likely) = match error.subject()? {
        Subject::UnknownKey { key, likely } => (&**key, likely.as_deref()),
        Subject::Value(key) => (&**key, None),
        _ => return None,
    };
    let would_mislead = likely.into_iter().chain([key]).any(|key| ["states", "start", "params"].contains(&key));
    let (mut description, mut is_changed) = (description.clone(), false);
    for layer in &mut description.layers {
        is_changed |= strip(Arc::make_mut(&mut layer.table), key);
    }
    (is_changed && !would_mislead).then_some(description)
}

fn strip(table: &mut Table, key: &str) -> bool {
    let before = table.map.len();
    table.map.retain(|(name, _)| &**name != key);
    let is_changed = table.map.len() < before;
    let inner =
        table.map.iter_mut().filter(|(name, _)| &**name != "params").map(|(_, value)| value).chain(&mut table.list);
    inner.fold(is_changed, |is_changed, value| match value {
        Value::Table(table) => strip(Arc::make_mut(table), key) | is_changed,
        Value::Call(call) => strip(Arc::make_mut(&mut Arc::<Call>::make_mut(call).arguments), key) | is_changed,
        _ => is_changed,
    })
}
