//! From the shared flags to the library's types, and from materials to the rows of a table.

use std::borrow::Cow;

use crate::Rect;
use crate::analysis::{AnalysisError, Material, Nets, Region};
use crate::layout::scale::Scale;
use crate::layout::{Layout, LayoutError, Top, WarningKind, Warnings};
use crate::tech::advice::{explain_excess, explain_miss};
use crate::tech::explain_missing;
use crate::tech::values::RegionSpec;
use anyhow::{Context, anyhow, bail};
use rayon::prelude::*;

use crate::cli::args::{Common, NetFlags};
use crate::cli::output::{Alias, Column, Console, Drafts, Findings, Row, Sheet, Value};
use crate::cli::process::Process;
use crate::cli::progress::Progress;

pub struct Job<'a> {
    pub common: &'a Common,
    pub process: &'a Process,
    pub layout: &'a Layout,
    pub scale: Scale,
    pub warnings: Warnings,
    /// The box around the region of `--region`, once that is known.
    pub region_bounds: Option<Rect<i64>>,
    /// How many of the warnings have been printed.
    pub warnings_told: usize,
    /// The files that it has written but not put in place.
    pub drafts: Drafts,
    pub console: Console<'a>,
    /// False if standard output is for something else.
    pub prints_figures: bool,
    /// True if the rows are the materials of rules. One may be called after a layer and hold more.
    pub has_rule_names: bool,
}

/// A material's name and counts, and what was found of it.
pub type LayerFigures<T> = ([Value; 3], T);

impl<'a> Job<'a> {
    pub fn new(
        common: &'a Common,
        process: &'a Process,
        layout: &'a Layout,
        console: Console<'a>,
    ) -> Self {
        Self {
            common,
            process,
            layout,
            scale: Scale::new(layout.unit()),
            warnings: layout.warnings.clone(),
            region_bounds: None,
            warnings_told: 0,
            drafts: Drafts::default(),
            console,
            prints_figures: true,
            has_rule_names: false,
        }
    }

    /// What else the first layout that knows a layer calls it.
    pub fn alias_of(&self, layer: &str, layouts: &[Cow<'_, Layout>]) -> Alias {
        if self.has_rule_names {
            return Alias { name: Some(layer.into()), number: None };
        }
        let layout = layouts.iter().find(|layout| layout.name_of(layer).is_some());
        let number = layout.and_then(|layout| layout.number_of(layer));
        Alias {
            name: layout.and_then(|layout| layout.name_of(layer)).map(String::from),
            number: number.map(|[number, datatype]| format!("{number}/{datatype}")),
        }
    }

    pub fn label_of(&self, layer: &str) -> String {
        if self.has_rule_names { layer.into() } else { self.layout.label_of(layer) }
    }

    pub fn top(&self) -> anyhow::Result<Top<'a>> {
        self.top_of(self.layout, self.common.top.as_deref(), "--top")
    }

