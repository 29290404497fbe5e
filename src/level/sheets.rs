//! Reading a level's pictures, and laying parts of them out.

use glam::{Affine2, BVec2, Vec2};

use super::draft::Draft;
use crate::diagnostic::{Place, Result};
use crate::files::Wanted;
use crate::limits;
use crate::shape::{Colour, Sheet, Sprite, Stamp};

impl Draft<'_> {
    /// The number of a picture. One that cannot be used draws a warning.
    pub fn sheet(&mut self, name: &str, key: Option<Colour>, named_at: &Place) -> Result<Option<u32>> {
        let found = self.find(Wanted::part_of(&named_at.source, name))?;
        // A world's maps reach one picture by several paths.
        let known = (found.as_ref().map_or(name, |found| &found.name).to_owned(), key);
        if let Some(number) = self.sheets.numbers.get(&known) {
            return Ok(*number);
        }
        let found = found.ok_or_else(|| "there is no such file".to_owned());
        let sprite = found.and_then(|found| Ok(Sprite { name: found.name, bytes: found.bytes? }));
        let number = self.add_sheet(name, sprite, key, named_at);
        self.sheets.numbers.insert(known, number);
        Ok(number)
    }

    pub fn add_sheet(
        &mut self,
        name: &str,
        sprite: Result<Sprite, String>,
        key: Option<Colour>,
        named_at: &Place,
    ) -> Option<u32> {
        let sheet = sprite.and_then(|sprite| {
            let (_, size) = sprite.header().ok_or("it is not a PNG, JPEG or Aseprite file")?;
            self.sheets.pixels = self.sheets.pixels.saturating_add(u64::from(size.x) * u64::from(size.y));
            if self.sheets.pixels > limits::LEVEL_PIXELS {
                let millions = limits::LEVEL_PIXELS >> 20;
                return Err(format!("a level's pictures may have {millions} million pixels in all"));
            }
            crate::sprite::check(&sprite)?;
            Ok(Sheet { sprite, size, key })
        });
        let number = sheet.is_ok().then_some(self.level.art.sheets.len() as u32);
        match sheet {
            Ok(sheet) => self.level.art.sheets.push(sheet),
            Err(why) => {
                let hint = "the level works without it; to see it, put a PNG at that path";
                self.warn(named_at, format!("cannot use the picture \"{name}\": {why}"), hint);
                self.level.is_painted = false;
            }
        }
        number
    }

    pub fn stamp(&mut self, stamp: Stamp) -> Result<()> {
        self.level.art.stamps.push(stamp);
        let has_room = self.level.art.stamps.len() <= limits::LEVEL_STAMPS;
        has_room.then_some(()).ok_or_else(|| self.too_large("tiles to draw", limits::LEVEL_STAMPS))
    }

    /// Copies of an unturned, unscaled stamp along the axes that repeat, cut to fit between two corners.
    pub fn stamp_repeated(&mut self, stamp: Stamp, repeats: BVec2, low: Vec2, high: Vec2) -> Result<()> {
        let [left, top, width, height] = stamp.part.map(f32::from);
        let (corner, size) = (stamp.placing.translation, Vec2::new(width, height).max(Vec2::ONE));
        let (low, high) = (Vec2::select(repeats, low, corner), Vec2::select(repeats, high, corner + size));
        let first = Vec2::select(repeats, ((low - corner) / size).floor(), Vec2::ZERO).as_ivec2();
        let end = Vec2::select(repeats, ((high - corner) / size).ceil(), Vec2::ONE).as_ivec2();
        for y in (first.y..end.y).take_while(|_| first.x < end.x) {
            for x in first.x..end.x {
                let at = corner + Vec2::new(x as f32, y as f32) * size;
                let skipped = (low - at).floor().max(Vec2::ZERO);
                let shown = (high - at).ceil().min(size) - skipped;
                let part = [left + skipped.x, top + skipped.y, shown.x, shown.y].map(|it| it as u16);
                self.stamp(Stamp { part, placing: Affine2::from_translation(at + skipped), ..stamp })?;
            }
        }
        Ok(())
    }
}
