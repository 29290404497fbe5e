//! Taking turns at off-mesh links.

use super::coordination::Coordination;

/// An agent asks for its turn from this many radii away.
const APPROACH: f32 = 6.0;

impl Coordination<'_> {
    /// A link belongs to the agent that is in it, or else to the nearest that is not giving way.
    pub(super) fn share_links(&mut self) {
        let mut queue = Vec::new();
        for me in self.entrants.iter().map(|it| it.agent) {
            self[me].link_user = None;
            let steps = if self.view.terrain.links.is_empty() { &[] } else { self.steps_left(me) };
            if let Some((step, link)) = steps.iter().take(3).find_map(|step| Some((step, step.link.as_ref()?))) {
                let distance = self.distance(self.position(me), step.exit);
                if distance < APPROACH * self.radius(me) + 2.0 * self.speed(me) * self.view.world.clock.dt {
                    queue.push((&link.name, !self[me].is_in_a_link, self[me].is_giving_way(), distance.to_bits(), me));
                }
            }
        }
        queue.sort_unstable();
        for at_one_link in queue.chunk_by(|a, b| a.0 == b.0) {
            let first = self.agents.id[at_one_link[0].4];
            for &(.., me) in at_one_link {
                let giving_way = self[me].yields.first().map(|it| it.to);
                self[me].link_user = giving_way.or((first != self[me].id).then_some(first));
            }
        }
    }
}
