//! Each command asks the library one question per layer, and collects the answers.

mod area;
mod clique;
mod components;
mod density;
mod info;
mod job;
mod pairs;
mod report;

use std::path::Path;

use rectsweep::analysis::Size;
use rectsweep::layout::{Layout, PlacedShape};
use rectsweep::report::Picture;

use self::job::Job;
use crate::args::Question;
use crate::output::{Column, Findings, Value};
use crate::rules::Rules;

pub enum Answer<'a> {
    Figures(Box<Findings<'a>>),
    Picture(Picture, &'a Path),
}

/// The answer, and the warnings.
pub fn run<'a>(
    question: &'a Question,
    rules: &Rules,
    layout: &'a Layout,
) -> anyhow::Result<(Answer<'a>, Vec<String>)> {
    let job = &mut Job::new(question.common(), layout);
    let figures = |findings| Answer::Figures(Box::new(findings));
    let answer = match question {
        Question::Area(args) => figures(area::run(args, job)?),
        Question::Clique(args) => figures(clique::run(args, job)?),
        Question::Components(args) => figures(components::run(args, job)?),
        Question::Pairs(args) => figures(pairs::run(args, job)?),
        Question::Density(args) => figures(density::run(args, rules, job)?),
        Question::Info(_) => figures(info::run(job)?),
        Question::Report(args) => Answer::Picture(report::run(args, rules, job)?, &args.output),
    };
    Ok((answer, std::mem::take(&mut job.warnings)))
}

const SIZE: [Column; 2] = [Column::area("area"), Column::length("perimeter")];

fn size_values(size: Size) -> [Value; 2] {
    [size.area().into(), size.perimeter().into()]
}

/// Name, cell, line and box: whatever tells a user which shape this is.
fn shape_values(shape: &PlacedShape<'_>) -> [Value; 4] {
    [shape.name().into(), shape.cell().into(), shape.line().into(), shape.bounds().into()]
}
