//! Explaining environment queries (EQS): why an agent chose what it did.

use std::cmp::Reverse;
use std::fmt;
use std::sync::Arc;

use glam::Vec2;

use super::Inspector;
use crate::diagnostic::{Place, plain};
use crate::simulation::AgentId;
use crate::value::{UNLABELLED, Value, short};
use crate::world::{Asker, Candidate, CandidateStatus, Choice, QueryResult, Reachability, Rule, ordered};

/// The text lists at most this many of the candidates that passed, and of those that failed for each reason.
const LISTED: usize = 12;

pub(crate) struct ChoiceExplanation {
    pub key: u64,
    pub title: Arc<str>,
    pub place: Arc<Place>,
    /// Such as `chose bed 4 and claimed it, 0.2 s ago`.
    pub summary: String,
    /// The chosen candidate and the others that passed, and then those that failed for each reason, each best first.
    pub groups: Vec<Group>,
    pub omitted: u32,
}

/// Candidates that have the same status.
pub(crate) struct Group {
    /// `Passed` for every candidate that has not failed.
    pub status: CandidateStatus,
    /// Why they failed.
    pub reason: Option<String>,
    /// Of the test that they failed.
    pub place: Option<Arc<Place>>,
    pub lines: Vec<CandidateLine>,
}

pub(crate) struct CandidateLine {
    pub who: String,
    pub at: Vec2,
    pub is_chosen: bool,
    /// `None` if it failed before all its preferences were asked.
    pub score: Option<f32>,
    /// The score and its parts, in words.
    pub sums: String,
}

fn failure(query_result: &QueryResult, status: CandidateStatus) -> Option<String> {
    match status {
        CandidateStatus::Untried | CandidateStatus::Passed | CandidateStatus::Measured => None,
        CandidateStatus::Failed(nth) => Some(match &*query_result.criteria[nth as usize].title {
            UNLABELLED => "ruled out by a test in the script".into(),
            title => format!("ruled out by `{title}`"),
        }),
        CandidateStatus::Claimed => Some("already claimed by another agent".into()),
        CandidateStatus::NoRoom => Some("too cramped to stand in".into()),
        CandidateStatus::NoPath => Some("out of reach, with no path".into()),
    }
}

