//! One model of memory, by all six routes: starting memory, spawning, messages, snapshots, reloads and saves.

use ethogram::{Data, Loader, Simulation};

use crate::support::*;

const PAIR: &str = r#"(agents: [(kind: "a", name: "first"), (kind: "a", name: "second")])"#;

fn resumed(folder: &Folder, simulation: &mut Simulation) -> Simulation {
    Loader::file(folder.path("s.ron"))
        .resume("test.save", &simulation.save().unwrap())
        .unwrap_or_else(|error| panic!("{error}"))
}

fn next_words(simulation: &mut Simulation) -> Vec<String> {
    simulation.take_log();
    ticks(simulation, 1);
    assert_eq!(warnings(simulation), "");
    printed(simulation)
}

/// `make(n)` gives a value, and `show(value)` a text that has `EDITION` in it. One with `n` of 1 is in the starting
/// memory, one with 2 is given at a spawn, one with 3 is sent, and one with 4 is made while running. After every
/// route each must give `expected`, with `#` for its `n`.
fn comes_through_every_route(definitions: &str, expected: &str) {
    let script = |edition: &str| {
        format!(
            "{}\nreturn agent {{ memory = {{ own = make(1) }},
              enter = function(me) if me.name == 'first' then
                me.memory.made = make(4)
                world:spawn('a', {{ name = 'heir', memory = {{ gift = make(2) }} }})
                me:send('gift', {{ to = 'second', data = make(3) }})
                me:send('gift', {{ to = 'heir', data = {{ make(3) }}, delay = 0.1 }})
              end end,
              on = {{ gift = function(me, message) me.memory.sent = me.name == 'heir' and message.data[1] or message.data end }},
              think = function(me) for _, key in ipairs {{ 'own', 'gift', 'sent', 'made' }} do
                if me.memory[key] then print(show(me.memory[key])) end
              end end }}",
            definitions.replace("EDITION", edition)
        )
    };
    let folder =
        Folder::with(&[("s.ron", PAIR), ("a.lua", &script("old")), ("classes.lua", include_str!("classes.lua"))]);
    let check = |simulation: &mut Simulation, edition: &str, route: &str| {
        ticks(simulation, 8);
        let words = [1, 4, 1, 3, 1, 2, 3].map(|n| expected.replace('#', &n.to_string()).replace("EDITION", edition));
        assert_eq!(next_words(simulation), words, "{route}\n{definitions}");
    };
    let mut simulation = folder.load("s.ron");
    ticks(&mut simulation, 3);
    let (snapshot, saved) = (simulation.snapshot(), simulation.save().unwrap());
    check(&mut resumed(&folder, &mut simulation), "old", "a save");
    check(&mut simulation, "old", "running");
    simulation.restore(&snapshot).unwrap();
    check(&mut simulation, "old", "a rewind");
    folder.write("a.lua", format!("local added = function() end\n{}", script("new")));
    simulation.reload().unwrap();
    check(&mut simulation, "new", "a reload");
    simulation.restore(&snapshot).unwrap();
    check(&mut simulation, "new", "a rewind to before a reload");
    check(
        &mut Loader::file(folder.path("s.ron")).resume("old.save", &saved).unwrap(),
        "new",
        "a save from before an edit",
    );
    (0..40).for_each(|_| simulation.reload().unwrap());
    check(&mut simulation, "new", "a move to another machine");
    simulation.restore(&snapshot).unwrap();
    check(&mut simulation, "new", "a rewind to before that move");
}

#[test]
fn objects_in_the_style_of_each_class_library_stay_instances_and_get_new_methods() {
    for style in ["dictionary", "chain", "register", "copy"] {
        let definitions = format!(
            "local style = require('classes').{style}
            local Bag = style.define('Bag')
            function Bag:init(coins) self.coins, self.pockets = coins, {{ self }} end
            function Bag:edition() return 'EDITION' end
            local Purse = style.define('Purse', Bag)
            function Purse:worth() return 'EDITION ' .. self.coins end
            local function make(n) return style.make(Purse, n) end
            local function show(it) return `{{it:edition()}} {{it:worth()}} {{style.is(it, Purse)}} {{style.is(it, Bag)}} {{it.pockets[1] == it}}` end"
        );
        comes_through_every_route(&definitions, "EDITION EDITION # true true true");
    }
}

