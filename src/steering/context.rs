//! Context steering: the best direction that is safe.

use super::prelude::*;
use smallvec::SmallVec;

pub(super) const SPEC: Spec = Spec {
    name: "context",
    rule: "Children mark directions, and the most wanted safe one wins, so opposing wishes never cancel. `flee`, \
           `evade`, `contain` and `separate` mark the way to their threat as dangerous, `avoid_obstacles` marks every \
           way that is blocked, and all others mark the way they want.",
    example: r#"context { seek "pond", flee { "wolf", within = 120 }, avoid_obstacles() }"#,
    takes: Takes::Children,
    has_speed: true,
    keys: &[
        Key::number("risk", 0.25, "", "How much more dangerous than the safest way a way may be.").between(0.0, 1.0)
    ],
    build: |options| {
        options.builder.needs_wishes = true;
        Ok(Box::new(Context { risk: options.number("risk")? }))
    },
};

struct Context {
    risk: Number,
}

const DIRECTIONS: usize = 24;
/// The liking for its present course, which stops it dithering between two equal ways.
const HABIT: f32 = 0.15;

impl Behaviour for Context {
    fn force(&self, me: &mut Pilot, node: &Node) -> Option<Vec2> {
        let mut marks = SmallVec::<[(&Node, Option<Vec2>); 8]>::new();
        marks.extend(node.children.iter().map(|child| (child, me.wish_of(child).map(|(_, wish)| wish))));
        marks.iter().find_map(|mark| mark.1)?;
        let is_wish =
            |child: &Node| child.behaviour.alarm() == 0.0 && child.behaviour.danger(me, child, Vec2::X).is_none();
        let wishes = marks
            .iter()
            .filter(|mark| is_wish(mark.0))
            .filter_map(|&(child, wish)| Some((me.number(child.weight), wish?)));
        let wishes: SmallVec<[(f32, Vec2); 8]> = wishes.collect();
        let strongest = wishes.iter().copied().reduce(|a, b| if b.0 > a.0 { b } else { a });
        // The ways are counted from the strongest wish, so with nothing in the way it is followed exactly.
        let first = strongest.map(|(_, wish)| unit(wish)).filter(|way| *way != Vec2::ZERO).unwrap_or(me.course());
        let ways: [(Vec2, f32, f32); DIRECTIONS] = std::array::from_fn(|step| {
            let way = turned(first, 360.0 * step as f32 / DIRECTIONS as f32);
            let liking = |towards: Vec2| 0.5 + 0.5 * way.dot(unit(towards));
            let interest = wishes.iter().map(|&(weight, wish)| weight * liking(wish)).fold(0.0, f32::max);
            let dangers = marks.iter().map(|&(child, wish)| {
                let threat = wish.map_or(0.0, |away| child.behaviour.alarm() * way.dot(-unit(away)).max(0.0));
                child.behaviour.danger(me, child, way).unwrap_or(threat) * me.number(child.weight)
            });
            (way, interest, dangers.fold(0.0, f32::max))
        });
        let allowed = ways.iter().map(|way| way.2).fold(f32::INFINITY, f32::min) + me.number(self.risk);
        let escape: Vec2 = marks.iter().filter(|_| wishes.is_empty()).filter_map(|mark| mark.1).map(unit).sum();
        let habit = if ways[0].2 <= allowed { Vec2::ZERO } else { me.course() * HABIT };
        let score = |way: &(Vec2, f32, f32)| way.1 + way.0.dot(habit + escape);
        let best = ways.iter().filter(|way| way.2 <= allowed).reduce(|a, b| if score(b) > score(a) { b } else { a })?;
        me.sketch(|at| {
            ways.map(|(way, interest, danger)| {
                let (size, colour) = if danger > allowed { (danger, Colour::RED) } else { (interest, Colour::GREEN) };
                Shape::Line { from: at + way * 10.0, to: at + way * (12.0 + 24.0 * size.min(1.5)), width: 1.5, colour }
            })
        });
        let pace = strongest.filter(|_| best.0 == ways[0].0).map_or(f32::INFINITY, |(_, wish)| length(wish));
        me.want(best.0 * me.speed(node).min(pace))
    }
}
