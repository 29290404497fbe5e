//! Seeded families of crowds in tight places, in metres. Each case is known to have a solution.

use glam::{Vec2, vec2};

use super::dice::Dice;
use super::grid_plan::{Map, steps};

/// Under a quarter of a cell's diagonal, so that any plan on the grid can be walked.
pub const RADIUS: f32 = 0.35;
pub const SPEED: f32 = 1.4;

#[derive(Clone, Copy)]
pub struct Walker {
    pub start: Vec2,
    pub goal: Vec2,
    pub radius: f32,
    pub speed: f32,
}

pub struct Case {
    pub size: Vec2,
    /// The least corner of each solid cell.
    pub walls: Vec<Vec2>,
    pub walkers: Vec<Walker>,
    /// The time allowed.
    pub seconds: f32,
}

type Draw = fn(&mut Dice) -> Option<Case>;

pub const FAMILIES: [(&str, Draw); 13] = [
    ("passing bay", passing_bay),
    ("idler in a door", idler_in_a_door),
    ("one door, 6 each way", |dice| two_rooms(1, 6, dice)),
    ("one door, 20 each way", |dice| two_rooms(1, 20, dice)),
    ("long passage, 5 each way", |dice| two_rooms(8, 5, dice)),
    ("counterflow, 80", counterflow),
    ("ring, 100", ring),
    ("rooms, 30", |dice| rooms(30, dice)),
    ("rooms, 100", |dice| rooms(100, dice)),
    ("aisles 1 wide, 20", |dice| warehouse(1, 20, dice)),
    ("aisles 2 wide, 100", |dice| warehouse(2, 100, dice)),
    ("rubble, 100", rubble),
    ("dead end, 3", dead_end),
];

/// A draw for which no plan is found is drawn again.
pub fn draw(family: Draw, seed: u64) -> Case {
    let mut dice = Dice(seed);
    std::iter::repeat_with(|| family(&mut dice)).flatten().next().expect("it goes on until there is one")
}

fn sample(mut cells: Vec<usize>, count: usize, dice: &mut Dice) -> Vec<usize> {
    (0..count).map(|_| cells.swap_remove(dice.below(cells.len()))).collect()
}

/// Its time comes from the best of a few plans on the grid.
fn on_a_grid(map: &Map, starts: &[usize], goals: &[usize], dice: &mut Dice) -> Option<Case> {
    let steps = (0..4).filter_map(|_| steps(map, starts, goals, dice)).min().filter(|steps| *steps <= 200)?;
    Some(case(map, starts, goals, steps))
}

/// It is allowed twice as long as a plan of this many steps, and ten seconds.
fn case(map: &Map, starts: &[usize], goals: &[usize], steps: usize) -> Case {
    let corner = |cell: usize| vec2((cell % map.width) as f32, (cell / map.width) as f32);
    let walker =
        |(&start, &goal)| Walker { start: corner(start) + 0.5, goal: corner(goal) + 0.5, radius: RADIUS, speed: SPEED };
    Case {
        size: corner(map.is_free.len() - 1) + 1.0,
        walls: (0..map.is_free.len()).filter(|&cell| !map.is_free[cell]).map(corner).collect(),
        walkers: starts.iter().zip(goals).map(walker).collect(),
        seconds: 2.0 * steps as f32 / SPEED + 10.0,
    }
}

fn scattered(map: &Map, count: usize, dice: &mut Dice) -> Option<Case> {
    let from = Some(dice.below(map.is_free.len())).filter(|&cell| map.is_free[cell])?;
    let steps = map.steps_to(from);
    let cells = Some(Vec::from_iter((0..steps.len()).filter(|&cell| steps[cell] < usize::MAX)))
        .filter(|it| it.len() > 2 * count)?;
    on_a_grid(map, &sample(cells.clone(), count, dice), &sample(cells, count, dice), dice)
}

