use anyhow::ensure;
use rectsweep::report::{Picture, Report, View};
use rectsweep::{Sweep, Touch};

use super::density::subjects;
use super::job::Job;
use crate::args::ReportArgs;
use crate::input;
use crate::progress::Progress;
use crate::rules::Rules;

pub fn run(args: &ReportArgs, rules: &Rules, job: &mut Job<'_>) -> anyhow::Result<Picture> {
    let view = args.view.unwrap_or(if rules.is_empty() { View::Layers } else { View::Density });
    ensure!(
        view == View::Density || rules.is_empty(),
        "windows, limits and rules need --view density"
    );
    ensure!(
        view != View::Clique || args.touch != Some(Touch::Edge),
        "a clique's touch rule is overlap or corner, not edge"
    );
    if args.output.extension().is_some_and(|ending| {
        ["png", "jpg", "pdf"].iter().any(|other| ending.eq_ignore_ascii_case(other))
    }) {
        job.warn(format!("{} will hold SVG, whatever its name says", args.output.display()));
    }
    let file = &args.common.input.file;
    let is_input = |output| file.canonicalize().is_ok_and(|input| input == output);
    ensure!(
        !args.output.canonicalize().is_ok_and(is_input),
        "the report would overwrite its own input"
    );

    let top = job.top()?;
    let progress = Progress::new();
    let advance = |share| progress.advance(share);
    // A report is passed on, and the folders of its author are of no use to the reader.
    let title = file
        .file_name()
        .filter(|&name| name != "-")
        .map_or_else(|| input::name(&args.common.input), |name| name.display().to_string());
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
    Ok(report.draw()?)
}
