//! Claims and slots.

use ethogram::{AgentId, Data, Loader, Simulation};

use crate::support::*;

/// The beds are 1 and 2, and the sleepers follow. The later a sleeper, the nearer it starts.
fn dormitory(sleepers: usize) -> String {
    let sleepers: String =
        (0..sleepers).map(|nth| format!(r#"(kind: "a", at: ({}, 0)),"#, -200 + 20 * nth as i32)).collect();
    format!(r#"(world: (edges: Open), agents: [(kind: "bed", at: (0, 0)), (kind: "bed", at: (900, 0)), {sleepers}])"#)
}

const SLEEPER: &str = r#"
  think = function(me) local bed, _, slot = me:chosen() me.memory.bed = bed and bed.id .. "." .. slot or "-" end,
  on = { go = function(_, message) return message.data end, drop = function(me) me:release() end },
  start = "night", states = { up = {}, night = { start = "walk", ASK, states = { walk = {}, doze = {} } } }"#;
const TARGET: &str = "steer = go_to(best { among = every 'bed', near 'me', claim = true })";
const QUESTION: &str = "on = { ask = function(me) me:best { among = every 'bed', near 'me', claim = true } end }";

fn beds(simulation: &mut Simulation) -> String {
    simulation.broadcast("a", "ask", Data::Nil).unwrap();
    seconds(simulation, 0.6);
    let bed = |agent: ethogram::Agent| if let Data::Text(bed) = agent.memory("bed") { Some(bed) } else { None };
    simulation.agents().filter_map(bed).collect::<Vec<_>>().join(" ")
}

#[test]
fn the_lower_id_wins_and_a_claim_ends_on_leaving_its_state_and_on_the_death_of_either() {
    for ask in [TARGET, QUESTION] {
        let mut simulation = world(&dormitory(4), &[("a", &SLEEPER.replace("ASK", ask)), ("bed", "")]);
        assert_eq!(beds(&mut simulation), "1.1 2.1 - -");
        simulation.send(AgentId(3), "go", "doze").unwrap();
        assert_eq!(beds(&mut simulation), "1.1 2.1 - -");
        simulation.remove(AgentId(6)).unwrap();
        simulation.send(AgentId(4), "go", "up").unwrap();
        assert_eq!(beds(&mut simulation), "1.1 - 2.1");
        simulation.remove(AgentId(3)).unwrap();
        assert_eq!(beds(&mut simulation), "- 1.1");
        simulation.remove(AgentId(1)).unwrap();
        assert_eq!(beds(&mut simulation), "- 2.1");
    }
}

#[test]
fn a_claim_outlasts_its_leaf_of_a_tree_until_it_is_released() {
    let script = "tree = sequence { go_to(best { among = vec(0, 0), claim = true, name = 'spot' }), wait(2),
        action(function(me) print(me.id, math.floor(world.time)) me:release 'spot' end), go_to(vec(0, 99)), wait(99) }";
    let mut simulation = world(
        r#"(world: (edges: Open), agents: [(kind: "a", at: (0, 0)), (kind: "a", at: (0, 3))])"#,
        &[("a", script)],
    );
    seconds(&mut simulation, 6.0);
    assert_eq!(printed(&mut simulation), ["1\t2", "2\t4"]);
}

#[test]
fn a_question_that_claims_nothing_respects_others_claims_and_leaves_its_own_alone() {
    let script = "enter = function(me) local ask = { among = every 'bed', near 'me' }
        if me.id == 3 then me:best { among = every 'bed', near 'me', claim = true } me:best { among = 'bed', claim = true, within(0) } end
        print(me:best(ask).id)
        if me.id == 4 then world:agents('a')[1]:release(world:agents('bed')[1]) print(me:best(ask).id) end end";
    let mut simulation = world(&dormitory(2), &[("a", script), ("bed", "")]);
    ticks(&mut simulation, 1);
    assert_eq!(printed(&mut simulation), ["1", "2", "1"]);
}

#[test]
fn a_thing_has_as_many_holders_as_slots_and_each_goes_to_its_own() {
    let sleeper = SLEEPER.replace("ASK", TARGET);
    let mut simulation =
        world(&dormitory(5), &[("a", &sleeper), ("bed", "params = { size = 2 }, slots = param 'size'")]);
    assert_eq!(beds(&mut simulation), "1.1 1.2 2.1 2.2 -");
    let mut simulation =
        world(&dormitory(2), &[("a", &sleeper), ("bed", "slots = { vec(30, 0), vec(0, 30), vec(-30, 0) }")]);
    seconds(&mut simulation, 5.0);
    assert_near(at(&simulation, 3), vec2(-30.0, 0.0), 0.1);
    assert_near(at(&simulation, 4), vec2(0.0, 30.0), 0.1);
    for slots in ["-1", "'two'", "{}", "{ 1, 2 }", "{ vec(1, 1), lin = true }"] {
        let error = first_problem(loader(ONE, &[("a", &format!("\nslots = {slots}"))]));
        assert!(error.is_error() && error.line() == Some(2) && error.hint().is_some(), "{error}");
    }
}

#[test]
fn a_line_moves_up_in_order_and_a_newcomer_joins_the_back() {
    let bed = "slots = { vec(0, 10), vec(0, 30), vec(0, 50), vec(0, 70), line = true }";
    let sleeper = SLEEPER.replace("ASK", &TARGET.replace("near 'me'", "within(500)"));
    let mut simulation = world(&dormitory(3), &[("a", &sleeper), ("bed", bed)]);
    assert_eq!(beds(&mut simulation), "1.1 1.2 1.3");
    for state in ["up", "night"] {
        simulation.send(AgentId(3), "go", state).unwrap();
        ticks(&mut simulation, 1);
    }
    seconds(&mut simulation, 5.0);
    assert_eq!(beds(&mut simulation), "1.3 1.1 1.2");
    assert_near(at(&simulation, 3), vec2(0.0, 50.0), 0.1);
}

const RESTLESS: &str = r#"return agent { params = { size = 5 }, body = { radius = param "size" }, start = "out",
  think = function(me)
    if math.random() < 0.002 then me:remove() world:spawn "a" end
    if math.random() < 0.02 then return me.state == "out" and "settle" or "out" end
  end,
  states = { out = { steer = wander() },
    settle = { steer = go_to(best { among = around(70), near(vec(0, 0)), claim = true, name = "spot" }) } } }"#;
const AUDITOR: &str = r#"return director { think = function()
  local all, held = world:agents(), 0
  for nth, a in ipairs(all) do
    local own = a:chosen "spot"
    world:expect(not own or a.state == "settle", "a claim ends with its state")
    held += own and 1 or 0
    for other = 1, own and nth - 1 or 0 do
      local theirs = all[other]:chosen "spot"
      world:expect(not theirs or world:offset(own, theirs):length() >= a.radius + all[other].radius - 1e-3, "no overlap")
    end
  end
  world:record("held", held)
end }"#;

