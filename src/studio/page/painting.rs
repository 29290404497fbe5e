//! A frame's pixels and triangles, laid out in memory for the page to hand to WebGL.

use egui::epaint::{ClippedPrimitive, ClippedShape, ImageData, Primitive, Vertex};
use egui::{Context, TextureFilter, TextureId, TexturesDelta};
use serde::Serialize;

use super::font_fallback::{FontFallback, Run};
use crate::render::Raster;
use crate::studio::ui::Studio;

// web/page/painter.ts reads a position, a texture coordinate and a colour, in that order.
const _: () = assert!(
    size_of::<Vertex>() == 20 && std::mem::offset_of!(Vertex, uv) == 8 && std::mem::offset_of!(Vertex, color) == 16
);

/// An address and a length in bytes. It holds until the next frame.
#[derive(Serialize)]
struct Span(usize, usize);

impl Span {
    fn of<T>(items: &[T]) -> Self {
        Self(items.as_ptr().expose_provenance(), size_of_val(items))
    }
}

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
struct Upload {
    texture: u64,
    /// With none, it replaces the whole texture.
    at: Option<[usize; 2]>,
    size: [usize; 2],
    is_smooth: bool,
    pixels: Span,
}

#[derive(Serialize)]
struct Batch {
    texture: u64,
    /// Left, top, right and bottom, in points.
    clip: [f32; 4],
    /// So many indices, after those of the batches before it.
    count: usize,
}

#[derive(Serialize)]
pub(super) struct Painting {
    /// It fills the canvas, under the panels. The start page has none.
    world: Option<Span>,
    uploads: Vec<Upload>,
    /// Each with the number of its texture.
    runs: Vec<(u64, Run)>,
    vertices: Span,
    indices: Span,
    batches: Vec<Batch>,
    freed: Vec<u64>,
}

/// Owns what a [`Painting`] points to.
#[derive(Default)]
pub(super) struct Painter {
    raster: Raster,
    font_fallback: FontFallback,
    world: Vec<u8>,
    vertices: Vec<Vertex>,
    indices: Vec<u32>,
    textures: TexturesDelta,
}

fn number(texture: TextureId) -> u64 {
    let (TextureId::Managed(number) | TextureId::User(number)) = texture;
    number
}

impl Painter {
    pub fn paint(
        &mut self,
        studio: &mut Studio,
        [width, height]: [u32; 2],
        context: &Context,
        mut shapes: Vec<ClippedShape>,
        textures: TexturesDelta,
    ) -> Painting {
        let world = (!studio.is_at_the_start_page()).then(|| {
            self.world.resize(4 * width as usize * height as usize, 0);
            let (picture, camera) = studio.picture();
            self.raster.draw(picture, camera, &mut self.world, width as usize);
            Span::of(&self.world)
        });
        self.vertices.clear();
        self.indices.clear();
        let (scale, mut batches) = (context.pixels_per_point(), Vec::new());
        let (runs, unused) = self.font_fallback.fill_in(&mut shapes, scale);
        for ClippedPrimitive { clip_rect: clip, primitive } in context.tessellate(shapes, scale) {
            let (Primitive::Mesh(mesh), first) = (primitive, self.vertices.len() as u32) else { continue };
            self.indices.extend(mesh.indices.iter().map(|index| first + index));
            self.vertices.extend(mesh.vertices);
            let clip = [clip.min.x, clip.min.y, clip.max.x, clip.max.y].map(|side| side.clamp(0.0, 1e6));
            batches.push(Batch { texture: number(mesh.texture_id), clip, count: mesh.indices.len() });
        }
        self.textures = textures;
        let uploads = self.textures.set.iter().map(|(texture, delta)| {
            let (ImageData::Color(image), is_smooth) =
                (&delta.image, delta.options.magnification == TextureFilter::Linear);
            Upload {
                texture: number(*texture),
                at: delta.pos,
                size: image.size,
                is_smooth,
                pixels: Span::of(&image.pixels),
            }
        });
        let (vertices, indices) = (Span::of(&self.vertices), Span::of(&self.indices));
        let freed = self.textures.free.iter().copied().map(number).chain(unused).collect();
        Painting { world, uploads: uploads.collect(), runs, vertices, indices, batches, freed }
    }
}
