//! Printing the library's messages, with the options that they name spelled as flags.

use std::io::{self, Write};

use clap::CommandFactory;

use super::args::Cli;
use crate::design::terminal_safe;

pub fn tell(level: &str, message: &str) {
    // If standard error is closed, there is nowhere left to complain.
    let _ = writeln!(io::stderr(), "{level}: {}", terminal_safe(&with_flags(message)));
}

/// The library writes an option as `` `skip_lines=1` ``, and the command takes `--skip-lines 1`.
pub fn with_flags(message: &str) -> String {
    if !message.contains('`') {
        return message.into();
    }
    let command = Cli::command();
    let flag = |option: &str| {
        let (name, value) = option.split_once('=').unwrap_or((option, ""));
        let name = name.replace('_', "-");
        let mut flags = command.get_subcommands().flat_map(|command| command.get_arguments());
        let is_flag = flags.any(|flag| flag.get_long() == Some(&name));
        is_flag.then(|| format!("--{name} {value}").trim_end().to_string())
    };
    let mut spelled = String::new();
    let mut rest = message;
    // A name from a file may hold a backtick, so each is tried as the start of an option.
    while let Some((before, after)) = rest.split_once('`') {
        let found = after.split_once('`').and_then(|(option, after)| Some((flag(option)?, after)));
        let (middle, after) = found.unwrap_or(("`".into(), after));
        spelled += &(before.to_string() + &middle);
        rest = after;
    }
    spelled + rest
}
