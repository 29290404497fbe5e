//! Saving an agent's sliders as a new personality of its kind.

use std::sync::Arc;

use super::Session;
use super::arrange::without_param;
use super::naming::vet_word;
use super::spelling::{quoted, written};
use crate::AgentId;
use crate::diagnostic::Source;
use crate::files::Wanted;
use crate::mind::Kind;
use crate::program::{ParamSources, Program, Scope, Setup, Tweak};
use crate::script::literal::{self, field};
use crate::value::Value;

/// The most letters of values on one line of a script, which leaves room for a name and the indentation.
const LINE: usize = 70;

pub(super) struct Ingredient {
    pub param: Arc<str>,
    pub value: Value,
    pub is_wanted: bool,
}

/// What a new personality is made from. The agent may be gone by the time that it has a name.
pub(super) struct Recipe {
    pub kind: Arc<str>,
    pub file: String,
    pub values: Vec<Ingredient>,
    agent: u32,
    /// The agent's personalities that have `with`. Values cannot stand in for those, so it keeps them.
    kept: Vec<Arc<str>>,
    /// The sliders that are in force for the agent.
    sliders: Vec<Tweak>,
}

fn kind_of<'a>(program: &'a Program, name: &str) -> Result<&'a Kind, String> {
    let nth = program.registry.find_kind(name).ok_or("its kind is no longer in the scene")?;
    Ok(&program.registry.kinds[usize::from(nth)])
}

/// `step` is one of indentation.
fn table(values: &[&Ingredient], step: &str) -> String {
    let mut lines = Vec::<String>::new();
    for entry in values.iter().map(|it| format!("{} = {}", field(&it.param), written(&it.value, "vec"))) {
        match lines.last_mut().filter(|line| line.len() + entry.len() < LINE) {
            Some(line) => line.extend([", ", &entry]),
            None => lines.push(entry),
        }
    }
    match &lines[..] {
        [line] => format!("{{ {line} }}"),
        _ => format!("{{\n{step}{},\n}}", lines.join(&format!(",\n{step}"))),
    }
}

impl Session {
    /// The kind's own script. A parent or a module serves other kinds too.
    fn script_of(&mut self, kind: &str) -> Result<Arc<Source>, String> {
        let program = self.simulation.inspect().latest().clone();
        let own = program.library.reader.source(Wanted::Script(kind.into())).map_err(|error| error.brief())?;
        let described_in = kind_of(&program, kind)?.description.layers.last().map(|layer| &layer.place.source);
        match own.zip(described_in) {
            Some((own, _)) if own.path.is_none() => Err(self.not_on_disk(&own.name)),
            Some((own, other)) if own.name != other.name => {
                Err(format!("{} takes its `agent {{ }}` from {}, so add the personality there", own.name, other.name))
            }
            found => found.map(|(own, _)| own).ok_or_else(|| format!("there is no script called \"{kind}\"")),
        }
    }

    /// For the chosen agent, from its values as they are now.
    pub fn personality_recipe(&mut self) -> Result<Recipe, String> {
        let program = self.simulation.inspect().latest().clone();
        let agent = self.chosen.and_then(|id| self.simulation.agent(AgentId(id))).ok_or("no agent is chosen")?;
        let (id, kind, personality) = (agent.id().0, agent.compiled(), agent.personality().unwrap_or(""));
        let now = Vec::from_iter(kind.params.names.iter().cloned().zip(agent.params().iter().cloned()));
        let has = kind.params.personalities_in(personality).unwrap_or_default();
        let is_in_force = |tweak: &&Tweak| {
            let reaches_it = match &tweak.scope {
                Scope::Kind => true,
                Scope::Personality(name) => has.iter().any(|it| it.name == *name),
                Scope::Agent(other) => *other == id,
                Scope::Everyone => false,
            };
            tweak.kind == kind.name && reaches_it && now.contains(&(tweak.param.clone(), tweak.value.clone()))
        };
        let sliders = Vec::from_iter(program.setup.tweaks.iter().filter(is_in_force).cloned());
        let of_entry = agent.group().and_then(|nth| program.scene.groups.get(nth)).map_or(&[][..], |it| &it.params);
        drop(has);
        let (kept, kind) = (kind.params.variant_of(personality), kind.name.clone());
        let file = self.script_of(&kind)?.name.clone();

        // A slider for the whole kind has replaced the default in the running program.
        let as_saved =
            program.revised(Setup { tweaks: Vec::new(), ..program.setup.clone() }).map_err(|it| it.brief())?;
        let (plain, combined) = (kind_of(&as_saved, &kind)?, Arc::from(kept.join(" ")));
        let variant = as_saved.registry.find_variant(&kind, Some(&combined));
        let variant = variant.map_or(plain, |nth| &as_saved.registry.kinds[usize::from(nth)]);
        let sources = ParamSources { id, stream: 0, group: None, personality: Some(&combined), own: &[], of_game: &[] };
        let with_the_kept = as_saved.params(variant, &sources);
        let differs = |(param, value): &(Arc<str>, Value)| {
            plain.params.find(param).is_some_and(|nth| plain.params.defaults[nth] != *value)
                || variant.params.find(param).is_some_and(|nth| with_the_kept[nth] != *value)
        };
        // A name in the agent's entry, such as its path's, belongs to this scene and not to a character.
        let ingredient = |pair: (Arc<str>, Value)| {
            let is_wanted = pair.1.text().is_none() || !of_entry.contains(&pair);
            Ingredient { param: pair.0, value: pair.1, is_wanted }
        };
        let values = Vec::from_iter(now.into_iter().filter(differs).map(ingredient));
        if values.is_empty() {
            return Err(format!("this {kind} has only its kind's values, so move a slider first"));
        }
        Ok(Recipe { kind, file, values, agent: id, kept, sliders })
    }

