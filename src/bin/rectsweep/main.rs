//! The `rectsweep` command line.

mod args;
mod commands;
mod input;
mod manual;
mod output;
mod process;
mod progress;
mod technologies;

use std::process::ExitCode;

use anyhow::Context;
use clap::Parser;
use rectsweep::tech::values::{RegionSpec, RuleSpec, decimal_places};

use self::args::{Cli, DensityFlags, Question};
use self::output::{print, tell};
use self::process::Process;

const EXIT_VIOLATION: u8 = 1;
const EXIT_ERROR: u8 = 2;

fn main() -> ExitCode {
    let done = match Cli::parse() {
        Cli::Ask(question) => answer(&question),
        Cli::Completions { shell } => {
            print(|out| manual::completions(shell, out)).map(|()| ExitCode::SUCCESS)
        }
        Cli::Tech { name } => {
            print(|out| technologies::show(name.as_deref(), out)).map(|()| ExitCode::SUCCESS)
        }
        Cli::Man => print(manual::page).map(|()| ExitCode::SUCCESS),
    };
    done.unwrap_or_else(|error| {
        tell("error", &format!("{error:#}"));
        ExitCode::from(EXIT_ERROR)
    })
}

fn answer(question: &Question) -> anyhow::Result<ExitCode> {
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
    Ok(if passes { ExitCode::SUCCESS } else { EXIT_VIOLATION.into() })
}
