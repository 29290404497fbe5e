//! A lane of states along the timeline for each chosen agent.

use egui::{FontId, Rangef, Rect, Sense, Stroke, Ui, WidgetInfo, WidgetType, vec2};

use super::prose::cut_to;
use super::scale::Scale;
use super::theme;
use crate::diagnostic::plain;
use crate::studio::Session;

const HEIGHT: f32 = 15.0;

/// `scale` is the timeline's own, so that they line up with it.
pub(super) fn show(ui: &mut Ui, session: &mut Session, scale: Scale) {
    let (simulation, end, font, mut wanted) =
        (&session.simulation, session.history.end, FontId::proportional(11.0), None);
    let states = simulation.inspect().state_names();
    ui.spacing_mut().item_spacing.y = 2.0;
    for (id, lane) in session.all_chosen().into_iter().filter_map(|id| Some((id, session.history.lanes.of(id)?))) {
        let (whole, response) = ui.allocate_exact_size(vec2(ui.available_width(), HEIGHT), Sense::click_and_drag());
        let (painter, who) = (ui.painter_at(whole), simulation.inspect().who(id));
        let tint = if session.chosen == Some(id) { theme::TEXT } else { theme::QUIET };
        let name = cut_to(&painter, scale.left - 4.0 - whole.left(), &who, 11.0, tint);
        painter.galley(whole.left_center() - vec2(0.0, 0.5 * name.size().y), name, tint);
        let now = scale.x(session.seeking.unwrap_or(session.tick()).min(end));
        let ends = lane.iter().skip(1).map(|next| next.0).chain([end]);
        let stays = lane.iter().zip(ends).filter_map(|((from, state), to)| Some((state.as_ref()?, *from, to)));
        let (mut pointed, mut reached) = (None, f32::MIN);
        for (state, from, to) in stays.clone() {
            let across = Rangef::new(scale.x(from), scale.x(to).max(scale.x(from) + 1.0));
            pointed = response.hover_pos().filter(|at| across.contains(at.x)).map(|_| (state, from, to)).or(pointed);
            // Thousands of stays may share one pixel.
            if std::mem::replace(&mut reached, across.max.floor()) == reached {
                continue;
            }
            let (rect, colour) = (
                Rect::from_x_y_ranges(across, whole.y_range()),
                theme::nth(states.iter().position(|it| it == state).unwrap_or(0)),
            );
            painter.rect_filled(rect, 0, theme::colour(colour).gamma_multiply(0.85));
            painter.vline(rect.left(), rect.y_range(), Stroke::new(0.5, theme::PANEL));
            let name = (rect.width() > 20.0).then(|| painter.layout_no_wrap(plain(state), font.clone(), theme::PANEL));
            // The name keeps to the roomier side of the line that marks the present.
            let room = match across.contains(now) {
                true if now > across.center() => rect.with_max_x(now),
                true => rect.with_min_x(now),
                false => rect,
            };
            if let Some(name) = name.filter(|name| name.size().x + 6.0 < room.width()) {
                painter.galley(room.center() - name.size() * 0.5, name, theme::PANEL);
            }
        }
        painter.vline(now, whole.y_range(), Stroke::new(2.0, theme::TEXT));
        response.widget_info(|| {
            let names = Vec::from_iter(stays.clone().map(|(state, ..)| &**state).take(20));
            WidgetInfo::labeled(WidgetType::Slider, true, format!("lane of {who}: {}", names.join(", ")))
        });
        // A click goes to the transition that began a stay, and a drag goes anywhere.
        let dragged = response.interact_pointer_pos().filter(|_| response.dragged()).map(|at| scale.tick(at.x));
        wanted = wanted
            .or(dragged.or(pointed.filter(|_| response.clicked()).map(|(_, from, _)| from)).map(|tick| (tick, id)));
        if let Some((state, from, to)) = pointed {
            let seconds = f64::from(to - from) / simulation.tick_rate();
            response
                .on_hover_text_at_pointer(plain(&format!("{state}, for {seconds:.2} s. A click goes to its start.")));
        } else if response.hover_pos().is_some_and(|at| at.x < scale.left) {
            response.on_hover_text_at_pointer(who);
        }
    }
    wanted.into_iter().for_each(|(tick, id)| session.go_to(tick, id));
}
