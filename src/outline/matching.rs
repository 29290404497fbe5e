//! Matches an outline to its edited version: by name, then by content and order, as a diff does.
//!
//! Every rule needs one clear candidate on each side. What no rule pairs has no match, and so starts afresh.

use std::collections::{BTreeSet, HashMap, VecDeque};
use std::hash::Hash;

use super::{Name, Outline, Part};

/// The most pairs of edited siblings that are compared by what they contain.
const COMPARISONS: usize = 4_096;

#[derive(Clone, Copy)]
struct Link {
    to: u32,
    /// False if one part has only taken the other's place.
    is_sure: bool,
}

/// One version of the outline.
struct Side<'a> {
    outline: &'a Outline,
    children: Vec<Vec<u32>>,
    links: Vec<Option<Link>>,
}

impl<'a> Side<'a> {
    fn new(outline: &'a Outline) -> Self {
        Self { outline, children: outline.children(), links: vec![None; outline.parts.len()] }
    }

    fn part(&self, part: u32) -> &'a Part {
        self.outline.part(part)
    }

    fn unmatched(&self, parts: &[u32]) -> Vec<u32> {
        parts.iter().copied().filter(|&part| self.links[part as usize].is_none()).collect()
    }

    fn descendants(&self, parts: &[u32]) -> Vec<u32> {
        let mut found: Vec<u32> = parts.iter().flat_map(|&part| &self.children[part as usize]).copied().collect();
        let mut next = 0;
        while let Some(&part) = found.get(next) {
            found.extend(&self.children[part as usize]);
            next += 1;
        }
        found
    }

    /// The siblings just before and after a part.
    fn neighbours(&self, part: u32) -> [Option<u32>; 2] {
        let siblings = &self.children[self.part(part).parent as usize];
        let at = siblings.partition_point(|&it| it < part);
        [at.wrapping_sub(1), at + 1].map(|at| siblings.get(at).copied())
    }

    fn holds(&self, outer: u32, part: u32) -> bool {
        outer == part || self.outline.ancestors(part).any(|it| it == outer)
    }

    fn child_contents(&self, part: u32) -> BTreeSet<u64> {
        self.children[part as usize].iter().map(|&child| self.part(child).likeness.exact).collect()
    }

    fn leaf_contents(&self, part: u32) -> BTreeSet<u64> {
        let leaves = self.descendants(&[part]).into_iter().filter(|&it| self.children[it as usize].is_empty());
        leaves.map(|leaf| self.part(leaf).likeness.shape).collect()
    }

    /// The part itself or its nearest ancestor that has a global name, or else the root.
    fn scope(&self, part: u32) -> u32 {
        let is_global = |&it: &u32| matches!(self.part(it).name, Name::Global(_));
        [part].into_iter().chain(self.outline.ancestors(part)).find(is_global).unwrap_or(0)
    }
}

/// Some old parts and some new ones.
type Both = [Vec<u32>; 2];

/// The matched siblings before and after a part, by their old numbers.
type Gap = (Option<u32>, Option<u32>);

pub(crate) struct Matching<'a> {
    /// The old and the new.
    sides: [Side<'a>; 2],
    /// Pairs whose children have yet to be matched.
    waiting: VecDeque<[u32; 2]>,
    finds_renames: bool,
    /// Steps and their copies. Nothing in the one is paired with anything in the other.
    copies: Vec<[u32; 2]>,
}

impl<'a> Matching<'a> {
    /// Without `finds_renames`, two parts with different names are never the same.
    pub fn new(old: &'a Outline, new: &'a Outline, finds_renames: bool) -> Self {
        let mut copies = Vec::new();
        loop {
            let matching = Self::attempt([old, new], finds_renames, copies);
            let found = Vec::from_iter(matching.sides[0].children.iter().flat_map(|it| matching.copies_among(it)));
            if found.is_empty() {
                return matching;
            }
            // Of two that have passed each other, the one whose shape is repeated is the likelier copy.
            let is_repeated = |&[_, part]: &[u32; 2]| {
                let siblings = matching.new_children(new.part(part).parent).iter();
                siblings.filter(|&&it| new.part(it).likeness.shape == new.part(part).likeness.shape).count() > 1
            };
            let (repeated, unique): (Vec<_>, _) = found.into_iter().partition(is_repeated);
            copies = [matching.copies, if repeated.is_empty() { unique } else { repeated }].concat();
        }
    }

