//! A scene as it is written. Numbers are checked afterwards, where their field and line are known.

use std::collections::BTreeMap;
use std::fmt;

use serde::Deserialize;
use serde::de::{self, Deserializer, MapAccess, SeqAccess, Visitor};

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct Scene {
    pub seed: Option<Whole>,
    pub tick_rate: Option<Real>,
    pub seconds: Option<Real>,
    pub overlay: Option<bool>,
    #[serde(default)]
    pub world: World,
    #[serde(default)]
    pub obstacles: Vec<Shape>,
    #[serde(default)]
    pub doors: BTreeMap<String, Shape>,
    #[serde(default)]
    pub links: BTreeMap<String, Link>,
    #[serde(default)]
    pub markers: BTreeMap<String, Point>,
    #[serde(default)]
    pub zones: BTreeMap<String, Shape>,
    #[serde(default)]
    pub paths: BTreeMap<String, Path>,
    #[serde(default)]
    pub flows: BTreeMap<String, Flow>,
    #[serde(default)]
    pub visibility: BTreeMap<String, Real>,
    #[serde(default, alias = "colours")]
    pub colors: BTreeMap<String, String>,
    pub level: Option<Level>,
    pub agents: Option<Vec<Agents>>,
    #[serde(default)]
    pub caps: BTreeMap<String, Real>,
    pub director: Option<String>,
    pub input: Option<String>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct Level {
    pub file: Option<String>,
    pub rows: Option<Vec<String>>,
    pub name: Option<String>,
    pub project: Option<String>,
    #[serde(default)]
    pub world: bool,
    pub solid: Option<Vec<String>>,
    pub tile: Option<Real>,
    #[serde(default)]
    pub legend: BTreeMap<String, Meaning>,
}

#[derive(Deserialize)]
pub(super) enum Meaning {
    #[serde(alias = "agent")]
    Agent(String),
    #[serde(alias = "zone")]
    Zone(String),
    #[serde(alias = "door")]
    Door(String),
    #[serde(alias = "marker")]
    Marker(String),
    #[serde(alias = "obstacle")]
    Obstacle(Blocks),
    #[serde(alias = "floor")]
    Floor,
}

#[derive(Default, Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct World {
    pub size: Option<Point>,
    pub edges: Option<Edges>,
    #[serde(alias = "colour")]
    pub color: Option<String>,
    pub texture: Option<String>,
}

#[derive(Deserialize)]
pub(super) enum Edges {
    #[serde(alias = "wrap")]
    Wrap,
    #[serde(alias = "walls")]
    Walls,
    #[serde(alias = "open")]
    Open,
}

/// What any shape may have besides its outline. Not all of it means something everywhere.
pub(super) struct Extras {
    pub blocks: Option<Blocks>,
    pub name: Option<String>,
    pub open: Option<bool>,
    pub color: Option<String>,
    pub texture: Option<String>,
    pub sprite: Option<String>,
}

/// Serde's `flatten` would lose the checks on unknown fields.
macro_rules! shapes {
    ($($variant:ident, $alias:literal, { $($field:ident: $type:ty),* };)*) => {
        #[derive(Deserialize)]
        #[serde(deny_unknown_fields)]
        pub(super) enum Shape {$(
            #[serde(alias = $alias)]
            $variant {
                $($field: $type,)*
                blocks: Option<Blocks>,
                name: Option<String>,
                open: Option<bool>,
                #[serde(alias = "colour")]
                color: Option<String>,
                texture: Option<String>,
                sprite: Option<String>,
            },
        )*}

        impl Shape {
            pub fn take_extras(&mut self) -> Extras {
                let ($(Self::$variant { blocks, name, open, color, texture, sprite, .. })|*) = self;
                let [name, color, texture, sprite] = [name, color, texture, sprite].map(Option::take);
                Extras { blocks: *blocks, name, open: *open, color, texture, sprite }
            }
        }
    };
}

shapes! {
    Circle, "circle", { at: Point, radius: Real };
    Wall, "wall", { from: Point, to: Point };
    Rect, "rect", { at: Point, size: Point };
    Polygon, "polygon", { points: Vec<Point> };
}

