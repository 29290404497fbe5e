//! The world's part of the window: the camera, the pointer, and what the studio draws over the scene.

use egui::{Pos2, Rect, Sense, Ui};
use glam::Vec2;

use super::touch::{self, Gesture};
use super::{Follow, Studio, screen, theme};
use crate::input::KeyCode;
use crate::render::{Camera, DrawOptions, Picture, Raster, declutter, overlay};
use crate::shape::{Colour, Shape, suit_to};
use crate::simulation::{Agent, AgentId};
use crate::space::Edges;
use crate::world::{Unsteadiness, Unsteady, flicker_age};

/// How far a click may miss by, in points.
const SLACK: f32 = 7.0;
/// The same for a tap, and for a tap in the level editor, whose handles lie close together.
const FINGER_SLACK: f32 = 24.0;
const EDITING_FINGER_SLACK: f32 = 14.0;

fn point(at: Pos2) -> Vec2 {
    Vec2::new(at.x, at.y)
}

impl Studio {
    /// The centre and the zoom, once the camera has kept up. `size` is that of the area, in points, and
    /// `zooms` are the least and the most.
    fn followed(&mut self, (centre, mut zoom): (Vec2, f32), size: Vec2, zooms: (f32, f32)) -> (Vec2, f32) {
        let simulation = &self.session.simulation;
        let asked = simulation.inspect().round().camera;
        if std::mem::replace(&mut self.led, asked) != asked
            && let Some(asked) = asked
        {
            (self.follows, zoom) =
                (Follow::Player, asked.width.map_or(zoom, |width| size.x / width).clamp(zooms.0, zooms.1));
        }
        let id = match self.follows {
            Follow::Nobody => None,
            Follow::Chosen => self.session.chosen,
            Follow::Player => simulation
                .inspect()
                .controls()
                .taken
                .or(asked.map(|it| it.id))
                .or_else(|| simulation.inspect().player()),
        };
        let Some(agent) = id.and_then(|id| simulation.agent(AgentId(id))) else { return (centre, zoom) };
        let (at, bounds) = (agent.drawn_position(self.session.lag()), simulation.inspect().terrain().bounds);
        // A player has no use for what is beyond the world's edge.
        let margin = (size / zoom).min(bounds.size) * 0.5;
        let is_hemmed_in = self.follows == Follow::Player && bounds.edges != Edges::Open;
        (if is_hemmed_in { at.max(bounds.origin + margin).min(bounds.end() - margin) } else { at }, zoom)
    }

    /// The sheet that opens for a newly chosen agent may cover it. `reach` is half of what is in view.
    fn revealing(&mut self, centre: Vec2, reach: Vec2) -> Vec2 {
        let is_new = std::mem::replace(&mut self.revealed, self.session.chosen) != self.session.chosen;
        let agent = self.session.chosen.filter(|_| is_new).and_then(|id| self.session.simulation.agent(AgentId(id)));
        let at = agent.map(|agent| Vec2::from(agent.position()));
        at.filter(|at| (*at - centre).abs().cmpgt(reach).any()).unwrap_or(centre)
    }

