//! Turning rules, as a person wrote them, into materials within regions and the library's rules.

use anyhow::{Context, bail, ensure};
use rayon::prelude::*;
use rectsweep::Sweep;
use rectsweep::analysis::{AnalysisError, DensityRule, EdgePolicy, Material, Region, Windows};
use rectsweep::layout::Top;

use super::outside::has_shapes_outside;
use crate::args::values::RegionSpec;
use crate::commands::job::Job;
use crate::rules::{Check, Rules};

/// How one material is checked.
pub struct Terms<'r> {
    pub check: &'r Check,
    pub rule: DensityRule,
    /// The side and the step in steps of the grid, and the policy.
    pub windows: Option<(u64, u64, EdgePolicy)>,
    pub region: Origin,
}

/// Where a region comes from.
pub enum Origin {
    Box,
    Extent,
    Layer(String),
}

impl Origin {
    pub fn name(&self) -> &str {
        match self {
            Self::Box => "box",
            Self::Extent => "extent",
            Self::Layer(layer) => layer,
        }
    }

    fn layer(&self) -> Option<&str> {
        if let Self::Layer(layer) = self { Some(layer) } else { None }
    }
}

pub fn subjects<'a, 'r>(
    rules: &'r Rules,
    job: &mut Job<'a>,
) -> anyhow::Result<Vec<(Material<'a>, Terms<'r>)>> {
    let top = job.top()?;
    job.warnings.extend(rules.warning.clone());
    let expressions = match &rules.materials[..] {
        [] => job.layer_names(&top),
        named => named.iter().map(|named| named.expression.as_str()).collect(),
    };
    let materials = job.materials_of(&top, &expressions)?;
    ensure_something_to_measure(&materials, &top)?;
    let mut subjects = Vec::new();
    let mut chip = None;
    for (index, material) in materials.into_iter().enumerate() {
        let named = rules.materials.get(index);
        let specs = job
            .common
            .region
            .as_ref()
            .map_or(named.map_or(&[][..], |named| &named.regions), std::slice::from_ref);
        let (region, source) = match first_region(specs, &top, job)? {
            Some(found) => found,
            None => {
                let region = chip.get_or_insert_with(|| Region::of_chip(&top)).clone()?;
                let boundary = job.layout.boundary_layer_name();
                (region, boundary.map_or(Origin::Extent, |layer| Origin::Layer(layer.into())))
            }
        };
        let material = named
            .into_iter()
            .fold(material.within(&region), |material, named| material.named(&named.name));
        let check = named.map_or(&rules.check, |named| &named.check);
        let terms = terms(check, source, job)
            .with_context(|| format!("the windows of {}", material.name()))?;
        subjects.push((material, terms));
    }
    let leaves = |((material, terms), expression): (&(Material<'_>, Terms<'_>), &&str)| {
        has_shapes_outside(&top, expression, material, terms.region.layer())
    };
    let answers: Vec<_> = subjects.par_iter().zip(&expressions).map(leaves).collect();
    let mut leaving = Vec::new();
    for ((material, _), answer) in subjects.iter().zip(answers) {
        // What stops this sweep stops the measurement too, which then names the cause.
        if answer.unwrap_or(false) {
            leaving.push(material.name());
        }
    }
    if !leaving.is_empty() {
        job.warn(format!(
            "shapes lie outside the region, and are not counted: on {}",
            leaving.join(", ")
        ));
    }
    Ok(subjects)
}

/// A check of nothing would meet any upper limit, and the wrong file would pass.
fn ensure_something_to_measure(materials: &[Material<'_>], top: &Top<'_>) -> anyhow::Result<()> {
    let is_present = |material: &Material<'_>| {
        // Of a difference, the layout may have only what is taken away.
        let may_be_void = !material.is_union() && !material.missing_layers().is_empty();
        let is_void = || material.size(&Sweep::new()).is_ok_and(|size| size.area() == 0);
        material.shape_count() > 0 && !(may_be_void && is_void())
    };
    if materials.iter().any(is_present) {
        return Ok(());
    }
    let layers = top.layer_names();
    ensure!(!layers.is_empty(), "there are no shapes, so there is no density to measure");
    let wanted: Vec<&str> = materials.iter().map(Material::name).collect();
    bail!(
        "the layout has none of the materials to measure: there are no shapes on {}; the layers are {}",
        wanted.join(", "),
        layers.join(", ")
    )
}

/// The first of the regions that the layout has, and its name. One given by flag must be there.
fn first_region<'a>(
    specs: &[RegionSpec],
    top: &Top<'a>,
    job: &mut Job<'a>,
) -> anyhow::Result<Option<(Region<'a>, Origin)>> {
    let mut lacking = Vec::new();
    for spec in specs {
        let RegionSpec::Layer(layer) = spec else {
            return Ok(Some((job.region_of(top, spec)?, Origin::Box)));
        };
        if job.common.region.is_some()
            || !matches!(Region::of_layer(top, layer), Err(AnalysisError::EmptyRegion))
        {
            return Ok(Some((job.region_of(top, spec)?, Origin::Layer(layer.clone()))));
        }
        lacking.push(layer.as_str());
    }
    if !lacking.is_empty() {
        job.warn(format!(
            "there is no boundary on {}, so the region is the whole layout",
            lacking.join(" or ")
        ));
    }
    Ok(None)
}

fn terms<'r>(check: &'r Check, region: Origin, job: &mut Job<'_>) -> anyhow::Result<Terms<'r>> {
    let [min, max] = check.limits;
    let rule = max
        .into_iter()
        .fold(min.into_iter().fold(DensityRule::new(), DensityRule::min), DensityRule::max);
    let Some(windows) = &check.windows else {
        return Ok(Terms { check, rule, windows: None, region });
    };
    let size = job.steps(&windows.size)?.unsigned_abs();
    let step = job.steps(&windows.step)?.unsigned_abs();
    if step > size {
        job.warn("the step is longer than the window, so parts of the region are in no window");
    }
    let rule = rule.windows(Windows::new(size).step(step).edge(windows.edge));
    let [min, max] = windows.limits;
    let rule = max
        .into_iter()
        .fold(min.into_iter().fold(rule, DensityRule::window_min), DensityRule::window_max);
    Ok(Terms { check, rule, windows: Some((size, step, windows.edge)), region })
}
