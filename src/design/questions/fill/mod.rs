mod output;
pub mod rows;
mod stages;
mod verdict;

use std::path::{Path, PathBuf};

use anyhow::{Context, bail, ensure};

use self::rows::{CheckedRules, LayerFill};
use self::stages::{Outcome, Stage, add_fill};
use super::check::{judge_missing, rule_rows};
use crate::analysis::check::rule::{Form, Rule};
use crate::analysis::fill::Filler;
use crate::analysis::fill::rule::FillRule;
use crate::analysis::{Density, DensityRule, Material, Region, layers_named, parse_for};
use crate::design::job::{Job, in_parallel};
use crate::design::saving::geometry_format;
use crate::design::sheet::Column;
use crate::design::write::geometry::Target;
use crate::design::{Error, Findings, Query};
use crate::layout::{Top, WarningKind, Warnings};
use crate::tech::Technology;
use crate::tech::values::{decimal_places, percent};

options! {
    /// How much [fill](Query::fill) is added, by which rules, and what is written.
    FillOptions {
        /// The least density of each material that is filled, in percent, where its limit is lower.
        target: Option<String>,
        /// Writes the fill without the design, which any format of input allows.
        only_fill: bool,
        /// Takes the rules from a rule file or from built-in rules, in place of the technology's.
        rules: Option<PathBuf>,
    }
}

impl Query {
    /// Adds fill until each material meets its limits on density, checks the outcome, and saves it in
    /// the format that the file's extension tells. The query's layers pick materials by name. The
    /// file is saved even if the findings do not pass.
    ///
    /// ```
    /// use rectsweep::design::{Design, FillOptions};
    ///
    /// # let folder = tempfile::tempdir()?;
    /// # let path = folder.path().join("filled.gds");
    /// let chip = Design::open("testdata/sample.gds").tech("sky130").read()?;
    /// let filled = chip.query().layers(["met3"]).fill(path, &FillOptions::new().target(40))?;
    /// assert!(filled.passes() && filled[0].before() < 0.06 && filled[0].after() >= 0.4);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn fill(
        &self,
        output: impl AsRef<Path>,
        options: &FillOptions,
    ) -> Result<Findings<LayerFill>, Error> {
        let (target, (file, mut query)) = Error::catch(|| {
            let target = options.target.as_deref().map(percent).transpose();
            Ok((target.map_err(anyhow::Error::msg)?, self.with_rule_file(options.rules.as_ref())?))
        })?;
        let source = file.as_ref().or(self.design.technology());
        let (rules, fills) = source.map(Technology::rules_with_fill).unwrap_or_default();
        let of_rules = rules.iter().flat_map(|rule| &rule.layers);
        let expressions =
            Vec::from_iter(fills.iter().flat_map(FillRule::expressions).chain(of_rules));
        query.design.refine(decimal_places(fills.iter().flat_map(FillRule::lengths)));
        query.refined_for(&expressions).streamed_out().ask(&[], |job| {
            let source = source.context("there are no rules: give `tech` or `rules`")?;
            ensure!(!fills.is_empty(), "{} has no rules for fill", source.name());
            output::require_writable(job, output.as_ref(), options.only_fill)?;
            let request =
                Request { source, rules: &rules, stages: stages(job, source, &fills)?, target };
            request.run(job, output.as_ref(), options.only_fill)
        })
    }
}

/// The fills that the query's layers name, with any that must lie under them.
fn stages<'r>(
    job: &Job<'_>,
    source: &Technology,
    fills: &'r [FillRule],
) -> anyhow::Result<Vec<Stage<'r>>> {
    let chosen = &job.query.layers;
    if let Some(name) = chosen.iter().find(|name| fills.iter().all(|it| it.material != **name)) {
        let known = Vec::from_iter(fills.iter().map(|it| &*it.material)).join(", ");
        bail!("{} has no rules to fill {name}; it can fill {known}", source.name());
    }
    let mut stages: Vec<Stage<'r>> = Vec::new();
    for rule in fills {
        let is_covered = stages.iter().any(|above| rule.lies_under(above.rule));
        let is_due = is_covered && rule.under.as_ref().is_some_and(|under| under.is_always);
        if chosen.is_empty() || chosen.contains(&rule.material) || is_due {
            let numbers = job.layout.number_of(&rule.layer).map(|it| it.map(u16::try_from));
            let Some([Ok(layer), Ok(datatype)]) = numbers else {
                bail!("the fill's layer {} needs two numbers up to 65535", rule.layer);
            };
            // The other fill of the two may come in a later run.
            let keeps_pitch = (rule.under.is_some() && !is_covered)
                || fills.iter().any(|below| below.lies_under(rule));
            stages.push(Stage { rule, numbers: [layer, datatype], keeps_pitch });
        }
    }
    Ok(stages)
}

struct Request<'r> {
    source: &'r Technology,
    rules: &'r [Rule],
    stages: Vec<Stage<'r>>,
    target: Option<f64>,
}

