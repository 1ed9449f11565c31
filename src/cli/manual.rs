//! Shell completions and the manual page, both made from the definition of the arguments.

use std::io::Write;

use clap::CommandFactory;
use clap_complete::Shell;
use clap_mangen::Man;

use crate::cli::args::Cli;

pub fn completions(shell: Shell, out: &mut dyn Write) -> anyhow::Result<()> {
    // The generator panics if a write fails, so it gets a buffer.
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut Cli::command(), env!("CARGO_PKG_NAME"), &mut script);
    Ok(out.write_all(&script)?)
}

/// One page, with a section for each command.
pub fn page(out: &mut dyn Write) -> anyhow::Result<()> {
    let mut command = Cli::command().disable_help_subcommand(true);
    command.build();
    let whole = Man::new(command.clone());
    whole.render_title(out)?;
    whole.render_name_section(out)?;
    whole.render_synopsis_section(out)?;
    write_examples(&command, out)?;
    for command in command.get_subcommands() {
        let mut options = Vec::new();
        Man::new(command.clone()).render_options_section(&mut options)?;
        writeln!(
            out,
            ".SH \"rectsweep {}\"\n{}.",
            command.get_name(),
            command.get_about().unwrap_or_default()
        )?;
        write_examples(command, out)?;
        out.write_all(String::from_utf8(options)?.replace(".SH ", ".SS ").as_bytes())?;
    }
    Ok(whole.render_version_section(out)?)
}

fn write_examples(command: &clap::Command, out: &mut dyn Write) -> std::io::Result<()> {
    let examples = command.get_after_help().unwrap_or_default().to_string();
    writeln!(out, ".PP\n.nf\n{}\n.fi", examples.replace('-', "\\-").replace('\'', "\\(aq"))
}
