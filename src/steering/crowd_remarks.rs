//! Explaining an agent's part in a crowd: whom it is waiting for or giving way to, and why.

use std::sync::Arc;

use super::prelude::*;
use crate::world::{Delay, Member, Purpose, Reason};

/// `queueing` is the agent that it is keeping behind at a gate.
#[inline]
pub(super) fn explain(me: &mut SteeringContext, member: &Member, queueing: Option<usize>, kinds: &[Arc<str>]) {
    if me.is_explaining() {
        draw(me, member);
        let remarks = remarks(me, member, queueing, kinds);
        if !remarks.is_empty() {
            me.remark(|| remarks.join("; "));
        }
    }
}

#[cold]
fn remarks(me: &SteeringContext, member: &Member, queueing: Option<usize>, kinds: &[Arc<str>]) -> Vec<String> {
    let (world, agents) = (me.view.world, &me.view.world.agents);
    let who = |id: u32| match agents.find(id) {
        Some(it) => {
            let name = agents.name(it).map_or(String::new(), |name| format!(" (\"{name}\")"));
            format!("{} {id}{name}", kinds[agents.kind[it] as usize])
        }
        None => format!("agent {id}"),
    };
    let precedence = |id: u32| match world.crowd.find(id).map(|it| it.rank.priority) {
        _ if me.intent.leader == id => "it is the leader",
        None => "it is not in the crowd",
        Some(f32::INFINITY) => "it is a player",
        Some(priority) if priority > member.rank.priority => "it has a higher priority",
        Some(_) => "it is its turn",
    };
    let is_above = |other: &Member| other.rank.priority > member.rank.priority && other.rank.priority.is_finite();
    let mut remarks = Vec::from_iter(member.yields.iter().map(|it| {
        let why = match it.reason {
            Reason::Oncoming => format!("there is no room to pass, and {}", precedence(it.to)),
            Reason::InTheWay | Reason::Bystander => "this is on its path".into(),
            Reason::Jammed => format!("each holds up the other, and {}", precedence(it.to)),
            Reason::LettingOut => "it has to come out before it can step aside".into(),
        };
        format!("giving way to {}: {why}", who(it.to))
    }));
    remarks.extend(member.manoeuvre.iter().filter_map(|it| match it.purpose {
        Purpose::Refuge => None,
        Purpose::Detour => Some(format!("going round {}, which stands on its path", who(it.other))),
        Purpose::Join => Some("looking for room near its goal, which is taken".into()),
    }));
    remarks.extend(member.wait.map(|it| match it.delay {
        Delay::Clearing => format!("waiting for {} to step aside", who(it.other)),
        Delay::Blocked if world.crowd.find(it.other).is_some_and(is_above) => {
            format!("waiting for {}, which has a higher priority and leaves no room", who(it.other))
        }
        Delay::Blocked => format!("waiting for {}, which will not move and leaves no room", who(it.other)),
    }));
    match (member.link_user.filter(|_| !member.is_giving_way()), queueing) {
        (Some(user), _) => remarks.push(format!("waiting for {}, which goes through the link first", who(user))),
        (_, Some(ahead)) => {
            remarks.push(format!("waiting for {}, which is nearer and goes first", who(agents.id[ahead])))
        }
        _ => {}
    }
    remarks.extend(member.moves_over.then(|| "moving to the right, out of the way of oncoming traffic".into()));
    let is_homeward = member.home.is_some_and(|it| it.is_away) && !member.is_giving_way();
    remarks.extend(is_homeward.then(|| "going back to where it stood".into()));
    let beside = member.arrival.and_then(|it| it.beside);
    remarks.extend(beside.map(|id| format!("arrived beside {}, since its goal is taken", who(id))));
    remarks.extend(member.jams.iter().map(|jam| match jam.by {
        Some(id) => format!("prefers a route that {} does not block", who(id)),
        None => format!("prefers a route that avoids the jam at {}", crate::value::Value::Point(jam.at.round())),
    }));
    remarks
}

#[cold]
fn draw(me: &mut SteeringContext, member: &Member) {
    let (agents, bounds) = (&me.view.world.agents, me.view.terrain.bounds);
    let others = member.yields.iter().map(|it| it.to).chain(member.wait.map(|it| it.other));
    let others = others.filter_map(|id| agents.find(id));
    me.sketch(|at| {
        others.flat_map(move |other| {
            let (to, colour) = (at + bounds.offset(at, agents.position[other]), Colour::RED);
            let ring = Shape::Ring { at: to, radius: agents.body[other].radius * 1.4, colour };
            [Shape::Line { from: at, to, width: 1.0, colour: colour.faded(0.6) }, ring]
        })
    });
    let legs = member.manoeuvre.iter().filter(|it| !it.is_done).flat_map(|it| it.path.points());
    me.sketch(|_| {
        legs.map(|it| Shape::Line { from: it.at, to: it.at + it.along * it.leg, width: 2.0, colour: Colour::BLUE })
    });
    let tolls = member.jams.iter().map(|it| it.toll.ends);
    me.sketch(|_| tolls.map(|[from, to]| Shape::Line { from, to, width: 2.0, colour: Colour::RED }));
}