#[test]
fn constants_keys_buffers_and_functions_come_through() {
    let definitions = "local HUNT = table.freeze {}
        local function edition() return 'EDITION' end
        local function make(n)
          local bytes = buffer.create(2) buffer.writeu8(bytes, 1, n)
          local key = {}
          return { [HUNT] = HUNT, [true] = bytes, [0.5] = edition, ['7'] = '\\255', [7] = math.floor, [vec(1, 2)] = key, [key] = 'key' }
        end
        local function show(it) return `{it[HUNT] == HUNT} {buffer.readu8(it[true], 1)} {it[0.5]()} {it['7']:byte()} {it[7] == math.floor} {it[it[vec(1, 2)]]}` end";
    comes_through_every_route(definitions, "true # EDITION 255 true key");
}

#[test]
fn closures_keep_their_variables_and_what_they_share() {
    let definitions = "local SUFFIX = '!'
        local function make(n)
          local held = n
          return { get = function() return 'EDITION ' .. held .. SUFFIX end, swap = function(new) local old = held held = new return old end }
        end
        local function show(it) local old = it.swap(9) local during = it.get() it.swap(old) return during .. it.get() end";
    comes_through_every_route(definitions, "EDITION 9!EDITION #!");
}

#[test]
fn a_plain_constant_keeps_its_identity_and_a_closure_is_rewound() {
    let script = "local HUNT = {}\nreturn agent {
        enter = function(me) local n = 0 me.memory.mode, me.memory.count = HUNT, function() n += 1 return n end end,
        think = function(me) print(me.memory.mode == HUNT, me.memory.count()) end }";
    let folder = Folder::with(&[("s.ron", ONE), ("a.lua", script)]);
    let mut simulation = folder.load("s.ron");
    ticks(&mut simulation, 2);
    let snapshot = simulation.snapshot();
    ticks(&mut simulation, 5);
    simulation.restore(&snapshot).unwrap();
    assert_eq!(next_words(&mut simulation), ["true\t3"]);
    simulation.reload().unwrap();
    assert_eq!(next_words(&mut resumed(&folder, &mut simulation)), ["true\t4"]);
}

#[test]
fn a_module_that_only_a_running_function_asks_for_is_found_again() {
    let script = "return agent { enter = function(me) me.memory.it = require('late').new() end, think = function(me) print(me.memory.it:say()) end }";
    let module = "local Late = {} Late.__index = Late function Late.new() return setmetatable({}, Late) end function Late:say() return 'one' end return Late";
    let folder = Folder::with(&[("s.ron", ONE), ("a.lua", script), ("late.lua", module)]);
    let mut simulation = folder.load("s.ron");
    ticks(&mut simulation, 1);
    assert_eq!(next_words(&mut resumed(&folder, &mut simulation)), ["one"]);
    folder.write("late.lua", module.replace("one", "two").replace("Late", "Renamed"));
    simulation.reload().unwrap();
    assert_eq!(next_words(&mut simulation), ["two"]);
}

#[test]
fn a_name_that_an_edit_takes_away_is_reported_and_its_value_is_kept() {
    let script = "local MODE = { pace = 3 }\nreturn agent { enter = function(me) me.memory.mode = MODE end, think = function(me) print(me.memory.mode.pace) end }";
    let folder = Folder::with(&[("s.ron", ONE), ("a.lua", script)]);
    let mut simulation = folder.load("s.ron");
    ticks(&mut simulation, 1);
    let saved = simulation.save().unwrap();
    folder.write("a.lua", "return agent { think = function(me) print(me.memory.mode.pace) end }");
    simulation.reload().unwrap();
    for mut simulation in [simulation, Loader::file(folder.path("s.ron")).resume("x", &saved).unwrap()] {
        ticks(&mut simulation, 1);
        assert!(warnings(&simulation).contains("`MODE`"), "{}", warnings(&simulation));
        assert_eq!(printed(&mut simulation).last().unwrap(), "3");
    }
}

