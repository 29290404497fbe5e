//! A map's orientation: where its cells and objects are in the picture that Tiled draws.

use glam::{Affine2, IVec2, Mat2, UVec2, Vec2};

use crate::diagnostic::Result;
use crate::level::element::Element;
use crate::level::grid::{Grid, Stagger, corners};
use crate::space::Figure;

const ORIENTATIONS: [&str; 5] = ["orthogonal", "isometric", "staggered", "hexagonal", "oblique"];
/// An infinite map grows by squares with this many cells a side.
const CHUNK: i32 = 16;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Orientation {
    Orthogonal,
    Isometric,
    Staggered,
    Hexagonal,
    Oblique,
}

pub(super) struct Projection {
    pub orientation: Orientation,
    pub grid: Grid,
    pub tile: Vec2,
    /// From the coordinates that objects are saved in.
    pub objects: Affine2,
    /// In which direction along each axis the tiles of an orthogonal or oblique map are drawn.
    order: IVec2,
}

/// Both of an isometric object's axes run along the grid, and are measured in the height of a tile.
pub(super) fn isometric_objects(tile: Vec2, top: Vec2) -> Affine2 {
    Grid::isometric(tile / tile.y, top)
}

/// The number of the word that an attribute is. The first is the default.
fn choice(map: Element, key: &str, words: &[&str]) -> Result<usize> {
    let Some(word) = map.text(key).filter(|word| !word.is_empty()) else { return Ok(0) };
    let wrong = || map.place().word(word).error(format!("`{key}` cannot be \"{word}\"")).suggest(word, words);
    words.iter().position(|known| *known == word).ok_or_else(wrong)
}

fn stagger(map: Element, tile: Vec2, side: u32) -> Result<Grid> {
    let is_in_rows = choice(map, "staggeraxis", &["y", "x"])? == 0;
    let shifts_even = choice(map, "staggerindex", &["odd", "even"])? == 1;
    // Tiled keeps half a cell to whole pixels.
    let size = ((tile / 2.0).floor() * 2.0).max(Vec2::splat(2.0));
    if side as f32 > tile[usize::from(is_in_rows)] {
        let error = map.place().word("hexsidelength").error("`hexsidelength` is longer than a tile");
        return Err(error.with_hint("in Tiled, shorten Tile Side Length under Map Properties"));
    }
    let side = (side as f32).min(size[usize::from(is_in_rows)]);
    Ok(Grid::Staggered(Stagger { is_in_rows, shifts_even, size, side }))
}

impl Projection {
    pub fn read(map: Element) -> Result<Self> {
        use Orientation::*;
        let tile = UVec2::new(map.needed("tilewidth")?, map.needed("tileheight")?).as_vec2();
        let orientation =
            [Orthogonal, Isometric, Staggered, Hexagonal, Oblique][choice(map, "orientation", &ORIENTATIONS)?];
        let (grid, objects) = match orientation {
            Orthogonal => (Grid::Orthogonal(tile), Affine2::IDENTITY),
            Staggered => (stagger(map, tile, 0)?, Affine2::IDENTITY),
            Hexagonal => (stagger(map, tile, map.whole("hexsidelength")?.unwrap_or(0))?, Affine2::IDENTITY),
            Isometric => {
                let top = Vec2::new((map.number("height")?.unwrap_or(0.0) * tile.x / 2.0).floor(), 0.0);
                (Grid::Slanted(Grid::isometric(tile, top)), isometric_objects(tile, top))
            }
            Oblique => {
                let skew = map.pair("skewx", "skewy")?;
                let axes = |per: Vec2| Mat2::from_cols(tile.with_y(skew.y) / per.x, tile.with_x(skew.x) / per.y);
                (Grid::Slanted(Affine2::from_mat2(axes(Vec2::ONE))), Affine2::from_mat2(axes(tile)))
            }
        };
        let order = map.text("renderorder").unwrap_or("");
        let order = [order.starts_with("left"), order.ends_with("up")].map(|is_back| if is_back { -1 } else { 1 });
        Ok(Self { orientation, grid, tile, objects, order: order.into() })
    }