#[test]
fn claims_never_overlap_even_across_an_edge_and_they_reload_rewind_and_save() {
    let scene = r#"(director: "rules", world: (size: (200, 200)), agents: [(kind: "a", count: 24, params: {"size": Between(3, 12)})])"#;
    let folder = Folder::with(&[("s.ron", scene), ("a.lua", RESTLESS), ("rules.lua", AUDITOR)]);
    let mut simulation = folder.load("s.ron");
    seconds(&mut simulation, 2.0);
    let (moment, saved) = (simulation.snapshot(), simulation.save().unwrap());
    let finish = |simulation: &mut Simulation| {
        seconds(simulation, 3.0);
        assert!(simulation.measures().next().unwrap().1 > 5.0);
        simulation.state_digest()
    };
    let expected = finish(&mut simulation);
    assert_eq!(finish(&mut Loader::file(folder.path("s.ron")).resume("save", &saved).unwrap()), expected);
    simulation.restore(&moment).unwrap();
    simulation.reload().unwrap();
    assert_eq!(finish(&mut simulation), expected);
}

#[test]
fn an_edit_that_takes_a_best_away_lets_its_claims_go() {
    let asks = |claim: &str| format!("return agent {{ {} }}", SLEEPER.replace("ASK", claim));
    let folder = Folder::with(&[("s.ron", &dormitory(2)), ("a.lua", &asks(TARGET)), ("bed.lua", "return agent {}")]);
    let mut simulation = folder.load("s.ron");
    assert_eq!(beds(&mut simulation), "1.1 2.1");
    folder.write("a.lua", asks("steer = stop()"));
    simulation.reload().unwrap();
    assert_eq!(beds(&mut simulation), "- -");
}

#[test]
fn asking_again_replaces_a_claim_even_if_the_list_has_changed_and_claims_by_name_are_limited() {
    let mut simulation = one("think = function(me) me:best { among = { vec(world.tick * 99, 0) }, claim = true } end");
    ticks(&mut simulation, 99);
    let hoarder = "think = function(me) for n = 1, 40 do me:best { among = vec(n * 99, 0), claim = true, name = 'n' .. n } end end";
    assert!(first_problem(loader(ONE, &[("a", hoarder)])).message().contains("at most 32 claims"));
}

#[test]
fn a_queue_moves_past_one_who_is_still_far_away() {
    let scene = r#"(world: (edges: Open), agents: [(kind: "stall", at: (0, 0)), (kind: "a", at: (3000, 0)),
        (kind: "a", at: (0, 60)), (kind: "a", at: (0, 90))])"#;
    let stall = "slots = { vec(0, 10), vec(0, 30), vec(0, 50), line = true }";
    let mut simulation =
        world(scene, &[("stall", stall), ("a", "steer = go_to(best { among = every 'stall', claim = true })")]);
    for (time, places) in [(4.0, &[(3, 10.0), (4, 30.0)][..]), (60.0, &[(3, 10.0), (4, 30.0), (2, 50.0)])] {
        seconds(&mut simulation, time);
        places.iter().for_each(|&(id, y)| assert_near(at(&simulation, id), vec2(0.0, y), 2.0));
    }
}

#[test]
fn claims_from_two_functions_are_two_claims() {
    let claim = |x: u32| format!("action(function(me) me:best {{ among = {{ vec({x}, 0) }}, claim = true }} end)");
    let owner = format!("tree = sequence {{ {}, {}, wait(99) }}", claim(100), claim(200));
    let rival = "think = function(me) print((me:best { among = { vec(100, 0), vec(200, 0) } })) end";
    let mut simulation =
        world(r#"(world: (edges: Open), agents: [(kind: "a"), (kind: "b")])"#, &[("a", &owner), ("b", rival)]);
    ticks(&mut simulation, 1);
    assert_eq!(printed(&mut simulation), ["nil"]);
}
