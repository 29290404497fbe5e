//! Speech bubbles.

use glam::Vec2;

use super::lettering::width_of;
use crate::shape::{Colour, Shape};

/// In points.
const SIZE: f32 = 12.0;
const LINE: f32 = 14.0;
const WIDEST: f32 = 150.0;
const MARGIN: Vec2 = Vec2::new(6.0, 2.5);
const TAIL: f32 = 5.0;
const CORNER: f32 = 5.0;
const LINES: usize = 5;
/// Past this many, they would hide the agents and slow the frame.
const BUBBLES: usize = 60;
const PAPER: Colour = Colour::rgb(0xfff6e0);
const INK: Colour = Colour::rgb(0x2b2233);

/// Between words where it can. What does not fit is cut off with dots.
fn wrapped(text: &str) -> Vec<String> {
    let (mut lines, mut rest) = (Vec::<String>::new(), text.trim());
    while !rest.is_empty() && lines.len() < LINES {
        let ends = rest.char_indices().map(|(at, letter)| at + letter.len_utf8());
        let fits = ends.take_while(|&end| width_of(&rest[..end], SIZE) <= WIDEST).last().unwrap_or(rest.len());
        let is_whole_word = rest[fits..].is_empty() || rest[fits..].starts_with(' ');
        let end = rest[..fits].rfind(' ').filter(|_| !is_whole_word).unwrap_or(fits);
        lines.push(rest[..end].trim_end().into());
        rest = rest[end..].trim_start();
    }
    lines.last_mut().filter(|_| !rest.is_empty()).into_iter().for_each(|last| last.push('…'));
    lines
}

/// The bubbles of one picture.
#[derive(Default)]
pub(super) struct Bubbles {
    /// The centre of each, and half its size.
    taken: Vec<(Vec2, Vec2)>,
    pub shapes: Vec<Shape>,
}

impl Bubbles {
    /// The nearest place at which it covers no other, and is in `view` if it can be. It moves up more readily than aside.
    fn find_room(&self, mouth: Vec2, half: Vec2, pen: f32, view: [Vec2; 2]) -> Vec2 {
        let gap = |reach: Vec2| half + reach + pen;
        let is_clear =
            |at: &Vec2| !self.taken.iter().any(|&(other, reach)| (*at - other).abs().cmplt(half + reach).all());
        let above = mouth - Vec2::Y * (half.y + TAIL * pen);
        let is_seen = mouth.cmpge(view[0]).all() && mouth.cmple(view[1]).all();
        let usual = if is_seen { above.min(view[1] - half).max(view[0] + half) } else { above };
        let beside = self.taken.iter().flat_map(|&(other, reach)| {
            let (xs, ys) =
                ([other.x - gap(reach).x, usual.x, other.x + gap(reach).x], [other.y - gap(reach).y, usual.y]);
            xs.into_iter().flat_map(move |x| ys.map(|y| Vec2::new(x, y.min(usual.y))))
        });
        let cost = |at: &Vec2| {
            let is_cut = is_seen && (at.cmplt(view[0] + half - pen).any() || at.cmpgt(view[1] - half + pen).any());
            (is_cut, ((*at - usual) * Vec2::new(1.5, 1.0)).length_squared().to_bits())
        };
        // The place over the highest of the others is always clear.
        [usual].into_iter().chain(beside).filter(is_clear).min_by_key(cost).unwrap_or(usual)
    }

    /// Its tail points at `mouth`. `pen` is a point's size, and `view` has the corners of the picture.
    pub fn add(&mut self, text: &str, mouth: Vec2, pen: f32, view: [Vec2; 2]) {
        if self.taken.len() == BUBBLES {
            return;
        }
        let lines = wrapped(text);
        let width = lines.iter().map(|line| width_of(line, SIZE)).fold(8.0, f32::max);
        let half = (Vec2::new(width, LINE * lines.len() as f32) * 0.5 + MARGIN) * pen;
        let centre = self.find_room(mouth, half, pen, view);
        self.taken.push((centre, half));
        let corner = |quarter: u8| {
            let inside = centre
                + (half - CORNER * pen)
                    * Vec2::from_angle((f32::from(quarter) + 0.5) * std::f32::consts::FRAC_PI_2).signum();
            (0..4_u8).map(move |step| {
                inside
                    + Vec2::from_angle((f32::from(quarter) + f32::from(step) / 3.0) * std::f32::consts::FRAC_PI_2)
                        * CORNER
                        * pen
            })
        };
        let reach = (half.x - (CORNER + 3.0) * pen).max(0.0);
        let base = |side: f32| centre + Vec2::new((mouth.x - centre.x).clamp(-reach, reach) + side * 3.0 * pen, half.y);
        let mut points: Vec<Vec2> =
            corner(0).chain([base(1.0), mouth, base(-1.0)]).chain((1..4).flat_map(corner)).collect();
        // Those that come later go under, so that a long tail crosses no words.
        let mut shapes = vec![Shape::Polygon { points: points.clone(), colour: PAPER }];
        points.push(points[0]);
        shapes.push(Shape::Polyline { points, width: 1.0, colour: INK.faded(0.7) });
        let top = centre - Vec2::Y * LINE * pen * (lines.len() as f32 - 1.0) * 0.5;
        shapes.extend(lines.into_iter().zip(0_u8..).map(|(line, nth)| Shape::Text {
            at: top + Vec2::Y * LINE * pen * f32::from(nth),
            text: line.into(),
            size: SIZE,
            colour: INK,
        }));
        self.shapes.splice(..0, shapes);
    }
}

#[cfg(test)]
#[test]
fn a_text_is_wrapped_between_words_and_loses_none_until_it_is_too_long() {
    let text = "Halt! Who goes there, at this hour, with that sack?";
    assert!(wrapped(text).len() > 1 && wrapped(text).iter().all(|line| width_of(line, SIZE) <= WIDEST));
    assert_eq!(wrapped(text).join(" "), text);
    assert!(wrapped(&"é".repeat(2000))[LINES - 1].ends_with("é…"));
}

#[cfg(test)]
#[test]
fn no_bubble_covers_another_however_close_the_speakers_are() {
    for spread in [0.0, 3.0, 40.0] {
        let mut bubbles = Bubbles::default();
        for nth in 0..BUBBLES as u16 {
            let mouth = Vec2::new(f32::from(nth * 7 % 11), f32::from(nth * 5 % 13)) * spread + 30.0;
            bubbles.add(&"Well, well. ".repeat(usize::from(nth % 6) + 1), mouth, 1.0, [Vec2::ZERO, Vec2::splat(600.0)]);
        }
        for (nth, (centre, half)) in bubbles.taken.iter().enumerate() {
            assert!(
                bubbles.taken[..nth].iter().all(|(other, reach)| (*centre - *other).abs().cmpge(*half + *reach).any())
            );
        }
        assert!(bubbles.taken[..3].iter().all(|(centre, half)| centre.cmpge(*half - 1.0).all()), "one is out of view");
    }
}
