//! One question in progress: from a query's words to materials, and from materials to rows.

use anyhow::{Context, anyhow, bail, ensure};
use rayon::prelude::*;

use super::rows::{LayerCounts, LayerName};
use super::sheet::{Alias, Column, Sheet};
use super::write::file::Drafts;
use super::{Area, Bounds, Findings, Length, Query};
use crate::analysis::{Amount, Material, Nets, Region};
use crate::geometry::Rect;
use crate::layout::{Layout, LayoutError, Top, WarningKind, Warnings};
use crate::tech::advice::{explain_excess, explain_miss};
use crate::tech::explain_missing;
use crate::tech::values::RegionSpec;

pub(super) struct Job<'a> {
    pub query: &'a Query,
    pub layout: &'a Layout,
    pub warnings: Warnings,
    /// The box around the query's region, once that is known.
    pub region_bounds: Option<Rect<i64>>,
    pub drafts: Drafts,
    /// True if the rows are the materials of rules. One may be called after a layer and hold more.
    pub has_rule_names: bool,
}

impl<'a> Job<'a> {
    pub fn new(query: &'a Query) -> anyhow::Result<Self> {
        ensure!(
            query.markers.is_some() || query.max_markers.is_none(),
            "`max_markers` needs `markers`"
        );
        let layout = &*query.design.layout;
        let (warnings, drafts) = (layout.warnings.clone(), Drafts::beside(&query.design.inputs));
        Ok(Self { query, layout, warnings, region_bounds: None, drafts, has_rule_names: false })
    }

    pub fn area(&self, steps: impl Into<Amount>) -> Area {
        Area(steps.into(), self.layout.unit())
    }

    pub fn length(&self, steps: impl Into<Amount>) -> Length {
        Length(steps.into(), self.layout.unit())
    }

    pub fn bounds(&self, steps: Rect<i64>) -> Bounds {
        Bounds(steps, self.layout.unit())
    }

    pub fn name(&self, layer: &str) -> LayerName {
        let name = LayerName::new(layer, self.layout);
        if !self.has_rule_names {
            return name;
        }
        LayerName {
            alias: Alias { name: Some(layer.into()), number: None },
            label: layer.into(),
            ..name
        }
    }

    pub fn counts(&self, material: &Material<'_>) -> LayerCounts {
        let (shapes, slanted) = (material.shape_count(), material.slanted_count());
        LayerCounts { base: self.name(material.name()), shapes, slanted }
    }

    /// How many of the largest findings the user wants listed.
    pub fn listed(&self) -> Option<usize> {
        self.query.list.map(|most| most.try_into().unwrap_or(usize::MAX))
    }

