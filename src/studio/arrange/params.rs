//! The params that an entry of the scene gives its agents.

use std::sync::Arc;

use super::Thing;
use crate::mind::Kind;
use crate::program::{ParamSources, Program};
use crate::scene::Step;
use crate::scene::edit::SceneText;
use crate::studio::Session;
use crate::value::Value;

pub(crate) struct EntryParam {
    pub name: Arc<str>,
    /// The entry's own, or else its personality's or its kind's. A `Between` is a table.
    pub value: Value,
    /// As the scene has it, if the entry sets it.
    pub written: Option<String>,
}

fn path(entry: usize, param: &str) -> Vec<Step> {
    vec!["agents".into(), entry.into(), "params".into(), param.into()]
}

/// The last one takes `params` with it, unless there is a comment inside.
pub(crate) fn without_param(text: SceneText, entry: usize, param: &str) -> SceneText {
    let path = path(entry, param);
    let text = text.without(&path).unwrap_or(text);
    let is_bare = text.value(&path[..3]).is_some_and(|map| map.chars().all(|c| c.is_whitespace() || "{}".contains(c)));
    text.without(&path[..3]).filter(|_| is_bare).unwrap_or(text)
}

/// An entry's kind, each of the kind's params, and then any that the entry sets but the kind has since lost.
fn params_of(program: &Program, entry: usize) -> Option<(&Kind, Vec<EntryParam>)> {
    let (scene, registry) = (&program.scene, &program.registry);
    let group = scene.groups.get(entry)?;
    let personality = group.personality.as_ref();
    let kind = &registry.kinds[usize::from(registry.find_variant(&group.kind, personality)?)];
    let sources = ParamSources { id: 0, stream: 0, group: None, personality, own: &[], of_game: &[] };
    let inherited = program.params(kind, &sources);
    let strays = group.params.iter().filter(|(name, _)| kind.params.find(name).is_none()).map(|it| (&it.0, &it.1));
    let param = |(name, inherited): (&Arc<str>, &Value)| EntryParam {
        name: name.clone(),
        value: group.params.iter().find(|own| own.0 == *name).map_or(inherited, |own| &own.1).clone(),
        written: scene.span(&path(entry, name)).map(|span| scene.source.text[span].into()),
    };
    Some((kind, kind.params.names.iter().zip(&*inherited).chain(strays).map(param).collect()))
}

/// Gives the new name to each entry that has a thing's old name as a param, so that a guard keeps its path.
pub(super) fn following_a_rename(program: &Program, text: SceneText, thing: &Thing, name: &str) -> Option<SceneText> {
    let is_shared = Thing::all(&program.scene).any(|other| other != *thing && other.key() == thing.key());
    let entries = (0..program.scene.own_groups()).filter(|_| !is_shared);
    let params = entries.filter_map(|nth| Some((nth, params_of(program, nth)?.1)));
    params
        .flat_map(|(nth, params)| params.into_iter().map(move |param| (nth, param)))
        .filter(|(_, param)| param.value.text() == thing.key())
        .try_fold(text, |text, (nth, param)| text.with(&path(nth, &param.name), &format!("{name:?}")))
}

impl Session {
    pub fn entry_params(&self, entry: usize) -> Option<(&Kind, Vec<EntryParam>)> {
        params_of(self.simulation.inspect().latest(), entry)
    }

    /// `written` is as a scene has it. With none, the entry goes back to its kind's or its personality's value.
    pub fn set_entry_param(&mut self, entry: usize, param: &str, written: Option<&str>) {
        let path = path(entry, param);
        self.edit_field(&path, |text| match written {
            Some(written) => text.with(&path, written),
            None => Some(without_param(text, entry, param)),
        });
    }
}