    /// Returns the area that it has.
    pub(super) fn canvas(&mut self, ui: &mut Ui) -> Rect {
        let (area, scale) = (ui.max_rect(), ui.ctx().pixels_per_point());
        let response = ui.allocate_rect(area, Sense::click_and_drag());
        let (middle, bounds) = (point(area.center()), self.session.simulation.inspect().terrain().bounds);
        let fitted = Camera::fitting(bounds.size, Vec2::ZERO, point(area.size().to_pos2()), 1.0).zoom;
        let before = self.framing.unwrap_or((bounds.centre(), fitted));
        let zooms = (fitted * 0.1, (fitted * 100.0).max(20.0));
        let (mut centre, mut zoom) = self.followed(before, point(area.size().to_pos2()), zooms);
        if screen::is_small(ui.ctx()) {
            centre = self.revealing(centre, point(area.size().to_pos2()) * 0.5 / zoom);
        }
        let to_world = |at: Pos2| before.0 + (point(at) - middle) / before.1;
        let gesture = touch::gesture(ui.ctx());
        let slack = match gesture {
            None => SLACK,
            Some(_) if self.arranging.is_some() => EDITING_FINGER_SLACK,
            Some(_) => FINGER_SLACK,
        } / zoom;
        let is_pinching = gesture == Some(Gesture::Pinch);
        let pointer = response.hover_pos().or(response.interact_pointer_pos()).filter(|_| !is_pinching).map(to_world);
        self.session.player.point(pointer);
        // With nobody to steer, a drag pans, so the game hears of a click only once it has proved to be one.
        let is_watched = self.game.as_ref().is_some_and(|game| !game.bindings.steers);
        self.take_game_buttons(ui, response.contains_pointer(), is_watched);

        let session = &mut self.session;
        let origin = ui.input(|input| input.pointer.press_origin()).map(to_world);
        let is_taken = !is_pinching
            && self
                .arranging
                .as_mut()
                .is_some_and(|tools| tools.point(ui, &response, session, [pointer, origin], slack));
        match pointer {
            // The second finger ends the first one's press, which egui takes for a click.
            _ if is_pinching => self.arranging.iter_mut().for_each(|tools| tools.interrupt(session)),
            _ if is_watched && response.clicked() => {
                [true, false].into_iter().for_each(|is_held| session.player.set_key(KeyCode::MOUSE_LEFT, is_held))
            }
            _ if session.player.has_keys && !is_watched || is_taken => {}
            Some(at) if response.clicked() && self.arranging.is_none() => {
                let id = session.agent_at(at, slack);
                if ui.input(|input| input.modifiers.shift) {
                    id.into_iter().for_each(|id| session.toggle_chosen(id));
                } else {
                    (session.chosen, session.company, self.script.followed) = (id, Vec::new(), None);
                    if id.is_none() {
                        session.send(KeyCode::MOUSE_LEFT);
                    }
                }
            }
            _ if response.dragged() => {
                (centre, self.follows) = (centre - point(response.drag_delta().to_pos2()) / zoom, Follow::Nobody)
            }
            _ => {}
        }
        if let Some(at) = pointer {
            let factor = ui.input(|input| input.zoom_delta() * (input.smooth_scroll_delta.y * 0.003).exp());
            if factor != 1.0 {
                let closer = (zoom * factor).clamp(zooms.0, zooms.1);
                (centre, zoom) =
                    (if self.follows != Follow::Nobody { centre } else { at + (centre - at) * zoom / closer }, closer);
            }
        }
        let is_on_the_world =
            |at: Pos2| area.contains(at) && ui.ctx().layer_id_at(at).is_none_or(|layer| layer == ui.layer_id());
        if let Some(pinch) = touch::pinch(ui.ctx()).filter(|pinch| is_on_the_world(pinch.origin)) {
            let closer = (zoom * pinch.zoom).clamp(zooms.0, zooms.1);
            if self.follows == Follow::Nobody {
                centre += (point(pinch.from) - middle) / zoom - (point(pinch.to) - middle) / closer;
            }
            zoom = closer;
        }
        self.framing = self.framing.or((before != (centre, zoom)).then_some(before)).map(|_| (centre, zoom));
        self.camera = Camera { origin: centre - middle / zoom, zoom: zoom * scale, scale };
        self.screen = point(ui.ctx().content_rect().size().to_pos2()) * scale;
        self.uncovered = [area.min, area.max].map(|corner| point(corner) * scale);
        area
    }

