use super::{Likeness, Matching, Name, Outline, Part};

/// Reads words such as `sequence( wait:3 go_to=well )`, where a number follows a colon and a subject follows `=`.
fn outline(text: &str) -> Outline {
    let (mut outline, mut open) = (Outline::default(), vec![0]);
    for word in text.split_whitespace() {
        if word == ")" {
            open.pop();
            continue;
        }
        let (rest, number) = word.trim_end_matches('(').split_once(':').unwrap_or((word.trim_end_matches('('), ""));
        let likeness = Likeness::of_text(rest).then(Likeness::of_number(crate::hash::mix_text(number)));
        let part = outline.add(open[open.len() - 1], Part::new(rest.split('=').next().unwrap(), Name::None, likeness));
        for &outer in &open[1..] {
            let outer = &mut outline.parts[outer as usize].likeness;
            *outer = outer.then(likeness.without_subject());
        }
        open.extend(word.ends_with('(').then_some(part));
    }
    outline
}

/// For each new part, the number of the old one that it carries on from, or 0.
fn matched(old: &str, new: &str) -> Vec<u32> {
    let (old, new) = (outline(old), outline(new));
    let matching = Matching::new(&old, &new, true);
    (1..new.parts.len() as u32).map(|part| matching.old_of(part).unwrap_or(0)).collect()
}

#[test]
fn inserting_deleting_and_reordering_keep_each_part_its_own() {
    assert_eq!(matched("a b c", "x a b c"), [0, 1, 2, 3]);
    assert_eq!(matched("a b c", "b c"), [2, 3]);
    assert_eq!(matched("a b c", "c a b"), [3, 1, 2]);
    assert_eq!(matched("wait:1 a wait:1 b", "a wait:1 b"), [2, 3, 4]);
    assert_eq!(matched("wait:1 wait:2", "wait:2 wait:1"), [2, 1]);
}

#[test]
fn changed_numbers_are_not_taken_for_moves() {
    assert_eq!(matched("a wait:2 b wait:3", "a wait:3 b wait:4"), [1, 2, 3, 4]);
    assert_eq!(matched("a wait:2 b", "x a wait:5 b"), [0, 1, 2, 3]);
}

#[test]
fn a_doubtful_part_has_no_match() {
    assert_eq!(matched("a wait:2 b", "a wait:1 wait:5 b"), [1, 0, 0, 3]);
    assert_eq!(matched("wait:3 a", "a wait:5"), [2, 0]);
    assert_eq!(matched("a go_to=well b", "a go_to=pond b"), [1, 0, 3]);
}

#[test]
fn a_wrapper_does_not_take_the_place_of_what_it_wraps() {
    assert_eq!(matched("cooldown:5( a )", "cooldown:600( cooldown:5( a ) )"), [0, 1, 2]);
    assert_eq!(matched("sequence( sequence( a b ) c )", "sequence( a b )"), [2, 3, 4]);
    assert_eq!(matched("sequence( a b )", "sequence( a timeout:9( b ) )"), [1, 2, 0, 3]);
}

#[test]
fn an_edited_parent_is_known_by_its_children() {
    assert_eq!(matched("s( a b c ) s( d e f )", "s( d e f g )"), [5, 6, 7, 8, 0]);
}
