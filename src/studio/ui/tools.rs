//! What the pointer does in the world while arranging, and what is drawn to show it.

use std::collections::BTreeSet;
use std::sync::Arc;

use egui::{CursorIcon, PointerButton, Response, Ui};
use glam::Vec2;

use crate::render::Camera;
use crate::shape::{Colour, Shape};
use crate::simulation::AgentId;
use crate::space::Figure;
use crate::studio::Session;
use crate::studio::arrange::{Found, Handle, Outline, Role, Thing, radius_to};
use crate::studio::news::Tone;

/// For what is picked, on light ground and on dark.
const PICKED: [Colour; 2] = [Colour::rgb(0x1a4fa8), Colour::YELLOW];
/// The grid is drawn if its lines are at least this many points apart.
const FINEST_GRID: f32 = 6.0;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Tool {
    Pick,
    Obstacle,
    Wall,
    Zone,
    Door,
    Path,
    Marker,
    Link,
    Agents,
    Tiles,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Form {
    Rectangle,
    Circle,
    Polygon,
}

pub(super) struct Tools {
    pub tool: Tool,
    pub form: Form,
    /// Empty until there is one to place.
    pub kind: Arc<str>,
    pub personality: Option<Arc<str>>,
    pub wants_a_new_kind: bool,
    pub count: usize,
    pub letter: char,
    /// For the Paste button, which cannot ask for the clipboard.
    pub copied: Option<String>,
    /// The corners so far of a polygon or a path.
    pub corners: Vec<Vec2>,
    /// Where a drag began and has got to, and the tiles that it has been over.
    drag: Option<[Vec2; 2]>,
    stroke: BTreeSet<[u32; 2]>,
    /// Where the next corner would go.
    aim: Option<Vec2>,
}

impl Tool {
    pub fn has_a_form(self) -> bool {
        matches!(self, Self::Obstacle | Self::Zone | Self::Door | Self::Agents)
    }
}

impl Tools {
    pub fn new(session: &Session) -> Self {
        let first = session.simulation.inspect().latest().scene.groups.first();
        Self {
            tool: Tool::Pick,
            form: Form::Rectangle,
            kind: first.map(|group| group.kind.clone()).unwrap_or_default(),
            personality: None,
            wants_a_new_kind: false,
            count: 5,
            letter: session.letters().first().map_or('#', |it| it.0),
            copied: None,
            corners: Vec::new(),
            drag: None,
            stroke: BTreeSet::new(),
            aim: None,
        }
    }

    pub fn choose_kind(&mut self, kind: Arc<str>) {
        self.personality.take_if(|_| kind != self.kind);
        self.kind = kind;
    }

    pub fn is_by_corners(&self) -> bool {
        self.tool == Tool::Path || (self.tool.has_a_form() && self.form == Form::Polygon)
    }

    fn role(&self) -> Option<Role> {
        Some(match self.tool {
            Tool::Pick | Tool::Tiles => return None,
            Tool::Obstacle | Tool::Wall => Role::Obstacle,
            Tool::Zone => Role::Zone,
            Tool::Door => Role::Door,
            Tool::Path => Role::Path,
            Tool::Marker => Role::Marker,
            Tool::Link => Role::Link,
            Tool::Agents => {
                Role::Agents { kind: self.kind.clone(), personality: self.personality.clone(), count: self.count }
            }
        })
    }

    /// What a drag has drawn, if it has any size.
    fn dragged(&self) -> Option<Outline> {
        let [from, to] = self.drag?;
        let figure = match (self.tool, self.form) {
            (Tool::Wall | Tool::Link, _) => Figure::Wall { from, to },
            (tool, Form::Circle) if tool.has_a_form() => Figure::Circle { at: from, radius: radius_to(from, to) },
            _ => Figure::Rect { at: from.midpoint(to), size: (to - from).abs() },
        };
        let has_size = if let Figure::Rect { size, .. } = figure { size.min_element() > 0.0 } else { from != to };
        has_size.then_some(Outline::Figure(figure))
    }

    /// Makes the polygon or the path of the corners so far.
    pub fn finish(&mut self, session: &mut Session, is_looped: bool) {
        let (points, is_a_path) = (std::mem::take(&mut self.corners), self.tool == Tool::Path);
        match self.role().filter(|_| points.len() >= if is_a_path { 2 } else { 3 }) {
            Some(role) if is_a_path => session.draw(&role, &Outline::Line { points, is_looped }),
            Some(role) => session.draw(&role, &Outline::Figure(Figure::Polygon { points })),
            None => session.flash_as(
                Tone::Refusal,
                if is_a_path { "a path needs two points" } else { "a polygon needs three corners" },
            ),
        }
    }

    /// Gives up what is half drawn, or else goes back to picking. False if there was nothing to give up.
    pub fn cancel(&mut self) -> bool {
        let was_drawing = !self.corners.is_empty() || self.drag.is_some();
        (self.corners, self.drag, self.stroke) = Default::default();
        was_drawing || std::mem::replace(&mut self.tool, Tool::Pick) != Tool::Pick
    }

    /// Drops a drag that has turned out to be the start of a pinch.
    pub fn interrupt(&mut self, session: &mut Session) {
        (self.drag, self.stroke) = Default::default();
        session.let_go();
    }

    /// `at` is where the pointer is, and `origin` where it was pressed. True if it has taken a drag for itself.
    pub fn point(
        &mut self,
        ui: &Ui,
        response: &Response,
        session: &mut Session,
        [at, origin]: [Option<Vec2>; 2],
        slack: f32,
    ) -> bool {
        let (is_shifted, is_dragging) =
            (ui.input(|input| input.modifiers.shift), response.dragged_by(PointerButton::Primary));
        if self.tool == Tool::Agents && self.kind.is_empty() {
            self.wants_a_new_kind |= response.clicked() || response.drag_stopped_by(PointerButton::Primary);
            return is_dragging;
        }
        let is_snapped = !matches!(self.tool, Tool::Pick | Tool::Tiles);
        let aim = |at: Vec2| if is_snapped { session.snapped(at, slack) } else { at };
        let start = origin.filter(|_| response.drag_started_by(PointerButton::Primary)).map(aim);
        self.aim = at.map(aim);
        match (self.tool, start) {
            (Tool::Pick, Some(start)) if !is_shifted => session.grab(start, slack),
            (_, Some(start)) if self.tool != Tool::Marker && !self.is_by_corners() => self.drag = Some([start; 2]),
            _ => {}
        }
        if let (Some(at), Some(aim)) = (at, self.aim) {
            // The last move may come in the same frame as the release.
            let has_moved = ui.input(|input| input.pointer.delta() != egui::Vec2::ZERO);
            if session.arranger.is_dragging() && (has_moved || start.is_some()) {
                session.drag_to(at, slack);
            }
            if let Some([from, last]) = self.drag {
                self.paint_along(session, if is_shifted { from } else { last }, aim, is_shifted);
                self.drag = Some([from, aim]);
            }
            if response.clicked() {
                self.click(session, [at, aim], slack, is_shifted);
            }
            ui.ctx().set_cursor_icon(match self.tool {
                Tool::Pick if session.handle_at(at, slack).is_some() => CursorIcon::Crosshair,
                Tool::Pick if matches!(session.find_at(at, slack), Some(Found::Own(_))) => CursorIcon::Grab,
                Tool::Pick => CursorIcon::Default,
                _ => CursorIcon::Crosshair,
            });
        }
        if !is_dragging {
            self.release(session);
        }
        self.drag.is_some() || session.arranger.is_dragging()
    }

    /// Adds the tiles on a line, or takes those of a box.
    fn paint_along(&mut self, session: &Session, from: Vec2, to: Vec2, is_a_box: bool) {
        let Some(tile) = session.tile_size().filter(|_| self.tool == Tool::Tiles) else { return };
        let size = Vec2::from(session.simulation.size()) - tile * 0.5;
        if is_a_box {
            let [Some(low), Some(high)] =
                [from.min(to), from.max(to)].map(|at| session.tile_at(at.min(size).max(Vec2::ZERO)))
            else {
                return;
            };
            self.stroke = (low[0]..=high[0]).flat_map(|x| (low[1]..=high[1]).map(move |y| [x, y])).collect();
        } else {
            let steps = (from.distance(to) / tile * 4.0).clamp(1.0, 20_000.0) as u32;
            self.stroke
                .extend((0..=steps).filter_map(|step| session.tile_at(from.lerp(to, step as f32 / steps as f32))));
        }
    }

    fn click(&mut self, session: &mut Session, [at, aim]: [Vec2; 2], slack: f32, is_shifted: bool) {
        let is_on = |corner: Option<&Vec2>| corner.is_some_and(|corner| *corner == aim || corner.distance(at) <= slack);
        match self.role() {
            _ if self.is_by_corners() && is_on(self.corners.last()) => self.finish(session, false),
            _ if self.is_by_corners() && is_on(self.corners.first()) => self.finish(session, true),
            _ if self.is_by_corners() => self.corners.push(aim),
            Some(role @ (Role::Marker | Role::Agents { .. })) => session.draw(&role, &Outline::Point(aim)),
            _ if self.tool == Tool::Tiles => session.paint(&session.tile_at(at).into_iter().collect(), self.letter),
            _ => session.pick_at(at, slack, is_shifted),
        }
    }

    fn release(&mut self, session: &mut Session) {
        session.let_go();
        match (self.drag, self.role().zip(self.dragged())) {
            (None, _) => {}
            (_, Some((role, outline))) => session.draw(&role, &outline),
            _ if self.tool == Tool::Tiles => session.paint(&std::mem::take(&mut self.stroke), self.letter),
            (Some(corners), _) if self.tool == Tool::Pick => session.pick_between(corners),
            _ => session.flash_as(Tone::Refusal, "that has no size"),
        }
        self.drag = None;
    }

    /// `screen` is the picture's size in pixels.
    pub fn draw(&self, session: &Session, camera: Camera, screen: Vec2, shapes: &mut Vec<Shape>) {
        let (scene, arranger, pen) = (&session.simulation.inspect().latest().scene, &session.arranger, camera.pen());
        let (ink, tile) = (scene.ground.ink(), session.tile_size().filter(|_| self.tool == Tool::Tiles));
        let colour = PICKED[usize::from(!scene.ground.is_light())];
        if let Some(step) =
            tile.or(arranger.snaps.then(|| session.grid_step())).filter(|step| *step >= FINEST_GRID * pen)
        {
            grid(
                [
                    camera.origin.max(scene.bounds.origin),
                    (camera.origin + screen / camera.zoom).min(scene.bounds.end()),
                ],
                step,
                ink.faded(0.1),
                shapes,
            );
        }
        // Some of these are otherwise unseen: a group's area, and whatever lies on a painted level.
        let own = Thing::own(scene).filter(|it| !matches!(it, Thing::Obstacle(_)));
        shapes.extend(
            own.filter_map(|it| it.outline(scene)).take(2000).flat_map(|(it, _)| it.shapes(pen, 1.0, ink.faded(0.35))),
        );
        for thing in &arranger.picked {
            let agent = if let Thing::Agent(id) = thing { session.simulation.agent(AgentId(*id)) } else { None };
            shapes.extend(agent.map(|it| Shape::Ring {
                at: it.position().into(),
                radius: it.radius() + 10.0 * pen,
                colour,
            }));
            shapes.extend(thing.outline(scene).into_iter().flat_map(|(outline, _)| outline.shapes(pen, 2.0, colour)));
        }
        for (handle, at) in
            session.outline_in_hand().iter().filter(|_| self.tool == Tool::Pick).flat_map(Outline::handles)
        {
            let (half, is_picked) = (
                if let Handle::Between(_) = handle { 2.5 } else { 4.0 } * pen,
                arranger.corner.map(Handle::Corner) == Some(handle),
            );
            shapes.push(Shape::Tile { corner: at - half, size: Vec2::splat(2.0 * half), colour });
            shapes.extend((!is_picked).then(|| Shape::Tile {
                corner: at - half + pen,
                size: Vec2::splat(2.0 * (half - pen)),
                colour: Colour::WHITE,
            }));
        }
        shapes.extend(arranger.locked.iter().flat_map(|it| it.outline.shapes(pen, 2.0, Colour::RED)));
        if let Some(tile) = tile {
            let tiles = self.stroke.iter().copied().chain(self.aim.and_then(|at| session.tile_at(at)));
            let corner = |at: [u32; 2]| glam::UVec2::from(at).as_vec2() * tile;
            return shapes.extend(tiles.map(|at| Shape::Tile {
                corner: corner(at),
                size: Vec2::splat(tile),
                colour: colour.faded(0.5),
            }));
        }
        let points = self.corners.iter().copied().chain(self.aim).collect();
        shapes.extend(
            self.dragged()
                .into_iter()
                .chain([Outline::Line { points, is_looped: false }])
                .flat_map(|it| it.shapes(pen, 1.5, colour)),
        );
        let dots = self.corners.iter().copied().chain(self.aim.filter(|_| self.tool != Tool::Pick));
        shapes.extend(dots.map(|at| Shape::Disc { at, radius: 3.0 * pen, colour }));
    }
}

fn grid([low, high]: [Vec2; 2], step: f32, colour: Colour, shapes: &mut Vec<Shape>) {
    let lines = |axis: usize| {
        ((low[axis] / step).ceil() as i64..=(high[axis] / step).floor() as i64).map(|nth| nth as f32 * step)
    };
    let ends =
        lines(0).map(|x| (low.with_x(x), high.with_x(x))).chain(lines(1).map(|y| (low.with_y(y), high.with_y(y))));
    shapes.extend(ends.map(|(from, to)| Shape::Line { from, to, width: 1.0, colour }));
}
