//! Which paths a bundle may hold: those that mean the same, and stay inside their folder, on every system.

use std::collections::HashMap;

use crate::files::{BEHAVIOURS, is_litter};

/// Keeps a `behaviours/` that has no scripts, because that folder marks a project's root.
pub(super) const KEEP: &str = ".keep";

const FORBIDDEN: [char; 7] = ['<', '>', ':', '"', '|', '?', '*'];

/// Windows takes these for devices, in any folder and with any ending.
pub(crate) fn is_reserved(name: &str) -> bool {
    let stem = name.split('.').next().unwrap_or(name).trim_end().to_uppercase();
    let port = stem.strip_prefix("COM").or(stem.strip_prefix("LPT"));
    ["CON", "PRN", "AUX", "NUL", "CONIN$", "CONOUT$"].contains(&&*stem)
        || port.is_some_and(|nth| nth.chars().count() == 1 && "0123456789¹²³".contains(nth))
}

/// The names of its folders, and then its own.
pub(super) fn parts(path: &str) -> impl Iterator<Item = &str> {
    path.split(['/', '\\']).filter(|part| !matches!(*part, "" | "."))
}

/// What systems, editors and version control leave in a project.
pub(super) fn is_left_out(name: &str) -> bool {
    let of_systems = ["__MACOSX", "Thumbs.db", "desktop.ini", "Icon\r"];
    // The studio's recovery files hold work too.
    let is_wanted = name == ".luarc.json" || name.ends_with(".unsaved") && !name.starts_with("._");
    (is_litter(name) && !is_wanted) || of_systems.iter().any(|it| it.eq_ignore_ascii_case(name))
}

pub(super) fn leads_outside(path: &str) -> bool {
    let has_a_drive = matches!(path.as_bytes(), [letter, b':', ..] if letter.is_ascii_alphabetic());
    has_a_drive || path.starts_with(['/', '\\']) || parts(path).any(|part| part == "..")
}

/// Why a file or a folder cannot have this name.
pub(super) fn fault(name: &str) -> Option<&'static str> {
    if name.contains(char::is_control) {
        Some("has a control character")
    } else if name.contains(FORBIDDEN) {
        Some("has one of < > : \" | ? *, which Windows forbids")
    } else if name.ends_with(['.', ' ']) {
        Some("has a name that ends in a dot or a space, which Windows drops")
    } else if is_reserved(name) {
        Some("has a name that Windows reserves")
    } else {
        None
    }
}

/// The deepest `behaviours/` that a path passes through. The path is a folder's if it ends in a slash.
pub(super) fn root_mark(path: &str) -> Option<String> {
    let (folders, _) = path.rsplit_once(['/', '\\'])?;
    let folders = Vec::from_iter(parts(folders).take_while(|part| !is_left_out(part)));
    let deepest = folders.iter().rposition(|folder| BEHAVIOURS.contains(folder))?;
    Some(folders[..=deepest].join("/") + "/")
}

/// Two names that a disk could not hold side by side: a file and a folder, or the same but for case.
pub(super) fn clash<'a>(paths: impl IntoIterator<Item = &'a String>) -> Option<[&'a str; 2]> {
    let mut seen = HashMap::new();
    for path in paths {
        let folders = path.match_indices('/').map(|(end, _)| &path[..=end]);
        for name in folders.chain([&**path]) {
            let first = *seen.entry(name.trim_end_matches('/').to_lowercase()).or_insert(name);
            if first != name {
                return Some([first, name]);
            }
        }
    }
    None
}

/// A project's name, as one that any file or folder may have.
pub(super) fn safe_name(name: &str) -> String {
    let safe = |c: char| if c.is_alphanumeric() || " -_.()+".contains(c) { c } else { '_' };
    let name = String::from_iter(name.chars().map(safe));
    let name = name.trim_start_matches(['.', ' ', '-']);
    match name[..name.floor_char_boundary(64)].trim_end_matches(['.', ' ']) {
        name if name.is_empty() || is_reserved(name) || is_left_out(name) => "project".into(),
        name => name.into(),
    }
}
