//! Pathfinding as a steering behaviour: `go_to`.

use super::path_options::PATH_KEYS;
use super::prelude::*;
use super::route::Route;

pub(super) const SPEC: Spec = Spec {
    name: "go_to",
    rule: "Pathfinding: follows the cheapest path that the body fits through, and arrives. The agent replans when it \
           is pushed off its path, the target moves or the level changes. If there is no path, `go_to` has no opinion, \
           sets `me.no_way` and sends the `no_way` event. Its options override the kind's `ways`. It needs no \
           `avoid_obstacles`.",
    example: r#"go_to "pond""#,
    takes: Takes::Target,
    has_speed: true,
    keys: PATH_KEYS,
    build: |options| {
        let mut route = Route::new(options);
        route.path_options = options.builder.path_options_with(&options.fields)?;
        route.settles_for_nearest = options.fields.flag("nearest")?;
        options.builder.uses_doors |= route.path_options.may_use_doors();
        options.walks = Some(route.path_options.clone()).filter(|_| !route.settles_for_nearest);
        Ok(Box::new(GoTo { target: options.target(0)?, route }))
    },
};

struct GoTo {
    target: Target,
    route: Route,
}

impl Behaviour for GoTo {
    fn force(&self, me: &mut SteeringContext, node: &Node) -> Option<Vec2> {
        let target = me.find(&self.target)?;
        me.mark(target.offset, Colour::GREEN);
        self.route.go(me, target.position, me.speed(node))
    }

    fn finds_paths(&self) -> bool {
        true
    }

    fn destination(&self, me: &mut SteeringContext, _: &Node) -> Option<Vec2> {
        me.find(&self.target).map(|target| self.route.next_corner(me).unwrap_or(target.offset))
    }
}
