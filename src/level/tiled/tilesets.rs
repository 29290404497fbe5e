//! What each tile looks like, and what its tileset says of it.

use std::collections::HashMap;
use std::sync::Arc;

use glam::{Affine2, UVec2, Vec2};

use super::classes::Classes;
use super::gid::Gid;
use super::projection::isometric_objects;
use super::properties::{self, Property, colour, properties};
use super::written::Written;
use crate::diagnostic::{Place, Result};
use crate::level::draft::Draft;
use crate::level::element::{self, Element};
use crate::level::properties::{Properties, blocks};
use crate::level::{Meaning, Outline};
use crate::shape::{Animation, Colour, Sprite, Stamp, TileFrame};
use crate::space::Blocks;

#[derive(Default)]
struct Special {
    class: Arc<str>,
    properties: Vec<Property>,
    shapes: Vec<Outline>,
    /// What its shapes say that they block.
    blocks: Option<Blocks>,
    /// In a collection of pictures: its own, and the part of that.
    picture: Option<(Option<u32>, [u16; 4])>,
    animation: Option<u32>,
}

struct Tileset {
    sheet: Option<u32>,
    size: UVec2,
    spacing: u32,
    margin: u32,
    columns: u32,
    offset: Vec2,
    /// Where in a tile an object's position is, as shares of its size. The default depends on the map.
    anchor: Option<Vec2>,
    fills_the_cell: bool,
    keeps_proportions: bool,
    specials: HashMap<u32, Special>,
}

#[derive(Default)]
pub(super) struct Tilesets {
    all: Vec<Tileset>,
    /// Which of them is in each file.
    files: HashMap<String, usize>,
    /// Those of the map that is being read, each after its first number, in order.
    listed: Vec<(u32, usize)>,
    /// That map's size of tile.
    grid: UVec2,
}

pub(super) struct Tile<'a> {
    sheet: Option<u32>,
    part: [u16; 4],
    pub size: Vec2,
    pub offset: Vec2,
    pub anchor: Option<Vec2>,
    fills_the_cell: bool,
    keeps_proportions: bool,
    special: Option<&'a Special>,
}

/// The picture of a tileset, a tile or a layer, if it names one, and its size.
pub(super) fn picture(draft: &mut Draft, owner: Element) -> Result<Option<(Option<u32>, UVec2)>> {
    let (image, keys) = match owner.child("image").filter(|_| owner.is_xml()) {
        Some(image) => (image, ["source", "trans", "width", "height"]),
        None => (owner, ["image", "transparentcolor", "imagewidth", "imageheight"]),
    };
    let (key, place) = (image.text(keys[1]).and_then(colour), image.place());
    let sheet = match (image.text(keys[0]).filter(|name| !name.is_empty()), image.child("data")) {
        (Some(name), _) => draft.sheet(name, key, &place)?,
        (None, Some(data)) => {
            let bytes = super::data::base64(data.content());
            let sprite = bytes.map(|bytes| Sprite { name: place.source.name.clone(), bytes: bytes.into() });
            draft.add_sheet("embedded", sprite, key, &place)
        }
        (None, None) => return Ok(None),
    };
    let said = UVec2::new(image.whole(keys[2])?.unwrap_or(0), image.whole(keys[3])?.unwrap_or(0));
    Ok(Some((sheet, sheet.map_or(said, |sheet| draft.level.art.sheets[sheet as usize].size))))
}

/// `diamond` is the size of the tileset's grid, if that is isometric.
fn special(draft: &mut Draft, classes: &Classes, tile: Element, height: u32, diamond: Option<Vec2>) -> Result<Special> {
    let mut special = Special { properties: properties(tile), ..Special::default() };
    special.class = tile.text("class").or(tile.text("type")).unwrap_or("").into();
    if let Some((sheet, whole)) = picture(draft, tile)? {
        let size = if tile.has("width") { tile.pair("width", "height")? } else { whole.as_vec2() };
        let corner = tile.pair("x", "y")?;
        special.picture = Some((sheet, [corner.x, corner.y, size.x, size.y].map(|it| it as u16)));
    }
    // Shapes on an isometric grid are drawn on the diamond at the foot of the tile.
    let height = special.picture.map_or(height as f32, |(_, part)| part[3].into());
    let projection =
        diamond.map_or(Affine2::IDENTITY, |it| isometric_objects(it, Vec2::new((it.x / 2.0).floor(), height - it.y)));
    for object in tile.child("objectgroup").into_iter().flat_map(|group| group.children("object", "objects")) {
        let (written, place) = (Written::default().under(object)?.projected(projection, Vec2::ZERO), object.place());
        let given = classes.fill_in(draft, (&written.class, &["object"]), written.properties.iter(), &place)?.values;
        let (outline, blocks) = (written.outline(), blocks(&given, &place).unwrap_or_default());
        if matches!(outline, Outline::Point(_)) || draft.says_solid(&given) == Some(false) {
            continue;
        }
        if !special.shapes.is_empty() && blocks != special.blocks {
            let message = "the shapes of one tile cannot block different things, so `blocks` is ignored here";
            draft.warn(&place, message, "put `blocks` on the tile itself");
        }
        special.blocks = blocks.filter(|_| special.shapes.is_empty() || blocks == special.blocks);
        special.shapes.push(outline);
    }
    Ok(special)
}