impl Inspector<'_> {
    fn name_of(&self, thing: Option<u32>, at: Vec2) -> String {
        let rounded = if at.abs().max_element() < 100.0 { at } else { at.round() };
        let Some(id) = thing else { return Value::Point(rounded).to_string() };
        let agent = self.agent(AgentId(id));
        let name = agent.and_then(|it| it.name()).map_or(String::new(), |name| format!(" \"{name}\""));
        plain(&format!("{} {id}{name}", agent.map_or("agent", |it| it.kind())))
    }

    fn candidate_line(&self, query_result: &QueryResult, candidate: &Candidate, is_chosen: bool) -> CandidateLine {
        let measures_paths = query_result.path_weight().is_some();
        let is_whole = candidate.is_standing()
            || !(measures_paths || query_result.criteria.iter().any(|it| it.rule == Rule::Function));
        let parts = query_result.parts(candidate, &self.run.terrain.bounds);
        let parts: Vec<String> =
            parts.iter().map(|(title, part)| format!("{title}: {}", short((*part).into()))).collect();
        let bound = if measures_paths && candidate.status != CandidateStatus::Measured { "at most " } else { "" };
        let mut sums = format!("score {bound}{}", short(candidate.score.into()));
        if parts.len() > 1 && candidate.is_standing() {
            sums += &format!(" ({})", parts.join("; "));
        }
        CandidateLine {
            who: self.name_of(candidate.thing, candidate.at),
            at: candidate.at,
            is_chosen,
            score: is_whole.then_some(candidate.score),
            sums: if is_whole { plain(&sums) } else { "not scored".into() },
        }
    }

    fn explain_choice(&self, me: usize, choice: &Choice) -> Option<ChoiceExplanation> {
        let (mut query_result, registry) =
            (QueryResult::clone(choice.query_result.as_ref()?), &self.run.program.registry);
        let query =
            registry.kinds[self.run.world.agents.kind[me] as usize].queries.iter().find(|it| it.key == choice.key);
        // The choice did not need every expensive test. The rest run now, to complete the explanation.
        registry.examine(self.run.view(), me, query.and_then(|it| it.walks.as_ref()), |evaluator| {
            evaluator.try_out_all(&mut query_result);
        });
        // A point in a wall was never a candidate, whichever test it happened to meet first.
        let (needs_room, radius) =
            (query_result.reachability == Reachability::ClearanceAndPath, self.run.world.agents.body[me].radius);
        let has_no_room =
            |it: &&mut Candidate| needs_room && !it.is_standing() && !self.run.terrain.obstacles.is_free(it.at, radius);
        query_result.candidates.iter_mut().filter(has_no_room).for_each(|it| it.status = CandidateStatus::NoRoom);
        let mut order: Vec<(&Candidate, bool)> =
            query_result.candidates.iter().zip(0..).map(|(it, nth)| (it, Some(nth) == query_result.chosen)).collect();
        order.sort_by_key(|(it, is_chosen)| (!is_chosen, Reverse(ordered(it.score))));
        let mut groups = Vec::<Group>::new();
        for (candidate, is_chosen) in order {
            let status = if candidate.is_standing() { CandidateStatus::Passed } else { candidate.status };
            let line = self.candidate_line(&query_result, candidate, is_chosen);
            match groups.iter_mut().find(|group| group.status == status) {
                Some(group) => group.lines.push(line),
                None => {
                    let place = match status {
                        CandidateStatus::Failed(nth) => query_result.criteria[nth as usize].place.clone(),
                        _ => None,
                    };
                    groups.push(Group { status, reason: failure(&query_result, status), place, lines: vec![line] });
                }
            }
        }
        groups.sort_by_key(|group| group.status);
        let is_exact = |it: &Candidate| {
            it.status
                == if query_result.path_weight().is_some() {
                    CandidateStatus::Measured
                } else {
                    CandidateStatus::Passed
                }
        };
        let own = query_result.chosen.map(|nth| query_result.candidates[nth as usize].score);
        let is_outscored =
            own.is_some_and(|own| query_result.candidates.iter().any(|it| is_exact(it) && it.score > own));
        let mut summary =
            choice.pick.map_or("found nothing".into(), |pick| format!("chose {}", self.name_of(pick.thing, pick.at)));
        summary.extend(choice.pick.filter(|pick| pick.slot > 0).map(|pick| format!(" (slot {})", pick.slot + 1)));
        summary.extend(choice.is_claimed().then_some(" and claimed it"));
        summary += &format!(", {:.1} s ago", self.run.world.clock.time() - query_result.time);
        summary.extend(is_outscored.then_some("; another scores more, but not by enough to change"));
        let (title, place, omitted) = (query_result.title.clone(), query_result.place.clone(), query_result.omitted);
        Some(ChoiceExplanation { key: choice.key, title, place, summary, groups, omitted })
    }

    /// An agent's targets and claims come before its other queries.
    pub(super) fn explain_choices(&self, me: usize) -> Vec<ChoiceExplanation> {
        let mut choices: Vec<&Choice> = self.run.world.choices(me).iter().collect();
        choices.sort_by_key(|it| (it.asker == Asker::Script && !it.is_claimed()).then_some((it.name.clone(), it.key)));
        choices.into_iter().filter_map(|choice| self.explain_choice(me, choice)).collect()
    }
}

impl fmt::Display for ChoiceExplanation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(f, "{}: {} ({})", self.title, self.summary, self.place)?;
        for Group { reason, place, lines, .. } in &self.groups {
            let mut outcome = reason.as_ref().map_or(String::new(), |reason| format!(", {reason}"));
            outcome.extend(place.as_ref().map(|place| format!(" ({place})")));
            for line in lines.iter().take(LISTED) {
                writeln!(
                    f,
                    "  {}: {}{outcome}{}",
                    line.who,
                    line.sums,
                    if line.is_chosen { "  <- chosen" } else { "" }
                )?;
            }
            if lines.len() > LISTED {
                writeln!(f, "  and {} more: {}", lines.len() - LISTED, reason.as_deref().unwrap_or("passed"))?;
            }
        }
        match (self.groups.len(), self.omitted) {
            (0, _) => writeln!(f, "  there were no candidates"),
            (_, 0) => Ok(()),
            (_, omitted) => writeln!(f, "  and {omitted} more, which failed or scored less"),
        }
    }
}
