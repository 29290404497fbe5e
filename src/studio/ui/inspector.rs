//! Why the chosen agent is doing what it is doing.

use egui::{Align, Label, Layout, RichText, Ui};

use super::theme::{self, line, meter, quiet, section, text};
use super::{Follow, Studio, choices, graph, routines};
use crate::diagnostic::Place;
use crate::mind::plan_executor::PlanExplanation;
use crate::simulation::inspect::explain::Explanation;
use crate::value::short;

impl Studio {
    pub(super) fn inspector(&mut self, ui: &mut Ui) {
        let Some(why) = self.explanation.take() else { return };
        ui.horizontal(|ui| {
            ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
                if ui.small_button("×").on_hover_text("Close (Esc)").clicked() {
                    self.session.chosen = None;
                }
                if ui.selectable_label(self.follows == Follow::Chosen, "Follow").clicked() {
                    self.toggle_following();
                }
                let is_taken = self.session.simulation.inspect().controls().taken == self.session.chosen;
                if ui.selectable_label(is_taken, "Steer").on_hover_text("Take it over, or hand it back (T)").clicked() {
                    self.toggle_taking();
                }
                if ui.small_button("Copy").on_hover_text("Copy all of this, as text").clicked() {
                    ui.ctx().copy_text(why.to_string());
                    self.session.flash("copied");
                }
                ui.with_layout(Layout::left_to_right(Align::Center), |ui| {
                    ui.add(Label::new(RichText::new(&why.title).size(15.0)).truncate());
                });
            });
        });
        let chosen = self.session.chosen.and_then(|id| self.session.simulation.agent(crate::AgentId(id)));
        let is_watchful = chosen.is_some_and(|agent| !agent.compiled().senses.slow_to_notice.is_empty());
        let has_memory = chosen.is_some_and(|agent| agent.whole_memory().table().is_some_and(|it| it.bulk() > 1));
        egui::ScrollArea::vertical().auto_shrink(false).show(ui, |ui| {
            // The sliders come first, so that they hold still while what is below them changes length.
            if !why.params.is_empty() {
                section(ui, "Params", |ui| self.sliders.show(ui, &mut self.session));
            }
            if !why.body.is_empty() {
                section(ui, "Body", |ui| why.body.iter().for_each(|it| drop(ui.add(Label::new(text(it)).wrap()))));
            }
            if let Some(farness) = &why.farness {
                section(ui, "Thinks", |ui| drop(ui.add(Label::new(text(farness)).wrap())));
            }
            if !self.shows_mind {
                self.states(ui, &why);
                self.routines(ui, &why);
            }
            if why.branches.iter().any(|branch| branch.plan.is_some()) {
                section(ui, "Plan", |ui| {
                    why.branches.iter().filter_map(|it| it.plan.as_ref()).for_each(|it| plan(ui, it))
                });
            }
            if !why.choices.is_empty() {
                section(ui, "Choices", |ui| choices::show(ui, &why.choices, &mut self.shown_choice, &mut self.to_open));
            }
            // For a kind that takes time to notice, this is the first question.
            if is_watchful {
                section(ui, "Senses", |ui| senses(ui, &why));
            }
            if !why.trace.nodes.is_empty() {
                section(ui, "Steering", |ui| steering(ui, &why, &mut self.to_open));
            }
            if !self.shows_mind {
                self.tree(ui, &why);
            }
            if !why.tags.is_empty() {
                section(ui, "Tags", |ui| drop(ui.label(text(&why.tags.join(", ")))));
            }
            if let Some(id) = self.session.chosen.filter(|_| has_memory) {
                section(ui, "Memory", |ui| self.memory.show(ui, &mut self.session, id, &mut Vec::new()));
            }
            if !why.transitions.is_empty() || !why.waiting.is_empty() {
                section(ui, "Switches", |ui| self.past_switches(ui, &why));
            }
            if !is_watchful {
                section(ui, "Senses", |ui| senses(ui, &why));
            }
            if !self.shows_mind {
                self.director(ui);
            }
        });
        self.explanation = Some(why);
    }

    /// The two pictures, in a panel of their own.
    pub(super) fn mind(&mut self, ui: &mut Ui) {
        let Some(why) = self.explanation.take() else {
            ui.label(quiet("Click an agent to see its mind."));
            egui::ScrollArea::vertical().auto_shrink(false).show(ui, |ui| self.director(ui));
            return;
        };
        egui::ScrollArea::vertical().auto_shrink(false).show(ui, |ui| {
            self.states(ui, &why);
            self.routines(ui, &why);
            self.tree(ui, &why);
            self.director(ui);
            let is_empty = why.states.is_empty() && why.branches.is_empty() && why.routines.is_empty();
            ui.label(quiet(if is_empty {
                "This kind has no states, no tree and no routine."
            } else {
                "A click opens the line in your editor."
            }));
        });
        self.explanation = Some(why);
    }

    fn states(&mut self, ui: &mut Ui, why: &Explanation) {
        let simulation = &self.session.simulation;
        let agent = self.session.chosen.and_then(|id| simulation.agent(crate::AgentId(id)));
        let Some(kind) = agent
            .map(|it| it.compiled())
            .filter(|kind| kind.states.len() == why.states.len() + 1 && kind.states.len() > 1)
        else {
            return;
        };
        section(ui, "States", |ui| {
            let arrows = simulation.inspect().arrows(kind, self.seen_switches.values(), why.transitions.last());
            self.to_open = self.to_open.take().or(graph::states(ui, kind, why, &arrows));
            scores(ui, why);
        });
    }

    fn routines(&mut self, ui: &mut Ui, why: &Explanation) {
        if !why.routines.is_empty() || !why.holds.is_empty() {
            section(ui, "Routines", |ui| routines::show(ui, &why.holds, &why.routines, &mut self.to_open));
        }
        let hold = self.session.simulation.inspect().holds().find(|hold| Some(hold.1) == self.session.chosen);
        // The director's has a section of its own.
        if hold.is_some_and(|(holder, _)| holder != 0) {
            section(ui, "Its holder's routines", |ui| {
                routines::show(ui, &[], &why.holders_routines, &mut self.to_open)
            });
        }
    }

    fn director(&mut self, ui: &mut Ui) {
        routines::show_director(ui, &self.session.simulation.inspect().explain_director(), &mut self.to_open);
    }

    fn tree(&mut self, ui: &mut Ui, why: &Explanation) {
        if !why.branches.is_empty() {
            section(ui, "Tree", |ui| self.to_open = self.to_open.take().or(graph::tree(ui, &why.branches)));
        }
    }

    fn past_switches(&mut self, ui: &mut Ui, why: &Explanation) {
        for request in &why.waiting {
            line(ui, 0, text(&format!("{}: {}", request.to, request.reason)), |ui| {
                self.to_open = self.to_open.take().or(theme::link(ui, &request.place));
                ui.label(quiet("waiting")).on_hover_text("A min_time or a cooldown is holding it back");
            });
        }
        for transition in why.transitions.iter().rev().take(5) {
            line(ui, 0, text(&format!("{}: {}", transition.to, transition.reason)), |ui| {
                self.to_open = self.to_open.take().or(theme::link(ui, &transition.place));
                if ui
                    .link(RichText::new(format!("{:.1} s", transition.time)).small())
                    .on_hover_text("Rewind to it")
                    .clicked()
                {
                    self.session.is_paused = true;
                    self.session.seek(self.session.tick_of(transition.time).into());
                }
            });
        }
    }
}

