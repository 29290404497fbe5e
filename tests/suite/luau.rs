//! The sandbox, the watchdog and `require`.

use ethogram::LogEntry;

use crate::support::*;

const TWO_KINDS: &str = r#"(agents: [(kind: "a", count: 1000), (kind: "b")])"#;
const COUNTER: &str = "memory = { n = 0 }, think = function(me) me.memory.n = me.memory.n + 1 end";

#[test]
fn an_endless_loop_anywhere_is_one_error_at_its_line_and_other_kinds_carry_on() {
    let loops = [
        "while true do end",
        "coroutine.wrap(function() while true do end end)()",
        "while true do pcall(function() while true do end end) end",
        "while true do coroutine.resume(coroutine.create(function() repeat until false end)) end",
        "('a'):rep(7e4):find(('a'):rep(3e4) .. 'b', 1, true)",
        "('a'):rep(7e4):split(('a'):rep(3e4) .. 'b')",
        "table.move({}, -2e9, 0, -2e9)",
        "xpcall(error, function() while true do end end)",
        "string.find(('a'):rep(9000), ('a-'):rep(30) .. 'b')",
    ];
    for endless in loops {
        let mut simulation =
            world(TWO_KINDS, &[("a", &format!("think = function()\n\n{endless}\nend")), ("b", COUNTER)]);
        (0..3).for_each(|_| simulation.step());
        let errors = errors(&simulation);
        assert_eq!((errors.len(), errors[0].file(), errors[0].line()), (1, "a.lua", Some(3)), "{endless}");
        assert!(errors[0].message().contains("too long"));
        assert_eq!(memory(&simulation, 1001, "n"), 3.into());
    }
}

#[test]
fn an_endless_loop_at_the_top_of_a_module_names_the_module() {
    let error =
        first_problem(loader(ONE, &[("a", "require 'm'\nreturn agent {}"), ("m", "\nwhile true do end\nreturn 1")]));
    assert_eq!((error.file(), error.line()), ("m.lua", Some(2)));
}

#[test]
fn a_function_that_is_slow_for_every_agent_is_stopped_too() {
    let script = "think = function() local x = 0 for i = 1, 2e7 do x += i % 7 end end";
    assert!(first_problem(loader(TWO_KINDS, &[("a", script), ("b", "")])).message().contains("too long"));
}

#[test]
fn running_out_of_memory_is_an_error_and_the_next_reload_works() {
    let greedy = [
        ("local function f() return 1 + f() end f()", "stack overflow"),
        ("for i = 1, 1e9 do me.memory[i] = buffer.create(1e7) end", "memory"),
        ("for i = 1, 1e9 do hoard[i] = buffer.create(1e7) end", "memory"),
        ("local text = ('x'):rep(1e9)", "memory"),
    ];
    for (body, complaint) in greedy {
        let folder = Folder::with(&[("s.ron", TWO_KINDS), ("b.lua", &format!("return agent {{ {COUNTER} }}"))]);
        folder.write("a.lua", format!("local hoard = {{}}\nreturn agent {{ think = function(me) {body} end }}"));
        let mut simulation = folder.load("s.ron");
        simulation.step();
        let problems = errors(&simulation);
        // On a slow machine the watchdog gets there first.
        assert!(
            problems.len() == 1 && [complaint, "too long"].iter().any(|it| problems[0].message().contains(it)),
            "{problems:?}"
        );
        folder.write("a.lua", "return agent { think = function(me) me.memory.ok = #table.create(100, 1) end }");
        simulation.reload().unwrap();
        ticks(&mut simulation, 1);
        assert_eq!((memory(&simulation, 1, "ok"), memory(&simulation, 1001, "n")), (100.into(), 2.into()));
    }
}

