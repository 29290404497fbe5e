//! A layer's tiles, in each of the ways that Tiled writes them.

use std::io::Read;

use base64::Engine;
use base64::engine::{DecodePaddingMode, GeneralPurpose, GeneralPurposeConfig};
use glam::{IVec2, UVec2};
use serde_json::Value as Json;

use super::gid::Gid;
use crate::diagnostic::Result;
use crate::level::draft::Draft;
use crate::level::element::Element;

const BASE64: GeneralPurpose = GeneralPurpose::new(
    &base64::alphabet::STANDARD,
    GeneralPurposeConfig::new().with_decode_padding_mode(DecodePaddingMode::Indifferent),
);

pub(super) fn base64(text: &str) -> Result<Vec<u8>, String> {
    let digits: String = text.split_whitespace().collect();
    BASE64.decode(digits).map_err(|error| format!("its base64 is damaged: {error}"))
}

/// It stops one tile past `count`, so that a small file cannot unpack into a vast one.
fn unpack(text: &str, compression: &str, count: usize) -> Result<Vec<u32>, String> {
    let packed = base64(text)?;
    let damaged = |error: &dyn std::fmt::Display| format!("its {compression} data is damaged: {error}");
    let reader: Box<dyn Read> = match compression {
        "" => Box::new(&packed[..]),
        "zlib" => Box::new(flate2::read::ZlibDecoder::new(&packed[..])),
        "gzip" => Box::new(flate2::read::GzDecoder::new(&packed[..])),
        "zstd" => Box::new(ruzstd::decoding::StreamingDecoder::new(&packed[..]).map_err(|error| damaged(&error))?),
        other => return Err(format!("it is compressed with \"{other}\", and not zlib, gzip or zstd")),
    };
    let mut bytes = Vec::new();
    reader.take(4 * (count as u64 + 1)).read_to_end(&mut bytes).map_err(|error| damaged(&error))?;
    Ok(bytes.as_chunks().0.iter().map(|four| u32::from_le_bytes(*four)).collect())
}

/// `holder` has the tiles, and `format` says how they are written.
fn numbers(holder: Element, format: Element, count: usize) -> Result<Vec<u32>, String> {
    let not_a_tile = |what: &dyn std::fmt::Display| format!("\"{what}\" is not the number of a tile");
    if let Some(Json::Array(list)) = holder.json("data") {
        return list
            .iter()
            .map(|it| it.as_u64().and_then(|it| it.try_into().ok()).ok_or_else(|| not_a_tile(it)))
            .collect();
    }
    let text = holder.text("data").unwrap_or(holder.content());
    let number = |text: &str| text.parse().map_err(|_| not_a_tile(&text));
    match format.text("encoding") {
        Some("base64") => unpack(text, format.text("compression").unwrap_or(""), count),
        Some("csv") => text.split(',').map(str::trim).filter(|it| !it.is_empty()).take(count + 1).map(number).collect(),
        Some(other) => Err(format!("its encoding is \"{other}\", and not csv or base64")),
        None => holder.children("tile", "").map(|tile| tile.text("gid").map_or(Ok(0), number)).collect(),
    }
}

/// The cells that are not empty.
pub(super) fn tiles(draft: &mut Draft, layer: Element) -> Result<Vec<(IVec2, Gid)>> {
    let data =
        if layer.is_xml() { layer.child("data").ok_or_else(|| layer.error("this layer has no data"))? } else { layer };
    let (mut parts, mut tiles) = (Vec::from_iter(data.children("chunk", "chunks").map(|it| (it, it))), Vec::new());
    let is_blank = data.content().trim().is_empty() && data.child("tile").is_none() && !data.has("data");
    // An empty layer of an infinite map has no chunks, and no tiles either.
    parts.extend((parts.is_empty() && !is_blank).then_some((data, layer)));
    for (holder, sized) in parts {
        let (size, first) =
            (UVec2::new(sized.needed("width")?, sized.needed("height")?), sized.pair("x", "y")?.as_ivec2());
        draft.make_room(u64::from(size.x) * u64::from(size.y))?;
        let (count, name) = (size.element_product() as usize, layer.text("name").unwrap_or(""));
        let refuse = |why: String| layer.error(format!("cannot read the layer \"{name}\": {why}"));
        let numbers = numbers(holder, data, count).map_err(refuse)?;
        match numbers.len() {
            found if found > count => return Err(refuse(format!("it holds more than its {count} tiles"))),
            found if found < count => return Err(refuse(format!("it holds {found} tiles, and should have {count}"))),
            _ => {}
        }
        let cell = |at: u32| first + UVec2::new(at % size.x, at / size.x).as_ivec2();
        tiles
            .extend(numbers.into_iter().map(Gid).zip(0..).filter(|it| it.0.id() != 0).map(|(gid, at)| (cell(at), gid)));
    }
    Ok(tiles)
}
