//! Player control: steers by the player's input.

use super::prelude::*;

pub(super) const SPEC: Spec = Spec {
    name: "controlled",
    rule: "Player control. The desired velocity is `s * world.move`: the direction of WASD, the arrow keys or a stick, \
           and zero when they are released. A high `max_force` and `gain` make it feel responsive.",
    example: "controlled()",
    activity: Activity::Purpose("following the player's controls"),
    takes: Takes::Nothing,
    has_speed: true,
    ending: Ending::Never,
    keys: &[],
    build: |options| {
        options.builder.is_controlled = true;
        Ok(Box::new(Controlled))
    },
};

struct Controlled;

impl Behaviour for Controlled {
    fn force(&self, me: &mut SteeringContext, node: &Node) -> Option<Vec2> {
        let controls = &me.view.world.controls;
        let velocity = controls.movement() * me.speed(node);
        me.mark(velocity * 0.5, Colour::BLUE);
        me.remark(|| match Vec::from_iter(controls.held.iter().map(|key| key.name())).join(", ") {
            keys if keys.is_empty() => "no key is held".into(),
            keys => format!("the player is holding {keys}"),
        });
        me.want(velocity)
    }
}