#[test]
fn one_error_in_many_agents_is_one_message_and_stops_only_that_function() {
    let script = "steer = cruise(), think = function(me)\nlocal x = me.memory.none.deeper\nend, states = { s = { \
                  think = function(me) me.memory.ran = true end } }";
    let mut simulation = world(TWO_KINDS, &[("a", script), ("b", "")]);
    (0..5).for_each(|_| simulation.step());
    let log = simulation.take_log();
    assert!(matches!(&log[..], [LogEntry::Problem(_), LogEntry::Notice(it)] if it.contains("are skipped")), "{log:?}");
    assert_eq!(errors(&simulation)[0].line(), Some(2));
    assert!(velocity(&simulation, 7).length() > 0.0 && memory(&simulation, 7, "ran") == true.into());
}

#[test]
fn atan_takes_two_arguments_and_world_time_moves() {
    let mut simulation = one("local w = world\nreturn agent { think = function() print(('%.6f'):format(math.atan(1, \
                              -1)), world.time * 60, w.tick) end }");
    ticks(&mut simulation, 2);
    assert_eq!(printed(&mut simulation), ["2.356194\t0\t0", "2.356194\t1\t1"]);
}

#[test]
fn every_way_of_naming_a_module_gives_the_one_module() {
    let script = r#"local it = require "lib.lume"
print(it.name, it == require "lib/lume", it == require "./lib/lume", it == require "lib/lume.lua", require "pack".inner, require "near")
return agent {}"#;
    let modules = [
        ("lib/lume", "return { name = ... }"),
        ("pack/init", "return { inner = require((...) .. '.part') }"),
        ("pack/part", "return require './leaf'"),
        ("pack/leaf", "return require '../top/one'"),
        ("top/one", "return require './two'"),
        ("top/two", "return 5"),
        ("near", "return 6"),
    ];
    assert_eq!(
        printed(&mut world(ONE, &[&[("a", script)][..], &modules].concat())),
        ["lib.lume\ttrue\ttrue\ttrue\t5\t6"]
    );
}

#[test]
fn an_ordinary_library_runs_unchanged() {
    let library = "local unpack, floor = table.unpack or unpack, math.floor\nlocal host = love or jit or \
                   _G.loadstring\nClass = {} Class.__index = Class\nfunction Class:new(...) return setmetatable({ n = \
                   select('#', ...) }, self) end\nfunction Class:twice() return floor(self.n * 2) end\nreturn Class";
    let script = "local Class = require 'class'\nreturn agent { memory = { it = Class:new(1, 2) }, think = \
                  function(me) print(me.memory.it:twice()) end }";
    let mut simulation = world(ONE, &[("a", script), ("class", library)]);
    ticks(&mut simulation, 1);
    assert_eq!((printed(&mut simulation), warnings(&simulation)), (vec!["4".into()], String::new()));
}

#[test]
fn guarded_functions_give_their_usual_results() {
    let calls = "print(('a,b'):split(',')[2], table.move({ 1, 2 }, 1, 2, 2)[3], ('xay'):find('(a)'))";
    assert_eq!(printed(&mut one(&format!("{calls}\nreturn agent {{}}"))), ["b\t2\t2\t2\ta"]);
}

#[test]
fn a_cycle_of_modules_names_both_files() {
    let error = first_problem(loader(
        ONE,
        &[("a", "require 'x'\nreturn agent {}"), ("x", "return require 'y'"), ("y", "return require 'x'")],
    ));
    assert!(error.message().contains("y.lua and x.lua"), "{error}");
}

#[test]
fn nothing_outside_the_project_can_be_read() {
    let folder = Folder::with(&[
        ("secret.lua", "return 1"),
        ("secret.svg", "<svg/>"),
        ("game/behaviours/x", ""),
        ("game/scenes/s.ron", ONE),
    ]);
    let outside = folder.path("secret").to_string_lossy().replace('\\', "/");
    for name in ["../../secret", "../secret", "x/../../../secret", "..\\\\..\\\\secret", &outside] {
        for script in [
            format!("require '{name}'\nreturn agent {{}}"),
            format!("return agent {{ extends = '{name}' }}"),
            format!("return agent {{ look = {{ sprite = '{name}.svg' }} }}"),
        ] {
            folder.write("game/behaviours/a.lua", &script);
            let error = ethogram::Simulation::load(folder.path("game/scenes/s.ron")).err().expect(&script);
            assert!(error.message().contains("there is no"), "{error}");
        }
    }
}

