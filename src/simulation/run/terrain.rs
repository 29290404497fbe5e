//! Dynamic terrain: keeping the world in step with scripts' changes to it.

use std::sync::Arc;

use super::Run;
use crate::space::Figure;

impl Run {
    /// For when the world or the program has been replaced.
    pub(super) fn derive_terrain(&mut self) {
        self.terrain = self.program.terrain.with(&self.world.changes);
        self.index.senses.clone_from(&self.program.registry.senses);
    }

    /// Moves agents out of what has appeared on them, and lets scent through where something has gone.
    pub(super) fn settle_terrain(&mut self) {
        let (world, terrain) = (&mut self.world, &self.terrain);
        for (figure, has_appeared) in world.pending.disturbed.drain(..) {
            let (low, high) = Figure::extent(&figure);
            world.scents.iter_mut().for_each(|scent| scent.refit(&terrain.obstacles, (low, high)));
            let agents = world.agents.position.iter_mut().zip(&world.agents.body).zip(&world.agents.id);
            for ((position, body), _) in agents.filter(|(_, id)| has_appeared && !world.kinematic.contains_key(id)) {
                let offset = terrain.bounds.offset((low + high) * 0.5, *position);
                if offset.abs().cmple((high - low) * 0.5 + body.radius).all() {
                    *position = terrain.obstacles.eject(*position, body.radius);
                    self.is_indexed = false;
                }
            }
        }
        // What a script added and took away again leaves no trace, or the list would only grow.
        let (scene, named) = (&self.program.terrain, &self.program.terrain.obstacles.named.solids);
        if world.pending.has_changed_terrain {
            let changes = Arc::make_mut(&mut world.changes);
            changes.obstacles.retain(|name, solid| solid.is_some() || named.contains_key(name));
            changes.links.retain(|name, link| link.is_some() || scene.links.contains_key(name));
            world.pending.has_changed_terrain = false;
        }
    }
}

#[cfg(test)]
#[test]
fn a_navmesh_is_baked_only_when_a_path_is_asked_for_and_again_only_when_the_walls_change() {
    let folder = tempfile::tempdir().unwrap();
    let write = |name: &str, text: &str| std::fs::write(folder.path().join(name), text).unwrap();
    write("s.ron", r#"(level: (file: "l.txt", legend: {"a": Agent("a"), "D": Door("d")}), director: "rules")"#);
    write(
        "rules.lua",
        "return director { think = function() world:open 'd' world:set_obstacle('o', { at = vec(1, 1), radius = 1 }) end }",
    );
    write("l.txt", "a.#..\n..D..\n.....");
    write("a.lua", "return agent { steer = seek(vec(70, 8)) }");
    let mut simulation = crate::Simulation::load(folder.path().join("s.ron")).unwrap();
    let mut after = |name: &str, text: &str| {
        write(name, text);
        simulation.reload().unwrap();
        (0..16).for_each(|_| simulation.step());
        simulation.run.index.navigator.meshes()
    };
    assert!(after("a.lua", "return agent { steer = seek(vec(70, 9)) }").is_empty());
    let first = after("a.lua", "return agent { steer = go_to(vec(70, 8)) }");
    let second = after("a.lua", "return agent { body = { radius = 2 }, steer = go_to(vec(72, 8)) }");
    assert!(second.len() == 1 && Arc::ptr_eq(&first[0], &second[0]));
    assert!(!Arc::ptr_eq(&first[0], &after("l.txt", "a.##.\n..D..\n.....")[0]));
}
