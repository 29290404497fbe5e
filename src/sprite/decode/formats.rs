//! Decoding the formats that only a level's art comes in.

use std::panic::catch_unwind;

use aseprite_loader::binary::chunk::Chunk;
use aseprite_loader::binary::chunks::cel::CelContent;
use aseprite_loader::binary::chunks::layer::LayerType;
use aseprite_loader::binary::raw_file::parse_raw_file;
use aseprite_loader::loader::{AsepriteFile, LayerSelection};
use glam::UVec2;
use tiny_skia::{ColorU8, Pixmap};
use zune_jpeg::JpegDecoder;
use zune_jpeg::zune_core::bytestream::ZCursor;
use zune_jpeg::zune_core::colorspace::ColorSpace;
use zune_jpeg::zune_core::options::DecoderOptions;

use crate::limits;

const DAMAGED: &str = "it is damaged";
/// The length of an Aseprite file's header.
const HEADER: usize = 128;

fn pixmap(plain: &[u8], size: UVec2) -> Result<Pixmap, String> {
    let mut pixmap = Pixmap::new(size.x, size.y).filter(|it| it.data().len() == plain.len()).ok_or(DAMAGED)?;
    for (pixel, &[red, green, blue, opacity]) in pixmap.pixels_mut().iter_mut().zip(plain.as_chunks().0) {
        *pixel = ColorU8::from_rgba(red, green, blue, opacity).premultiply();
    }
    Ok(pixmap)
}

pub(super) fn jpeg(bytes: &[u8], size: UVec2) -> Result<Pixmap, String> {
    let options = DecoderOptions::default().set_max_width(size.x as usize).set_max_height(size.y as usize);
    let options = options.jpeg_set_out_colorspace(ColorSpace::RGBA);
    let plain = catch_unwind(|| JpegDecoder::new_with_options(ZCursor::new(bytes), options).decode());
    pixmap(&plain.map_err(|_| DAMAGED)?.map_err(|error| error.to_string().trim().to_owned())?, size)
}

/// The visible layers of the first frame, which is what the level editors show.
pub(super) fn aseprite(bytes: &[u8], size: UVec2) -> Result<Pixmap, String> {
    let plain = catch_unwind(|| flatten(first_frame(bytes).ok_or(DAMAGED)?, size));
    pixmap(&plain.map_err(|_| DAMAGED)??, size)
}

/// The same file with no other frames, since the decoder makes room for every layer in every frame.
fn first_frame(bytes: &[u8]) -> Option<&[u8]> {
    let length = u32::from_le_bytes(*bytes.get(HEADER..)?.first_chunk()?) as usize;
    bytes.get(..HEADER.checked_add(length)?)
}

/// The decoder trusts the cels' sizes and layers.
fn check_cels(bytes: &[u8]) -> Result<(), String> {
    let file = parse_raw_file(bytes).map_err(|_| DAMAGED)?;
    let chunks = &file.frames.first().ok_or(DAMAGED)?.chunks;
    let (mut layers, mut pixels) = (0, 0);
    for chunk in chunks {
        match chunk {
            Chunk::Layer(layer) if matches!(layer.layer_type, LayerType::Normal | LayerType::Group) => layers += 1,
            Chunk::Layer(_) => return Err("it has a tilemap layer, which Aseprite can convert to a plain one".into()),
            Chunk::Cel(cel) => match &cel.content {
                CelContent::Image(image) if usize::from(cel.layer_index) < layers => {
                    pixels += u64::from(image.width) * u64::from(image.height);
                }
                _ => return Err(DAMAGED.into()),
            },
            _ => {}
        }
    }
    let too_large = || format!("its layers have more than {} million pixels", limits::LEVEL_PIXELS >> 20);
    (pixels <= limits::LEVEL_PIXELS).then_some(()).ok_or_else(too_large)
}

fn flatten(bytes: &[u8], size: UVec2) -> Result<Vec<u8>, String> {
    check_cels(bytes)?;
    let mut file = AsepriteFile::load(bytes).map_err(|_| DAMAGED)?;
    for (nth, image) in file.images.iter().enumerate() {
        let length = 4 * usize::from(image.width) * usize::from(image.height);
        let is_whole = image.compressed || image.data.len() == length || file.file.header.color_depth.bpp() != 32;
        is_whole.then(|| file.load_image(nth, &mut vec![0; length]).ok()).flatten().ok_or(DAMAGED)?;
    }
    // The decoder knows nothing of a hidden group, or of a cel's own opacity.
    let mut groups: Vec<bool> = Vec::new();
    for ((layer, chunk), cel) in file.layers.iter_mut().zip(&file.file.layers).zip(&file.file.frames[0].cels) {
        groups.truncate(chunk.child_level.into());
        layer.visible &= groups.last() != Some(&false);
        groups.push(layer.visible);
        layer.opacity = (u32::from(layer.opacity) * cel.as_ref().map_or(255, |it| u32::from(it.opacity)) / 255) as u8;
    }
    let mut plain = vec![0; 4 * size.element_product() as usize];
    file.render_frame(0, &mut plain, &LayerSelection::Visible).map_err(|_| DAMAGED)?;
    Ok(plain)
}
