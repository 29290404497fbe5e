//! The code that reads and writes Luau's structs directly. Run it under `tests/memcheck.sh` as well.

use super::{Key, Stack, Vm};

fn with_lua(work: impl FnOnce(Stack)) {
    Vm::new().unwrap().protect(work).unwrap();
}

fn keys_in_order(lua: Stack, table: i32) -> Vec<String> {
    let mut keys = Vec::new();
    lua.each(table, |key, _| keys.extend(lua.text(key).map(String::from)));
    keys
}

/// Luau gets an array of over 1 KiB straight from the allocator, so valgrind knows the bounds of the larger ones.
#[test]
fn a_table_that_is_rebuilt_from_its_nodes_has_its_keys_in_the_same_order() {
    for count in [0, 1, 2, 7, 64, 300] {
        with_lua(|lua| {
            let (original, keys, copy) = (1, 2, 3);
            lua.push_table(0, 0);
            for nth in 0..count {
                lua.push_flag(true);
                lua.set_field(original, &format!("key {nth}"));
            }
            lua.push_table(0, 0);
            let shape = lua.shape(original);
            let read = |nth: usize| {
                let node = lua.push_node(original, nth);
                lua.pop(1);
                lua.set_nth(keys, nth as i32 + 1);
                node
            };
            let nodes: Vec<_> = (0..shape.nodes).map(read).collect();
            assert_eq!(nodes.iter().filter(|node| node.0 == Key::Live).count(), count);

            lua.push_laid_out(shape.listed, shape.cursor, &nodes, keys);
            // Pushing the keys as new strings could run the collector, which kills keys that have no value yet.
            for nth in (0..shape.nodes).rev().filter(|&nth| nodes[nth].0 == Key::Live) {
                lua.get_nth(keys, nth as i32 + 1);
                lua.push_flag(true);
                lua.set(copy);
            }
            assert_eq!(keys_in_order(lua, copy), keys_in_order(lua, original));
        });
    }
}

#[test]
fn plain_values_survive_the_growth_of_the_stack() {
    with_lua(|lua| {
        (0..5000).for_each(|id| lua.push_agent(id));
        assert!((0..5000).all(|id| lua.agent(id as i32 + 1) == Some(id)));
    });
}

#[test]
fn keys_can_be_spared_while_the_collector_is_part_way_through_a_cycle() {
    const TABLES: i32 = 3000;
    with_lua(|lua| {
        lua.push_table(0, 0);
        for nth in 1..=TABLES {
            lua.push_table(0, 1);
            lua.push_flag(true);
            lua.set_field(2, &format!("key {nth}"));
            lua.push_table(0, 0);
            lua.set_metatable(2);
            lua.set_nth(1, nth);
        }
        lua.collect_garbage();
        lua.each(1, |_, table| {
            lua.next(table, 0);
            lua.pop(1);
            lua.push_nil();
            lua.set(table);
        });
        // The collector now owes so much work that it takes a step whenever it can.
        lua.push_buffer(&vec![0; 8 << 20]);
        lua.collect_sparing_keys(1, 1 << 20, 1 << 20);
        lua.each(1, |_, table| assert!(matches!(lua.push_node(table, 0).0, Key::Emptied | Key::Dead)));
    });
}
