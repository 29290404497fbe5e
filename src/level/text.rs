//! Levels that are rows of letters: in a scene, in a file, or in a Moving AI map.

use std::collections::BTreeSet;
use std::sync::Arc;

use glam::{IVec2, Vec2};

use super::Meaning;
use super::draft::{Cells, Draft};
use super::grid::Grid;
use crate::diagnostic::{Place, Result, Source};
use crate::space::Blocks;

pub(crate) const TILE: f32 = 16.0;

pub(super) fn read_rows(draft: &mut Draft) -> Result<()> {
    let (rows, asked) = (Vec::from_iter(draft.request.rows.iter().map(String::as_str)), draft.asked);
    read(draft, &rows, false, |row| asked("rows", Some(&row.to_string())))
}

pub(super) fn read_file(draft: &mut Draft, source: &Arc<Source>, is_a_map: bool) -> Result<()> {
    let mut rows: Vec<&str> = source.text.lines().collect();
    rows.truncate(rows.iter().rposition(|row| !row.trim().is_empty()).map_or(0, |last| last + 1));
    let mut first = rows.iter().take_while(|row| row.trim().is_empty()).count();
    draft.place = Place::new(source, 1);
    if is_a_map && rows.get(first).is_some_and(|row| row.trim_start().to_lowercase().starts_with("type")) {
        first = past_the_header(&rows, source)?;
    }
    read(draft, &rows[first..], is_a_map, |row| Place::new(source, (first + row + 1) as u32))
}

/// It gives the height and the width, which a map that was cut short does not have.
fn past_the_header(rows: &[&str], source: &Arc<Source>) -> Result<usize> {
    let wrong = |line: usize, message: String| {
        let hint = "a Moving AI map starts with the lines `type octile`, `height 20`, `width 30` and `map`";
        Place::new(source, line as u32 + 1).error(message).with_hint(hint)
    };
    let end = rows.iter().take(10).position(|row| row.trim().eq_ignore_ascii_case("map"));
    let end = end.ok_or_else(|| wrong(0, "this header has no line that says `map`".into()))?;
    let said = |key: &str| {
        let number = |row: &&str| row.trim().to_lowercase().strip_prefix(key)?.trim().parse::<usize>().ok();
        rows[..end].iter().find_map(number).ok_or_else(|| wrong(0, format!("this header gives no `{key}`")))
    };
    let (height, width, found) = (said("height")?, said("width")?, rows.len() - end - 1);
    if found != height {
        return Err(wrong(rows.len() - 1, format!("this map has {found} rows, and its header says {height}")));
    }
    let mut widths = rows.iter().map(|row| row.trim_end().chars().count()).enumerate().skip(end + 1);
    match widths.find(|row| row.1 != width) {
        Some((line, found)) => Err(wrong(line, format!("this row has {found} tiles, and the header says {width}"))),
        None => Ok(end + 1),
    }
}

fn read(draft: &mut Draft, rows: &[&str], is_a_map: bool, place_of: impl Fn(usize) -> Place) -> Result<()> {
    let request = draft.request;
    for (key, _) in [("name", request.name.is_some()), ("solid", request.solid.is_some())].iter().filter(|it| it.1) {
        let warning = (draft.asked)(key, None).warning(format!("`{key}` does nothing for a level in text"));
        draft
            .level
            .warnings
            .push(warning.with_hint("say what letters mean in `legend`, as in {\"T\": Obstacle(Both)}"));
    }
    draft.has_no_use_for(&["project", "world"], "a level in text");
    if let Some(key) = request.legend.keys().find(|key| key.chars().count() != 1) {
        let error = (draft.asked)("legend", Some(key)).error(format!("\"{key}\" is not one letter"));
        return Err(error.with_hint("in a text level each tile is one character"));
    }
    let has_spaces = request.legend.contains_key(" ");
    let rows: Vec<&str> =
        rows.iter().map(|row| if has_spaces || request.file.is_none() { row } else { row.trim_end() }).collect();
    let size = IVec2::new(rows.iter().map(|row| row.chars().count()).max().unwrap_or(0) as i32, rows.len() as i32);
    if size.min_element() == 0 {
        return Err(draft
            .place
            .error("this level is empty")
            .with_hint("draw it in rows, with # for a wall and . for floor"));
    }
    draft.make_room(size.x as u64 * size.y as u64)?;
    let (mut cells, mut unknown, wall) = (Cells::default(), BTreeSet::new(), Meaning::Obstacle(Blocks::Both));
    for (y, row) in rows.iter().enumerate() {
        for (x, letter) in row.chars().enumerate() {
            let meaning = match (request.legend.get(&*letter.encode_utf8(&mut [0; 4])), letter) {
                (Some(meaning), _) => meaning,
                (_, '#') => &wall,
                (_, '@' | 'O' | 'T' | 'W') if is_a_map => &wall,
                (_, 'G' | 'S') if is_a_map => continue,
                (_, '.' | ' ') => continue,
                _ => {
                    if unknown.len() < 20 && unknown.insert(letter) {
                        let warning = place_of(y).warning(format!("{letter:?} is not in the legend, so it is floor"));
                        let hint = format!("add it, as in legend: {{\"{}\": Zone(\"water\")}}", letter.escape_debug());
                        draft.level.warnings.push(warning.with_hint(hint));
                    }
                    continue;
                }
            };
            cells.add(meaning, IVec2::new(x as i32, y as i32));
        }
    }
    (draft.tile, draft.level.size) = (TILE, size.as_vec2() * TILE);
    let place = (draft.asked)("legend", None);
    draft.add_cells(cells, Grid::Orthogonal(Vec2::splat(TILE)), Vec2::ZERO, &place)
}