#[test]
fn a_coroutine_works_live_and_through_a_reload_and_is_refused_by_name_elsewhere() {
    for (start, resume) in
        [("coroutine.wrap", "me.memory.plan.steps()"), ("coroutine.create", "coroutine.resume(me.memory.plan.steps)")]
    {
        let script = format!(
            "return agent {{ think = function(me) {resume} end, enter = function(me) local memory = me.memory
               memory.plan = {{ steps = {start}(function() for n = 1, 99 do memory.n = n coroutine.yield() end end) }} end }}"
        );
        let mut simulation = world(PAIR, &[("a", &script)]);
        ticks(&mut simulation, 2);
        let snapshot = simulation.snapshot();
        for refusal in [simulation.save().unwrap_err(), simulation.restore(&snapshot).unwrap_err()] {
            assert!(refusal.message().contains("`memory.plan.steps` of a 1 (\"first\") is a coroutine"), "{refusal}");
        }
        (0..40).for_each(|_| simulation.reload().unwrap());
        ticks(&mut simulation, 1);
        assert_eq!(memory(&simulation, 1, "n"), Data::Number(3.0));
    }
    let sent = first_problem(loader(
        ONE,
        &[("a", "think = function(me) me:send('x', { data = { job = coroutine.create(print) } }) end")],
    ));
    assert!(sent.message().contains("its job is a coroutine"), "{sent}");
}

#[test]
fn pairs_and_lengths_are_the_same_after_a_rewind_or_a_resume_whenever_garbage_is_collected() {
    let script = "return agent { memory = { it = {} }, think = function(me)
        local it, keys = me.memory.it, {}
        for _ = 1, 3 do
          local n = math.random(14)
          it[({ n, n + 0.5, 'key' .. n, 'key' .. n, vec(n, 1) })[math.random(5)]] = math.random() < 0.5 or nil
        end
        for key in pairs(it) do table.insert(keys, tostring(key)) end
        me.memory.garbage = #table.create(math.random(40000), 0)
        print(#it, table.concat(keys, ' '))
      end }";
    let folder = Folder::with(&[("s.ron", PAIR), ("a.lua", script)]);
    let words =
        |simulation: &mut Simulation, count: usize| (0..count).flat_map(|_| next_words(simulation)).collect::<Vec<_>>();
    let unbroken = words(&mut folder.load("s.ron"), 300);
    let mut simulation = folder.load("s.ron");
    for (nth, expected) in unbroken.chunks(2 * 15).enumerate() {
        if nth % 2 == 0 {
            simulation = resumed(&folder, &mut simulation);
        } else {
            let snapshot = simulation.snapshot();
            ticks(&mut simulation, 7);
            simulation.restore(&snapshot).unwrap();
        }
        assert_eq!(words(&mut simulation, 15), expected);
    }
}

#[test]
fn a_very_long_chain_and_a_table_that_agents_share_are_copied_whole() {
    let script = "return agent { enter = function(me) if me.name == 'first' then
        local chain for n = 1, 50000 do chain = { n, chain } end
        me.memory.chain, world:find('second').memory.chain = chain, chain end end,
      think = function(me) local link, length = me.memory.chain, 0 while link do link, length = link[2], length + 1 end
        print(length, me.memory.chain == world:find('first').memory.chain) end }";
    let folder = Folder::with(&[("s.ron", PAIR), ("a.lua", script)]);
    let mut simulation = folder.load("s.ron");
    ticks(&mut simulation, 1);
    assert_eq!(next_words(&mut resumed(&folder, &mut simulation)), ["50000\ttrue"; 2]);
}

