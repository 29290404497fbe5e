//! Decoding SVG and PNG sprites.

use resvg::usvg;
use tiny_skia::{FilterQuality, Pixmap, PixmapPaint, Transform};

use crate::shape::Sprite;

/// The longest side of a PNG, in pixels: 64 MiB once decoded.
const PNG_SIDE: u32 = 4096;
/// Elements in an SVG. References between them can multiply the work, so they are limited as well.
const SVG_ELEMENTS: u32 = 20_000;

pub(crate) enum Picture {
    Vector(Box<usvg::Tree>),
    Pixels(Pixmap),
}

impl Sprite {
    pub fn decode(&self) -> Result<Picture, String> {
        if let Some(size) = self.png_size() {
            if size.max_element() > PNG_SIDE {
                return Err(format!("it is over the limit of {PNG_SIDE} pixels a side"));
            }
            return Pixmap::decode_png(&self.bytes).map(Picture::Pixels).map_err(|error| error.to_string());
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
            let document =
                usvg::roxmltree::Document::parse_with_options(&text, xml).map_err(|error| error.to_string())?;
            usvg::Tree::from_xmltree(&document, &options, &usvg::Resolvers { image_href: no_images })
                .map_err(|error| error.to_string())
        };
        crate::big_stack::with_big_stack(parse).map(|tree| Picture::Vector(Box::new(tree)))
    }
}

impl Picture {
    pub fn size(&self) -> (f32, f32) {
        match self {
            Self::Vector(tree) => (tree.size().width(), tree.size().height()),
            Self::Pixels(pixels) => (pixels.width() as f32, pixels.height() as f32),
        }
    }

    /// The picture with its longer side this many pixels.
    pub fn at_size(&self, side: u32) -> Option<Pixmap> {
        let (width, height) = self.size();
        let scale = side as f32 / width.max(height);
        let mut out = Pixmap::new((width * scale).ceil() as u32, (height * scale).ceil() as u32)?;
        match self {
            Self::Vector(tree) => resvg::render(tree, Transform::from_scale(scale, scale), &mut out.as_mut()),
            Self::Pixels(pixels) => {
                // Shrinking by more than half at a time would skip pixels.
                let larger = if scale < 0.5 { self.at_size(side * 2) } else { None };
                let (source, scale) = larger.as_ref().map_or((pixels, scale), |larger| (larger, 0.5));
                let paint = PixmapPaint { quality: FilterQuality::Bilinear, ..PixmapPaint::default() };
                out.draw_pixmap(0, 0, source.as_ref(), &paint, Transform::from_scale(scale, scale), None);
            }
        }
        Some(out)
    }
}
