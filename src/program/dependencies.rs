//! Finding the files that one scene may come to use, and no others.
//!
//! A kind that is spawned later is known only by its name, so this follows the strings in the scripts and the params.

use std::collections::BTreeSet;
use std::rc::Rc;
use std::sync::Arc;

use super::Program;
use super::inventory::compile;
use crate::diagnostic::{Result, Source};
use crate::files::{Reader, Readings, Wanted};
use crate::limits;
use crate::script::{Library, Machine, Role, module_path};
use crate::value::Value;

/// What the scripts that have been found so far say.
#[derive(Default)]
struct Mentions {
    strings: BTreeSet<String>,
    spawned: BTreeSet<String>,
    /// Whether one of them spawns a kind whose name is not written in the call, and so may be any of the strings.
    spawns_any: bool,
}

struct Search {
    /// Its reader holds what has been found.
    found: Library,
    /// For trying a script, which may turn out not to be wanted.
    trial: Library,
    mentions: Mentions,
    scanned: BTreeSet<String>,
    tried: BTreeSet<String>,
}

/// All that a program has read, and what it may yet read.
pub(crate) fn of(program: &Program) -> Result<Readings> {
    let library = || -> Result<Library> {
        let reader = Reader::new(program.library.reader.project.clone(), None);
        reader.readings.replace(program.library.reader.readings.borrow().clone());
        Ok(Library::new(&Machine::new(Vec::new())?, Rc::new(reader), program.library.setting))
    };
    let (found, trial, mut mentions) = (library()?, library()?, Mentions::default());
    let params = program.scene.groups.iter().flat_map(|group| &group.params);
    params.for_each(|(_, value)| note_strings(value, &mut mentions.strings));
    program.scene.input.iter().for_each(|name| drop(found.reader.find(Wanted::Recording(name.clone()))));

    let mut search = Search { found, trial, mentions, scanned: BTreeSet::new(), tried: BTreeSet::new() };
    while search.scan_new_scripts() {
        search.add_kinds();
    }
    Ok(search.found.reader.readings.take())
}

fn note_strings(value: &Value, strings: &mut BTreeSet<String>) {
    match value {
        Value::Text(text) => drop(strings.insert(text.to_string())),
        Value::Table(table) => {
            let values = table.list.iter().chain(table.map.iter().map(|(_, value)| value));
            values.for_each(|value| note_strings(value, strings));
        }
        _ => {}
    }
}

/// The first of a call's arguments, if that is only a string.
fn first_string(arguments: &str) -> Option<&str> {
    let quoted = arguments.trim_start().trim_start_matches('(').trim_start().strip_prefix(['"', '\''])?;
    let (string, rest) = quoted.split_once(['"', '\''])?;
    (!rest.trim_start().starts_with(['.', ':']) && !string.contains('%')).then_some(string)
}

/// Whether a name may be built from a string, as in `"wolf_" .. size`, `"wolf" .. 2` or `("wolf_%d"):format(2)`.
fn may_start(string: &str, name: &str) -> bool {
    let stem = string.split('%').next().unwrap_or_default();
    let is_unfinished = stem.ends_with(['_', '-']);
    let is_a_number = |rest: &str| rest.parse::<u32>().is_ok();
    stem.len() > 1 && name.strip_prefix(stem).is_some_and(|rest| is_unfinished || is_a_number(rest))
}

impl Search {
    /// Each with the name that it was asked for by.
    fn unscanned(&self) -> Vec<(String, Arc<Source>)> {
        let wanted = Vec::from_iter(self.found.reader.readings.borrow().keys().cloned());
        let script = |wanted: Wanted| match &wanted {
            Wanted::Script(name) if !self.scanned.contains(name) => {
                Some((name.clone(), self.found.reader.source(wanted).ok()??))
            }
            _ => None,
        };
        wanted.into_iter().filter_map(script).collect()
    }

    /// Says whether there were any.
    fn scan_new_scripts(&mut self) -> bool {
        let scripts = self.unscanned();
        for (name, source) in &scripts {
            self.scanned.insert(name.clone());
            self.scan(name, source);
        }
        !scripts.is_empty()
    }

    fn scan(&mut self, name: &str, source: &Arc<Source>) {
        let script = self.found.machine.scripts.of(source);
        let facts = &script.facts;
        // A script that is too large to parse has no facts.
        let is_unparsed = facts.texts.is_empty();
        let quoted = source.text.split(['"', '\'']).skip(1).filter(|it| is_unparsed && it.len() < 100);
        let strings = BTreeSet::from_iter(facts.texts.iter().map(String::as_str).chain(quoted));

        let requires = facts.calls.iter().filter(|(callee, _)| callee == "require" || callee == "pcall");
        let mut modules = BTreeSet::from_iter(requires.filter_map(|(_, module)| module.clone()));
        if facts.calls.contains(&("require".into(), None)) || (is_unparsed && source.text.contains("require")) {
            let folders = strings.iter().filter(|it| it.ends_with(['/', '.']) && !it.contains(' ')).take(16);
            for folder in folders.chain([&""]) {
                modules.extend(strings.iter().map(|module| format!("{folder}{module}")));
            }
        }
        let own_folder = match source.name.ends_with("/init.lua") {
            true => Some(name),
            false => name.rsplit_once('/').map(|(folder, _)| folder),
        };
        for path in modules.iter().map(|module| module_path(module)) {
            let beside = own_folder.map(|folder| format!("{folder}/{path}"));
            beside.into_iter().chain([path]).for_each(|path| drop(self.found.reader.find(Wanted::Script(path))));
        }

        let is_a_picture = |name: &&&str| [".svg", ".png"].iter().any(|end| name.to_lowercase().ends_with(end));
        for name in strings.iter().filter(is_a_picture) {
            self.found.reader.find(Wanted::Sprite((*name).into()));
        }
        if is_unparsed || facts.methods.contains("spawn") || source.text.contains(".spawn") {
            for arguments in [":spawn", ".spawn"].into_iter().flat_map(|call| source.text.split(call).skip(1)) {
                match first_string(arguments) {
                    // A call in a comment is not among the strings.
                    Some(kind) => self.mentions.spawned.extend(strings.contains(kind).then(|| kind.into())),
                    None => self.mentions.spawns_any = true,
                }
            }
        }
        self.mentions.strings.extend(strings.into_iter().map(String::from));
    }

    fn add_kinds(&mut self) {
        let Mentions { strings, spawned, spawns_any } = &self.mentions;
        let mut names = BTreeSet::from_iter(spawned.iter().map(|it| it.to_lowercase()));
        if *spawns_any {
            names.extend(strings.iter().filter(|it| it.len() <= limits::PATH_BYTES).map(|it| it.to_lowercase()));
            let is_built = |name: &String| names.iter().any(|string| may_start(string, name));
            names.extend(Vec::from_iter(self.found.reader.project.script_names().into_iter().filter(is_built)));
        }
        for name in names {
            if self.tried.insert(name.clone())
                && self.trial.reader.find(Wanted::Script(name.clone())).is_some()
                && matches!(self.trial.role(&name), Ok(Some(Role::Agent)) | Err(_))
            {
                // This reads its parents, modules and sprites. An error in it is reported if it is ever spawned.
                drop(compile(&self.found, &name));
            }
        }
    }
}
