//! The command line, one file for each command. It is not part of the library's API.

mod budget;
mod check;
mod findings;
mod new;
mod options;
mod output;
mod plot;
#[cfg(test)]
mod reference;
mod render;
mod resume;
mod run;
mod share;
mod sim;
mod sweep;
mod sweep_table;
mod test;
mod trace;
mod until;
mod zipped;

use std::process::ExitCode;

use clap::{CommandFactory, Parser, Subcommand};

use output::{Failure, Outcome};

/// Steering agents whose minds are hot-reloaded Lua scripts.
#[derive(Parser)]
#[command(name = "ethogram", version, args_conflicts_with_subcommands = true)]
struct Arguments {
    #[command(subcommand)]
    command: Option<Command>,
    #[command(flatten)]
    run: run::Run,
}

#[derive(Subcommand)]
enum Command {
    /// Open a scene in the window, and reload its files as they are saved (the default)
    Run(run::Run),
    /// Run a scene as fast as possible, and print a summary
    Sim(sim::Sim),
    /// Find problems in scripts and scenes
    Check(check::Check),
    /// Run scenes, and check their expectations
    Test(test::Test),
    /// Draw a scene's last tick as PNG or SVG, or all of it as an animated GIF
    Render(render::Render),
    /// Run a scene over a range of params and seeds, and write its measures as CSV
    Sweep(sweep::Sweep),
    /// Write a scene as one web page, which runs in a browser with no network
    Share(share::Share),
    /// Start a project
    New(new::New),
    /// Print a shell's completion script
    Completions {
        /// The shell to complete for
        shell: clap_complete::Shell,
    },
}

fn completions(shell: clap_complete::Shell) -> Outcome {
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut Arguments::command(), "ethogram", &mut script);
    output::print(&String::from_utf8_lossy(&script))
}

/// Runs the command that the process was given.
pub fn main() -> ExitCode {
    let arguments = Arguments::parse();
    output::catch_interrupts();
    let outcome = match arguments.command.unwrap_or(Command::Run(arguments.run)) {
        Command::Run(command) if std::env::args_os().skip(1).all(|word| word == "run") => {
            command.with_nothing_asked().execute()
        }
        Command::Run(command) => command.execute(),
        Command::Sim(command) => command.execute(),
        Command::Check(command) => command.execute(),
        Command::Test(command) => command.execute(),
        Command::Render(command) => command.execute(),
        Command::Sweep(command) => command.execute(),
        Command::Share(command) => command.execute(),
        Command::New(command) => command.execute(),
        Command::Completions { shell } => completions(shell),
    };
    outcome.map_or_else(Failure::report, |()| ExitCode::SUCCESS)
}
