//! The command line, for the binary and the Python package. It is not a part of the API.

pub(crate) mod args;
pub mod embedded;
pub(crate) mod input;
mod manual;
pub(crate) mod output;
pub(crate) mod process;
pub(crate) mod progress;
mod technologies;

use std::borrow::Cow;
use std::ffi::OsString;

use anyhow::Context;
use clap::Parser;

use self::args::{Cli, Question};
use self::output::Console;
use self::process::Process;
use self::progress::Progress;
use crate::design::questions as commands;

const EXIT_SUCCESS: u8 = 0;
const EXIT_VIOLATION: u8 = 1;
const EXIT_ERROR: u8 = 2;

/// The whole program, and its exit status. The arguments begin with its name.
pub fn main(args: impl IntoIterator<Item = OsString>) -> u8 {
    // With a handler, a write past the limit on file sizes fails with an error and does not kill.
    #[cfg(unix)]
    let _ = signal_hook::flag::register(signal_hook::consts::SIGXFSZ, std::sync::Arc::default());
    let done = match Cli::parse_from(args) {
        Cli::Ask(question) => answer(&question),
        Cli::Completions { shell } => {
            Console::Streams.print(|out| manual::completions(shell, out)).map(|()| EXIT_SUCCESS)
        }
        Cli::Tech { name } => Console::Streams
            .print(|out| technologies::show(name.as_deref(), out))
            .map(|()| EXIT_SUCCESS),
        Cli::Man => Console::Streams.print(manual::page).map(|()| EXIT_SUCCESS),
    };
    done.unwrap_or_else(|error| {
        Console::Streams.tell("error", &format!("{error:#}"));
        EXIT_ERROR
    })
}

fn answer(question: &Question) -> anyhow::Result<u8> {
    let common = question.common();
    if let Some(threads) = common.threads {
        rayon::ThreadPoolBuilder::new()
            .num_threads(threads.into())
            .build_global()
            .context("cannot start threads")?;
    }
    Progress::allow();
    let process = Process::read(question)?;
    let places = process.decimal_places(question)?;
    let layouts: Vec<_> = match question {
        Question::Diff(args) => commands::diff::read(args, places)?.map(Cow::into_owned).into(),
        _ => vec![input::read(&common.input, &common.input.file, places)?],
    };
    let process = process.fitted_to(&layouts, question)?;
    // Freeing a large layout shape by shape would only delay the exit.
    let layouts = Vec::leak(
        layouts
            .into_iter()
            .map(|layout| process::as_asked(question, Cow::Owned(process.applied_to(layout))))
            .collect(),
    );
    let outcome = commands::run(question, &process, layouts, Console::Streams)?;
    outcome.drafts.put_in_place()?;
    Ok(if outcome.passes { EXIT_SUCCESS } else { EXIT_VIOLATION })
}
