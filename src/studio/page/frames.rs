//! One turn of the page's loop: time passes, and the studio is drawn if anything has changed.

use egui::{Context, Modifiers, OutputCommand, Shape};
use serde::Serialize;

use super::font_fallback::fonts;
use super::input::{Event, Frame};
use super::painting::{Painter, Painting};
use crate::studio::gamepad::Signal;
use crate::studio::ui::Studio;
use crate::studio::{Nobody, Session};

/// The buttons of a browser's standard gamepad, in its order.
const PAD_BUTTONS: &str = "pad_south pad_east pad_west pad_north pad_left_bumper pad_right_bumper pad_left_trigger \
                           pad_right_trigger pad_select pad_start - - pad_up pad_down pad_left pad_right";

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
pub(super) struct Output {
    painting: Painting,
    /// As CSS names it.
    cursor: String,
    copied: Option<String>,
    /// Where the text cursor is, if a text has the keys.
    caret: Option<[f32; 2]>,
    interrupts_composition: bool,
    texts: Vec<Text>,
}

/// A row of text that can be seen.
#[derive(Serialize)]
struct Text {
    text: String,
    /// Left, top, right and bottom.
    at: [f32; 4],
}

#[derive(Default)]
pub(super) struct Frames {
    context: Context,
    painter: Painter,
    modifiers: Modifiers,
    /// The last frame's time, size and scale.
    last: Option<(f64, [u32; 2], f32)>,
    /// When egui next wants to be drawn.
    repaint_at: f64,
}

fn list_text(shape: &Shape, clip: egui::Rect, texts: &mut Vec<Text>) {
    match shape {
        Shape::Vec(shapes) => shapes.iter().for_each(|shape| list_text(shape, clip, texts)),
        Shape::Text(shape) => texts.extend(shape.galley.rows.iter().filter_map(|row| {
            let at = row.rect().translate(shape.pos.to_vec2()).intersect(clip);
            at.is_positive().then(|| Text { text: row.text(), at: [at.min.x, at.min.y, at.max.x, at.max.y] })
        })),
        _ => {}
    }
}

fn css_cursor(cursor: egui::CursorIcon) -> &'static str {
    use egui::CursorIcon::*;
    match cursor {
        PointingHand => "pointer",
        Text => "text",
        Crosshair => "crosshair",
        Move | AllScroll => "move",
        Grab => "grab",
        Grabbing => "grabbing",
        NotAllowed | NoDrop => "not-allowed",
        ResizeHorizontal | ResizeColumn | ResizeEast | ResizeWest => "ew-resize",
        ResizeVertical | ResizeRow | ResizeNorth | ResizeSouth => "ns-resize",
        ResizeNwSe | ResizeNorthWest | ResizeSouthEast => "nwse-resize",
        ResizeNeSw | ResizeNorthEast | ResizeSouthWest => "nesw-resize",
        _ => "default",
    }
}

/// What the game takes directly, and not through the panels.
fn give_to_the_game(session: &mut Session, event: &Event) {
    match *event {
        Event::PadButton { button, pressed } => PAD_BUTTONS
            .split(' ')
            .nth(button)
            .into_iter()
            .for_each(|it| session.take_signal(Signal::Button(it, pressed))),
        Event::PadStick(lean) => session.take_signal(Signal::Stick(lean.into())),
        Event::PadGone => session.take_signal(Signal::Unplugged),
        Event::Focus(false) => session.lose_focus(),
        _ => {}
    }
}

impl Frames {
    pub fn repaint(&mut self) {
        self.repaint_at = 0.0;
    }

    /// Gives nothing if the last picture still stands.
    pub fn run(&mut self, studio: &mut Studio, frame: Frame) -> Option<Output> {
        let (time, size, lists_text) = (frame.time, frame.size, frame.lists_text);
        let last = self.last.replace((time, size, frame.scale));
        if last.is_none() {
            // The browser zooms the page itself.
            self.context.options_mut(|options| options.zoom_with_keyboard = false);
            self.context.set_fonts(fonts());
        }
        frame.events.iter().for_each(|event| give_to_the_game(&mut studio.session, event));
        let is_new = studio.session.update(last.map_or(0.0, |(then, ..)| (time - then).max(0.0)), &mut Nobody);
        let is_resized = last.is_none_or(|(_, old_size, scale)| (old_size, scale) != (size, frame.scale));
        if !(is_new || is_resized || lists_text || !frame.events.is_empty() || self.repaint_at <= time) {
            return None;
        }

        let output = self.context.run_ui(frame.for_egui(&mut self.modifiers), |ui| studio.show(ui));
        let viewport = output.viewport_output.get(&egui::ViewportId::ROOT);
        self.repaint_at = time + viewport.map_or(0.0, |it| it.repaint_delay.as_secs_f64());
        let mut texts = Vec::new();
        output.shapes.iter().filter(|_| lists_text).for_each(|it| list_text(&it.shape, it.clip_rect, &mut texts));
        let platform = output.platform_output;
        let copied = |command| if let OutputCommand::CopyText(text) = command { Some(text) } else { None };
        Some(Output {
            painting: self.painter.paint(studio, size, &self.context, output.shapes, output.textures_delta),
            cursor: css_cursor(platform.cursor_icon).into(),
            caret: platform.ime.map(|ime| ime.cursor_rect.left_bottom().into()),
            interrupts_composition: platform.ime.is_some_and(|ime| ime.should_interrupt_composition),
            copied: platform.commands.into_iter().filter_map(copied).next_back(),
            texts,
        })
    }
}
