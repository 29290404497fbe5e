//! The one panel that a small screen has room for: under the world, or beside it on a phone that is on its side.

use egui::{Align, Layout, Panel, ScrollArea, Ui};

use super::{Studio, screen, theme};

/// Of the room that the bars leave.
const SHARE_OF_HEIGHT: f32 = 0.55;
const SHARE_OF_WIDTH: f32 = 0.45;

/// The first three close each other. They cover the last two, which come back when they are closed.
#[derive(Clone, Copy, Debug, Hash, PartialEq)]
enum Page {
    Script,
    Mind,
    Watch,
    Level,
    Inspector,
}

#[derive(Clone, Copy, Default, PartialEq)]
enum LevelTab {
    #[default]
    Tools,
    Properties,
    List,
}

#[derive(Default)]
pub(super) struct Sheet {
    page: Option<Page>,
    was_arranging: bool,
    level_tab: LevelTab,
}

impl Sheet {
    pub fn is_open(&self) -> bool {
        self.page.is_some()
    }
}

impl Studio {
    /// Turns to whichever panel has just been opened.
    fn turn_the_sheet(&mut self) -> Option<Page> {
        let is_arranging = self.arranging.is_some();
        let has_begun_arranging = !std::mem::replace(&mut self.sheet.was_arranging, is_arranging) && is_arranging;
        let covers =
            [(Page::Script, self.script.is_open), (Page::Mind, self.shows_mind), (Page::Watch, self.watch.is_some())];
        let mut open = covers.into_iter().filter_map(|(page, is_open)| is_open.then_some(page));
        let newest = open.clone().find(|page| Some(*page) != self.sheet.page);
        let cover = newest.or(open.next().filter(|_| !has_begun_arranging));
        (self.script.is_open, self.shows_mind) = (cover == Some(Page::Script), cover == Some(Page::Mind));
        self.watch.take_if(|_| cover != Some(Page::Watch));
        let inspector = self.explanation.is_some().then_some(Page::Inspector);
        self.sheet.page = cover.or(is_arranging.then_some(Page::Level)).or(inspector);
        self.sheet.page
    }

    pub(super) fn sheet(&mut self, ui: &mut Ui) {
        let Some(page) = self.turn_the_sheet() else { return };
        let panel = if screen::is_one_column(ui.ctx()) {
            Panel::bottom("sheet").exact_size((ui.available_height() * SHARE_OF_HEIGHT).round())
        } else {
            Panel::right("sheet").exact_size((ui.available_width() * SHARE_OF_WIDTH).round())
        };
        let frame = if page == Page::Script { egui::Frame::new().fill(theme::PAGE) } else { theme::panel() };
        panel.frame(frame).resizable(false).show(ui, |ui| {
            // What is too big must not move the sheet, and each page keeps its own place in its scrolling.
            let mut ui = ui.new_child(egui::UiBuilder::new().id_salt(page).max_rect(ui.max_rect()));
            match page {
                Page::Script => self.script.show(&mut ui, &mut self.session, self.explanation.as_ref()),
                Page::Mind => self.mind_page(&mut ui),
                Page::Watch => self.watch(&mut ui),
                Page::Level => self.level_page(&mut ui),
                Page::Inspector => self.inspector(&mut ui),
            }
        });
    }

    fn mind_page(&mut self, ui: &mut Ui) {
        let title = self.explanation.as_ref().map_or("Mind".into(), |why| format!("Mind of {}", why.title));
        self.shows_mind &= !heading(ui, "Close the mind", |ui| {
            ui.add(egui::Label::new(theme::text(&title).size(15.0)).truncate());
        });
        self.mind(ui);
    }

    fn level_page(&mut self, ui: &mut Ui) {
        let tabs = [(LevelTab::Tools, "Tools"), (LevelTab::Properties, "Properties"), (LevelTab::List, "List")];
        let is_closed = heading(ui, "Close the level editor", |ui| {
            for (tab, name) in tabs {
                ui.selectable_value(&mut self.sheet.level_tab, tab, name);
            }
        });
        ui.separator();
        match (self.sheet.level_tab, &mut self.arranging) {
            (LevelTab::Tools, Some(tools)) => {
                let bar = |ui: &mut Ui| tools.bar(ui, &mut self.session, &mut self.pickers);
                ScrollArea::vertical().id_salt("tools").auto_shrink(false).show(ui, bar);
            }
            (LevelTab::List, _) => self.list_of_things(ui),
            _ => self.fields(ui, ui.available_height()),
        }
        if is_closed {
            self.toggle_arranging();
        }
    }
}

/// True if its close button has been pressed.
fn heading(ui: &mut Ui, label: &str, left: impl FnOnce(&mut Ui)) -> bool {
    let size = [ui.available_width(), ui.spacing().interact_size.y].into();
    let row = ui.allocate_ui_with_layout(size, Layout::right_to_left(Align::Center), |ui| {
        let is_closed = theme::close_button(ui, label);
        ui.with_layout(Layout::left_to_right(Align::Center), left);
        is_closed
    });
    row.inner
}
