//! The `rectsweep` command line.

mod args;
mod commands;
mod input;
mod manual;
mod output;
mod progress;
mod rules;
mod scale;

use std::io::{self, BufWriter, Write};
use std::process::ExitCode;

use anyhow::{Context, bail};
use clap::Parser;

use self::args::values::RegionSpec;
use self::args::{Cli, Question};
use self::commands::Answer;
use self::output::terminal_safe;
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
    // Freeing a large layout shape by shape would only delay the exit.
    let layout = Box::leak(Box::new(input::read(&common.input, places as u32)?));
    let (answer, warnings) =
        commands::run(question, &rules, layout).with_context(|| input::name(&common.input))?;

    warnings.iter().for_each(|warning| tell("warning", warning));
    if common.strict && !warnings.is_empty() {
        bail!("--strict makes the warnings above errors");
    }
    let passes = match answer {
        Answer::Figures(mut findings) => {
            findings.warnings = warnings;
            print(|out| output::write(&findings, common.style(), out))?;
            findings.passes
        }
        Answer::Picture(picture, path) => {
            if path.as_os_str() == "-" {
                print(|out| Ok(out.write_all(picture.svg().as_bytes())?))?;
            } else {
                output::save(path, picture.svg())
                    .with_context(|| format!("cannot write {}", path.display()))?;
            }
            picture.passes()
        }
    };
    Ok(if passes { ExitCode::SUCCESS } else { EXIT_VIOLATION.into() })
}

/// Writes to standard output, and stops quietly if nobody reads.
fn print(write: impl FnOnce(&mut dyn Write) -> anyhow::Result<()>) -> anyhow::Result<()> {
    let mut out = BufWriter::new(io::stdout().lock());
    let written = write(&mut out).and_then(|()| Ok(out.flush()?));
    match written.as_ref().map_err(anyhow::Error::downcast_ref::<io::Error>) {
        Err(Some(error)) if error.kind() == io::ErrorKind::BrokenPipe => Ok(()),
        Err(Some(_)) => written.context("cannot write the results"),
        _ => written,
    }
}

fn tell(level: &str, message: &str) {
    // If standard error is closed, there is nowhere left to complain.
    let _ = writeln!(io::stderr(), "{level}: {}", terminal_safe(message));
}
