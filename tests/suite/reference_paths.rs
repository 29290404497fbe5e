//! Paths through seeded random levels, against a search over a fine grid.
//!
//! A grid cannot be exact, so it is searched twice: for a body a cell fatter, whose paths the real one certainly has,
//! and for one a cell thinner, which has every path that the real one has.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use ethogram::Data;

use crate::random_levels::*;
use crate::support::*;

const CELL: f32 = 0.5;
const CELLS: [i32; 2] = [320, 240];

fn centre(cell: usize) -> Vec2 {
    (vec2((cell as i32 % CELLS[0]) as f32, (cell as i32 / CELLS[0]) as f32) + 0.5) * CELL
}

/// A level, with the clearance and the cost of each cell.
struct Grid<'a> {
    level: &'a Level,
    clearances: Vec<f32>,
    costs: Vec<f32>,
}

impl<'a> Grid<'a> {
    fn over(level: &'a Level) -> Self {
        let centres = || (0..(CELLS[0] * CELLS[1]) as usize).map(centre);
        let clearances = centres().map(|at| level.clearance(at)).collect();
        Self { level, clearances, costs: centres().map(|at| level.cost(at)).collect() }
    }

    /// What each cell costs to reach, by Dijkstra's search.
    fn search(&self, from: usize, radius: f32, steps: &[(i32, i32)]) -> Vec<f32> {
        let (mut costs, mut frontier) = (vec![f32::INFINITY; self.costs.len()], BinaryHeap::from([(Reverse(0), from)]));
        while let Some((Reverse(bits), cell)) = frontier.pop() {
            if costs[cell].is_finite() {
                continue;
            }
            costs[cell] = f32::from_bits(bits);
            for &(right, down) in steps {
                let (x, y) = (cell as i32 % CELLS[0] + right, cell as i32 / CELLS[0] + down);
                let next = (y.rem_euclid(CELLS[1]) * CELLS[0] + x.rem_euclid(CELLS[0])) as usize;
                let is_inside = self.level.edges == "Wrap" || (0..CELLS[0]).contains(&x) && (0..CELLS[1]).contains(&y);
                if is_inside && self.clearances[next] >= radius && costs[next].is_infinite() {
                    let step = vec2(right as f32, down as f32).length() * CELL * self.costs[cell].max(self.costs[next]);
                    frontier.push((Reverse((costs[cell] + step).to_bits()), next));
                }
            }
        }
        costs
    }
}

/// Returns how many goals had a path, and how many had none.
fn compare(seed: u64, family: Family) -> [usize; 2] {
    let mut dice = Dice(seed);
    let level = Level::random(&mut dice, family);
    let grid = Grid::over(&level);
    let (radius, scale) = (dice.pick(&[0.0, 0.7, 1.5, 3.0, 5.0, 8.0]), dice.pick(&[1.0, 1.0, 8.0, 0.4, 8000.0]));
    let roomy =
        (0..300).map(|_| dice.below(grid.costs.len())).filter(|&cell| grid.clearances[cell] > radius + 2.0 * CELL);
    let mut cells: Vec<usize> = roomy.take(9).collect();
    // Nobody can say in which direction a leg goes that is just half as long as a wrapped world.
    let first = cells.first().map_or(Vec2::ZERO, |&cell| centre(cell));
    cells.retain(|&cell| (centre(cell) - first).abs().cmpne(SIZE * 0.5).all());
    let Some((&from, goals)) = cells.split_first() else { return [0; 2] };
    let near = (-2..=2).flat_map(|x| (-2..=2).map(move |y| (x, y)));
    let steps: Vec<(i32, i32)> = near.filter(|(x, y)| x % 2 != 0 || y % 2 != 0).collect();
    let sure = grid.search(from, radius + 1.2 * CELL, &steps);
    let possible = grid.search(from, radius - 0.71 * CELL, &steps);
    let mind = "think = function(me) me.memory.no_way = me.no_way end,
                steer = go_to(function(me) return me.params.goal end)";
    let agents = Vec::from_iter(goals.iter().map(|&goal| [from, goal].map(centre)));
    let mut simulation = level.simulation(scale, radius, &agents, mind);
    seconds(&mut simulation, 25.0);
    let mut counts = [0; 2];
    for (id, &goal) in (1..).zip(goals) {
        let case = format!("seed {seed}, agent {id}, radius {radius}, scale {scale}, {}", level.edges);
        let Some(points) = noted_path(&simulation, id, scale) else {
            assert!(sure[goal].is_infinite(), "{case}: it finds no way, and there is one");
            assert_eq!(memory(&simulation, id, "no_way"), Data::Flag(true), "{case}");
            counts[1] += 1;
            continue;
        };
        let ((cost, nearest), case) = (level.judge(&points), format!("{case}\n{:?}\n{points:?}\n", level.shapes));
        assert!(possible[goal].is_finite(), "{case}: it finds a way, and there is none");
        assert!(nearest >= radius * 0.95, "{case}: its way comes within {nearest} of something");
        assert!(
            cost <= sure[goal] * family.slack + radius * level.highest_cost(),
            "{case}: its way costs {cost}, and the grid's {}",
            sure[goal]
        );
        let left = level.offset(at(&simulation, id) / scale, centre(goal)).length();
        assert!(left < 0.1, "{case}: it stops {left} short, at {}", at(&simulation, id) / scale);
        counts[0] += 1;
    }
    counts
}

/// Of the goals that were compared, at least `refusals` must have had no path.
fn compare_many(first_seed: u64, family: Family, refusals: usize) {
    let counts = on_each(seeds(first_seed, 20), family, compare);
    let [found, refused] = [0, 1].map(|nth| counts.iter().map(|it| it[nth]).sum::<usize>());
    assert!(found > 50 && refused >= refusals, "only {found} ways and {refused} refusals were compared");
}

#[test]
fn a_body_that_fits_arrives_by_the_shortest_path_and_one_that_does_not_says_so() {
    compare_many(0, Family { shapes: 12, ..WALLS }, 6);
}

#[test]
fn doors_named_obstacles_and_barred_zones_are_as_exact_as_walls() {
    compare_many(100_000, Family { shapes: 16, ..PIECES }, 6);
}

#[test]
fn a_path_over_expensive_ground_costs_little_more_than_the_least() {
    compare_many(200_000, Family { shapes: 20, ..COSTS }, 6);
}

#[test]
fn an_open_world_is_as_exact_as_a_walled_one() {
    compare_many(300_000, Family { shapes: 50, edges: &["Open"], ..PIECES }, 0);
}

#[test]
fn tiles_are_as_exact_as_shapes() {
    compare_many(400_000, Family { shapes: 50, is_tiled: true, ..PIECES }, 6);
}

#[test]
fn expensive_tiles_cost_little_more_than_the_least() {
    compare_many(500_000, Family { shapes: 80, is_tiled: true, ..COSTS }, 6);
}

#[test]
fn the_string_stays_round_sharp_tips_and_a_search_interval_survives_a_seam() {
    assert!([100_017, 100_031, 100_046].into_iter().all(|seed| compare(seed, PIECES)[0] > 0));
    assert!(compare(31, WALLS)[0] > 0);
}

#[test]
fn a_body_pays_for_the_expensive_ground_that_a_wall_pushes_it_on_to() {
    assert!([200_041, 200_094].into_iter().all(|seed| compare(seed, COSTS)[0] > 0));
}
