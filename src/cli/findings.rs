//! What `sim` says of a run's likely mistakes.

use serde_json::{Value, json};

use crate::diagnostic::Place;
use crate::simulation::Simulation;
use crate::world::Unsteadiness;

/// Of each sort, in the text.
const LISTED: usize = 10;

/// `None` if there are none.
pub(super) fn text(simulation: &Simulation) -> Option<String> {
    let (findings, unentered) = (simulation.inspect().findings(), simulation.inspect().unentered_states());
    let line = |words: String, place: &Place| format!("  {words} ({place})\n");
    let sorts: [Vec<String>; 4] = [
        findings.stuck.iter().map(|it| line(it.words(), &it.place)).collect(),
        findings.unsteady_in_words().into_iter().map(|(words, it)| line(words, &it.place)).collect(),
        findings.flickers.iter().map(|it| line(it.words(), &it.place)).collect(),
        unentered.iter().map(|it| line(it.words(), &it.place)).collect(),
    ];
    let cut = |mut lines: Vec<String>| {
        let more = lines.split_off(lines.len().min(LISTED)).len();
        lines.extend((more > 0).then(|| format!("  and {more} more, which --json lists\n")));
        lines
    };
    let lines: String = sorts.into_iter().flat_map(cut).collect();
    (!lines.is_empty()).then(|| format!("findings\n{lines}"))
}

/// `None` if there are none.
pub(super) fn json(simulation: &Simulation) -> Option<Value> {
    let findings = simulation.inspect().findings();
    let stuck = findings.stuck.iter().map(|it| {
        json!({ "id": it.id, "kind": it.kind, "state": it.state, "x": it.at.x, "y": it.at.y, "time": it.time,
            "seconds": it.seconds, "cause": it.cause, "place": it.place.to_string() })
    });
    let flickering = findings.flickers.iter().map(
        |it| json!({ "id": it.id, "kind": it.kind, "states": it.states, "time": it.time, "place": it.place.to_string() }),
    );
    let never_entered = (simulation.inspect().unentered_states().into_iter())
        .map(|it| json!({ "kind": it.kind, "state": it.state, "place": it.place.to_string() }));
    let unsteady = |sort: Unsteadiness| {
        Vec::from_iter(findings.unsteady.iter().filter(|it| it.sort == sort).map(|it| {
            json!({ "id": it.id, "kind": it.kind, "state": it.state, "x": it.at.x, "y": it.at.y, "time": it.time,
                "cause": it.cause, "cure": it.cure, "place": it.place.to_string() })
        }))
    };
    let [stuck, flickering, never_entered]: [Vec<_>; 3] =
        [stuck.collect(), flickering.collect(), never_entered.collect()];
    (findings.count() + never_entered.len() > 0).then(|| {
        json!({ "stuck": stuck, "jittering": unsteady(Unsteadiness::Jittering),
            "circling": unsteady(Unsteadiness::Circling), "flickering": flickering, "never_entered": never_entered })
    })
}
