//! Finds state that scripts keep outside `memory`, which a snapshot cannot restore.

use std::collections::HashSet;

use super::library::{Fingerprints, Library};
use crate::diagnostic::{Diagnostic, Place};
use crate::hash::{mix, mix_text};
use crate::limits;
use crate::script::lua::stack::{self, Stack};
use crate::script::source::rewrite::PREFIX;
use crate::steering::Function;

struct Scanner<'a> {
    lua: Stack<'a>,
    found: Fingerprints,
    functions: HashSet<usize>,
    tables: HashSet<usize>,
    values_left: usize,
}

impl Scanner<'_> {
    fn variable(&mut self, file: &str, name: &str, owner: usize, at: i32, depth: usize) {
        let outer = (std::mem::take(&mut self.tables), std::mem::replace(&mut self.values_left, limits::VALUES / 10));
        let digest = self.digest(at, depth);
        self.found.insert((file.into(), name.into(), owner), digest);
        (self.tables, self.values_left) = outer;
    }

    fn digest(&mut self, at: i32, depth: usize) -> u64 {
        let (lua, address) = (self.lua, self.lua.address(at));
        match lua.type_of(at) {
            stack::BOOLEAN => 1 + u64::from(lua.is_true(at)),
            stack::NUMBER => mix(lua.number(at).unwrap_or_default().to_bits()),
            stack::VECTOR => bytemuck::cast(lua.vector(at).unwrap_or_default().to_array()),
            stack::STRING => mix_text(&lua.text(at).unwrap_or_default()),
            // A weak table's entry for an object is packed with that object.
            stack::TABLE if depth < limits::NESTING && !lua.is_weak(at) && self.tables.insert(address) => {
                let mut sum = 3_u64;
                let walked = lua.try_each(at, |key, value| {
                    self.values_left = self.values_left.checked_sub(1).ok_or(())?;
                    // A class may be given its `__index` when an object is made, and that is packed with the object.
                    let entry = mix(mix(self.digest(key, depth + 1)) ^ self.digest(value, depth + 1));
                    sum = sum.wrapping_add(if lua.is_text(key, "__index") { 0 } else { entry });
                    Ok::<(), ()>(())
                });
                sum ^ u64::from(walked.is_ok())
            }
            stack::FUNCTION if depth < limits::NESTING && !lua.is_native(at) && self.functions.insert(address) => {
                let file = lua.source_location(at - lua.top() - 1).unwrap_or_default().file;
                for name in (1..).map_while(|nth| lua.push_upvalue(at, nth)) {
                    if !name.starts_with(PREFIX) {
                        self.variable(&file, &name, address, lua.top(), depth + 1);
                    }
                    lua.pop(1);
                }
                address as u64
            }
            _ => address as u64,
        }
    }
}

impl Library {
    /// A warning for each file-level local or global that has changed since the last call.
    pub fn untracked_changes(&self, functions: &[Function]) -> Vec<Diagnostic> {
        let scanner = self.machine.vm.protect(|lua| {
            let mut scanner = Scanner {
                lua,
                found: Fingerprints::new(),
                functions: HashSet::new(),
                tables: HashSet::new(),
                values_left: 0,
            };
            for function in functions {
                lua.push_kept(function.handle.0);
                scanner.digest(1, 0);
                lua.pop(1);
            }
            for (file, module) in &*self.modules.borrow() {
                lua.push_kept(module.globals.0);
                lua.each(1, |key, value| {
                    if let Some(name) = lua.text(key).filter(|name| name != "_G") {
                        scanner.variable(file, &name, 0, value, 0);
                    }
                });
                // This finds the variables of the functions in a starting memory. The digest of the result itself is
                // replaced below.
                module.outcome.iter().for_each(|outcome| {
                    lua.push_kept(outcome.0);
                    lua.get_nth(2, 1);
                    scanner.variable(file, "", 0, 3, 0);
                    lua.set_top(1);
                });
                scanner.found.insert((file.clone(), String::new(), 0), 0);
                lua.pop(1);
            }
            scanner.found
        });
        let now = scanner.unwrap_or_default();
        let before = self.fingerprints.replace(now.clone());
        let is_new_global = |(file, _, owner): &(String, String, usize)| {
            *owner == 0 && before.contains_key(&(file.clone(), String::new(), 0))
        };
        let changed =
            now.iter().filter(|(key, digest)| before.get(key).map_or(is_new_global(key), |before| before != *digest));
        let warn = |((file, name, _), _): (&(String, String, usize), _)| {
            let warning = Place::new(&self.reader.known(file)?, 1)
                .word(name)
                .warning(format!("`{name}` changes while the scene runs, and rewinding cannot restore it"));
            Some(warning.with_hint("move it to `memory`: the agent's own, or `world.memory`"))
        };
        changed.filter_map(warn).collect()
    }
}
