//! What is above and below the text: the file's name and its buttons, any trouble with it, and the status line.

use egui::{Align, Button, Label, Layout, RichText, ScrollArea, Ui};

use super::editor::Editor;
use super::marks::tint_of;
use super::search::Search;
use crate::diagnostic::Place;
use crate::studio::Session;
use crate::studio::buffers::Trouble;
use crate::studio::code::Change;
use crate::studio::live::Spot;
use crate::studio::ui::{theme, touch};

/// A menu of every file. Gives the one that is clicked.
pub(super) fn file_menu(ui: &mut Ui, session: &Session) -> Option<String> {
    let title = |name: &str| {
        let is_edited = session.buffers.edited().any(|(_, buffer)| buffer.name == name);
        theme::text(&format!("{name}{}", if is_edited { " •" } else { "" })).color(if is_edited {
            theme::ACCENT
        } else {
            theme::TEXT
        })
    };
    let shown = session.buffers.shown.map_or("", |nth| &session.buffers.all[nth].name);
    let button = Button::new((
        title(shown.rsplit('/').next().filter(|it| !it.is_empty()).map_or("Choose a file", |_| shown)),
        "⏷",
    ))
    .truncate();
    let mut clicked = None;
    let list = |ui: &mut Ui| {
        ui.style_mut().wrap_mode = Some(egui::TextWrapMode::Extend);
        for (heading, names) in session.text_files().into_iter().filter(|(_, names)| !names.is_empty()) {
            ui.label(theme::quiet(heading));
            clicked = clicked
                .take()
                .or(names.into_iter().filter(|it| ui.selectable_label(it == shown, title(it)).clicked()).last());
        }
    };
    let menu = egui::containers::menu::MenuButton::from_button(button);
    let height = (ui.ctx().content_rect().height() - 40.0).min(480.0);
    let (response, _) = menu.ui(ui, |ui| ScrollArea::vertical().max_height(height).show(ui, list));
    response.on_hover_text("Show another script or scene");
    clicked
}

/// From right to left.
pub(super) fn buttons(ui: &mut Ui, session: &mut Session, nth: usize, (editor, search): (&mut Editor, &mut Search)) {
    let buffer = &mut session.buffers.all[nth];
    if ui.selectable_label(search.is_open, "Find").on_hover_text("Find and replace (Ctrl+F)").clicked() {
        if search.is_open { search.is_open = false } else { search.open("") }
    }
    for (name, tip, is_redo) in [("⟳", "Redo (Ctrl+Y)", true), ("⟲", "Undo (Ctrl+Z)", false)] {
        if ui
            .add_enabled(editor.history.has_a_step(is_redo), Button::new(name).frame_when_inactive(false))
            .on_hover_text(tip)
            .clicked()
        {
            editor.undo(ui.ctx(), &mut buffer.text, is_redo);
        }
    }
    let discard = Button::new("Revert file").frame_when_inactive(false);
    if buffer.is_edited()
        && ui.add(discard).on_hover_text("Go back to the saved text. Undo brings the typing back.").clicked()
    {
        buffer.text.clone_from(&buffer.base);
        editor.follow(ui.ctx(), &buffer.text, Change::Command);
    }
}

/// A line about the file, with what can be done about it.
pub(super) fn banner(ui: &mut Ui, session: &mut Session, nth: usize) {
    let buffer = &session.buffers.all[nth];
    let (original, is_rewound) = (session.way_to_copy(&buffer.name), session.runs_an_older_text_of(&buffer.name));
    let (words, action) = match buffer.trouble {
        Some(Trouble::Encoding) => ("This file's encoding cannot hold what you typed.", Some("Save as UTF-8")),
        Some(Trouble::Deleted) => ("This file has been deleted or moved.", Some("Save it again")),
        None if is_rewound => ("Rewound to before your edit: the older text is running.", Some("Run the new one")),
        None if buffer.path.is_some() => return,
        // The menus' bar has the button.
        None if session.is_built_in() => ("This example is built in. Your changes go in a copy.", None),
        None if original.is_some() => ("This is built in. Your changes go in a copy.", Some("Make a copy…")),
        None => ("This file is inside the replay, and cannot be changed.", None),
    };
    let (trouble, tint) = (
        buffer.trouble,
        if buffer.is_edited() || buffer.trouble.is_some() || is_rewound { theme::ACCENT } else { theme::QUIET },
    );
    let height = if action.is_some() { theme::row_height(ui, 20.0) } else { 20.0 };
    ui.allocate_ui_with_layout([ui.available_width(), height].into(), Layout::right_to_left(Align::Center), |ui| {
        match trouble {
            _ if !action.is_some_and(|action| ui.button(action).clicked()) => {}
            Some(Trouble::Encoding) => session.save_as_utf8(nth),
            Some(Trouble::Deleted) => {
                session.buffers.all[nth].base.clear();
                session.save();
            }
            None if is_rewound => {
                session.simulation.adopt_latest();
                session.reloaded();
            }
            None => session.copy_on_offer = original,
        }
        ui.with_layout(Layout::left_to_right(Align::Center), |ui| {
            ui.add(Label::new(RichText::new(words).color(tint)).truncate())
        });
    });
}

/// Where the cursor is, and what is lit. Gives a place that has been clicked.
pub(super) fn status(ui: &mut Ui, editor: &Editor, who: Option<&str>, spots: &[Spot]) -> Option<Place> {
    let (cursor, mut clicked) = (editor.selection(ui.ctx()).end, None);
    let span = editor.page.span(cursor..cursor);
    ui.allocate_ui_with_layout([ui.available_width(), 16.0].into(), Layout::right_to_left(Align::Center), |ui| {
        ui.label(theme::quiet(&format!("line {}, column {}", span.line + 1, span.columns.start + 1)));
        ui.with_layout(Layout::left_to_right(Align::Center), |ui| {
            let hint = touch::tapping(ui.ctx(), "Click an agent to light up what it is running.");
            let words = who.map_or(hint, |who| format!("{who}:"));
            ui.add(Label::new(theme::quiet(&words)).truncate());
            for spot in spots {
                let label = Label::new(theme::quiet(&spot.title).color(tint_of(spot.activity)))
                    .truncate()
                    .sense(egui::Sense::click());
                if ui.available_width() > 40.0 && ui.add(label).on_hover_text(format!("Show {}", spot.place)).clicked()
                {
                    clicked = Some(spot.place.clone());
                }
            }
        });
    });
    clicked
}