fn senses(ui: &mut Ui, why: &Explanation) {
    let nearest = why.seen.iter().take(4).map(|(who, _)| who.as_str()).collect::<Vec<_>>().join(", ");
    ui.label(text(&format!(
        "sees {}{}{nearest}",
        why.seen.len(),
        if why.seen.is_empty() { "" } else { ", nearest first: " }
    )));
    for (unseen, nth) in why.unseen.iter().zip(0..3) {
        let words = text(&format!("cannot see {}, {}", unseen.who, unseen.reason));
        ui.add(Label::new(if nth == 0 { words } else { words.small().color(theme::QUIET) }).wrap());
    }
    let recalled = why.recalled.iter().map(|(kind, offset)| (format!("recalls {kind}"), offset));
    for (words, offset) in why.known.iter().map(|(what, offset)| (format!("knows of {what}"), offset)).chain(recalled) {
        ui.label(text(&format!("{words}, {:.0} away", offset.length())));
    }
}

fn scores(ui: &mut Ui, why: &Explanation) {
    let best = why.states.iter().filter_map(|state| state.score).fold(1.0, f32::max);
    for (state, score) in why.states.iter().filter_map(|state| Some((state, state.score?))) {
        let tint = if state.is_current { theme::ACCENT } else { theme::QUIET };
        line(ui, state.depth, text(&state.name).color(tint), |ui| {
            meter(ui, score / best, tint);
            ui.label(quiet(&short(score.into())));
        });
    }
}

/// A bar has the colour of its arrow in the world.
fn steering(ui: &mut Ui, why: &Explanation, clicked: &mut Option<Place>) {
    let (trace, mut sources) = (&why.trace, 0..);
    ui.label(quiet(&format!("speed {:.0}", why.speed)));
    for (at, node_trace) in trace.nodes.iter().enumerate().take(200) {
        let tint = trace.is_source(at).then(|| sources.next()).flatten().map(|nth| theme::colour(theme::nth(nth)));
        let title = text(&node_trace.title).color(tint.unwrap_or(if node_trace.force.is_some() {
            theme::TEXT
        } else {
            theme::QUIET
        }));
        line(ui, node_trace.depth, title, |ui| {
            match node_trace.force {
                Some(force) => meter(ui, force.length() / why.max_force, tint.unwrap_or(theme::QUIET)),
                None => drop(ui.add_sized(
                    [56.0, 12.0],
                    Label::new(quiet(if node_trace.asked { "no opinion" } else { "not asked" })),
                )),
            }
            *clicked = clicked.take().or(theme::link(ui, &node_trace.place));
            if trace.winner() == Some(at) {
                ui.label(RichText::new("won").small().color(theme::ACCENT));
            }
        });
        if let Some(remark) = &node_trace.remark {
            let colour =
                if node_trace.force.is_some() { theme::QUIET } else { theme::colour(crate::shape::Colour::RED) };
            ui.add(Label::new(text(remark).small().color(colour)).wrap());
        }
    }
}

fn plan(ui: &mut Ui, plan: &PlanExplanation) {
    for (goal, standing, is_stumped) in &plan.goals {
        let words = text(&format!("{goal}: {}", standing.replace('`', "")));
        ui.add(Label::new(words.color(if *is_stumped { theme::RED } else { theme::TEXT })).wrap());
    }
    for ((action, status), nth) in plan.steps.iter().zip(1..) {
        line(ui, 1, text(&format!("{nth}. {action}")).color(graph::tint_of(*status)), |_| {});
    }
    ui.horizontal_wrapped(|ui| {
        for (fact, holds) in &plan.facts {
            ui.label(if *holds { text(fact).small().color(theme::GREEN) } else { quiet(fact).strikethrough() });
        }
    });
}
