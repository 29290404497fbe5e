//! Which maps are in a `.world` file, and where.

use glam::Vec2;
use regex_lite::RegexBuilder;

use crate::diagnostic::{Place, Result};
use crate::files::{Part, Wanted};
use crate::level::draft::Draft;
use crate::level::element::Element;
use crate::limits;

/// In bytes, once compiled. The time that a match takes grows with it.
const PATTERN_SIZE: usize = 1 << 14;

pub(super) struct Member {
    pub file: String,
    pub at: Vec2,
    pub place: Place,
}

/// The maps beside the world whose names match, each at the position that the two numbers in its name give.
fn matching(draft: &mut Draft, pattern: Element) -> Result<Vec<Member>> {
    let (text, place) = (pattern.text("regexp").unwrap_or(""), pattern.place().word("regexp"));
    let hint = r#"it captures a map's x and y, as in "regexp": "map_(\\d+)_(\\d+)\\.tmx""#;
    let wrong = |why: String| place.error(format!("cannot use the pattern \"{text}\": {why}")).with_hint(hint);
    let regex = RegexBuilder::new(text).size_limit(PATTERN_SIZE).build().map_err(|error| wrong(error.to_string()))?;
    if regex.captures_len() != 3 {
        return Err(wrong(format!("it needs 2 groups in brackets, and has {}", regex.captures_len() - 1)));
    }
    let [across, down] = [pattern.number("multiplierX")?, pattern.number("multiplierY")?].map(|it| it.unwrap_or(1.0));
    let offset = pattern.pair("offsetX", "offsetY")?;
    let listing = draft.find(Wanted::beside(pattern.source, Part::MapNames))?.and_then(|found| found.bytes.ok());
    let mut members = Vec::new();
    for file in String::from_utf8_lossy(listing.as_deref().unwrap_or(&[])).lines() {
        let Some(groups) = regex.captures(file) else { continue };
        let number = |nth: usize| groups.get(nth)?.as_str().parse::<i32>().ok();
        let (x, y) = number(1).zip(number(2)).ok_or_else(|| wrong(format!("it finds no two numbers in \"{file}\"")))?;
        let at = Vec2::new(x as f32 * across, y as f32 * down) + offset;
        members.push(Member { file: file.into(), at, place: place.clone() });
    }
    if members.is_empty() {
        draft.warn(&place, format!("the pattern \"{text}\" matches no map"), "its maps must be in this file's folder");
    }
    Ok(members)
}

pub(super) fn members(draft: &mut Draft, world: Element) -> Result<Vec<Member>> {
    let mut members = Vec::new();
    for map in world.children("", "maps") {
        let file = map.text("fileName").ok_or_else(|| world.error_at("maps", "a map has no `fileName`"))?;
        members.push(Member { file: file.into(), at: map.pair("x", "y")?, place: world.place().word(file) });
        draft.check_maps(members.len())?;
    }
    if world.children("", "patterns").count() > limits::LEVEL_PATTERNS {
        return Err(draft.too_large("patterns", limits::LEVEL_PATTERNS));
    }
    for pattern in world.children("", "patterns") {
        for new in matching(draft, pattern)? {
            let is_listed = members.iter().any(|old| old.file == new.file);
            members.extend((!is_listed).then_some(new));
            draft.check_maps(members.len())?;
        }
    }
    let empty = || world.place().error("this world has no maps").with_hint("add some with Tiled's World Tool");
    if members.is_empty() { Err(empty()) } else { Ok(members) }
}