    /// `flag` is the one that names it.
    pub fn top_of(
        &self,
        layout: &'a Layout,
        name: Option<&str>,
        flag: &str,
    ) -> anyhow::Result<Top<'a>> {
        let top = layout.top(name).map_err(|error| match error {
            LayoutError::SeveralTops { .. } => anyhow!("{error}; choose one with {flag}"),
            _ => error.into(),
        })?;
        Ok(self.common.input.max_shapes.into_iter().fold(top, Top::max_shapes))
    }

    /// The region of `--region`.
    pub fn region(&mut self, top: &Top<'a>) -> anyhow::Result<Option<Region<'a>>> {
        self.region_in(&[top])
    }

    /// The same for one layout or two, with a warning if it does not fit them.
    pub fn region_in(&mut self, tops: &[&Top<'a>]) -> anyhow::Result<Option<Region<'a>>> {
        let region = match (&self.common.region, tops) {
            (None, _) => return Ok(None),
            (Some(RegionSpec::Layer(layer)), [old, new]) => {
                Region::of_layer_in_either(old, new, layer)?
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
        if materials.into_iter().any(Material::has_shapes_in_scope) {
            return Ok(());
        }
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

    /// The same for a question that leaves out slanted shapes, if it has a limit.
    pub fn require_manhattan_shapes(
        &self,
        materials: &[Material<'_>],
        limit: Option<u64>,
    ) -> anyhow::Result<()> {
        let counted = materials.iter().filter(|it| it.shape_count() > it.slanted_count());
        limit.map_or(Ok(()), |_| self.require_shapes(counted))
    }

    /// Those of `--connect` or `--nets`, within `--region`.
    pub fn nets(&mut self, flags: &NetFlags) -> anyhow::Result<Option<Nets<'a>>> {
        let top = self.top()?;
        let nets = if flags.nets {
            self.process.technology.as_ref().context("--nets needs --tech")?.nets(&top)?
        } else if flags.connect.is_empty() {
            return Ok(None);
        } else {
            let nets = Nets::new(&top, &flags.connect)?;
            self.warn_of_missing(&top, [nets.material()]);
            nets
        };
        Ok(Some(self.region(&top)?.iter().fold(nets, Nets::within)))
    }

    pub fn layer_names(&self, top: &Top<'a>) -> Vec<&'a str> {
        match &self.common.layers[..] {
            [] => top.layer_names(),
            chosen => chosen.iter().map(String::as_str).collect(),
        }
    }

    pub fn warn_of_missing<'m>(
        &mut self,
        top: &Top<'_>,
        materials: impl IntoIterator<Item = &'m Material<'m>>,
    ) {
        self.warnings.add_all(WarningKind::MissingLayer, explain_missing(top, materials));
    }

    /// Those of `--layer`, within `--region`.
    pub fn materials(&mut self) -> anyhow::Result<Vec<Material<'a>>> {
        let top = self.top()?;
        let region = self.region(&top)?;
        let names = self.layer_names(&top);
        let materials: Vec<_> = names.par_iter().map(|name| Material::new(&top, name)).collect();
        let materials = materials.into_iter().collect::<Result<Vec<_>, _>>()?;
        self.warn_of_missing(&top, &materials);
        Ok(materials
            .into_iter()
            .map(|material| region.iter().fold(material, Material::within))
            .collect())
    }

    /// The same, for a question that leaves out slanted shapes.
    pub fn manhattan_materials(&mut self) -> anyhow::Result<Vec<Material<'a>>> {
        let materials = self.materials()?;
        for material in &materials {
            let name = self.label_of(material.name());
            let slanted = material.slanted_count();
            let plural = if slanted == 1 { "" } else { "s" };
            if slanted > 0 {
                self.warnings.add(
                    WarningKind::Slanted,
                    format!(
                        "the figures of layer {name} leave out its {slanted} slanted shape{plural}"
                    ),
                );
            }
        }
        Ok(materials)
    }

    /// Findings with a row for each material: its name and counts, and then `columns`.
    pub fn findings<'f>(
        &self,
        columns: &[Column],
        rows: impl IntoIterator<Item = LayerFigures<Row>>,
    ) -> anyhow::Result<Findings<'f>> {
        let leading =
            [Column::text("layer"), Column::count("shapes"), Column::count("slanted").optional()];
        let mut sheet = Sheet::new("layers", &[&leading, columns].concat());
        for (identity, mut row) in rows {
            row.values.splice(..0, identity);
            sheet.rows.push(row);
        }
        Ok(self.findings_of(&self.top()?, sheet))
    }

    pub fn findings_of<'f>(&self, top: &Top<'_>, sheet: Sheet) -> Findings<'f> {
        let mut findings = Findings::new(self.scale.clone(), top.name(), sheet);
        if let Some(bounds) = self.region_bounds {
            findings.add_fact(Column::rect("region"), bounds);
            findings.shows_facts = true;
        }
        findings
    }
}

/// The name among a material's [`identity`].
pub fn name_in(identity: &[Value; 3]) -> &str {
    if let Value::Text(name) = &identity[0] { name } else { "" }
}

pub fn identity(material: &Material<'_>) -> [Value; 3] {
    [material.name().into(), material.shape_count().into(), material.slanted_count().into()]
}

/// Measures the materials in parallel, under one progress bar. `measure` also gets the position.
pub fn measure_each<T: Send>(
    materials: Vec<Material<'_>>,
    measure: impl Fn(&Material<'_>, usize) -> Result<T, AnalysisError> + Sync,
) -> Result<Vec<LayerFigures<T>>, AnalysisError> {
    let progress = Progress::new();
    let total = materials.iter().map(|material| material.shape_count() as f64).sum::<f64>();
    let measure_one = |(index, material): (usize, Material<'_>)| {
        let weight = material.shape_count() as f64 / total;
        let advance = |share| progress.advance(share * weight);
        let material = material.on_progress(&advance);
        Ok((identity(&material), measure(&material, index)?))
    };
    // Collected whole, so that the error is that of the first layer whichever thread is faster.
    let measured: Vec<_> =
        materials.into_par_iter().with_max_len(1).enumerate().map(measure_one).collect();
    measured.into_iter().collect()
}
