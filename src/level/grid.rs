//! Where a grid's cells are, and what shape a set of them has: squares, parallelograms or hexagons.

use std::collections::HashMap;

use glam::{Affine2, IVec2, Mat2, Vec2, Vec2Swizzles};

use crate::space::Figure;

#[derive(Clone, Copy)]
pub(super) enum Grid {
    /// Rectangles of this size.
    Orthogonal(Vec2),
    /// From cells to pixels.
    Slanted(Affine2),
    Staggered(Stagger),
}

/// Hexagons or diamonds in columns, every other one of which is shifted by half a cell; or the same in rows.
#[derive(Clone, Copy)]
pub(super) struct Stagger {
    pub is_in_rows: bool,
    pub shifts_even: bool,
    /// Of the box round a cell.
    pub size: Vec2,
    /// The length of a hexagon's two level or upright sides. It is 0 for a diamond.
    pub side: f32,
}

/// Runs along each row, joined to equal runs in the rows below: the first cell of each box, and one past its last.
pub(super) fn boxes(mut cells: Vec<IVec2>) -> Vec<(IVec2, IVec2)> {
    cells.sort_unstable_by_key(|cell| (cell.y, cell.x));
    cells.dedup();
    let (mut boxes, mut latest) = (Vec::<(IVec2, IVec2)>::new(), HashMap::<i32, usize>::new());
    for run in cells.chunk_by(|a, b| *a + IVec2::X == *b) {
        let (first, end) = (run[0], run[run.len() - 1] + 1);
        match latest.get(&first.x).filter(|&&at| boxes[at].1 == end - IVec2::Y) {
            Some(&at) => boxes[at].1 = end,
            None => {
                latest.insert(first.x, boxes.len());
                boxes.push((first, end));
            }
        }
    }
    boxes
}

pub(super) fn rect(low: Vec2, high: Vec2) -> Figure {
    Figure::Rect { at: (low + high) * 0.5, size: (high - low).abs() }
}

/// Of the cells of a slanted grid from `first` to just before `end`.
pub(super) fn corners(to_pixels: Affine2, first: IVec2, end: IVec2) -> [Vec2; 4] {
    [first, first.with_x(end.x), end, first.with_y(end.y)].map(|cell| to_pixels.transform_point2(cell.as_vec2()))
}

impl Stagger {
    /// The formulas are written for columns. This takes a vector to and from their axes.
    fn turned<T: Vec2Swizzles>(&self, vector: T) -> T {
        if self.is_in_rows { vector.yx() } else { vector }
    }

    /// How far a slanted side reaches across a column, and how far apart the columns are.
    fn slant_and_pitch(&self) -> (f32, f32) {
        let slant = ((self.turned(self.size).x - self.side) / 2.0).floor();
        (slant, slant + self.side)
    }

    /// In half cells.
    fn shift(&self, column: i32) -> i32 {
        (column & 1) ^ i32::from(self.shifts_even)
    }

    /// The top left of the box round a cell.
    pub fn corner(&self, cell: IVec2) -> Vec2 {
        let (cell, height) = (self.turned(cell), self.turned(self.size).y);
        let down = (cell.y as f32 + 0.5 * self.shift(cell.x) as f32) * height;
        self.turned(Vec2::new(cell.x as f32 * self.slant_and_pitch().1, down))
    }

    /// Of the cells from `first` to just before `end`.
    pub fn extent(&self, first: IVec2, end: IVec2) -> (Vec2, Vec2) {
        let second = (first + self.turned(IVec2::X)).min(end - 1);
        let last_but_one = (end - 1 - self.turned(IVec2::X)).max(first);
        let (slant, pitch) = self.slant_and_pitch();
        let size = self.turned(self.turned(self.size).with_x(slant + pitch));
        (self.corner(first).min(self.corner(second)), self.corner(end - 1).max(self.corner(last_but_one)) + size)
    }

    fn hexagon(&self, cell: IVec2, offset: Vec2) -> Figure {
        let ((slant, pitch), half) = (self.slant_and_pitch(), self.turned(self.size).y / 2.0);
        let (across, down) = ([0.0, slant, pitch, pitch + slant, pitch, slant], [1.0, 0.0, 0.0, 1.0, 2.0, 2.0]);
        let point = |(x, y): (f32, f32)| offset + (self.corner(cell) + self.turned(Vec2::new(x, y * half)));
        Figure::Polygon { points: across.into_iter().zip(down).map(point).collect() }
    }

    /// Staggered diamonds are a slanted grid that is numbered differently, and there they join into long walls.
    fn slanted(&self, cells: Vec<IVec2>) -> (Grid, Vec<IVec2>) {
        let (half, parity) = (self.turned(self.size) / 2.0, i32::from(self.shifts_even));
        let renumbered = |cell: IVec2| {
            let cell = self.turned(cell);
            let along = cell.y + ((cell.x + self.shift(cell.x) - parity) >> 1);
            IVec2::new(along, along.wrapping_sub(cell.x).wrapping_add(parity))
        };
        let [x, y, origin] = [half, half.with_x(-half.x), Vec2::new(half.x * (1 + parity) as f32, 0.0)];
        let to_pixels = Affine2::from_cols(self.turned(x), self.turned(y), self.turned(origin));
        (Grid::Slanted(to_pixels), cells.into_iter().map(renumbered).collect())
    }
}

impl Grid {
    /// Diamonds of this size, with the top of the first at `top`.
    pub fn isometric(size: Vec2, top: Vec2) -> Affine2 {
        Affine2::from_mat2_translation(Mat2::from_cols(size / 2.0, size.with_x(-size.x) / 2.0), top)
    }

    pub fn centre(&self, cell: IVec2, offset: Vec2) -> Vec2 {
        match self {
            Self::Orthogonal(size) => offset + cell.as_vec2() * *size + *size * 0.5,
            Self::Slanted(to_pixels) => offset + to_pixels.transform_point2(cell.as_vec2() + 0.5),
            Self::Staggered(stagger) => offset + stagger.corner(cell) + stagger.size * 0.5,
        }
    }

    /// A few figures that cover just these cells.
    pub fn figures(&self, cells: Vec<IVec2>, offset: Vec2) -> Box<dyn Iterator<Item = Figure>> {
        match *self {
            Self::Orthogonal(size) => {
                let point = move |cell: IVec2| offset + cell.as_vec2() * size;
                Box::new(boxes(cells).into_iter().map(move |(first, end)| rect(point(first), point(end))))
            }
            Self::Slanted(to_pixels) => Box::new(boxes(cells).into_iter().map(move |(first, end)| Figure::Polygon {
                points: corners(to_pixels, first, end).map(|corner| offset + corner).into(),
            })),
            Self::Staggered(stagger) if stagger.side == 0.0 => {
                let (grid, cells) = stagger.slanted(cells);
                grid.figures(cells, offset)
            }
            Self::Staggered(stagger) => Box::new(cells.into_iter().map(move |cell| stagger.hexagon(cell, offset))),
        }
    }
}
