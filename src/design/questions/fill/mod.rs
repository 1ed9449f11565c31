mod output;
pub mod rows;
mod verdict;

use std::path::{Path, PathBuf};

use anyhow::{Context, bail, ensure};

use self::rows::{CheckedRules, LayerFill};
use super::check::{judge_missing, rule_rows};
use crate::analysis::check::rule::{Form, Rule};
use crate::analysis::fill::rule::FillRule;
use crate::analysis::fill::{Filled, Filler};
use crate::analysis::{Density, DensityRule, Material, Region, layers_named, parse_for};
use crate::design::job::{Job, in_parallel};
use crate::design::sheet::Column;
use crate::design::write::geometry::Target;
use crate::design::{Error, Findings, Query};
use crate::layout::{Layout, Top, WarningKind};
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
                Request { source, rules: &rules, fills: picked(job, source, &fills)?, target };
            request.run(job, output.as_ref(), options.only_fill)
        })
    }
}

/// The fills that the query's layers name, with any that must lie under them. Each has its numbers.
fn picked<'r>(
    job: &Job<'_>,
    source: &Technology,
    fills: &'r [FillRule],
) -> anyhow::Result<Vec<(&'r FillRule, [u16; 2])>> {
    let chosen = &job.query.layers;
    if let Some(name) = chosen.iter().find(|name| fills.iter().all(|it| it.material != **name)) {
        let known = Vec::from_iter(fills.iter().map(|it| &*it.material)).join(", ");
        bail!("{} has no rules to fill {name}, but to fill {known}", source.name());
    }
    let mut picked: Vec<(&FillRule, _)> = Vec::new();
    for fill in fills {
        let under = fill.under.as_ref().filter(|under| under.is_always);
        let is_due = under.is_some_and(|under| picked.iter().any(|it| it.0.layer == under.layer));
        if chosen.is_empty() || chosen.contains(&fill.material) || is_due {
            let numbers = job.layout.number_of(&fill.layer).map(|it| it.map(u16::try_from));
            let Some([Ok(layer), Ok(datatype)]) = numbers else {
                bail!("the fill's layer {} needs two numbers up to 65535", fill.layer);
            };
            picked.push((fill, [layer, datatype]));
        }
    }
    Ok(picked)
}

struct Request<'r> {
    source: &'r Technology,
    rules: &'r [Rule],
    /// In the order in which they are added, each with the numbers of its layer.
    fills: Vec<(&'r FillRule, [u16; 2])>,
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
        let materials = self.materials(job, &top, region.as_ref())?;
        let measured = in_parallel(Vec::from_iter(&materials), |(material, limits)| {
            let Some(at) = self.position(material) else {
                return Ok((material.density(limits, &sweep)?, None));
            };
            let filler = Filler::new(&top, self.fills[at].0, (material, *limits), &sweep)?;
            Ok((filler.before.clone(), Some((at, filler))))
        })?;
        let (before, fillers): (Vec<Density>, Vec<_>) = measured.into_iter().unzip();
        let mut fillers = Vec::from_iter(fillers.into_iter().flatten());
        ensure!(!fillers.is_empty(), "nothing was filled: a DEF holds none of these materials");
        fillers.sort_by_key(|&(at, _)| at);
        let (layout, added) = self.add_fill(job, &top, &fillers)?;

        let filled = job.top_of(&layout, top.name().map(String::from).as_ref(), "top")?;
        let materials = self.materials(job, &filled, region.as_ref())?;
        let after =
            in_parallel(
                Vec::from_iter(&materials),
                |(it, limits)| Ok(it.density(limits, &sweep)?),
            )?;
        let rules =
            rule_rows(job, &filled, &self.rules_of_fill(&filled)?, Some(self.source), None, 0)?;
        let rows =
            materials.iter().zip(before.iter().zip(&after)).map(|((material, limits), both)| {
                let fill = self.position(material).map(|at| (self.fills[at].1, &added[at]));
                rows::row(job, material.name(), limits, both.into(), fill)
            });
        let rows = Vec::from_iter(rows);

        let layers = self.fills.iter().zip(&added);
        let layers =
            layers.map(|(&(fill, number), it)| (Target { name: &fill.layer, number }, &*it.arrays));
        let cell = output::save(job, path, only_fill, layers)?;
        let unjudged =
            self.source.material_names().filter(|&name| rows.iter().all(|it| it.layer() != name));
        let unjudged = Vec::from_iter(unjudged.map(String::from));
        let has_missing_cells = job.warnings.iter().any(|it| it.0 == WarningKind::MissingCell);
        let mut verdict = verdict::verdict(&rows, &rules, &unjudged, has_missing_cells);
        verdict.extend(only_fill.then(|| {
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
        self.fills.iter().position(|(fill, _)| fill.material == material.name())
    }

    /// The materials to judge, with their limits: those that are filled, or all if the query names none.
    fn materials<'t>(
        &self,
        job: &mut Job<'_>,
        top: &Top<'t>,
        region: Option<&Region<'t>>,
    ) -> anyhow::Result<Vec<(Material<'t>, DensityRule)>> {
        // A material may have no shapes before fill, which a check of that material alone would refuse.
        let checks = self.source.density_checks(top, &[], region)?;
        job.warnings.append(&checks.warnings);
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
        Ok(materials)
    }

    /// The filled layout, and what each fill has added. Each sees the shapes of those before it.
    fn add_fill(
        &self,
        job: &mut Job<'_>,
        top: &Top<'_>,
        fillers: &[(usize, Filler<'_, '_>)],
    ) -> anyhow::Result<(Layout, Vec<Filled>)> {
        let (mut layout, name) = (job.layout.clone(), top.name().map(String::from));
        let mut added = Vec::from_iter(self.fills.iter().map(|_| Filled::default()));
        let lies_under = |fill: &FillRule, above: &FillRule| {
            fill.under.as_ref().is_some_and(|under| under.layer == above.layer)
        };
        for &(at, ref filler) in fillers {
            let (fill, numbers) = self.fills[at];
            let above = self.fills[..at].iter().position(|(above, _)| lies_under(fill, above));
            let is_above = self.fills[at..].iter().any(|(below, _)| lies_under(below, fill));
            let top = job.top_of(&layout, name.as_ref(), "top")?;
            added[at] = filler.fill(&top, above.map_or(&[], |it| &added[it].arrays), is_above)?;
            judge_missing(job, &top, &added[at].missing, Some(self.source))?;
            job.warnings.append(&added[at].warnings);
            layout.add_arrays(name.as_deref(), numbers, &added[at].arrays)?;
        }
        Ok((layout, added))
    }

    /// The design rules that read a layer of fill. Fill joins no gate, so antennas are left out.
    fn rules_of_fill(&self, top: &Top<'_>) -> anyhow::Result<Vec<&Rule>> {
        let filled = Vec::from_iter(self.fills.iter().flat_map(|it| top.find_layers(&it.0.layer)));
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
