//! Pathfinding as a steering behaviour: `go_to`.

use super::arrive::stop_short;
use super::path_options::PATH_KEYS;
use super::prelude::*;
use super::route::Route;

const WITHIN: Key =
    Key::number("within", 0.0, "units", "The agent has arrived, and stops, once the rest of its path is this short.");

pub(super) const SPEC: Spec = Spec {
    name: "go_to",
    rule: "Pathfinding: follows the cheapest path that the body fits through, and arrives. The agent replans when it \
           is pushed off its path, the target moves or the level changes. If there is no path, `go_to` has no opinion, \
           sets `me.no_way` and sends the `no_way` event. The agent then stops unless another \
           behaviour steers it. The options override the kind's `ways`. It needs no `avoid_obstacles`.",
    example: r#"go_to "pond""#,
    activity: Activity::Travel("going to {}"),
    takes: Takes::Target,
    has_speed: true,
    ending: Ending::When("the agent has arrived"),
    keys: &[PATH_KEYS[0], PATH_KEYS[1], PATH_KEYS[2], PATH_KEYS[3], WITHIN],
    build: |options| {
        let mut route = Route::new(options);
        route.set_path_options(options.builder.path_options_with(&options.fields)?, options.builder);
        route.settles_for_nearest = options.fields.flag("nearest")?;
        options.builder.uses_doors |= route.path_options.may_use_doors();
        options.walks = Some(route.path_options.clone()).filter(|_| !route.settles_for_nearest);
        Ok(Box::new(GoTo { target: options.target(0)?, within: options.number("within")?, route }))
    },
};

struct GoTo {
    target: Target,
    within: Number,
    route: Route,
}

impl Behaviour for GoTo {
    fn force(&self, me: &mut SteeringContext, node: &Node) -> Option<Vec2> {
        let target = me.find_to_reach(&self.target)?;
        me.mark(target.offset, Colour::GREEN);
        let (speed, within) = (me.speed(node), me.number(self.within));
        let force = self.route.go(me, target.position, speed);
        stop_short(me, &target, within, |me| self.route.left(me, speed).max(length(target.offset)), force)
    }

    fn destination(&self, me: &mut SteeringContext, _: &Node) -> Option<Vec2> {
        me.find(&self.target).map(|target| self.route.next_corner(me).unwrap_or(target.offset))
    }
}
