//! An SVG's elements may refer to others, as to a pattern or a mask. Drawing follows each reference by recursion, so a
//! small file could overflow a browser's stack, or multiply the work without end.

use std::collections::HashMap;

use resvg::usvg::roxmltree::{Document, Node, NodeId};

/// With every reference followed: how deep elements nest, and how many there are.
const DEPTH: usize = 200;
const ELEMENTS: usize = 1_000_000;

struct Walk<'a> {
    by_id: HashMap<&'a str, Node<'a, 'a>>,
    /// Each element's depth and count. Those that are being walked have zeros, since the decoder cuts loops.
    known: HashMap<NodeId, (usize, usize)>,
}

fn ids_named_by<'a>(element: Node<'a, 'a>) -> impl Iterator<Item = &'a str> {
    element.attributes().flat_map(|attribute| {
        let is_a_link = attribute.name() == "href" || attribute.value().contains("url(");
        let after_marks = attribute.value().split('#').skip(1).filter(move |_| is_a_link);
        after_marks.filter_map(|rest| rest.split([')', '"', '\'', ' ']).next())
    })
}

impl<'a> Walk<'a> {
    /// Gives nothing if it is over a limit.
    fn measure(&mut self, element: Node<'a, 'a>, above: usize) -> Option<(usize, usize)> {
        let (mut depth, mut count) = (1, 1);
        if let Some(&known) = self.known.get(&element.id()) {
            (depth, count) = known;
        } else if above < DEPTH {
            self.known.insert(element.id(), (0, 0));
            let named = Vec::from_iter(ids_named_by(element).filter_map(|id| self.by_id.get(id).copied()));
            for part in element.children().filter(|it| it.is_element() && !it.has_tag_name("stop")).chain(named) {
                let (below, more) = self.measure(part, above + 1)?;
                (depth, count) = (depth.max(below + 1), more.saturating_add(count));
            }
            self.known.insert(element.id(), (depth, count));
        }
        (above + depth <= DEPTH && count <= ELEMENTS).then_some((depth, count))
    }
}

pub(super) fn check(document: &Document) -> Result<(), String> {
    let by_id = document.descendants().filter_map(|element| Some((element.attribute("id")?, element))).collect();
    let measures = Walk { by_id, known: HashMap::new() }.measure(document.root_element(), 0);
    measures.map(drop).ok_or_else(|| format!("its references nest over {DEPTH} deep, or make over {ELEMENTS} elements"))
}
