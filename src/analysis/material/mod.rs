pub(super) mod expression;
pub(super) mod region;

use std::collections::HashMap;
use std::fmt;
use std::sync::OnceLock;

use self::expression::{Operator, Pattern, Term};
use super::area::RECTS_PER_VERTEX;
use super::hierarchy::{Detail, RECTS_PER_TILE, Sample};
use super::{AnalysisError, Region};
use crate::geometry::Rect;

use crate::layout::{Layer, PlacedShape, Top};

/// A sweep's tree has an entry for every set of operands in each node.
const MOST_OPERANDS: usize = 10;
/// Stands for a group where a layer belongs to the region. Nets have at most 255 groups.
const OF_REGION: u8 = u8::MAX;

/// The part of a layout that a question is about: a layer, or an expression of layers.
///
/// | Write | For |
/// |---|---|
/// | `68/20`, `met1` | one layer |
/// | `68/*`, `67/0-4,6-*`, `*/20` | all layers with those numbers |
/// | `"poly-2"` | a name that holds one of the signs |
/// | `a + b`, `a - b`, `a ^ b` | union, difference, exclusive or; from left to right |
/// | `a & b` | intersection, which binds more tightly |
///
/// Any expression has a [`size`](Self::size) and a [`density`](Self::density). The questions about
/// shapes take layers and their unions.
///
/// ```
/// use rectsweep::Sweep;
/// use rectsweep::analysis::Material;
/// use rectsweep::format::{ReadOptions, read_bytes};
///
/// let table = b"layer x y w h\nplate 0 0 10 10\nslot 2 2 6 1\n";
/// let layout = read_bytes("plate.txt", table, &ReadOptions::new())?;
/// let slotted = Material::new(&layout.top(None)?, "plate - slot")?;
/// assert_eq!(slotted.size(&Sweep::new())?.area(), 94);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub struct Material<'a> {
    name: String,
    pub(super) sources: Vec<Source<'a>>,
    /// In postfix order. Each operand is a group of sources.
    pub(super) formula: Vec<Term<u8>>,
    pub(super) region: Option<Region<'a>>,
    pub(super) max_shapes: u64,
    pub(super) rects_per_tile: u64,
    pub(super) rects_per_vertex: usize,
    pub(super) sample: OnceLock<Sample>,
    progress: Option<&'a (dyn Fn(f64) + Sync)>,
    missing: Vec<String>,
}

/// A layer, as a member of one operand.
#[derive(Debug)]
pub(super) struct Source<'a> {
    pub layer: Layer<'a>,
    pub group: u8,
    /// The shapes of all sources are numbered in one run.
    pub first_shape: u64,
    /// False for a layer that came in an earlier operand.
    pub is_counted: bool,
}

impl<'a> Material<'a> {
    /// The material of a layer expression, or of the layer whose name is the whole text. A layer
    /// that the layout lacks is empty, and among the [`missing_layers`](Self::missing_layers).
    /// Takes the time of [`Top::layer`] for each layer.
    ///
    /// ```
    /// # use rectsweep::{Rect, Sweep, analysis::*, format::from_rects};
    /// let layout = from_rects([("m", Rect::new(0, 0, 4, 4)), ("m", Rect::new(2, 2, 6, 6))])?;
    /// let top = layout.top(None)?;
    /// assert_eq!(Material::new(&top, "m - slots")?.missing_layers(), ["slots"]);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    /// If the expression is malformed or has more than ten operands, where a union counts as one,
    /// or as [`Top::layer`].
    pub fn new(top: &Top<'a>, expression: &str) -> Result<Self, AnalysisError> {
        let mut material = Self::empty(top, expression);
        let mut groups: Vec<Vec<&str>> = Vec::new();
        for term in parse(top, expression)? {
            material.formula.push(match term {
                Term::Apply(operator) => Term::Apply(operator),
                Term::Operand(patterns) => {
                    let names = matching(top, &patterns, &mut material.missing);
                    let group =
                        groups.iter().position(|known| *known == names).unwrap_or(groups.len());
                    groups.extend((group == groups.len()).then_some(names));
                    if group >= MOST_OPERANDS {
                        return Err(AnalysisError::TooManyOperands {
                            expression: expression.into(),
                            most: MOST_OPERANDS,
                        });
                    }
                    Term::Operand(group as u8)
                }
            });
        }
        material.add_groups(top, &groups)?;
        Ok(material)
    }

