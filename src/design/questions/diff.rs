use std::collections::HashSet;
use std::path::PathBuf;

use anyhow::{Context, bail, ensure};
use bigdecimal::{BigDecimal, RoundingMode, ToPrimitive};

use super::{LayerName, label_diff, merge};
use crate::analysis::{Change, Diff, Differences, Material};
use crate::design::job::{Job, in_parallel};
use crate::design::record::Nested;
use crate::design::saving::geometry_format;
use crate::design::sheet::Column;
use crate::design::write::markers::{Category, Marked};
use crate::design::write::text::unit;
use crate::design::{Area, Bounds, Design, Error, Findings, Query};
use crate::layout::error::listed as listed_names;
use crate::layout::scale::Scale;
use crate::layout::{Layout, Top, WarningKind, Warnings};
use crate::tech::values::distance;

/// A picture chooses its close-ups among so many differences of each layer.
const DIFFERENCES_PICTURED: usize = 200;

/// So many of the labels that differ are listed, unless the query lists more.
const LABELS_LISTED: usize = 20;

options! {
    /// What a [diff](Query::diff) compares, and where it is drawn.
    DiffOptions {
        /// Layers or unions of layers to leave out.
        exclude: Vec<String>,
        /// Compares only the layers that both designs have, as for a DEF against its GDSII.
        common_layers: bool,
        /// The cell to flatten in the old design, in place of the query's.
        old_top: Option<String>,
        /// The cell to flatten in the new design, in place of the query's.
        new_top: Option<String>,
        /// The length in µm of the unit of a file that has none. The default is the other file's.
        unit: Option<f64>,
        /// Forgives the differences that are no thicker than this length.
        tolerance: Option<String>,
        /// Also compares the labels of all cells, on every layer.
        labels: bool,
        /// A file for the differences. If [`merge`](Query::merge) knows its extension it gets their
        /// polygons, and otherwise an SVG picture, which needs the feature `report`.
        output: Option<PathBuf>,
    }
}

record! {
    /// How a layer differs between two designs.
    LayerDiff: LayerName {
        /// The area that only one of the designs covers.
        area: Area,
        /// The area that only the new design covers.
        added: Area,
        /// The area that only the old design covers.
        removed: Area,
        /// The number of connected differences.
        differences: u64,
        /// As many of the largest as the query [lists](Query::list).
        largest: Nested<Difference>,
    }
}

record! {
    /// A connected part of what differs.
    Difference {
        /// The place among all by area, from 1 for the largest.
        rank: u64,
        /// The area that differs.
        area: Area,
        /// The box around the difference.
        bounds: Bounds => key("box"),
        /// Whether the new design adds it, removes it, or both.
        change: Change => after_name(),
    }
}

impl Marked for LayerDiff {
    fn category(&self, most: usize) -> anyhow::Result<Category> {
        Ok(Category::new(self.label(), self.differences, self.largest(), most))
    }
}

impl Query {
    /// Where the geometry of a `new` design differs from this one's. The findings pass if it does
    /// nowhere. This design's technology serves both.
    pub fn diff(&self, new: &Design, options: &DiffOptions) -> Result<Findings<LayerDiff>, Error> {
        Error::catch(|| {
            self.require_only(&["list", "markers"])?;
            let tolerance = options.tolerance.as_deref().map(distance).transpose();
            let tolerance = tolerance.map_err(anyhow::Error::msg)?;
            let [design, new] =
                comparable([&self.design, new], self.decimal_places()?, options.unit)?;
            let query = Self { design, ..self.clone() };
            let mut job = Job::new(&query)?;
            job.warnings = warnings_of([&query.design, &new]);
            let findings = compare(&mut job, &new, options, tolerance.as_ref())?;
            job.finish(findings)
        })
    }
}

/// Both designs on one grid, with one technology, and as a stream-out would write them.
fn comparable(
    designs: [&Design; 2],
    places: u32,
    unit: Option<f64>,
) -> anyhow::Result<[Design; 2]> {
    ensure!(unit.is_none_or(|unit| unit.is_normal() && unit > 0.0), "`unit` must be positive");
    let [mut old, mut new] = designs.map(Design::clone);
    old.inputs.extend(new.inputs.iter().cloned());
    old.technology().filter(|it| !it.is_applied_to(&new.layout)).inspect(|it| new.name_layers(it));
    let mut designs = [old, new];
    designs.iter_mut().for_each(|design| design.refine(places));
    if designs[0].layout.unit() != designs[1].layout.unit() || unit.is_some() {
        let names =
            designs.each_ref().map(|it| match it.layout.unit().microns_per_file_unit().or(unit) {
                Some(unit) => format!("{} (unit {unit} µm)", it.name()),
                None => it.name(),
            });
        let layouts = Layout::on_one_grid(designs.each_ref().map(|it| it.layout().clone()), unit);
        [designs[0].layout, designs[1].layout] =
            layouts.context(names.join(" and "))?.map(Into::into);
    }
    designs.iter_mut().for_each(Design::stream_out);
    Ok(designs)
}

