use std::path::PathBuf;
use std::sync::Arc;

use anyhow::ensure;

use super::LayerCounts;
use crate::analysis::{Coverage, Density, DensityRule, EdgePolicy, Material};
use crate::design::job::Job;
use crate::design::sheet::Column;
use crate::design::write::markers::{Category, Marked};
use crate::design::{Area, Bounds, Error, Findings, Length, Query, Stream};
use crate::layout::naming::numbers_in;
use crate::layout::{Unit, WarningKind};
use crate::tech::values::{RuleSpec, WindowSpec, decimal_places, length, percent};
use crate::tech::{DensityChecks, Technology};

options! {
    /// How density is measured and judged. By default it is by the rules of the technology.
    DensityOptions {
        /// The side of sliding windows.
        window: Option<String>,
        /// The distance from one window to the next. The default is the window.
        step: Option<String>,
        /// What becomes of the windows at the top and right.
        edge: Option<EdgePolicy>,
        /// The least density of the region and of each window, in percent.
        min: Option<String>,
        /// The greatest density of the region and of each window, in percent.
        max: Option<String>,
        /// Takes materials, regions, windows and limits from a rule file or from built-in rules.
        rules: Option<PathBuf>,
    }
}

record! {
    /// The density of a layer. Densities and limits are shares from 0 to 1.
    LayerDensity: LayerCounts {
        /// Where the region comes from, such as a boundary layer.
        region_from: Option<String>,
        /// The box around the region.
        region: Bounds,
        /// The area of the region.
        region_area: Area,
        /// The side of the windows.
        window: Option<Length> => optional(),
        /// The distance from one window to the next.
        step: Option<Length> => optional(),
        /// What becomes of the windows at the top and right.
        edge: Option<EdgePolicy> => optional(),
        /// The area that is covered within the region.
        area: Area,
        /// The density of the whole region.
        density: f64,
        /// The least density that the region may have.
        min: Option<f64> => for_programs(),
        /// The greatest density that the region may have.
        max: Option<f64> => for_programs(),
        /// The density of the sparsest window.
        lowest_window: Option<f64> => for_programs(),
        /// The density of the densest window.
        highest_window: Option<f64> => for_programs(),
        /// The least density that a window may have.
        window_min: Option<f64> => for_programs(),
        /// The greatest density that a window may have.
        window_max: Option<f64> => for_programs(),
        /// Whether all limits hold, if there are any.
        passes: Option<bool> => optional(),
        /// The whole region, and then the windows.
        places: Stream<Window> => not_in_json(),
        /// The windows.
        windows: Stream<Window> => counted_as("window_count"),
        /// Those of the places that violate a limit.
        violations: Stream<Window> => counted_as("violation_count"),
    }
}

record! {
    /// A window, or the whole region.
    Window {
        /// `window` or `region`.
        scope: String,
        /// The window's box.
        bounds: Bounds => key("box"),
        /// The area that is covered.
        area: Area => for_programs(),
        /// The area that the density is a share of.
        region_area: Area => for_programs(),
        /// The share that is covered.
        density: f64 => fine(),
        /// The limit that the density violates.
        limit: Option<f64> => fine(),
        /// The area that would lift the density to the limit.
        add: Option<Area> => optional(),
        /// The area by which the density exceeds the limit.
        remove: Option<Area> => optional(),
    }
}

impl Marked for LayerDensity {
    const IS_LISTED: bool = false;

    fn category(&self, most: usize) -> anyhow::Result<Category> {
        let first = self.violations.first(most).map_err(|error| error.cause)?;
        Ok(Category::new(self.label(), self.violations.try_for_each(|_| Ok(()))?, &first, most))
    }
}

/// [`DensityOptions`] that have been parsed and read.
pub(super) struct Rules {
    /// The rule of the options' window and limits.
    own: Option<RuleSpec>,
    file: Option<Technology>,
}

impl Rules {
    /// Also gives the query with the grid and the layer names that the rules need.
    pub fn read(options: &DensityOptions, query: &Query) -> anyhow::Result<(Self, Query)> {
        let own = options.rule().map_err(anyhow::Error::msg)?;
        ensure!(own.is_none() || options.rules.is_none(), "`rules` has its own windows and limits");
        let (file, mut query) = query.with_rule_file(options.rules.as_ref())?;
        query.design.refine(decimal_places(own.iter().flat_map(RuleSpec::lengths)));
        Ok((Self { own, file }, query))
    }

    #[cfg(feature = "report")]
    pub fn are_given(&self) -> bool {
        self.own.is_some() || self.file.is_some()
    }

    /// The checks of the rule file. Without one they are the technology's, unless the options have a
    /// rule of their own or the query has only layers that the technology has no rule for.
    pub fn checks<'a>(&self, job: &mut Job<'a>) -> anyhow::Result<DensityChecks<'a>> {
        let top = job.top()?;
        let region = job.region(&[&top])?;
        // The findings state the region of each material.
        job.region_bounds = None;
        let chosen: Vec<&str> = job.query.layers.iter().map(String::as_str).collect();
        let technology = job.query.design.technology();
        let applicable = technology.filter(|technology| {
            // A slip among the names of rules must be an error, and not a check without limits.
            let is_chosen =
                |name: &str| chosen.iter().any(|layer| layer.eq_ignore_ascii_case(name));
            self.own.is_none()
                && technology.material_names().any(|name| chosen.is_empty() || is_chosen(name))
        });
        let checks = if let Some(rules) = self.file.as_ref().or(applicable) {
            job.has_rule_names = true;
            rules.density_checks(&top, &chosen, region.as_ref())?
        } else {
            let left_out = technology.iter().flat_map(|it| it.left_out_of_rules(&top, &chosen));
            job.warnings.add_all(WarningKind::Technology, left_out);
            if let Some(technology) = technology.filter(|_| self.own.is_none()) {
                let unchecked =
                    chosen.iter().filter(|it| numbers_in(it).is_some()).filter_map(|layer| {
                        let rule = technology
                            .material_names()
                            .find(|&it| job.layout.name_of(layer) == Some(it))?;
                        Some(format!(
                            "{layer} is checked against no limit; its rule is called {rule}"
                        ))
                    });
                job.warnings.add_all(WarningKind::Technology, unchecked);
            }
            let rule = self.own.clone().unwrap_or_default().rule(&top, &mut job.warnings)?;
            DensityChecks::of_layers(&top, &job.layer_names(&top), rule, region.as_ref())?
        };
        job.warnings.append(&checks.warnings);
        Ok(checks)
    }
}

