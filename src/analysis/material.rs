use std::collections::HashMap;
use std::fmt;
use std::sync::{Arc, OnceLock};

use super::expr::{Operator, Term, last_operand, renumbered, truth_table};
use super::plan::operands::{Operands, parse, with_names_of};
use super::tuning::Tuning;
use super::walk::{Detail, Sample};
use super::{AnalysisError, Region};
use crate::geometry::Rect;
use crate::layout::transform::Transform;
use crate::layout::{Layer, LayoutError, PlacedShape, Top};

/// A sweep's tree has an entry for every set of operands in each node.
pub(super) const MOST_OPERANDS: usize = 10;
/// The groups of a region count down from this one. Nets have at most 255 groups.
const OF_REGION: u8 = u8::MAX;

/// The part of a layout that a question is about: a layer, or an expression of layers.
///
/// | Write | For |
/// |---|---|
/// | `68/20`, `met1`, `met1.pin` | one layer, by its number or its [name](crate::tech) |
/// | `68/*`, `67/0-4,6-*`, `*/20` | all layers with those numbers |
/// | `"poly-2"` | a name that holds one of the signs |
/// | `a + b` or `a \| b`, `a - b`, `a ^ b` | union, difference, exclusive or; from left to right |
/// | `a & b` | intersection, which binds more tightly |
///
/// Any expression has a [`size`](Self::size), a [`density`](Self::density) and
/// [`components`](Self::components), and can be [merged](Self::merge). Cliques and pairs take layers
/// and their unions.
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
    pub(super) sources: Vec<Arc<Source<'a>>>,
    /// In postfix order. Each operand is a group of sources.
    pub(super) formula: Vec<Term<u8>>,
    /// The groups whose shapes are the connected pieces of an expression.
    pub(super) derived: Vec<Derived>,
    pub(super) focus: Option<Focus>,
    pub(super) region: Option<Region<'a>>,
    pub(super) max_shapes: u64,
    pub(super) tuning: Tuning,
    pub(super) sample: OnceLock<Sample>,
    progress: Option<&'a (dyn Fn(f64) + Sync)>,
    missing: Vec<String>,
}

/// A layer, as a member of one operand.
#[derive(Debug)]
pub(super) struct Source<'a> {
    pub layer: Layer<'a>,
    pub name: &'a str,
    pub group: u8,
    /// Which of two layouts it is in.
    pub side: u8,
    /// The shapes of all sources are numbered in one run.
    pub first_shape: u64,
    /// False for a layer that came in an earlier operand.
    pub is_counted: bool,
}

/// Boxes outside of which a material is known to be empty.
#[derive(Debug)]
pub(super) struct Focus {
    boxes: Vec<Rect<i64>>,
    /// Those that a sweep has found, which hold only within the material's region.
    narrowed: OnceLock<Vec<Rect<i64>>>,
}

impl Focus {
    pub(super) fn new(boxes: Vec<Rect<i64>>) -> Self {
        Self { boxes, narrowed: OnceLock::new() }
    }

    pub(super) fn narrow(&self, boxes: Vec<Rect<i64>>) {
        self.narrowed.get_or_init(|| boxes);
    }
}

/// An expression within a material.
#[derive(Debug)]
pub(super) struct Derived {
    /// That of its pieces.
    pub group: u8,
    pub formula: Vec<Term<u8>>,
    /// The group of the sources of operand 0. Those of the others follow.
    pub first_operand: u8,
}

