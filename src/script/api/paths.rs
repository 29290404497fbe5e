//! The Lua API for path queries: finding a path without following it.

use super::frame::{CallResult, ErrorMessage, Frame, error_message};
use crate::navigation::PathQuery;
use crate::script::lua::stack;
use crate::space::Figure;
use crate::steering::{Number, PATH_KEYS, PathOptions};
use crate::value::{Fields, Range};
use crate::world::random;

impl Frame<'_, '_> {
    fn path_options(&mut self, options: &Fields) -> Result<PathOptions, ErrorMessage> {
        let (context, me) = self.me()?;
        let path_options =
            context.kind(me).path_options.with(options, |cost| Ok(Number::Fixed(cost.number("cost")? as f32)));
        for (zone, _) in &options.named_table("costs").map_err(error_message)?.map {
            if self.context()?.terrain.ground(zone).is_none() {
                self.warn_once(zone, |frame| {
                    let warning = frame.place().word(zone).warning(format!("there is no zone called \"{zone}\""));
                    warning.suggest(zone, frame.context().into_iter().flat_map(|it| it.terrain.landmarks.zones.keys()))
                });
            }
        }
        path_options.map_err(error_message)
    }
}

pub(super) fn path(frame: &mut Frame) -> CallResult {
    let (spot, options) = (frame.spot()?, frame.options(3, PATH_KEYS)?);
    let (path_options, (context, me)) = (frame.path_options(&options)?, frame.me()?);
    let (terrain, agents) = (&*context.terrain, &context.world.agents);
    let (from, body) = (agents.position[me], &agents.body[me]);
    let nav_agent = path_options.nav_agent(body, body.max_speed, &agents.params[me]);
    let takes_nearest = options.flag("nearest").map_err(error_message)?;
    let found = spot
        .and_then(|spot| nav_agent.measure_path(&context.index.navigator, terrain, from, spot.position, takes_nearest));
    frame.give(found.as_ref().map_or(f32::INFINITY, |found| found.0))?;
    frame.give(found.map(|found| found.1)).map(|_| 2)
}

pub(super) fn reachable_point(frame: &mut Frame) -> CallResult {
    let mut generator = frame.with_random(|generator| generator.clone());
    let (context, me) = frame.me()?;
    let (terrain, agents) = (&*context.terrain, &context.world.agents);
    let (from, body) = (agents.position[me], &agents.body[me]);
    let area = match frame.lua.type_of(2) {
        _ if !frame.has(2) => Figure::covering(&terrain.bounds),
        stack::STRING => frame.named(2, "zone", terrain.landmarks.zones.iter())?.clone(),
        _ => Figure::Circle { at: from, radius: frame.number_in(2, Range::NOT_NEGATIVE)? },
    };
    let nav_agent = context.kind(me).path_options.nav_agent(body, body.max_speed, &agents.params[me]);
    let point = PathQuery::new(&context.index.navigator, terrain, &nav_agent, from)
        .random_point(&area, || random::uniform(&mut generator));
    frame.with_random(|original| *original = generator);
    frame.give(point)
}
