//! Why the chosen agent is doing what it is doing.

use egui::{Align, Button, Label, Layout, RichText, ScrollArea, Ui};

use super::prose::{capitalised, paragraph, prose, section};
use super::theme::{self, line, line_with, meter, quiet, text};
use super::{Follow, Studio, choices, headline, routines, screen, states, touch, tree};
use crate::diagnostic::Place;
use crate::mind::plan_executor::PlanExplanation;
use crate::simulation::inspect::explain::{Explanation, why_no_force};
use crate::steering::{Activity, SteeringTrace};

/// In points: room for four switches. The list scrolls to the rest.
const SWITCHES: f32 = 73.0;
/// How many of the agents that it sees are named.
const NAMED: usize = 4;

impl Studio {
    fn title(&mut self, ui: &mut Ui, why: &Explanation) {
        ui.with_layout(Layout::right_to_left(Align::Min), |ui| {
            if theme::close_button(ui, "Close (Esc)") {
                self.session.chosen = None;
            }
            ui.vertical(|ui| paragraph(ui, RichText::new(&why.title).size(15.0)));
        });
    }

    fn buttons(&mut self, ui: &mut Ui, why: &Explanation) {
        let is_followed = self.follows == Follow::Chosen;
        if ui.add(Button::new("Follow").selected(is_followed)).on_hover_text("Keep it in the middle (F)").clicked() {
            self.toggle_following();
        }
        let is_taken = self.session.simulation.inspect().controls().taken == self.session.chosen;
        if ui.add(Button::new("Steer").selected(is_taken)).on_hover_text("Take it over, or hand it back (T)").clicked()
        {
            self.toggle_taking();
        }
        if ui.button("Copy").on_hover_text("Copy all of this, as text").clicked() {
            ui.ctx().copy_text(why.to_string());
            self.session.flash("copied");
        }
    }

    fn summary(&mut self, ui: &mut Ui, why: &Explanation) {
        self.to_open = self.to_open.take().or(headline::show(ui, &self.session, &why.headline));
        ui.horizontal(|ui| self.buttons(ui, why));
    }

