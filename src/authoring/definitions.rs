//! The completion file for the Lua language server, written from the declarations that the parser reads.

use crate::look;
use crate::mind::{body, director, goals, keys, kind, state, tree_nodes};
use crate::script::api::{self, Member};
use crate::steering::{CATALOGUE, Takes, WORDS};
use crate::value::{Key, KeyType, short};

pub(crate) const LUARC: &str = r#"{
  "runtime.version": "Lua 5.2",
  "runtime.path": ["behaviours/?.lua", "behaviours/?/init.lua", "scenes/?.lua"],
  "runtime.builtin": { "io": "disable", "os": "disable", "debug": "disable", "package": "disable" },
  "workspace.library": ["types"]
}
"#;

const PREAMBLE: &str = r#"---@meta
-- Ethogram's Lua API, for editors. `ethogram new` writes it; it is never run.

---@class Behaviour
---@class Branch
---@class Param
---@class Best
---@class Around
---@class Every
---@class Criterion
---@alias Amount number|Param|fun(me: Agent): number?
---@alias Target vec|string|Agent|Best|fun(me: Agent): vec|Agent|nil
---@alias Among Around|Every|string|(vec|Agent)[]|fun(me: Agent): (vec|Agent|Known)[]?
---@alias Steering Behaviour|fun(me: Agent, dt: number): vec?
---@alias Tree Branch|Behaviour
---@alias Facts string|table<integer|string, string|boolean>
---@alias Think fun(me: Agent, dt: number): string?, string?
---@alias Routine fun(me: Agent): any
---@alias Handler fun(me: Agent, message: Message): string?, string?

---@class Message
---@field name string
---@field from Agent? The sender, if it is still alive.
---@field from_id integer? The sender's id, even if it has been removed.
---@field from_kind string? The sender's kind.
---@field from_name string? The sender's name, if it had one.
---@field position vec? Where the message was sent from.
---@field data any

---@class Known
---@field agent Agent
---@field position vec The last known position.
---@field velocity vec Zero if the agent was only heard.
---@field age number Seconds since the agent was at that position.
---@field sense "sight"|"hearing"|"told"

---@class Director
---@field memory table
---@field send fun(self: Director, name: string, options: Send?)

---Functions that the embedding game has added.
---@type table<string, function>
game = {}

---Stands for a param's value in a behaviour, a body or the senses.
---@param name string
---@return Param
function param(name) end

---Describes a kind of agent. A script returns it.
---@param description Kind
function agent(description) end

---Describes a scene's own script.
---@param description DirectorScript
function director(description) end
"#;

/// Each table that a script writes, with the name of its type.
pub(crate) fn tables() -> Vec<(&'static str, Vec<Key>)> {
    vec![
        ("Kind", [keys::KIND_ONLY, keys::SHARED].concat()),
        ("State", [state::STATE_ONLY, keys::SHARED].concat()),
        ("Body", body::BODY.into()),
        ("Senses", body::SENSES.into()),
        ("WhenFar", crate::mind::far::WHEN_FAR.into()),
        ("Crowd", crate::steering::CROWD.into()),
        ("Look", look::LOOK.into()),
        ("Sheet", crate::look::sheet::SHEET.into()),
        ("Animation", crate::look::sheet::ANIMATION.into()),
        ("Particles", look::PARTICLES.into()),
        ("Scent", kind::SCENT.into()),
        ("Action", goals::ACTION.into()),
        ("Ways", crate::steering::KIND_PATH_KEYS.into()),
        ("Way", crate::steering::PATH_KEYS.into()),
        ("DirectorScript", director::DIRECTOR.into()),
        ("Send", api::talk::SEND.into()),
        ("Share", api::knowledge::SHARE.into()),
        ("Spawn", api::world::SPAWN.into()),
        ("Shape", api::terrain::SHAPE.into()),
        ("Link", api::terrain::LINK.into()),
        ("Style", api::draw::STYLE.into()),
    ]
}

/// A key's default with its unit; or only the unit, or nothing.
pub(crate) fn default(key: &Key) -> String {
    match key.key_type {
        KeyType::Number { default, unit, .. } if default.is_nan() => unit.into(),
        KeyType::Number { default, unit, .. } => format!("{} {unit}", short(default)).trim().into(),
        KeyType::Flag(flag) => flag.to_string(),
        KeyType::Choice(choices) => format!("\"{}\"", choices[0]),
        KeyType::Other(_) => String::new(),
    }
}

fn class(name: &str, keys: &[Key], number: &str) -> String {
    let field = |key: &Key| {
        let lua_type = match key.key_type {
            KeyType::Number { .. } => number.into(),
            KeyType::Flag(_) => "boolean".into(),
            KeyType::Choice(choices) => {
                choices.iter().map(|choice| format!("\"{choice}\"")).collect::<Vec<_>>().join("|")
            }
            KeyType::Other(lua_type) => lua_type.into(),
        };
        let default = match (default(key), key.bounds().0.is_nan() && matches!(key.key_type, KeyType::Number { .. })) {
            (default, _) if default.is_empty() => default,
            (unit, true) => format!(" In {unit}."),
            (default, false) => format!(" Default: {default}."),
        };
        format!("---{}{default}\n---@field {}? {lua_type}\n", key.doc, key.name)
    };
    format!("\n---@class {name}\n{}", keys.iter().map(field).collect::<String>())
}

