//! A routine carries on from the same `await` through an edit, by a hot reload and by a resumed save alike.

use ethogram::{LogEntry, Simulation};

use crate::routines::YARD;
use crate::support::*;

/// What is printed for two seconds after an edit at one second, and the notices.
fn after_edit(before: &str, after: &str) -> (String, String) {
    let outcome = |mut simulation: Simulation| {
        seconds(&mut simulation, 2.0);
        assert_eq!(warnings(&simulation), "", "{after}");
        let (mut prints, mut notices) = (Vec::new(), String::new());
        for entry in simulation.take_log() {
            match entry {
                LogEntry::Print(line) => prints.push(line.replace('\t', " ")),
                LogEntry::Notice(text) if text.contains("start") => notices += &text,
                _ => {}
            }
        }
        (prints.join(", "), notices)
    };
    let [reloaded, resumed] = edited(YARD, before, 60, after).map(outcome);
    // A save holds no code, so a function that has been taken out since cannot run.
    let is_lost = before.contains("'ensured'") && !after.contains("'ensured'") && !after.contains("'over'");
    let missed = if is_lost { "ensured 1, " } else { "" };
    assert_eq!(reloaded, (format!("{missed}{}", resumed.0), resumed.1), "{after}");
    reloaded
}

const BAKER: &str = "local PAUSE = 1.5
local function knead(dough, seconds)
  print('knead', dough)
  await(wait(seconds))
  return dough .. '!'
end
return agent { routine = function(me)
  print 'start'
  local count = 0
  local function bump() count += 1 end
  for loaf = 1, 2 do
    bump()
    local bread = await(knead('rye', 0.25))
    await(ensure { wait(PAUSE), function() print('ensured', loaf) end })
    print(bread, loaf, count, world.tick)
  end
  print 'end'
  await(wait(99))
end }";

#[test]
fn it_carries_on_with_its_locals_and_the_new_code() {
    let same = "ensured 1, rye! 1 1 105, knead rye";
    for (old, new, expected) in [
        ("print 'start'", "print 'begun' await(wait(7)) print 'again'", same),
        ("local PAUSE", "\n\n-- A comment.\nlocal OTHER = function() await(wait(1)) end local PAUSE", same),
        ("print(bread,", "print('new', bread,", "ensured 1, new rye! 1 1 105, knead rye"),
        ("print 'start'", "local unused = 4", same),
        ("    bump()\n", "", same),
        ("local function bump() count += 1 end", "local function bump() end", same),
        ("local function bump() count += 1 end", "local function bump() count += 10 end", same),
        ("print('ensured', loaf)", "print('over', loaf, bread, me.name)", "over 1 rye! ann, rye! 1 1 105, knead rye"),
        ("PAUSE = 1.5", "PAUSE = 2", "ensured 1, rye! 1 1 135, knead rye"),
        ("wait(PAUSE)", "wait(0.5)", "ensured 1, rye! 1 1 60, knead rye, ensured 2, rye! 2 2 105, end"),
        ("wait(PAUSE)", "timeout { 9, wait(PAUSE) }", same),
        ("1, 2 do", "1, 1 do", "ensured 1, rye! 1 1 105, end"),
        ("1, 2 do", "1, 0 do", "ensured 1, rye! 1 1 105, end"),
        ("    await(ensure", "    await(wait(0.5)) await(ensure", same),
        ("end })\n", "end }) await(wait(0.5))\n", "ensured 1, rye! 1 1 135, knead rye"),
        ("knead", "mix", "ensured 1, rye! 1 1 105, mix rye"),
    ] {
        assert_eq!(after_edit(BAKER, &BAKER.replace(old, new)), (expected.into(), String::new()), "{new}");
    }
    let wrapped = BAKER.replace("await(ensure", "if count > 0 then await(ensure").replace("end })\n", "end }) end\n");
    assert_eq!(after_edit(BAKER, &wrapped).0, same);
}

#[test]
fn a_step_can_be_added_to_a_chain_of_awaits_or_taken_out() {
    let script = |chain: &str| {
        let step = "local function step(name) await(wait(0.6)) print(name) end";
        format!("routine = function(me) {step} local _ = {} await(wait(99)) end", chain.replace('%', "await(step"))
    };
    let before = script("% 'a') and % 'b') and % 'c')");
    for (chain, expected) in [
        ("% 'a') and % 'b') and % 'new') and % 'c')", "b, new, c"),
        ("% 'new') and % 'a') and % 'b') and % 'c')", "b, c"),
        ("% 'a') and % 'b')", "b"),
        ("% 'a') and not % 'b') or % 'c')", "b, c"),
        ("if me.alive then % 'a') and % 'b') and % 'c') else nil", "b, c"),
    ] {
        assert_eq!(after_edit(&before, &script(chain)).0, expected, "{chain}");
    }
    let before = script("await(wait(0.5)) and await(wait(1)) and print(world.tick)");
    assert_eq!(after_edit(&before, &before.replace("await(wait(0.5))", "await(wait(3)) and await(wait(0.5))")).0, "90");
}

