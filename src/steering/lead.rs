//! The latest that an agent has learnt of where a kind, a tag or a name is.

use crate::space::maths::is_usable;
use crate::world::{Cell, Report, Row, Sense};

/// Its cells hold the tick plus one, the position, the velocity and the sense.
#[derive(Clone, Copy, PartialEq)]
pub(crate) struct Lead(pub Cell);

impl Lead {
    pub const CELLS: u32 = 6;

    pub fn read(self, row: &Row) -> Option<Report> {
        let (tick, position, velocity) =
            (row.bits(self.0).checked_sub(1)?, row.vector(self.0 + 1), row.vector(self.0 + 3));
        let sense = *[Sense::Sight, Sense::Hearing, Sense::Told].get(row.bits(self.0 + 5) as usize)?;
        (position.is_finite() && is_usable(velocity)).then_some(Report { tick, position, velocity, sense })
    }

    pub fn write(self, row: &Row, report: Option<Report>) {
        row.set_bits(self.0, report.map_or(0, |report| report.tick.wrapping_add(1).max(1)));
        if let Some(Report { position, velocity, sense, .. }) = report {
            row.set_vector(self.0 + 1, position);
            row.set_vector(self.0 + 3, velocity);
            row.set_bits(self.0 + 5, sense as u32);
        }
    }
}
