//! The connected components of a material, and the nets of several.

mod chain;
#[cfg(feature = "report")]
mod colours;
mod pieces;
mod trace;

pub(crate) use self::pieces::{Piece, mended};
pub(crate) use self::trace::{Probe, Trace};
use super::connectivity::{ComponentSet, Connectivity, Figures};
use super::expr;
use super::plan::{OutputId, Plan};
use super::select::select;
use super::walk::Workload;
use super::{Amount, AnalysisError, Material, Region, Size};
use crate::geometry::Rect;
use crate::layout::Top;
use crate::sweep::Sweep;

/// How many components or nets there are, and the largest of them. See [`Material::components`].
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct ComponentSummary {
    count: u64,
    largest: Vec<Component>,
}

impl ComponentSummary {
    /// Finds the components of all outputs, of which `links` join pairs. The walk counts as `share`
    /// of the progress.
    pub(super) fn find(
        workload: &Workload<'_>,
        links: &[[OutputId; 2]],
        listed: usize,
        sweep: &Sweep,
        share: f64,
    ) -> Result<Self, AnalysisError> {
        sweep.run(|| Connectivity::find(workload, links, listed, sweep, share)).map(Self::of)
    }

    fn of(components: ComponentSet) -> Self {
        let component = |figures: Figures| Component {
            shapes: figures.shapes,
            bounds: figures.bounds,
            size: figures.total.rounded(),
            by_layer: figures
                .sums
                .into_iter()
                .map(|(output, sums)| (output.0.into(), sums.rounded()))
                .collect(),
        };
        Self {
            count: components.closed,
            largest: components.largest.into_iter().map(component).collect(),
        }
    }

    /// The number of all components.
    pub fn count(&self) -> u64 {
        self.count
    }

    /// As many components as were asked for, the largest in area first.
    pub fn largest(&self) -> &[Component] {
        &self.largest
    }
}

/// One connected component, or one net.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Component {
    shapes: u64,
    bounds: Rect<i64>,
    size: Size,
    by_layer: Vec<(usize, Size)>,
}

impl Component {
    pub(super) fn of_slivers(bounds: Rect<i64>, area: Amount) -> Self {
        let size = Size { area, perimeter: Amount::default() };
        Self { shapes: 1, bounds, size, by_layer: vec![(0, size)] }
    }

    pub(super) fn on_one_layer(&self) -> Self {
        Self { by_layer: vec![(0, self.size)], ..*self }
    }

    /// The number of shapes in the component.
    pub fn shape_count(&self) -> u64 {
        self.shapes
    }

    /// The component's bounding box.
    pub fn bounds(&self) -> Rect<i64> {
        self.bounds
    }

    /// The component's area and perimeter. For a net they are summed over its layers.
    pub fn size(&self) -> Size {
        self.size
    }

    /// The area and perimeter of a net on each layer that it has shapes on, by position in
    /// [`Nets::layer_names`].
    pub fn sizes_by_layer(&self) -> &[(usize, Size)] {
        &self.by_layer
    }
}

impl Material<'_> {
    /// The number of connected components, and the figures of the `listed` largest. Slanted shapes
    /// take part, and whether they meet is decided exactly. Geometry that repeats is swept once.
    /// At most O(n log n) for n flattened rectangles.
    ///
    /// The shapes of an expression other than a union are its [merged](Self::merge) polygons, in which
    /// crossings of slanted edges are rounded. Each of their vertices then counts as a rectangle.
    ///
    /// ```
    /// use rectsweep::Sweep;
    /// use rectsweep::analysis::Material;
    /// use rectsweep::format::{ReadOptions, read_bytes};
    ///
    /// let layout = read_bytes("boxes.txt", b"0 0 2 2\n2 0 5 2\n9 9 10 10\n", &ReadOptions::new())?;
    /// let found = Material::new(&layout.top(None)?, "default")?.components(1, &Sweep::new())?;
    /// assert_eq!(found.count(), 2);
    /// assert_eq!(found.largest()[0].size().area(), 10);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    /// If a limit is passed, or as [`Sweep::connected_components`].
    pub fn components(
        &self,
        listed: usize,
        sweep: &Sweep,
    ) -> Result<ComponentSummary, AnalysisError> {
        ComponentSummary::find(&self.workload, &[], listed, sweep, 1.0)
    }
}

