//! Applying density rules to a layout: each material within its region, and what to warn of.

use std::collections::HashSet;

use super::advice::{explain_miss, explain_missing, layers_of, missing_among, process_hint};
use super::outside::has_shapes_outside;
use super::values::{RegionSpec, inapplicable, steps};
use super::{MaterialRule, Technology, is_painted};
use crate::analysis::{AnalysisError, DensityRule, Material, Origin, Region, passed_over};
use crate::geometry::Rect;
use crate::layout::{Top, WarningKind, Warnings};
use crate::parallel;
use crate::sweep::Sweep;

/// Materials that are ready for [`Material::density`], each within its region and with its rule.
/// See the [module](super) for an example.
#[derive(Debug)]
pub struct DensityChecks<'a> {
    materials: Vec<(Material<'a>, DensityRule)>,
    pub(crate) warnings: Warnings,
    #[cfg_attr(not(feature = "report"), expect(dead_code))]
    pub(crate) source: Option<String>,
}

/// One material, before it is looked for in the layout.
struct Request<'r, 'a> {
    name: &'r str,
    expression: &'r str,
    rule: DensityRule,
    /// `None` stands for the region of the whole chip.
    region: Option<Region<'a>>,
}

impl<'a> DensityChecks<'a> {
    /// One rule for each of some layers or expressions, within a region or else
    /// [the chip](Region::of_chip).
    ///
    /// # Errors
    /// If the layout has none of them, since a check of nothing would meet any upper limit, or as
    /// [`Material::new`].
    pub fn of_layers(
        top: &Top<'a>,
        layers: &[&str],
        rule: DensityRule,
        region: Option<&Region<'a>>,
    ) -> Result<Self, AnalysisError> {
        let request = |&name| Request { name, expression: name, rule, region: region.cloned() };
        Self::new(top, layers.iter().map(request).collect(), None, Warnings::default())
    }

    fn new(
        top: &Top<'a>,
        requests: Vec<Request<'_, 'a>>,
        technology: Option<&Technology>,
        mut warnings: Warnings,
    ) -> Result<Self, AnalysisError> {
        let materials = parallel::map(&requests, |request| Material::new(top, request.expression));
        let materials = materials.into_iter().collect::<Result<Vec<_>, _>>()?;
        require_something_to_measure(&materials, top)?;
        materials.iter().for_each(|material| warnings.append(material.warnings()));
        let is_required = |layer: &&str| technology.is_none_or(|it| !it.is_optional(layer));
        let missing = materials.iter().flat_map(Material::missing_layers).map(String::as_str);
        let hint = || technology.map(|_| process_hint(top.layout())).unwrap_or_default();
        let missing = missing_among(top, missing.filter(is_required));
        warnings.add_all(WarningKind::MissingLayer, missing.map(|it| it + &hint()));

        let needs_chip = requests.iter().any(|request| request.region.is_none());
        let chip =
            needs_chip.then(|| Region::of_chip_with_warnings(top, &mut warnings)).transpose()?;
        if chip.as_ref().is_some_and(|chip| chip.origin == Origin::Extent) {
            let boundaries = top.layout().namings().flat_map(|naming| &naming.boundaries);
            warnings.add_all(
                WarningKind::Boundary,
                no_boundary(top, boundaries.map(String::as_str).filter(is_required)),
            );
        }
        let clip = |(material, request): (Material<'a>, &Request<'_, 'a>)| {
            let region = request.region.as_ref().or(chip.as_ref());
            let material = region.into_iter().fold(material, Material::within);
            // An error of this sweep recurs in the measurement, which reports it.
            let leaves = has_shapes_outside(&material).unwrap_or(false);
            let material =
                if technology.is_some() { material.named(request.name) } else { material };
            ((material, request.rule), leaves.then(|| request.name.to_string()))
        };
        let clipped = parallel::map(Vec::from_iter(materials.into_iter().zip(&requests)), clip);
        let (materials, leaving): (Vec<_>, Vec<_>) = clipped.into_iter().unzip();
        require_shapes_in_region(&materials, top)?;
        let leaving = leaving.into_iter().flatten().collect::<Vec<_>>().join(", ");
        if !leaving.is_empty() {
            let outside =
                format!("shapes lie outside the region, and are not counted: on {leaving}");
            warnings.add(WarningKind::Outside, outside);
        }
        Ok(Self { materials, warnings, source: technology.map(|it| it.name.clone()) })
    }

    /// What was missing, rounded or left out.
    pub fn warnings(&self) -> &[String] {
        self.warnings.texts()
    }

    /// Each material with its rule, in the order of the rules.
    pub fn into_materials(self) -> Vec<(Material<'a>, DensityRule)> {
        self.materials
    }
}

