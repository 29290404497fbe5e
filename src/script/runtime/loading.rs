//! Running scripts' top levels, and following `extends`.

use std::sync::Arc;

use super::errors::syntax_error;
use super::host::Host;
use super::library::{Library, Module};
use crate::diagnostic::{Diagnostic, Place, Result, Source, suggestion};
use crate::files::Wanted;
use crate::hash::mix_text;
use crate::mind::{Description, Layer};
use crate::script::lua::{Stack, stack};
use crate::script::source::rewrite::{LOCALS, TOOLS};
use crate::script::values::convert::{Origin, Purpose};
use crate::value::{Pack, Value};
use crate::world::random;

/// Above this many bytes a file is interpreted, because compiling it to machine code would delay a reload.
const NATIVE_BYTES: usize = 64 << 10;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Role {
    Agent,
    Director,
}

impl Role {
    fn word(self) -> &'static str {
        if self == Self::Agent { "agent" } else { "director" }
    }
}

impl Library {
    /// Runs a file's top level unless it has run already, and pushes what it returned.
    pub(crate) fn run(
        &self,
        lua: Stack,
        host: &Host,
        source: &Arc<Source>,
        path: &str,
        call: impl FnOnce() -> Result<()>,
    ) -> Result<()> {
        if let Some(value) = self.modules.borrow().get(&source.name).and_then(|module| module.outcome) {
            lua.push_kept(value.0);
            lua.get_nth(-1, 1);
            lua.remove(-2);
            return Ok(());
        }
        if source.text.contains('\0') || source.text.starts_with('\u{1b}') {
            let error = Place::new(source, 0).error("this is not a text file");
            return Err(error.with_hint("a script is Lua source, saved as plain text"));
        }
        let script = self.machine.scripts.of(source);
        let bytecode = script.bytecode.as_ref().map_err(|message| syntax_error(source, message))?;
        script.refusal(source).map_or(Ok(()), Err)?;
        if let Some(warning) = script.doubtful_division(source) {
            self.log.borrow_mut().problem(warning);
        }
        super::environment::push_globals(lua, &self.machine, &script.reading.own_globals);
        let globals = self.keep(lua, -1);
        lua.load(&source.name, bytecode, -1, self.machine.is_native.get() && source.text.len() <= NATIVE_BYTES);
        lua.remove(-2);
        lua.push_copy(-1);
        lua.push_text(path);
        self.routines.borrow_mut().extend(script.routines.values().map(|routine| (routine.key, routine.clone())));
        self.walks_tables.set(self.walks_tables.get() || script.facts.walks_tables);
        self.modules
            .borrow_mut()
            .insert(source.name.clone(), Module { path: path.into(), script: script.clone(), globals, outcome: None });
        // A file's top level gets the same random numbers whichever script requires it first.
        let stream = random::generator(self.setting.seed ^ mix_text(&path.to_lowercase()), random::LOADING);
        let outer_stream = host.spare_random.replace(stream);
        let called = host.context.lend(None, call);
        host.spare_random.replace(outer_stream);
        host.forward_log();
        let module = self.modules.borrow_mut().remove(&source.name);
        called?;
        let (chunk, returned) = (lua.top() - 1, lua.top());
        lua.push_kept(globals.0);
        lua.push_copy(returned);
        lua.get_field(returned + 1, LOCALS);
        self.likenesses.add_file(lua, chunk, lua.top(), &script);
        lua.push_copy(chunk);
        lua.collect_list(3);
        let outcome = Some(self.keep(lua, -1));
        for added in [TOOLS, LOCALS] {
            lua.push_nil();
            lua.set_field(returned + 1, added);
        }
        lua.set_top(returned);
        lua.remove(chunk);
        self.modules.borrow_mut().extend(module.map(|module| (source.name.clone(), Module { outcome, ..module })));
        self.uncatalogued.borrow_mut().push((path.into(), source.name.clone()));
        if host.context.borrow(|context| context.is_some()) {
            // A running function has required the module, and is about to use it.
            self.catalogue(lua);
        }
        Ok(())
    }

