//! Writing to the terminal and to files, and how a command can end.

use std::fmt::Display;
use std::io::{self, Write};
use std::path::Path;
use std::process::ExitCode;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use serde_json::json;

use crate::diagnostic::{Diagnostic, Subject, plain};
use crate::simulation::Simulation;

pub(super) enum Failure {
    /// Something in the user's files.
    Problem(Diagnostic),
    /// The same, but it has been shown already.
    Reported,
    Usage(String),
    Other(String),
    /// Whoever was reading has seen enough.
    ClosedPipe,
    Interrupted,
}

pub(super) type Outcome<T = ()> = Result<T, Failure>;

impl From<Diagnostic> for Failure {
    fn from(problem: Diagnostic) -> Self {
        if matches!(problem.subject(), Some(Subject::Override)) {
            Self::Usage(problem.brief())
        } else {
            Self::Problem(problem)
        }
    }
}

impl Failure {
    pub fn writing(what: impl Display, error: &io::Error) -> Self {
        if error.kind() == io::ErrorKind::BrokenPipe {
            Self::ClosedPipe
        } else {
            Self::Other(format!("cannot write {what}: {error}"))
        }
    }

    pub fn report(self) -> ExitCode {
        match &self {
            Self::Problem(problem) => say(problem),
            Self::Usage(message) | Self::Other(message) => say(format_args!("error: {}", plain(message))),
            Self::Reported | Self::ClosedPipe | Self::Interrupted => {}
        }
        ExitCode::from(match self {
            Self::ClosedPipe => 0,
            Self::Usage(_) => 2,
            Self::Interrupted => 130,
            _ => 1,
        })
    }
}

static IS_INTERRUPTED: AtomicBool = AtomicBool::new(false);

/// Ctrl-C ends a command between ticks, with its files whole. A second one ends it at once.
pub(super) fn catch_interrupts() {
    let handler = || {
        if IS_INTERRUPTED.swap(true, Relaxed) {
            std::process::exit(130);
        }
    };
    ctrlc::set_handler(handler).ok();
}

pub(super) fn carry_on() -> Outcome {
    if IS_INTERRUPTED.load(Relaxed) { Err(Failure::Interrupted) } else { Ok(()) }
}

/// To standard output.
pub(super) fn print(text: &str) -> Outcome {
    let mut out = io::stdout().lock();
    out.write_all(text.as_bytes())
        .and_then(|()| out.flush())
        .map_err(|error| Failure::writing("to standard output", &error))
}

/// A line to standard error, which may itself be closed.
pub(super) fn say(line: impl Display) {
    io::stderr().write_all(format!("{line}\n").as_bytes()).ok();
}

pub(super) fn pass_on_log(simulation: &mut Simulation) {
    simulation.take_log().iter().for_each(say);
}

/// Fails if the run has had an error.
pub(super) fn verdict(simulation: &Simulation) -> Outcome {
    if simulation.problems().any(Diagnostic::is_error) { Err(Failure::Reported) } else { Ok(()) }
}

pub(super) fn as_json(problem: &Diagnostic) -> serde_json::Value {
    let severity = if problem.is_error() { "error" } else { "warning" };
    json!({
        "severity": severity,
        "file": problem.file(),
        "line": problem.line(),
        "message": problem.message(),
        "hint": problem.hint(),
        "text": problem.brief(),
    })
}

/// Refuses, before any work is done, an output that would replace a script or a scene or has nowhere to go.
pub(super) fn vet(path: &Path) -> Outcome {
    if path.extension().is_some_and(|end| end.eq_ignore_ascii_case("lua") || end.eq_ignore_ascii_case("ron")) {
        return Err(Failure::Usage(format!(
            "{} is named like a script or a scene, so it is not written over",
            path.display()
        )));
    }
    match path.parent().filter(|folder| !folder.as_os_str().is_empty() && !folder.is_dir()) {
        Some(folder) => {
            Err(Failure::Other(format!("cannot write {}: there is no folder {}", path.display(), folder.display())))
        }
        None => Ok(()),
    }
}

/// Refuses two flags that name one file, however they spell it.
pub(super) fn vet_apart(output: Option<&Path>, other: Option<&Path>) -> Outcome {
    let resolved = |path: &Path| {
        let in_its_folder =
            || Some(std::path::absolute(path).ok()?.parent()?.canonicalize().ok()?.join(path.file_name()?));
        // Any number of outputs may go to a device.
        path.canonicalize().ok().or_else(in_its_folder).filter(|path| path.is_file() || !path.exists())
    };
    match output.filter(|path| resolved(path).is_some() && resolved(path) == other.and_then(resolved)) {
        Some(path) => {
            Err(Failure::Usage(format!("{} is given for two things; give each its own file", path.display())))
        }
        None => Ok(()),
    }
}

/// Writes a file whole or not at all.
pub(super) fn save(path: &Path, bytes: &[u8]) -> Outcome {
    crate::files::replace::replace(path, bytes).map_err(|error| Failure::writing(path.display(), &error))
}

/// A user's text as a CSV field that a spreadsheet will not take for a formula.
pub(super) fn cell(text: &str) -> String {
    let text = plain(text);
    if text.trim_start().starts_with(['=', '+', '-', '@']) && text.parse::<f64>().is_err() {
        format!("'{text}")
    } else {
        text
    }
}

pub(super) fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}