impl Technology {
    /// The technology's density rules for a layout that [has
    /// it](crate::layout::Layout::with_technology): the rules of the [named](Self::material_names)
    /// materials, or all if none is named. A `region` replaces the rules' own regions. See the
    /// [module](super) for an example.
    ///
    /// # Errors
    /// If there is no such rule, the layout is plainly of another process, or as
    /// [`DensityChecks::of_layers`].
    pub fn density_checks<'a>(
        &self,
        top: &Top<'a>,
        names: &[&str],
        region: Option<&Region<'a>>,
    ) -> Result<DensityChecks<'a>, AnalysisError> {
        self.refuse_other_process(top)?;
        let mut rules = self.rules_named(names)?;
        let mut warnings = Warnings::default();
        if is_painted(top.layout()) {
            let contacts = "a Magic file has no metal under its contacts, so densities are too low";
            warnings.add(WarningKind::Technology, contacts);
        }
        if top.layout().format() == "DEF" && names.is_empty() {
            let absent = rules.extract_if(.., |rule| !rule.is_in_def).map(|rule| &*rule.name);
            let absent = absent.collect::<Vec<_>>().join(" or ");
            if !absent.is_empty() {
                let unchecked = format!("a DEF holds no {absent}, so those rules are not checked");
                warnings.add(WarningKind::Technology, unchecked);
            }
        }
        let mut requests: Vec<Request<'_, 'a>> = Vec::new();
        let mut last_had_own = None;
        for MaterialRule { name, expression, regions, has_own_regions, rule, .. } in rules {
            // Most rules share the file's regions, and looking for the chip takes time.
            let is_repeated = !has_own_regions && last_had_own == Some(false);
            last_had_own = Some(*has_own_regions);
            let region = match (region, requests.last()) {
                (Some(region), _) => Some(region.clone()),
                (None, Some(last)) if is_repeated => last.region.clone(),
                (None, _) => first_region(regions, !has_own_regions, top, &mut warnings)?,
            };
            requests.push(Request {
                name,
                expression,
                rule: rule.rule(top, &mut warnings)?,
                region,
            });
        }
        DensityChecks::new(top, requests, Some(self), warnings)
    }

    /// A warning for each layer that has the name of a rule, if that rule counts other shapes too.
    pub(crate) fn left_out_of_rules(&self, top: &Top<'_>, layers: &[&str]) -> Vec<String> {
        let shapes =
            |expression: &str| Material::new(top, expression).ok().map(|it| it.shape_count());
        let differs = |rule: &&MaterialRule| {
            layers.contains(&&*rule.name) && shapes(&rule.name) != shapes(&rule.expression)
        };
        let warning = |MaterialRule { name, expression, .. }: &MaterialRule| {
            format!(
                "with a window or a limit, {name} is only the layer; its rule measures '{expression}'"
            )
        };
        self.materials.iter().filter(differs).map(warning).collect()
    }

    /// The materials that have limits, each with whether it can be measured in this layout. None can
    /// if the layout has none of those that are `wanted`.
    pub(crate) fn limited_materials(
        &self,
        top: &Top<'_>,
        is_wanted: impl Fn(&str) -> bool,
    ) -> Result<Vec<(&str, &str, bool)>, AnalysisError> {
        let wanted = self.materials.iter().filter(|it| it.rule.has_limits() && is_wanted(&it.name));
        let is_held = |rule: &MaterialRule| rule.is_in_def || top.layout().format() != "DEF";
        let mut has_any = false;
        for rule in wanted.clone().filter(|it| is_held(it)) {
            has_any = has_any || Material::new(top, &rule.expression)?.has_shapes_to_check();
        }
        Ok(wanted.map(|it| (&*it.name, &*it.expression, has_any && is_held(it))).collect())
    }

    /// Refuses a layout that the technology's design rules would judge wrongly.
    pub(crate) fn require_checkable(&self, top: &Top<'_>) -> Result<(), AnalysisError> {
        if is_painted(top.layout()) && !self.magic_names.is_empty() {
            return Err(inapplicable(
                "a Magic file has paint and not masks, so the rules do not apply; write the cell as GDSII",
            ));
        }
        self.refuse_other_process(top)
    }

    fn rules_named(&self, names: &[&str]) -> Result<Vec<&MaterialRule>, AnalysisError> {
        if self.materials.is_empty() {
            return Err(inapplicable(format!("{} has no density rules", self.name)));
        } else if names.is_empty() {
            return Ok(self.materials.iter().collect());
        }
        let rule = |&name: &&str| {
            self.materials.iter().find(|rule| rule.name == name).ok_or_else(|| {
                let known = self.material_names().collect::<Vec<_>>().join(", ");
                inapplicable(format!("{} has no rule for {name}, but for {known}", self.name))
            })
        };
        names.iter().map(rule).collect()
    }

    /// Refuses a layout of another process. Processes share many layer numbers, so the wrong rules
    /// would still give figures.
    pub(super) fn refuse_other_process(&self, top: &Top<'_>) -> Result<(), AnalysisError> {
        self.rival(top.layout()).map_or(Ok(()), |rival| {
            let (own, rival) = (&self.name, &rival.name);
            Err(inapplicable(format!("{own} is another process: the layers fit `tech={rival}`")))
        })
    }

    pub(crate) fn is_optional(&self, layer: &str) -> bool {
        let purpose = layer.rsplit_once('.').map(|(_, purpose)| purpose);
        self.optional.iter().any(|optional| optional == layer || Some(&**optional) == purpose)
            || self.fills.iter().any(|fill| fill.layer == layer)
    }
}