impl Tileset {
    fn read(draft: &mut Draft, classes: &Classes, set: Element, grid: UVec2) -> Result<Self> {
        let (class, place) = (set.text("class").unwrap_or(""), set.place());
        let given = classes.fill_in(draft, (class, &["tileset"]), properties(set).iter(), &place)?.values;
        if draft.says_solid(&given) == Some(true) {
            let message = "a tileset's own properties do not make its tiles solid";
            draft.warn(&place, message, "select the tiles, and give the property to them");
        }
        let side =
            |key: &str, default: u32| Ok::<_, crate::Diagnostic>(set.whole(key)?.unwrap_or(default).clamp(1, 0xffff));
        let size = UVec2::new(side("tilewidth", grid.x)?, side("tileheight", grid.y)?);
        let [spacing, margin] = [set.whole("spacing")?, set.whole("margin")?].map(|it| it.unwrap_or(0).min(0xffff));
        let (sheet, whole) = picture(draft, set)?.unwrap_or_default();
        // Tiled too goes by the picture as it is now, and not by what the file says of it.
        let columns = (whole.x.saturating_sub(margin).saturating_add(spacing) / (size.x + spacing)).max(1);
        let anchor = set.text("objectalignment").filter(|&it| it != "unspecified").map(|named| {
            let share = |[least, most]: [&str; 2]| f32::from(named.contains(most)) - f32::from(named.contains(least));
            0.5 + 0.5 * Vec2::from([["left", "right"], ["top", "bottom"]].map(share))
        });
        let diamond = set.child("grid").filter(|grid| grid.text("orientation") == Some("isometric"));
        let diamond = diamond.map(|grid| grid.pair("width", "height")).transpose()?.filter(|it| it.min_element() > 0.0);
        let mut specials = HashMap::<u32, Special>::new();
        // Before Tiled 1.2, JSON had tiles and their properties in two maps, by number.
        let by_number = |key: &str| set.json(key).and_then(|it| it.as_object()).into_iter().flatten();
        let listed =
            set.children("tile", "tiles").filter(|tile| tile.has("id")).map(|tile| Ok((tile.whole("id")?, tile)));
        let mapped = by_number("tiles").map(|(id, tile)| Ok((id.parse().ok(), set.with(tile))));
        let tiles = listed.chain(mapped).collect::<Result<Vec<_>>>()?;
        for &(id, tile) in &tiles {
            specials.insert(id.unwrap_or(0), special(draft, classes, tile, size.y, diamond)?);
        }
        for (id, map) in by_number("tileproperties") {
            specials.entry(id.parse().unwrap_or(0)).or_default().properties = properties::mapped(set, map, None);
        }
        let offset = set.child("tileoffset").map_or(Ok(Vec2::ZERO), |it| it.pair("x", "y"))?;
        let fills_the_cell = set.text("tilerendersize") == Some("grid");
        let mut set = Self {
            sheet,
            size,
            spacing,
            margin,
            columns,
            offset,
            anchor,
            fills_the_cell,
            keeps_proportions: set.text("fillmode") == Some("preserve-aspect-fit"),
            specials,
        };
        for (id, tile) in tiles {
            set.specials.entry(id.unwrap_or(0)).or_default().animation = set.animation(draft, tile)?;
        }
        Ok(set)
    }

    /// The number of a tile's animation, if it has one.
    fn animation(&self, draft: &mut Draft, tile: Element) -> Result<Option<u32>> {
        let holder = if tile.is_xml() { tile.child("animation") } else { Some(tile) };
        let (mut frames, mut end) = (Vec::new(), 0);
        for frame in holder.into_iter().flat_map(|it| it.children("frame", "animation")) {
            let (sheet, part) = self.picture(frame.whole("tileid")?.unwrap_or(0));
            end += u64::from(frame.whole("duration")?.unwrap_or(0));
            frames.extend(sheet.map(|sheet| TileFrame { sheet, part, end }));
        }
        let animations = &mut draft.level.art.animations;
        let number = (!frames.is_empty()).then_some(animations.len() as u32);
        animations.extend(number.map(|_| Animation(frames)));
        Ok(number)
    }

