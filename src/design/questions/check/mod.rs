mod antennas;
mod choice;
#[cfg(feature = "report")]
mod picture;
pub mod rows;

use std::path::PathBuf;

use anyhow::{Context, bail, ensure};

use self::rows::{EdgePair, RuleCheck, RuleViolation};
use crate::analysis::check::rule::{Form, Quantity, Rule};
use crate::analysis::check::{Check, Outcome};
use crate::analysis::{DensityRule, Region};
use crate::design::job::{Job, in_parallel};
use crate::design::record::Nested;
use crate::design::sheet::Column;
use crate::design::write::text::{percent_range, unit};
use crate::design::{Error, Findings, Query};
use crate::layout::error::listed;
use crate::layout::scale::Scale;
use crate::layout::{Top, WarningKind};
use crate::tech::Technology;
use crate::tech::advice::{layers_of, missing_among, process_hint};
use crate::tech::design_rules::density_rule_name;

/// A picture chooses its close-ups among so many violations of each rule.
const VIOLATIONS_PICTURED: usize = 500;

options! {
    /// Which rules a [check](Query::check) runs, and where it is drawn. By default they are all
    /// rules of the technology.
    CheckOptions {
        /// Takes the rules from a rule file or from built-in rules.
        rules: Option<PathBuf>,
        /// Runs only the rules whose names match one of these patterns, with `*` and `?`.
        rule: Vec<String>,
        /// Leaves out the rules whose names match one of these patterns.
        skip: Vec<String>,
        /// The least width of the query's layers, in place of other rules.
        width: Option<String>,
        /// The least space within each of the query's layers, in place of other rules.
        space: Option<String>,
        /// The least area of a polygon of the query's layers, in place of other rules.
        area: Option<String>,
        /// An SVG file to draw the violations in, which needs the feature `report`.
        output: Option<PathBuf>,
    }
}

impl Query {
    /// Checks design rules and limits on density, with a row for each rule. A region chooses the
    /// violations that meet it, and cuts no shapes.
    ///
    /// ```
    /// use rectsweep::design::{CheckOptions, Design};
    ///
    /// let wires = Design::open("wires.txt").read_bytes(b"0 0 10 2\n0 3 10 5\n")?;
    /// let found = wires.query().list(1).check(&CheckOptions::new().width(2).space(1.5))?;
    /// assert!(found[0].passes() && !found[1].passes());
    /// assert_eq!(found[1].list()[0].bounds().um(), [0.0, 2.0, 10.0, 3.0]);
    /// # Ok::<(), rectsweep::design::Error>(())
    /// ```
    pub fn check(&self, options: &CheckOptions) -> Result<Findings<RuleCheck>, Error> {
        let (forms, file, query) = Error::catch(|| {
            let forms = options.own_forms()?;
            let picks =
                options.rules.is_some() || !options.rule.is_empty() || !options.skip.is_empty();
            ensure!(
                forms.is_empty() || !picks,
                "`width`, `space` and `area` replace `rules`, `rule` and `skip`"
            );
            ensure!(
                !forms.is_empty() || self.layers.is_empty(),
                "`layer` needs `width`, `space` or `area`; other rules are chosen with `rule`"
            );
            let (file, query) = self.with_rule_file(options.rules.as_ref())?;
            Ok((forms, file, query))
        })?;
        let source = file.as_ref().or(self.design.technology()).filter(|_| forms.is_empty());
        let stated = source.map(Technology::rules).unwrap_or_default();
        let expressions = Vec::from_iter(stated.iter().flat_map(|rule| &rule.layers));
        query.refined_for(&expressions).ask(&["list", "markers"], |job| {
            let top = job.top()?;
            let own = choice::own_rules(&job.layer_names(&top), &forms);
            if forms.is_empty() {
                let source = source.context(
                    "there are no rules: give `tech`, `rules`, or `width`, `space` or `area`",
                )?;
                options.require_matches(source, &stated)?;
                source.require_checkable(&top)?;
            }
            let rules =
                Vec::from_iter(own.iter().chain(&stated).filter(|it| options.picks(&it.name)));
            run(job, &top, &rules, source, options)
        })
    }
}