fn require_something_to_measure(
    materials: &[Material<'_>],
    top: &Top<'_>,
) -> Result<(), AnalysisError> {
    let is_present = |material: &Material<'_>| {
        // For `a - b`, the layout may have only `b`, and the material is then empty.
        let may_be_void = !material.is_union() && !material.missing_layers().is_empty();
        let is_void = || material.size(&Sweep::new()).is_ok_and(|size| size.area() == 0);
        material.shape_count() > 0 && !(may_be_void && is_void())
    };
    if materials.iter().any(is_present) {
        return Ok(());
    } else if top.layer_names().is_empty() {
        return Err(inapplicable("there are no shapes, so there is no density to measure"));
    }
    let wanted = materials.iter().map(Material::name);
    let lack = missing_among(top, wanted).unwrap_or_else(|| layers_of(top));
    let hint = process_hint(top.layout());
    Err(inapplicable(format!("the layout has none of the materials to measure: {lack}{hint}")))
}

/// Refuses a region that misses the layout, since it would meet any upper limit. An empty region
/// within the layout is a true finding.
fn require_shapes_in_region(
    materials: &[(Material<'_>, DensityRule)],
    top: &Top<'_>,
) -> Result<(), AnalysisError> {
    let limited = || materials.iter().filter(|(_, rule)| rule.has_limits());
    let Some(region) = limited().find_map(|(material, _)| material.region()) else { return Ok(()) };
    if limited().any(|(material, _)| material.has_shapes_to_check()) {
        return Ok(());
    }
    let has_minimum = |rule: &DensityRule| {
        [rule.limits(), rule.window_limits()].iter().any(|it| it[0] > Some(0.0))
    };
    match explain_miss(&[top], region)? {
        Some(miss) => Err(inapplicable(format!("nothing was checked: {miss}"))),
        None if limited().any(|(_, rule)| has_minimum(rule)) => Ok(()),
        None => Err(inapplicable("nothing was checked: the region holds none of the materials")),
    }
}

impl RegionSpec {
    pub(crate) fn region<'a>(
        &self,
        top: &Top<'a>,
        warnings: &mut Warnings,
    ) -> Result<Region<'a>, AnalysisError> {
        match self {
            Self::Corners(corners) => {
                let [x0, y0, x1, y1] = corners.each_ref().map(|at| steps(at, top, warnings));
                Region::of_rect(Rect::new(x0?, y0?, x1?, y1?))
            }
            Self::Layer(layer) => {
                let material = Material::new(top, layer)?;
                warnings.append(material.warnings());
                let missing = explain_missing(top, [&material]);
                Region::of_material(material).map_err(|error| match missing {
                    Some(missing) => inapplicable(format!("{error}: {missing}")),
                    None => error,
                })
            }
        }
    }
}

/// The first of the regions that the layout has. If they `are_boundaries`, a layer must outline the
/// chip.
fn first_region<'a>(
    specs: &[RegionSpec],
    are_boundaries: bool,
    top: &Top<'a>,
    warnings: &mut Warnings,
) -> Result<Option<Region<'a>>, AnalysisError> {
    let mut tried = Vec::new();
    for spec in specs {
        let RegionSpec::Layer(layer) = spec else { return spec.region(top, warnings).map(Some) };
        tried.push(layer.as_str());
        match if are_boundaries {
            Region::of_boundary(top, layer)
        } else {
            Region::of_layer(top, layer).map(Some)
        } {
            Ok(Some(region)) => return Ok(Some(region)),
            Ok(None) => warnings.add(WarningKind::Boundary, passed_over(layer)),
            Err(AnalysisError::EmptyRegion) => {}
            Err(error) => return Err(error),
        }
    }
    warnings.add_all(WarningKind::Boundary, no_boundary(top, tried.into_iter()));
    Ok(None)
}

fn no_boundary<'n>(top: &Top<'_>, layers: impl Iterator<Item = &'n str>) -> Option<String> {
    let mut seen = HashSet::new();
    let layers = layers.filter(|&layer| seen.insert(layer)).collect::<Vec<_>>().join(" or ");
    let chip = (!layers.is_empty()).then(|| Region::of_chip(top).ok())??;
    let instead = if chip.origin == Origin::Extent { "the whole layout" } else { chip.source() };
    Some(format!("there is no boundary on {layers}, so the region is {instead}"))
}