/// Some go from the `depth` columns at each end to those at the other.
fn across(map: &Map, depth: usize, each: usize, dice: &mut Dice) -> Option<Case> {
    let end = |first: usize| {
        Vec::from_iter((0..map.is_free.len()).filter(|cell| (first..first + depth).contains(&(cell % map.width))))
    };
    let [a, b, c, d] = [0, map.width - depth, map.width - depth, 0].map(|first| sample(end(first), each, dice));
    on_a_grid(map, &[a, b].concat(), &[c, d].concat(), dice)
}

fn passing_bay(dice: &mut Dice) -> Option<Case> {
    let length = 11 + dice.below(7);
    let (bay, ends) = (3 + dice.below(length - 6), [length, 2 * length - 1]);
    on_a_grid(&Map::new(length, 3, |(x, y)| y == 1 || (x, y) == (bay, 0)), &ends, &[ends[1], ends[0]], dice)
}

fn idler_in_a_door(dice: &mut Dice) -> Option<Case> {
    let door = 1 + dice.below(5);
    let map = Map::new(12, 7, |(x, y)| !(5..7).contains(&x) || y == door);
    on_a_grid(&map, &[12 * door + 5, 36], &[12 * door + 5, 47], dice)
}

fn two_rooms(passage: usize, each: usize, dice: &mut Dice) -> Option<Case> {
    let door = 2 + dice.below(5);
    across(&Map::new(16 + passage, 9, |(x, y)| !(8..8 + passage).contains(&x) || y == door), 6, each, dice)
}

fn counterflow(dice: &mut Dice) -> Option<Case> {
    across(&Map::new(60, 4, |_| true), 20, 40, dice)
}

fn ring(dice: &mut Dice) -> Option<Case> {
    let (reach, shift) = (18.0, dice.share());
    let at = |turn: f32| Vec2::from_angle((shift + turn) * std::f32::consts::TAU) * reach + reach + 3.0;
    let walker = |nth: u8| f32::from(nth) / 100.0;
    let walkers =
        (0..100).map(walker).map(|turn| Walker { start: at(turn), goal: at(turn + 0.5), radius: RADIUS, speed: SPEED });
    let size = Vec2::splat(2.0 * reach + 6.0);
    Some(Case { size, walls: Vec::new(), walkers: walkers.collect(), seconds: 4.0 * reach / SPEED + 10.0 })
}

fn rooms(count: usize, dice: &mut Dice) -> Option<Case> {
    let mut map = Map::new(29, 29, |(x, y)| x % 5 != 4 && y % 5 != 4);
    for (wall, room) in (4..29).step_by(5).flat_map(|wall| (0..29).step_by(5).map(move |room| (wall, room))) {
        map.is_free[29 * wall + room + dice.below(4)] = true;
        map.is_free[29 * (room + dice.below(4)) + wall] = true;
    }
    scattered(&map, count, dice)
}

fn warehouse(aisle: usize, count: usize, dice: &mut Dice) -> Option<Case> {
    let is_a_shelf = |x: usize, y: usize| y % (2 + aisle) >= aisle && (3..35).contains(&x) && (x - 3) % (8 + aisle) < 8;
    scattered(&Map::new(38, 5 * (2 + aisle) + aisle, |(x, y)| !is_a_shelf(x, y)), count, dice)
}

fn rubble(dice: &mut Dice) -> Option<Case> {
    scattered(&Map::new(28, 28, |_| dice.share() >= 0.15), 100, dice)
}

/// Three in a blind corridor change places, which they can do only outside it: ten steps out, and ten back in.
fn dead_end(dice: &mut Dice) -> Option<Case> {
    let [mut starts, goals] = [0; 2].map(|_| sample(Vec::from_iter(28..33), 3, dice));
    let ranks = |cells: &[usize]| Vec::from_iter(cells.iter().map(|a| cells.iter().filter(|b| *b < a).count()));
    if ranks(&starts) == ranks(&goals) {
        starts.rotate_left(1);
    }
    Some(case(&Map::new(11, 5, |(x, y)| x < 5 || y == 2), &starts, &goals, 20))
}
