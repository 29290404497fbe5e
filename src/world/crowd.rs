//! The state of the crowd: what each agent that avoids others is doing about them.

use glam::Vec2;
use serde::{Deserialize, Serialize};

use super::{Body, Course};
use crate::navigation::Toll;
use crate::space::maths::is_usable;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) enum Stance {
    /// Its steering does not use the crowd at present. It is remembered for where it arrived.
    #[default]
    Absent,
    Standing,
    Moving,
}

/// Who goes first: the higher priority, then the older ticket, then the one who is giving way to fewer.
#[derive(Clone, Copy, Debug, Default, Serialize, Deserialize)]
pub(crate) struct Rank {
    pub priority: f32,
    /// The time at which the trip began, or an earlier one if the agent has been promoted.
    pub ticket: f64,
    /// How many times the rank has been inherited.
    pub depth: u8,
}

impl Body {
    /// Whether it is a small thing on the ground, which another could step over.
    pub fn is_litter_to(&self, other: &Self) -> bool {
        !self.solid && self.max_speed == 0.0 && self.radius < 0.75 * other.radius
    }
}

impl Rank {
    /// The least goes first.
    pub fn key(self) -> (f32, f64, u8) {
        (-self.priority, self.ticket, self.depth)
    }
}

/// Why one agent gives way to another.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) enum Reason {
    /// They would meet head on where they cannot pass.
    Oncoming,
    /// It stands, or is about to stop, on the other's course.
    InTheWay,
    /// It has stepped aside for a third agent, on to this one's course.
    Bystander,
    /// Each holds the other up.
    Jammed,
    /// The other cannot get out of its way without going past it.
    LettingOut,
}

#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub(crate) struct Yield {
    pub to: u32,
    pub reason: Reason,
    /// Where the agent was when it was asked.
    pub spot: Vec2,
    pub seconds: f32,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) enum Purpose {
    /// Going to a place that is off the courses of those it gives way to.
    Refuge,
    /// Going round those who stand on its path.
    Detour,
    /// Going to a free place beside those who are at its goal.
    Join,
}

/// A short path that the agent follows in place of its own steering.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Manoeuvre {
    pub purpose: Purpose,
    pub path: Course,
    /// The agent that it is on account of.
    pub other: u32,
    /// The length at the end of the path that is the agent's own course again.
    pub rest: f32,
    pub speed: f32,
    pub seconds: f32,
    pub is_done: bool,
}

impl Manoeuvre {
    /// How far along the path the agent looks.
    pub fn lead(&self, body: &Body, dt: f32) -> f32 {
        (1.1 * body.radius).max(1.5 * self.speed * dt).max(body.scale)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) enum Delay {
    /// The other is on its way to a refuge.
    Clearing,
    /// The other will not move, and there is no room to go round it.
    Blocked,
}

/// A limit on how much further the agent goes.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub(crate) struct Wait {
    pub other: u32,
    pub delay: Delay,
    pub distance: f32,
}

/// Where an idle agent stood before it was moved.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub(crate) struct Home {
    pub at: Vec2,
    pub heading: Vec2,
    pub is_away: bool,
    /// It has been away, and has not yet turned back to its heading.
    pub has_turned: bool,
}

#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub(crate) struct Arrival {
    pub goal: Vec2,
    pub within: f32,
    /// Where it stopped. The place stays its own while it steps aside.
    pub at: Vec2,
    /// The agent that kept it from the goal itself.
    pub beside: Option<u32>,
    /// How long the goal has been free since.
    pub vacant: f32,
}

/// A blocked gap, which the agent's pathfinding takes into account.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub(crate) struct Jam {
    pub toll: Toll,
    pub at: Vec2,
    /// The body that stands in it, if it is not just traffic.
    pub by: Option<u32>,
    pub seconds: f32,
}

/// Times here are in seconds, so a change of tick rate needs nothing done.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default)]
pub(crate) struct Member {
    pub id: u32,
    pub stance: Stance,
    /// Its position on the last tick.
    pub at: Vec2,
    pub goal: Option<Vec2>,
    /// The id of the agent that it is going to, or zero.
    pub target: u32,
    /// Which of its kind's `avoid` lists applies, counted from 1. Zero for everyone.
    pub avoid: u32,
    pub rank: Rank,
    /// The rank of whoever it is getting out of the way of.
    pub inherited: Option<Rank>,
    /// Where its own steering would take it.
    pub course: Course,
    pub manoeuvre: Option<Manoeuvre>,
    pub yields: Vec<Yield>,
    /// Those that it has asked to give way.
    pub asked: Vec<u32>,
    pub wait: Option<Wait>,
    /// The middle of the single-file gap, or the goal, that it is about to reach.
    pub gate: Option<Vec2>,
    /// Another agent is using the off-mesh link that it is coming to, or is nearer to it.
    pub link_user: Option<u32>,
    pub is_in_a_link: bool,
    /// It is getting no nearer, and is close to others who are on their way too.
    pub is_queueing: bool,
    /// Several others are coming the opposite way, so it keeps to the right.
    pub is_in_counterflow: bool,
    /// It is on their side of a street.
    pub moves_over: bool,
    pub home: Option<Home>,
    pub arrival: Option<Arrival>,
    pub jams: Vec<Jam>,
    /// How long it has been trying to move, and failing.
    pub held: f32,
    /// The distance that it has left to go, the least that has been, and the time since that last fell.
    pub left: f32,
    pub least_left: f32,
    pub delay: f32,
    /// How long it has been near its goal without staying on it.
    pub struggle: f32,
    /// The last agent that it began to give way to, and how many times in a row it had done so before.
    pub repeats: (u32, u8),
    /// For this long, it walks over small things that are not solid, since there is no room to go round them.
    pub treading: f32,
    /// For this long, it counts as having nowhere to step aside to.
    pub cornered: f32,
    /// It has just ended a manoeuvre, so its own steering should find a new path from here.
    pub must_replan: bool,
    /// Its next review cannot wait for its turn.
    pub is_due: bool,
}