#[derive(Clone, Copy, Deserialize)]
pub(super) enum Blocks {
    #[serde(alias = "both")]
    Both,
    #[serde(alias = "sight")]
    Sight,
    #[serde(alias = "movement")]
    Movement,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct Link {
    pub from: Point,
    pub to: Point,
    pub seconds: Option<Real>,
    #[serde(default)]
    pub one_way: bool,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct Path {
    pub points: Vec<Point>,
    #[serde(default)]
    pub looped: bool,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) enum Flow {
    #[serde(alias = "uniform")]
    Uniform { direction: Point },
    #[serde(alias = "vortex")]
    Vortex { at: Point, clockwise: Option<bool>, pull: Option<Real> },
    #[serde(alias = "perlin")]
    Perlin { scale: Option<Real>, drift: Option<Real> },
    #[serde(alias = "grid")]
    Grid { rows: Vec<Vec<Point>> },
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct Agents {
    pub kind: String,
    pub name: Option<String>,
    pub count: Option<Real>,
    pub at: Option<Point>,
    pub area: Option<Shape>,
    pub velocity: Option<Point>,
    pub speed: Option<Real>,
    pub heading: Option<Real>,
    pub personality: Option<Personality>,
    #[serde(default)]
    pub params: BTreeMap<String, Param>,
}

pub(super) enum Personality {
    Named(String),
    Shares(BTreeMap<String, Real>),
}

impl<'de> Deserialize<'de> for Personality {
    fn deserialize<D: Deserializer<'de>>(from: D) -> Result<Self, D::Error> {
        from.deserialize_any(Self::Named(String::new()))
    }
}

impl<'de> Visitor<'de> for Personality {
    type Value = Self;

    fn expecting(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(r#"a text in quotes, or shares such as {"shy": 3, "bold": 1}"#)
    }

    fn visit_str<E>(self, name: &str) -> Result<Self, E> {
        Ok(Self::Named(name.into()))
    }

    fn visit_map<A: MapAccess<'de>>(self, shares: A) -> Result<Self, A::Error> {
        BTreeMap::deserialize(de::value::MapAccessDeserializer::new(shares)).map(Self::Shares)
    }
}

/// A number, in any way that RON allows one to be written. Its `f64` would refuse `0x10` and `5u8`.
#[derive(Clone, Copy)]
pub(super) struct Real(pub f64);

pub(super) struct Whole(pub u64);

/// `(1, 2)`, `[1, 2]` or `(x: 1, y: 2)`.
#[derive(Clone, Copy)]
pub(super) struct Point(pub f64, pub f64);

pub(super) enum Param {
    Number(f64),
    Flag(bool),
    Text(String),
    /// A vec, or `Between(low, high)`: RON does not pass the name on.
    Pair(Point),
}

/// Reads whatever is there. It says what was wanted if that is none of these.
struct Anything(&'static str);

impl<'de> Visitor<'de> for Anything {
    type Value = Param;

    fn expecting(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(self.0)
    }
    fn visit_bool<E>(self, flag: bool) -> Result<Param, E> {
        Ok(Param::Flag(flag))
    }
    fn visit_i64<E>(self, number: i64) -> Result<Param, E> {
        Ok(Param::Number(number as f64))
    }
    fn visit_u64<E>(self, number: u64) -> Result<Param, E> {
        Ok(Param::Number(number as f64))
    }
    fn visit_f64<E>(self, number: f64) -> Result<Param, E> {
        Ok(Param::Number(number))
    }
    fn visit_str<E>(self, text: &str) -> Result<Param, E> {
        Ok(Param::Text(text.into()))
    }

    /// RON narrows a number where that loses nothing in print, so the digits are what was meant.
    fn visit_f32<E>(self, number: f32) -> Result<Param, E> {
        Ok(Param::Number(number.to_string().parse().unwrap_or(f64::NAN)))
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut numbers: A) -> Result<Param, A::Error> {
        let (Some(Real(x)), Some(Real(y))) = (numbers.next_element()?, numbers.next_element()?) else {
            return Err(not_two());
        };
        numbers.next_element::<Real>()?.map_or(Ok(Param::Pair(Point(x, y))), |_| Err(not_two()))
    }

    fn visit_map<A: MapAccess<'de>>(self, fields: A) -> Result<Param, A::Error> {
        #[derive(Deserialize)]
        #[serde(deny_unknown_fields)]
        struct Named {
            x: Real,
            y: Real,
        }
        Named::deserialize(de::value::MapAccessDeserializer::new(fields))
            .map(|Named { x, y }| Param::Pair(Point(x.0, y.0)))
    }
}

fn not_two<E: de::Error>() -> E {
    E::custom("expected two numbers, such as (100, 50)")
}

impl<'de> Deserialize<'de> for Param {
    fn deserialize<D: Deserializer<'de>>(from: D) -> Result<Self, D::Error> {
        from.deserialize_any(Anything("a number, true, false, a text in quotes or Between(low, high)"))
    }
}

impl<'de> Deserialize<'de> for Point {
    fn deserialize<D: Deserializer<'de>>(from: D) -> Result<Self, D::Error> {
        match from.deserialize_any(Anything("two numbers, such as (100, 50)"))? {
            Param::Pair(point) => Ok(point),
            _ => Err(not_two()),
        }
    }
}

pub(super) const A_NUMBER: &str = "a number";
pub(super) const A_WHOLE_NUMBER: &str = "a whole number, 0 or more";

impl<'de> Deserialize<'de> for Real {
    fn deserialize<D: Deserializer<'de>>(from: D) -> Result<Self, D::Error> {
        match from.deserialize_any(Anything(A_NUMBER))? {
            Param::Number(number) => Ok(Self(number)),
            _ => Err(de::Error::invalid_type(de::Unexpected::Other("something else"), &A_NUMBER)),
        }
    }
}

impl<'de> Deserialize<'de> for Whole {
    fn deserialize<D: Deserializer<'de>>(from: D) -> Result<Self, D::Error> {
        from.deserialize_any(Self(0))
    }
}

impl Visitor<'_> for Whole {
    type Value = Self;

    fn expecting(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(A_WHOLE_NUMBER)
    }

    fn visit_u64<E>(self, number: u64) -> Result<Self, E> {
        Ok(Self(number))
    }

    fn visit_i64<E: de::Error>(self, number: i64) -> Result<Self, E> {
        number.try_into().map(Self).map_err(|_| E::invalid_type(de::Unexpected::Signed(number), &self))
    }
}

impl From<Real> for f64 {
    fn from(Real(number): Real) -> Self {
        number
    }
}
