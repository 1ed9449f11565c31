//! From the shared flags to the library's types, and from materials to the rows of a table.

use std::collections::HashSet;
use std::path::Path;

use anyhow::{Context, anyhow};
use bigdecimal::BigDecimal;
use rayon::prelude::*;
use rectsweep::Rect;
use rectsweep::analysis::{AnalysisError, Material, Region};
use rectsweep::layout::{Layout, LayoutError, Top};

use crate::args::Common;
use crate::args::values::RegionSpec;
use crate::output::{Column, Draft, Findings, Row, Sheet, Value};
use crate::progress::Progress;
use crate::scale::{Scale, plain};

pub struct Job<'a> {
    pub common: &'a Common,
    pub layout: &'a Layout,
    pub scale: Scale,
    pub warnings: Vec<String>,
    /// The box around the region of `--region`, once that is known.
    pub region_bounds: Option<Rect<i64>>,
    /// How many of the warnings have been printed.
    pub warnings_told: usize,
    /// The files that it reads, and those that it has written but not put in place.
    pub inputs: Vec<&'a Path>,
    pub drafts: Vec<(&'a Path, Draft)>,
    /// False if standard output is for something else.
    pub prints_figures: bool,
}

/// A material's name and counts, and what was found of it.
pub type LayerFigures<T> = ([Value; 3], T);

impl<'a> Job<'a> {
    pub fn new(common: &'a Common, layout: &'a Layout) -> Self {
        Self {
            common,
            layout,
            scale: Scale::new(layout.unit()),
            warnings: layout.warnings().to_vec(),
            region_bounds: None,
            warnings_told: 0,
            inputs: vec![&common.input.file],
            drafts: Vec::new(),
            prints_figures: true,
        }
    }

    pub fn warn(&mut self, warning: impl Into<String>) {
        let warning = warning.into();
        if !self.warnings.contains(&warning) {
            self.warnings.push(warning);
        }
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

    /// A length that a person gave, in steps of the grid.
    pub fn steps(&mut self, length: &BigDecimal) -> anyhow::Result<i64> {
        let steps = self
            .scale
            .steps(length)
            .with_context(|| format!("{} is beyond the layout's grid", plain(length)))?;
        let nearest = self.scale.for_people(&steps.into(), 1);
        if nearest != *length {
            self.warn(format!(
                "{} is off the layout's grid, and is rounded to {}",
                plain(length),
                plain(&nearest)
            ));
        }
        Ok(steps)
    }

    pub fn region_of(&mut self, top: &Top<'a>, spec: &RegionSpec) -> anyhow::Result<Region<'a>> {
        match spec {
            RegionSpec::Corners(corners) => {
                let [x0, y0, x1, y1] = corners.each_ref().map(|corner| self.steps(corner));
                Ok(Region::of_rect(Rect::new(x0?, y0?, x1?, y1?))?)
            }
            RegionSpec::Layer(layer) => Region::of_layer(top, layer).map_err(|error| {
                let outline = Material::new(top, layer).ok();
                missing_layers(top, &outline)
                    .into_iter()
                    .fold(anyhow!(error), |error, missing| anyhow!(missing).context(error))
            }),
        }
    }

    /// That of `--region`.
    pub fn region(&mut self, top: &Top<'a>) -> anyhow::Result<Option<Region<'a>>> {
        let region =
            self.common.region.as_ref().map(|spec| self.region_of(top, spec)).transpose()?;
        self.region_bounds = region.as_ref().map(Region::bounds);
        Ok(region)
    }

    pub fn layer_names(&self, top: &Top<'a>) -> Vec<&'a str> {
        match &self.common.layers[..] {
            [] => top.layer_names(),
            chosen => chosen.iter().map(String::as_str).collect(),
        }
    }

    pub fn materials_of(
        &mut self,
        top: &Top<'a>,
        expressions: &[&str],
    ) -> anyhow::Result<Vec<Material<'a>>> {
        let materials: Vec<_> =
            expressions.par_iter().map(|expression| Material::new(top, expression)).collect();
        let materials = materials.into_iter().collect::<Result<Vec<_>, _>>()?;
        self.warn_of_missing(top, &materials);
        Ok(materials)
    }

    pub fn warn_of_missing<'m>(
        &mut self,
        top: &Top<'_>,
        materials: impl IntoIterator<Item = &'m Material<'m>>,
    ) {
        missing_layers(top, materials).into_iter().for_each(|missing| self.warn(missing));
    }

    /// Those of `--layer`, within `--region`.
    pub fn materials(&mut self) -> anyhow::Result<Vec<Material<'a>>> {
        let top = self.top()?;
        let region = self.region(&top)?;
        let materials = self.materials_of(&top, &self.layer_names(&top))?;
        Ok(materials
            .into_iter()
            .map(|material| region.iter().fold(material, Material::within))
            .collect())
    }

    /// The same, for a question that leaves out slanted shapes.
    pub fn manhattan_materials(&mut self) -> anyhow::Result<Vec<Material<'a>>> {
        let materials = self.materials()?;
        for material in &materials {
            let name = material.name();
            let slanted = material.slanted_count();
            let plural = if slanted == 1 { "" } else { "s" };
            if slanted > 0 {
                self.warnings.push(format!(
                    "the figures of layer {name} leave out its {slanted} slanted shape{plural}"
                ));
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

fn missing_layers<'m>(
    top: &Top<'_>,
    materials: impl IntoIterator<Item = &'m Material<'m>>,
) -> Option<String> {
    let mut seen = HashSet::new();
    let missing =
        materials.into_iter().flat_map(Material::missing_layers).filter(|&name| seen.insert(name));
    let missing = missing.map(String::as_str).collect::<Vec<_>>().join(", ");
    let present = [top.layer_names(), top.layout().auxiliary_layer_names().collect()].concat();
    let present = if present.is_empty() {
        "there are no layers".into()
    } else {
        format!("the layers are {}", present.join(", "))
    };
    (!missing.is_empty()).then(|| format!("there are no shapes on layer {missing}; {present}"))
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