#[test]
fn scripts_have_no_files_processes_clock_or_bytecode() {
    let names = "os, io, debug, package, load, loadstring, loadfile, dofile, getfenv, setfenv, collectgarbage, \
                 gcinfo, newproxy, string.dump";
    assert_eq!(printed(&mut one(&format!("print(next({{ {names} }}))\nreturn agent {{}}"))), ["nil"]);
    let bytecode = ethogram::Loader::memory(
        "s.ron",
        [("s.ron", ONE.as_bytes()), ("a.lua", b"\x06\x03\x01\x01x\x00\x01\x02\x00\x00\x01")],
    );
    assert!(first_problem(bytecode).is_error());
}

#[test]
fn one_kind_cannot_alter_anothers_globals_or_the_engines() {
    let attempts = "math.sin = nil|string.len = nil|getmetatable('').__index.rep = nil|getmetatable(_G).__index.seek \
                    = nil|setmetatable(_G, nil)|getmetatable(vec(0, 0)).__index = nil|getmetatable(me).__index = \
                    nil|getmetatable(world).x = 1|world.time = 1|draw.line = nil|curve.x = 1|rawset(math, 'pi', \
                    3)|table.clear(seek 'a')|rawset(me.params, 'x', 1)|me.speed = 1|me.memory = {}|me.position += \
                    vec(1, 1)";
    let tries: String = attempts
        .split('|')
        .map(|attempt| format!("assert(not pcall(function() {attempt} end), [[{attempt}]])\n"))
        .collect();
    let meddler =
        format!("secret, vec, _G.seek = 1, vec, seek\nreturn agent {{ think = function(me) {tries} noise = nil end }}");
    let mut simulation = world(
        r#"(agents: [(kind: "a"), (kind: "b")])"#,
        &[("a", &meddler), ("b", "think = function() print(secret, type(noise)) end")],
    );
    ticks(&mut simulation, 1);
    assert_eq!(printed(&mut simulation), ["nil\tfunction"]);
}

