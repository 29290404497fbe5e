//! Shapes to SVG.

use std::collections::HashMap;

use base64::prelude::{BASE64_STANDARD, Engine};
use glam::Vec2;

use super::art::Backdrop;
use super::{Camera, Picture};
use crate::diagnostic::plain;
use crate::shape::{Colour, Form, Frame, Shape, Sprite, arrow_head};
use crate::space::maths::angle;
use crate::sprite;

/// A user's text, as text.
pub(crate) fn escaped(text: &str) -> String {
    plain(text)
        .replace('&', "&amp;")
        .replace('<', "&lt;")
        .replace('>', "&gt;")
        .replace('"', "&quot;")
        .replace(['\u{fffe}', '\u{ffff}'], "")
}

pub(crate) fn text(at: Vec2, anchor: &str, more: &str, words: &str) -> String {
    format!("<text x=\"{:.1}\" y=\"{:.1}\" text-anchor=\"{anchor}\" {more}>{}</text>\n", at.x, at.y, escaped(words))
}

pub(crate) fn paint(what: &str, Colour([r, g, b, a]): Colour) -> String {
    let opacity = if a == 255 { String::new() } else { format!(" {what}-opacity=\"{:.2}\"", f32::from(a) / 255.0) };
    format!("{what}=\"{}\"{opacity}", Colour([r, g, b, 255]).hex())
}

pub(crate) fn list(points: impl IntoIterator<Item = Vec2>) -> String {
    points.into_iter().map(|at| format!("{:.1},{:.1}", at.x, at.y)).collect::<Vec<_>>().join(" ")
}

/// Sprites go in as pixels, so that nothing in someone else's SVG can act in a browser.
#[derive(Default)]
struct Embedded<'a> {
    pictures: HashMap<&'a str, Option<sprite::decode::Picture>>,
    /// The number of each frame that has been defined; `None` is a pattern.
    numbers: HashMap<(&'a str, Option<Frame>), usize>,
    definitions: String,
}

impl<'a> Embedded<'a> {
    fn picture(&mut self, sprite: &'a Sprite) -> Option<&sprite::decode::Picture> {
        self.pictures.entry(&sprite.name).or_insert_with(|| sprite.decode().ok()).as_ref()
    }

    /// Its id. The first time, `define` is given that and an `href`.
    fn id(&mut self, sprite: &'a Sprite, frame: Option<Frame>, define: impl FnOnce(&str, &str) -> String) -> String {
        let next = self.numbers.len();
        let nth = *self.numbers.entry((&sprite.name, frame)).or_insert(next);
        let id = format!("sprite{nth}");
        if nth == next {
            let png =
                self.picture(sprite).and_then(|it| it.frame(frame.unwrap_or(Frame::WHOLE), 256)?.encode_png().ok());
            let href = format!("href=\"data:image/png;base64,{}\"", BASE64_STANDARD.encode(png.unwrap_or_default()));
            self.definitions += &format!("<defs>{}</defs>\n", define(&id, &href));
        }
        id
    }

    fn place(&mut self, sprite: &'a Sprite, frame: Frame, at: Vec2, heading: Vec2, radius: f32) -> String {
        let id = self.id(sprite, Some(frame), |id, href| {
            format!("<image id=\"{id}\" x=\"-128\" y=\"-128\" width=\"256\" height=\"256\" {href}/>")
        });
        format!(
            "<use href=\"#{id}\" transform=\"translate({}) rotate({:.1}) scale({:.3})\"/>\n",
            list([at]),
            angle(heading),
            radius / 128.0
        )
    }

    fn pattern(&mut self, sprite: &'a Sprite, origin: Vec2, scale: f32) -> String {
        let size = self.picture(sprite).map_or(Vec2::ONE, |picture| picture.size() * scale);
        let (Vec2 { x, y }, size) = (origin, format!("width=\"{}\" height=\"{}\"", size.x, size.y));
        self.id(sprite, None, |id, href| format!("<pattern id=\"{id}\" x=\"{x}\" y=\"{y}\" {size} patternUnits=\"userSpaceOnUse\"><image {size} {href}/></pattern>"))
    }
}