/// `prefix` is such as `world:`.
fn functions(prefix: &str, members: &[Member]) -> String {
    let function = |member: &Member| {
        let (parameters, results) = member.lua_type[1..].split_once(')').unwrap_or_default();
        let parameters: Vec<(&str, &str)> =
            parameters.split(", ").filter_map(|parameter| parameter.split_once(": ")).collect();
        let notes = parameters.iter().map(|(name, lua_type)| format!("---@param {name} {lua_type}\n"));
        let results = results
            .strip_prefix(": ")
            .into_iter()
            .flat_map(|results| results.split(", "))
            .map(|result| format!("---@return {result}\n"));
        let names: Vec<&str> = parameters.iter().map(|parameter| parameter.0).collect();
        format!(
            "\n---{}\n{}function {prefix}{}({}) end\n",
            member.doc,
            notes.chain(results).collect::<String>(),
            member.name,
            names.join(", ")
        )
    };
    members.iter().filter(|member| member.is_function()).map(function).collect()
}

fn object(class: &str, variable: &str, more: &str, members: &[Member]) -> String {
    let fields = members
        .iter()
        .filter(|member| !member.is_function())
        .map(|it| format!("---@field {} {} {}\n", it.name, it.lua_type, it.doc));
    let name = variable.trim_start_matches("local ");
    format!(
        "\n---@class {class}\n{more}{}{variable} = {{}}\n{}",
        fields.collect::<String>(),
        functions(&format!("{name}:"), members)
    )
}

fn constructor(name: &str, rule: &str, example: &str, keys: &[Key], listed: &str, result: &str) -> String {
    let options = class(&format!("{name}.Options"), keys, "Amount");
    let (field, short_form) = if listed.is_empty() {
        Default::default()
    } else {
        (format!("---@field [integer] {listed}\n"), format!("|{listed}"))
    };
    format!(
        "{options}{field}\n---{rule}\n---\n---    {example}\n---@param options? \
         {name}.Options{short_form}\n---@return {result}\nfunction {name}(options, ...) end\n"
    )
}

pub(crate) fn lua() -> String {
    let mut text = PREAMBLE.to_owned();
    text.extend(tables().iter().map(|(name, keys)| match *name {
        "Kind" | "State" | "Body" | "Senses" => class(name, keys, "number|Param"),
        "Action" => class(name, keys, "Amount") + "---@field [1]? Tree\n",
        _ => class(name, keys, "number"),
    }));
    let operators = ["add(vec)", "sub(vec)", "mul(number|vec)", "div(number|vec)", "unm"]
        .map(|operator| format!("---@operator {operator}: vec\n"))
        .concat();
    text += &object(
        "vec",
        "local Vec",
        &format!("{operators}---@field x number\n---@field y number\n"),
        api::vector::MEMBERS,
    );
    text += &object("Agent", "local Agent", "", api::agent::MEMBERS);
    text += &object("World", "world", "", api::world::MEMBERS);
    text += &functions("", api::globals::MEMBERS);
    text.extend(
        [("draw", api::draw::MEMBERS), ("curve", api::maths::CURVES)]
            .map(|(name, members)| format!("\n{name} = {{}}\n{}", functions(&format!("{name}."), members))),
    );
    for spec in CATALOGUE {
        let listed = match spec.takes {
            Takes::Nothing => "",
            Takes::Target | Takes::TwoTargets => "Target",
            Takes::Company => "string",
            Takes::One(lua_type) => lua_type,
            Takes::Points => "string|vec|vec[]|fun(me: Agent): vec[]?",
            Takes::Child | Takes::Children => "Steering",
            Takes::ConditionAndChild => "Behaviour|fun(me: Agent): any",
        };
        text += &constructor(spec.name, spec.rule, spec.example, &spec.all_keys(), listed, "Behaviour");
    }
    text.extend(tree_nodes::BRANCHES.iter().map(|spec| {
        let listed = match spec.name {
            "say" | "receive" => "string|number",
            "cue" => "Tree|Agent|string|fun(me: Agent): any",
            _ => "Tree|Criterion|number|Param|fun(me: Agent): any",
        };
        constructor(spec.name, spec.rule, spec.example, spec.keys, listed, "Branch")
    }));
    text.extend(WORDS.iter().map(|word| {
        let listed = match word.name {
            "best" => "Criterion|Branch|fun(me: Agent, it: Agent|vec): any",
            "every" | "inside" => "string",
            _ => "number|Param|Every|Target",
        };
        constructor(word.name, word.rule, word.example, word.keys, listed, word.makes)
    }));
    text
}
