//! The levels that ways are timed in, as rows of tiles.

use std::fmt::Write;

pub const ROOM: usize = 12;
const DOOR: usize = 3;

/// SplitMix64.
pub struct Dice(pub u64);

impl Dice {
    pub fn below(&mut self, count: usize) -> usize {
        self.0 = self.0.wrapping_add(0x9e37_79b9_7f4a_7c15);
        let bits = (self.0 ^ self.0 >> 30).wrapping_mul(0xbf58_476d_1ce4_e5b9);
        ((bits ^ bits >> 27).wrapping_mul(0x94d0_49bb_1331_11eb) >> 33) as usize % count
    }
}

pub struct Tiles(pub Vec<Vec<u8>>);

impl Tiles {
    /// A pillar in each room, and a doorway in each inner wall. Each doorway is a `D` if `has_doors`.
    pub fn town(rooms: usize, has_doors: bool) -> Self {
        let (mut rows, mut dice) = (vec![vec![b'.'; rooms * ROOM]; rooms * ROOM], Dice(1));
        for (x, y) in (0..rooms * rooms).map(|room| (room % rooms * ROOM, room / rooms * ROOM)) {
            (0..4).for_each(|nth| rows[y + 5 + nth / 2][x + 5 + nth % 2] = b'#');
            for is_upright in [true, false].into_iter().filter(|&upright| if upright { x > 0 } else { y > 0 }) {
                let door = 2 + dice.below(ROOM - DOOR - 2);
                let doorway =
                    if has_doors && (x, y) == (rooms / 2 * ROOM, rooms / 2 * ROOM) && is_upright { b'D' } else { b'.' };
                for along in 0..ROOM {
                    let tile = if is_upright { &mut rows[y + along][x] } else { &mut rows[y][x + along] };
                    *tile = if (door..door + DOOR).contains(&along) { doorway } else { b'#' };
                }
            }
        }
        Self(rows)
    }

    /// Corridors one tile wide, with one way between any two places.
    pub fn maze(side: usize) -> Self {
        let (mut rows, mut dice, mut trail) = (vec![vec![b'#'; side]; side], Dice(2), vec![(1_usize, 1_usize)]);
        rows[1][1] = b'.';
        while let Some(&(x, y)) = trail.last() {
            let near = [(x + 2, y), (x, y + 2), (x.wrapping_sub(2), y), (x, y.wrapping_sub(2))];
            let fresh: Vec<_> =
                near.into_iter().filter(|&(x, y)| x < side - 1 && y < side - 1 && rows[y][x] == b'#').collect();
            if fresh.is_empty() {
                trail.pop();
            } else {
                let next = fresh[dice.below(fresh.len())];
                (rows[next.1][next.0], rows[(y + next.1) / 2][(x + next.0) / 2]) = (b'.', b'.');
                trail.push(next);
            }
        }
        Self(rows)
    }

    /// The centres of so many different tiles of floor, where a tile is 16 wide.
    pub fn starts(&self, count: usize) -> Vec<[usize; 2]> {
        let side = self.0.len();
        let mut floor: Vec<usize> = (0..side * side).filter(|at| self.0[at / side][at % side] == b'.').collect();
        let mut dice = Dice(3);
        (0..count)
            .map(|_| floor.swap_remove(dice.below(floor.len())))
            .map(|at| [at % side, at / side].map(|it| it * 16 + 8))
            .collect()
    }

    pub fn text(&self) -> String {
        self.0.iter().fold(String::new(), |mut text, row| {
            writeln!(text, "{}", String::from_utf8_lossy(row)).ok();
            text
        })
    }
}