/// Layers that are joined where they overlap, as metals are by the vias between them.
///
/// ```
/// use rectsweep::Sweep;
/// use rectsweep::analysis::Nets;
/// use rectsweep::format::{ReadOptions, read_bytes};
///
/// let table = b"layer x y w h\nm1 0 0 9 1\nm1 0 5 9 1\nvia 0 0 1 1\nm2 0 0 1 9\n";
/// let layout = read_bytes("wires.txt", table, &ReadOptions::new())?;
/// let nets = Nets::new(&layout.top(None)?, &["m1,via", "via,m2"])?.components(1, &Sweep::new())?;
/// assert_eq!((nets.count(), nets.largest()[0].sizes_by_layer().len()), (2, 3));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug)]
pub struct Nets<'a> {
    pub(super) material: Material<'a>,
    layers: Vec<String>,
    links: Vec<[OutputId; 2]>,
}

impl<'a> Nets<'a> {
    /// Each connection is two layers or expressions, with a comma between them.
    ///
    /// # Errors
    /// If a connection is malformed, a layer is named in two different unions, there are more than
    /// 255 layers and operands, or as [`Material::new`].
    pub fn new(top: &Top<'a>, connections: &[impl AsRef<str>]) -> Result<Self, AnalysisError> {
        let pairs = connections.iter().map(|connection| expr::split_pair(connection.as_ref()));
        Self::of_pairs(top, &pairs.collect::<Result<Vec<_>, _>>()?)
    }

    /// Makes nets from pairs of connected layers. A layer that is paired with itself takes part
    /// without being joined to another.
    pub(crate) fn of_pairs(top: &Top<'a>, pairs: &[[&str; 2]]) -> Result<Self, AnalysisError> {
        let mut layers = Vec::new();
        let mut links = Vec::new();
        for pair in pairs {
            links.push(pair.map(|name| {
                layers.extend((!layers.contains(&name)).then_some(name));
                OutputId(layers.iter().take_while(|&&known| known != name).count() as u8)
            }));
        }
        let material = Material::of_plan(Plan::of_nets(top, &layers, select)?);
        Ok(Self { material, layers: layers.into_iter().map(String::from).collect(), links })
    }

    pub(crate) fn named(self, name: &str) -> Self {
        Self { material: self.material.named(name), ..self }
    }

    /// The nets within a region, as [`Material::within`].
    #[must_use]
    pub fn within(self, region: &Region<'a>) -> Self {
        Self { material: self.material.within(region), ..self }
    }

    /// As [`Material::on_progress`].
    #[must_use]
    pub fn on_progress(self, report: &'a (dyn Fn(f64) + Sync)) -> Self {
        Self { material: self.material.on_progress(report), ..self }
    }

    /// The layers as they were named, in the order of their first mention.
    pub fn layer_names(&self) -> &[String] {
        &self.layers
    }

    /// The union of all layers, for its counts and missing layers.
    pub fn material(&self) -> &Material<'a> {
        &self.material
    }

    /// The number of nets, and the figures of the `listed` largest. Within a layer, shapes join by
    /// the sweep's touch rule. No pairs are enumerated.
    ///
    /// # Errors
    /// As [`Material::components`].
    pub fn components(
        &self,
        listed: usize,
        sweep: &Sweep,
    ) -> Result<ComponentSummary, AnalysisError> {
        ComponentSummary::find(&self.material.workload, &self.links, listed, sweep, 1.0)
    }
}
