//! The `rectsweep` command line.

mod args;
mod commands;
mod input;
mod output;

use std::io::{self, BufWriter, Write};
use std::process::ExitCode;

use anyhow::{Context, bail};
use clap::Parser;

use self::args::Cli;
use self::output::terminal_safe;

const EXIT_ERROR: u8 = 2;

fn main() -> ExitCode {
    run(&Cli::parse()).unwrap_or_else(|error| {
        tell("error", &format!("{error:#}"));
        ExitCode::from(EXIT_ERROR)
    })
}

fn run(cli: &Cli) -> anyhow::Result<ExitCode> {
    let common = cli.command.common();
    if let Some(threads) = common.threads {
        rayon::ThreadPoolBuilder::new()
            .num_threads(threads.into())
            .build_global()
            .context("cannot start threads")?;
    }
    let layout = input::read(&common.input)?;
    let report =
        commands::run(&cli.command, &layout).with_context(|| input::name(&common.input))?;

    report.warnings.iter().for_each(|warning| tell("warning", warning));
    if common.strict && !report.warnings.is_empty() {
        bail!("--strict makes the warnings above errors");
    }
    let mut out = BufWriter::new(io::stdout().lock());
    let written = output::write(&report, common.style(), &mut out).and_then(|()| Ok(out.flush()?));
    match written.as_ref().map_err(anyhow::Error::downcast_ref::<io::Error>) {
        Err(Some(error)) if error.kind() == io::ErrorKind::BrokenPipe => {}
        Err(Some(_)) => written.context("cannot write the results")?,
        _ => written?,
    }
    Ok(ExitCode::SUCCESS)
}

fn tell(level: &str, message: &str) {
    // If standard error is closed, there is nowhere left to complain.
    let _ = writeln!(io::stderr(), "{level}: {}", terminal_safe(message));
}