impl Derived {
    pub(super) fn operand_of(&self, group: u8) -> Option<u8> {
        group
            .checked_sub(self.first_operand)
            .filter(|&operand| operand <= last_operand(&self.formula))
    }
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
        let operands = Operands::of(top, &parse(&[top], expression)?, &mut material.missing);
        material.add_groups(top, &operands.layers, 0, 0)?;
        material.with_formula(operands.formula)
    }

    /// An expression in each of two layouts, and an operator between the two.
    pub(super) fn of_both(
        tops: [&Top<'a>; 2],
        expression: &str,
        operator: Operator,
    ) -> Result<Self, AnalysisError> {
        if tops[0].layout().unit() != tops[1].layout().unit() {
            return Err(AnalysisError::DifferentGrids);
        }
        let mut material = Self::empty(tops[0], expression);
        material.max_shapes = material.max_shapes.max(tops[1].shape_limit());
        let terms = parse(&tops, expression)?;
        let mut missing = Vec::new();
        let [old, new] = [0, 1].map(|side| with_names_of(tops[1 - side], tops[side], &terms));
        let old = Operands::of(tops[0], &old, &mut material.missing);
        let new = Operands::of(tops[1], &new, &mut missing);
        material.missing.retain(|name| missing.contains(name));
        if old.layers.len().max(new.layers.len()) > MOST_OPERANDS / 2 {
            return Err(material.too_many_operands(MOST_OPERANDS / 2));
        }
        let is_one_union = operator == Operator::Union && terms.len() == 1;
        let first_new = if is_one_union { 0 } else { old.layers.len() as u8 };
        material.add_groups(tops[0], &old.layers, 0, 0)?;
        material.add_groups(tops[1], &new.layers, first_new, 1)?;
        // A table may lie further out than the arithmetic of another file's slanted edges reaches.
        let is_far = |extent| Transform::default().checked_bounds(extent).is_none();
        if material.slanted_count() > 0 && material.extent().is_some_and(is_far) {
            return Err(LayoutError::NoCommonGrid.into());
        }
        let both = [old.formula, renumbered(&new.formula, first_new), vec![Term::Apply(operator)]];
        material.with_formula(both[..if is_one_union { 1 } else { 3 }].concat())
    }

    fn with_formula(mut self, formula: Vec<Term<u8>>) -> Result<Self, AnalysisError> {
        if usize::from(last_operand(&formula)) >= MOST_OPERANDS {
            return Err(self.too_many_operands(MOST_OPERANDS));
        }
        if formula.len() > 1 {
            self.derived.push(Derived { group: 0, formula: formula.clone(), first_operand: 0 });
        }
        Ok(Self { formula, ..self })
    }

    /// The union of some expressions, which stay groups of their own.
    pub(super) fn of_groups(top: &Top<'a>, expressions: &[&str]) -> Result<Self, AnalysisError> {
        let mut material = Self::empty(top, &expressions.join(", "));
        let mut groups = vec![Vec::new(); expressions.len()];
        let mut union_of = HashMap::new();
        let mut spelling_of = HashMap::new();
        for (group, &expression) in expressions.iter().enumerate() {
            let Operands { formula, mut layers } =
                Operands::of(top, &parse(&[top], expression)?, &mut material.missing).sorted();
            if layers.len() > MOST_OPERANDS {
                return Err(AnalysisError::TooManyOperands {
                    expression: expression.into(),
                    most: MOST_OPERANDS,
                });
            } else if formula.len() > 1 {
                let meaning = (layers.clone(), truth_table(&formula));
                if let Some(earlier) = spelling_of.insert(meaning, expression)
                    && let Some(&layer) = layers.iter().flatten().next()
                {
                    let unions = [earlier, expression].map(String::from);
                    return Err(AnalysisError::SharedLayer { layer: layer.into(), unions });
                }
                material.derived.push(Derived {
                    group: group as u8,
                    formula,
                    first_operand: groups.len() as u8,
                });
                groups.append(&mut layers);
                continue;
            }
            groups[group] = layers.remove(0);
            for &layer in &groups[group] {
                if let Some(earlier) = union_of.insert(layer, expression) {
                    let unions = [earlier, expression].map(String::from);
                    return Err(AnalysisError::SharedLayer { layer: layer.into(), unions });
                }
            }
        }
        if groups.len() > u8::MAX.into() {
            return Err(material.too_many_operands(u8::MAX.into()));
        }
        material.formula.push(Term::Operand(0));
        material.add_groups(top, &groups, 0, 0)?;
        Ok(material)
    }

    fn empty(top: &Top<'a>, name: &str) -> Self {
        Self {
            name: name.into(),
            sources: Vec::new(),
            formula: Vec::new(),
            derived: Vec::new(),
            focus: None,
            region: None,
            max_shapes: top.shape_limit(),
            tuning: Tuning::default(),
            sample: OnceLock::new(),
            progress: None,
            missing: Vec::new(),
        }
    }

    fn add_groups(
        &mut self,
        top: &Top<'a>,
        groups: &[Vec<&'a str>],
        first_group: u8,
        side: u8,
    ) -> Result<(), AnalysisError> {
        for (place, names) in groups.iter().enumerate() {
            for &name in names {
                let layer = top.layer(name)?;
                let first_shape = self
                    .sources
                    .last()
                    .map_or(0, |last| last.first_shape + last.layer.shape_count());
                // Even to count slanted shapes, those below a turned instance have to be flattened.
                if first_shape.checked_add(layer.shape_count()).is_none()
                    || layer.turned_work() > self.max_shapes
                {
                    return Err(self.too_many_shapes());
                }
                // What the file holds flat is in memory anyway, and is swept fastest in one go.
                self.tuning.rects_per_tile = self.tuning.rects_per_tile.max(layer.stored_work());
                let is_counted = !groups[..place].iter().any(|earlier| earlier.contains(&name));
                self.sources.push(Arc::new(Source {
                    layer,
                    name,
                    group: first_group + place as u8,
                    side,
                    first_shape,
                    is_counted,
                }));
            }
        }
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
        let focus = self.focus.map(|focus| Focus::new(focus.boxes));
        Self { region: Some(region.clone()), focus, ..self }
    }

    /// The same material, whose shapes are the polygons of some formulas that together make it.
    pub(super) fn split_into(&self, formulas: impl IntoIterator<Item = Vec<Term<u8>>>) -> Self {
        let derived = |(formula, group)| Derived { group, formula, first_operand: 0 };
        Self {
            name: self.name.clone(),
            sources: self.sources.clone(),
            formula: self.formula.clone(),
            derived: formulas.into_iter().zip(0..).map(derived).collect(),
            focus: self.focus().map(|boxes| Focus::new(boxes.into())),
            region: self.region.clone(),
            sample: OnceLock::new(),
            missing: Vec::new(),
            ..*self
        }
    }

    /// The names of the layers that have shapes.
    #[cfg(feature = "cli")]
    pub(crate) fn layer_names(&self) -> impl Iterator<Item = &'a str> {
        self.sources.iter().map(|source| source.name)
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

    pub(super) fn focus(&self) -> Option<&[Rect<i64>]> {
        self.focus.as_ref().map(|focus| &focus.narrowed.get().unwrap_or(&focus.boxes)[..])
    }

    pub(super) fn advance(&self, share: f64) {
        self.progress.into_iter().for_each(|report| report(share));
    }

    pub(super) fn too_many_shapes(&self) -> AnalysisError {
        AnalysisError::TooManyShapes { name: self.name.clone(), most: self.max_shapes }
    }

    fn too_many_operands(&self, most: usize) -> AnalysisError {
        AnalysisError::TooManyOperands { expression: self.name.clone(), most }
    }

    /// Whether each formula leaves room for the operands of the region.
    pub(super) fn check_operands(&self) -> Result<(), AnalysisError> {
        let mut formulas =
            self.derived.iter().map(|derived| &derived.formula).chain([&self.formula]);
        let fits = formulas.all(|formula| {
            usize::from(last_operand(&self.within_region(formula))) <= MOST_OPERANDS
        });
        let expression = format!("{} within its region", self.name);
        fits.then_some(())
            .ok_or(AnalysisError::TooManyOperands { expression, most: MOST_OPERANDS + 1 })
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

    /// Whether a question has anything to look at: the layers have shapes within the region's box,
    /// and the missing ones do not make the expression empty whatever the others hold.
    pub(crate) fn has_shapes_in_scope(&self) -> bool {
        let is_present = |&operand: &u8| {
            self.is_union() || self.sources.iter().any(|source| source.group == operand)
        };
        let may_cover = |operator, left, right| match operator {
            Operator::Intersection => left && right,
            Operator::Difference => left,
            Operator::Union | Operator::Xor => left || right,
        };
        super::expr::evaluate(&self.formula, is_present, may_cover)
            && self.sources.iter().any(|source| source.layer.has_shapes_in(self.scope()))
    }

    pub(super) fn shape(&self, id: u64) -> Option<PlacedShape<'a>> {
        let source = &self.sources
            [self.sources.partition_point(|source| source.first_shape <= id).checked_sub(1)?];
        source.layer.shape(id - source.first_shape)
    }

    /// Whether cliques and pairs can be asked for, or why not.
    pub(crate) fn require_shapes(&self) -> Result<(), AnalysisError> {
        if self.is_union() {
            self.require_clipping()
        } else {
            Err(AnalysisError::NotAUnion { expression: self.name().into() })
        }
    }

    /// Whether the shapes that the layers store can be clipped to the region, if any are needed.
    pub(super) fn require_clipping(&self) -> Result<(), AnalysisError> {
        if self.is_union() && self.region().is_some_and(|region| region.rects().is_none()) {
            return Err(AnalysisError::IntricateRegion { most: super::plan::region::MOST_RECTS });
        }
        Ok(())
    }

    pub(super) fn is_derived(&self, group: u8) -> bool {
        self.derived.iter().any(|derived| derived.group == group)
    }

    /// How to compare windows for a question about shapes, which `takes_pieces` of polygons or not.
    ///
    /// A region can cut a polygon apart, and one that is no box can even cut a box apart. No window
    /// shows that of a box which reaches out of it, so then none are compared.
    pub(super) fn detail_for_shapes(&self, takes_pieces: bool) -> Option<Detail> {
        match self.region() {
            _ if !self.is_union() => Some(Detail::Pieces),
            None if takes_pieces => Some(Detail::Pieces),
            Some(region) if region.outline.is_some() => None,
            _ => Some(Detail::Shapes),
        }
    }

    /// The material's sources, and then those of its region.
    pub(super) fn sources_and_region(&self) -> impl Iterator<Item = &Source<'a>> {
        let of_region = self.outline().into_iter().flat_map(|outline| &outline.sources);
        self.sources.iter().chain(of_region).map(|source| &**source)
    }

    /// Their layers, with groups that tell the region's from the material's.
    pub(super) fn layers_and_region(&self) -> impl Iterator<Item = (&Layer<'a>, u8)> {
        self.sources_and_region().enumerate().map(|(index, source)| {
            (
                &source.layer,
                if index < self.sources.len() { source.group } else { OF_REGION - source.group },
            )
        })
    }

    /// The material of a region that is no box.
    fn outline(&self) -> Option<&Self> {
        self.region.as_ref()?.outline.as_deref()
    }

    /// A formula, and after it the intersection with a region that is no box. The region's operands
    /// follow the formula's.
    pub(super) fn within_region(&self, formula: &[Term<u8>]) -> Vec<Term<u8>> {
        self.with_region(formula, Operator::Intersection)
    }

    /// The same with any operator between the formula and the region.
    pub(super) fn with_region(&self, formula: &[Term<u8>], operator: Operator) -> Vec<Term<u8>> {
        let Some(outline) = self.outline() else { return formula.into() };
        let region = renumbered(&outline.formula, last_operand(formula) + 1);
        [formula, &region, &[Term::Apply(operator)]].concat()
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
