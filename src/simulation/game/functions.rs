//! Host functions: the callbacks that a game gives to scripts.

use std::rc::Rc;
use std::sync::Arc;

use send_wrapper::SendWrapper;

use crate::script::GameFunction;
use crate::simulation::Data;
use crate::simulation::replay::format::Answer;
use crate::simulation::replay::writer::JournalWriter;
use crate::value::Value;

pub(crate) type Function = Arc<dyn Fn(&[Data]) -> Result<Data, String> + Send + Sync>;

/// Something that is used and dropped only on the thread that it came from. Dropped on another, it is leaked.
struct ThreadBound<T>(Option<SendWrapper<T>>);

impl<T> ThreadBound<T> {
    fn get(&self) -> Option<&T> {
        self.0.as_ref().filter(|it| it.valid()).map(|it| &**it)
    }
}

impl<T> Drop for ThreadBound<T> {
    fn drop(&mut self) {
        std::mem::forget(self.0.take_if(|it| !it.valid()));
    }
}

/// Makes a function safe to send to another thread, where calling it is an error.
pub(super) fn for_this_thread(
    function: impl Fn(&[Data]) -> Result<Data, String> + 'static,
) -> impl Fn(&[Data]) -> Result<Data, String> + Send + Sync {
    let function = ThreadBound(Some(SendWrapper::new(function)));
    move |arguments| match function.get() {
        Some(function) => function(arguments),
        None => Err("this function of the game's belongs to another thread\nthe game must give it with \
                         `Loader::sync_function`"
            .into()),
    }
}

/// Wraps the functions for scripts, and returns them with the tape that records their results.
pub(crate) fn for_scripts(functions: Vec<(String, Function)>) -> (Vec<(String, GameFunction)>, Rc<JournalWriter>) {
    let writer = Rc::new(JournalWriter::new(functions.iter().map(|(name, _)| name.clone()).collect()));
    let wrap = |(to, (name, function)): (usize, (String, Function))| {
        let writer = writer.clone();
        let call = move |arguments: &[Value], is_for_a_top_level: bool| {
            let arguments: Vec<Data> = arguments.iter().map(Data::of).collect();
            let result = function(&arguments).and_then(Data::into_shallow_value);
            writer.write_answer(is_for_a_top_level, || Answer {
                to,
                given: arguments.iter().cloned().map(Data::into_value).collect(),
                result: result.clone(),
            });
            result
        };
        (name, Rc::new(call) as GameFunction)
    };
    (functions.into_iter().enumerate().map(wrap).collect(), writer)
}
