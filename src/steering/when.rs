//! Conditional steering: turns a behaviour on and off.

use super::prelude::*;
use crate::value::Value;

pub(super) const SPEC: Spec = Spec {
    name: "when",
    rule: "Runs the behaviour while `condition(me)` holds. At other times, script functions inside the behaviour are \
           not called.",
    example: r#"when { function(me) return me.age > 1 end, seek "pond" }"#,
    activity: Activity::None,
    takes: Takes::ConditionAndChild,
    has_speed: false,
    ending: Ending::WithAChild,
    keys: &[],
    build: |options| {
        let Value::Function(handle, place) = options.argument(0) else {
            return Err(options.misused("needs a function as its condition, and then a behaviour"));
        };
        let (condition, cell) = (options.builder.function(handle, &place, "when"), options.cells(1));
        let child = options.builder.gated(&options.argument(1), &options.fields.place, cell, Some(condition))?;
        options.children.push(child);
        Ok(Box::new(When(cell)))
    },
};

/// The cell is set while the condition holds.
struct When(Cell);

impl Behaviour for When {
    fn force(&self, me: &mut SteeringContext, node: &Node) -> Option<Vec2> {
        node.children.first().filter(|_| me.row.bits(self.0) != 0)?.evaluate(me)
    }

    fn destination(&self, me: &mut SteeringContext, node: &Node) -> Option<Vec2> {
        let child = node.children.first().filter(|_| me.row.bits(self.0) != 0)?;
        child.behaviour.destination(me, child)
    }
}