    /// The union of some unions, which stay groups of their own.
    pub(super) fn of_unions(top: &Top<'a>, unions: &[&str]) -> Result<Self, AnalysisError> {
        let mut material = Self::empty(top, &unions.join(", "));
        let groups = unions.iter().map(|union| layers_of_union(top, union, &mut material.missing));
        let groups = groups.collect::<Result<Vec<_>, _>>()?;
        if groups.len() > u8::MAX.into() {
            return Err(AnalysisError::TooManyOperands {
                expression: material.name,
                most: u8::MAX.into(),
            });
        }
        let mut union_of = HashMap::new();
        for (layer, union) in groups
            .iter()
            .zip(unions)
            .flat_map(|(layers, union)| layers.iter().map(move |layer| (layer, union)))
        {
            if let Some(earlier) = union_of.insert(layer, union) {
                return Err(AnalysisError::SharedLayer {
                    layer: layer.to_string(),
                    unions: [earlier, union].map(|union| union.to_string()),
                });
            }
        }
        material.formula.push(Term::Operand(0));
        material.add_groups(top, &groups)?;
        Ok(material)
    }

    fn empty(top: &Top<'a>, name: &str) -> Self {
        Self {
            name: name.into(),
            sources: Vec::new(),
            formula: Vec::new(),
            region: None,
            max_shapes: top.shape_limit(),
            rects_per_tile: RECTS_PER_TILE,
            rects_per_vertex: RECTS_PER_VERTEX,
            sample: OnceLock::new(),
            progress: None,
            missing: Vec::new(),
        }
    }

    fn add_groups(&mut self, top: &Top<'a>, groups: &[Vec<&str>]) -> Result<(), AnalysisError> {
        for (group, names) in groups.iter().enumerate() {
            for name in names {
                self.add_source(
                    top.layer(name)?,
                    group as u8,
                    !groups[..group].iter().any(|earlier| earlier.contains(name)),
                )?;
            }
        }
        Ok(())
    }

    fn add_source(
        &mut self,
        layer: Layer<'a>,
        group: u8,
        is_counted: bool,
    ) -> Result<(), AnalysisError> {
        let first_shape =
            self.sources.last().map_or(0, |last| last.first_shape + last.layer.shape_count());
        // Even to count slanted shapes, those below a turned instance have to be flattened.
        if first_shape.checked_add(layer.shape_count()).is_none()
            || layer.turned_work() > self.max_shapes
        {
            return Err(self.too_many_shapes());
        }
        // What the file holds flat is in memory anyway, and is swept fastest in one go.
        self.rects_per_tile = self.rects_per_tile.max(layer.stored_work());
        self.sources.push(Source { layer, group, first_shape, is_counted });
        Ok(())
    }

    /// The part of the material within a region, which replaces any earlier one.
    ///
    /// Shapes are clipped, so the perimeter includes the cuts. A shape that is cut in two stays
    /// one shape.
    ///
    /// ```
    /// # use rectsweep::{Rect, Sweep, analysis::*, format::from_rects};
    /// let layout = from_rects([("m", Rect::new(0, 0, 4, 4)), ("m", Rect::new(2, 2, 6, 6))])?;
    /// let top = layout.top(None)?;
    /// let corner = Material::new(&top, "m")?.within(&Region::of_rect(Rect::new(0, 0, 1, 1))?);
    /// assert_eq!(corner.size(&Sweep::new())?.area(), 1);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    #[must_use]
    pub fn within(self, region: &Region<'a>) -> Self {
        Self { region: Some(region.clone()), ..self }
    }

    /// The same material under another name.
    #[must_use]
    pub fn named(self, name: &str) -> Self {
        Self { name: name.into(), ..self }
    }

    /// Calls `report`, from any thread, with each further share of a question that has been
    /// answered. The shares of one question add up to 1.
    #[must_use]
    pub fn on_progress(self, report: &'a (dyn Fn(f64) + Sync)) -> Self {
        Self { progress: Some(report), ..self }
    }

    pub(super) fn advance(&self, share: f64) {
        self.progress.into_iter().for_each(|report| report(share));
    }

    pub(super) fn too_many_shapes(&self) -> AnalysisError {
        AnalysisError::TooManyShapes { name: self.name.clone(), most: self.max_shapes }
    }

    /// The name, as it was given.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The names and patterns in the expression that match no layer with shapes.
    pub fn missing_layers(&self) -> &[String] {
        &self.missing
    }

    /// Whether the material is a layer or a union of layers, and so has shapes.
    pub fn is_union(&self) -> bool {
        self.formula.len() == 1
    }

