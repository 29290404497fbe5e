//! `require`.

use super::host::Host;
use crate::diagnostic::{Diagnostic, Place};
use crate::files::Wanted;
use crate::script::lua::stack::{self, Stack};

/// The path, with no extension, that a name given to `require` stands for.
pub(crate) fn module_path(name: &str) -> String {
    let path = name.strip_suffix(".lua").unwrap_or(name);
    if path.contains(['/', '\\']) { path.into() } else { path.replace('.', "/") }
}

/// Pushes a module. `from` is the file that requires it.
pub(crate) fn require(lua: Stack, host: &Host, name: &str, from: &str) -> Result<(), String> {
    let (library, path) = (host.library, module_path(name));
    let own_folder = library.modules.borrow().get(from).and_then(|module| {
        let folder = if from.ends_with("/init.lua") {
            Some(&*module.path)
        } else {
            module.path.rsplit_once('/').map(|split| split.0)
        };
        folder.map(|folder| format!("{folder}/{path}"))
    });
    let candidates = if path.starts_with('.') { [own_folder, Some(path)] } else { [Some(path), own_folder] };
    // A script may catch the error as a string. If none does, the original diagnostic is reported.
    let placed = |error: Diagnostic| host.raised.borrow_mut().insert((error.brief(), error)).0.clone();
    let found = candidates
        .into_iter()
        .flatten()
        .find_map(|path| Some((library.reader.source(Wanted::Script(path.clone())).transpose()?, path)));
    let Some((source, path)) = found else {
        return Err(format!(
            "there is no module called \"{name}\"\nmodules are .lua files beside the scene or under behaviours/, and \
             nowhere else"
        ));
    };
    let source = source.map_err(|error| error.brief())?;
    if library.modules.borrow().get(&source.name).is_some_and(|module| module.outcome.is_none()) {
        return Err(format!("{from} and {} require each other\nmove what they share into a third file", source.name));
    }
    let mut has_failed = false;
    let ran = library.run(lua, host, &source, &path, || {
        lua.pop(1);
        lua.push_text(name);
        has_failed = !lua.try_call(1, 1, 0);
        if has_failed { Err(Place::default().error("")) } else { Ok(()) }
    });
    if has_failed {
        lua.throw();
    }
    ran.map_err(placed)?;
    if lua.type_of(-1) == stack::NIL {
        lua.push_flag(true);
    }
    Ok(())
}