fn run<'a>(
    job: &mut Job<'a>,
    top: &Top<'a>,
    rules: &[&Rule],
    source: Option<&Technology>,
    options: &CheckOptions,
) -> anyhow::Result<Findings<RuleCheck>> {
    let region = job.region(&[top])?;
    let pictured = options.output.as_ref().map_or(0, |_| VIOLATIONS_PICTURED);
    let wanted = job.listed().unwrap_or(0).max(job.markers_wanted()).max(pictured);
    let mut rows = rule_rows(job, top, rules, source, region.as_ref(), wanted)?;
    if let Some(source) = source {
        rows.extend(density_rows(job, top, source, region.as_ref(), options, wanted)?);
    }
    if !rows.iter().any(RuleCheck::checked) {
        let place = if region.is_some() { "region" } else { "layout" };
        let (layers, hint) = (layers_of(top), process_hint(job.layout));
        bail!(
            "nothing was checked: the {place} has no shapes for any of the rules; {layers}{hint}"
        );
    }
    let verdict = verdict(&rows, source, !(options.rule.is_empty() && options.skip.is_empty()));
    job.mark(top.name(), &Vec::from_iter(rows.iter().filter(|row| row.checked).cloned()))?;
    #[cfg(feature = "report")]
    if let Some(path) = &options.output {
        let picture = picture::draw(job, top, &rows, &verdict)?;
        job.save_picture(path, &picture)?;
    }
    ensure!(cfg!(feature = "report") || pictured == 0, "a picture needs the feature \"report\"");
    rows.iter_mut().for_each(|row| row.list.keep(job.listed()));
    let passes = rows.iter().all(RuleCheck::passes);
    let mut findings = Findings { key: "rules", passes, verdict, ..job.findings(top.name(), rows) };
    findings.add_fact(Column::new("passes").for_programs(), passes);
    Ok(findings)
}

/// A row for each design rule, with as many violations as are `wanted`.
pub(super) fn rule_rows<'t>(
    job: &mut Job<'_>,
    top: &Top<'t>,
    rules: &[&Rule],
    source: Option<&Technology>,
    region: Option<&Region<'t>>,
    wanted: usize,
) -> anyhow::Result<Vec<RuleCheck>> {
    let check = Check::new(top, rules, region)?;
    job.warnings.append(&check.warnings);
    judge_missing(job, top, &check.missing, source)?;
    let outcomes = job.query.sweep.run(|| check.run(wanted, &*job.query.progress.0))?;
    let mut nets = antennas::net_names(job, top, source, rules, &outcomes)?.into_iter();
    Ok(rules.iter().zip(outcomes).map(|(rule, it)| row(job, rule, it, &mut nets)).collect())
}

/// A layer that a technology names may well be absent. A name that it does not know is a slip, which
/// would leave a rule unchecked.
pub(super) fn judge_missing(
    job: &mut Job<'_>,
    top: &Top<'_>,
    missing: &[String],
    source: Option<&Technology>,
) -> anyhow::Result<()> {
    let layout = job.layout;
    let is_expected =
        |name: &&str| source.is_some_and(|it| it.is_optional(name) || layout.knows_layer(name));
    let missing = missing.iter().map(String::as_str).filter(|name| !is_expected(name));
    let has_names = layout.namings().any(|it| it.technology.is_some() && !it.layers().is_empty());
    let is_slip = |name: &&str| has_names && !name.contains('/') && !layout.knows_layer(name);
    if let Some(slips) = missing_among(top, missing.clone().filter(is_slip)) {
        bail!(slips);
    }
    job.warnings.add_all(WarningKind::MissingLayer, missing_among(top, missing));
    Ok(())
}

/// `nets` gives the name of the net of each gate in turn.
fn row(
    job: &Job<'_>,
    rule: &Rule,
    outcome: Outcome<'_>,
    nets: &mut impl Iterator<Item = Option<String>>,
) -> RuleCheck {
    let level = matches!(rule.form, Form::Antenna(_)).then(|| &rule.layers[0]);
    let quantity = rule.form.quantity();
    let violations = outcome.listed.into_iter().map(|(found, cell)| RuleViolation {
        bounds: job.bounds(found.bounds),
        value: match quantity {
            Quantity::Length => job.length(found.value).um(),
            Quantity::Area => job.area(found.value).um2(),
            Quantity::Degrees | Quantity::Ratio => found.value.to_f64(),
        },
        cell: cell.map(String::from),
        level: level.cloned(),
        net: found.gate.and_then(|_| nets.next()?),
        edges: found.edges.map(|edges| EdgePair(edges, job.layout.unit())),
    });
    let unit = match quantity {
        Quantity::Degrees => "°".into(),
        Quantity::Ratio => String::new(),
        _ => unit(&Scale::new(job.layout.unit()), 1 + u8::from(quantity == Quantity::Area), "", ""),
    };
    RuleCheck {
        rule: rule.name.clone(),
        layers: rule.layers.join(", "),
        asks: rule.form.to_string(),
        description: rule.description.clone(),
        unit: Some(unit).filter(|unit| !unit.is_empty()),
        checked: outcome.is_checked,
        violations: outcome.count,
        passes: outcome.count == 0,
        list: Nested(Some(violations.collect())),
    }
}

