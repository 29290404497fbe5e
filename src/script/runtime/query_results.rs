//! Reading what the functions in a `best` return.

use crate::limits;
use crate::mind::{Ask, Reply};
use crate::script::lua::stack::{self, Stack};
use crate::space::maths::is_usable;
use crate::steering::slot::Held;
use crate::world::Candidate;

/// A vec, an agent, or an entry of `me:known`.
fn candidate(lua: Stack, at: i32) -> Option<Candidate> {
    let place = |at: i32| lua.vector(at).filter(|point| is_usable(*point));
    if lua.type_of(at) != stack::TABLE {
        let thing = lua.agent(at).map(|id| Candidate::thing(id, Default::default(), true));
        return thing.or_else(|| place(at).map(Candidate::place));
    }
    let at = lua.absolute(at);
    lua.get_field(at, "agent");
    lua.get_field(at, "position");
    let known = lua.agent(-2).zip(place(-1)).map(|(id, position)| Candidate::thing(id, position, false));
    lua.pop(2);
    known
}

fn candidates(lua: Stack, at: i32) -> Option<Vec<Candidate>> {
    let entry = |nth: i32| {
        lua.get_nth(at, nth);
        let entry = candidate(lua, -1);
        lua.pop(1);
        entry
    };
    // One too many is enough for the limit to be reported.
    let length = || lua.length(at).min(limits::CANDIDATES as i32 + 1);
    let list = || (lua.type_of(at) == stack::TABLE).then(|| (1..=length()).map(entry).collect())?;
    candidate(lua, at).map(|only| vec![only]).or_else(list)
}

/// An error describes the value that was expected.
pub(crate) fn read(lua: Stack, at: i32, ask: Ask) -> Result<Reply, &'static str> {
    match ask {
        _ if !lua.is_true(at) => Ok(Reply::Nothing),
        Ask::Verdict if lua.type_of(at) != stack::NUMBER => Ok(Reply::Flag(true)),
        Ask::Candidates if let Some(name) = lua.text(at) => Ok(Reply::Name(name)),
        Ask::Candidates => candidates(lua, at).map(Reply::Candidates).ok_or("a vec, an agent or a list of them"),
        _ => lua.number(at).filter(|number| !number.is_nan()).map(Reply::Number).ok_or("a number"),
    }
}

pub(crate) fn push_held(lua: Stack, held: Held) {
    match held {
        Held::Nothing => lua.push_nil(),
        Held::Vector(at) => lua.push_vector(at),
        Held::Agent(id) => lua.push_agent(id),
    }
}
