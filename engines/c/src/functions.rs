//! A host's functions, which scripts call.

use std::cell::RefCell;
use std::ffi::{c_char, c_void};

use ethogram::Data;

use crate::arguments::text;
use crate::errors::{Result, guard};
use crate::returned::Arena;
use crate::values::{EthogramValue, data};

/// It runs on the thread that is calling the simulation, and must return: no exception or `longjmp` may leave it. It
/// gives `nil`, unless it calls `ethogram_answer` or `ethogram_refuse`.
pub type EthogramFunction =
    Option<unsafe extern "C" fn(context: *mut c_void, arguments: *const EthogramValue, count: usize)>;

type Reply = std::result::Result<Data, String>;

thread_local! {
    /// One for each function that is running, since one may step another simulation.
    static REPLIES: RefCell<Vec<Reply>> = const { RefCell::new(Vec::new()) };
}

pub(crate) unsafe fn wrapped(
    function: EthogramFunction,
    context: *mut c_void,
) -> Result<impl Fn(&[Data]) -> Reply + Send + Sync + 'static> {
    let (function, context) = (function.ok_or("`function` is NULL")?, context.expose_provenance());
    Ok(move |arguments: &[Data]| {
        let (mut arena, context) = (Arena::default(), std::ptr::with_exposed_provenance_mut(context));
        REPLIES.with_borrow_mut(|replies| replies.push(Ok(Data::Nil)));
        // SAFETY: the host gave these to be called so, and the arena outlasts the call.
        unsafe { function(context, EthogramValue::all_of(arguments, &mut arena), arguments.len()) };
        REPLIES.with_borrow_mut(Vec::pop).unwrap_or(Ok(Data::Nil))
    })
}

/// An answer that cannot be read is an error for the script too.
fn reply(read: impl FnOnce() -> Result<Reply>) -> bool {
    guard(|| {
        let read = read();
        let reply = read.as_ref().map_or_else(|error| Err(error.to_string()), Reply::clone);
        let set = REPLIES.with_borrow_mut(|replies| replies.last_mut().map(|last| *last = reply));
        set.ok_or("no game's function is running on this thread")?;
        read.map(|_| true)
    })
}

/// Inside a game's function, says what it gives the script.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ethogram_answer(value: *const EthogramValue) -> bool {
    reply(|| unsafe { data(value) }.map(Ok))
}

/// Inside a game's function, makes it an error at the script's line.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ethogram_refuse(message: *const c_char) -> bool {
    reply(|| unsafe { text(message, "message") }.map(|message| Err(message.into())))
}
