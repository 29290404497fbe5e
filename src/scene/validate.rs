//! Checks what a scene says, and turns it into what the engine uses.

use std::collections::BTreeMap;
use std::sync::Arc;

use super::at::At;
use super::format::{self, Param, Point, Real};
use super::outline::Node;
use super::{Group, Obstacle, Scene, Start, Style};
use crate::diagnostic::{Place, Result, Source, Subject, nearest};
use crate::level::{Meaning, Request};
use crate::limits;
use crate::shape::Colour;
use crate::space::{Blocks, Bounds, Door, Edges, Figure, Flow, Landmarks, Link, Path, Solid};
use crate::value::{Range, Table, Value};

const GROUND: Colour = Colour::rgb(0x1b2128);

impl At<'_> {
    /// `allowed` are those of a shape's further fields that mean something here. It also gives `open`.
    fn shape(self, mut shape: format::Shape, allowed: &[&str]) -> Result<(Obstacle, bool)> {
        let format::Extras { blocks, name, open, color, texture, sprite } = shape.take_extras();
        let drawn = "only obstacles, doors and zones are drawn";
        let given = [
            ("blocks", blocks.is_some(), "only obstacles and doors have it"),
            ("name", name.is_some(), "only obstacles have it; others are named in front, as in {\"gate\": Rect(...)}"),
            ("open", open.is_some(), "only doors have it"),
            ("color", color.is_some(), drawn),
            ("texture", texture.is_some(), drawn),
            ("sprite", sprite.is_some(), drawn),
        ];
        if let Some((key, _, hint)) = given.into_iter().find(|(key, is_given, _)| *is_given && !allowed.contains(key)) {
            return Err(self.key(key).error(format!("`{key}` is not a field here"), hint));
        }
        let pictures = [("texture", texture.is_some()), ("sprite", sprite.is_some())];
        let mut pictures = pictures.into_iter().filter(|(_, is_given)| *is_given).map(|(key, _)| key);
        if let Some(key) = pictures.nth(usize::from(!matches!(shape, format::Shape::Wall { .. }))) {
            let hint = "a wall is a line, and takes only a `color`; any other shape takes a `texture` or a `sprite`";
            return Err(self.key(key).error(format!("this `{key}` would not be seen"), hint));
        }
        let colour = color.map(|text| self.key("color").colour(text)).transpose()?;
        let style = Style { colour, texture: texture.map(Into::into), sprite: sprite.map(Into::into) };
        let solid = Solid { figure: self.outline(shape)?, blocks: blocks.map_or(Blocks::Both, Into::into) };
        Ok((Obstacle { name: name.map(Into::into), solid, style }, open.unwrap_or(false)))
    }

    fn figure(self, shape: format::Shape) -> Result<Figure> {
        Ok(self.shape(shape, &[])?.0.solid.figure)
    }

    fn obstacle(self, shape: format::Shape) -> Result<Obstacle> {
        Ok(self.shape(shape, &["blocks", "name", "color", "texture", "sprite"])?.0)
    }

    fn zone(self, shape: format::Shape) -> Result<(Figure, Style)> {
        self.shape(shape, &["color", "texture", "sprite"]).map(|(it, _)| (it.solid.figure, it.style))
    }

    fn door(self, shape: format::Shape) -> Result<(Door, Style)> {
        let (Obstacle { solid, style, .. }, starts_open) =
            self.shape(shape, &["blocks", "open", "color", "texture", "sprite"])?;
        Ok((Door { name: self.name.into(), solid, starts_open }, style))
    }

    fn link(self, link: format::Link) -> Result<Link> {
        Ok(Link {
            from: self.key("from").point(link.from)?,
            to: self.key("to").point(link.to)?,
            seconds: self.key("seconds").optional(link.seconds, Range::NOT_NEGATIVE)?.unwrap_or(0.0),
            is_one_way: link.one_way,
        })
    }

    fn level(self, level: format::Level) -> Result<Request> {
        if level.file.is_some() == level.rows.is_some() {
            return Err(self.error("a level needs either `file` or `rows`", "write level: (file: \"keep.tmx\")"));
        }
        let meaning = |_, written| {
            Ok(match written {
                format::Meaning::Agent(kind) => Meaning::Agent(script_name(&kind).into()),
                format::Meaning::Zone(name) => Meaning::Zone(name.into()),
                format::Meaning::Door(name) => Meaning::Door(name.into()),
                format::Meaning::Marker(name) => Meaning::Marker(name.into()),
                format::Meaning::Obstacle(blocks) => Meaning::Obstacle(blocks.into()),
                format::Meaning::Floor => Meaning::Floor,
            })
        };
        Ok(Request {
            file: level.file,
            draft: None,
            rows: level.rows.unwrap_or_default(),
            name: level.name,
            project: level.project,
            is_world: level.world,
            solid: level.solid,
            tile: self.key("tile").optional(level.tile, Range::POSITIVE)?,
            legend: self.key("legend").map(level.legend, meaning)?,
        })
    }

    fn outline(self, shape: format::Shape) -> Result<Figure> {
        Ok(match shape {
            format::Shape::Circle { at, radius, .. } => Figure::Circle {
                at: self.key("at").point(at)?,
                radius: self.key("radius").number(radius, Range::NOT_NEGATIVE)? as f32,
            },
            format::Shape::Wall { from, to, .. } => {
                Figure::Wall { from: self.key("from").point(from)?, to: self.key("to").point(to)? }
            }
            format::Shape::Rect { at, size, .. } => {
                Figure::Rect { at: self.key("at").point(at)?, size: self.key("size").pair(size, Range::NOT_NEGATIVE)? }
            }
            format::Shape::Polygon { points, .. } => Figure::Polygon { points: self.key("points").points(points, 3)? },
        })
    }

    fn flow(self, flow: format::Flow) -> Result<Flow> {
        Ok(match flow {
            format::Flow::Uniform { direction } => Flow::Uniform { direction: self.key("direction").point(direction)? },
            format::Flow::Vortex { at, clockwise, pull } => Flow::Vortex {
                at: self.key("at").point(at)?,
                clockwise: clockwise.unwrap_or(true),
                pull: self.key("pull").optional(pull, Range::ANY)?.unwrap_or(0.0),
            },
            format::Flow::Perlin { scale, drift } => Flow::Perlin {
                scale: self.key("scale").optional(scale, Range::POSITIVE)?.unwrap_or(300.0),
                drift: self.key("drift").optional(drift, Range::ANY)?.unwrap_or(0.0),
            },
            format::Flow::Grid { rows } if rows.is_empty() || rows.iter().any(|row| row.len() != rows[0].len()) => {
                return Err(self
                    .error("`rows` must all be of one length", "write rows: [[(1, 0), (0, 1)], [(0, -1), (-1, 0)]]"));
            }
            format::Flow::Grid { rows } => {
                Flow::Grid { rows: self.key("rows").list(rows, |at, row| at.points(row, 1))? }
            }
        })
    }

    fn param(self, param: Param) -> Result<Value> {
        let tag = &self.node.tag;
        Ok(match param {
            Param::Number(number) => Value::Number(self.number(number, Range::ANY)?),
            Param::Flag(flag) => Value::Flag(flag),
            Param::Text(text) => Value::Text(text.into()),
            Param::Pair(point) if tag.is_empty() => Value::Point(self.point(point)?),
            Param::Pair(Point(x, y)) if !tag.eq_ignore_ascii_case("between") => {
                let hint = match nearest(tag, ["Between"]) {
                    Some(_) => "did you mean `Between`?".into(),
                    None => format!("write a vec as ({x}, {y}), and a range as Between({x}, {y})"),
                };
                return Err(self.error(format!("`{tag}` is not a value"), hint));
            }
            Param::Pair(Point(low, high)) if low > high => {
                return Err(
                    self.error(format!("`{}` has its ends the wrong way round", self.name), "write Between(low, high)")
                );
            }
            Param::Pair(Point(low, high)) => {
                let list =
                    vec![Value::Number(self.number(low, Range::ANY)?), Value::Number(self.number(high, Range::ANY)?)];
                Value::Table(Arc::new(Table { list, map: Vec::new() }))
            }
        })
    }

    fn group(self, agents: format::Agents) -> Result<Group> {
        let count = self.key("count").count(agents.count.unwrap_or(Real(1.0)))?;
        let is_given = |key: &str, is_read: bool| {
            is_read || self.node.child(&key.into()).is_some_and(|it| it.is_text(&self.source.text))
        };
        let clashes = [
            (
                is_given("at", agents.at.is_some()) && is_given("area", agents.area.is_some()),
                "area",
                "`at` and `area` cannot both be given",
            ),
            (
                agents.velocity.is_some() && agents.speed.is_some(),
                "speed",
                "`velocity` and `speed` cannot both be given",
            ),
            (agents.name.is_some() && count > 1, "name", "a `name` is for one agent, and `count` is more"),
        ];
        if let Some((_, key, message)) = clashes.into_iter().find(|clash| clash.0) {
            return Err(self.key(key).error(message, "take one of them out"));
        }
        let start = Start {
            at: agents.at.map(|at| self.key("at").point(at)).transpose()?,
            area: agents.area.map(|area| self.key("area").figure(area)).transpose()?,
            velocity: agents.velocity.map(|velocity| self.key("velocity").point(velocity)).transpose()?,
            speed: self.key("speed").optional(agents.speed, Range::NOT_NEGATIVE)?,
            heading: self.key("heading").optional(agents.heading, Range::ANY)?,
        };
        let params = self.key("params").map(agents.params, Self::param)?.into_iter().collect();
        let (personality, shares) = match agents.personality {
            Some(format::Personality::Shares(shares)) => (None, self.key("personality").shares(shares)?),
            Some(format::Personality::Named(name)) => (Some(name.into()), Vec::new()),
            None => (None, Vec::new()),
        };
        let name = agents.name.map(Into::into);
        Ok(Group { kind: script_name(&agents.kind).into(), name, count, start, personality, shares, params })
    }

    fn shares(self, written: BTreeMap<String, Real>) -> Result<Vec<(Arc<str>, f64)>> {
        Self { name: "shares", ..self }.at_most(written.len(), limits::SHARES)?;
        // A negative zero would sort above every other share.
        let shares = self.map(written, |at, share| Ok(at.number(share, Range::NOT_NEGATIVE)?.abs()))?;
        if shares.values().all(|share| *share == 0.0) {
            return Err(self.error("no personality here has a share above 0", r#"write {"shy": 3, "bold": 1}"#));
        }
        Ok(shares.into_iter().collect())
    }
}

impl From<format::Blocks> for Blocks {
    fn from(written: format::Blocks) -> Self {
        match written {
            format::Blocks::Both => Self::Both,
            format::Blocks::Sight => Self::Sight,
            format::Blocks::Movement => Self::Movement,
        }
    }
}

pub(super) fn script_name(written: &str) -> String {
    written.to_lowercase().trim_end_matches(".lua").into()
}

pub(super) fn scene(written: format::Scene, source: &Arc<Source>, outline: Node) -> Result<Scene> {
    let top = At { source, node: &outline, name: "" };
    let world = top.key("world");
    let size = written.world.size.map(|size| world.key("size").pair(size, Range::POSITIVE)).transpose()?;
    let edges = match written.world.edges {
        None | Some(format::Edges::Wrap) => Edges::Wrap,
        Some(format::Edges::Walls) => Edges::Walls,
        Some(format::Edges::Open) => Edges::Open,
    };
    let ground = written.world.color.map(|text| world.key("color").colour(text));
    let obstacles = top.key("obstacles").list(written.obstacles, At::obstacle)?;
    let mut names = std::collections::HashSet::new();
    if let Some(nth) = obstacles.iter().position(|it| it.name.as_ref().is_some_and(|name| !names.insert(name))) {
        let at = top.key("obstacles").nth(nth).key("name");
        return Err(at.error("two obstacles have this name", "rename one of them"));
    }
    top.key("doors").at_most(written.doors.len(), limits::DOORS)?;
    top.key("links").at_most(written.links.len(), limits::LINKS)?;
    if obstacles.iter().map(|it| it.solid.figure.corners().len()).sum::<usize>() > limits::OBSTACLE_EDGES {
        return Err(top
            .key("obstacles")
            .error(format!("obstacles may have at most {} edges", limits::OBSTACLE_EDGES), "use simpler shapes"));
    }
    if written.agents.is_none() && written.level.is_none() {
        let error =
            Place::span(source, outline.span.end.saturating_sub(1)..outline.span.end).error("`agents` is missing");
        return Err(error.with_hint("add `agents: ...` before this bracket").about(Subject::Missing));
    }
    let groups = top.key("agents").list(written.agents.unwrap_or_default(), At::group)?;
    if groups.iter().map(|group| group.count).sum::<usize>() > limits::AGENTS {
        return Err(top
            .key("agents")
            .error(format!("there may be at most {} agents", limits::AGENTS), "lower a `count`"));
    }
    let mut names = std::collections::HashSet::new();
    if let Some(nth) = groups.iter().position(|group| group.name.as_ref().is_some_and(|name| !names.insert(name))) {
        return Err(top.key("agents").nth(nth).key("name").error("two agents have this name", "rename one of them"));
    }
    let path = |at: At, path: format::Path| {
        Ok(Path { points: at.key("points").points(path.points, 1)?.into(), looped: path.looped })
    };
    let (doors, zones) =
        (top.key("doors").map(written.doors, At::door)?, top.key("zones").map(written.zones, At::zone)?);
    let mut colours = top.key("colors").map(written.colors, At::colour)?;
    colours.extend(zones.iter().filter_map(|(name, (_, style))| Some((name.clone(), style.colour?))));
    Ok(Scene {
        source: source.clone(),
        seed: written.seed.map_or(0, |seed| seed.0),
        tick_rate: top.key("tick_rate").number(
            written.tick_rate.unwrap_or(Real(60.0)),
            Range { min: limits::LEAST_TICK_RATE, max: limits::TICK_RATE },
        )?,
        seconds: top.key("seconds").number(written.seconds.unwrap_or(Real(10.0)), Range::NOT_NEGATIVE)?,
        bounds: Bounds::new(size.unwrap_or(Bounds::default().size), edges),
        ground: ground.transpose()?.map_or(GROUND, |Colour([r, g, b, _])| Colour([r, g, b, 255])),
        colours,
        texture: written.world.texture.map(Into::into),
        door_styles: doors.iter().map(|(name, (_, style))| (name.clone(), style.clone())).collect(),
        zone_styles: zones.iter().map(|(name, (_, style))| (name.clone(), style.clone())).collect(),
        pictures: BTreeMap::new(),
        overlay: written.overlay.unwrap_or(false),
        obstacles,
        doors: doors.into_values().map(|(door, _)| door).collect(),
        links: top.key("links").map(written.links, At::link)?,
        landmarks: Landmarks {
            markers: top.key("markers").map(written.markers, |at, point| Ok([at.point(point)?].into()))?,
            zones: zones.into_iter().map(|(name, (figure, _))| (name, figure)).collect(),
            paths: top.key("paths").map(written.paths, path)?,
            flows: top.key("flows").map(written.flows, At::flow)?,
            visibility: top
                .key("visibility")
                .map(written.visibility, |at, it| Ok(at.number(it, Range::NOT_NEGATIVE)? as f32))?,
        },
        groups,
        request: written.level.map(|level| top.key("level").level(level)).transpose()?,
        level: None,
        level_obstacles: Vec::new(),
        level_places: Vec::new(),
        level_inheritances: Vec::new(),
        named_starts: Vec::new(),
        caps: top.key("caps").map(written.caps, At::count)?.into_iter().collect(),
        director: written.director.map(|name| script_name(&name)),
        input: written.input,
        outline,
    })
}
