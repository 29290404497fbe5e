//! `orca`: the crowd round one behaviour.

use super::crowd::InCrowd;
use super::crowd_rules::{AVOID, CrowdRules, PRIORITY};
use super::local_avoidance::{HORIZON, MARGIN, NEIGHBOURS};
use super::prelude::*;

pub(super) const SPEC: Spec = Spec {
    name: "orca",
    rule: "Local avoidance for one behaviour: everything that `crowd = true` does, but only while the child runs. It \
           takes the child's desired velocity, and returns the nearest velocity that avoids obstacles and other \
           agents (ORCA). It also gives way, takes turns and stops beside a goal that is taken. In a kind that has \
           `crowd`, it only sets the options.",
    example: r#"orca { arrive "pond" }"#,
    activity: Activity::None,
    takes: Takes::Child,
    has_speed: false,
    ending: Ending::WithAChild,
    keys: &[HORIZON, MARGIN, NEIGHBOURS, PRIORITY, AVOID],
    build: |options| {
        if options.children.is_empty() {
            return Err(options.misused("needs a behaviour inside it"));
        }
        let mut rules = CrowdRules::plain(&options.fields, options.builder)?;
        rules.priority = options.fields.get("priority").is_some().then(|| options.number("priority")).transpose()?;
        rules.avoidance.horizon = options.number("horizon")?;
        rules.avoidance.margin = options.number("margin")?;
        rules.avoidance.neighbours = options.number("neighbours")?;
        Ok(Box::new(InCrowd::new(rules, options.builder)))
    },
};