#[test]
fn it_starts_afresh_and_says_so_if_its_await_has_gone_or_a_local_is_new() {
    let waiting = "await(ensure { wait(PAUSE), function() print('ensured', loaf) end })";
    for (after, why) in [
        (BAKER.replace(waiting, "await(say 'hm')"), "the `await` that it was at, on line 14, has gone"),
        (BAKER.replace(waiting, ""), "the `await` that it was at, on line 14, has gone"),
        (BAKER.replace("count", "total"), "`total` is new"),
        (BAKER.replace("print 'start'", "print 'start' local mood = 3").replace("world.tick", "mood"), "`mood` is new"),
        (BAKER.replace("for loaf = 1, 2", "for _, loaf in { 1, 2 }"), "since the"),
    ] {
        let (prints, notices) = after_edit(BAKER, &after);
        assert!(prints.starts_with("ensured 1, start, knead rye"), "{why}: {prints}");
        assert!(notices.contains("a's routine at a.lua:7 starts afresh") && notices.contains(why), "{notices}");
    }
}

#[test]
fn a_helper_carries_on_unless_what_it_is_given_changes() {
    for wrapper in ["%", "timeout { 9, % }", "cue(me, %)"] {
        let before = BAKER.replace("knead('rye', 0.25)", &wrapper.replace('%', "knead('rye', 1.5)"));
        let (prints, notices) =
            after_edit(&before, &before.replace("'!'", "'?'").replace("9,", "8,").replace("1.5\n", "1\n"));
        assert_eq!((&*prints, &*notices), ("ensured 1, rye? 1 1 150, knead rye", ""), "{wrapper}");
        let (prints, notices) = after_edit(&before, &before.replace("'rye'", "'oat'"));
        assert!(prints == "knead oat" && notices.contains("starts again"), "{wrapper}: {prints} {notices}");
    }
}

#[test]
fn a_new_target_is_walked_to_at_once() {
    let script = "routine = function() print 'start' await(go_to 'well') print 'there' await(wait(99)) end";
    for mut simulation in edited(YARD, script, 30, &script.replace("well", "shed")) {
        seconds(&mut simulation, 6.0);
        assert_eq!(printed(&mut simulation), ["there"]);
        assert_near(at(&simulation, 1), vec2(100.0, 400.0), 2.0);
    }
}

#[test]
fn it_follows_its_state_through_a_rename_and_is_cleaned_up_when_it_is_taken_out() {
    let routine = "routine = function() print 'start' await(ensure { wait(1.5), function() print 'over' end }) await(wait(99)) end";
    let before = format!("states = {{ one = {{ {routine} }} }}");
    assert_eq!(after_edit(&before, &before.replace("one", "two")).0, "over");
    assert_eq!(after_edit(&before, &format!("steer = wander(), tree = wait(3), {before}")).0, "over");
    let [mut reloaded, _] = edited(YARD, &before, 60, "states = { one = {} }");
    assert_eq!(printed(&mut reloaded), ["over"]);
    let [mut reloaded, _] =
        edited(YARD, "tree = ensure { wait(9), function() print 'over' end }", 60, "tree = wait(9)");
    ticks(&mut reloaded, 5);
    assert_eq!(printed(&mut reloaded), ["over"]);
}

#[test]
fn a_directors_routine_that_broke_starts_again_once_it_is_mended() {
    let script =
        |body: &str| format!("return director {{ routine = function() print 'start' await(wait(0)) {body} end }}");
    let mut simulation = world(r#"(director: "d", agents: [])"#, &[("d", &script("error 'oops'"))]);
    for (body, expected) in [("error 'oops'", "start"), ("print 'mended'", "start mended"), ("print 'later'", "")] {
        if simulation.tick() > 0 {
            simulation.set_file("d.lua", Some(script(body).into())).unwrap();
            simulation.reload().unwrap();
        }
        (0..5).for_each(|_| simulation.step());
        assert_eq!(printed(&mut simulation).join(" "), expected);
    }
}