    /// What a script returns. `asked_at` is where it was named.
    fn result(&self, name: &str, asked_at: &Place) -> Result<(Arc<Source>, Value)> {
        let source = self.reader.source(Wanted::Script(name.into()))?.ok_or_else(|| {
            let (message, hint) = self.missing(name);
            asked_at.word(name).error(message).with_hint(hint)
        })?;
        if let Some(result) = self.results.borrow().get(&source.name) {
            return Ok((source, result.clone()?));
        }
        if source.name.starts_with("built-in/") {
            self.log.borrow_mut().notice(&format!("this project has no {name}.lua, so the built-in one is used"));
        }
        let place = Place::new(&source, 1);
        let result = self.scope(None, self.agents_for_load_limit(), |lua, host| {
            self.run(lua, host, &source, name, || host.call(lua, None, 1, 1, &place))?;
            // A module may return a class, which contains itself.
            let is_a_module = lua.type_of(-1) == stack::TABLE && !self.records().is_record(lua, lua.top());
            self.import(lua, -1, Purpose::Description)
                .or_else(|why| if is_a_module { Ok(Value::Table(Arc::default())) } else { Err(why) })
                .map_err(|why| place.word("return").error(format!("this script's result cannot be used: {why}")))
        });
        let result = result.flatten();
        if result.is_ok() {
            let script = self.machine.scripts.of(&source);
            let undefined = script.reading.undefined.iter().filter(|word| !word.is_in_function);
            undefined.for_each(|word| self.log.borrow_mut().problem(word.as_undefined(&source, false)));
        }
        self.results.borrow_mut().insert(source.name.clone(), result.clone());
        Ok((source, result?))
    }

    /// Runs the modules that a pack names, which these scripts may not have required yet.
    pub fn load_modules_of(&self, pack: &Pack) {
        for path in pack.files().take(crate::limits::MODULES) {
            let Ok(Some(source)) = self.reader.source(Wanted::Script(path.to_string())) else { continue };
            let known = self.modules.borrow().get(&source.name).map(|module| module.path.to_lowercase());
            match known {
                Some(known) if known == **path => {}
                Some(_) => self.uncatalogued.borrow_mut().push((path.to_string(), source.name.clone())),
                // If the module fails, its names are reported as lost.
                None => drop(self.scope(None, self.agents_for_load_limit(), |lua, host| {
                    self.run(lua, host, &source, path, || host.call(lua, None, 1, 1, &Place::new(&source, 1)))
                })),
            }
        }
    }

    /// Living agents' memories are already in the machine, and must not count against a reload.
    fn agents_for_load_limit(&self) -> usize {
        (self.machine.vm.used_memory() / crate::limits::SCRIPT_BYTES_PER_AGENT).min(crate::limits::AGENTS / 4)
    }

    /// A message and a hint for a kind that has no script.
    pub fn missing(&self, name: &str) -> (String, String) {
        let known = self.reader.project.script_names();
        let hint = if crate::diagnostic::nearest(name, &known).is_some() {
            suggestion(name, &known)
        } else {
            format!("create behaviours/{name}.lua")
        };
        (format!("there is no script called \"{name}\""), hint)
    }

    /// Whether a script is an agent or a director; `None` for a module.
    pub fn role(&self, name: &str) -> Result<Option<Role>> {
        let (_, value) = self.result(name, &Place::named(name))?;
        Ok([Role::Agent, Role::Director]
            .into_iter()
            .find(|role| matches!(&value, Value::Call(call) if call.name == role.word())))
    }

    /// A kind or a director, with everything that it extends.
    pub fn describe(&self, name: &str, role: Role, asked_at: &Place) -> Result<Description> {
        let (mut layers, mut next) = (Vec::<Layer>::new(), Some((Arc::from(name), asked_at.clone())));
        while let Some((name, asked_at)) = next {
            let (source, value) = self.result(&name, &asked_at)?;
            let layer = match value {
                Value::Call(call) if call.name == role.word() => {
                    Layer { table: call.arguments.clone(), place: call.place.clone() }
                }
                other => return Err(wrong_result(&source, &other, role)),
            };
            if layers.iter().any(|known| Arc::ptr_eq(&known.table, &layer.table)) {
                return Err(asked_at
                    .error(format!("\"{name}\" extends itself"))
                    .with_hint("take `extends` out of one of the scripts"));
            }
            let at = layer.place.key("extends");
            next = match layer.table.get("extends").filter(|_| role == Role::Agent) {
                None => None,
                Some(Value::Text(parent)) => Some((parent.clone(), at)),
                Some(_) => {
                    return Err(at.error("`extends` must be the name of a kind").with_hint("write extends = \"deer\""));
                }
            };
            layers.insert(0, layer);
        }
        Ok(Description { name: name.into(), layers })
    }
}

fn wrong_result(source: &Arc<Source>, found: &Value, role: Role) -> Diagnostic {
    let (word, top) = (role.word(), Place::new(source, 1));
    if source.text.trim().is_empty() {
        return top.error("this script is empty").with_hint(format!("start with: return {word} {{ }}"));
    }
    let line = source.text.lines().enumerate().filter(|(_, line)| line.starts_with("return")).last();
    let place = line.map_or(top.word(word), |(line, _)| Place::new(source, line as u32 + 1));
    let hint = match found {
        Value::Nil => format!("put `return` in front of `{word} {{`"),
        Value::Call(call) if call.name == "director" => "a director goes under `director:` in the scene".into(),
        _ => format!("write return {word} {{ ... }}"),
    };
    place
        .error(format!("this script must return `{word} {{ ... }}`, but it returns {}", found.describe()))
        .with_hint(hint)
}
