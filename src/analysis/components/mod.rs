//! The connected components of a material, and the nets of several.

mod census;
mod figures;
pub(super) mod join;
pub(super) mod seams;

use self::census::{Census, Leaving};
use self::figures::Figures;
use self::seams::Seams;
use super::drawing::Method;
use super::material::expression;

use super::{AnalysisError, Material, Region, Size};
use crate::geometry::{Rect, Touch};
use crate::layout::Top;
use crate::sweep::strips::bins::Bins;
use crate::sweep::{Engine, Sweep};

/// How many components or nets there are, and the largest of them. See [`Material::components`].
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct ComponentSummary {
    count: u64,
    largest: Vec<Component>,
}

impl ComponentSummary {
    /// The number of all components.
    pub fn count(&self) -> u64 {
        self.count
    }

    /// As many as were asked for, the largest in area first.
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
    /// The number of shapes in it.
    pub fn shape_count(&self) -> u64 {
        self.shapes
    }

    /// The least rectangle that holds it.
    pub fn bounds(&self) -> Rect<i64> {
        self.bounds
    }

    /// Its area and perimeter. Those of a net are summed over its layers.
    pub fn size(&self) -> Size {
        self.size
    }

    /// The size of a net on each layer that it has shapes on, by position in [`Nets::layer_names`].
    pub fn sizes_by_layer(&self) -> &[(usize, Size)] {
        &self.by_layer
    }
}

impl Material<'_> {
    /// The number of connected components, and the figures of the `listed` largest. Slanted shapes
    /// take part, and whether they meet is decided exactly. O(n log n) for n flattened rectangles.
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
    /// If the material is no union, if a limit is passed, or as [`Sweep::connected_components`].
    pub fn components(
        &self,
        listed: usize,
        sweep: &Sweep,
    ) -> Result<ComponentSummary, AnalysisError> {
        self.census(&[], listed, sweep)
    }

    fn census(
        &self,
        links: &[[u8; 2]],
        most: usize,
        sweep: &Sweep,
    ) -> Result<ComponentSummary, AnalysisError> {
        let measuring = sweep.engine(Engine::Auto);
        let method = Method::of_union(&measuring, self.scope(), Bins::NONE);
        // Under this rule two parts of a component may abut in a tile without being joined there,
        // and where they abut is no boundary.
        let needs_seams = most > 0 && sweep.touch == Some(Touch::Overlap);
        let seams = if needs_seams {
            sweep.run(|| Seams::of(self, links, sweep))?
        } else {
            Seams::default()
        };
        let count_tile = |window| {
            let tile = self.tile(window, true)?;
            let ((labels, count), bounds) = (
                seams.relabel(&tile, join::label(&tile, links, sweep)?),
                tile.bounds_of_shapes(self.scope()),
            );
            let figures = if most == 0 {
                vec![None; count]
            } else {
                Figures::of_tile(&tile, &labels, &bounds, &method)?
            };
            let shapes = tile
                .ids
                .iter()
                .zip(bounds)
                .zip(labels)
                .map(|((&id, bounds), component)| Leaving { id, bounds, component });
            Ok(Census::new(shapes, figures, window, most))
        };
        let census = sweep.run(|| {
            self.fold_tiles(count_tile, |low, high, window| low.join(high, window, most))
        })?;
        let component = |figures: Figures| Component {
            shapes: figures.shapes,
            bounds: figures.bounds,
            size: figures.total().size(),
            by_layer: figures
                .sums
                .into_iter()
                .map(|(group, sums)| (group.into(), sums.size()))
                .collect(),
        };
        Ok(ComponentSummary {
            count: census.count,
            largest: census.largest(most).into_iter().map(component).collect(),
        })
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
    material: Material<'a>,
    layers: Vec<String>,
    links: Vec<[u8; 2]>,
}

impl<'a> Nets<'a> {
    /// Each connection is two layers, or unions of layers, with a comma between them.
    ///
    /// # Errors
    /// If a connection is malformed, a layer is in two different sides, there are more than 255 layers, or as [`Material::new`].
    pub fn new(top: &Top<'a>, connections: &[impl AsRef<str>]) -> Result<Self, AnalysisError> {
        let (mut layers, mut links) = (Vec::new(), Vec::new());
        for connection in connections {
            links.push(expression::split_pair(connection.as_ref())?.map(|name| {
                layers.extend((!layers.contains(&name)).then_some(name));
                layers.iter().take_while(|&&known| known != name).count() as u8
            }));
        }
        let material = Material::of_unions(top, &layers)?;
        Ok(Self { material, layers: layers.into_iter().map(String::from).collect(), links })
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
        self.material.census(&self.links, listed, sweep)
    }
}
