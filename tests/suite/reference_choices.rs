//! `best` against brute force, in random levels. The brute force is in Lua, and tries every test on every candidate.

use ethogram::Data;

use crate::support::*;

const JUDGE: &str = r#"
local function gap(a, b) return world:offset(a, b):length() end
local function place(it) return typeof(it) == "agent" and it.position or it end
local function least(points, at)
  local found = math.huge
  for _, point in ipairs(points) do found = math.min(found, gap(point, at)) end
  return found
end
local function seen(points, at)
  for _, point in ipairs(points) do if world:can_see(point, at) then return true end end
  return false
end
local function positions(agents)
  local all = {}
  for nth, it in ipairs(agents) do all[nth] = it.position end
  return all
end

local function random_target(me)
  local point, sort = world:random_point(), math.random(5)
  if sort == 1 then return "me", { me.position } end
  if sort == 2 then return "post", world:markers "post" end
  if sort == 3 then return every "wolf", positions(world:agents "wolf") end
  if sort == 4 then return function() return point end, { point } end
  return point, { point }
end

-- Each gives a criterion, and the same as a plain function of a place.
local MAKERS = {
  function(target, at) return hidden_from(target), function(p) return not seen(at, p) end end,
  function(target, at) return in_sight_of(target), function(p) return seen(at, p) end end,
  function(target, at, n) return within(n * 150, target), function(p) return least(at, p) <= n * 150 end end,
  function(target, at, n) return invert(within(target, n * 40)), function(p) return least(at, p) > n * 40 end end,
  function() return inside "west", function(p) return p.x <= 300 end end,
  function(target, at, n) return near(target, n), function(p) return -n * least(at, p) / 200 end end,
  function(target, at, n) return far_from { target, weight = n }, function(p) return n * least(at, p) / 200 end end,
  function(_, _, n, me) return short_way(n), function(p) return me:way(p) < math.huge and -n * me:way(p) / 200 end end,
  function(_, _, _, me) return short_way(0), function(p) return me:way(p) < math.huge end end,
  function(_, _, n) local f = function(p) return p.y > n * 40 end return function(_, it) return f(place(it)) end, f end,
  function(_, _, n) local f = function(p) return math.sin(p.x * n) end return function(_, it) return f(place(it)) end, f end,
}

local function random_candidates(me)
  local sort, list = math.random(4), {}
  if sort == 1 then return every "bed", world:agents "bed" end
  if sort == 2 then return "bed", me:visible "bed" end
  if sort == 3 then
    for nth = 1, math.random(0, 40) do list[nth] = world:random_point() end
    return function() return list end, list
  end
  local radius = math.random(60, 200)
  me:best { among = around { radius, points = 40 }, function(_, at) table.insert(list, at) end }
  for _, at in ipairs(list) do
    world:expect(gap(me.position, at) <= radius + 0.01 and world:is_free(at, me.radius) and me:way(at) < math.huge)
  end
  return around { radius, points = 40 }, list
end

return agent { senses = { sight = 260 }, memory = { answered = 0 }, think = function(me)
  local among, candidates = random_candidates(me)
  local question, rules = { among = among }, {}
  for nth = 1, math.random(0, 4) do
    local target, at = random_target(me)
    question[nth], rules[nth] = MAKERS[math.random(#MAKERS)](target, at, 0.3 + 3 * math.random(), me)
  end
  local function score_of(it)
    local sum = 0
    for _, rule in ipairs(rules) do
      local verdict = rule(place(it))
      if not verdict then return -math.huge end
      sum += verdict ~= true and verdict or 0
    end
    return sum
  end
  local top = -math.huge
  for _, it in ipairs(candidates) do top = math.max(top, score_of(it)) end
  local chosen, score = me:best(question)
  world:expect((chosen ~= nil) == (top > -math.huge), "there is an answer if any passes")
  if chosen then
    world:expect(table.find(candidates, chosen), "it is a candidate")
    world:expect(math.abs(score_of(chosen) - top) < 1e-3 and math.abs(score - top) < 1e-3, "none is better")
    me.memory.answered += 1
  end
  me:place(world:random_point())
end }"#;

fn level(dice: &mut Dice) -> String {
    let mut tile = |x: usize, y: usize| match dice.below(40) {
        _ if (x, y) == (1, 1) || (x, y) == (17, 9) => 'p',
        0..=8 => '#',
        _ => '.',
    };
    let rows: Vec<String> = (0..14).map(|y| (0..20).map(|x| tile(x, y)).collect()).collect();
    let link = if dice.below(3) == 0 { r#""hatch": (from: (45, 45), to: (525, 285), seconds: 0.2)"# } else { "" };
    format!(
        r#"(seed: {}, world: (edges: {}), level: (tile: 30, rows: {rows:?}, legend: {{"p": Marker("post")}}), links: {{{link}}},
        zones: {{"west": Rect(at: (150, 210), size: (300, 420))}}, obstacles: [Circle(at: (200, 200), radius: 25, blocks: Sight)],
        agents: [(kind: "a"), (kind: "bed", count: 30), (kind: "wolf", count: 2)])"#,
        dice.below(1000),
        dice.pick(&["Walls", "Walls", "Wrap"])
    )
}

#[test]
fn the_choice_has_the_highest_score_of_all_that_pass() {
    let (mut dice, mut answered) = (Dice(14), 0.0);
    for _ in 0..12 {
        let scene = level(&mut dice);
        let mut simulation = world(&scene, &[("a", JUDGE), ("bed", ""), ("wolf", "")]);
        (0..50).for_each(|_| simulation.step());
        assert!(errors(&simulation).is_empty(), "{}\n{scene}", errors(&simulation)[0]);
        let Data::Number(count) = memory(&simulation, 1, "answered") else { panic!() };
        answered += count;
    }
    assert!(answered > 300.0, "{answered}");
}
