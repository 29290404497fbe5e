//! One call from a script into the engine: its arguments and its results.

use std::sync::Arc;

use compact_str::CompactString;
use glam::Vec2;

use crate::diagnostic::{Diagnostic, Place, suggestion};
use crate::limits;
use crate::log::Log;
use crate::mind::DecisionContext;
use crate::script::lua::stack::{self, Stack};
use crate::script::runtime::host::Host;
use crate::script::values::convert::{Origin, Purpose};
use crate::sense::Meaning;
use crate::shape::{COLOUR_HINT, Colour};
use crate::space::maths::is_usable;
use crate::steering::points_in;
use crate::value::{Fields, Key, Pack, Range, Value};

/// A message, and perhaps a hint on a second line.
pub(super) type ErrorMessage = String;
/// How many results were pushed.
pub(super) type CallResult = Result<i32, ErrorMessage>;

/// `'a` is the call, and `'s` is the decision context's own lifetime.
pub(super) struct Frame<'a, 's> {
    pub lua: Stack<'a>,
    pub host: &'a Host<'a>,
    pub name: &'static str,
    /// `None` while a file's top level is running.
    context: Option<&'a mut DecisionContext<'s>>,
}

#[inline]
pub(super) fn with_frame(lua: Stack, name: &'static str, run: impl FnOnce(&mut Frame) -> CallResult) -> i32 {
    // Luau tries globals' fields while it loads a file, and a `tostring` may come from the engine.
    let results = Host::with_current(|host| {
        let answer = host.context.borrow(|context| run(&mut Frame { lua, host, name, context }));
        answer.inspect(|_| host.sample(lua)).unwrap_or_else(|message| raise(lua, &message))
    });
    results.unwrap_or_else(|| raise(lua, ""))
}

#[cold]
fn unavailable_while_loading(name: &str) -> ErrorMessage {
    format!("`{name}` cannot be used while the script is loading\nuse it inside a function, such as `think`")
}

#[cold]
fn raise(lua: Stack, message: &str) -> ! {
    let at = lua.running_line();
    lua.push_text(&format!("{}:{}: {message}", at.file, at.line));
    lua.throw()
}

pub(super) fn error_message(error: Diagnostic) -> ErrorMessage {
    format!("{}\n{}", error.message(), error.hint().unwrap_or(""))
}

pub(super) fn two_lines((message, hint): (String, String)) -> ErrorMessage {
    format!("{message}\n{hint}")
}

pub(super) fn parse_colour(text: &str) -> Result<Colour, ErrorMessage> {
    Colour::parse(text).map_err(|why| format!("{why}\n{COLOUR_HINT}"))
}

/// What the engine can give to a script.
pub(super) trait IntoLua {
    fn push(self, lua: Stack);
}

/// An agent's id, as against a number.
pub(super) struct Id(pub u32);

macro_rules! give {
    ($($type:ty => |$lua:ident, $value:ident| $push:expr,)*) => {$(
        impl IntoLua for $type {
            #[inline]
            fn push(self, $lua: Stack) {
                let $value = self;
                $push
            }
        }
    )*};
}

give! {
    bool => |lua, flag| lua.push_flag(flag),
    f64 => |lua, number| lua.push_number(number),
    f32 => |lua, number| lua.push_number(number.into()),
    u32 => |lua, number| lua.push_number(number.into()),
    Vec2 => |lua, vector| lua.push_vector(vector),
    &str => |lua, text| lua.push_text(text),
    Id => |lua, id| lua.push_agent(id.0),
}

impl<T: IntoLua> IntoLua for Option<T> {
    #[inline]
    fn push(self, lua: Stack) {
        self.map_or_else(|| lua.push_nil(), |value| value.push(lua));
    }
}

impl<T: IntoLua> IntoLua for Vec<T> {
    fn push(self, lua: Stack) {
        lua.push_table(self.len(), 0);
        for (item, nth) in self.into_iter().zip(1..) {
            item.push(lua);
            lua.set_nth(-2, nth);
        }
    }
}

