//! `--trace`: every agent's motion as CSV.

use std::io::{self, Write};
use std::path::{Path, PathBuf};

use clap::Args;

use super::output::{self, Failure, Outcome, cell};
use crate::simulation::{Inspector, Observer};

#[derive(Args)]
pub(super) struct Tracing {
    /// Write every agent's motion to this CSV file; - is standard output
    #[arg(long, value_name = "FILE")]
    trace: Option<PathBuf>,
    /// Trace only every Nth tick
    #[arg(long, value_name = "N", default_value_t = 1, value_parser = clap::value_parser!(u64).range(1..))]
    every: u64,
}

pub(super) struct Trace {
    writer: Option<(csv::Writer<Box<dyn Write>>, PathBuf)>,
    every: u64,
    failure: Option<Failure>,
}

impl Tracing {
    /// Refuses a trace that would share its file with something that the command reads or writes.
    pub fn vet(&self, others: &[Option<&Path>]) -> Outcome {
        others.iter().try_for_each(|other| output::vet_apart(self.trace.as_deref().filter(|it| *it != "-"), *other))
    }

    /// Prints to standard output, unless the trace is using it.
    pub fn print(&self, text: &str) -> Outcome {
        if self.trace.as_ref().is_some_and(|path| path == "-") {
            output::say(text.trim_end());
            return Ok(());
        }
        output::print(text)
    }

    /// Writes the header and the start.
    pub fn open(&self, run: Inspector) -> Outcome<Trace> {
        let mut trace = Trace { writer: None, every: self.every, failure: None };
        if let Some(path) = &self.trace {
            output::vet(path)?;
            let failed = |error: io::Error| Failure::writing(path.display(), &error);
            let mut file: Box<dyn Write> = if path == "-" {
                Box::new(io::stdout())
            } else {
                Box::new(std::fs::File::create(path).map_err(failed)?)
            };
            file.write_all(b"tick,time,id,kind,name,state,x,y,vx,vy\n").map_err(failed)?;
            trace.writer = Some((csv::WriterBuilder::new().has_headers(false).from_writer(file), path.clone()));
        }
        trace.record(run).map(|()| trace)
    }
}

impl Trace {
    /// Fails once a write has.
    pub fn check(&mut self) -> Outcome {
        self.failure.take().map_or(Ok(()), Err)
    }

    pub fn has_failed(&self) -> bool {
        self.failure.is_some()
    }

    /// Each tick is flushed whole, so that a reader can follow it.
    fn record(&mut self, run: Inspector) -> Outcome {
        let Some((writer, path)) = self.writer.as_mut().filter(|_| run.tick().is_multiple_of(self.every)) else {
            return Ok(());
        };
        let written = run.agents().try_for_each(|agent| {
            let texts = [Some(agent.kind()), agent.name(), agent.state()].map(|text| cell(text.unwrap_or("")));
            let row = (run.tick(), run.time(), agent.id().0, texts, agent.position(), agent.velocity());
            writer.serialize(row).map_err(|error| {
                if let csv::ErrorKind::Io(error) = error.into_kind() {
                    error
                } else {
                    io::ErrorKind::InvalidData.into()
                }
            })
        });
        written.and_then(|()| writer.flush()).map_err(|error| Failure::writing(path.display(), &error))
    }
}

impl Observer for Trace {
    fn ticked(&mut self, run: Inspector) {
        if !self.has_failed() {
            self.failure = self.record(run).err();
        }
    }
}