    /// The region given to [`within`](Self::within).
    pub fn region(&self) -> Option<&Region<'a>> {
        self.region.as_ref()
    }

    fn counted(&self) -> impl Iterator<Item = &Layer<'a>> {
        self.sources.iter().filter(|source| source.is_counted).map(|source| &source.layer)
    }

    /// The number of flattened shapes on the material's layers, whatever its region. O(1).
    pub fn shape_count(&self) -> u64 {
        self.counted().map(Layer::shape_count).sum()
    }

    /// How many of them have an edge that is parallel to neither axis. Cliques and pairs leave
    /// those out. Takes the time of [`Layer::slanted_count`].
    pub fn slanted_count(&self) -> u64 {
        self.counted().map(Layer::slanted_count).sum()
    }

    /// The least rectangle that holds all of them. Takes the time of [`Layer::extent`].
    pub fn extent(&self) -> Option<Rect<i64>> {
        self.counted().filter_map(Layer::extent).reduce(Rect::hull)
    }

    pub(super) fn shape(&self, id: u64) -> Option<PlacedShape<'a>> {
        let source = &self.sources
            [self.sources.partition_point(|source| source.first_shape <= id).checked_sub(1)?];
        source.layer.shape(id - source.first_shape)
    }

    /// Whether questions about shapes can be asked, or why not.
    pub(crate) fn require_shapes(&self) -> Result<(), AnalysisError> {
        if !self.is_union() {
            Err(AnalysisError::NotAUnion { expression: self.name().into() })
        } else if self.region().is_some_and(|region| region.rects().is_none()) {
            Err(AnalysisError::IntricateRegion { most: region::MOST_RECTS })
        } else {
            Ok(())
        }
    }

    /// How to compare windows for a question about shapes, which `takes_pieces` of polygons or not.
    ///
    /// A region can cut a polygon apart, and one that is no box can even cut a box apart. No window
    /// shows that of a box which reaches out of it, so then none are compared.
    pub(super) fn detail_for_shapes(&self, takes_pieces: bool) -> Option<Detail> {
        match self.region() {
            None if takes_pieces => Some(Detail::Pieces),
            Some(region) if region.outline.is_some() => None,
            _ => Some(Detail::Shapes),
        }
    }

    /// The material's layers with their groups, and then those of its region.
    pub(super) fn layers_and_region(&self) -> impl Iterator<Item = (&Layer<'a>, u8)> {
        let own = self.sources.iter().map(|source| (&source.layer, source.group));
        own.chain(self.region.iter().flat_map(Region::layers).map(|layer| (layer, OF_REGION)))
    }

    /// The formula, and after it the intersection with a region that is no box.
    pub(super) fn formula_within_region(&self) -> Vec<Term<u8>> {
        let clip = [Term::Operand(self.operand_of(OF_REGION)), Term::Apply(Operator::Intersection)];
        let is_outlined = self.region().is_some_and(|region| region.outline.is_some());
        [&self.formula[..], if is_outlined { &clip } else { &[] }].concat()
    }

    /// The operand in that formula of one of [`layers_and_region`](Self::layers_and_region).
    pub(super) fn operand_of(&self, group: u8) -> u8 {
        match group {
            OF_REGION => expression::last_operand(&self.formula) + 1,
            // The layers of nets have groups of their own, but are one operand.
            _ if self.is_union() => 0,
            _ => group,
        }
    }

    /// What it takes to flatten the material, counted in rectangles.
    pub(super) fn work(&self) -> u64 {
        self.layers_and_region().map(|(layer, _)| layer.work()).fold(0, u64::saturating_add)
    }

    /// All points that may belong to the material.
    pub(super) fn scope(&self) -> Rect<i64> {
        self.region().map_or(Rect::plane(), Region::bounds)
    }
}

impl fmt::Debug for Material<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Material")
            .field("name", &self.name)
            .field("region", &self.region)
            .finish_non_exhaustive()
    }
}

fn parse(top: &Top<'_>, expression: &str) -> Result<Vec<Term<Vec<Pattern>>>, AnalysisError> {
    if top.layout().has_layer(expression) {
        Ok(vec![Term::Operand(vec![Pattern::literal(expression)])])
    } else {
        expression::parse(expression)
    }
}

/// The layers of an expression that must be a union.
pub(super) fn layers_of_union<'a>(
    top: &Top<'a>,
    union: &str,
    missing: &mut Vec<String>,
) -> Result<Vec<&'a str>, AnalysisError> {
    match &parse(top, union)?[..] {
        [Term::Operand(patterns)] => Ok(matching(top, patterns, missing)),
        _ => Err(AnalysisError::NotAUnion { expression: union.into() }),
    }
}

fn matching<'a>(top: &Top<'a>, patterns: &[Pattern], missing: &mut Vec<String>) -> Vec<&'a str> {
    let mut names = Vec::new();
    for pattern in patterns {
        let known = names.len();
        if pattern.is_literal() {
            names.extend(top.find_layers(&pattern.text));
        } else {
            names.extend(top.layer_names().into_iter().filter(|name| pattern.matches(name)));
        }
        missing.extend((names.len() == known).then(|| pattern.text.clone()));
    }
    names.sort_unstable();
    names.dedup();
    names
}
