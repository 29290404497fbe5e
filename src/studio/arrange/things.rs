//! What a scene holds: where each thing is written, its outline, and the handles that reshape it.

use std::sync::Arc;

use glam::Vec2;

use crate::scene::edit::{SceneText, point};
use crate::scene::{Scene, Step};
use crate::shape::{Colour, Shape};
use crate::space::Figure;
use crate::space::maths::nearest_on_segment;
use crate::value::short;

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum Thing {
    /// A living one, which may share its entry with others.
    Agent(u32),
    /// An entry of `agents`.
    Group(usize),
    Obstacle(usize),
    Door(Arc<str>),
    Link(Arc<str>),
    Marker(Arc<str>),
    Path(Arc<str>),
    Zone(Arc<str>),
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Outline {
    Point(Vec2),
    /// A link is as a wall.
    Figure(Figure),
    Line {
        points: Vec<Vec2>,
        is_looped: bool,
    },
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Handle {
    Corner(usize),
    /// Dragging it makes a corner before the one with this number.
    Between(usize),
    Radius,
    /// Of a rectangle. Each part is -1, 0 or 1.
    Side(Vec2),
}

impl Thing {
    /// Those of the scene and of its level, the smaller sorts first.
    pub fn all(scene: &Scene) -> impl Iterator<Item = Self> {
        let (landmarks, doors) = (&scene.landmarks, scene.doors.iter().map(|door| Self::Door(door.name.clone())));
        (landmarks.markers.keys().cloned().map(Self::Marker))
            .chain(scene.links.keys().cloned().map(Self::Link))
            .chain(landmarks.paths.keys().cloned().map(Self::Path))
            .chain(doors)
            .chain((0..scene.obstacles.len()).rev().map(Self::Obstacle))
            .chain((0..scene.own_groups()).map(Self::Group))
            .chain(landmarks.zones.keys().cloned().map(Self::Zone))
    }

    /// Those that are written in the scene itself.
    pub fn own(scene: &Scene) -> impl Iterator<Item = Self> {
        Self::all(scene).filter(|it| scene.span(&it.path()).is_some())
    }

    /// Its entry in the scene. It has none if it is from the level.
    pub fn path(&self) -> Vec<Step> {
        let (section, step): (&str, Step) = match self {
            Self::Agent(_) => return vec![Step::Nth(usize::MAX)],
            Self::Group(nth) => ("agents", (*nth).into()),
            Self::Obstacle(nth) => ("obstacles", (*nth).into()),
            Self::Door(name) => ("doors", (**name).into()),
            Self::Link(name) => ("links", (**name).into()),
            Self::Marker(name) => ("markers", (**name).into()),
            Self::Path(name) => ("paths", (**name).into()),
            Self::Zone(name) => ("zones", (**name).into()),
        };
        vec![section.into(), step]
    }

    pub fn field(&self, key: &str) -> Vec<Step> {
        [self.path(), vec![key.into()]].concat()
    }

    /// What it is listed under, if that is a name.
    pub fn key(&self) -> Option<&Arc<str>> {
        match self {
            Self::Agent(_) | Self::Group(_) | Self::Obstacle(_) => None,
            Self::Door(name) | Self::Link(name) | Self::Marker(name) | Self::Path(name) | Self::Zone(name) => {
                Some(name)
            }
        }
    }

    pub fn with_key(&self, key: &str) -> Self {
        let mut renamed = self.clone();
        if let Self::Door(name) | Self::Link(name) | Self::Marker(name) | Self::Path(name) | Self::Zone(name) =
            &mut renamed
        {
            *name = key.into();
        }
        renamed
    }

    /// Such as `zone "grass"`.
    pub fn title(&self, scene: &Scene) -> String {
        let named = |sort: &str, name: Option<&Arc<str>>| name.map_or(sort.into(), |name| format!("{sort} \"{name}\""));
        match self {
            Self::Agent(id) => format!("agent {id}"),
            Self::Group(nth) => scene.groups.get(*nth).map_or(String::new(), |it| {
                named(&format!("{} {}", it.count, it.kind), it.name.as_ref().or(it.personality.as_ref()))
            }),
            Self::Obstacle(nth) => scene.obstacles.get(*nth).map_or(String::new(), |it| {
                named(
                    &format!(
                        "{} {}",
                        if matches!(it.solid.figure, Figure::Wall { .. }) { "wall" } else { "obstacle" },
                        nth + 1
                    ),
                    it.name.as_ref(),
                )
            }),
            Self::Door(name) => named("door", Some(name)),
            Self::Link(name) => named("link", Some(name)),
            Self::Marker(name) => named("marker", Some(name)),
            Self::Path(name) => named("path", Some(name)),
            Self::Zone(name) => named("zone", Some(name)),
        }
    }

    /// With where it is written. A group that starts anywhere, or at a name, has none.
    pub fn outline(&self, scene: &Scene) -> Option<(Outline, Vec<Step>)> {
        let (landmarks, figure) = (&scene.landmarks, |figure: &Figure| Outline::Figure(figure.clone()));
        let outline = match self {
            Self::Agent(_) => return None,
            Self::Group(nth) => {
                let start = &scene.groups.get(*nth)?.start;
                let (outline, key) = start
                    .at
                    .map(|at| (Outline::Point(at), "at"))
                    .or(start.area.as_ref().map(|it| (figure(it), "area")))?;
                let is_written_out =
                    scene.span(&self.field(key)).is_some_and(|span| scene.source.text[span].ends_with([')', ']']));
                return is_written_out.then(|| (outline, self.field(key)));
            }
            Self::Obstacle(nth) => figure(&scene.obstacles.get(*nth)?.solid.figure),
            Self::Door(name) => figure(&scene.doors.iter().find(|door| door.name == *name)?.solid.figure),
            Self::Link(name) => {
                scene.links.get(name).map(|link| Outline::Figure(Figure::Wall { from: link.from, to: link.to }))?
            }
            Self::Marker(name) => Outline::Point(*landmarks.markers.get(name)?.first()?),
            Self::Path(name) => landmarks
                .paths
                .get(name)
                .map(|it| Outline::Line { points: it.points.to_vec(), is_looped: it.looped })?,
            Self::Zone(name) => figure(landmarks.zones.get(name)?),
        };
        Some((outline, self.path()))
    }
}

/// A path, with one step more.
pub(super) fn within(path: &[Step], step: impl Into<Step>) -> Vec<Step> {
    [path, &[step.into()]].concat()
}

/// Of a circle that is dragged out to a point. It is whole if the point is, unless the circle is small.
pub(crate) fn radius_to(centre: Vec2, to: Vec2) -> f32 {
    let radius = centre.distance(to);
    if radius > 10.0 && to == to.round() { radius.round() } else { radius }
}

impl Outline {
    /// The first is the one that snaps when it is moved.
    pub fn corners(&self) -> Vec<Vec2> {
        match self {
            Self::Point(at) => vec![*at],
            Self::Figure(figure) => figure.corners(),
            Self::Line { points, .. } => points.clone(),
        }
    }

    /// Each with the number of the corner that it leads to, where a loop's last leads to one past the end.
    fn legs(&self) -> Vec<(usize, Vec2, Vec2)> {
        let (points, is_looped) = match self {
            Self::Line { points, is_looped } => (points, *is_looped),
            Self::Figure(Figure::Polygon { points }) => (points, true),
            _ => return Vec::new(),
        };
        (1..points.len() + usize::from(is_looped))
            .map(|nth| (nth, points[nth - 1], points[nth % points.len()]))
            .collect()
    }

    /// How far a point is from its edge, and whether it is inside.
    pub fn distance(&self, at: Vec2) -> (f32, bool) {
        if let Self::Figure(figure) = self {
            return (figure.depth(at).abs(), figure.contains(at));
        }
        let on_legs = self.legs().into_iter().map(|(_, from, to)| nearest_on_segment(from, to, at));
        (on_legs.chain(self.corners()).map(|it| it.distance(at)).fold(f32::INFINITY, f32::min), false)
    }

    pub fn handles(&self) -> Vec<(Handle, Vec2)> {
        match self {
            Self::Point(_) => Vec::new(),
            Self::Figure(Figure::Circle { at, radius }) => {
                [Vec2::X, Vec2::Y, -Vec2::X, -Vec2::Y].map(|along| (Handle::Radius, *at + along * *radius)).into()
            }
            Self::Figure(Figure::Rect { at, size }) => {
                let sides = [-1.0, 0.0, 1.0].into_iter().flat_map(|y| [-1.0, 0.0, 1.0].map(|x| Vec2::new(x, y)));
                sides
                    .filter(|side| *side != Vec2::ZERO)
                    .map(|side| (Handle::Side(side), *at + side * *size * 0.5))
                    .collect()
            }
            _ => {
                let between = self.legs().into_iter().map(|(nth, from, to)| (Handle::Between(nth), from.midpoint(to)));
                self.corners()
                    .into_iter()
                    .enumerate()
                    .map(|(nth, at)| (Handle::Corner(nth), at))
                    .chain(between)
                    .collect()
            }
        }
    }

    /// Where one of its corners is written, given where it is itself.
    pub fn corner_path(&self, path: &[Step], nth: usize) -> Vec<Step> {
        match self {
            Self::Figure(Figure::Wall { .. }) => within(path, if nth == 0 { "from" } else { "to" }),
            _ => within(&within(path, "points"), nth),
        }
    }

    /// The text with a handle dragged to a point.
    pub fn reshaped(&self, text: &SceneText, path: &[Step], handle: Handle, to: Vec2) -> Option<SceneText> {
        match (handle, self) {
            (Handle::Radius, Self::Figure(Figure::Circle { at, .. })) => {
                text.with(&within(path, "radius"), &short(radius_to(*at, to).into()))
            }
            (Handle::Side(side), Self::Figure(Figure::Rect { at, size })) => {
                let (fixed, is_free) = (*at - side * *size * 0.5, side.cmpne(Vec2::ZERO));
                let (centre, new_size) =
                    (Vec2::select(is_free, fixed.midpoint(to), *at), Vec2::select(is_free, (to - fixed).abs(), *size));
                text.with_moved(&within(path, "at"), centre - *at)?.with_moved(&within(path, "size"), new_size - *size)
            }
            (Handle::Corner(nth), _) => text.with_moved(&self.corner_path(path, nth), to - *self.corners().get(nth)?),
            (Handle::Between(nth), _) => text.with_inserted(&self.corner_path(path, nth), &point(to)),
            _ => None,
        }
    }

    /// `pen` is a point's size.
    pub fn shapes(&self, pen: f32, width: f32, colour: Colour) -> Vec<Shape> {
        match self {
            Self::Point(at) => vec![Shape::Ring { at: *at, radius: 9.0 * pen, colour }],
            Self::Figure(figure) => figure.outline(width, colour),
            Self::Line { .. } => {
                self.legs().into_iter().map(|(_, from, to)| Shape::Line { from, to, width, colour }).collect()
            }
        }
    }
}
