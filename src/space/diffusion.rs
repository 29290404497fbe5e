//! One implicit step of diffusion along a line of cells. It is stable at any rate, keeps the total, and adds exactly
//! `2 * share` to the variance.

use smallvec::{SmallVec, smallvec};

/// Any faster and a line is level after one step, while the sums would lose their precision.
const FASTEST: f64 = 1e9;

/// `shares[n]` is what passes between cell `n` and the next, where the next after the last is the first.
pub(super) fn spread_along(amounts: &mut [f64], shares: &[f64]) {
    let last = amounts.len() - 1;
    if last == 0 || amounts.iter().all(|amount| *amount == 0.0) {
        return;
    }
    solve_open_line(amounts, shares);
    if shares[last] > 0.0 {
        // The Sherman-Morrison formula adds the link that closes the ring.
        let (mut response, link): (SmallVec<[f64; 512]>, f64) = (smallvec![0.0; last + 1], shares[last].min(FASTEST));
        (response[0], response[last]) = (1.0, -1.0);
        solve_open_line(&mut response, shares);
        let flow = link * (amounts[0] - amounts[last]) / (1.0 + link * (response[0] - response[last]));
        amounts.iter_mut().zip(response).for_each(|(amount, response)| *amount -= flow * response);
    }
}

/// The Thomas algorithm.
fn solve_open_line(values: &mut [f64], shares: &[f64]) {
    let last = values.len() - 1;
    let mut passed_back: SmallVec<[f64; 512]> = smallvec![0.0; last + 1];
    let (mut link, mut value, mut passed) = (0.0, 0.0, 0.0);
    for at in 0..=last {
        let onward = if at < last { shares[at].min(FASTEST) } else { 0.0 };
        let pivot = 1.0 + onward + link * (1.0 - passed);
        (link, value, passed) = (onward, (values[at] + link * value) / pivot, onward / pivot);
        (values[at], passed_back[at]) = (value, passed);
    }
    (0..last).rev().for_each(|at| values[at] += passed_back[at] * values[at + 1]);
}
