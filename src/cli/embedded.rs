//! The commands, for a program that reads a layout once and asks it many questions.
//!
//! Arguments are those of the command line, without the program's name, so a question has the same
//! options, checks and rows wherever it is asked.

use std::borrow::Cow;
use std::ffi::OsString;

use anyhow::{anyhow, bail};
use clap::Parser;

use super::args::values::{ENGINES, TOUCHES};
use super::args::{Cli, Question};
use super::input;
use super::output::Console;
pub use super::output::{Drafts, Transcript, terminal_safe};
use super::process::{Process, as_asked};
use crate::design::questions as commands;
pub use crate::design::questions::Outcome;
use crate::layout::Layout;
use crate::sweep::Sweep;
use crate::tech::Technology;
use crate::tech::values::choice;

/// A layout, with the technology that it was read with.
#[derive(Debug)]
pub struct OpenLayout {
    layout: Layout,
    technology: Option<Technology>,
}

impl OpenLayout {
    /// Reads the file that any question names, or `bytes` in its place.
    pub fn read(args: &[OsString], bytes: Option<&[u8]>) -> anyhow::Result<Self> {
        let question = parse(args)?;
        let common = question.common();
        let process = Process::read(&question)?;
        let places = process.decimal_places(&question)?;
        let layout = match bytes {
            Some(bytes) => input::read_bytes(&common.input, &common.input.file, bytes, places)?,
            None => input::read(&common.input, &common.input.file, places)?,
        };
        let process = process.fitted_to(std::slice::from_ref(&layout), &question)?;
        if common.top.is_some() {
            layout.top(common.top.as_deref())?;
        }
        Ok(Self { layout: process.applied_to(layout), technology: process.technology })
    }

    /// Those of reading it, which every question repeats.
    pub fn warnings(&self) -> impl Iterator<Item = Cow<'_, str>> {
        self.layout.warnings().iter().map(|warning| terminal_safe(warning))
    }

    /// Answers a question, whose files and `--tech` are not read again. A diff takes a `new` layout.
    pub fn ask(
        &self,
        args: &[OsString],
        new: Option<&Self>,
    ) -> anyhow::Result<(Transcript, Outcome)> {
        let question = parse(args)?;
        let process = Process::with(self.technology.clone(), &question)?;
        let places = process.decimal_places(&question)?;
        let layout = self.layout.with_decimal_places(places);
        let layouts = match (&question, new, &process.rules) {
            (Question::Diff(args), Some(new), _) => {
                let new = self.with_own_technology(new.layout.with_decimal_places(places));
                commands::diff::on_one_grid(args, [layout, new])?.into()
            }
            (Question::Diff(_), None, _) => bail!("a diff needs two layouts"),
            (.., Some(rules)) => vec![Cow::Owned(layout.into_owned().with_technology(rules))],
            (.., None) => vec![layout],
        };
        let layouts: Vec<_> = layouts.into_iter().map(|it| as_asked(&question, it)).collect();
        let mut transcript = Transcript::default();
        let outcome =
            commands::run(&question, &process, &layouts, Console::Memory(&mut transcript))?;
        Ok((transcript, outcome))
    }

    /// One technology serves both sides of a diff.
    fn with_own_technology<'l>(&self, other: Cow<'l, Layout>) -> Cow<'l, Layout> {
        match self.technology.as_ref().filter(|technology| !technology.is_applied_to(&other)) {
            Some(technology) => Cow::Owned(other.into_owned().with_technology(technology)),
            None => other,
        }
    }
}

fn parse(args: &[OsString]) -> anyhow::Result<Question> {
    match Cli::try_parse_from([&OsString::new()].into_iter().chain(args)) {
        Ok(Cli::Ask(question)) => Ok(*question),
        Ok(_) => bail!("the command reads no layout"),
        Err(error) => {
            // The usage follows the first paragraph, and is of no help outside a shell.
            let text = error.render().to_string();
            let lines = text.trim_start_matches("error:").lines().map(str::trim);
            Err(anyhow!(lines.take_while(|line| !line.is_empty()).collect::<Vec<_>>().join(" ")))
        }
    }
}

/// A sweep by the words of `--touch` and `--engine`.
pub fn sweep(touch: Option<&str>, engine: Option<&str>) -> Result<Sweep, String> {
    let touch = touch.map(|word| choice(TOUCHES, word)).transpose()?;
    let engine = engine.map(|word| choice(ENGINES, word)).transpose()?;
    Ok(touch.into_iter().fold(Sweep::new(), Sweep::touch).engine(engine.unwrap_or_default()))
}
