use anyhow::ensure;
use rectsweep::report::{Report, View};
use rectsweep::{Sweep, Touch};

use super::density::subjects;
use super::job::Job;
use crate::args::ReportArgs;
use crate::input;
use crate::output::Findings;
use crate::progress::Progress;
use crate::rules::Rules;

pub fn run<'a>(
    args: &'a ReportArgs,
    rules: &Rules,
    job: &mut Job<'a>,
) -> anyhow::Result<Findings<'static>> {
    let view = args.view.unwrap_or(if rules.is_empty() { View::Layers } else { View::Density });
    ensure!(
        view == View::Density || rules.is_empty(),
        "windows, limits and rules need --view density"
    );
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
    let report = if view == View::Density {
        subjects(rules, job)?.into_iter().fold(report, |report, (material, terms)| {
            report.material_with_rule(material, terms.rule)
        })
    } else {
        let materials =
            if view == View::Clique { job.manhattan_materials()? } else { job.materials()? };
        materials.into_iter().fold(report, Report::material)
    };
    let picture = report.draw()?;
    drop(progress);
    job.save_picture(&args.output, &picture)?;
    job.prints_figures = false;
    let mut verdict = job.findings(&[], [])?;
    verdict.passes = picture.passes();
    Ok(verdict)
}