    pub fn top(&self) -> anyhow::Result<Top<'a>> {
        let Query { top, design, .. } = self.query;
        self.top_of(self.layout, top.as_ref().or(design.top.as_ref()), "top")
    }

    /// `option` is the one that a user would set to choose this top cell.
    pub fn top_of<'l>(
        &self,
        layout: &'l Layout,
        name: Option<&String>,
        option: &str,
    ) -> anyhow::Result<Top<'l>> {
        let top = layout.top(name.map(String::as_str)).map_err(|error| match error {
            LayoutError::SeveralTops { .. } => anyhow!("{error}; choose one with `{option}`"),
            _ => error.into(),
        })?;
        Ok(self.query.design.max_shapes.into_iter().fold(top, Top::max_shapes))
    }

    /// The query's region in one layout or two, with a warning if it does not fit them.
    pub fn region<'t>(&mut self, tops: &[&Top<'t>]) -> anyhow::Result<Option<Region<'t>>> {
        let region = match (self.query.region_spec()?, tops) {
            (None, _) => return Ok(None),
            (Some(RegionSpec::Layer(layer)), [old, new]) => {
                Region::of_layer_in_either(old, new, &layer)?
            }
            (Some(spec), _) => spec.region(tops[0], &mut self.warnings)?,
        };
        let misfit = explain_miss(tops, &region)?.or_else(|| explain_excess(tops[0], &region));
        self.warnings.add_all(WarningKind::Region, misfit);
        self.region_bounds = Some(region.bounds());
        Ok(Some(region))
    }

    /// Refuses a verdict on materials that give it nothing to look at.
    pub fn require_shapes<'m>(
        &self,
        materials: impl IntoIterator<Item = &'m Material<'m>>,
    ) -> anyhow::Result<()> {
        if materials.into_iter().any(Material::has_shapes_to_check) {
            Ok(())
        } else {
            self.refuse_empty_check()
        }
    }

    fn refuse_empty_check(&self) -> anyhow::Result<()> {
        use WarningKind::{MissingLayer, Region, Slanted};
        let causes =
            self.warnings.iter().filter(|it| matches!(it.0, MissingLayer | Region | Slanted));
        let causes: Vec<_> = causes.map(|(_, cause)| cause).collect();
        match (&causes[..], self.region_bounds) {
            ([], None) => bail!("nothing was checked: there are no shapes"),
            ([], Some(_)) => bail!("nothing was checked: the layers have no shapes in the region"),
            _ => bail!("nothing was checked: {}", causes.join("; ")),
        }
    }

    /// The nets of some connections, or else of the technology, within the query's region.
    pub fn nets(&mut self, connections: &[String]) -> anyhow::Result<Nets<'a>> {
        let nets = self.whole_nets(connections)?;
        Ok(self.region(&[&self.top()?])?.iter().fold(nets, Nets::within))
    }

    /// As [`nets`](Self::nets), whatever the region.
    pub fn whole_nets(&mut self, connections: &[String]) -> anyhow::Result<Nets<'a>> {
        ensure!(
            self.query.layers.is_empty(),
            "nets take their layers from connections, not from `layer`"
        );
        let top = self.top()?;
        Ok(if connections.is_empty() {
            self.query.design.technology().context("nets need `tech` or `connect`")?.nets(&top)?
        } else {
            let nets = Nets::new(&top, connections)?;
            self.warn_of_missing(&top, [nets.material()]);
            nets
        })
    }

    pub fn layer_names(&self, top: &Top<'a>) -> Vec<&'a str> {
        match &self.query.layers[..] {
            [] => top.layer_names(),
            chosen => chosen.iter().map(String::as_str).collect(),
        }
    }

    /// Warns of the layers that expressions name in vain, and of their lengths that are off the grid.
    pub fn warn_of_missing<'m>(
        &mut self,
        top: &Top<'_>,
        materials: impl IntoIterator<Item = &'m Material<'m>>,
    ) {
        let materials = Vec::from_iter(materials);
        materials.iter().for_each(|material| self.warnings.append(material.warnings()));
        self.warnings.add_all(WarningKind::MissingLayer, explain_missing(top, materials));
    }

    /// The query's layers, within its region.
    pub fn materials(&mut self) -> anyhow::Result<Vec<Material<'a>>> {
        let top = self.top()?;
        let region = self.region(&[&top])?;
        let materials = in_parallel(self.layer_names(&top), |name| Ok(Material::new(&top, name)?))?;
        self.warn_of_missing(&top, &materials);
        Ok(materials.into_iter().map(|it| region.iter().fold(it, Material::within)).collect())
    }

    /// The [`materials`](Self::materials) for a question that leaves out slanted shapes.
    pub fn manhattan_materials(&mut self) -> anyhow::Result<Vec<Material<'a>>> {
        let materials = self.materials()?;
        for material in materials.iter().filter(|it| it.slanted_count() > 0) {
            let (name, slanted) = (self.layout.label_of(material.name()), material.slanted_count());
            let plural = if slanted == 1 { "" } else { "s" };
            let warning = format!(
                "the figures of layer {name} leave out its {slanted} slanted shape{plural}"
            );
            self.warnings.add(WarningKind::Slanted, warning);
        }
        if self.query.max.is_some()
            && !materials.iter().any(Material::has_manhattan_shapes_in_region)
        {
            materials.iter().try_for_each(Material::require_union)?;
            self.refuse_empty_check()?;
        }
        Ok(materials)
    }

    /// Measures the materials in parallel. `measure` also gets a material's position.
    pub fn measure_each<T: Send>(
        &self,
        materials: Vec<Material<'_>>,
        measure: impl Fn(&Material<'_>, usize) -> anyhow::Result<T> + Sync,
    ) -> anyhow::Result<Vec<T>> {
        let total = total_shapes(&materials);
        in_parallel(materials.into_iter().enumerate().collect(), |(index, material)| {
            self.with_progress(material, total, |material| measure(material, index))
        })
    }

    /// Reports the work on a material as its share of the `total` shapes of the question.
    pub fn with_progress<T>(
        &self,
        material: Material<'_>,
        total: f64,
        work: impl FnOnce(&Material<'_>) -> T,
    ) -> T {
        let weight = material.shape_count() as f64 / total;
        let advance = |share| self.query.progress.0(share * weight);
        work(&material.on_progress(&advance))
    }

    pub fn findings<R>(&self, top: Option<&str>, rows: Vec<R>) -> Findings<R> {
        let mut facts = Sheet::of_facts();
        if let Some(region) = self.region_bounds {
            facts.add(Column::new("region"), [self.bounds(region)]);
        }
        Findings {
            rows,
            unit: self.layout.unit(),
            top: top.map(String::from),
            warnings: Warnings::default(),
            facts,
            annex: None,
            passes: true,
            verdict: Vec::new(),
            advice: None,
            has_technology: self.query.design.technology.is_some(),
            key: "layers",
            has_figures: true,
            inputs: self.query.design.inputs.clone(),
            drafts: Drafts::default(),
        }
    }

    /// Hands the warnings and the files over to the findings.
    pub fn finish<R>(mut self, findings: Findings<R>) -> anyhow::Result<Findings<R>> {
        self.check_warnings()?;
        if !self.query.is_staged {
            self.drafts.put_in_place()?;
        }
        Ok(Findings { warnings: self.warnings, drafts: self.drafts, ..findings })
    }
}

/// At least 1, so that it can divide.
pub(super) fn total_shapes<'m>(materials: impl IntoIterator<Item = &'m Material<'m>>) -> f64 {
    materials.into_iter().map(|material| material.shape_count() as f64).sum::<f64>().max(1.0)
}

/// All items are worked on, so that the error is that of the first whichever thread is faster.
pub(super) fn in_parallel<X: Send, T: Send>(
    items: Vec<X>,
    work: impl Fn(X) -> anyhow::Result<T> + Sync,
) -> anyhow::Result<Vec<T>> {
    let results: Vec<_> = items.into_par_iter().with_max_len(1).map(&work).collect();
    results.into_iter().collect()
}
