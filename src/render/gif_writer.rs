//! Pictures to an animated GIF. Each frame holds only the pixels that changed.

use gif::{DisposalMethod, Encoder, Frame, Repeat};

pub(crate) struct GifWriter {
    encoder: Encoder<Vec<u8>>,
    size: [u16; 2],
    /// Hundredths of a second between frames. A GIF has only whole ones, so the fractions are carried on.
    delay: f64,
    frames: u32,
    last: Vec<u8>,
}

impl GifWriter {
    pub fn new(size: [u32; 2], seconds_a_frame: f64) -> Result<Self, String> {
        let size = size.map(|side| side as u16);
        let mut encoder = Encoder::new(Vec::new(), size[0], size[1], &[]).map_err(|error| error.to_string())?;
        encoder.set_repeat(Repeat::Infinite).map_err(|error| error.to_string())?;
        Ok(Self { encoder, size, delay: (seconds_a_frame * 100.0).max(2.0), frames: 0, last: Vec::new() })
    }

    pub fn add(&mut self, pixels: &[u8]) -> Result<(), String> {
        let pixels: &[[u8; 4]] = pixels.as_chunks().0;
        let is_changed = |at: &usize| self.last.as_chunks().0.get(*at) != Some(&pixels[*at]);
        let changed: Vec<usize> = (0..pixels.len()).filter(is_changed).collect();
        let (palette, mut buffer) = (Palette::of(changed.iter().map(|&at| pixels[at])), vec![0; pixels.len()]);
        changed.iter().for_each(|&at| buffer[at] = palette.index(pixels[at]));
        let [width, height] = self.size;
        let (palette, buffer) = (Some(palette.colours.into_flattened()), buffer.into());
        self.frames += 1;
        let [start, end] = [self.frames - 1, self.frames].map(|frames| (f64::from(frames) * self.delay).round());
        let frame = Frame {
            width,
            height,
            delay: (end - start) as u16,
            dispose: DisposalMethod::Keep,
            transparent: Some(0),
            palette,
            buffer,
            ..Frame::default()
        };
        self.last = pixels.as_flattened().into();
        self.encoder.write_frame(&frame).map_err(|error| error.to_string())
    }

    pub fn finish(self) -> Result<Vec<u8>, String> {
        self.encoder.into_inner().map_err(|error| error.to_string())
    }
}

/// The commonest colours, kept exactly, so that the ground does not shimmer from frame to frame as it would with a
/// general quantiser. Entry 0 is transparent.
struct Palette {
    colours: Vec<[u8; 3]>,
    nearest: std::collections::HashMap<[u8; 4], u8>,
}

impl Palette {
    fn of(pixels: impl Iterator<Item = [u8; 4]>) -> Self {
        let mut counts = std::collections::HashMap::<[u8; 4], u32>::new();
        pixels.for_each(|pixel| *counts.entry(pixel).or_default() += 1);
        let mut common: Vec<_> = counts.into_iter().collect();
        common.sort_by_key(|&(colour, count)| (std::cmp::Reverse(count), colour));
        let gap =
            |a: &[u8; 3], b: &[u8; 4]| a.iter().zip(b).map(|(a, b)| u32::from(a.abs_diff(*b)).pow(2)).sum::<u32>();
        let mut colours = vec![[0; 3]];
        // Distinct colours get the first places, and near ones whatever is left.
        for least in [900, 100, 0] {
            for (colour, _) in &common {
                if colours.len() < 256
                    && colours[1..].iter().all(|known| gap(known, colour) > if colours.len() < 16 { 0 } else { least })
                {
                    colours.push([colour[0], colour[1], colour[2]]);
                }
            }
        }
        let nearest =
            |colour: &[u8; 4]| (1..colours.len()).min_by_key(|&at| gap(&colours[at], colour)).unwrap_or(0) as u8;
        Self { nearest: common.iter().map(|(colour, _)| (*colour, nearest(colour))).collect(), colours }
    }

    fn index(&self, pixel: [u8; 4]) -> u8 {
        self.nearest[&pixel]
    }
}