/// The warnings of reading, each with its file. An option that serves either file is no warning.
fn warnings_of(designs: [&Design; 2]) -> Warnings {
    let mut warnings = Warnings::default();
    for (own, other) in [(designs[0], designs[1]), (designs[1], designs[0])] {
        for (kind, warning) in own.warnings() {
            // A warning of an unused option begins with the option.
            let is_same_option = |other: &str| other.split(' ').next() == warning.split(' ').next();
            if kind != WarningKind::UnusedOption || other.warnings().any(|it| is_same_option(it.1))
            {
                warnings.add(kind, format!("{}: {warning}", own.name()));
            }
        }
    }
    warnings
}

fn compare(
    job: &mut Job<'_>,
    new_design: &Design,
    options: &DiffOptions,
    tolerance: Option<&BigDecimal>,
) -> anyhow::Result<Findings<LayerDiff>> {
    let query = job.query;
    let scale = Scale::new(job.layout.unit());
    // A Manhattan difference is a whole number of steps thick, so a fraction forgives no more.
    let whole_steps = |it| scale.exact_steps(it, 1).with_scale_round(0, RoundingMode::Floor);
    let forgiven = tolerance.map_or(0, |it| whole_steps(it).to_i64().unwrap_or(i64::MAX));
    let sides =
        [(&query.design, &options.old_top, "old_top"), (new_design, &options.new_top, "new_top")];
    let [old, new] = sides.map(|(design, top, option)| {
        let name = top.as_ref().or(query.top.as_ref()).or(design.top.as_ref());
        job.top_of(&design.layout, name, option).with_context(|| design.name())
    });
    let (old, new) = (old?, new?);
    let region = job.region(&[&old, &new])?;

    let geometry = options.output.as_ref().filter(|path| geometry_format(path).is_ok());
    let picture = options.output.as_ref().filter(|_| geometry.is_none());
    let pictured = picture.map_or(0, |_| DIFFERENCES_PICTURED);
    let wanted = job.listed().unwrap_or(0).max(job.markers_wanted()).max(pictured);
    let Selection { names, left_out } = Selection::new(query, options, [&old, &new], job)?;
    let layers = in_parallel(names.clone(), |name| {
        let diff = Diff::new(&old, &new, name)?.with_tolerance(forgiven);
        let diff = region.iter().fold(diff, Diff::within);
        let found = diff.measure(wanted, &query.sweep)?;
        query.progress.0(1.0 / names.len() as f64);
        Ok((diff, found))
    })?;
    job.warn_of_missing(&new, layers.iter().map(|(diff, _)| diff.material()));
    job.require_shapes(layers.iter().map(|(diff, _)| diff.material()))?;

    if let Some(path) = geometry {
        let changed = layers.iter().filter(|(_, found)| found.count() > 0);
        let changed = Vec::from_iter(changed.map(|(diff, _)| diff.material()));
        merge::save_materials(job, path, new.name(), &changed)?;
    }
    #[cfg(feature = "report")]
    if let Some(path) = picture {
        let title = format!("{} → {}", query.design.short_name(), new_design.short_name());
        job.save_picture(
            path,
            &crate::report::Picture::of_diffs(&title, &new, &layers, &query.sweep)?,
        )?;
    }
    ensure!(cfg!(feature = "report") || pictured == 0, "a picture needs the feature \"report\"");
    let name = |layer: &str| {
        LayerName::new(
            layer,
            if old.layout().name_of(layer).is_some() { old.layout() } else { new.layout() },
        )
    };
    let mut rows: Vec<_> =
        layers.iter().map(|(diff, found)| row(job, name(diff.material().name()), found)).collect();
    let labels_listed = job.listed().unwrap_or(0).max(LABELS_LISTED);
    let labels_wanted = labels_listed.max(job.markers_wanted());
    let compare_labels = || label_diff::compare(job, [&old, &new], labels_wanted);
    let mut label_changes = options.labels.then(compare_labels).transpose()?;
    let mut categories = job.categories(&rows)?;
    if let Some(changes) = &mut label_changes {
        categories.push(Category::new(
            "labels",
            changes.count,
            &changes.listed,
            job.markers_wanted(),
        ));
        changes.listed.truncate(labels_listed);
    }
    job.save_markers(new.name(), categories)?;
    rows.iter_mut().for_each(|row| row.largest.keep(job.listed()));

    let changed = rows.iter().filter(|row| row.differences > 0).count();
    let mut findings = job.findings(old.name(), rows);
    let equal = changed == 0 && label_changes.as_ref().is_none_or(|it| it.count == 0);
    findings.passes = equal;
    findings.add_fact(Column::new("new_top").for_programs(), new.name().map(String::from));
    findings.add_fact(Column::new("equal").for_programs(), equal);
    let not_compared: Vec<_> = left_out.iter().map(|layer| layer.to_string()).collect();
    findings.add_fact(Column::new("not_compared").for_programs(), not_compared);
    let labels: Vec<_> = left_out.iter().map(|layer| name(layer).label).collect();
    findings
        .verdict
        .extend((!labels.is_empty()).then(|| format!("Not compared: {}.", listed_names(&labels))));
    let tolerance = tolerance.map(|_| job.length(forgiven.unsigned_abs() as u128));
    tolerance.inspect(|&it| findings.add_fact(Column::new("tolerance").for_programs(), it));
    let unit = unit(&scale, 1, " ", "");
    let by = tolerance.map(|it| format!(" by more than {it}{unit}")).unwrap_or_default();
    let of_labels =
        label_changes.as_ref().map_or(String::new(), |it| match (it.count, it.compared) {
            (_, 0) => " Neither layout has a label.".into(),
            (0, _) => " The labels are the same.".into(),
            (count, _) => format!(" Labels that only one layout has: {count}."),
        });
    if let Some(changes) = label_changes {
        findings.add_fact(Column::new("label_differences").for_programs(), changes.count);
        findings.annex = Some(Box::new(changes));
    }
    findings.verdict.push(
        match changed {
            0 if !equal => {
                format!("DIFFERENT: in labels, and on none of {} layers{by}.", layers.len())
            }
            0 if labels.is_empty() => format!("EQUAL: no layer differs{by}."),
            0 => format!("EQUAL: no layer that was compared differs{by}."),
            _ => format!("DIFFERENT: on {changed} of {} layers{by}.", layers.len()),
        } + &of_labels,
    );
    let one_sided = names.iter().filter(|name| !is_in_both([&old, &new], name)).count();
    let is_one_def = (old.layout().format() == "DEF") != (new.layout().format() == "DEF");
    findings.advice = (is_one_def && query.layers.is_empty() && one_sided > 0).then(|| {
        let remedy = if one_sided == names.len() {
            TECH_HINT
        } else {
            "`common_layers` compares the others"
        };
        format!("only one of the files has {one_sided} of the layers; {remedy}")
    });
    Ok(findings)
}

