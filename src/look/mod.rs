//! Appearance: the `look` table. A look never affects the simulation.

pub(crate) mod sheet;

use std::sync::Arc;

use glam::Vec2;

use crate::diagnostic::Result;
use crate::limits;
use crate::shape::{COLOUR_HINT, Colour};
use crate::steering::{Builder, FunctionId};
use crate::value::{Fields, Key, Range, Value};
pub(crate) use sheet::SpriteLoader;
use sheet::SpriteSheet;

pub(crate) const LOOK: &[Key] = &[
    Key::choice("shape", &["arrow", "circle", "none"], "The shape to draw, unless there is a `sprite` or a `draw`."),
    Key::other("color", "string", "Any CSS colour. `colour` is accepted too."),
    Key::optional("size", "units", "The drawn radius; the body's radius if not given."),
    Key::flag("mouth", false, "Draws a circle with a chewing mouth that faces the heading."),
    Key::other(
        "sprite",
        "string|Sheet",
        "An SVG or PNG file that faces right, or a sprite sheet. The search path is the same as for scripts.",
    ),
    Key::number(
        "layer",
        0.0,
        "",
        "Higher layers are drawn on top. Within a layer, upright sprites are drawn back to front.",
    )
    .within(Range::ANY),
    Key::other(
        "draw",
        "fun(me: Agent)",
        "Draws the agent with `draw`, in world coordinates. It cannot change the run.",
    ),
    Key::number("trail", 0.0, "points", "The length of a fading trail, at one point a tick.")
        .between(0.0, limits::TRAIL_POINTS as f64),
    Key::other("particles", "Particles|false", "A particle emitter."),
    Key::flag("label", false, "Shows the agent's name, or else its kind."),
    Key::other("cone", "boolean", "Shows the view cone and awareness meter. On by default for a kind with `notice`."),
];

pub(crate) const PARTICLES: &[Key] = &[
    Key::number("rate", 30.0, "per s", "The emission rate.").between(0.0, 500.0),
    Key::number("lifetime", 1.0, "s", "How long each particle lasts.").between(0.01, 10.0),
    Key::other("drift", "vec", "The velocity that all particles share."),
    Key::number("spread", 8.0, "units/s", "The random speed of each particle."),
    Key::number("size", 1.5, "units", "The radius of each particle."),
    Key::flag("fade", true, "Whether particles fade as they age."),
    Key::other("color", "string", "The agent's colour if not given."),
];

#[derive(Clone, Debug)]
pub(crate) struct Particles {
    pub rate: f32,
    pub lifetime: f32,
    pub drift: Vec2,
    pub spread: f32,
    pub size: f32,
    pub fades: bool,
    pub colour: Option<Colour>,
}

#[derive(Clone, Debug)]
pub(crate) enum Figure {
    Arrow,
    Circle,
    Nothing,
    Sprite(Arc<SpriteSheet>),
}

#[derive(Clone, Debug)]
pub(crate) struct Look {
    pub figure: Figure,
    pub colour: Colour,
    pub size: Option<f32>,
    pub layer: f32,
    pub has_mouth: bool,
    pub draw: Option<FunctionId>,
    pub trail: usize,
    pub particles: Option<Particles>,
    pub is_labelled: bool,
    pub has_cone: Option<bool>,
}

pub(crate) fn colour(fields: &Fields) -> Result<Option<Colour>> {
    let parse =
        |text: Arc<str>| Colour::parse(&text).map_err(|why| fields.place.word(&text).error(why).with_hint(COLOUR_HINT));
    fields.text("color")?.map(parse).transpose()
}

impl Look {
    pub fn plain(colour: Colour) -> Self {
        Self {
            figure: Figure::Arrow,
            colour,
            size: None,
            layer: 0.0,
            has_mouth: false,
            draw: None,
            trail: 0,
            particles: None,
            is_labelled: false,
            has_cone: None,
        }
    }

    /// Keys missing from `fields` are inherited from `outer`.
    pub fn parse(fields: &Fields, outer: &Self, builder: &mut Builder, sprites: SpriteLoader) -> Result<Self> {
        let (fields, mut look) = (fields.fields("look", "a look setting", LOOK)?, outer.clone());
        let has = |name: &str| fields.get(name).is_some();
        if has("mouth") {
            look.has_mouth = fields.flag("mouth")?;
            look.figure = if look.has_mouth { Figure::Circle } else { look.figure };
        }
        if let Some(draw) = builder.function_at(&fields, "draw")? {
            (look.draw, look.figure) = (Some(draw), Figure::Nothing);
        }
        if has("shape") {
            look.figure = match fields.choice("shape")? {
                "circle" => Figure::Circle,
                "none" => Figure::Nothing,
                _ => Figure::Arrow,
            };
        }
        if let Some(sprite) = fields.get("sprite") {
            look.figure = Figure::Sprite(Arc::new(SpriteSheet::parse(sprite, &fields.at("sprite"), sprites)?));
        }
        look.layer = if has("layer") { fields.number("layer")? as f32 + 0.0 } else { look.layer };
        look.colour = colour(&fields)?.unwrap_or(look.colour);
        look.size = if has("size") { Some(fields.number("size")? as f32) } else { look.size };
        look.trail = if has("trail") { fields.number("trail")? as usize } else { look.trail };
        look.is_labelled = if has("label") { fields.flag("label")? } else { look.is_labelled };
        look.has_cone = if has("cone") { Some(fields.flag("cone")?) } else { look.has_cone };
        look.particles = match fields.get("particles") {
            None => look.particles,
            Some(Value::Flag(false)) => None,
            Some(_) => Some(Particles::parse(&fields.fields("particles", "a particle setting", PARTICLES)?)?),
        };
        Ok(look)
    }
}

impl Particles {
    fn parse(fields: &Fields) -> Result<Self> {
        Ok(Self {
            rate: fields.number("rate")? as f32,
            lifetime: fields.number("lifetime")? as f32,
            drift: fields.point("drift")?.unwrap_or_default(),
            spread: fields.number("spread")? as f32,
            size: fields.number("size")? as f32,
            fades: fields.flag("fade")?,
            colour: colour(fields)?,
        })
    }
}