    pub(super) fn inspector(&mut self, ui: &mut Ui) {
        let Some(mut why) = self.explanation.take() else { return };
        why.headline = headline::timed(&self.session, &why.headline);
        ui.horizontal_top(|ui| self.title(ui, &why));
        // A small screen has no room for more than the title to stay in place.
        let is_small = screen::is_small(ui.ctx());
        if !is_small {
            self.summary(ui, &why);
        }
        let chosen = self.session.chosen.and_then(|id| self.session.simulation.agent(crate::AgentId(id)));
        let is_watchful = chosen.is_some_and(|agent| !agent.compiled().senses.slow_to_notice.is_empty());
        let has_memory = chosen.is_some_and(|agent| agent.whole_memory().table().is_some_and(|it| it.bulk() > 1));
        ScrollArea::vertical().auto_shrink(false).show(ui, |ui| {
            if is_small {
                self.summary(ui, &why);
            }
            // All that is above the sliders has a fixed height, so that they hold still under the pointer.
            if !is_small {
                self.latest_switches(ui, &why);
            }
            if !why.params.is_empty() {
                section(ui, "Params", |ui| self.sliders.show(ui, &mut self.session, &mut self.pickers));
            }
            // On a small screen, they would push the sliders out of sight if they came first.
            if is_small {
                self.latest_switches(ui, &why);
            }
            if !why.body.is_empty() {
                section(ui, "Body", |ui| why.body.iter().for_each(|it| drop(paragraph(ui, text(it)))));
            }
            if let Some(farness) = &why.farness {
                section(ui, "Thinks", |ui| drop(paragraph(ui, text(&capitalised(farness)))));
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
            ui.label(quiet(&touch::tapping(ui.ctx(), "Click an agent to see its mind.")));
            ScrollArea::vertical().auto_shrink(false).show(ui, |ui| self.director(ui));
            return;
        };
        ScrollArea::vertical().auto_shrink(false).show(ui, |ui| {
            self.states(ui, &why);
            self.routines(ui, &why);
            self.tree(ui, &why);
            self.director(ui);
            let is_empty = why.states.is_empty() && why.branches.is_empty() && why.routines.is_empty();
            let hint = if is_empty {
                "This kind has no states, no tree and no routine."
            } else {
                "Click a state, a label or a node to show its line."
            };
            ui.label(quiet(&touch::tapping(ui.ctx(), hint)));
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
            self.to_open = self.to_open.take().or(states::show(ui, kind, why, &arrows));
        });
    }

    fn routines(&mut self, ui: &mut Ui, why: &Explanation) {
        if !why.routines.is_empty() || !why.holds.is_empty() {
            section(ui, "Routines", |ui| routines::show(ui, &why.holds, &why.routines, &mut self.to_open));
        }
        let hold = self.session.simulation.inspect().holds().find(|hold| Some(hold.1) == self.session.chosen);
        // The director's has a section of its own.
        if hold.is_some_and(|(holder, _)| holder != 0) {
            section(ui, "The routine that has cued it", |ui| {
                routines::show(ui, &[], &why.holders_routines, &mut self.to_open)
            });
        }
    }

    fn director(&mut self, ui: &mut Ui) {
        routines::show_director(ui, &self.session.simulation.inspect().explain_director(), &mut self.to_open);
    }

    fn tree(&mut self, ui: &mut Ui, why: &Explanation) {
        if !why.branches.is_empty() {
            section(ui, "Tree", |ui| self.to_open = self.to_open.take().or(tree::show(ui, &why.branches)));
        }
    }

    fn latest_switches(&mut self, ui: &mut Ui, why: &Explanation) {
        if !why.states.is_empty() {
            section(ui, "Latest switches", |ui| {
                ui.spacing_mut().scroll.fade.strength = 0.0;
                let list = ScrollArea::vertical().auto_shrink(false).max_height(SWITCHES).min_scrolled_height(SWITCHES);
                list.show(ui, |ui| self.past_switches(ui, why));
            });
        }
    }

    fn past_switches(&mut self, ui: &mut Ui, why: &Explanation) {
        let label = |to: &str, reason: &str, tint| Label::new(prose(&format!("{to}: {reason}"), 12.5, tint)).truncate();
        if why.waiting.is_empty() && why.transitions.is_empty() {
            ui.label(quiet("None yet. Each change of state is listed here, with its reason."));
        }
        for request in &why.waiting {
            line_with(ui, 0, label(&request.to, &request.reason, theme::QUIET), |ui| {
                self.to_open = self.to_open.take().or(theme::link(ui, &request.place));
                ui.label(quiet("waiting")).on_hover_text("A min_time or a cooldown is holding it back");
            });
        }
        for transition in why.transitions.iter().rev() {
            line_with(ui, 0, label(&transition.to, &transition.reason, theme::TEXT), |ui| {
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
    let nearest = why.seen.iter().take(NAMED).map(|(who, _)| who.as_str()).collect::<Vec<_>>().join(", ");
    let seen = match why.seen.len() {
        0 => "Sees nobody".into(),
        count @ 1..=NAMED => format!("Sees {nearest}{}", if count > 1 { " (nearest first)" } else { "" }),
        count => format!("Sees {nearest} and {} more", count - NAMED),
    };
    paragraph(ui, text(&seen));
    for (unseen, nth) in why.unseen.iter().zip(0..3) {
        let words = text(&format!("Cannot see {}, {}", unseen.who, unseen.reason));
        paragraph(ui, if nth == 0 { words } else { words.small().color(theme::QUIET) });
    }
    for (what, offset) in &why.known {
        paragraph(ui, text(&format!("Knows of {what}, {:.0} away", offset.length())));
    }
    for (name, offset) in &why.recalled {
        paragraph(ui, text(&format!("Recalls {name}, last seen {:.0} away", offset.length())));
    }
}

/// Whether the engine added a node, and it has nothing of its own to show.
fn is_plumbing(trace: &SteeringTrace, at: usize) -> bool {
    let node = &trace.nodes[at];
    let inner = trace.nodes[at + 1..].iter().take_while(|it| it.depth > node.depth);
    let children = inner.filter(|it| it.depth == node.depth + 1).count();
    node.spec.is_none()
        && node.activity == Activity::None
        && node.remark.is_none()
        && children <= 1
        && !trace.is_source(at)
}

/// A bar has the colour of its arrow in the world.
fn steering(ui: &mut Ui, why: &Explanation, clicked: &mut Option<Place>) {
    let (trace, mut sources) = (&why.trace, 0..);
    ui.label(quiet(&format!("Speed {:.0}. A full bar is its greatest force.", why.speed)));
    // Whether each node round the present one is listed.
    let mut outer = Vec::new();
    for (at, node_trace) in trace.nodes.iter().enumerate().take(200) {
        outer.truncate(node_trace.depth);
        let depth = outer.iter().filter(|is_listed| **is_listed).count();
        outer.push(!is_plumbing(trace, at));
        if is_plumbing(trace, at) {
            continue;
        }
        let tint = trace.is_source(at).then(|| sources.next()).flatten().map(|nth| theme::colour(theme::nth(nth)));
        let title = text(&node_trace.title).color(tint.unwrap_or(if node_trace.force.is_some() {
            theme::TEXT
        } else {
            theme::QUIET
        }));
        line(ui, depth, title, |ui| {
            match node_trace.force {
                Some(force) => meter(ui, force.length() / why.max_force, tint.unwrap_or(theme::QUIET)),
                None => {
                    let (word, meaning) = why_no_force(node_trace);
                    ui.add_sized([56.0, 12.0], Label::new(quiet(word))).on_hover_text(meaning);
                }
            }
            *clicked = clicked.take().or(theme::link(ui, &node_trace.place));
            if trace.winner() == Some(at) {
                ui.label(RichText::new("won").small().color(theme::ACCENT))
                    .on_hover_text("It did most to set the final force");
            }
        });
        if let Some(remark) = &node_trace.remark {
            let colour =
                if node_trace.force.is_some() { theme::QUIET } else { theme::colour(crate::shape::Colour::RED) };
            ui.horizontal_top(|ui| {
                ui.add_space(11.0 * (depth.min(8) + 1) as f32);
                ui.vertical(|ui| paragraph(ui, prose(remark, 11.0, colour)));
            });
        }
    }
}

fn plan(ui: &mut Ui, plan: &PlanExplanation) {
    for (goal, standing, is_stumped) in &plan.goals {
        paragraph(
            ui,
            prose(&format!("Goal: `{goal}`. {standing}"), 12.5, if *is_stumped { theme::RED } else { theme::TEXT }),
        );
    }
    for ((action, status), nth) in plan.steps.iter().zip(1..) {
        line(ui, 1, text(&format!("{nth}. {action}")).color(tree::tint_of(*status)), |ui| {
            ui.label(quiet(
                status.map_or("to do", |it| if it == crate::mind::Status::Running { "now" } else { "done" }),
            ));
        });
    }
    for (heading, value, tint) in [("True now", true, theme::GREEN), ("False now", false, theme::QUIET)] {
        let facts = Vec::from_iter(plan.facts.iter().filter(|(_, holds)| *holds == value).map(|(fact, _)| &**fact));
        let facts = if facts.is_empty() { "nothing".into() } else { facts.join(", ") };
        paragraph(ui, text(&format!("{heading}: {facts}")).small().color(tint));
    }
}