#[test]
fn reading_me_or_dividing_changes_the_meaning_of_nothing_else() {
    let script = "local LIMIT = {}
        local function make() return function() return LIMIT end end
        local function two() return 2, 3 end
        local v = vec(8, 6) v /= vec(2, 3)
        print(make() == make(), 12 / two() / 2, 7 // (two()), v == vec(4, 2), 8 / vec(2, 4) == vec(4, 2), vec(9, 9) // vec(2, 4) == vec(4, 2), ...)";
    for tail in ["return agent {}", "return agent { think = function(me) return me.speed / me.memory[1] end }"] {
        assert_eq!(printed(&mut one(&format!("{script}\n{tail}"))), ["true\t3\t3\ttrue\ttrue\ttrue\ta"]);
    }
}

#[test]
fn what_a_module_prints_is_shown_though_it_is_first_required_during_play() {
    let script = "think = function() print('before') require('b') print('after') end";
    let mut simulation = world(r#"(agents: [(kind: "a")])"#, &[("a", script), ("b", "print('loading')\nreturn 1")]);
    ticks(&mut simulation, 2);
    assert_eq!(printed(&mut simulation), ["before", "loading", "after", "before", "after"]);
}

#[test]
fn a_script_that_cannot_divide_by_a_vec_is_told_where_and_why() {
    let locals: String = (0..197).map(|nth| format!("local a{nth} ")).collect();
    let large = format!("-- {}", "a / b ".repeat(50_000));
    let attribute = "@[deprecated] local function old() end".to_owned();
    for (opening, cause) in [(large, "over 256 KiB"), (locals, "200 locals"), (attribute, "syntax")] {
        let harmless = format!("{opening}\nprint('a / b', vec(4, 6) / 2 == vec(2, 3))");
        let mut simulation = one(&format!("{harmless}\nreturn agent {{}}"));
        assert_eq!((warnings(&simulation), printed(&mut simulation)), (String::new(), vec!["a / b\ttrue".into()]));

        for division in ["print(v / v)", "print(2 // (v))", "v /= v", "print(`{v / v}`)"] {
            let module = format!("{harmless}\nv = vec(4, 6)\n{division}\nreturn agent {{}}");
            let asks_late = "return agent { think = function() require('b') end }";
            let mut asked = world(r#"(agents: [(kind: "a")])"#, &[("a", asks_late), ("b", &module)]);
            seconds(&mut asked, 0.5);
            for (simulation, place) in [(one(&module), "a.lua:4"), (asked, "b.lua:4")] {
                let said = warnings(&simulation);
                assert!(said.contains(cause) && said.contains(place), "{division}: {said}");
            }
        }
    }
}

#[test]
fn what_is_sent_or_spawned_with_is_the_receivers_own_unless_scripts_compare_it() {
    let script = "local KIT, BAG, HUNT, MODES = { ammo = 5 }, {}, {}, { rest = { pace = 0 } }
        local function use(it) it.kit.ammo -= 1 table.insert(it.bag, 1) print(it.kit.ammo, #it.bag, it[1] == HUNT, it[2] == MODES.rest) end
return agent { on = { gift = function(me, message) use(message.data) end }, enter = function(me)
          if me.id > 1 then return use(me.memory) end
          for _ = 1, 2 do world:spawn('a', { memory = { HUNT, MODES.rest, kit = KIT, bag = BAG } }) end
          me:send('gift', { data = { HUNT, MODES.rest, kit = KIT, bag = BAG } }) end }";
    let mut simulation = one(script);
    ticks(&mut simulation, 2);
    assert_eq!(printed(&mut simulation), ["4\t1\ttrue\ttrue"; 4]);
}

#[test]
fn a_counter_or_a_weak_table_in_a_starting_memory_is_each_agents_own() {
    let script = "local function counter() local seen = { n = 0 } local calls = 0 return function() seen.n += 1 calls += 1 return seen.n + calls end end
return agent { memory = { count = counter(), weak = setmetatable({}, { __mode = 'k' }) },
          think = function(me) table.insert(me.memory.weak, 1) print(me.memory.count(), #me.memory.weak) end }";
    let folder = Folder::with(&[("s.ron", PAIR), ("a.lua", script)]);
    let mut simulation = folder.load("s.ron");
    assert_eq!(next_words(&mut simulation), ["2\t1"; 2]);
    assert_eq!(next_words(&mut resumed(&folder, &mut simulation)), ["4\t2"; 2]);

    let mut shared = one(
        "local n = 0\nreturn agent { memory = { count = function() n += 1 end }, think = function(me) me.memory.count() end }",
    );
    ticks(&mut shared, 1);
    shared.save().unwrap();
    assert!(warnings(&shared).contains("`n` changes while the scene runs"));
}

#[test]
fn a_class_that_gets_its_index_only_when_an_object_is_made_keeps_it() {
    let script = |word: &str| {
        format!(
        "local Base, Methods, Meta = {{}}, {{}}, {{}}
        function Base:new() self.__index = self return setmetatable({{}}, self) end
        function Base:say() return '{word}' end
        Methods.say = Base.say
        local Heir = Base:new()
return agent {{ enter = function(me) Meta.__index = Methods me.memory[1], me.memory[2] = Heir:new(), setmetatable({{}}, Meta) end,
          think = function(me) print(me.memory[1]:say() .. me.memory[2]:say()) end }}"
    )
    };
    let folder = Folder::with(&[("s.ron", ONE), ("a.lua", &script("a"))]);
    let mut simulation = folder.load("s.ron");
    ticks(&mut simulation, 1);
    assert_eq!(next_words(&mut resumed(&folder, &mut simulation)), ["aa"]);
    folder.write("a.lua", script("b"));
    simulation.reload().unwrap();
    assert_eq!(next_words(&mut simulation), ["bb"]);
}
