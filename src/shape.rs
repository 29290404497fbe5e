//! Plain drawing data: looks, overlays, and what scripts draw.

use std::sync::Arc;

use glam::{Affine2, UVec2, Vec2};
use serde::{Deserialize, Serialize};

/// Red, green, blue and opacity.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub(crate) struct Colour(pub [u8; 4]);

impl Colour {
    pub const WHITE: Self = Self::rgb(0xf2f0e9);
    pub const GREY: Self = Self::rgb(0x9aa3ad);
    pub const RED: Self = Self::rgb(0xf0655a);
    pub const GREEN: Self = Self::rgb(0x6fd08c);
    pub const BLUE: Self = Self::rgb(0x62b0f5);
    pub const YELLOW: Self = Self::rgb(0xf2cc60);
    /// Colours that tell apart things with none of their own.
    pub const PALETTE: [Self; 8] = [
        Self::BLUE,
        Self::YELLOW,
        Self::GREEN,
        Self::RED,
        Self::rgb(0xc792ea),
        Self::rgb(0x5ad4d0),
        Self::rgb(0xf59e5b),
        Self::rgb(0xf48fb1),
    ];

    pub const fn rgb(hex: u32) -> Self {
        Self([(hex >> 16) as u8, (hex >> 8) as u8, hex as u8, 255])
    }

    /// Any CSS colour.
    pub fn parse(text: &str) -> Result<Self, String> {
        let parsed = if text.len() < 64 && text.is_ascii() { csscolorparser::parse(text).ok() } else { None };
        parsed.map(|colour| Self(colour.to_rgba8())).ok_or_else(|| format!("\"{text}\" is not a colour"))
    }

    /// As `#rrggbb`, with the opacity only if it has any.
    pub fn hex(self) -> String {
        let bytes = &self.0[..if self.0[3] == 255 { 3 } else { 4 }];
        bytes.iter().fold("#".into(), |text: String, byte| format!("{text}{byte:02x}"))
    }

    /// Each part multiplied by the other's.
    pub fn tinted(self, other: Self) -> Self {
        Self([0, 1, 2, 3].map(|at| (u32::from(self.0[at]) * u32::from(other.0[at]) / 255) as u8))
    }

    pub fn faded(self, opacity: f32) -> Self {
        let [r, g, b, a] = self.0;
        Self([r, g, b, (f32::from(a) * opacity) as u8])
    }
}

pub(crate) const COLOUR_HINT: &str = "write a colour as \"#d9a441\" or by its CSS name, such as \"tomato\"";

/// One thing to draw, in world units. Widths and text sizes are in pixels at any zoom.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) enum Shape {
    Line {
        from: Vec2,
        to: Vec2,
        width: f32,
        colour: Colour,
    },
    Arrow {
        from: Vec2,
        to: Vec2,
        colour: Colour,
    },
    Polyline {
        points: Vec<Vec2>,
        width: f32,
        colour: Colour,
    },
    Polygon {
        points: Vec<Vec2>,
        colour: Colour,
    },
    Disc {
        at: Vec2,
        radius: f32,
        colour: Colour,
    },
    Ring {
        at: Vec2,
        radius: f32,
        colour: Colour,
    },
    /// Centred on `at`.
    Text {
        at: Vec2,
        text: Arc<str>,
        size: f32,
        colour: Colour,
    },
    #[serde(skip)]
    Body {
        at: Vec2,
        heading: Vec2,
        radius: f32,
        form: Form,
        colour: Colour,
    },
    /// `radius` is half of its longer side.
    #[serde(skip)]
    Sprite {
        at: Vec2,
        heading: Vec2,
        radius: f32,
        sprite: Arc<Sprite>,
        frame: Frame,
    },
    /// A picture that stands on a point.
    #[serde(skip)]
    Prop {
        foot: Vec2,
        width: f32,
        sprite: Arc<Sprite>,
    },
    /// A polygon that is filled with copies of a picture, each of whose pixels is `scale` units.
    #[serde(skip)]
    Paving {
        points: Vec<Vec2>,
        sprite: Arc<Sprite>,
        scale: f32,
    },
    /// A square of a grid.
    #[serde(skip)]
    Tile {
        corner: Vec2,
        size: Vec2,
        colour: Colour,
    },
    #[serde(skip)]
    Mosaic {
        tiles: Tiles,
        colour: Colour,
    },
}

/// Many rectangles, each as its least and greatest corner.
pub(crate) type Tiles = Arc<[[Vec2; 2]]>;

impl Shape {
    /// How many points it holds.
    pub fn bulk(&self) -> usize {
        if let Self::Polyline { points, .. } | Self::Polygon { points, .. } = self { points.len() } else { 1 }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Form {
    Arrow,
    /// A circle, with a mouth open by this many degrees to each side of the heading.
    Circle {
        mouth: u8,
    },
}

/// One cell of a sprite, and how it is changed.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Frame {
    /// Columns and rows.
    pub grid: [u16; 2],
    pub cell: [u16; 2],
    pub is_mirrored: bool,
    /// For its greys.
    pub tint: Option<Colour>,
}

impl Frame {
    pub const WHOLE: Self = Self { grid: [1, 1], cell: [0, 0], is_mirrored: false, tint: None };
}

/// The contents of a picture's file. An agent's faces +x.
#[derive(Debug, PartialEq)]
pub(crate) struct Sprite {
    pub name: String,
    pub bytes: Arc<[u8]>,
}

impl Sprite {
    /// As its header says, if it is a PNG.
    pub fn png_size(&self) -> Option<UVec2> {
        let side = |at: usize| Some(u32::from_be_bytes(*self.bytes.get(at..)?.first_chunk()?));
        self.bytes.starts_with(b"\x89PNG").then(|| UVec2::new(side(16).unwrap_or(0), side(20).unwrap_or(0)))
    }