    /// The sheet that a tile is in, and its part of that.
    fn picture(&self, id: u32) -> (Option<u32>, [u16; 4]) {
        let corner = UVec2::new(id % self.columns, id / self.columns).saturating_mul(self.size + self.spacing);
        let corner = corner.min(UVec2::splat(0xffff)) + self.margin;
        let in_the_sheet = [corner.x, corner.y, self.size.x, self.size.y].map(|it| it.min(0xffff) as u16);
        self.specials.get(&id).and_then(|it| it.picture).unwrap_or((self.sheet, in_the_sheet))
    }
}

impl Tilesets {
    pub fn read(&mut self, draft: &mut Draft, classes: &Classes, map: Element) -> Result<()> {
        self.grid = UVec2::new(map.needed("tilewidth")?, map.needed("tileheight")?);
        let listed = map.children("tileset", "tilesets").map(|listed| self.load(draft, classes, listed));
        self.listed = listed.collect::<Result<_>>()?;
        self.listed.sort_by_key(|set| set.0);
        Ok(())
    }

    /// The first number that a map or a template gives a tileset, and which tileset it is.
    pub fn load(&mut self, draft: &mut Draft, classes: &Classes, listed: Element) -> Result<(u32, usize)> {
        let (first, new) = (listed.whole("firstgid")?.unwrap_or(1), self.all.len());
        let Some(name) = listed.text("source") else {
            self.all.push(Tileset::read(draft, classes, listed, self.grid)?);
            return Ok((first, new));
        };
        let file = draft.part("tileset", name, &listed.place())?;
        let nth = *self.files.entry(file.name.clone()).or_insert(new);
        if nth == new {
            self.all.push(element::parse(&file, |set| Tileset::read(draft, classes, set, self.grid))?);
        }
        Ok((first, nth))
    }

    /// It is in one of the map's tilesets, unless a template has given it another.
    pub fn tile(&self, gid: Gid, own: Option<(u32, usize)>) -> Option<Tile<'_>> {
        let listed = || self.listed[..self.listed.partition_point(|set| set.0 <= gid.id())].last().copied();
        let (first, nth) = own.or_else(listed)?;
        let (set, id) = (&self.all[nth], gid.id().saturating_sub(first));
        let ((sheet, part), special) = (set.picture(id), set.specials.get(&id));
        let size = Vec2::new(part[2].into(), part[3].into()).max(Vec2::ONE);
        Some(Tile {
            sheet,
            part,
            size,
            offset: set.offset,
            anchor: set.anchor,
            fills_the_cell: set.fills_the_cell,
            keeps_proportions: set.keeps_proportions,
            special,
        })
    }
}

impl Tile<'_> {
    pub fn stamp(&self, placing: Affine2, tint: Colour) -> Option<Stamp> {
        let animation = self.special.and_then(|special| special.animation);
        Some(Stamp { sheet: self.sheet?, part: self.part, placing, tint, animation })
    }

    pub fn size_on_a_grid(&self, cell: Vec2) -> Vec2 {
        if self.fills_the_cell { cell } else { self.size }
    }

    /// From its own pixels to a box of this size.
    pub fn fitted(&self, size: Vec2) -> Affine2 {
        if !self.keeps_proportions {
            return Affine2::from_scale(size / self.size);
        }
        let scale = (size / self.size).min_element();
        Affine2::from_translation((size - self.size * scale) * 0.5) * Affine2::from_scale(Vec2::splat(scale))
    }

    /// Its collision shapes, from its top left.
    pub fn shapes(&self) -> &[Outline] {
        self.special.map_or(&[], |special| &special.shapes)
    }

    pub fn class(&self) -> Arc<str> {
        self.special.map(|special| special.class.clone()).unwrap_or_default()
    }

    pub fn properties(&self) -> &[Property] {
        self.special.map_or(&[], |special| &special.properties)
    }

    /// A tile with a collision shape is solid, unless the scene says what is.
    pub fn or_solid(
        &self,
        meaning: Option<Meaning>,
        properties: &Properties,
        draft: &Draft,
        place: &Place,
    ) -> Result<Option<Meaning>> {
        let is_solid = draft.request.solid.is_none() && !self.shapes().is_empty();
        let blocks = blocks(properties, place)?.or(self.special.and_then(|special| special.blocks));
        Ok(meaning.or(is_solid.then_some(Meaning::Obstacle(blocks.unwrap_or_default()))))
    }

    pub fn meaning(
        &self,
        draft: &mut Draft,
        classes: &Classes,
        outer: Option<&Meaning>,
        place: &Place,
    ) -> Result<Option<Meaning>> {
        let given = classes.fill_in(draft, (&self.class(), &["tile"]), self.properties().iter(), place)?.values;
        let meaning = draft.meaning(&self.class(), &given, outer, place)?;
        self.or_solid(meaning, &given, draft, place)
    }
}
