use full_moon::LuaVersion;
use full_moon::tokenizer::{Lexer, TokenKind};

use super::declarations::{CONSTRUCTORS, LUA, SCENE};
use super::typing::{self, Replacement};
use super::{Change, Code, History, Language, Reference, Sort};
use crate::authoring::definitions;
use crate::files::{Store, encoding};
use crate::script::api;

/// The text without its `§`, and where that was.
fn marked(text: &str, language: Language) -> (Code, usize) {
    (Code::new(&text.replace('§', ""), language), text.find('§').unwrap())
}

fn offered(text: &str, language: Language) -> Vec<String> {
    let (code, at) = marked(text, language);
    let known = [("pond".into(), "zone"), ("inherited".into(), "params")];
    code.completion(at, &known).offers.iter().map(|it| format!("{}{}", it.declaration.name, it.tail)).collect()
}

fn gallery(folder: &str, ending: &str) -> Vec<String> {
    let names = Store::BuiltIn.list(folder.as_ref()).into_iter().filter(|name| name.ends_with(ending));
    names.map(|it| encoding::decode(&Store::BuiltIn.read(format!("{folder}/{it}").as_ref(), 0).unwrap())).collect()
}

fn applied(text: &str, (bytes, new): Replacement) -> String {
    format!("{}{new}{}", &text[..bytes.start], &text[bytes.end..])
}

#[test]
fn strings_numbers_and_comments_are_where_the_parser_finds_them() {
    let odd = "x = [==[ a ]] ]==] .. 'it\\'s' --[[ b\n]] y = 1e-3 + 0xE-1 + .5 --[ c\nz = t[ [[k]] ] .. \"--\"";
    for text in gallery("behaviours", ".lua").into_iter().chain([odd.into()]) {
        let sort = |kind| match kind {
            TokenKind::StringLiteral => Some(Sort::Text),
            TokenKind::Number => Some(Sort::Number),
            TokenKind::SingleLineComment | TokenKind::MultiLineComment => Some(Sort::Comment),
            _ => None,
        };
        let theirs = Lexer::new(&text, LuaVersion::luau()).collect().unwrap();
        let theirs = theirs.iter().filter_map(|it| Some((sort(it.token_kind())?, it.to_string())));
        let ours = super::tokens::tokens(&text, Language::Lua).into_iter();
        let ours = ours.filter(|it| matches!(it.sort, Sort::Text | Sort::Number | Sort::Comment));
        assert_eq!(Vec::from_iter(ours.map(|it| (it.sort, text[it.bytes].to_owned()))), Vec::from_iter(theirs));
    }
}

#[test]
fn every_declared_word_has_its_help() {
    let first_words = |doc: &str| doc.split(['[', '.']).next().unwrap().to_owned();
    let has = |class: &str, name: &str, doc: &str| {
        assert!(LUA.member(class, name).is_some_and(|it| it.doc.starts_with(&first_words(doc))), "{class}.{name}");
    };
    for (class, keys) in definitions::tables() {
        keys.iter().for_each(|key| has(class, key.name, key.doc));
    }
    let objects = [
        ("Agent", api::agent::MEMBERS),
        ("World", api::world::MEMBERS),
        ("vec", api::vector::MEMBERS),
        ("draw", api::draw::MEMBERS),
    ];
    for (class, members) in objects.into_iter().chain([("", api::globals::MEMBERS)]) {
        members.iter().for_each(|member| has(class, member.name, member.doc));
    }
    for spec in crate::steering::CATALOGUE {
        has("", spec.name, spec.rule);
        assert_eq!(LUA.member("", spec.name).unwrap().title(), spec.example);
        spec.all_keys().iter().for_each(|key| has(&format!("{}.Options", spec.name), key.name, key.doc));
    }
}

