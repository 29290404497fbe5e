//! Which of the properties that a level gives an agent are its params.

use std::collections::BTreeSet;
use std::mem::discriminant;
use std::sync::Arc;

use super::Program;
use crate::level::properties::as_text;
use crate::value::Value;

/// A property as one of a kind's params.
struct Match {
    param: usize,
    /// False for a member of a class that is matched by its last part alone.
    is_whole_name: bool,
    fits: bool,
    value: Value,
}

fn matched(names: &[Arc<str>], defaults: &[Value], (name, value): &(Arc<str>, Value)) -> Option<Match> {
    let find = |name: &str| {
        let exact = names.iter().position(|param| **param == *name);
        exact.or_else(|| names.iter().position(|param| param.eq_ignore_ascii_case(name)))
    };
    let whole = find(name).or_else(|| find(&name.replace('.', "_")));
    let param = whole.or_else(|| find(name.rsplit_once('.')?.1))?;
    let is_blank = value.text().is_some_and(|text| text.is_empty());
    // A property that was given no type is a text.
    let typed = match (&defaults[param], value) {
        (Value::Number(_), Value::Text(text)) => text.trim().parse().ok().map(Value::Number),
        (Value::Flag(_), Value::Text(text)) => text.trim().parse().ok().map(Value::Flag),
        (Value::Text(_), _) => as_text(value).map(Value::Text),
        _ => None,
    };
    let value = typed.unwrap_or_else(|| value.clone());
    let fits = discriminant(&value) == discriminant(&defaults[param]);
    // A class gives every object a blank for a member that has no default.
    (fits || !is_blank).then_some(Match { param, is_whole_name: whole.is_some(), fits, value })
}

impl Program {
    /// Those that are named after params count, in any letter case.
    pub(super) fn match_properties(&mut self) {
        let mut warned = BTreeSet::new();
        for nth in self.scene.own_groups()..self.scene.groups.len() {
            let group = &self.scene.groups[nth];
            let Some(kind) = self.registry.find_variant(&group.kind, group.personality.as_ref()) else { continue };
            let (params, mut best) = (&self.registry.kinds[kind as usize].params, Vec::<Match>::new());
            for new in group.params.iter().filter_map(|property| matched(&params.names, &params.defaults, property)) {
                match best.iter_mut().find(|old| old.param == new.param) {
                    Some(old) if (old.is_whole_name, old.fits) <= (new.is_whole_name, new.fits) => *old = new,
                    Some(_) => {}
                    None => best.push(new),
                }
            }
            // A plain value of the wrong type is kept, to be refused as it would be in a scene.
            let is_plain = |it: &Match| it.is_whole_name && !matches!(it.value, Value::Nil | Value::Table(_));
            let (kept, unfit): (Vec<_>, Vec<_>) = best.into_iter().partition(|it| it.fits || is_plain(it));
            // A reference that leads nowhere has had its warning.
            let is_lost = |it: &Match| it.value.table().is_some() && it.value.names().is_none();
            for Match { param, .. } in unfit.into_iter().filter(|it| !is_lost(it) && warned.insert((kind, it.param))) {
                let (name, default) = (&params.names[param], &params.defaults[param]);
                let message = format!("the property `{name}` does not suit that param, which stays {default}");
                let hint = "a reference or a list needs a text param, and each member of a class a param of its own";
                self.registry.warnings.push(self.scene.place_of_group(nth, &[]).warning(message).with_hint(hint));
            }
            let kept = kept.into_iter().map(|it| (params.names[it.param].clone(), it.value)).collect();
            self.scene.groups[nth].params = kept;
        }
    }
}
