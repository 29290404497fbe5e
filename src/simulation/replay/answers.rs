//! Stubs for a game's functions during playback, which return the recorded results.

use std::collections::HashMap;
use std::sync::{Mutex, PoisonError};

use super::format::{Answer, question};
use crate::simulation::Data;

type Reply = Result<Data, String>;
/// Each reply with its tick, in order.
type Replies = Vec<(u64, Reply)>;

#[derive(Default)]
pub(super) struct Answers {
    constants: HashMap<Vec<u8>, Reply>,
    by_question: HashMap<Vec<u8>, Replies>,
    by_function: HashMap<usize, Replies>,
    asking: Mutex<Asking>,
}

#[derive(Default)]
struct Asking {
    tick: u64,
    /// How often each call has been made in this tick. `None` between ticks.
    counts: Option<HashMap<Vec<u8>, usize>>,
}

fn parts(Answer { to, given, result }: Answer) -> (Vec<u8>, Reply) {
    (question(to, &given), result.map(|value| Data::of(&value)))
}

/// The last reply up to a tick, or else the first.
fn nearest(replies: &Replies, tick: u64) -> &Reply {
    &replies[replies.partition_point(|it| it.0 <= tick).saturating_sub(1)].1
}

impl Answers {
    pub fn new(constants: &[Answer]) -> Self {
        Self { constants: constants.iter().cloned().map(parts).collect(), ..Self::default() }
    }

    pub fn add(&mut self, tick: u64, answer: Answer) {
        let (function, (question, reply)) = (answer.to, parts(answer));
        let of_function = self.by_function.entry(function).or_default();
        if of_function.last().is_none_or(|last| last.0 < tick) {
            of_function.push((tick, reply.clone()));
        }
        self.by_question.entry(question).or_default().push((tick, reply));
    }

    /// Ticks are counted from the part's start.
    pub fn go_to(&self, tick: u64, is_running: bool) {
        *self.asking.lock().unwrap_or_else(PoisonError::into_inner) =
            Asking { tick, counts: is_running.then(HashMap::new) };
    }

    /// An edited script may ask what was never asked, and gets the nearest answer that there is.
    pub fn give(&self, function: usize, arguments: &[Data]) -> Reply {
        let question = question(function, &Vec::from_iter(arguments.iter().cloned().map(Data::into_value)));
        let mut asking = self.asking.lock().unwrap_or_else(PoisonError::into_inner);
        let (tick, replies) = (asking.tick, self.by_question.get(&question));
        let exact = asking.counts.as_mut().zip(replies).and_then(|(counts, replies)| {
            let count = counts.entry(question.clone()).or_default();
            *count += 1;
            replies.get(replies.partition_point(|it| it.0 < tick) + *count - 1).filter(|it| it.0 == tick)
        });
        let similar = || replies.or(self.by_function.get(&function)).map(|replies| nearest(replies, tick));
        exact.map(|it| &it.1).or(self.constants.get(&question)).or_else(similar).cloned().unwrap_or(Ok(Data::Nil))
    }
}