    fn attempt([old, new]: [&'a Outline; 2], finds_renames: bool, copies: Vec<[u32; 2]>) -> Self {
        let mut matching = Self { sides: [old, new].map(Side::new), waiting: VecDeque::new(), finds_renames, copies };
        let all = [old, new].map(|it| Vec::from_iter(1..it.parts.len() as u32));
        matching.link([0, 0], true);
        let global = |part: &'a Part| matches!(part.name, Name::Global(_)).then_some(part);
        matching.pair(&all, 1, |_, _, part| Some(&global(part)?.name));
        matching
            .pair(&all, 1, |_, _, part| Some(global(part)?.likeness.subject).filter(|it| *it != 0 && finds_renames));
        matching.match_waiting();
        matching.match_moved(&all, true);
        if finds_renames {
            matching.match_moved(&all, false);
        }
        matching
    }

    /// The old part that a new one carries on from.
    pub fn old_of(&self, new: u32) -> Option<u32> {
        self.sides[1].links[new as usize].filter(|link| link.is_sure).map(|link| link.to)
    }

    /// The new part that an old one carries on as.
    pub fn new_of(&self, old: u32) -> Option<u32> {
        self.sides[0].links[old as usize].filter(|link| link.is_sure).map(|link| link.to)
    }

    /// The same, or else the new part of its sort that stands exactly in its place.
    pub fn replacement_of(&self, old: u32) -> Option<u32> {
        self.sides[0].links.get(old as usize)?.map(|link| link.to)
    }

    pub fn old_children(&self, old: u32) -> &[u32] {
        &self.sides[0].children[old as usize]
    }

    pub fn new_children(&self, new: u32) -> &[u32] {
        &self.sides[1].children[new as usize]
    }

    /// For each old child of a new part that is of these sorts, or of any if none is given, its index among the new
    /// ones.
    pub fn indices(&self, part: u32, sorts: &[&str], successor: impl Fn(u32) -> Option<u32>) -> Vec<Option<usize>> {
        let Some(old_part) = self.old_of(part) else { return Vec::new() };
        let is_meant =
            |side: usize, child: u32| sorts.is_empty() || sorts.contains(&&*self.sides[side].outline.part(child).sort);
        let new = Vec::from_iter(self.new_children(part).iter().copied().filter(|&child| is_meant(1, child)));
        let old = self.old_children(old_part).iter().filter(|&&child| is_meant(0, child));
        old.map(|&child| new.binary_search(&successor(child)?).ok()).collect()
    }

    /// Of these old siblings, the plain steps that seem to have moved, but may as well have been copied. Such a step has
    /// left both its neighbours, and something new is beside it or in its old place.
    fn copies_among(&self, siblings: &[u32]) -> impl Iterator<Item = [u32; 2]> {
        let [was, is] = &self.sides;
        let is_new = |part: Option<u32>| part.is_some_and(|it| self.old_of(it).is_none());
        siblings.iter().filter(|&&old| was.part(old).is_plain_step).filter_map(move |&old| {
            let (new, parent) = (self.new_of(old)?, self.replacement_of(was.part(old).parent));
            let (left, joined) = (was.neighbours(old).map(|it| self.new_of(it?)), is.neighbours(new));
            let is_alone = (0..2).all(|hand| left[hand].is_none() || left[hand] != joined[hand]);
            let has_passed = |&other: &u32| self.new_of(other).is_some_and(|it| (other < old) != (it < new));
            let is_replaced = |hand: usize| left[hand].is_some_and(|it| is_new(is.neighbours(it)[1 - hand]));
            (is_alone
                && (joined.into_iter().any(is_new) || (0..2).any(is_replaced))
                && (parent.is_none() || siblings.iter().any(has_passed)))
            .then_some([old, new])
        })
    }

    fn link(&mut self, [old, new]: [u32; 2], is_sure: bool) {
        if self.copies.iter().any(|copy| self.sides[0].holds(copy[0], old) && self.sides[1].holds(copy[1], new)) {
            return;
        }
        self.sides[0].links[old as usize] = Some(Link { to: new, is_sure });
        self.sides[1].links[new as usize] = Some(Link { to: old, is_sure });
        self.waiting.push_back([old, new]);
    }

    fn unmatched(&self, parts: &Both) -> Both {
        [0, 1].map(|side| self.sides[side].unmatched(&parts[side]))
    }

    /// Groups the unmatched parts by their sort and a key. Where a group has as many old as new, and at most `most`, they
    /// are paired in order.
    fn pairs<K: Hash + Eq>(
        &self,
        parts: &Both,
        most: usize,
        key: impl Fn(usize, u32, &'a Part) -> Option<K>,
    ) -> Vec<[u32; 2]> {
        let mut groups = HashMap::<_, Both>::new();
        for (side, parts) in self.unmatched(parts).into_iter().enumerate() {
            for (nth, part) in parts.into_iter().map(|nth| (nth, self.sides[side].part(nth))) {
                key(side, nth, part)
                    .into_iter()
                    .for_each(|key| groups.entry((&part.sort, key)).or_default()[side].push(nth));
            }
        }
        let even = groups.into_values().filter(|[old, new]| old.len() == new.len() && old.len() <= most);
        let mut pairs: Vec<_> = even.flat_map(|[old, new]| old.into_iter().zip(new).map(Into::into)).collect();
        pairs.sort_unstable();
        pairs
    }

    fn pair<K: Hash + Eq>(&mut self, parts: &Both, most: usize, key: impl Fn(usize, u32, &'a Part) -> Option<K>) {
        self.pairs(parts, most, key).into_iter().for_each(|pair| self.link(pair, true));
    }

    /// `pairs`, among those with one name that lie between the same matched siblings.
    fn pairs_in_place(&self, siblings: &Both, most: usize, key: fn(&Part) -> u64) -> Vec<[u32; 2]> {
        let gaps = [0, 1].map(|side| {
            let anchor = |part: u32| self.sides[side].links[part as usize].map(|it| [part, it.to][side]);
            let (mut gaps, mut before, mut after) = (HashMap::<u32, Gap>::new(), None, None);
            for (&early, &late) in siblings[side].iter().zip(siblings[side].iter().rev()) {
                (gaps.entry(early).or_default().0, gaps.entry(late).or_default().1) = (before, after);
                (before, after) = (anchor(early).or(before), anchor(late).or(after));
            }
            gaps
        });
        self.pairs(siblings, most, |side, nth, part| Some((gaps[side][&nth], &part.name, key(part))))
    }

    fn pair_in_place(&mut self, siblings: &Both, most: usize, key: fn(&Part) -> u64) {
        self.pairs_in_place(siblings, most, key).into_iter().for_each(|pair| self.link(pair, true));
    }

    fn match_waiting(&mut self) {
        while let Some(parents) = self.waiting.pop_front() {
            let mut siblings = [0, 1].map(|side| self.sides[side].children[parents[side] as usize].clone());
            self.match_named(&siblings);
            for (side, siblings) in self.sides.iter().zip(&mut siblings) {
                siblings.retain(|&part| !matches!(side.part(part).name, Name::Global(_)));
            }
            self.match_unchanged(&siblings);
            if self.unmatched(&siblings).iter().all(|it| !it.is_empty()) {
                self.match_edited(&siblings);
            }
        }
    }

    fn match_named(&mut self, siblings: &Both) {
        let named = |part: &'a Part| (part.name != Name::None).then_some(part);
        self.pair(siblings, 1, |_, _, part| Some(&named(part)?.name));
        if self.finds_renames {
            self.pair(siblings, 1, |_, _, part| Some(named(part)?.likeness.exact).filter(|it| *it != 0));
            self.pair(siblings, 1, |_, _, part| Some(named(part)?.likeness.subject).filter(|it| *it != 0));
        }
    }

    /// Pairs the siblings that are as they were, or differ only in numbers.
    fn match_unchanged(&mut self, siblings: &Both) {
        let lists = [0, 1].map(|side| Vec::from_iter(siblings[side].iter().map(|&it| self.sides[side].part(it))));
        let contents = lists.each_ref().map(|list| BTreeSet::from_iter(list.iter().map(|it| it.likeness.exact)));
        let shape = |part: &&'a Part| (&part.sort, &part.name, part.likeness.shape);
        if lists[0].iter().map(shape).eq(lists[1].iter().map(shape)) && contents[0] != contents[1] {
            return self.pair_in_place(siblings, usize::MAX, |part| part.likeness.shape);
        }
        // A part's content counts as its own if no sibling has even its shape.
        let mut shapes = HashMap::<_, [u32; 2]>::new();
        (0..2)
            .for_each(|side| lists[side].iter().for_each(|it| shapes.entry(it.likeness.shape).or_default()[side] += 1));
        let content = |part: &'a Part| (&part.name, part.likeness.exact);
        self.pair(siblings, 1, |_, _, part| (shapes[&part.likeness.shape] == [1, 1]).then(|| content(part)));
        self.extend_runs(siblings);
        self.pair_in_place(siblings, usize::MAX, |part| part.likeness.exact);
        self.pair(siblings, usize::MAX, |_, _, part| Some(content(part)));
        self.extend_runs(siblings);
        self.pair_in_place(siblings, usize::MAX, |part| part.likeness.shape);
    }

    /// Pairs equal parts that come next to a matched pair or to an end, as in Heckel's diff (1978).
    fn extend_runs(&mut self, siblings: &Both) {
        let mut lists = siblings.clone();
        for _ in ["forwards", "backwards"] {
            let places: HashMap<u32, usize> = lists[1].iter().copied().zip(0..).collect();
            let mut next = Some(0);
            for &old in &lists[0] {
                let (was, is_free) = (self.sides[0].part(old), self.sides[0].links[old as usize].is_none());
                let is_equal = |new: &&u32| {
                    let is = self.sides[1].part(**new);
                    self.sides[1].links[**new as usize].is_none()
                        && (&was.sort, &was.name, was.likeness) == (&is.sort, &is.name, is.likeness)
                };
                if let Some(&new) = next.and_then(|at| lists[1].get(at)).filter(|_| is_free).filter(is_equal) {
                    self.link([old, new], true);
                }
                next = self.replacement_of(old).and_then(|new| Some(places.get(&new)? + 1));
            }
            lists.iter_mut().for_each(|list| list.reverse());
        }
    }

    /// Pairs the siblings whose content has changed.
    fn match_edited(&mut self, siblings: &Both) {
        self.pair_similar(siblings, Side::child_contents);
        // One that has been wrapped or unwrapped must not be taken for its wrapper.
        for side in [0, 1] {
            let mut parts = self.unmatched(siblings);
            parts[side] = self.sides[side].descendants(&parts[side]);
            self.pair(&parts, 1, |_, _, part| Some((&part.name, part.likeness.exact)));
        }
        self.pair_similar(siblings, Side::leaf_contents);
        let plain = self.without_wrappers(siblings);
        self.pair_in_place(&plain, 1, |part| part.likeness.subject);
        self.pairs_in_place(&plain, usize::MAX, |_| 0).into_iter().for_each(|pair| self.link(pair, false));
    }

    /// Leaves out the unmatched parts that hold a matched one, and those that have moved into or out of them.
    fn without_wrappers(&self, siblings: &Both) -> Both {
        [0, 1].map(|nth| {
            let (side, other) = (&self.sides[nth], &siblings[1 - nth]);
            let is_plain = |&part: &u32| match side.links[part as usize] {
                Some(link) => other.binary_search(&link.to).is_ok(),
                None => side.descendants(&[part]).iter().all(|&inner| side.links[inner as usize].is_none()),
            };
            siblings[nth].iter().copied().filter(is_plain).collect()
        })
    }

    /// Pairs those that share over half of their contents with each other, and less with any other.
    fn pair_similar(&mut self, siblings: &Both, contents: fn(&Side<'a>, u32) -> BTreeSet<u64>) {
        let parts = self.unmatched(&self.without_wrappers(siblings));
        if parts[0].len() * parts[1].len() > COMPARISONS {
            return;
        }
        let [old, new] =
            [0, 1].map(|at| Vec::from_iter(parts[at].iter().map(|&it| (it, contents(&self.sides[at], it)))));
        let mut scores = Vec::new();
        for ((old, was), (new, is)) in old.iter().flat_map(|old| new.iter().map(move |new| (old, new))) {
            let (first, second) = (self.sides[0].part(*old), self.sides[1].part(*new));
            let dice = 2.0 * was.intersection(is).count() as f64 / (was.len() + is.len()).max(1) as f64;
            scores.extend(
                ((&first.sort, &first.name) == (&second.sort, &second.name) && dice > 0.5)
                    .then_some(([*old, *new], dice)),
            );
        }
        for &(pair, dice) in &scores {
            if scores.iter().all(|(other, theirs)| (other[0] == pair[0]) == (other[1] == pair[1]) || *theirs < dice) {
                self.link(pair, true);
            }
        }
    }

    /// Pairs what has moved, unchanged, to another parent, which must be in the same scope if `is_scoped`.
    fn match_moved(&mut self, all: &Both, is_scoped: bool) {
        let key = |side: usize, nth: u32, part: &'a Part| {
            let scope = if is_scoped { self.sides[side].scope(nth) } else { 0 };
            let scope = if side == 0 { scope } else { self.old_of(scope)? };
            (part.name == Name::None).then_some((scope, part.likeness.exact))
        };
        for pair in self.pairs(all, 1, key) {
            if (0..2).all(|side| self.sides[side].links[pair[side] as usize].is_none()) {
                self.link(pair, true);
                self.match_waiting();
            }
        }
    }
}