impl DensityOptions {
    /// `None` if the options give no window and no limit.
    fn rule(&self) -> Result<Option<RuleSpec>, String> {
        let [min, max] =
            [&self.min, &self.max].map(|text| text.as_deref().map(percent).transpose());
        let [size, step] =
            [&self.window, &self.step].map(|text| text.as_deref().map(length).transpose());
        let (limits, size, step) = ([min?, max?], size?, step?);
        if limits[0].zip(limits[1]).is_some_and(|(min, max)| min > max) {
            return Err("`min` is above `max`".into());
        }
        if size.is_none() && (step.is_some() || self.edge.is_some()) {
            return Err("`step` and `edge` need `window`".into());
        }
        let edge = self.edge.unwrap_or_default();
        let windows =
            size.map(|size| WindowSpec { step: step.unwrap_or(size.clone()), size, edge, limits });
        Ok((windows.is_some() || limits != [None; 2]).then_some(RuleSpec { limits, windows }))
    }
}

impl Query {
    /// The density of each layer, as a whole and in sliding windows, checked against any limits.
    pub fn density(&self, options: &DensityOptions) -> Result<Findings<LayerDensity>, Error> {
        let (rules, query) = Error::catch(|| Rules::read(options, self))?;
        query.ask(&["markers"], |job| {
            let (materials, rules): (_, Vec<_>) =
                rules.checks(job)?.into_materials().into_iter().unzip();
            let rows = job.measure_each(materials, |material, at| {
                Ok(row(job, material, &rules[at], material.density(&rules[at], &self.sweep)?))
            })?;
            let top = job.top()?.name();
            job.mark(top, &rows)?;
            let failing = rows.iter().filter(|row| row.passes == Some(false)).count();
            let mut findings = job.findings(top, rows);
            findings.passes = failing == 0;
            findings.add_fact(Column::new("passes").for_programs(), failing == 0);
            if rules.iter().any(DensityRule::has_limits) {
                findings.verdict.push(match failing {
                    0 => "PASS: every density is within its limits.".into(),
                    _ if rules.len() == 1 => "FAIL: a limit is violated.".into(),
                    _ => {
                        format!("FAIL: limits are violated on {failing} of {} layers.", rules.len())
                    }
                });
            }
            Ok(findings)
        })
    }
}

fn row(
    job: &Job<'_>,
    material: &Material<'_>,
    rule: &DensityRule,
    density: Density,
) -> LayerDensity {
    let (whole, grid, density) = (density.whole(), rule.window_grid(), Arc::new(density));
    let ([min, max], [window_min, window_max]) = (rule.limits(), rule.window_limits());
    let [lowest_window, highest_window] = [f64::min, f64::max]
        .map(|extreme| density.windows().iter().map(Coverage::density).reduce(extreme));
    let places = |is_listed| places(Arc::clone(&density), job.layout.unit(), is_listed);
    LayerDensity {
        base: job.counts(material),
        region_from: material.region().map(|region| region.source().into()),
        region: job.bounds(whole.bounds()),
        region_area: job.area(whole.basis()),
        window: grid.map(|(size, ..)| job.length(u128::from(size))),
        step: grid.map(|(_, step, _)| job.length(u128::from(step))),
        edge: grid.map(|(.., edge)| edge),
        area: job.area(whole.area()),
        density: whole.density(),
        min,
        max,
        lowest_window,
        highest_window,
        window_min,
        window_max,
        passes: rule.has_limits().then(|| density.passes()),
        places: places(|_, _| true),
        windows: places(|scope, _| scope == "window"),
        violations: places(|_, coverage| coverage.violation().is_some()),
    }
}

/// The region and the windows that `is_listed` picks, by their scope and their figures.
fn places(
    density: Arc<Density>,
    unit: Unit,
    is_listed: fn(&str, &Coverage) -> bool,
) -> Stream<Window> {
    Stream::new(move |visit| {
        let windows = density.windows().iter().map(|&window| ("window", window));
        let all = [("region", density.whole())].into_iter().chain(windows);
        _ = all.filter(|(scope, coverage)| is_listed(scope, coverage)).try_for_each(
            |(scope, coverage)| {
                let violation = coverage.violation();
                let [add, remove] = [true, false].map(|is_too_low| {
                    violation
                        .filter(|it| it.is_too_low() == is_too_low)
                        .map(|it| Area(it.area().into(), unit))
                });
                visit(Window {
                    scope: scope.into(),
                    bounds: Bounds(coverage.bounds(), unit),
                    area: Area(coverage.area(), unit),
                    region_area: Area(coverage.basis(), unit),
                    density: coverage.density(),
                    limit: violation.map(|violation| violation.limit()),
                    add,
                    remove,
                })
            },
        );
        Ok(())
    })
}