impl<'s> Frame<'_, 's> {
    #[inline]
    pub fn give(&self, value: impl IntoLua) -> CallResult {
        value.push(self.lua);
        Ok(1)
    }

    pub fn is_loading(&self) -> bool {
        self.context.is_none()
    }

    #[inline]
    pub fn context(&self) -> Result<&DecisionContext<'s>, ErrorMessage> {
        self.context.as_deref().ok_or_else(|| unavailable_while_loading(self.name))
    }

    /// Unlike `context_to_change`, this is allowed in a look or a condition.
    #[inline]
    pub fn stage_mut(&mut self) -> Result<&mut DecisionContext<'s>, ErrorMessage> {
        self.context.as_deref_mut().ok_or_else(|| unavailable_while_loading(self.name))
    }

    /// Wraps anything that may run a script, such as a call or a metamethod, so that the script can use the decision
    /// context. Without this the script would be told that it is still loading.
    #[inline]
    pub fn reenter<T>(&mut self, work: impl FnOnce(Stack) -> T) -> T {
        self.host.context.lend(self.context.as_deref_mut(), || work(self.lua))
    }

    /// The decision context, for a call that changes the run.
    pub fn context_to_change(&mut self) -> Result<&mut DecisionContext<'s>, ErrorMessage> {
        if self.host.may_only_look.get() {
            if self.host.function.get().is_none() {
                return Err(format!("`{}` would change the run\na condition may only look", self.name));
            }
            return Err(format!(
                "`{}` cannot be changed or used by a look's `draw`\nlooks never change the run; do it in `think`",
                self.name
            ));
        }
        self.stage_mut()
    }

    /// For something that will be kept outside Lua.
    pub fn make_room(&mut self, values: usize) -> Result<(), ErrorMessage> {
        let too_much = || {
            format!(
                "waiting messages, births and drawings hold over {} values\nsend an agent or a name, not a large table",
                crate::limits::WAITING_VALUES
            )
        };
        self.stage_mut()?.world.make_room(values).then_some(()).ok_or_else(too_much)
    }

    pub fn place(&self) -> Place {
        self.host.library.place(&self.lua.running_line()).unwrap_or_default()
    }

    /// Any value as `tostring` gives it, cut short if it is very long.
    pub fn as_text(&mut self, at: i32) -> String {
        self.reenter(|lua| lua.push_as_text(at));
        let text = self.lua.text_up_to(-1, limits::TEXT_CHARS).unwrap_or_default();
        self.lua.pop(1);
        text
    }

    #[inline]
    pub fn has(&self, at: i32) -> bool {
        self.lua.has(at)
    }

    pub fn preview(&self, at: i32) -> Value {
        if self.has(at) {
            self.host.library.import(self.lua, at, Purpose::Stimulus).unwrap_or_default()
        } else {
            Value::Nil
        }
    }

    #[cold]
    pub fn wrong(&self, at: i32, expected: &str) -> ErrorMessage {
        let found = self.preview(at);
        let hint = match &found {
            Value::Nil => "check the spelling, or test for nil first",
            Value::Agent(_) if expected.contains("vec") => "use its `.position`",
            Value::Text(text) if text.parse::<f64>().is_ok() => "leave out the quotes",
            Value::Number(_) | Value::Point(_) if found.to_string().contains(['N', 'f']) => {
                "look for a division by zero, such as by a distance"
            }
            _ => &format!("give it {expected}"),
        };
        format!("`{}` needs {expected}, but was given {}\n{hint}", self.name, found.describe())
    }

    #[cold]
    pub fn needs_colon(&self, owner: &str) -> ErrorMessage {
        format!("`{0}` was called with a dot\nuse a colon: {owner}:{0}(...)", self.name)
    }

    /// For `__index` on a table with a fixed set of keys.
    pub fn no_such_key(&self, message: &str) -> ErrorMessage {
        let (key, table) = (self.lua.text(2).unwrap_or_default(), self.preview(1));
        let known = table.table().into_iter().flat_map(|table| &table.map).map(|(name, _)| name);
        format!("{message} `{key}`\n{}", suggestion(&key, known))
    }

    /// Any number but NaN.
    #[inline]
    pub fn number(&self, at: i32) -> Result<f64, ErrorMessage> {
        self.lua.number(at).filter(|number| !number.is_nan()).ok_or_else(|| self.wrong(at, "a number"))
    }

    #[inline(always)]
    pub fn number_or(&self, at: i32, default: f64) -> Result<f64, ErrorMessage> {
        match self.lua.number(at) {
            Some(number) if !number.is_nan() => Ok(number),
            _ if self.has(at) => self.number(at),
            _ => Ok(default),
        }
    }

    pub fn number_in(&self, at: i32, range: Range) -> Result<f32, ErrorMessage> {
        range.check(self.name, self.number(at)?).map(|number| number as f32)
    }

    #[inline]
    pub fn vector(&self, at: i32) -> Result<Vec2, ErrorMessage> {
        self.lua.vector(at).filter(|vector| is_usable(*vector)).ok_or_else(|| self.wrong(at, "a finite vec"))
    }

    pub fn vectors(&self, at: i32) -> Result<Vec<Vec2>, ErrorMessage> {
        let list = self.data(at)?;
        list.table().and_then(|table| points_in(&table.list)).ok_or_else(|| self.wrong(at, "a list of vecs"))
    }

    #[inline]
    pub fn text(&self, at: i32) -> Result<CompactString, ErrorMessage> {
        self.lua
            .text(at)
            .filter(|text| text.len() <= crate::limits::TEXT_CHARS)
            .ok_or_else(|| self.wrong(at, "a name in quotes"))
    }

    pub fn data(&self, at: i32) -> Result<Value, ErrorMessage> {
        let unusable = |why: String| {
            format!(
                "`{}` cannot use this: {why}\nit may hold numbers, text, vecs, agents and tables of them",
                self.name
            )
        };
        if self.has(at) {
            self.host.library.import(self.lua, at, Purpose::Data).map_err(unusable)
        } else {
            Ok(Value::Nil)
        }
    }

    /// The same function each time, so that it can be compared and kept.
    pub fn give_method(&self, owner: &str, name: &str) -> CallResult {
        self.lua.push_kept(self.host.library.machine.shared.methods);
        self.lua.get_field(-1, owner);
        self.lua.get_field(-1, name);
        Ok(1)
    }

    pub fn pack_value(&self, at: i32) -> Result<Arc<Pack>, ErrorMessage> {
        let unusable = |why: String| {
            format!("`{}` cannot use this: {why}\nsend what the receiver needs to make one of its own", self.name)
        };
        self.host.library.pack_value(self.lua, at).map(Arc::new).map_err(unusable)
    }

    /// The table itself is only a list of what to remember, even if it is a constant.
    pub fn memory(&self, at: i32) -> Result<Arc<Pack>, ErrorMessage> {
        self.lua.push_clone(at);
        self.pack_value(-1)
    }

    /// What a message carries to other scripts.
    pub fn payload(&self, at: i32) -> Result<Value, ErrorMessage> {
        let is_plain = self.lua.type_of(at) < stack::STRING || self.lua.text(at).is_some_and(|text| text.is_ascii());
        if is_plain { self.data(at) } else { self.pack_value(at).map(Value::Packed) }
    }

    /// Options, less one that may hold anything. That is left on top of the stack.
    pub fn options_apart_from(&self, at: i32, keys: &[Key], apart: &str) -> Result<Fields, ErrorMessage> {
        let lua = self.lua;
        if lua.type_of(at) != stack::TABLE {
            return self.options(at, keys).inspect(|_| lua.push_nil());
        }
        lua.push_clone(at);
        lua.push_nil();
        lua.set_field(-2, apart);
        let options = self.options(lua.top(), keys);
        lua.get_field(at, apart);
        options
    }

    /// A table of options, which may be left out.
    pub fn options(&self, at: i32, keys: &[Key]) -> Result<Fields, ErrorMessage> {
        let table = match self.data(at)? {
            Value::Nil => Arc::default(),
            Value::Table(table) => table,
            _ => return Err(self.wrong(at, &format!("a table of options, such as {{ {} = ... }}", keys[0].name))),
        };
        Fields::new(&table, &Place::default(), &format!("an option of `{}`", self.name), keys, 0).map_err(error_message)
    }

    /// The run's log, or the load's log while there is no decision context.
    pub fn with_log<T>(&mut self, work: impl FnOnce(&mut Log) -> T) -> T {
        match &mut self.context {
            Some(context) => work(context.log),
            None => work(&mut self.host.library.log.borrow_mut()),
        }
    }

    /// Once for each line and each sort of warning.
    pub fn warn_once(&mut self, sort: &str, warning: impl FnOnce(&Self) -> Diagnostic) {
        let key = format!("{sort} {:?}", self.lua.running_line());
        if self.with_log(|log| log.is_new(key)) {
            let warning = warning(self);
            self.with_log(|log| log.problem(warning));
        }
    }

    /// Warns, once, of a name that stands for nothing.
    #[inline]
    pub fn warn_if_unknown(&mut self, meaning: Meaning) -> Meaning {
        if let Meaning::Named(name) = &meaning {
            self.warn_if_unknown_name(name);
        }
        meaning
    }

    pub fn is_a_name(&self, context: &DecisionContext, name: &str) -> bool {
        self.host.library.is_a_name(context, name)
    }

    fn warn_if_unknown_name(&mut self, name: &str) {
        let Some(context) = self.context.as_deref() else { return };
        let names = &context.registry.names;
        if !self.is_a_name(context, name) && self.with_log(|log| log.is_new(format!("name {name}"))) {
            let warning = self.place().word(name).warning(format!("nothing is called \"{name}\""));
            self.with_log(|log| log.problem(warning.suggest(name, names.all())));
        }
    }

    /// One of the scene's zones, paths or the like.
    pub fn named<'a, T>(
        &self,
        at: i32,
        sort: &str,
        known: impl Iterator<Item = (&'a Arc<str>, T)> + Clone,
    ) -> Result<T, ErrorMessage> {
        if let Some((_, found)) = known.clone().find(|(known, _)| self.lua.is_text(at, known)) {
            return Ok(found);
        }
        let name = self.text(at)?;
        Err(format!("there is no {sort} called \"{name}\"\n{}", suggestion(&name, known.map(|(known, _)| known))))
    }
}
