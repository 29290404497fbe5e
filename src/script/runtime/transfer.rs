//! Packing and unpacking, by the names of one version of the scripts.

use std::cell::Ref;
use std::collections::{BTreeMap, BTreeSet};

use super::library::Library;
use crate::diagnostic::{Diagnostic, Place};
use crate::files::Wanted;
use crate::script::lua::stack::{self, Stack};
use crate::script::values::catalogue::Catalogue;
use crate::script::values::packing::{Naming, Packed, pack};
use crate::script::values::unpacking::{Reuse, unpack};
use crate::value::pack::Step;
use crate::value::{Pack, Value};

impl Library {
    /// Returns the catalogue, after adding the files that have loaded since the last call. Files that load together are
    /// catalogued together, because one may add to another's tables.
    pub(crate) fn catalogue(&self, lua: Stack) -> Ref<'_, Catalogue> {
        let (top, loaded) = (lua.top(), self.uncatalogued.take());
        if self.catalogue.get().is_none() || !loaded.is_empty() {
            let mut catalogue = self.catalogue.get_or_init(|| self.catalogue_of_engine(lua).into()).borrow_mut();
            let modules = self.modules.borrow();
            for (path, module) in loaded.iter().filter_map(|(path, file)| Some((path, modules.get(file)?))) {
                catalogue.compared.extend(module.script.facts.compared.iter().cloned());
                lua.push_kept(module.globals.0);
                let file = catalogue.add_alone(lua, None, Step::File(path.to_lowercase().into()), top + 1);
                module.outcome.iter().for_each(|outcome| lua.push_kept(outcome.0));
                for nth in 1..=3 {
                    lua.get_nth(top + 2, nth);
                }
                let (returned, locals, chunk) = (top + 3, top + 4, top + 5);
                if lua.type_of(locals) == stack::FUNCTION {
                    catalogue.offer_captures(lua, file, locals);
                }
                catalogue.offer_entries(lua, file, top + 1, Step::Variable);
                catalogue.finish(lua);
                catalogue.offer(lua, file, Step::Returned, returned);
                catalogue.offer(lua, file, Step::Chunk, chunk);
                catalogue.finish(lua);
                lua.set_top(top);
            }
        }
        self.catalogue.get().expect("it has just been made").borrow()
    }

    fn catalogue_of_engine(&self, lua: Stack) -> Catalogue {
        let (machine, top) = (&self.machine, lua.top());
        let (shared, mut catalogue) = (&machine.shared, Catalogue::new(&machine.vm, lua, self.likenesses.clone()));
        lua.push_globals();
        let engine = catalogue.add_alone(lua, None, Step::Engine, top + 1);
        catalogue.offer_entries(lua, engine, top + 1, Step::Field);
        lua.push_kept(machine.fast_paths.tools);
        for nth in 1..=3 {
            lua.get_nth(top + 2, nth);
            catalogue.add_alone(lua, Some(engine), Step::Index(f64::from(nth).to_bits()), -1);
        }
        let hidden =
            [("params", shared.params_metatable), ("record", shared.records.metatable.0), ("methods", shared.methods)];
        for (name, slot) in hidden {
            lua.push_kept(slot);
            catalogue.offer(lua, engine, Step::Variable(name.into()), -1);
        }
        catalogue.finish(lua);
        lua.set_top(top);
        catalogue
    }

    /// Packs the list on top of the stack, and replaces it with the objects that were found.
    pub(super) fn pack_list(&self, lua: Stack, naming: Naming) -> Packed {
        pack(lua, &self.catalogue(lua), naming, usize::MAX).expect("there is no limit")
    }

    /// The reverse of `pack_list`. It returns the objects that these scripts do not have, each with its name.
    pub(super) fn unpack_list(&self, lua: Stack, pack: &Pack, reuse: Reuse) -> BTreeMap<u32, u32> {
        unpack(lua, &self.catalogue(lua), self.machine.cell_maker, pack, reuse)
    }

    /// Packs a value for a message or a spawn, or says why it cannot be packed.
    pub(crate) fn pack_value(&self, lua: Stack, at: i32) -> Result<Pack, String> {
        let most = crate::limits::VALUES;
        lua.push_copy(at);
        lua.collect_list(1);
        let packed = pack(lua, &self.catalogue(lua), Naming::ClassesAndEnums, most);
        lua.pop(1);
        let Packed { pack, uncopyables } = packed.ok_or_else(|| format!("it holds more than {most} values"))?;
        uncopyables.first().map_or(Ok(pack), |uncopyable| match uncopyable.path.trim_start_matches('.') {
            "" => Err(format!("it is {}", uncopyable.describe())),
            path => Err(format!("its {path} is {}", uncopyable.describe())),
        })
    }

    /// Pushes a copy of the value on top.
    pub(crate) fn push_duplicate(&self, lua: Stack) {
        lua.push_copy(-1);
        lua.collect_list(1);
        let packed = self.pack_list(lua, Naming::Constants);
        self.unpack_list(lua, &packed.pack, Reuse::Uncopyables);
        lua.get_nth(-1, 1);
    }

    /// Pushes a copy of a pack's first root.
    pub(crate) fn push_unpacked(&self, lua: Stack, pack: &Pack) {
        lua.push_table(0, 0);
        self.unpack_list(lua, pack, Reuse::Uncopyables);
        lua.get_nth(-1, 1);
        lua.remove(-2);
    }

    pub(crate) fn push_payload(&self, lua: Stack, value: &Value) {
        if let Value::Packed(pack) = value { self.push_unpacked(lua, pack) } else { lua.push_value(value) }
    }

    /// A warning for each name that these scripts do not have. `status` says what happened to the value.
    pub(super) fn warn_of_lost(&self, pack: &Pack, lost: &BTreeSet<u32>, status: &str) -> Vec<Diagnostic> {
        let warn = |name: &u32| {
            let (spelt, file) = pack.spell(*name);
            let source = self.reader.source(Wanted::Script(file.into())).ok().flatten();
            // What a script returns is a record, whose first item is the table that was written.
            let spelt = spelt.strip_prefix("[1].").unwrap_or(&spelt);
            let last_word = spelt.rsplit('.').next().unwrap_or(spelt);
            let place = source.map_or_else(|| Place::named(file), |source| Place::new(&source, 1).word(last_word));
            let trouble = "which has gone from this file or needs other variables";
            place.warning(format!("a memory holds `{spelt}`, or a function made in it, {trouble}")).with_hint(status)
        };
        lost.iter().take(10).map(warn).collect()
    }
}
