//! Joining two sets of edits to one text, line by line.

use std::ops::Range;
use std::time::{Duration, Instant};

use similar::{Algorithm, DiffTag, capture_diff_slices_deadline};

/// Past this, the differ settles for larger changes, which clash more readily.
const PATIENCE: Duration = Duration::from_millis(500);

/// Some lines of the original, and what they have become.
type Change<'a> = (Range<usize>, &'a [&'a str]);

fn in_place<'a>(base: &[&str], edited: &'a [&'a str], first: usize) -> Vec<Change<'a>> {
    let changed = (0..base.len()).filter(|&at| base[at] != edited[at]);
    changed.map(|at| (first + at..first + at + 1, &edited[at..=at])).collect()
}

fn changes<'a>(base: &[&str], edited: &'a [&'a str]) -> Vec<Change<'a>> {
    let steps = capture_diff_slices_deadline(Algorithm::Myers, base, edited, Some(Instant::now() + PATIENCE));
    let change = |(tag, old, new): (DiffTag, Range<usize>, Range<usize>)| match tag {
        DiffTag::Equal => Vec::new(),
        _ if old.len() == new.len() => in_place(&base[old.clone()], &edited[new], old.start),
        _ => vec![(old, &edited[new])],
    };
    steps.iter().map(|step| step.as_tag_tuple()).flat_map(change).collect()
}

fn joined<'a>(base: &[&str], mut mine: Vec<Change<'a>>, theirs: Vec<Change<'a>>) -> (String, bool) {
    let (mut is_whole, mut text, mut done) = (true, String::new(), 0);
    mine.retain(|change @ (lines, _)| {
        let near = &theirs[theirs.partition_point(|it| it.0.end < lines.start)..];
        let mut near = near.iter().take_while(|it| it.0.start <= lines.end);
        let clash = near.find(|it| *it == change || (it.0.start < lines.end && lines.start < it.0.end));
        is_whole &= clash.is_none_or(|it| it == change);
        clash.is_none()
    });
    let mut all = [theirs, mine].concat();
    all.sort_by_key(|(lines, _)| (lines.start, lines.end));
    for (lines, new) in all {
        text.extend(base[done..lines.start].iter().chain(new).copied());
        done = lines.end;
    }
    (text + &base[done..].concat(), is_whole)
}

/// Both sets of edits, and whether all of mine are there. Where both have changed a line, theirs stands.
pub(super) fn merge(base: &str, mine: &str, theirs: &str) -> (String, bool) {
    if base == theirs || mine == theirs {
        return (mine.into(), true);
    }
    let [base, mine, theirs] = [base, mine, theirs].map(|text| Vec::from_iter(text.split_inclusive('\n')));
    // A level has many rows alike, and a differ may take a change to one for the moving of others.
    let is_level = base.len() == mine.len() && base.len() == theirs.len();
    let row_by_row = is_level.then(|| joined(&base, in_place(&base, &mine, 0), in_place(&base, &theirs, 0)));
    row_by_row
        .filter(|(_, is_whole)| *is_whole)
        .unwrap_or_else(|| joined(&base, changes(&base, &mine), changes(&base, &theirs)))
}

/// The same, but two edits to one line are both kept if they are to different words.
pub(super) fn merge_by_words(base: &str, mine: &str, theirs: &str) -> (String, bool) {
    let by_lines = merge(base, mine, theirs);
    if by_lines.1 {
        return by_lines;
    }
    let [base, mine, theirs] = [base, mine, theirs].map(|text| {
        let is_in_a_word = |c: char| c.is_alphanumeric() || "_.".contains(c);
        let pieces = text.split_inclusive(|c| !is_in_a_word(c));
        let parts =
            pieces.flat_map(|it| <[&str; 2]>::from(it.split_at(it.trim_end_matches(|c| !is_in_a_word(c)).len())));
        Vec::from_iter(parts.filter(|part| !part.is_empty()))
    });
    let (mine, theirs) = (changes(&base, &mine), changes(&base, &theirs));
    // Words that are put side by side by two edits may mean what neither meant.
    let touches = |(words, _): &Change| {
        let next = theirs.get(theirs.partition_point(|it| it.0.end < words.start));
        next.is_some_and(|it| it.0.start <= words.end)
    };
    if mine.iter().any(touches) { by_lines } else { joined(&base, mine, theirs) }
}

/// The bytes of `old` to replace, in order, and what with, to make `new`. Each is as short as it can be.
pub(super) fn replacements(old: &str, new: &str) -> Vec<(Range<usize>, String)> {
    let [old_lines, new_lines] = [old, new].map(|text| Vec::from_iter(text.split_inclusive('\n')));
    let ends = old_lines.iter().scan(0, |at, line| {
        *at += line.len();
        Some(*at)
    });
    let starts = Vec::from_iter([0].into_iter().chain(ends));
    let replacement = |(lines, new): Change| {
        let (start, new) = (starts[lines.start], new.concat());
        let old = &old[start..starts[lines.end]];
        let [head, tail] = shared_ends(old, &new);
        (start + head..start + old.len() - tail, new[head..new.len() - tail].into())
    };
    changes(&old_lines, &new_lines).into_iter().map(replacement).collect()
}

/// How many bytes two texts share at the start, and how many of the rest at the end.
pub(super) fn shared_ends(old: &str, new: &str) -> [usize; 2] {
    let same = |pairs: &mut dyn Iterator<Item = (char, char)>| {
        pairs.take_while(|(a, b)| a == b).map(|(a, _)| a.len_utf8()).sum::<usize>()
    };
    let head = same(&mut old.chars().zip(new.chars()));
    [head, same(&mut old[head..].chars().rev().zip(new[head..].chars().rev()))]
}

/// Finds where a place in a text has gone after some edits.
pub(super) struct Moves(Vec<(Range<usize>, String)>);

impl Moves {
    pub fn between(old: &str, new: &str) -> Self {
        Self(if old == new { Vec::new() } else { replacements(old, new) })
    }

    /// A byte that was replaced goes to the start of what replaced it.
    pub fn byte(&self, at: usize) -> usize {
        let (mut old_end, mut new_end) = (0, 0);
        for (bytes, new) in self.0.iter().take_while(|(bytes, _)| bytes.start <= at) {
            new_end += bytes.start - old_end;
            if at < bytes.end {
                return new_end;
            }
            (old_end, new_end) = (bytes.end, new_end + new.len());
        }
        new_end + at - old_end
    }
}

#[cfg(test)]
#[test]
fn replacements_make_the_new_text_and_a_line_that_is_left_alone_is_found_again() {
    let mut random = crate::world::random::generator(5, 1);
    let mut below = |most: u32| (crate::world::random::uniform(&mut random) * most as f32) as u32;
    for _ in 0..500 {
        let plan = Vec::from_iter((0..10).map(|nth| (nth, below(7))));
        let old: String = plan.iter().map(|(nth, _)| format!("é{nth}.\n")).collect();
        let edited = |&(nth, how): &(u32, u32)| match how {
            0 => String::new(),
            1 => format!("è{nth}!\n"),
            2 => format!("new\né{nth}.\n"),
            _ => format!("é{nth}.\n"),
        };
        let (new, mut made) = (plan.iter().map(edited).collect::<String>(), old.clone());
        replacements(&old, &new).into_iter().rev().for_each(|(bytes, text)| made.replace_range(bytes, &text));
        assert_eq!(made, new);
        for line in plan.iter().filter(|(_, how)| *how >= 2).map(|(nth, _)| format!("é{nth}.")) {
            assert_eq!(old.find(&line).map(|at| Moves::between(&old, &new).byte(at)), new.find(&line), "{plan:?}");
        }
    }
}

#[cfg(test)]
#[test]
fn edits_to_different_lines_are_all_kept_and_theirs_are_never_lost() {
    let mut random = crate::world::random::generator(3, 1);
    let mut below = |most: u32| (crate::world::random::uniform(&mut random) * most as f32) as u32;
    for _ in 0..2000 {
        // For each line, who edits it (nobody, me or they) and how.
        let plan: Vec<(u32, u32)> = (0..12).map(|_| (below(5), below(3))).collect();
        let text = |editors: &[u32]| {
            let line = |(&(who, how), nth): (&(u32, u32), u32)| match how {
                _ if !editors.contains(&who) => format!("line {nth}\n"),
                0 => format!("line {nth}, changed\n"),
                1 => String::new(),
                _ => format!("line {nth}\nafter {nth}\n"),
            };
            plan.iter().zip(0..).map(line).collect::<String>()
        };
        assert_eq!(merge(&text(&[]), &text(&[1]), &text(&[2])), (text(&[1, 2]), true), "{plan:?}");
    }
    assert_eq!(merge("a\nb\nc\n", "A\nB\nc\n", "a\nX\nc\nd\n"), ("A\nX\nc\nd\n".into(), false));
    assert_eq!(merge(".\n.\n.\n.\n", "#\n.\n.\n.\n", ".\n.\n#\n.\n"), ("#\n.\n#\n.\n".into(), true));
}
