//! Observers: hooks that watch ticks as they run.

use super::inspect::Inspector;
use super::inspect::traffic::Deliveries;

/// Something that follows a run tick by tick, such as a trace, a trail or a plot. It cannot change the run.
///
/// A pair, an `Option` or a slice of observers is one too, and `()` is none.
pub(crate) trait Observer {
    /// In the middle of a tick, once the agents have had their messages.
    fn delivered(&mut self, _messages: Deliveries) {}

    /// After a tick. A tool also calls it on its own observers when the run has jumped or been edited.
    fn ticked(&mut self, _run: Inspector) {}
}

impl Observer for () {}

impl<T: Observer + ?Sized> Observer for &mut T {
    fn delivered(&mut self, messages: Deliveries) {
        T::delivered(self, messages);
    }

    fn ticked(&mut self, run: Inspector) {
        T::ticked(self, run);
    }
}

impl<T: Observer> Observer for [T] {
    fn delivered(&mut self, messages: Deliveries) {
        self.iter_mut().for_each(|observer| observer.delivered(messages));
    }

    fn ticked(&mut self, run: Inspector) {
        self.iter_mut().for_each(|observer| observer.ticked(run));
    }
}

impl<T: Observer> Observer for Option<T> {
    fn delivered(&mut self, messages: Deliveries) {
        self.as_mut_slice().delivered(messages);
    }

    fn ticked(&mut self, run: Inspector) {
        self.as_mut_slice().ticked(run);
    }
}

impl<A: Observer, B: Observer> Observer for (A, B) {
    fn delivered(&mut self, messages: Deliveries) {
        self.0.delivered(messages);
        self.1.delivered(messages);
    }

    fn ticked(&mut self, run: Inspector) {
        self.0.ticked(run);
        self.1.ticked(run);
    }
}
