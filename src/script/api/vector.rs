//! The methods of a `vec`, which is Luau's own unboxed vector with no third component.

use glam::Vec2;

use super::frame::{ErrorMessage, Frame, with_frame};
use super::member::{Member, member};
use crate::script::lua::Native;
use crate::script::lua::stack::Stack;
use crate::space::maths::{angle, length, limit, turned, unit};
use crate::value::Range;

pub(crate) static MEMBERS: &[Member] = &[
    member("length", "(): number", "The vector's length.", |f| f.give(length(f.this()?))),
    member("unit", "(): vec", "Normalised to length 1; zero stays zero.", |f| f.give(unit(f.this()?))),
    member("limit", "(most: number): vec", "Clamped to this length.", |f| {
        f.give(limit(f.this()?, f.number(2)?.max(0.0) as f32))
    }),
    member("distance", "(other: vec): number", "The distance to another point. It ignores a wrapped world.", |f| {
        f.give(length(f.vector(2)? - f.this()?))
    }),
    member("dot", "(other: vec): number", "The dot product.", |f| f.give(f.this()?.dot(f.vector(2)?))),
    member("rotate", "(degrees: number): vec", "Rotated from +x towards +y.", |f| {
        f.give(turned(f.this()?, f.number_in(2, Range::ANY)?))
    }),
    member("angle", "(): number", "The vector's direction, from -180 to 180 degrees.", |f| f.give(angle(f.this()?))),
];

impl Frame<'_, '_> {
    fn this(&self) -> Result<Vec2, ErrorMessage> {
        if self.lua.vector(1).is_some() { self.vector(1) } else { Err(self.needs_colon("v")) }
    }
}

pub(super) fn install(lua: Stack) {
    lua.push_vector(Vec2::ZERO);
    lua.push_metatable(&[("__tostring", Native::of(show)), ("__newindex", Native::of(assign))]);
    lua.push_namespace::<1>(MEMBERS);
    lua.set_field(-2, "__index");
    lua.set_metatable(-2);
    lua.pop(1);
}

fn show(lua: Stack) -> i32 {
    with_frame(lua, "", |frame| frame.lua.vector(1).map_or(Ok(0), |v| frame.give(&*format!("vec({}, {})", v.x, v.y))))
}

fn assign(lua: Stack) -> i32 {
    with_frame(lua, "", |_| Err("a vec cannot be changed\nmake a new one, as in v = vec(10, v.y)".into()))
}