    pub fn picture(&mut self) -> (&Picture, Camera) {
        let mut shapes = Vec::new();
        let (simulation, chosen, pen) = (&self.session.simulation, self.session.all_chosen(), self.camera.pen());
        if self.session.is_showing_future() {
            self.session.what_if.draw(simulation, if self.shows_all_futures { &[] } else { &chosen }, &mut shapes);
        }
        self.session.signals.draw(simulation.inspect(), (!self.shows_all_signals).then_some(&chosen), pen, &mut shapes);
        if self.shows_panels {
            self.point_out_findings(&mut shapes);
        }
        if self.shows_panels && !self.session.player.has_keys {
            super::routines::draw_holds(simulation.inspect(), self.session.lag(), pen, &mut shapes);
        }
        for agent in chosen.iter().filter_map(|&id| simulation.agent(AgentId(id))) {
            let at = agent.drawn_position(self.session.lag());
            let radius = (agent.radius() * 1.5 + 6.0 * pen).max(agent.drawn_size() * 0.9);
            shapes.push(Shape::Ring { at, radius, colour: simulation.inspect().scene().ground.ink() });
        }
        self.draw_the_chosen(&mut shapes);
        suit_to(simulation.inspect().scene().ground, &mut shapes);
        let mut handles = Vec::new();
        self.arranging.iter().for_each(|tools| tools.draw(&self.session, self.camera, self.screen, &mut handles));
        let (lag, session) = (self.session.lag(), &mut self.session);
        let mesh = self.shows_mesh.then_some(session.chosen);
        let options = DrawOptions {
            camera: self.camera,
            screen: self.screen,
            uncovered: self.uncovered,
            lag,
            has_overlay: self.has_overlay && self.game.is_none(),
            navmesh: mesh,
        };
        let picture = session.artist.paint(&mut session.simulation, options);
        let first = picture.shapes.len();
        picture.shapes.append(&mut shapes);
        declutter(&mut picture.shapes, first, options);
        picture.shapes.append(&mut handles);
        (picture, self.camera)
    }

    /// Rings round those that are stuck, jittering, circling or flickering at this tick.
    fn point_out_findings(&self, shapes: &mut Vec<Shape>) {
        let (run, pen) = (self.session.simulation.inspect(), self.camera.pen());
        let anchors = run.findings().anchors.iter().filter(|anchor| anchor.is_stuck);
        let stuck = anchors.filter_map(|anchor| Some((run.agent(AgentId(anchor.id))?, "stuck")));
        let is_flickering = |agent: &Agent| {
            let history = agent.transitions();
            history.last().is_some_and(|last| run.clock().time() - last.time < 0.5) && flicker_age(history).is_some()
        };
        let flickering = run.agents().take_while(|_| !run.findings().flickers.is_empty()).filter(is_flickering);
        let is_unsteady = |it: &&Unsteady| {
            let turnings = &run.findings().turnings;
            turnings.binary_search_by_key(&it.id, |turning| turning.id).is_ok_and(|nth| match it.sort {
                Unsteadiness::Jittering => turnings[nth].is_shaking(),
                Unsteadiness::Circling => turnings[nth].is_circling(),
            })
        };
        let unsteady = run.findings().unsteady.iter().filter(is_unsteady);
        let unsteady = unsteady.filter_map(|it| Some((run.agent(AgentId(it.id))?, it.sort.verb())));
        for (agent, word) in stuck.chain(unsteady).chain(flickering.map(|agent| (agent, "flickers"))).take(100) {
            let (at, radius, colour) = (Vec2::from(agent.position()), agent.radius() + 9.0 * pen, Colour::RED);
            shapes.push(Shape::Ring { at, radius, colour });
            shapes.push(Shape::Text { at: at + Vec2::Y * (radius + 8.0 * pen), text: word.into(), size: 12.0, colour });
        }
    }