pub(crate) fn document(picture: &Picture, camera: Camera, [width, height]: [u32; 2]) -> String {
    let (screen, zoom, mut sprites) = (|point: &Vec2| camera.to_screen(*point), camera.zoom, Embedded::default());
    let line = |points: String, width: f32, colour: Colour| {
        format!(
            "<polyline points=\"{points}\" fill=\"none\" stroke-width=\"{}\" {}/>\n",
            width * camera.scale,
            paint("stroke", colour)
        )
    };
    let polygon =
        |points: String, colour: Colour| format!("<polygon points=\"{points}\" {}/>\n", paint("fill", colour));
    let circle = |at: Vec2, radius: f32, paint: String| {
        format!("<circle cx=\"{:.1}\" cy=\"{:.1}\" r=\"{:.2}\" {paint}/>\n", at.x, at.y, radius * zoom)
    };
    let tile = |at: Vec2, size: Vec2, colour: Colour| {
        format!(
            "<rect x=\"{:.1}\" y=\"{:.1}\" width=\"{:.1}\" height=\"{:.1}\" shape-rendering=\"crispEdges\" {}/>\n",
            at.x,
            at.y,
            size.x,
            size.y,
            paint("fill", colour)
        )
    };
    let mut svg = format!(
        "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{width}\" height=\"{height}\" viewBox=\"0 0 {width} \
         {height}\" font-family=\"sans-serif\" text-anchor=\"middle\">\n"
    );
    svg += &tile(Vec2::ZERO, Vec2::new(width as f32, height as f32), picture.ground);
    if let Some(level) = &picture.level {
        let (corner, size) = (screen(&Vec2::ZERO), level.size * zoom);
        svg += &format!(
            "<image x=\"{:.1}\" y=\"{:.1}\" width=\"{:.1}\" height=\"{:.1}\" preserveAspectRatio=\"none\" \
             style=\"image-rendering:pixelated\" href=\"data:image/png;base64,{}\"/>\n",
            corner.x,
            corner.y,
            size.x,
            size.y,
            BASE64_STANDARD.encode(Backdrop::new(level, picture.ground, picture.seconds).png())
        );
    }
    for shape in &picture.shapes {
        svg += &match shape {
            Shape::Line { from, to, width, colour } => line(list([from, to].map(screen)), *width, *colour),
            Shape::Polyline { points, width, colour } => line(list(points.iter().map(screen)), *width, *colour),
            Shape::Polygon { points, colour } => polygon(list(points.iter().map(screen)), *colour),
            Shape::Arrow { from, to, colour } => {
                let (neck, head) = arrow_head(screen(from), screen(to), 7.0 * camera.scale);
                line(list([screen(from), neck]), 1.5, *colour) + &polygon(list(head), *colour)
            }
            Shape::Disc { at, radius, colour }
            | Shape::Body { at, radius, colour, form: Form::Circle { mouth: 0 }, .. } => {
                circle(screen(at), *radius, paint("fill", *colour))
            }
            Shape::Ring { at, radius, colour } => {
                circle(screen(at), *radius, format!("fill=\"none\" {}", paint("stroke", *colour)))
            }
            Shape::Body { at, heading, radius, form, colour } => {
                polygon(list(form.corners(screen(at), *heading, radius * zoom)), *colour)
            }
            Shape::Tile { corner, size, colour } => tile(screen(corner), *size * zoom, *colour),
            Shape::Mosaic { tiles, colour } => {
                tiles.iter().map(|[low, high]| tile(screen(low), (*high - *low) * zoom, *colour)).collect()
            }
            Shape::Text { at, text, size, colour } => {
                let (at, size) = (screen(at), size * camera.scale);
                format!(
                    "<text x=\"{:.1}\" y=\"{:.1}\" font-size=\"{size}\" {}>{}</text>\n",
                    at.x,
                    at.y + size * 0.33,
                    paint("fill", *colour),
                    escaped(text)
                )
            }
            Shape::Sprite { at, heading, radius, sprite, frame } => {
                sprites.place(sprite, *frame, screen(at), *heading, radius * zoom)
            }
            Shape::Prop { foot, width, sprite } => {
                let size = sprites.picture(sprite).map_or(Vec2::ZERO, |picture| picture.at_width(width * zoom));
                sprites.place(
                    sprite,
                    Frame::WHOLE,
                    screen(foot) - Vec2::Y * size.y * 0.5,
                    Vec2::X,
                    size.max_element() * 0.5,
                )
            }
            Shape::Paving { points, sprite, scale } => {
                let pattern = sprites.pattern(sprite, screen(&Vec2::ZERO), scale * zoom);
                format!("<polygon points=\"{}\" fill=\"url(#{pattern})\"/>\n", list(points.iter().map(screen)))
            }
        };
    }
    svg + &sprites.definitions + "</svg>\n"
}