fn row(job: &Job<'_>, base: LayerName, found: &Differences) -> LayerDiff {
    let ranked = found.largest().iter().zip(found.changes()).zip(1..);
    let largest = ranked.map(|((part, &change), rank)| Difference {
        rank,
        area: job.area(part.size().area()),
        bounds: job.bounds(part.bounds()),
        change,
    });
    let [area, added, removed] =
        [found.area(), found.added(), found.removed()].map(|it| job.area(it));
    LayerDiff {
        base,
        area,
        added,
        removed,
        differences: found.count(),
        largest: Nested(Some(largest.collect())),
    }
}

const TECH_HINT: &str = "`tech` gives a DEF's layers their numbers, for `common_layers`";

/// The layers that are compared, and those that options leave out.
struct Selection<'a> {
    names: Vec<&'a str>,
    left_out: Vec<&'a str>,
}

impl<'a> Selection<'a> {
    /// The query's layers, or else those of the old layout and then the others of the new.
    fn new(
        query: &'a Query,
        options: &DiffOptions,
        tops: [&Top<'a>; 2],
        job: &mut Job<'_>,
    ) -> anyhow::Result<Self> {
        let narrows = options.common_layers || !options.exclude.is_empty();
        ensure!(
            query.layers.is_empty() || !narrows,
            "`exclude` and `common_layers` choose among all layers, so they take no `layer`"
        );
        let [old, new] = tops;
        let mut names: Vec<_> = query.layers.iter().map(String::as_str).collect();
        if names.is_empty() {
            // With a technology, the 68/20 of a GDSII file is the met1 of a DEF.
            names = old.layer_names();
            let known: HashSet<_> = names.iter().flat_map(|name| new.find_layers(name)).collect();
            names.extend(new.layer_names().into_iter().filter(|name| !known.contains(name)));
        }
        let mut excluded = [HashSet::new(), HashSet::new()];
        for expression in &options.exclude {
            let [before, after] = tops.map(|top| Material::new(top, expression));
            let sides = [before?, after?];
            ensure!(
                sides[0].is_union(),
                "`exclude` takes layers and their unions, not {expression}"
            );
            excluded.iter_mut().zip(&sides).for_each(|(all, side)| all.extend(side.layer_names()));
            if sides.iter().all(|side| side.shape_count() == 0) {
                job.warn_of_missing(new, &sides[1..]);
            }
        }
        let is_compared = |name: &&str| {
            let is_excluded =
                |side: usize| tops[side].find_layers(name).any(|it| excluded[side].contains(it));
            !(0..2).any(is_excluded) && (!options.common_layers || is_in_both(tops, name))
        };
        let (names, left_out): (Vec<_>, Vec<_>) = names.into_iter().partition(is_compared);
        if names.is_empty() && !left_out.is_empty() {
            let has_def = tops.iter().any(|top| top.layout().format() == "DEF");
            let hint = if has_def && query.design.technology.is_none() {
                format!("; {TECH_HINT}")
            } else {
                String::new()
            };
            bail!(
                "nothing was checked: every layer is left out: {}{hint}",
                listed_names(&left_out)
            );
        }
        Ok(Self { names, left_out })
    }
}

fn is_in_both(tops: [&Top<'_>; 2], layer: &str) -> bool {
    tops.iter().all(|top| top.find_layers(layer).next().is_some())
}
