//! Each command asks the library one question per layer, and collects the answers.

mod area;
mod cells;
mod clique;
mod components;
mod density;
pub mod diff;
mod info;
mod merge;
mod pairs;
mod report;

use crate::analysis::Size;
use crate::layout::{Layout, PlacedShape};
use std::borrow::Cow;

use anyhow::Context;

use super::job::Job;
use crate::cli::args::Question;
use crate::cli::input;
use crate::cli::output::{self, Column, Console, Drafts, Findings, Value};
use crate::cli::process::Process;

/// What is left of a command that has printed its results.
#[derive(Debug)]
pub struct Outcome {
    /// False if a limit is violated, or layouts differ.
    pub passes: bool,
    /// The files that it was asked for.
    pub drafts: Drafts,
}

/// Answers a question. Only a diff has two layouts.
pub fn run<'a>(
    question: &'a Question,
    process: &'a Process,
    layouts: &'a [Cow<'_, Layout>],
    console: Console<'a>,
) -> anyhow::Result<Outcome> {
    let common = question.common();
    let mut job = Job::new(common, process, &layouts[0], console);
    job.protect_inputs(question, layouts);
    let answered = answer(question, &mut job, layouts);
    let mut findings = if layouts.len() == 1 {
        answered.with_context(|| input::name(&common.input.file))?
    } else {
        answered?
    };
    job.tell_warnings()?;
    if job.prints_figures {
        job.check_standard_output()?;
        findings.name_layers(&|layer| job.alias_of(layer, layouts));
        findings.csv_has_names = common.tech.is_some();
        findings.warnings =
            job.warnings.texts().iter().map(|it| crate::cli::args::with_flags(it)).collect();
        job.console.print(|out| output::write(&findings, common.style(), out))?;
    }
    findings.note.iter().for_each(|note| job.console.tell("note", note));
    Ok(Outcome { passes: findings.passes, drafts: job.drafts })
}

fn answer<'a>(
    question: &'a Question,
    job: &mut Job<'a>,
    layouts: &'a [Cow<'_, Layout>],
) -> anyhow::Result<Findings<'a>> {
    match question {
        Question::Area(args) => area::run(args, job),
        Question::Clique(args) => clique::run(args, job),
        Question::Components(args) => components::run(args, job),
        Question::Pairs(args) => pairs::run(args, job),
        Question::Density(args) => density::run(args, job),
        Question::Merge(args) => merge::run(args, job),
        Question::Cells(_) => cells::run(job),
        Question::Info(_) => info::run(job),
        Question::Report(args) => report::run(args, job),
        Question::Diff(args) => diff::run(args, job, &layouts[1]),
    }
}

const SIZE: [Column; 2] = [Column::area("area"), Column::length("perimeter")];

fn size_values(size: Size) -> [Value; 2] {
    [size.area().into(), size.perimeter().into()]
}

/// Name, cell, line and box: whatever tells a user which shape this is.
fn shape_values(shape: &PlacedShape<'_>) -> [Value; 4] {
    [shape.name().into(), shape.cell().into(), shape.line().into(), shape.bounds().into()]
}