#[test]
fn me_means_the_same_whichever_agent_or_table_it_names() {
    let script = r#"local function read(me) return me.speed, me.position, me.memory.n end
return agent { memory = { n = 0 }, think = function(me)
  me.memory.n += me.id; me.memory.n = me.memory.n * 2
  print(read(me)) print(read(world:agents()[3 - me.id])) print(read({ speed = 1, memory = {} })) print((pcall(read, nil)))
end }"#;
    let mut simulation =
        world(r#"(agents: [(kind: "a", at: (1, 2), velocity: (3, 4)), (kind: "a", at: (5, 6))])"#, &[("a", script)]);
    ticks(&mut simulation, 1);
    assert_eq!(
        printed(&mut simulation)[..6],
        ["5\tvec(1, 2)\t2", "0\tvec(5, 6)\t0", "1\tnil\tnil", "false", "0\tvec(5, 6)\t4", "5\tvec(1, 2)\t2"]
    );
}

#[test]
fn a_script_that_reshapes_the_engines_own_table_harms_no_other() {
    let meddler = "local it = __ethogram_tools[1] it[3] = nil it.more = true\nreturn agent {}";
    let scripts = [("a", "params = { n = 2 }, think = function(me) print(me.params.n) end"), ("b", meddler)];
    let mut simulation = world(r#"(agents: [(kind: "a"), (kind: "b")])"#, &scripts);
    ticks(&mut simulation, 2);
    assert_eq!(printed(&mut simulation), ["2", "2"]);
}

/// Runs `body` in an agent's `think` for one tick. `touch(me)` reads and changes the run, and returns a count.
fn printed_by_think(body: &str) -> Vec<String> {
    let script = format!(
        "local function touch(me)
           me.size = (me.size or 0) + 1
           me:send('ping', {{ to = 'game' }})
           return me.size
         end\nreturn agent {{ think = function(me) {body} end }}"
    );
    let module = "print(pcall(function() return world:count() end))\nreturn 7";
    let mut simulation = world(ONE, &[("a", &script), ("m", module)]);
    ticks(&mut simulation, 1);
    printed(&mut simulation)
}

/// Each way in which an engine function calls back into a script, with `CALLBACK` for what the script then does.
const REENTRIES: [&str; 9] = [
    "me:distance(function(me) CALLBACK return vec(1, 0) end)",
    "me:way(function(me) CALLBACK return vec(1, 0) end)",
    "me:best { among = function(me) CALLBACK return { vec(1, 0) } end }",
    "me:offset(best { among = function(me) CALLBACK return { vec(1, 0) } end })",
    "me.label = setmetatable({}, { __tostring = function() CALLBACK return 'x' end })",
    "me:say(setmetatable({}, { __tostring = function() CALLBACK return 'x' end }))",
    "world:show(setmetatable({}, { __tostring = function() CALLBACK return 'x' end }))",
    "print(setmetatable({}, { __tostring = function() CALLBACK return 'x' end }))",
    "me:distance(function(me) coroutine.wrap(function() CALLBACK end)() end)",
];

#[test]
fn a_callback_from_an_engine_function_can_use_the_engine_and_so_can_a_callback_inside_it() {
    for outer in REENTRIES {
        for inner in REENTRIES {
            let nested =
                outer.replace("CALLBACK", &format!("touch(me) {} touch(me)", inner.replace("CALLBACK", "touch(me)")));
            assert_eq!(printed_by_think(&format!("{nested} print(touch(me))")).last().unwrap(), "4", "{nested}");
        }
    }
}

#[test]
fn the_engine_can_be_used_after_an_error_or_a_yield_has_unwound_an_engine_function() {
    for reentry in REENTRIES.map(|reentry| reentry.replace("coroutine.wrap", "")) {
        for failure in ["error('no')", "me:steer('no')", "coroutine.yield()"] {
            let failing = reentry.replace("CALLBACK", &format!("touch(me); {failure};"));
            let body = format!(
                "local ok = coroutine.wrap(xpcall)(function() {failing} end, function() touch(me) end) print(ok, touch(me))"
            );
            assert_eq!(printed_by_think(&body), ["false\t3"], "{failing}");
        }
    }
}

#[test]
fn endless_reentry_is_a_scripts_error() {
    let body = "local function f(me) return me:distance(f) end print((pcall(f, me)), touch(me))";
    assert_eq!(printed_by_think(body), ["false\t1"]);
}

#[test]
fn a_module_that_is_required_inside_a_callback_cannot_see_the_run_but_the_callback_then_can() {
    let lines = printed_by_think("me:distance(function(me) print(require 'm', touch(me)) end) print(touch(me))");
    assert!(lines[0].starts_with("false") && lines[0].contains("while the script is loading"), "{lines:?}");
    assert_eq!(lines[1..], ["7\t1", "2"]);
}

#[test]
fn the_watchdog_stops_an_endless_loop_inside_a_callback_and_other_kinds_carry_on() {
    let endless =
        "think = function(me) me:best { among = function(me) me:distance(function() while true do end end) end } end";
    let mut simulation = world(r#"(agents: [(kind: "a"), (kind: "b")])"#, &[("a", endless), ("b", COUNTER)]);
    (0..3).for_each(|_| simulation.step());
    assert!(errors(&simulation)[0].message().contains("too long"));
    assert_eq!(memory(&simulation, 2, "n"), 3.into());
}

#[test]
fn a_games_function_can_run_another_simulation_from_inside_a_callback() {
    let script = "think = function(me) me:distance(function(me) print(game.inner(), world:count()) end) end";
    let inner = |_: &[ethogram::Data]| {
        let mut inner =
            world(r#"(agents: [(kind: "a", count: 3)])"#, &[("a", "think = function() print(world:count()) end")]);
        ticks(&mut inner, 1);
        Ok(printed(&mut inner).concat().as_str().into())
    };
    let mut simulation = loader(ONE, &[("a", script)]).function("inner", inner).load().unwrap();
    ticks(&mut simulation, 1);
    assert_eq!(printed(&mut simulation), ["333\t1"]);
}
