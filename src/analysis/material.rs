use std::fmt;

use super::plan::Plan;
use super::select::select;
use super::walk::Workload;
use super::{AnalysisError, Region};
use crate::geometry::Rect;
use crate::layout::{Layer, Top, Warnings};

/// The part of a layout that a question is about: a layer, or an expression of layers.
///
/// | Write | For |
/// |---|---|
/// | `68/20`, `met1`, `met1.pin` | one layer, by its number or its [name](crate::tech) |
/// | `68/*`, `67/0-4,6-*`, `*/20` | all layers with those numbers |
/// | `"poly-2"` | a name that holds one of the signs |
/// | `a + b` or `a \| b`, `a - b`, `a ^ b` | union, difference, exclusive or; from left to right |
/// | `a & b` | intersection, which binds more tightly |
/// | `sized(a, 0.1)` | `a` grown by a length in µm, or shrunk if that is negative |
/// | `interacting(a, b)`, `inside(a, b)`, `outside(a, b)` | the polygons of `a` that touch `b`, lie within it, or share no area with it |
/// | `with_area(a, 0, 0.5)` | the polygons with at least the first area in µm², and less than the second |
/// | `holes(a)` | what the holes of the polygons enclose |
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
    pub(super) workload: Workload<'a>,
    /// The region that the plan is clipped to, as the caller gave it.
    region: Option<Region<'a>>,
}

impl<'a> Material<'a> {
    /// The material of a layer expression, or of the layer whose name is the whole text. A layer
    /// that the layout lacks is empty, and among the [`missing_layers`](Self::missing_layers).
    /// Takes the time of [`Top::layer`] for each layer. Polygons are selected here, on rayon's
    /// current pool and in the time of [`components`](Self::components). The layout keeps them for
    /// later expressions, and a clone of it does not.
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
        Plan::of(top, expression, select).map(Self::of_plan)
    }

    pub(super) fn of_plan(plan: Plan<'a>) -> Self {
        Self { workload: Workload::new(plan), region: None }
    }

    pub(super) fn plan(&self) -> &Plan<'a> {
        &self.workload.plan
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
    pub fn within(mut self, region: &Region<'a>) -> Self {
        self.workload.plan.clip_to(&region.clip, region.outline.as_ref().map(|it| &it.plan));
        self.workload.narrowed_focus.take();
        Self { region: Some(region.clone()), ..self }
    }

    /// The names of the layers that have shapes.
    pub(crate) fn layer_names(&self) -> impl Iterator<Item = &'a str> {
        self.plan().layer_names()
    }

    /// Gives the material another name.
    #[must_use]
    pub fn named(mut self, name: &str) -> Self {
        self.workload.plan.name = name.into();
        self
    }

    /// Calls `report`, from any thread, with each further share of a question that has been
    /// answered. The shares of one question add up to 1.
    #[must_use]
    pub fn on_progress(mut self, report: &'a (dyn Fn(f64) + Sync)) -> Self {
        self.workload.progress = Some(report);
        self
    }

    /// The name, as it was given.
    pub fn name(&self) -> &str {
        &self.plan().name
    }

    /// The names and patterns in the expression that match no layer with shapes.
    pub fn missing_layers(&self) -> &[String] {
        &self.plan().missing
    }

    /// The lengths in the expression that were rounded to the grid.
    pub(crate) fn warnings(&self) -> &Warnings {
        &self.plan().warnings
    }

    /// Whether the material is a layer or a union of layers, and so has shapes.
    pub fn is_union(&self) -> bool {
        self.plan().is_union()
    }

    /// The region given to [`within`](Self::within).
    pub fn region(&self) -> Option<&Region<'a>> {
        self.region.as_ref()
    }

    /// The number of flattened shapes on the material's layers, whatever its region. O(1).
    pub fn shape_count(&self) -> u64 {
        self.plan().distinct_layers().map(Layer::shape_count).sum()
    }

    /// The number of those shapes that have an edge parallel to neither axis. Cliques and pairs
    /// leave them out. Takes the time of [`Layer::slanted_count`].
    pub fn slanted_count(&self) -> u64 {
        self.plan().slanted_count()
    }

    /// The bounding box of the shapes on the material's layers, whatever its region, with room for
    /// what sizing may add. Takes the time of [`Layer::extent`].
    pub fn extent(&self) -> Option<Rect<i64>> {
        self.plan().extent()
    }

    /// Whether a Manhattan shape of the layers overlaps the region. False if the region is too
    /// intricate to be given as rectangles.
    pub(crate) fn has_manhattan_shapes_in_region(&self) -> bool {
        let (plan, plane) = (self.plan(), [Rect::plane()]);
        let rects =
            if plan.clip().is_some() { plan.clip_rects().unwrap_or_default() } else { &plane };
        let mut layers = plan.distinct_layers().filter(|it| it.shape_count() > it.slanted_count());
        let near = |rect: &Rect<i64>| rect.grown(plan.halo());
        layers.any(|layer| rects.iter().any(|rect| layer.has_shapes_in(near(rect), false)))
    }

    /// Fails unless the material has shapes of its own, which cliques and pairs need.
    pub(crate) fn require_union(&self) -> Result<(), AnalysisError> {
        if self.is_union() {
            self.plan().check_clippable()
        } else {
            Err(AnalysisError::NotAUnion { expression: self.name().into() })
        }
    }
}

impl<'a> Region<'a> {
    /// What a material that has no region covers.
    pub(crate) fn of_material(material: Material<'a>) -> Result<Self, AnalysisError> {
        Self::of_workload(material.workload)
    }
}

impl fmt::Debug for Material<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Material")
            .field("name", &self.name())
            .field("region", &self.region)
            .finish_non_exhaustive()
    }
}