#[test]
fn the_fields_on_offer_for_a_scene_are_those_that_it_takes() {
    let places = [("", "(FIELD: §)"), ("world", "(world: (FIELD: §))"), ("agents", "(agents: [(FIELD: §)])")];
    let shapes = ["Circle", "Rect", "Wall", "Polygon"].map(|it| (it, format!("(obstacles: [{it}(FIELD: §)])")));
    for (class, scene) in places.map(|(class, scene)| (class, scene.to_owned())).into_iter().chain(shapes) {
        let is_refused = |field: &str| {
            let text = scene.replace("FIELD", field).replace('§', "()");
            let error = crate::Loader::memory("s.ron", [("s.ron", text)]).load().err();
            error.is_some_and(|it| it.to_string().contains(&format!("`{field}` is not a")))
        };
        assert!(is_refused("nonsense") && !SCENE.members(class).is_empty(), "{class}");
        for field in SCENE.members(class) {
            assert!(!is_refused(&field.name), "{}", field.name);
            assert!(offered(&scene.replace("FIELD: ", ""), Language::Ron).contains(&format!("{}: ", field.name)));
        }
    }
    assert!(SCENE.member(CONSTRUCTORS, "Vortex").is_some());
}

#[test]
fn what_is_offered_fits_its_place() {
    let kind =
        |inside: &str| format!("return agent {{ params = {{ pace = 1 }}, states = {{ rest = {{}}, {inside} }} }}");
    for (inside, first) in [
        ("go = { body = { max_s§ } }", "max_speed = "),
        ("go = { body = { max_s§ = 3 } }", "max_speed"),
        ("go = { bod§think = 1 }", "body = "),
        ("go = { min_t§ }", "min_time = "),
        ("go = { steer = wand§ }", "wander"),
        ("go = { steer = blend { separ§ } }", "separate"),
        ("go = { steer = wander { wei§ } }", "weight = "),
        ("go = { steer = seek \"p§\" }", "pond"),
        ("go = { body = { max_speed = param \"p§\" } }", "pace"),
        ("go = { think = function(me) return me.params.i§ end }", "inherited"),
        ("go = { think = function(me) me.memory.fuel = 1 return me.memory.f§ end }", "fuel"),
        ("go = { think = function(me) if x then return \"r§", "rest"),
        ("go = { think = function(me) local x = me:neare§ end }", "nearest"),
        ("go = { think = function(me) local x = me.position:dist§ end }", "distance"),
        ("go = { think = function(me) world:spaw§ end }", "spawn"),
        ("go = { think = function(me) me:send('a', { with§ }) end }", "within = "),
        ("go = { think = function(me) local gossip = 1 return goss§ end }", "gossip"),
        ("go = { on = { a = function(me, message) return message.dat§ end } }", "data"),
        ("go = { think = function(me) if a then b() end end, ente§ }", "enter = "),
    ] {
        assert_eq!(offered(&kind(inside), Language::Lua).first().map(|it| &**it), Some(first), "{inside}");
    }
    for nothing in ["-- wand§", "local wand§", "x = 'a wand§'", "return 'go', 'p§'", "x = me.neare§", "agent { wand§ }"]
    {
        assert_eq!(offered(nothing, Language::Lua), [""; 0], "{nothing}");
    }
}

#[test]
fn help_tells_a_key_from_a_function_of_the_same_name() {
    let help = |text: &str| {
        let (code, at) = marked(text, Language::Lua);
        code.help(at).map(|it| it.parameters.is_some())
    };
    assert_eq!(
        [help("go_to { wit§hin = 1 }"), help("best { wit§hin(1) }"), help("x = { wit§hin = 1 }")],
        [Some(false), Some(true), None]
    );
}

#[test]
fn a_param_or_a_memory_is_known_however_it_is_written() {
    for (text, expected) in [
        ("f(pa§ram 'a')", Some(Reference::Param("a"))),
        ("f(param(\"§a\"))", Some(Reference::Param("a"))),
        ("x = me.params.§a", Some(Reference::Param("a"))),
        ("agent { params = { §a = { 1, min = 0 } } }", Some(Reference::Param("a"))),
        ("agent { params = { a = { 1, §min = 0 } } }", None),
        ("agent { memory = { a = { §b = 1 } } }", Some(Reference::Memory(vec!["a", "b"]))),
        ("x = me.memory.§a.b", Some(Reference::Memory(vec!["a"]))),
        ("x = world.memory.§a", Some(Reference::WorldMemory(vec!["a"]))),
        ("x = other.memory.§a", None),
        ("f(param 'a'§, b)", None),
    ] {
        let (code, at) = marked(text, Language::Lua);
        assert_eq!(code.reference(at), expected, "{text}");
    }
}

