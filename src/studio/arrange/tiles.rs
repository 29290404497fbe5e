//! Painting a level that is text, whether it is in the scene or in a file of its own.

use std::collections::{BTreeMap, BTreeSet};

use glam::Vec2;

use crate::files::Wanted;
use crate::level::{Meaning, Request, TILE};
use crate::scene::edit::{SceneText, point};
use crate::studio::Session;
use crate::studio::drafts::Draft;
use crate::value::short;

/// About this many tiles cross the longer side of a new map.
const TILES_ACROSS: f32 = 32.0;
/// A map does not grow with its world beyond this many tiles a side.
const MOST_TILES: f32 = 512.0;

/// A row that stops short is floor from there on.
fn painted(row: &str, columns: &[u32], letter: char) -> String {
    let mut letters: Vec<char> = row.chars().collect();
    for &column in columns {
        letters.resize(letters.len().max(column as usize + 1), '.');
        letters[column as usize] = letter;
    }
    letters.into_iter().collect()
}

fn has_ending(request: &Request, ending: &str) -> bool {
    request.file.as_ref().is_some_and(|file| file.to_lowercase().ends_with(ending))
}

fn floor(columns: usize) -> String {
    format!("\"{}\"", ".".repeat(columns))
}

impl Session {
    /// Gives the scene a level of floor, in rows of its own. It is true if it could.
    pub fn start_a_tile_map(&mut self) -> bool {
        let bounds = self.simulation.inspect().latest().scene.bounds;
        let tile = (bounds.size.max_element() / TILES_ACROSS).log2().round().exp2();
        let counts = (bounds.size / tile).ceil().as_uvec2();
        let rows = vec![floor(counts.x as usize); counts.y as usize].join(", ");
        self.edit_scene(|text| {
            // A level would otherwise decide these.
            let kept = [("size", point(bounds.size)), ("edges", format!("{:?}", bounds.edges))];
            let text = kept.iter().try_fold(text, |text, (key, value)| {
                let path = ["world".into(), (*key).into()];
                if text.value(&path).is_some() { Some(text) } else { text.with(&path, value) }
            })?;
            text.with(&["level".into()], &format!("(tile: {}, rows: [{rows}])", short(tile.into())))
        })
    }

    /// Adds floor to the scene's own rows, until they cover a world of this size.
    pub(super) fn with_rows_to_cover(&self, mut text: SceneText, size: Vec2) -> Option<SceneText> {
        let level = self.text_level().filter(|it| it.file.is_none()).zip(self.tile_size().zip(self.tile_counts()));
        let Some((request, (tile, had))) = level else { return Some(text) };
        let counts = (size / tile).ceil().min(Vec2::splat(MOST_TILES)).max(had).as_uvec2();
        let path = |nth: usize| ["level".into(), "rows".into(), nth.into()];
        for (nth, row) in request.rows.iter().enumerate().filter(|_| counts.x > had.x as u32) {
            text = text.with(&path(nth), &format!("{:?}", painted(row, &[counts.x - 1], '.')))?;
        }
        (request.rows.len()..counts.y as usize)
            .try_fold(text, |text, nth| text.with(&path(nth), &floor(counts.x as usize)))
    }

    fn text_level(&self) -> Option<&Request> {
        let is_text = |it: &&Request| it.file.is_none() || has_ending(it, ".txt") || has_ending(it, ".map");
        self.simulation.inspect().latest().scene.request.as_ref().filter(is_text)
    }

    /// `None` unless its level is text.
    pub fn tile_size(&self) -> Option<f32> {
        self.text_level().map(|request| request.tile.unwrap_or(TILE))
    }

    /// Its columns and rows.
    fn tile_counts(&self) -> Option<Vec2> {
        Some((self.simulation.inspect().latest().scene.level.as_ref()?.size / self.tile_size()?).round())
    }

    /// The column and the row.
    pub fn tile_at(&self, at: Vec2) -> Option<[u32; 2]> {
        let tile = (at / self.tile_size()?).floor();
        (tile.cmpge(Vec2::ZERO).all() && tile.cmplt(self.tile_counts()?).all()).then(|| tile.as_uvec2().into())
    }

    /// Each letter that can be painted, with what it stands for.
    pub fn letters(&self) -> Vec<(char, String)> {
        let Some(request) = self.text_level() else { return Vec::new() };
        let words = |meaning: &Meaning| match meaning {
            Meaning::Agent(kind) => kind.to_string(),
            Meaning::Zone(name) => format!("zone {name}"),
            Meaning::Door(name) => format!("door {name}"),
            Meaning::Marker(name) => format!("marker {name}"),
            Meaning::Obstacle(blocks) => format!("blocks {}", format!("{blocks:?}").to_lowercase()),
            Meaning::Floor => "floor".into(),
        };
        let usual = [(if has_ending(request, ".map") { '@' } else { '#' }, "wall"), ('.', "floor")];
        let usual = usual.into_iter().filter(|(letter, _)| !request.legend.contains_key(&*letter.to_string()));
        let legend = request.legend.iter().filter_map(|(key, meaning)| Some((key.chars().next()?, words(meaning))));
        usual.map(|(letter, words)| (letter, words.into())).chain(legend).collect()
    }

    /// One stroke, which is one step of undo.
    pub fn paint(&mut self, tiles: &BTreeSet<[u32; 2]>, letter: char) {
        let (Some(request), Some(counts)) = (self.text_level().cloned(), self.tile_counts()) else { return };
        let mut rows = BTreeMap::<usize, Vec<u32>>::new();
        tiles
            .iter()
            .filter(|[x, y]| Vec2::new(*x as f32, *y as f32).cmplt(counts).all())
            .for_each(|&[x, y]| rows.entry(y as usize).or_default().push(x));
        let Some(file) = request.file else {
            self.edit_scene(|text| {
                rows.iter().try_fold(text, |text, (&nth, columns)| {
                    let row =
                        Some(painted(&request.rows[nth], columns, letter)).filter(|row| *row != request.rows[nth]);
                    row.map_or(Some(text.clone()), |row| {
                        text.with(&["level".into(), "rows".into(), nth.into()], &format!("{row:?}"))
                    })
                })
            });
            return;
        };
        let saved =
            self.simulation.inspect().latest().library.reader.source(Wanted::Level(file.clone())).ok().flatten();
        let before = request.draft.or(saved.map(|it| it.text.clone())).unwrap_or_default();
        let mut lines: Vec<String> = before.split('\n').map(Into::into).collect();
        // The rows end at the last line with anything on it, and may come after a header.
        let first =
            (lines.iter().rposition(|line| !line.trim().is_empty()).unwrap_or(0) + 1).saturating_sub(counts.y as usize);
        for (nth, columns) in rows {
            lines.get_mut(first + nth).into_iter().for_each(|line| *line = painted(line, &columns, letter));
        }
        let outcome = self.edit(vec![Draft { level: Some(file), after: lines.join("\n"), before }]);
        outcome.err().into_iter().for_each(|why| self.refuse(why));
    }
}
