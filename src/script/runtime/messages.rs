//! Messages that nothing handles, and handlers that nothing will call.

use std::collections::BTreeSet;
use std::sync::Arc;

use super::library::Library;
use crate::diagnostic::{Diagnostic, Place, Source, nearest};
use crate::mind::event_names::{OF_AGENTS, OF_DIRECTORS};
use crate::mind::{Description, KindRegistry};
use crate::script::source::compile::Script;

impl Library {
    /// Every problem that can be found from a script's text.
    pub fn lint(&self, source: &Arc<Source>, is_module: bool, kind: Option<&Description>) -> Vec<Diagnostic> {
        let scripts = &self.machine.scripts;
        let script = scripts.of(source);
        let sent = script.facts.sent.iter().filter(|sent| sent.needs_a_handler && !is_module);
        let unhandled = sent.filter_map(|sent| self.unhandled(None, &sent.name, || Place::new(source, sent.line)));
        script.reading.problems(&scripts.dialect, source, is_module, kind).into_iter().chain(unhandled).collect()
    }

    /// A warning, unless a script of the project has a handler for the message. That script may be in another scene.
    pub fn unhandled(
        &self,
        registry: Option<&KindRegistry>,
        name: &str,
        place: impl FnOnce() -> Place,
    ) -> Option<Diagnostic> {
        let is_registered = |registry: &KindRegistry| registry.handlers().any(|(handled, ..)| &**handled == name);
        let scripts = (!registry.is_some_and(is_registered)).then(|| self.project_scripts())?;
        let handled = || scripts.iter().flat_map(|script| &script.facts.handled);
        // The name that such a `receive` is given may be this one.
        let may_be_received = scripts.iter().any(|script| script.facts.calls.contains(&("receive".into(), None)));
        let place = (handled().all(|handled| handled != name) && !may_be_received).then(place)?;
        let hint = nearest(name, handled())
            .map_or(format!("give a kind or the director on = {{ {name} = ... }}"), |it| {
                format!("did you mean `{it}`?")
            });
        let warning = place.word(name).warning(format!("nothing handles the message \"{name}\"")).with_hint(hint);
        (!place.source.name.starts_with("built-in/")).then_some(warning)
    }

    /// Warnings for keys under `on` that no script mentions and that resemble a known name. Any other key may be for a
    /// message from a game.
    pub fn misspelt_handlers(&self, registry: &KindRegistry) -> Vec<Diagnostic> {
        let mut warnings = Vec::new();
        for (name, function, is_directors) in registry.handlers() {
            let (own, others) = if is_directors { (OF_DIRECTORS, OF_AGENTS) } else { (OF_AGENTS, OF_DIRECTORS) };
            let mentions = |script: &Script| script.facts.texts.contains(&**name);
            // The scripts that have run are tried first, since the others have yet to be read.
            if own.contains(&&**name)
                || name.starts_with("key ")
                || self.modules.borrow().values().any(|it| mentions(&it.script))
            {
                continue;
            }
            let scripts = self.project_scripts();
            if scripts.iter().any(|script| mentions(script)) {
                continue;
            }
            let sent: BTreeSet<&str> =
                scripts.iter().flat_map(|script| &script.facts.sent).map(|it| &*it.name).collect();
            let hint = match nearest(name, own.iter().chain(&sent)) {
                _ if others.contains(&&**name) => {
                    format!("that event goes only to {}", if is_directors { "agents" } else { "the director" })
                }
                Some(likely) => format!("did you mean `{likely}`?"),
                None => continue,
            };
            let warning = registry
                .function(function)
                .place
                .key(name)
                .warning(format!("nothing sends `{name}`, so this handler never runs"));
            warnings.push(warning.with_hint(hint));
        }
        warnings
    }
}