    /// Where the bottom left of a cell's tile goes, whatever the tile's size.
    pub fn foot(&self, cell: IVec2) -> Vec2 {
        let below = (cell + IVec2::Y).as_vec2();
        match self.grid {
            Grid::Orthogonal(size) => below * size,
            Grid::Slanted(to_pixels) if self.orientation == Orientation::Oblique => to_pixels.transform_point2(below),
            Grid::Slanted(to_pixels) => to_pixels.transform_point2(below) + Vec2::Y * self.tile.y / 2.0,
            Grid::Staggered(stagger) => stagger.corner(cell) + stagger.size.with_x(0.0),
        }
    }

    /// Tiles are drawn in the order of this.
    pub fn depth(&self, cell: IVec2) -> [i64; 2] {
        let [x, y] = cell.to_array().map(i64::from);
        match self.grid {
            Grid::Staggered(_) => [self.foot(cell).y as i64, x],
            _ if self.orientation == Orientation::Isometric => [x + y, x],
            _ => [y * i64::from(self.order.y), x * i64::from(self.order.x)],
        }
    }

    /// The box round the cells from `first` to just before `end`.
    pub fn extent(&self, first: IVec2, end: IVec2) -> (Vec2, Vec2) {
        match self.grid {
            Grid::Orthogonal(size) => (first.as_vec2() * size, end.as_vec2() * size),
            Grid::Staggered(stagger) => stagger.extent(first, end),
            Grid::Slanted(to_pixels) => {
                let (low, high) = Figure::Polygon { points: corners(to_pixels, first, end).into() }.extent();
                (low.ceil(), low.ceil() + (high - low).floor())
            }
        }
    }

    /// That of an infinite map that has tiles in these cells.
    pub fn infinite_extent(&self, first: IVec2, end: IVec2) -> (Vec2, Vec2) {
        let chunked = |cell: IVec2| cell.div_euclid(IVec2::splat(CHUNK)) * CHUNK;
        match self.orientation {
            Orientation::Orthogonal => self.extent(first, end),
            _ => self.extent(chunked(first), chunked(end - 1) + CHUNK),
        }
    }

    /// What covers the parts of a map's picture that are in none of its cells.
    pub fn margins(&self, size: IVec2) -> Box<dyn Iterator<Item = Figure>> {
        match self.grid {
            Grid::Orthogonal(_) => Box::new(std::iter::empty()),
            Grid::Staggered(_) => {
                let rows = (-1..=size.x).flat_map(|x| [IVec2::new(x, -1), IVec2::new(x, size.y)]);
                let columns = (0..size.y).flat_map(|y| [IVec2::new(-1, y), IVec2::new(size.x, y)]);
                self.grid.figures(rows.chain(columns).collect(), Vec2::ZERO)
            }
            Grid::Slanted(to_pixels) => {
                let corners = corners(to_pixels, IVec2::ZERO, size);
                let (low, high) = Figure::Polygon { points: corners.into() }.extent();
                let winding = to_pixels.matrix2.determinant();
                // Each side is the diagonal of a box that is half off the map. That half is drawn out to the edge.
                let outside = move |nth: usize| {
                    let (from, to) = (corners[nth], corners[(nth + 1) % 4]);
                    let outwards = -(to - from).perp() * winding;
                    let edge = if outwards.x > 0.0 { high.x } else { low.x };
                    let mut points = vec![from, to, to.with_x(edge), from.with_x(edge)];
                    points.dedup();
                    points.truncate(points.len() - usize::from(points.last() == Some(&from)));
                    (from.y != to.y && points.len() > 2).then_some(Figure::Polygon { points })
                };
                Box::new((0..4).filter_map(outside))
            }
        }
    }
}