    pub fn vet_personality(&self, kind: &str, name: &str) -> Result<(), String> {
        vet_word(name)?;
        let known = &kind_of(self.simulation.inspect().latest(), kind)?.params.personalities;
        let same = known.iter().find(|it| it.name.eq_ignore_ascii_case(name));
        same.map_or(Ok(()), |it| Err(format!("There is already a personality called \"{}\".", it.name)))
    }

    /// Writes it into the script, puts back the sliders that it has taken, and gives it to the agent.
    pub fn save_personality(&mut self, recipe: &Recipe, name: &str) -> Result<(), String> {
        let values = Vec::from_iter(recipe.values.iter().filter(|it| it.is_wanted));
        if values.is_empty() {
            return Err("no value is ticked".into());
        }
        self.add_personality(&recipe.kind, name, &values)?;
        let is_left_out = |tweak: &Tweak| recipe.values.iter().any(|it| it.param == tweak.param && !it.is_wanted);
        self.revise(|setup| setup.tweaks.retain(|tweak| !recipe.sliders.contains(tweak) || is_left_out(tweak)));
        let combined = Vec::from_iter(recipe.kept.iter().map(|it| &**it).chain([name])).join(" ");
        let outcome = self.give_personality(recipe.agent, &combined, &values);
        self.report(outcome);
        Ok(())
    }

    fn add_personality(&mut self, kind: &str, name: &str, values: &[&Ingredient]) -> Result<(), String> {
        if let Some(error) = self.simulation.inspect().load_error() {
            return Err(format!("the files do not load, so fix this first: {}", error.brief()));
        }
        self.vet_personality(kind, name).map_err(|why| why.trim_end_matches('.').to_owned())?;
        let source = self.script_of(kind)?;
        let layers = &kind_of(self.simulation.inspect().latest(), kind)?.description.layers;
        let step = literal::step_of(&source.text);
        let table = table(values, step);
        let (range, entry) = if layers.last().is_some_and(|layer| layer.table.get("personalities").is_some()) {
            literal::addition(&source.text, &["personalities", name], &table)?
        } else {
            let all = format!("{{\n{step}{} = {},\n}}", field(name), table.replace('\n', &format!("\n{step}")));
            literal::addition(&source.text, &["personalities"], &all)?
        };
        self.write(&source, range.clone(), &entry)?;

        // A script can build its description in any way, so only running it shows whether that was the right place.
        let run = self.simulation.inspect();
        let known = kind_of(run.latest(), kind).map_or(&[][..], |kind| &kind.params.personalities);
        if known.iter().any(|it| *it.name == *name) {
            return Ok(());
        }
        let why = run.load_error().map_or("its `personalities` are computed".into(), |error| error.brief());
        let mut text = source.text.clone();
        text.replace_range(range, &entry);
        self.write_text(&Source { name: source.name.clone(), path: source.path.clone(), text }, &source.text)?;
        Err(format!("{} is as it was, because {why}", source.name))
    }

    /// Says what has happened.
    fn give_personality(&mut self, id: u32, name: &str, values: &[&Ingredient]) -> Result<String, String> {
        let (who, program) = (self.simulation.inspect().who(id), self.simulation.inspect().latest().clone());
        let agent = self.simulation.agent(AgentId(id)).filter(|_| self.chosen == Some(id));
        let entry = agent.ok_or_else(|| format!("\"{name}\" is saved, but the agent has gone"))?.group();
        let why_not = match entry.and_then(|nth| Some((nth, program.scene.groups.get(nth)?))) {
            None => "a script spawned it",
            Some((nth, _)) if nth >= program.scene.own_groups() => "it comes from the level",
            Some((_, group)) if group.count > 1 => "it shares its entry in the scene with others",
            Some((nth, group)) => {
                // An entry's own params would win over the personality.
                let overridden = values.iter().filter(|it| group.params.iter().any(|own| own.0 == it.param));
                let is_given = self.edit_scene(|text| {
                    let text = overridden.fold(text, |text, it| without_param(text, nth, &it.param));
                    text.with(&["agents".into(), nth.into(), "personality".into()], &quoted(name))
                });
                let news = format!("{who} is now \"{name}\"; save the scene to keep that");
                return is_given
                    .then_some(news)
                    .ok_or_else(|| format!("\"{name}\" is saved, but {who} does not have it"));
            }
        };
        self.run_line(&format!("me.personality = {}", quoted(name)))?;
        Ok(format!("{who} is \"{name}\" in this run only, because {why_not}"))
    }
}
