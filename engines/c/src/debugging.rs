//! Showing agents' minds in the game's own window.

use std::ffi::c_char;

use ethogram::{AgentId, Line, Text};

use crate::arguments::fill;
use crate::handles::with;
use crate::loading::EthogramSimulation;
use crate::returned::returned;

/// A thin line. Its colour is red, green, blue and opacity.
#[repr(C)]
pub struct EthogramLine {
    pub from_x: f32,
    pub from_y: f32,
    pub to_x: f32,
    pub to_y: f32,
    pub colour: [u8; 4],
}

/// Words, centred on a point.
#[repr(C)]
pub struct EthogramText {
    pub text: *const c_char,
    pub x: f32,
    pub y: f32,
    pub colour: [u8; 4],
}

/// What a debug overlay shows, in world units.
#[repr(C)]
pub struct EthogramOverlay {
    pub lines: *const EthogramLine,
    pub line_count: usize,
    pub texts: *const EthogramText,
    pub text_count: usize,
}

/// The mind of one agent, or with 0 of the first 200: each one's body, path, view cone, state and label, and all
/// that scripts have drawn with `draw`.
#[unsafe(no_mangle)]
pub extern "C" fn ethogram_overlay(simulation: *mut EthogramSimulation, id: u32) -> *const EthogramOverlay {
    with(simulation, |it| {
        let overlay = it.run.overlay((id != 0).then_some(AgentId(id)));
        let line = |&Line { from: [from_x, from_y], to: [to_x, to_y], colour, .. }| EthogramLine {
            from_x,
            from_y,
            to_x,
            to_y,
            colour,
        };
        Ok(returned("overlay", |arena| {
            let text =
                |&Text { at: [x, y], ref text, colour, .. }| EthogramText { text: arena.text(text), x, y, colour };
            let (lines, texts) = (overlay.lines.iter().map(line).collect(), overlay.texts.iter().map(text).collect());
            let (line_count, text_count) = (overlay.lines.len(), overlay.texts.len());
            let overlay =
                EthogramOverlay { lines: arena.items(lines), line_count, texts: arena.items(texts), text_count };
            arena.items(vec![overlay])
        }))
    })
}

/// Why an agent is doing what it is doing, as several lines of text. The wording may change.
#[unsafe(no_mangle)]
pub extern "C" fn ethogram_explain(simulation: *mut EthogramSimulation, id: u32) -> *const c_char {
    with(simulation, |it| {
        let explanation = it.run.explain(AgentId(id))?;
        Ok(returned("explain", |arena| arena.text(&explanation)))
    })
}

/// x and y of each corner of the path that an agent is following, from where it is to its goal. It writes the `count`
/// of numbers, which is 0 if there is no path.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ethogram_path(simulation: *mut EthogramSimulation, id: u32, count: *mut usize) -> *const f32 {
    with(simulation, |it| {
        let numbers = it.run.path(AgentId(id))?.concat();
        unsafe { fill(count, 1, "count", [numbers.len()]) }?;
        Ok(returned("path", |arena| arena.items(numbers)))
    })
}
