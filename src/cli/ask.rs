//! From the arguments to a question of the library, and from its findings to the exit status.

use std::io::Write;

use anyhow::Context;

use super::args::{AreaArgs, Common, MarkerFlags, Question, Style};
use super::messages::{tell, with_flags};
use super::present::{MOST_MEMBERS_SHOWN, Present};
use super::progress::Progress;
use crate::design::write::{csv, json};
use crate::design::{
    CheckOptions, DiffOptions, FillOptions, Findings, NetOptions, Query, ReportOptions,
};
use crate::{Engine, Sweep, Touch};

/// Returns whether the findings pass.
pub fn answer(question: &Question) -> anyhow::Result<bool> {
    let common = question.common();
    if let Some(threads) = common.threads {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads.into());
        pool.build_global().context("cannot start threads")?;
    }
    // Freeing a large layout shape by shape would only delay the exit.
    let designs = Vec::leak(match question {
        Question::Diff(args) => common.opener().read_with(&args.new)?.into(),
        _ => vec![common.opener().read()?],
    });
    let mut query = designs[0].query().staged().layers(&common.layers);
    (query.top, query.region) = (common.top.clone(), common.region.clone());
    query.allowed = common.strict.then(|| common.allow.clone());
    let bar = Progress::new();
    let query = query.on_progress(bar.reporter());
    let output = Output { common, bar };

    match question {
        Question::Area(AreaArgs { engine, .. }) => {
            output.print(swept(query, *engine, None).area()?)
        }
        Question::Clique(args) => {
            let mut query = marked(swept(query, args.engine, Some(args.touch)), &args.markers);
            query.max = args.max;
            query.list = (common.style() != Style::Json).then_some(MOST_MEMBERS_SHOWN);
            output.print(query.clique()?)
        }
        Question::Components(args) => {
            let mut query = marked(swept(query, args.engine, Some(args.touch)), &args.markers);
            (query.list, query.max) = (args.list, args.max);
            let wants_nets = args.nets.nets || !args.nets.connect.is_empty();
            output.print(if wants_nets {
                query.nets(&texts(&args.nets.connect))
            } else {
                query.components()
            }?)
        }
        Question::Pairs(args) => {
            let mut query = marked(swept(query, args.engine, Some(args.touch)), &args.markers);
            query.max = args.max;
            if args.count {
                output.print(query.pair_counts()?)
            } else {
                output.print(query.pairs()?)
            }
        }
        Question::Density(args) => {
            let query = marked(swept(query, args.area.engine, None), &args.markers);
            output.print(query.density(&args.density.options())?)
        }
        Question::Check(args) => {
            let mut query = marked(query, &args.markers);
            query.list = args.list;
            let options = CheckOptions {
                rules: args.rules.clone(),
                rule: args.rule.clone(),
                skip: args.skip.clone(),
                width: args.width.clone(),
                space: args.space.clone(),
                area: args.area.clone(),
                output: args.output.clone(),
            };
            output.print(query.check(&options)?)
        }
        Question::Nets(args) => {
            let mut query = marked(query, &args.markers);
            query.list = args.list;
            let options = NetOptions { output: args.output.clone(), ..NetOptions::new() };
            let options = options
                .connect(&args.connect)
                .net(&args.net)
                .at(&args.at)
                .cell_labels(args.cell_labels);
            output.print(
                query.named_nets(
                    &options.allow_short(&args.allow_short).allow_open(&args.allow_open),
                )?,
            )
        }
        Question::Fill(args) => {
            let (target, rules) = (args.target.clone(), args.rules.clone());
            let options = FillOptions { target, only_fill: args.only_fill, rules };
            output.print(query.fill(&args.output, &options)?)
        }
        Question::Diff(args) => {
            let mut query = marked(query, &args.markers);
            query.list = args.list;
            let options = DiffOptions {
                exclude: args.exclude.clone(),
                common_layers: args.common_layers,
                old_top: args.old_top.clone(),
                new_top: args.new_top.clone(),
                unit: args.unit,
                tolerance: args.tolerance.clone(),
                labels: args.labels,
                output: args.output.clone(),
            };
            output.print(query.diff(&designs[1], &options)?)
        }
        Question::Merge(args) => output.print(match &args.into {
            Some(into) => query.merge_into(into, &args.output, &texts(&args.numbers)),
            None => query.merge(&args.output, &texts(&args.numbers)),
        }?),
        Question::Report(args) => {
            let options = ReportOptions { view: args.view, ..ReportOptions::new() };
            let options = options.nets(args.nets.nets).connect(&args.nets.connect);
            let options = options.density(args.density.options()).output(&args.output);
            output.finish(swept(query, Engine::Auto, args.touch).report(&options)?, None)
        }
        Question::Cells(_) => output.print(query.cells()?),
        Question::Info(_) => output.print(query.info()?),
    }
}

fn swept(query: Query, engine: Engine, touch: Option<Touch>) -> Query {
    query.sweep(Sweep { touch, ..Sweep::new().engine(engine) })
}

fn marked(mut query: Query, flags: &MarkerFlags) -> Query {
    (query.markers, query.max_markers) = (flags.markers.clone(), flags.max_markers);
    query
}

fn texts(strings: &[String]) -> Vec<&str> {
    strings.iter().map(String::as_str).collect()
}

struct Output<'a> {
    common: &'a Common,
    bar: Progress,
}

type Figures<'f> = Box<dyn FnOnce(&mut dyn Write) -> anyhow::Result<()> + 'f>;

impl Output<'_> {
    fn print<R: Present>(&self, findings: Findings<R>) -> anyhow::Result<bool> {
        let mut document = findings.document();
        document.warnings.iter_mut().for_each(|warning| *warning = with_flags(warning));
        let figures: Figures<'_> = match self.common.style() {
            Style::Json => Box::new(move |out| json::write(&document, out)),
            Style::Csv => Box::new(move |out| csv::write(&document, out)),
            Style::Table => {
                let table = R::table(&findings, document, self.common);
                Box::new(move |out| table.write(out))
            }
        };
        self.finish(findings, Some(figures))
    }

    /// Files are put in place last, so that a run that fails to print leaves them as they were.
    fn finish<R>(
        &self,
        mut findings: Findings<R>,
        figures: Option<Figures<'_>>,
    ) -> anyhow::Result<bool> {
        self.bar.clear();
        findings.warnings().for_each(|(_, warning)| tell("warning", warning));
        if let Some(figures) = figures.filter(|_| !findings.drafts.has_printed) {
            findings.drafts.write("-".as_ref(), figures)?;
        }
        findings.advice().iter().for_each(|advice| tell("note", advice));
        findings.commit()?;
        Ok(findings.passes())
    }
}