#[test]
fn a_script_that_is_typed_with_no_indents_comes_out_indented() {
    let script = "return agent {\n  think = function(me)\n    if a then\n      b { 1 }\n    else\n      c()\n    end\n  end,\n}\n";
    let keys = script.lines().flat_map(|line| line.trim_start().chars().chain(['\n']));
    let type_one =
        |text: String, key: char| applied(&text, typing::typed(&text, text.len(), &key.to_string(), Language::Lua));
    assert_eq!(keys.fold(String::new(), type_one), script);
}

#[test]
fn lines_are_commented_and_indented_and_put_back() {
    let text = "a\n  b\n\n    c\nd";
    let out = applied(text, typing::commented(text, &(3..13), "--"));
    assert_eq!(out, "a\n  -- b\n\n  --   c\nd");
    assert_eq!(applied(&out, typing::commented(&out, &(3..15), "--")), text);
    assert_eq!(applied(text, typing::indented(text, &(0..4), false, Language::Lua)), "  a\n    b\n\n    c\nd");
    assert_eq!(applied(text, typing::indented(text, &(0..14), true, Language::Lua)), "a\nb\n\n  c\nd");
    assert_eq!(
        [typing::matches("Éa éa", "éa"), typing::matches("Éa éa", "Éa")],
        [vec![0..3, 4..7], Vec::from_iter(Some(0..3))]
    );
}

#[test]
fn any_scrap_of_text_can_be_asked_anything_at_any_place() {
    let mut random = crate::world::random::generator(9, 1);
    let mut below = |most: usize| (crate::world::random::uniform(&mut random) * most as f32) as usize % most;
    let pieces = Vec::from_iter(
        "{ } ( ) [ ] [[ = . : , \" ' \\ -- /* \n \t \u{a0} é 1 me param end if function params agent".split(' '),
    );
    for language in [Language::Lua, Language::Ron].repeat(200) {
        let text: String = (0..below(14)).map(|_| pieces[below(pieces.len())]).collect();
        let code = Code::new(&text, language);
        for at in (0..=text.len()).filter(|&at| text.is_char_boundary(at)) {
            let word = code.completion(at, &[]).word;
            assert!(word.start <= at && at <= word.end, "{text:?}");
            let _answers = (code.help(at), code.reference(at), code.bracket_pair(at), code.entry_from(at));
            ["\n", "}"]
                .into_iter()
                .for_each(|key| assert!(applied(&text, typing::typed(&text, at, key, language)).contains(key)));
            applied(&text, typing::commented(&text, &(0..at), "--"));
            applied(&text, typing::indented(&text, &(0..at), true, language));
        }
    }
}

#[test]
fn undo_goes_back_by_bursts_of_typing_and_redo_comes_forward_through_the_same_texts() {
    let changes = [
        ("a", Change::Typed, 0.0),
        ("aé", Change::Typed, 0.5),
        ("aéc", Change::Typed, 1.2),
        ("aéc\n", Change::Typed, 1.3),
        ("aéc\nd", Change::Typed, 1.4),
        ("!aéc\nd", Change::Typed, 1.5),
        ("aéc\nd", Change::Typed, 3.0),
        ("1aéc\nd", Change::Outside, 3.1),
        ("2aéc\ne", Change::Outside, 3.2),
        ("2", Change::Command, 3.3),
        ("23", Change::Command, 3.4),
    ];
    let (mut history, mut text) = (History::default(), String::new());
    for (new, change, time) in changes {
        history.record(&std::mem::replace(&mut text, new.into()), new, change, time);
    }
    let steps = ["", "aéc", "aéc\nd", "!aéc\nd", "aéc\nd", "2aéc\ne", "2", "23"];
    let mut walk =
        |is_redo| Vec::from_iter(std::iter::from_fn(|| history.step(&mut text, is_redo).map(|_| text.clone())));
    assert!(walk(false).iter().eq(steps.iter().rev().skip(1)));
    assert!(walk(true).iter().eq(&steps[1..]));
}
