//! What the fingers on a touch screen are doing.
//!
//! egui's own pinch does not begin unless it has a pointer, which a page takes away when a second finger lands.

use std::collections::BTreeMap;

use egui::{Context, Event, Id, Pos2, TouchId, TouchPhase, Vec2};

/// How far a finger may move and still be tapping, in points.
const SLOP: f32 = 10.0;

/// It lasts from the first finger's landing to the frame in which the last one lifts.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Gesture {
    /// So far.
    Tap,
    /// By the way that it set off.
    HorizontalDrag,
    VerticalDrag,
    Pinch,
}

/// What a pinch has done in this frame.
#[derive(Clone, Copy)]
pub(super) struct Pinch {
    /// Where its first finger landed.
    pub origin: Pos2,
    /// The middle of the fingers, before and after.
    pub from: Pos2,
    pub to: Pos2,
    pub zoom: f32,
}

#[derive(Clone, Default)]
struct Fingers {
    places: BTreeMap<TouchId, Pos2>,
    origin: Pos2,
    gesture: Option<Gesture>,
    pinch: Option<Pinch>,
}

impl Fingers {
    /// Their middle, and their mean distance from it.
    fn spread(&self) -> (Pos2, f32) {
        let count = self.places.len().max(1) as f32;
        let middle = (self.places.values().fold(Vec2::ZERO, |sum, at| sum + at.to_vec2()) / count).to_pos2();
        (middle, self.places.values().map(|at| at.distance(middle)).sum::<f32>() / count)
    }

    fn land(&mut self, finger: TouchId, at: Pos2) {
        self.places.insert(finger, at);
        if self.places.len() == 1 {
            (self.origin, self.gesture) = (at, Some(Gesture::Tap));
        } else {
            self.gesture = Some(Gesture::Pinch);
        }
    }

    fn slide(&mut self, finger: TouchId, at: Pos2) {
        let (from, before) = self.spread();
        self.places.entry(finger).and_modify(|place| *place = at);
        let ((to, after), offset) = (self.spread(), at - self.origin);
        match self.gesture {
            Some(Gesture::Tap) if offset.length() > SLOP => {
                let is_vertical = offset.y.abs() > offset.x.abs();
                self.gesture = Some(if is_vertical { Gesture::VerticalDrag } else { Gesture::HorizontalDrag });
            }
            Some(Gesture::Pinch) => {
                let pinch = self.pinch.get_or_insert(Pinch { origin: self.origin, from, to: from, zoom: 1.0 });
                pinch.to += to - from;
                pinch.zoom *= after.max(1.0) / before.max(1.0);
            }
            _ => {}
        }
    }
}

fn with_the_fingers<T>(context: &Context, act: impl FnOnce(&mut Fingers) -> T) -> T {
    context.data_mut(|data| act(data.get_temp_mut_or_default(Id::new("fingers"))))
}

/// Call it at the start of each frame.
pub(super) fn follow(context: &Context) {
    if !has_been_seen(context) {
        return;
    }
    context.options_mut(|options| options.input_options.max_click_dist = SLOP);
    let events = context.input(|input| input.events.clone());
    with_the_fingers(context, |fingers| {
        fingers.pinch = None;
        fingers.gesture.take_if(|_| fingers.places.is_empty());
        for event in events {
            match event {
                Event::Touch { id, phase: TouchPhase::Start, pos, .. } => fingers.land(id, pos),
                Event::Touch { id, phase: TouchPhase::Move, pos, .. } => fingers.slide(id, pos),
                Event::Touch { id, .. } => drop(fingers.places.remove(&id)),
                _ => {}
            }
        }
    });
}

pub(super) fn has_been_seen(context: &Context) -> bool {
    context.input(|input| input.has_touch_screen())
}

/// Whichever words suit how the studio is being worked.
pub(super) fn wording<'a>(context: &Context, for_a_mouse: &'a str, for_a_finger: &'a str) -> &'a str {
    if has_been_seen(context) { for_a_finger } else { for_a_mouse }
}

/// A hint about clicking, as one about tapping if need be.
pub(super) fn tapping(context: &Context, hint: &str) -> String {
    if has_been_seen(context) { hint.replace("Click", "Tap").replace("click", "tap") } else { hint.into() }
}

/// `None` while the pointer is a mouse.
pub(super) fn gesture(context: &Context) -> Option<Gesture> {
    with_the_fingers(context, |fingers| fingers.gesture)
}

pub(super) fn pinch(context: &Context) -> Option<Pinch> {
    with_the_fingers(context, |fingers| fingers.pinch)
}