impl Request<'_> {
    fn run(
        &self,
        job: &mut Job<'_>,
        path: &Path,
        only_fill: bool,
    ) -> anyhow::Result<Findings<LayerFill>> {
        let (top, sweep) = (job.top()?, job.query.sweep);
        self.source.require_checkable(&top)?;
        let region = job.region(&[&top])?;
        job.has_rule_names = true;
        let (materials, warnings) = self.materials(job, &top, region.as_ref())?;
        job.warnings.append(&warnings);
        let measured = in_parallel(Vec::from_iter(&materials), |(material, limits)| {
            let Some(at) = self.position(material) else {
                return Ok((material.density(limits, &sweep)?, None));
            };
            let filler = Filler::new(&top, self.stages[at].rule, (material, *limits), &sweep)?;
            Ok((filler.before.clone(), Some((at, filler))))
        })?;
        let (before, found): (Vec<Density>, Vec<_>) = measured.into_iter().unzip();
        let mut fillers = Vec::from_iter(self.stages.iter().map(|_| None));
        found.into_iter().flatten().for_each(|(at, filler)| fillers[at] = Some(filler));
        ensure!(
            fillers.iter().any(Option::is_some),
            "nothing was filled: a DEF holds none of these materials"
        );
        let Outcome { layout, added } = add_fill(job, &self.stages, &fillers)?;
        let missing = Vec::from_iter(added.iter().flat_map(|it| &it.missing).cloned());
        judge_missing(job, &top, &missing, Some(self.source))?;
        added.iter().for_each(|it| job.warnings.append(&it.warnings));

        let filled = job.top_of(&layout, top.name().map(String::from).as_ref(), "top")?;
        let (materials, _) = self.materials(job, &filled, region.as_ref())?;
        let after =
            in_parallel(
                Vec::from_iter(&materials),
                |(it, limits)| Ok(it.density(limits, &sweep)?),
            )?;
        let rules =
            rule_rows(job, &filled, &self.rules_of_fill(&filled)?, Some(self.source), None, 0)?;
        let rows =
            materials.iter().zip(before.iter().zip(&after)).map(|((material, limits), both)| {
                let fill = self.position(material).map(|at| (self.stages[at].numbers, &added[at]));
                rows::row(job, material.name(), limits, both.into(), fill)
            });
        let rows = Vec::from_iter(rows);

        let layers = self.stages.iter().zip(&added).map(|(stage, filled)| {
            (Target { name: &stage.rule.layer, number: stage.numbers }, &*filled.arrays)
        });
        let cell = output::save(job, path, only_fill, layers)?;
        let unjudged =
            self.source.material_names().filter(|&name| rows.iter().all(|it| it.layer() != name));
        let unjudged = Vec::from_iter(unjudged.map(String::from));
        let has_missing_cells = job.warnings.iter().any(|it| it.0 == WarningKind::MissingCell);
        let mut verdict = verdict::verdict(&rows, &rules, &unjudged, has_missing_cells);
        verdict.extend((only_fill && geometry_format(path)?.is_layout()).then(|| {
            let top = top.name().map_or("the design".into(), |name| format!("the cell {name}"));
            format!("Place the output's cell {cell} in {top} at (0, 0), not turned, mirrored or magnified.")
        }));
        let passes = rows.iter().all(|row| row.passes) && rules.iter().all(|rule| rule.passes);
        let has_cell = only_fill || rows.iter().any(|row| row.shapes > 0);
        let mut findings = Findings { passes, verdict, ..job.findings(top.name(), rows) };
        findings.annex = Some(Box::new(CheckedRules(rules)));
        findings.add_fact(Column::new("passes").for_programs(), passes);
        findings.add_fact(Column::new("cell").for_programs(), has_cell.then_some(cell));
        Ok(findings)
    }

    /// The position of a material's fill, if it has one.
    fn position(&self, material: &Material<'_>) -> Option<usize> {
        self.stages.iter().position(|stage| stage.rule.material == material.name())
    }

    /// The materials to judge, with their limits: those that are filled, or all if the query names none.
    fn materials<'t>(
        &self,
        job: &Job<'_>,
        top: &Top<'t>,
        region: Option<&Region<'t>>,
    ) -> anyhow::Result<(Vec<(Material<'t>, DensityRule)>, Warnings)> {
        // A material may have no shapes before fill, which a check of that material alone would refuse.
        let checks = self.source.density_checks(top, &[], region)?;
        let warnings = checks.warnings.clone();
        let mut materials = checks.into_materials();
        materials.retain(|(it, _)| job.query.layers.is_empty() || self.position(it).is_some());
        let is_asked = |it: &Material<'_>| {
            let layers = &job.query.layers;
            self.position(it).is_some()
                && (layers.is_empty() || layers.iter().any(|name| name == it.name()))
        };
        for (material, limits) in materials.iter_mut().filter(|(it, _)| is_asked(it)) {
            let Some(target) = self.target else { break };
            let maxima = [limits.limits()[1], limits.window_limits()[1]];
            ensure!(
                maxima.into_iter().flatten().all(|max| target < max),
                "`target` is not below the upper limit of {}; choose other materials with `layer`",
                material.name()
            );
            *limits = limits.min(limits.limits()[0].map_or(target, |min| min.max(target)));
        }
        Ok((materials, warnings))
    }

    /// The design rules that read a layer of fill. Fill joins no gate, so antennas are left out.
    fn rules_of_fill(&self, top: &Top<'_>) -> anyhow::Result<Vec<&Rule>> {
        let filled =
            Vec::from_iter(self.stages.iter().flat_map(|it| top.find_layers(&it.rule.layer)));
        let mut rules = Vec::new();
        for rule in self.rules.iter().filter(|rule| !matches!(rule.form, Form::Antenna(_))) {
            let written = rule.layers.iter().map(|text| parse_for(&[top], text));
            let written = written.collect::<Result<Vec<_>, _>>()?;
            let patterns = written.iter().flat_map(|it| it.patterns());
            let mut layers = patterns.flat_map(|pattern| layers_named(top, pattern));
            rules.extend(layers.any(|layer| filled.contains(&layer)).then_some(rule));
        }
        Ok(rules)
    }
}
