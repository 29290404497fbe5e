//! Seek: heads straight for a target.

use super::prelude::*;

pub(super) const SPEC: Spec = Spec {
    name: "seek",
    rule: "The desired velocity is `s * unit(t - p)`. The agent does not slow down, so it overshoots and comes back. A \
           `speed` function can make it speed up as it closes in.",
    example: r#"seek "pond""#,
    activity: Activity::Purpose("heading for {}"),
    takes: Takes::Target,
    has_speed: true,
    ending: Ending::Never,
    keys: &[],
    build: |options| Ok(Box::new(Seek { target: options.target(0)? })),
};

struct Seek {
    target: Target,
}

impl Behaviour for Seek {
    fn force(&self, me: &mut SteeringContext, node: &Node) -> Option<Vec2> {
        let target = me.find_to_reach(&self.target)?;
        me.mark(target.offset, Colour::GREEN);
        me.head(target.offset, node)
    }

    fn destination(&self, me: &mut SteeringContext, _: &Node) -> Option<Vec2> {
        me.find(&self.target).map(|target| target.offset)
    }
}
