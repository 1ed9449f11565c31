use crate::report::{Report, View};
use crate::{Sweep, Touch};
use anyhow::ensure;

use super::density::checks;
use crate::cli::args::ReportArgs;
use crate::cli::input;
use crate::cli::output::Findings;
use crate::cli::progress::Progress;
use crate::design::job::Job;

pub fn run<'a>(args: &'a ReportArgs, job: &mut Job<'a>) -> anyhow::Result<Findings<'static>> {
    let has_rules = args.density.rules.is_some() || args.density.rule()?.is_some();
    let nets = job.nets(&args.nets)?;
    let view = args.view.unwrap_or(match nets {
        Some(_) => View::Components,
        None if has_rules => View::Density,
        None => View::Layers,
    });
    ensure!(view == View::Density || !has_rules, "windows, limits and rules need --view density");
    ensure!(view == View::Components || nets.is_none(), "nets need --view components");
    ensure!(
        view != View::Clique || args.touch != Some(Touch::Edge),
        "a clique's touch rule is overlap or corner, not edge"
    );
    let top = job.top()?;
    let progress = Progress::new();
    let advance = |share| progress.advance(share);
    let title = input::short_name(&args.common.input.file);
    let sweep = args.touch.into_iter().fold(Sweep::new(), Sweep::touch);
    let report = Report::new(&top).title(&title).view(view).sweep(sweep).on_progress(&advance);
    let report = match (nets, view) {
        (Some(nets), _) => report.nets(nets),
        (None, View::Density) => report.density_checks(checks(&args.density, job)?),
        // Of all layers the report picks those that show the circuit.
        (None, View::Layers | View::Components) if args.common.layers.is_empty() => {
            job.region(&top)?.iter().fold(report, Report::within)
        }
        (None, View::Clique) => {
            job.manhattan_materials()?.into_iter().fold(report, Report::material)
        }
        (None, _) => job.materials()?.into_iter().fold(report, Report::material),
    };
    let picture = job.warnings.iter().map(|(_, text)| text).fold(report, Report::warning).draw()?;
    drop(progress);
    job.save_picture(&args.output, &picture)?;
    job.prints_figures = false;
    let mut verdict = job.findings(&[], [])?;
    verdict.passes = picture.passes();
    Ok(verdict)
}
