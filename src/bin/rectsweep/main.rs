//! The `rectsweep` command line.

mod args;
mod commands;
mod input;
mod manual;
mod output;
mod progress;
mod rules;
#[path = "../../layout/scale.rs"]
mod scale;

use std::process::ExitCode;

use anyhow::Context;
use clap::Parser;

use self::args::values::RegionSpec;
use self::args::{Cli, Question};
use self::output::{print, tell};
use self::rules::Rules;

const EXIT_VIOLATION: u8 = 1;
const EXIT_ERROR: u8 = 2;

fn main() -> ExitCode {
    let done = match Cli::parse() {
        Cli::Ask(question) => answer(&question),
        Cli::Completions { shell } => {
            print(|out| manual::completions(shell, out)).map(|()| ExitCode::SUCCESS)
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
    let rules = question.density_flags().map(Rules::new).transpose()?.unwrap_or_default();
    let lengths = common.region.iter().flat_map(RegionSpec::lengths).chain(rules.lengths());
    let places =
        lengths.map(|length| length.normalized().fractional_digit_count()).fold(0, i64::max);
    let file = &common.input.file;
    // Freeing a large layout shape by shape would only delay the exit.
    let layouts = Vec::leak(match question {
        Question::Diff(args) => commands::diff::read(args, places as u32)?.into(),
        _ => vec![input::read(&common.input, file, places as u32)?],
    });
    let passes = commands::run(question, &rules, layouts)?;
    Ok(if passes { ExitCode::SUCCESS } else { EXIT_VIOLATION.into() })
}
