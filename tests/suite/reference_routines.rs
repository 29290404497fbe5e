//! Seeded random programs, run as routines and as real Luau coroutines.

use std::fmt::Write;

use crate::support::*;

/// Makes the same text run as a coroutine.
const ORACLE: &str = "local PAUSE = {}
local function wait() return PAUSE end
local function await(first, ...)
  if first == PAUSE then coroutine.yield() return true end
  if first == false then return false, (...) or 'failed' end
  if first == nil then return true, ... end
  return first, ...
end ";

#[derive(Clone, Default)]
struct Scope {
    numbers: Vec<String>,
    closures: Vec<String>,
    is_in_a_loop: bool,
    has_varargs: bool,
    /// How many helpers are written above.
    helpers: usize,
}

struct Author {
    dice: Dice,
    names: usize,
}

impl Author {
    fn fresh(&mut self, stem: &str) -> String {
        self.names += 1;
        format!("{stem}{}", self.names)
    }

    /// Now and then it shadows another.
    fn variable(&mut self, scope: &Scope) -> String {
        if self.dice.below(4) == 0 { self.dice.pick(&scope.numbers) } else { self.fresh("v") }
    }

    fn helper_call(&mut self, scope: &Scope, depth: usize) -> String {
        let (first, second) = (self.number(scope, depth), self.number(scope, depth));
        match self.dice.below(scope.helpers + 2) {
            0 => format!("tools.pause({first}, {second})"),
            1 => format!("tools:method({first})"),
            nth => format!("h{}({first}, {second})", nth - 2),
        }
    }

    fn number(&mut self, scope: &Scope, depth: usize) -> String {
        let Some(depth) = depth.checked_sub(1) else {
            return if self.dice.below(3) == 0 {
                self.dice.below(9).to_string()
            } else {
                self.dice.pick(&scope.numbers)
            };
        };
        let inner = |author: &mut Self| {
            let depth = author.dice.below(depth + 1);
            author.number(scope, depth)
        };
        let [a, b, c] = [inner(self), inner(self), inner(self)];
        match self.dice.below(14) {
            0 => format!("({a} + {b})"),
            1 => format!("({a} * 2 - {b}) % 17"),
            2 => format!("({a} > {b} and {c} or\n {a})"),
            3 => format!("(if {a} % 2 == 0 then {b} elseif {c} > 3 then 1 else {c})"),
            4 | 5 => format!("(tonumber((await({}))) or -1)", self.helper_call(scope, depth)),
            6 => format!("(await(wait(0.02)) and {a})"),
            7 => format!("noted({a}, {b})"),
            8 if !scope.closures.is_empty() => format!("{}({a})", self.dice.pick(&scope.closures)),
            9 => format!("({{ {a}, x = {b}, [{c} + 100] = 0 }}).x"),
            10 => format!("#(`{{ {a} }}:{{ {b} }}` .. {c})"),
            11 => format!("select('#', {a}, await({}))", self.helper_call(scope, depth)),
            12 if scope.has_varargs => format!("(select('#', ...) + ((...) or 0) + -({a}))"),
            _ => format!("({} - {a})", self.dice.pick(&scope.numbers)),
        }
    }

    fn block(&mut self, scope: &Scope, depth: usize) -> String {
        self.open_block(&mut scope.clone(), depth)
    }

    fn open_block(&mut self, scope: &mut Scope, depth: usize) -> String {
        let statements = (0..2 + self.dice.below(4)).map(|_| self.statement(scope, depth));
        Vec::from_iter(statements).join(";\n") + "\n"
    }

    fn body(&mut self, scope: &Scope, variables: &[&String], depth: usize) -> String {
        let numbers = scope.numbers.iter().chain(variables.iter().copied()).cloned().collect();
        self.block(&Scope { numbers, is_in_a_loop: true, ..scope.clone() }, depth)
    }

    fn looping(&mut self, scope: &Scope, [a, b]: [String; 2], depth: usize) -> String {
        let (key, value, count) = (self.fresh("k"), self.variable(scope), self.fresh("n"));
        let each = |author: &mut Self, over: &str| {
            format!("for {key}, {value} in {over} do\n{}end", author.body(scope, &[&key, &value], depth))
        };
        match self.dice.below(10) {
            0 => format!("for {value} = {a} % 2, {b} % 4 do\n{}end", self.body(scope, &[&value], depth)),
            1 => format!("for {value} = 1, 0, -0.5 do\n{}end", self.body(scope, &[&value], depth)),
            2 => format!("for {value} = 1, 2 do\n{}end", self.body(scope, &[&value], depth)),
            3 => each(self, &format!("ipairs({{ {a}, {b} }})")),
            4 => each(self, &format!("pairs({{ {a}, [7] = {b}, [-3] = 1 }})")),
            5 => {
                let over =
                    self.dice.pick(&["{ 4, 5 }", "counting(2)", "tools.iterable", "utf8.codes 'ab'", "next, { 3 }"]);
                each(self, over)
            }
            6 => format!("for word in ('a bb'):gmatch '%a+' do print(word)\n{}end", self.body(scope, &[], depth)),
            7 => {
                let body = self.body(scope, &[], depth);
                format!("local {count} = 0 while {count} < 3 and {a} ~= 4 do {count} += 1\n{body}end")
            }
            _ => {
                // Luau lets no `continue` pass a local that the condition could see.
                let mut inner = Scope { is_in_a_loop: true, ..scope.clone() };
                inner.numbers.push(value.clone());
                let (body, last) = (self.block(&inner, depth), self.number(&inner, 2));
                format!(
                    "local {count} = 0 repeat {count} += 1 local {value} = {a} do\n{body}end until {last} == 5 or {count} > 1"
                )
            }
        }
    }

