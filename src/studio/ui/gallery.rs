//! The gallery as pictures. Each is drawn from a run of its scene, a slice on each frame.

use std::time::{Duration, Instant};

use egui::{
    ColorImage, Context, Rect, Sense, Stroke, StrokeKind, TextureHandle, Ui, WidgetInfo, WidgetType, pos2, vec2,
};
use glam::Vec2;

use super::theme;
use crate::files::{Project, Wanted, encoding};
use crate::render::{Artist, Camera, DrawOptions, Raster};
use crate::simulation::{Loader, Simulation};

/// The size that a picture is drawn at, in points, and the least width that it is shown at.
const SIZE: Vec2 = Vec2::new(256.0, 144.0);
const LEAST_WIDTH: f32 = 200.0;
/// The room under a picture for its name and three lines.
const CAPTION: f32 = 68.0;
const GAP: f32 = 16.0;
/// How far into its run a scene is pictured, in seconds, and how much of its width shows.
const MOMENT: f64 = 2.5;
const SHARE: f32 = 0.42;
/// The best to begin with.
const FIRST: [&str; 4] = ["savanna", "heist", "hamlet", "guards"];
/// A caption has as many whole sentences as fit in so many letters.
const CAPTION_LETTERS: usize = 110;
const SLICE: Duration = Duration::from_millis(30);

struct Example {
    name: String,
    /// From its opening comment.
    summary: String,
    picture: Option<TextureHandle>,
}

pub(super) struct Gallery {
    examples: Vec<Example>,
    /// The one that is on its way to being pictured.
    run: Option<(usize, Simulation, Artist)>,
}

impl Default for Gallery {
    fn default() -> Self {
        let example = |name: String| {
            let bytes = Project::built_in(&name).fetch(&Wanted::Scene).and_then(|found| found.bytes.ok());
            let text = encoding::decode(&bytes.unwrap_or_default());
            let comment = Vec::from_iter(text.lines().map_while(|line| line.strip_prefix("// "))).join(" ");
            Example { name, summary: comment.split(" Try:").next().unwrap_or("").into(), picture: None }
        };
        let mut names = Project::gallery();
        names.sort_by_key(|name| FIRST.iter().position(|first| first == name).unwrap_or(FIRST.len()));
        Self { examples: names.into_iter().map(example).collect(), run: None }
    }
}

/// It looks at the part of the world that has the most agents in it.
fn picture(simulation: &mut Simulation, artist: &mut Artist, scale: f32) -> ColorImage {
    let (bounds, screen) = (simulation.inspect().terrain().bounds, (SIZE * scale).round());
    // A sliver of the world's wall would look like a fault in the picture.
    let rim = bounds.size * 0.01;
    let half = SIZE * (bounds.size.x * SHARE / SIZE.x).min((bounds.size - 2.0 * rim).y / SIZE.y) / 2.0;
    let agents = Vec::from_iter(simulation.agents().take(500).map(|agent| Vec2::from(agent.position())));
    let company = |centre: Vec2| agents.iter().filter(move |at| (**at - centre).abs().cmplt(half * 0.8).all());
    let busiest = agents.iter().copied().max_by_key(|&at| company(at).count());
    let centre = busiest.map_or(bounds.centre(), |at| company(at).sum::<Vec2>() / company(at).count().max(1) as f32);
    let origin = (centre - half).min(bounds.end() - rim - 2.0 * half).max(bounds.origin + rim);
    let camera = Camera { origin, zoom: screen.x / (2.0 * half.x), scale: 0.6 * scale };
    let options =
        DrawOptions { camera, screen, uncovered: [Vec2::ZERO; 2], lag: 0.0, has_overlay: false, navmesh: None };
    let pixmap = Raster::default().pixmap(artist.paint(simulation, options), camera, screen.as_uvec2().into());
    ColorImage::from_rgba_premultiplied([screen.x as usize, screen.y as usize], pixmap.data())
}

impl Gallery {
    /// `wanted` is the first that is in view and has no picture.
    fn work(&mut self, context: &Context, wanted: usize) {
        let load = || {
            Some((wanted, Loader::of(Project::built_in(&self.examples[wanted].name)).load().ok()?, Artist::default()))
        };
        let (started, Some((nth, mut simulation, mut artist))) = (Instant::now(), self.run.take().or_else(load)) else {
            return;
        };
        context.request_repaint();
        while simulation.time() < MOMENT {
            simulation.step_observed(&mut artist);
            if started.elapsed() > SLICE {
                return self.run = Some((nth, simulation, artist));
            }
        }
        let (image, example) =
            (picture(&mut simulation, &mut artist, context.pixels_per_point()), &mut self.examples[nth]);
        example.picture = Some(context.load_texture(&example.name, image, Default::default()));
    }

    /// Gives the name of one that has been clicked.
    pub fn show(&mut self, ui: &mut Ui) -> Option<String> {
        let columns = (((ui.available_width() + GAP) / (LEAST_WIDTH + GAP)) as usize).max(1);
        let width = ((ui.available_width() + GAP) / columns as f32 - GAP).floor().max(1.0);
        let (mut clicked, mut wanted) = (None, None);
        ui.spacing_mut().item_spacing = vec2(GAP, GAP / 2.0);
        for (row, examples) in self.examples.chunks(columns).enumerate() {
            ui.horizontal(|ui| {
                for (column, example) in examples.iter().enumerate() {
                    let response = example.show(ui, width);
                    wanted = wanted.or((example.picture.is_none() && ui.is_rect_visible(response.rect))
                        .then_some(row * columns + column));
                    clicked = clicked.take().or(response.clicked().then(|| example.name.clone()));
                }
            });
        }
        wanted.into_iter().for_each(|nth| self.work(ui.ctx(), nth));
        clicked
    }
}

impl Example {
    fn show(&self, ui: &mut Ui, width: f32) -> egui::Response {
        let height = (width * SIZE.y / SIZE.x).round();
        let (whole, response) = ui.allocate_exact_size(vec2(width, height + CAPTION), Sense::click());
        let label = format!("{}{}", self.name, if self.picture.is_some() { ", pictured" } else { "" });
        response.widget_info(|| WidgetInfo::labeled(WidgetType::Button, true, &label));
        let (frame, painter) = (Rect::from_min_size(whole.min, vec2(width, height)), ui.painter());
        match &self.picture {
            Some(picture) => egui::Image::new(picture).corner_radius(6).paint_at(ui, frame),
            None => drop(painter.rect_filled(frame, 6, theme::WELL)),
        }
        let tint = if response.hovered() { theme::ACCENT } else { theme::TEXT };
        response.hovered().then(|| painter.rect_stroke(frame, 6, Stroke::new(2.0, tint), StrokeKind::Inside));
        painter.text(
            pos2(frame.left(), frame.bottom() + 5.0),
            egui::Align2::LEFT_TOP,
            &self.name,
            egui::FontId::proportional(14.0),
            tint,
        );
        let ends = self.summary.match_indices(". ").map(|(at, _)| at + 1).chain([self.summary.len()]);
        let caption = &self.summary[..ends.filter(|end| *end <= CAPTION_LETTERS).max().unwrap_or(self.summary.len())];
        let mut job =
            egui::text::LayoutJob::simple(caption.into(), egui::FontId::proportional(11.0), theme::QUIET, width);
        job.wrap.max_rows = 3;
        painter.galley(pos2(frame.left(), frame.bottom() + 24.0), painter.layout_job(job), theme::QUIET);
        response.on_hover_cursor(egui::CursorIcon::PointingHand).on_hover_text(&self.summary)
    }
}
