//! Debug drawing from Lua (`draw`): shapes in world coordinates.

use super::frame::{CallResult, ErrorMessage, Frame, error_message, parse_colour};
use super::member::{Member, member};
use crate::diagnostic::plain;
use crate::limits;
use crate::script::lua::stack;
use crate::shape::{Colour, Shape};
use crate::value::{Key, Range};

pub(crate) static MEMBERS: &[Member] = &[
    member("line", "(from: vec, to: vec, style: Style|string?)", "A line.", |f| {
        f.draw(2, |f, Style { width, colour, .. }| {
            Ok(Shape::Line { from: f.vector(1)?, to: f.vector(2)?, width, colour })
        })
    }),
    member("arrow", "(from: vec, to: vec, style: Style|string?)", "A line with an arrowhead.", |f| {
        f.draw(2, |f, Style { colour, .. }| Ok(Shape::Arrow { from: f.vector(1)?, to: f.vector(2)?, colour }))
    }),
    member("path", "(points: vec[], style: Style|string?)", "Lines through the points.", |f| {
        f.draw(1, |f, Style { width, colour, .. }| Ok(Shape::Polyline { points: f.vectors(1)?, width, colour }))
    }),
    member("circle", "(at: vec, radius: number, style: Style|string?)", "The outline of a circle.", |f| {
        f.draw(2, |f, Style { colour, .. }| {
            Ok(Shape::Ring { at: f.vector(1)?, radius: f.number_in(2, Range::NOT_NEGATIVE)?, colour })
        })
    }),
    member("disc", "(at: vec, radius: number, style: Style|string?)", "A filled circle.", |f| {
        f.draw(2, |f, Style { colour, .. }| {
            Ok(Shape::Disc { at: f.vector(1)?, radius: f.number_in(2, Range::NOT_NEGATIVE)?, colour })
        })
    }),
    member("polygon", "(points: vec[], style: Style|string?)", "A filled shape.", |f| {
        f.draw(1, |f, Style { colour, .. }| Ok(Shape::Polygon { points: f.vectors(1)?, colour }))
    }),
    member("text", "(at: vec, text: any, style: Style|string?)", "Text, centred on a point.", text),
];

pub(crate) const STYLE: &[Key] = &[
    Key::other("color", "string", "Any CSS colour. A colour alone may stand for the whole style."),
    Key::number("width", 1.0, "pixels", "The width of a line or a path.").between(0.0, 100.0),
    Key::number("size", 13.0, "pixels", "The size of text.").between(1.0, 200.0),
    Key::optional("seconds", "s", "How long the shape stays; until the function is next called if not given."),
];

struct Style {
    colour: Colour,
    width: f32,
    size: f32,
}

impl Frame<'_, '_> {
    /// The style follows `arguments` arguments.
    fn draw(&mut self, arguments: i32, shape: impl FnOnce(&Self, Style) -> Result<Shape, ErrorMessage>) -> CallResult {
        if self.lua.type_of(1) == stack::TABLE && self.lua.is_frozen(1) && self.lua.length(1) == 0 {
            // It was called with a colon.
            self.lua.remove(1);
        }
        let (mut style, mut seconds) = (Style { colour: Colour::WHITE, width: 1.0, size: 13.0 }, f64::NAN);
        let mut colour = self.lua.text(arguments + 1).map(|text| text.as_str().into());
        if colour.is_none() && self.has(arguments + 1) {
            let options = self.options(arguments + 1, STYLE)?;
            let [width, size, stay] =
                ["width", "size", "seconds"].map(|name| options.number(name).map_err(error_message));
            (style.width, style.size, seconds, colour) =
                (width? as f32, size? as f32, stay?, options.text("color").map_err(error_message)?);
        }
        if let Some(colour) = colour {
            style.colour = parse_colour(&colour)?;
        }
        let shape = shape(self, style)?;
        self.make_room(shape.bulk())?;
        let (host, world) = (self.host, &mut *self.stage_mut()?.world);
        let mut canvas = host.canvas.borrow_mut();
        if world.drawings.len() + canvas.len() >= limits::DRAWINGS {
            // A crowd that draws is not a mistake, so the rest are left out and the function goes on.
            if self.with_log(|log| log.is_new("drawings".into())) {
                let warning = self
                    .place()
                    .warning(format!("over {} shapes are on show; the rest are left out", limits::DRAWINGS));
                self.with_log(|log| log.problem(warning));
            }
        } else if host.may_only_look.get() {
            canvas.push(shape);
        } else {
            let ticks = world.clock.ticks(if seconds.is_nan() { host.interval.get() } else { seconds });
            world.drawings.push((world.clock.tick.saturating_add(ticks.max(1)), shape));
        }
        Ok(0)
    }
}

fn text(frame: &mut Frame) -> CallResult {
    frame.draw(2, |frame, Style { size, colour, .. }| {
        // The text may come first.
        let (at, words) =
            if frame.lua.type_of(1) == stack::STRING { (frame.vector(2)?, 1) } else { (frame.vector(1)?, 2) };
        let text = frame.lua.text(words).map_or_else(|| frame.preview(words).to_string(), |text| plain(&text));
        Ok(Shape::Text { at, text: text.into(), size, colour })
    })
}
