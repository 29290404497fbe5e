//! Choosing an entry's personality: one, a combination, or shares to deal out.

use std::sync::Arc;

use egui::{Checkbox, DragValue, Ui};

use super::menu::{menu, row};
use crate::scene::Group;
use crate::studio::ui::theme::{quiet, text};

#[derive(Clone, Copy, Debug, PartialEq)]
enum Mode {
    One,
    Combined,
    Shares,
}

fn or_none(name: &str) -> &str {
    if name.is_empty() { "none" } else { name }
}

/// It gives an empty name for none.
pub(super) fn one(ui: &mut Ui, known: &[Arc<str>], now: &str) -> Option<Arc<str>> {
    let names = std::iter::once(Arc::default()).chain(known.iter().cloned());
    let chosen = names.filter(|name| row(ui, or_none(name), **name == *now)).last();
    if known.is_empty() {
        ui.label(quiet("This kind has no personalities yet.\nSave an agent's sliders to make one."));
    }
    chosen
}

fn combined(ui: &mut Ui, known: &[Arc<str>], now: &str) -> Option<String> {
    ui.label(quiet("The one that is ticked last wins."));
    let (mut parts, mut is_changed) = (Vec::from_iter(now.split_whitespace()), false);
    parts.retain(|part| known.iter().any(|name| **name == **part));
    for name in known {
        let mut is_on = parts.contains(&&**name);
        let tick = ui.add_enabled(!name.contains(char::is_whitespace), Checkbox::new(&mut is_on, text(name)));
        if tick.on_disabled_hover_text("A name with a space in it cannot be combined").changed() {
            parts.retain(|part| **part != **name);
            parts.extend(is_on.then_some(&**name));
            is_changed = true;
        }
    }
    is_changed.then(|| parts.join(" "))
}

fn shares(ui: &mut Ui, known: &[Arc<str>], entry: &Group) -> Option<String> {
    ui.label(quiet("They are dealt out in these proportions."));
    let mut shares = entry.shares.clone();
    if shares.is_empty() {
        shares.push((entry.personality.clone().unwrap_or_default(), 1.0));
    }
    let unused = known.iter().cloned().chain([Arc::default()]).filter(|name| shares.iter().all(|it| it.0 != *name));
    shares.extend(Vec::from_iter(unused.map(|name| (name, 0.0))));
    shares.sort_by(|a, b| a.0.cmp(&b.0));
    let mut is_changed = false;
    for (name, share) in &mut shares {
        ui.horizontal(|ui| {
            let field = DragValue::new(share).range(0.0..=1e6).clamp_existing_to_range(false).speed(0.05);
            let field = ui.add(field.update_while_editing(false));
            is_changed |= field.labelled_by(ui.label(text(or_none(name))).id).changed();
        });
    }
    let given = Vec::from_iter(shares.iter().filter(|it| it.1 > 0.0).map(|(name, share)| format!("{name:?}: {share}")));
    is_changed.then(|| if given.is_empty() { String::new() } else { format!("{{{}}}", given.join(", ")) })
}

/// It gives the field as a scene writes it, which is empty for none.
pub(super) fn picker(ui: &mut Ui, label: &str, known: &[Arc<str>], entry: &Group) -> Option<String> {
    let (now, id) = (entry.personality.as_deref().unwrap_or(""), ui.id().with("mode"));
    let dealt = Vec::from_iter(entry.shares.iter().map(|(name, share)| format!("{share} {}", or_none(name))));
    let (shown, mode) = match now {
        _ if !dealt.is_empty() => (text(&dealt.join(", ")), Mode::Shares),
        "" => (quiet("none"), Mode::One),
        _ if known.iter().any(|name| **name == *now) => (text(now), Mode::One),
        _ => (text(now), Mode::Combined),
    };
    // The mode lasts only while the list is open.
    let mut mode = ui.data_mut(|data| data.remove_temp::<Option<Mode>>(id)).flatten().unwrap_or(mode);
    menu(ui, label, shown, |ui| {
        if !known.is_empty() {
            // A list cannot grow once it is open, so it has room for the longest mode.
            ui.set_min_height((known.len() + 4) as f32 * 22.0);
            ui.horizontal(|ui| {
                for it in [Mode::One, Mode::Combined, Mode::Shares] {
                    ui.selectable_value(&mut mode, it, format!("{it:?}"));
                }
            });
            ui.separator();
        }
        ui.data_mut(|data| data.insert_temp(id, Some(mode)));
        let quoted = |name: &str| if name.is_empty() { String::new() } else { format!("{name:?}") };
        match mode {
            Mode::Combined if !known.is_empty() => combined(ui, known, now).map(|name| quoted(&name)),
            Mode::Shares if !known.is_empty() => shares(ui, known, entry),
            _ => one(ui, known, now).map(|name| quoted(&name)),
        }
    })
}
