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