    fn statement(&mut self, scope: &mut Scope, depth: usize) -> String {
        let ([a, b], known) = ([self.number(scope, 2), self.number(scope, 1)], self.dice.pick(&scope.numbers));
        match self.dice.below(if depth == 0 { 11 } else { 17 }) {
            0 | 1 => {
                let names = [self.variable(scope), self.fresh("v")];
                scope.numbers.extend(names.clone());
                format!("local {}: number, {} = {a}, {b}", names[0], names[1])
            }
            2 => format!("{known}, world.memory.t[{b} % 2 + 1] = {a}, {known}"),
            3 => format!("{known} {}= {a}", self.dice.pick(&["+", "-"])),
            4 => format!("world.memory.t[1] += {a} print(world.memory.t[1], world.memory.t[2])"),
            5 => format!("print({a}, {})", scope.numbers.join(", ")),
            6 => "await(wait(0.02))".into(),
            7 => format!("print(await({}))", self.helper_call(scope, 1)),
            8 => {
                let (name, other) = (self.fresh("f"), self.dice.pick(&scope.numbers));
                let body = format!("(by) {known} = ({known} + by) % 23 return {other} end");
                scope.closures.push(name.clone());
                let forms = [format!("local function {name}{body}"), format!("local {name} function {name}{body}")];
                format!("{} table.insert(world.memory.kept, {name})", self.dice.pick(&forms))
            }
            9 if scope.is_in_a_loop => format!("if {a} % 3 == 0 then {} end", self.dice.pick(&["break", "continue"])),
            9 => format!(
                "if {a} % 7 == 0 then return {} end",
                self.dice.pick(&["", "false", "false, 'why'", &b, "1, 2"])
            ),
            10 => format!("print(await((function(by) {known} += 1 await(wait(0.02)) return {known} + by end)({a})))"),
            11 => format!("do\n{}end", self.block(scope, depth - 1)),
            12 | 13 => {
                let [first, second, third] = [(); 3].map(|()| self.block(scope, depth - 1));
                format!("if {a} % 3 == 0 then\n{first}elseif {b} > 3 then\n{second}else\n{third}end")
            }
            _ => self.looping(scope, [a, b], depth - 1),
        }
    }

    /// It leaves a function `main`.
    fn program(&mut self) -> String {
        let mut text = "local function noted(a, b) print('noted', a) return b end
            local function counting(to) local n = 0 return function() n += 1 if n <= to then return n, -n end end end
            local tools = { iterable = setmetatable({}, { __iter = function() return counting(2) end }), offset = 3 }
            function tools.pause(a, ...) await(wait(0.02)) return a, ... end
            function tools:method(a) await(wait(0)) return self.offset + a end\n"
            .to_owned();
        for helpers in 0..3 {
            let has_varargs = self.dice.below(2) == 0;
            let scope = Scope { numbers: vec!["p".into()], has_varargs, helpers: helpers.min(1), ..Scope::default() };
            let (body, rest) = (self.block(&scope, helpers.min(2)), if has_varargs { ", ..." } else { "" });
            writeln!(text, "local function h{helpers}(p{rest})\n{body}await(wait(0)) return p end").unwrap();
        }
        text + "local function main() world.memory.t, world.memory.kept = { 0, 0 }, {}
            print(await(h2(1, 2))) print(await(h1(2, 3)))
            for _, closure in world.memory.kept do print(closure(1)) end
            print 'done' await(wait(1e6)) end\n"
    }
}

#[test]
fn a_routine_prints_what_a_coroutine_does_however_often_it_is_saved() {
    let mut lines = 0;
    for seed in 0..std::env::var("ETHOGRAM_PROGRAMS").map_or(80, |count| count.parse().unwrap()) {
        let program = Author { dice: Dice(seed), names: 0 }.program();
        let oracle = format!(
            "{ORACLE}{program}return agent {{ enter = function() local run = coroutine.wrap(main) \
             while not world.memory.is_done do run() end end }}"
        );
        let mut expected = one(&oracle.replace("print 'done'", "print 'done' world.memory.is_done = true"));
        ticks(&mut expected, 1);
        let (expected, script) = (printed(&mut expected), format!("{program}return agent {{ routine = main }}"));
        let (mut simulation, mut found) = (one(&script), Vec::new());
        while found.last().is_none_or(|line| line != "done") && found.len() < expected.len() {
            simulation.step();
            assert!(errors(&simulation).is_empty(), "seed {seed}: {}\n{program}", errors(&simulation)[0]);
            found.extend(printed(&mut simulation));
            if simulation.tick().is_power_of_two() {
                simulation = loader(ONE, &[("a", &script)]).resume("save", &simulation.save().unwrap()).unwrap();
            } else if simulation.tick() % 3 == 0 {
                let snapshot = simulation.snapshot();
                simulation.restore(&snapshot).unwrap();
            }
        }
        assert_eq!(found[..expected.len().min(found.len())], expected, "seed {seed}\n{program}");
        lines += expected.len();
    }
    assert!(lines > 2_000, "the programs print only {lines} lines");
}
