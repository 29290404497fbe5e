//! A TrueType font whose glyphs are all blank. It keeps room for the letters that the studio's own fonts lack.

use std::ops::RangeInclusive;

const EM: u16 = 1000;
/// The code points that it has, and their widths. egui cannot lay out scripts that run from right to left.
const RANGES: [(RangeInclusive<u32>, u16); 4] =
    [(0x900..=0x2e7f, 600), (0x2e80..=0xd7ff, EM), (0xff00..=0xffef, EM), (0x1f000..=0x1faff, 1200)];

pub(super) fn covers(letter: char) -> bool {
    RANGES.iter().any(|(range, _)| range.contains(&letter.into()))
}

fn shorts(numbers: impl IntoIterator<Item = u16>) -> Vec<u8> {
    numbers.into_iter().flat_map(u16::to_be_bytes).collect()
}

fn longs(numbers: impl IntoIterator<Item = u32>) -> Vec<u8> {
    numbers.into_iter().flat_map(u32::to_be_bytes).collect()
}

/// The tables are as the OpenType specification gives them. Fields that a reader does not need are zero.
pub(super) fn bytes() -> Vec<u8> {
    // Glyph 0 stands for a missing letter.
    let (mut widths, mut groups) = (vec![EM], Vec::new());
    for (range, width) in RANGES {
        groups.extend([*range.start(), *range.end(), widths.len() as u32]);
        widths.extend(range.map(|_| width));
    }
    let (glyphs, ascent, descent) = (widths.len() as u16, 800, (-200i16).cast_unsigned());
    let subtable = [12 << 16, 16 + 4 * groups.len() as u32, 0, RANGES.len() as u32];
    let tables = [
        (b"cmap", [shorts([0, 1, 3, 10, 0, 12]), longs(subtable), longs(groups)].concat()),
        (b"glyf", vec![0; 4]),
        (b"head", [longs([1 << 16, 0, 0, 0x5f0f_3cf5]), shorts([0, EM]), vec![0; 36]].concat()),
        (b"hhea", [shorts([1, 0, ascent, descent]), vec![0; 26], shorts([glyphs])].concat()),
        (b"hmtx", shorts(widths.into_iter().flat_map(|width| [width, 0]))),
        (b"loca", vec![0; 2 * usize::from(glyphs) + 2]),
        (b"maxp", [shorts([1, 0, glyphs]), vec![0; 26]].concat()),
    ];
    let (mut font, mut body) = (shorts([1, 0, tables.len() as u16, 0, 0, 0]), Vec::new());
    let start = font.len() + 16 * tables.len();
    for (tag, table) in tables {
        font.extend(longs([u32::from_be_bytes(*tag), 0, (start + body.len()) as u32, table.len() as u32]));
        body.extend(table);
        body.resize(body.len().next_multiple_of(4), 0);
    }
    [font, body].concat()
}
