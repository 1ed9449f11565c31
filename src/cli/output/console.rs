//! Where results and warnings go.

use std::io::{self, Write};

use anyhow::Context;

use super::terminal_safe;
use crate::design::write::file;

#[derive(Debug)]
pub enum Console<'t> {
    /// Standard output and standard error.
    Streams,
    /// For a program that asks from within its own process.
    Memory(&'t mut Transcript),
}

/// What a command said.
#[derive(Debug, Default)]
pub struct Transcript {
    /// What would have gone to standard output.
    pub printed: Vec<u8>,
    /// The warnings that are not allowed, each once and in their order.
    pub warnings: Vec<String>,
}

impl Console<'_> {
    /// Stops quietly if nobody reads.
    pub fn print(
        &mut self,
        write: impl FnOnce(&mut dyn Write) -> anyhow::Result<()>,
    ) -> anyhow::Result<()> {
        let written = match self {
            Self::Streams => file::stream(&mut io::stdout().lock(), write),
            Self::Memory(transcript) => write(&mut transcript.printed),
        };
        if written.as_ref().is_err_and(anyhow::Error::is::<io::Error>) {
            written.context("cannot write the results")
        } else {
            written
        }
    }

    pub fn warn(&mut self, warning: &str, is_allowed: bool) {
        match self {
            Self::Streams => self.tell("warning", warning),
            Self::Memory(_) if is_allowed => {}
            Self::Memory(transcript) => transcript.warnings.push(terminal_safe(warning).into()),
        }
    }

    /// A line that is only for a person at a terminal.
    pub fn tell(&self, level: &str, message: &str) {
        if let Self::Streams = self {
            // If standard error is closed, there is nowhere left to complain.
            let _ = writeln!(
                io::stderr(),
                "{level}: {}",
                terminal_safe(&crate::cli::args::with_flags(message))
            );
        }
    }
}