    /// Its format and size, if it is made of pixels. Builds with no decoders need the size too.
    pub fn header(&self) -> Option<(PixelFormat, UVec2)> {
        if let Some(size) = self.png_size() {
            return Some((PixelFormat::Png, size));
        }
        let format = match imagesize::image_type(&self.bytes).ok()? {
            imagesize::ImageType::Jpeg => PixelFormat::Jpeg,
            imagesize::ImageType::Aseprite => PixelFormat::Aseprite,
            _ => return None,
        };
        let size = imagesize::blob_size(&self.bytes).ok()?;
        Some((format, UVec2::new(size.width as u32, size.height as u32)))
    }
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum PixelFormat {
    Png,
    Jpeg,
    Aseprite,
}

/// A level's look: parts of pictures, from the bottom up.
#[derive(Debug, Default)]
pub(crate) struct Art {
    /// Boxes of colour, under the stamps: the maps of a world that have a background of their own.
    pub grounds: Vec<([Vec2; 2], Colour)>,
    pub sheets: Vec<Sheet>,
    pub stamps: Vec<Stamp>,
    pub animations: Vec<Animation>,
    /// In its own pixels, each of which is `scale` world units.
    pub size: Vec2,
    pub scale: f32,
}

#[derive(Debug)]
pub(crate) struct Sheet {
    pub sprite: Sprite,
    pub size: UVec2,
    /// A colour that stands for none.
    pub key: Option<Colour>,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Stamp {
    pub sheet: u32,
    /// Left, top, width and height.
    pub part: [u16; 4],
    /// From the part's own pixels to the level's.
    pub placing: Affine2,
    pub tint: Colour,
    /// The number of the one whose frames are drawn in its place.
    pub animation: Option<u32>,
}

impl Stamp {
    pub fn still(sheet: u32, part: [u16; 4], placing: Affine2, tint: Colour) -> Self {
        Self { sheet, part, placing, tint, animation: None }
    }
}

/// It has at least one frame, and loops.
#[derive(Debug)]
pub(crate) struct Animation(pub Vec<TileFrame>);

#[derive(Debug)]
pub(crate) struct TileFrame {
    pub sheet: u32,
    pub part: [u16; 4],
    /// In milliseconds from the start of the loop.
    pub end: u64,
}

impl Animation {
    pub fn frame_at(&self, seconds: f64) -> usize {
        let length = self.0.last().map_or(0, |last| last.end);
        let now = ((seconds * 1000.0).round() as u64).checked_rem(length);
        now.map_or(0, |now| self.0.partition_point(|frame| frame.end <= now))
    }
}

impl Colour {
    /// Out of 2,550.
    pub fn lightness(self) -> u32 {
        let [r, g, b, _] = self.0.map(u32::from);
        3 * r + 6 * g + b
    }

    pub fn is_light(self) -> bool {
        self.lightness() > 1400
    }

    /// What shows up on this colour.
    pub fn ink(self) -> Self {
        if self.is_light() { Self::rgb(0x14181d) } else { Self::WHITE }
    }

    /// The same hue, richer and dark enough to show on a light ground.
    fn deepened(self) -> Self {
        let rich = Self(self.0.map(|part| (u32::from(part).pow(2) / 255) as u8));
        let [r, g, b, _] = rich.0.map(|part| (u32::from(part) * 700 / rich.lightness().max(700)) as u8);
        Self([r, g, b, self.0[3]])
    }

    /// An opaque mixture.
    pub fn towards(self, other: Self, share: f32) -> Self {
        let part = |at: usize| (f32::from(self.0[at]) * (1.0 - share) + f32::from(other.0[at]) * share) as u8;
        Self([part(0), part(1), part(2), 255])
    }
}

/// Marks that explain a run are in colours for a dark ground. This suits them to any.
pub(crate) fn suit_to(ground: Colour, marks: &mut [Shape]) {
    for mark in marks.iter_mut().filter(|_| ground.is_light()) {
        if let Shape::Line { colour, .. }
        | Shape::Arrow { colour, .. }
        | Shape::Polyline { colour, .. }
        | Shape::Disc { colour, .. }
        | Shape::Ring { colour, .. }
        | Shape::Text { colour, .. } = mark
        {
            *colour = colour.deepened();
        }
    }
}

impl Form {
    pub fn corners(self, at: Vec2, heading: Vec2, radius: f32) -> Vec<Vec2> {
        let corners: Vec<Vec2> = match self {
            Self::Arrow => [(1.45, 0.0), (-1.0, 0.9), (-0.5, 0.0), (-1.0, -0.9)].map(Vec2::from).into(),
            Self::Circle { mouth } => {
                let gape = f32::from(mouth).to_radians();
                let rim = (0..=40)
                    .map(|step| Vec2::from_angle(gape + (std::f32::consts::TAU - 2.0 * gape) * step as f32 / 40.0));
                rim.chain([Vec2::new(-0.2, 0.0)]).collect()
            }
        };
        corners.into_iter().map(|corner| at + heading.rotate(corner) * radius).collect()
    }
}

/// Where an arrow's shaft ends, and the corners of its head.
pub(crate) fn arrow_head(from: Vec2, to: Vec2, size: f32) -> (Vec2, [Vec2; 3]) {
    let back = (from - to).clamp_length_max(size);
    (to + back, [to, to + back + back.perp() * 0.45, to + back - back.perp() * 0.45])
}
