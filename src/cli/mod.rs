//! The command line, for the binary and the Python package. It is not a part of the API.
//!
//! It parses arguments, asks a [`Design`](crate::Design), and prints the findings.

mod args;
mod ask;
mod manual;
mod messages;
mod nets;
mod present;
mod progress;
mod table;
mod technologies;

use std::ffi::OsString;
use std::io::Write;

use clap::Parser;

use self::args::Cli;
use self::messages::tell;
use crate::design::Error;
use crate::design::write::file::Drafts;

const EXIT_SUCCESS: u8 = 0;
const EXIT_VIOLATION: u8 = 1;
const EXIT_ERROR: u8 = 2;

/// The whole program, and its exit status. The arguments begin with its name.
pub fn main(args: impl IntoIterator<Item = OsString>) -> u8 {
    // With a handler, a write past the limit on file sizes fails with an error and does not kill.
    #[cfg(unix)]
    let _ = signal_hook::flag::register(signal_hook::consts::SIGXFSZ, std::sync::Arc::default());
    let print = |write: &dyn Fn(&mut dyn Write) -> anyhow::Result<()>| {
        Drafts::default().write("-".as_ref(), write).map(|()| true)
    };
    let passes = match Cli::parse_from(args) {
        Cli::Ask(question) => ask::answer(&question),
        Cli::Completions { shell } => print(&|out| manual::completions(shell, out)),
        Cli::Tech { name } => print(&|out| technologies::show(name.as_deref(), out)),
        Cli::Man => print(&manual::page),
    };
    match passes {
        Ok(true) => EXIT_SUCCESS,
        Ok(false) => EXIT_VIOLATION,
        Err(error) => {
            let warnings = error.downcast_ref().into_iter().flat_map(Error::warnings);
            warnings.for_each(|(_, warning)| tell("warning", warning));
            tell("error", &format!("{error:#}"));
            EXIT_ERROR
        }
    }
}
