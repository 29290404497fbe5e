//! Decoding sprites, and the pictures of levels.

mod formats;
mod references;

use glam::{U16Vec2, Vec2};
use resvg::usvg;
use tiny_skia::{FilterQuality, IntRect, Pixmap, PixmapPaint, Transform};

use crate::shape::{Colour, Frame, PixelFormat, Sprite};

/// Of a picture that is made of pixels: 64 MiB once decoded.
const LONGEST_SIDE: u32 = 4096;
/// As they are written.
const SVG_ELEMENTS: u32 = 20_000;

pub(crate) enum Picture {
    Vector(Box<usvg::Tree>),
    Pixels(Pixmap),
}

impl Sprite {
    pub fn decode(&self) -> Result<Picture, String> {
        if let Some((format, size)) = self.header() {
            if size.max_element() > LONGEST_SIDE {
                return Err(format!("it is over the limit of {LONGEST_SIDE} pixels a side"));
            }
            let pixels = match format {
                PixelFormat::Png => Pixmap::decode_png(&self.bytes).map_err(|error| error.to_string()),
                PixelFormat::Jpeg => formats::jpeg(&self.bytes, size),
                PixelFormat::Aseprite => formats::aseprite(&self.bytes, size),
            };
            return pixels.map(Picture::Pixels);
        }
        let text = crate::files::encoding::decode(&self.bytes);
        let options = usvg::Options { max_depth: crate::limits::NESTING as u32, ..usvg::Options::default() };
        let parse = || {
            let xml =
                usvg::roxmltree::ParsingOptions { allow_dtd: true, nodes_limit: SVG_ELEMENTS, ..Default::default() };
            // A sprite from someone else's project must not pull in other files.
            let no_images = usvg::ImageHrefResolver {
                resolve_data: Box::new(|_, _, _, _| None),
                resolve_string: Box::new(|_, _, _| None),
            };
            let document = usvg::roxmltree::Document::parse_with_options(&text, xml).map_err(|error| match error {
                usvg::roxmltree::Error::NodesLimitReached => format!("it is over the limit of {SVG_ELEMENTS} elements"),
                other => other.to_string(),
            })?;
            references::check(&document)?;
            usvg::Tree::from_xmltree(&document, &options, &usvg::Resolvers { image_href: no_images })
                .map_err(|error| error.to_string())
        };
        crate::big_stack::with_big_stack(parse).map(|tree| Picture::Vector(Box::new(tree)))
    }
}

/// The greyer a pixel is, the more of the colour it takes, so that a coloured part's smoothed edge stays smooth.
fn tint_greys(image: &mut Pixmap, Colour(tint): Colour) {
    for pixel in image.data_mut().as_chunks_mut::<4>().0 {
        let [red, green, blue, opacity] = pixel.map(f32::from);
        let greyness = 1.0 - ((red.max(green).max(blue) - red.min(green).min(blue)) / opacity.max(1.0) * 10.0).min(1.0);
        let shares = [0, 1, 2].map(|part| 1.0 - greyness * (1.0 - f32::from(tint[part]) / 255.0));
        for (part, share) in pixel.iter_mut().zip(shares.into_iter().chain([1.0])) {
            *part = (f32::from(*part) * share * f32::from(tint[3]) / 255.0).round() as u8;
        }
    }
}

/// Enlarged, it keeps its pixels square.
pub(crate) fn resized(pixels: &Pixmap, size: glam::UVec2) -> Option<Pixmap> {
    let scale = size.as_vec2() / Vec2::new(pixels.width() as f32, pixels.height() as f32);
    if scale.max_element() < 0.5 {
        // Shrinking by more than half at a time would skip pixels.
        return resized(&resized(pixels, size * 2)?, size);
    }
    let (mut out, quality) =
        (Pixmap::new(size.x, size.y)?, if scale.x < 1.0 { FilterQuality::Bilinear } else { FilterQuality::Nearest });
    out.draw_pixmap(
        0,
        0,
        pixels.as_ref(),
        &PixmapPaint { quality, ..PixmapPaint::default() },
        Transform::from_scale(scale.x, scale.y),
        None,
    );
    Some(out)
}

impl Picture {
    pub fn size(&self) -> Vec2 {
        match self {
            Self::Vector(tree) => Vec2::new(tree.size().width(), tree.size().height()),
            Self::Pixels(pixels) => Vec2::new(pixels.width() as f32, pixels.height() as f32),
        }
    }

    pub fn at_width(&self, width: f32) -> Vec2 {
        self.size() * (width / self.size().x)
    }

    /// One frame, with its longer side this many pixels.
    pub fn frame(&self, frame: Frame, side: u32) -> Option<Pixmap> {
        let cell = self.size() / U16Vec2::from(frame.grid).as_vec2();
        let (corner, size) = (
            cell * U16Vec2::from(frame.cell).as_vec2(),
            (cell * (side as f32 / cell.max_element())).round().max(Vec2::ONE),
        );
        let mut out = match self {
            Self::Vector(tree) => {
                let (mut out, scale) = (Pixmap::new(size.x as u32, size.y as u32)?, size / cell);
                resvg::render(
                    tree,
                    Transform::from_scale(scale.x, scale.y).pre_translate(-corner.x, -corner.y),
                    &mut out.as_mut(),
                );
                out
            }
            Self::Pixels(pixels) => {
                let part = IntRect::from_xywh(corner.x as i32, corner.y as i32, cell.x as u32, cell.y as u32)?;
                resized(&pixels.clone_rect(part)?, size.as_uvec2())?
            }
        };
        frame.tint.into_iter().for_each(|tint| tint_greys(&mut out, tint));
        if frame.is_mirrored {
            out.pixels_mut().chunks_exact_mut(size.x as usize).for_each(<[_]>::reverse);
        }
        Some(out)
    }
}