    fn draw_the_chosen(&self, shapes: &mut Vec<Shape>) {
        let simulation = &self.session.simulation;
        let (Some(why), Some(agent)) =
            (&self.explanation, self.session.chosen.and_then(|id| simulation.agent(AgentId(id))))
        else {
            return;
        };
        let (at, ink) = (agent.drawn_position(self.session.lag()), simulation.inspect().scene().ground.ink());
        let pen = self.camera.pen();
        overlay::sight(simulation.inspect(), agent, shapes);
        shapes.extend(why.seen.iter().map(|(_, offset)| Shape::Ring {
            at: at + *offset,
            radius: 11.0 * pen,
            colour: ink.faded(0.22),
        }));
        self.draw_the_unseen(agent, at, shapes);
        super::routines::draw_opinions(simulation.inspect(), agent, self.session.lag(), pen, shapes);
        let recalled = why.recalled.iter().map(|(kind, offset)| (format!("{kind}?"), offset));
        let mut marked = Vec::<Vec2>::new();
        // The panel says when and how it learnt of each.
        let known =
            why.known.iter().map(|(what, offset)| (format!("{}?", what.split(',').next().unwrap_or("")), offset));
        for (words, offset) in known.chain(recalled) {
            // One sighting may be known, and recalled by its kind and by its name.
            if marked.iter().any(|it| it.distance(*offset) < 9.0 * pen) {
                continue;
            }
            marked.push(*offset);
            let (at, colour) = (at + *offset, Colour::YELLOW.faded(0.7));
            shapes.extend([
                Shape::Ring { at, radius: 9.0 * pen, colour },
                Shape::Text { at: at - Vec2::Y * 18.0 * pen, text: words.into(), size: 12.0, colour: ink.faded(0.8) },
            ]);
        }
        super::choices::draw(&why.choices, self.shown_choice, self.session.player.mouse, pen, ink, shapes);
        shapes.extend(why.trace.shapes.iter().cloned());
        for (nth, node_trace) in why.trace.sources() {
            let arrow = (node_trace.force.unwrap_or_default() / why.max_force.max(1e-6)).clamp_length_max(2.0)
                * overlay::FULL_FORCE
                * pen;
            shapes.push(Shape::Arrow { from: at, to: at + arrow, colour: theme::nth(nth) });
        }
    }

    /// Why the chosen agent cannot see the one under the pointer, or else the player.
    fn draw_the_unseen(&self, me: Agent, at: Vec2, shapes: &mut Vec<Shape>) {
        let (session, simulation, pen) = (&self.session, &self.session.simulation, self.camera.pen());
        let pointed = session.player.mouse.and_then(|mouse| session.agent_at(mouse, SLACK * pen));
        let other = pointed.filter(|&id| Some(id) != session.chosen).or_else(|| simulation.inspect().player());
        let Some(unseen) = other.and_then(|id| simulation.inspect().why_unseen(me, simulation.agent(AgentId(id))?))
        else {
            return;
        };
        let (to, ink) = (at + unseen.sketch.offset, simulation.inspect().scene().ground.ink());
        shapes.push(Shape::Line { from: at, to, width: 1.0, colour: ink.faded(0.4) });
        shapes.extend(unseen.sketch.wall.map(|edge| match edge.radius {
            0.0 => Shape::Line { from: edge.a, to: edge.b, width: 4.0, colour: Colour::RED },
            radius => Shape::Ring { at: edge.a, radius, colour: Colour::RED },
        }));
        // The panel has the figures.
        let text = unseen.reason.split([':', ';']).next().unwrap_or("").into();
        shapes.push(Shape::Text { at: to + Vec2::Y * 22.0 * pen, text, size: 13.0, colour: ink });
    }

    /// Saves the world as it is on the screen, without the panels, in the current folder.
    pub(super) fn screenshot(&mut self) {
        let (size, name) = (
            self.screen.round().as_uvec2().into(),
            (1..)
                .map(|nth: u32| format!("ethogram-{nth}.png"))
                .find(|name| std::fs::symlink_metadata(name).is_err())
                .unwrap_or_default(),
        );
        let (picture, camera) = self.picture();
        let png = Raster::default().pixmap(picture, camera, size).encode_png().map_err(std::io::Error::other);
        let saved = png.and_then(|png| crate::files::replace::replace(name.as_ref(), &png));
        self.session
            .report(saved.map(|()| format!("saved {name}")).map_err(|error| format!("cannot write {name}: {error}")));
    }
}