impl Member {
    pub fn manoeuvre_for(&self, purpose: Purpose) -> Option<&Manoeuvre> {
        self.manoeuvre.as_ref().filter(|it| it.purpose == purpose)
    }

    pub fn end_manoeuvre(&mut self) {
        self.must_replan |= self.manoeuvre.take().is_some();
    }

    pub fn is_giving_way(&self) -> bool {
        !self.yields.is_empty()
    }

    /// Whether it is giving way, or queueing.
    pub fn is_taking_turns(&self) -> bool {
        let is_waiting = self.wait.is_some_and(|it| it.delay == Delay::Clearing);
        self.is_giving_way() || is_waiting || self.is_in_a_link || self.link_user.is_some() || self.is_queueing
    }

    /// Whether it is walking freely, with no gap ahead. It is then reviewed half as often.
    pub fn is_untroubled(&self) -> bool {
        let is_alone =
            self.manoeuvre.is_none() && self.wait.is_none() && !self.is_giving_way() && self.asked.is_empty();
        self.stance == Stance::Moving && is_alone && self.held == 0.0 && !self.course.has_narrows && !self.moves_over
    }

    /// Whether it is still on its way to a refuge.
    pub fn is_clearing(&self) -> bool {
        self.manoeuvre_for(Purpose::Refuge).is_some_and(|it| !it.is_done)
    }

    /// Whether it means to stay where it is.
    pub fn is_standing(&self) -> bool {
        match &self.manoeuvre {
            Some(manoeuvre) => manoeuvre.is_done,
            None => self.stance == Stance::Standing || self.is_giving_way(),
        }
    }

    /// The course that it is really taking.
    pub fn claim(&self) -> Option<&Course> {
        let course = self.manoeuvre.as_ref().map_or(&self.course, |it| &it.path);
        (!self.is_standing() && !course.is_empty()).then_some(course)
    }

    pub fn gives_way_to(&self, id: u32) -> Option<&Yield> {
        self.yields.iter().find(|it| it.to == id)
    }

    fn is_sound(&self) -> bool {
        let places = [Some(self.at), self.goal, self.gate].into_iter().flatten();
        let places = places
            .chain(self.home.iter().flat_map(|it| [it.at, it.heading]))
            .chain(self.arrival.iter().flat_map(|it| [it.at, it.goal]))
            .chain(self.yields.iter().map(|it| it.spot))
            .chain(self.jams.iter().flat_map(|it| [it.at, it.toll.ends[0], it.toll.ends[1]]));
        let lengths = (self.jams.iter().map(|it| it.toll.cost))
            .chain(self.manoeuvre.iter().map(|it| it.speed))
            .chain(self.arrival.map(|it| it.within))
            .chain(self.wait.map(|it| it.distance));
        { places }.all(is_usable)
            && { lengths }.all(|it| (0.0..1e15).contains(&it))
            && self.home.is_none_or(|it| (it.heading.length_squared() - 1.0).abs() < 0.1)
            && self.course.is_sound()
            && self.manoeuvre.iter().all(|it| it.path.is_sound())
            && self.yields.len().max(self.asked.len()).max(self.jams.len()) <= 64
    }
}

/// In id order.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(transparent)]
pub(crate) struct Crowd {
    pub members: Vec<Member>,
}

impl Crowd {
    pub fn is_empty(&self) -> bool {
        self.members.is_empty()
    }

    /// The member with this id, if its steering is using the crowd.
    #[inline]
    pub fn find(&self, id: u32) -> Option<&Member> {
        let guess = self.members.get(id.wrapping_sub(self.members.first()?.id) as usize).filter(|it| it.id == id);
        let search = || self.members.binary_search_by_key(&id, |it| it.id).ok().map(|nth| &self.members[nth]);
        guess.or_else(search).filter(|it| it.stance != Stance::Absent)
    }

    /// The approximate size of a copy, in bytes.
    pub fn bytes(&self) -> usize {
        self.members.iter().map(|it| size_of::<Member>() + size_of_val(it.course.points())).sum()
    }

    /// Validates a crowd that has been read from a saved game.
    pub fn is_sound(&self) -> bool {
        self.members.is_sorted_by(|a, b| a.id < b.id) && self.members.iter().all(Member::is_sound)
    }
}
