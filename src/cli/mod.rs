//! The command line, for the binary and the Python package. It is not a part of the API.

mod args;
mod commands;
mod input;
mod manual;
mod output;
mod process;
mod progress;
mod technologies;

use std::ffi::OsString;

use crate::tech::values::{RegionSpec, RuleSpec, decimal_places};
use anyhow::Context;
use clap::Parser;

use self::args::{Cli, DensityFlags, Question};
use self::output::{print, tell};
use self::process::Process;

const EXIT_SUCCESS: u8 = 0;
const EXIT_VIOLATION: u8 = 1;
const EXIT_ERROR: u8 = 2;

/// The whole program, and its exit status. The arguments begin with its name.
pub fn main(args: impl IntoIterator<Item = OsString>) -> u8 {
    let done = match Cli::parse_from(args) {
        Cli::Ask(question) => answer(&question),
        Cli::Completions { shell } => {
            print(|out| manual::completions(shell, out)).map(|()| EXIT_SUCCESS)
        }
        Cli::Tech { name } => {
            print(|out| technologies::show(name.as_deref(), out)).map(|()| EXIT_SUCCESS)
        }
        Cli::Man => print(manual::page).map(|()| EXIT_SUCCESS),
    };
    done.unwrap_or_else(|error| {
        tell("error", &format!("{error:#}"));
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
    let process = Process::read(question)?;
    let rule = question.density_flags().map(DensityFlags::rule).transpose()?.flatten();
    let corners = common.region.iter().flat_map(RegionSpec::lengths);
    let places = decimal_places(corners.chain(rule.iter().flat_map(RuleSpec::lengths)));
    let places = places.max(process.decimal_places());
    let layouts = match question {
        Question::Diff(args) => commands::diff::read(args, places)?.into(),
        _ => vec![input::read(&common.input, &common.input.file, places)?],
    };
    // Freeing a large layout shape by shape would only delay the exit.
    let layouts = Vec::leak(layouts.into_iter().map(|layout| process.applied_to(layout)).collect());
    let passes = commands::run(question, &process, layouts)?;
    Ok(if passes { EXIT_SUCCESS } else { EXIT_VIOLATION })
}
