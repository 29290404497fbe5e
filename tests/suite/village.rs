//! The Lua modules for schedules, talk, opinions and jobs. Each folder of `tests/village` is a scene whose director
//! states what must hold.

use crate::support::*;

#[test]
fn the_player_can_break_up_the_quarrel_in_the_hamlet() {
    let folder = Folder::with(&[]);
    folder.run("new . --from hamlet", 0);
    assert!(!folder.run("sim hamlet", 0).0.contains("peace ="));
    assert!(folder.run("sim hamlet --input hamlet_peace.keys", 0).0.contains("peace ="));
}

#[test]
fn a_load_that_does_not_ride_is_an_error() {
    let scene = r#"(agents: [(kind: "a", at: (100, 100)), (kind: "sack", name: "it", at: (130, 100))])"#;
    let porter = "routine = function(me) await(require('lib.jobs').carry(me, world:find 'it', vec(300, 100))) end";
    let mut simulation = world(scene, &[("a", porter), ("sack", "")]);
    (0..400).for_each(|_| simulation.step());
    assert!(errors(&simulation)[0].hint().is_some_and(|hint| hint.contains("think = jobs.ride")));
}

#[test]
fn a_job_whose_task_has_an_error_holds_up_no_others() {
    let worker = "enter = function() for _, name in { 'bad', 'good' } do require('lib.jobs').post(name) end end,
        routine = function(me) await(require('lib.jobs').work(me, { bad = function() error 'oops' end, good = function() print 'done' end })) end";
    let mut simulation = one(worker);
    (0..10).for_each(|_| simulation.step());
    assert_eq!(printed(&mut simulation), ["done"]);
}

#[test]
fn a_director_can_have_those_that_it_holds_talk_and_carry() {
    let scene = r#"(director: "d", agents: [(kind: "a", name: "ann", at: (100, 100)),
        (kind: "a", name: "bob", at: (200, 100)), (kind: "sack", name: "it", at: (130, 200))])"#;
    let director = "return director { routine = function()
        local jobs, talk, ann, bob = require 'lib.jobs', require 'lib.talk' { hi = { 'Hi.' } }, world:find 'ann', world:find 'bob'
        await(cue(bob, wait(0.1)))
        print(await(talk.converse(ann, bob, { 'hi', 'hi' })) and await(jobs.carry(ann, world:find 'it', vec(300, 300)))) end }";
    let mut simulation = world(scene, &[("a", ""), ("sack", "think = require('lib.jobs').ride"), ("d", director)]);
    seconds(&mut simulation, 15.0);
    assert_eq!(printed(&mut simulation), ["true"]);
    assert_near(at(&simulation, 3), vec2(300.0, 300.0), 10.0);
}

#[test]
fn every_scene_meets_its_expectations() {
    let scenes = std::fs::read_dir(checkout().join("tests/village")).unwrap().map(|folder| folder.unwrap().path());
    let scenes = Vec::from_iter(scenes.map(|folder| folder.join("scene.ron")));
    assert!(!scenes.is_empty());
    for scene in scenes {
        let output = Folder::with(&[]).command("test").arg(&scene).output().unwrap();
        let said = String::from_utf8_lossy(&[output.stdout, output.stderr].concat()).into_owned();
        assert!(output.status.success() && !said.contains("no expectations"), "{}\n{said}", scene.display());
    }
}