/// A row for each material with limits. The whole region and each window can be a violation.
fn density_rows<'a>(
    job: &mut Job<'a>,
    top: &Top<'a>,
    source: &Technology,
    region: Option<&Region<'a>>,
    options: &CheckOptions,
    wanted: usize,
) -> anyhow::Result<Vec<RuleCheck>> {
    let materials =
        source.limited_materials(top, |name| options.picks(&density_rule_name(name)))?;
    let names = Vec::from_iter(materials.iter().filter(|it| it.2).map(|it| it.0));
    let mut measured = Vec::new();
    if !names.is_empty() {
        let checks = source.density_checks(top, &names, region)?;
        job.warnings.append(&checks.warnings);
        let sweep = job.query.sweep;
        measured = in_parallel(checks.into_materials(), |(it, rule)| {
            Ok((it.density(&rule, &sweep)?, rule))
        })?;
    }
    let mut measured = measured.into_iter();
    let row = |(name, expression, checked): (&str, &str, bool)| {
        let found = checked.then(|| measured.next()).flatten();
        let places = found.iter().flat_map(|(density, _)| density.places());
        let broken = places.filter(|place| place.violation().is_some());
        let violations = broken.clone().count() as u64;
        let list = broken.take(wanted).map(|place| RuleViolation {
            bounds: job.bounds(place.bounds()),
            value: (place.density() * 1e9).round() / 1e7,
            cell: top.name().map(String::from),
            level: None,
            net: None,
            edges: None,
        });
        RuleCheck {
            rule: density_rule_name(name),
            layers: expression.into(),
            asks: found.as_ref().map_or("density".into(), |(_, rule)| limits_of(rule)),
            description: None,
            unit: Some("%".into()),
            checked,
            violations,
            passes: violations == 0,
            list: Nested(Some(list.collect())),
        }
    };
    Ok(materials.into_iter().map(row).collect())
}

fn limits_of(rule: &DensityRule) -> String {
    let limits = [("", rule.limits()), ("windows ", rule.window_limits())].into_iter();
    let limits =
        limits.filter_map(|(scope, ends)| Some(format!("{scope}{}", percent_range(ends, 7)?)));
    format!("density {}", Vec::from_iter(limits).join(", "))
}

/// What was left unchecked, the verdict, and last that the rules are not all that a foundry has.
fn verdict(rows: &[RuleCheck], source: Option<&Technology>, is_narrowed: bool) -> Vec<String> {
    let names = |is_meant: fn(&RuleCheck) -> bool| {
        Vec::from_iter(rows.iter().filter(|it| is_meant(it)).map(RuleCheck::rule))
    };
    let (broken, unchecked) = (names(|row| !row.passes), names(|row| !row.checked));
    let checked = rows.len() - unchecked.len();
    let rules = if checked == 1 { "1 rule".into() } else { format!("{checked} rules") };
    let mut lines = Vec::new();
    lines.extend(
        (!unchecked.is_empty())
            .then(|| format!("Not checked, for lack of shapes: {}.", listed(&unchecked))),
    );
    lines.push(match broken.len() {
        0 => format!("PASS: no violation of {rules}."),
        count => format!("FAIL: violations of {count} of {rules}: {}.", listed(&broken)),
    });
    lines.extend(source.map(|source| {
        let some = if is_narrowed { "some of the" } else { "the" };
        let rest = source.place_of_left_out().map(|it| format!("; {it} lists what is left out"));
        format!(
            "These are {some} rules of {}, and not the foundry's whole deck{}.",
            source.name(),
            rest.unwrap_or_default()
        )
    }));
    lines
}
