//! Building a layout in memory, with the same checks as for a file.

mod grid;
mod placement;

use self::grid::Grid;
pub use self::placement::Placement;
use super::ReadError;
use super::reading::{Reading, too_tangled};
use crate::geometry::path::{Ends, Path};
use crate::geometry::shape::Rings;
use crate::geometry::{Coord, Shape, decompose};
use crate::layout::cell::CellId;
use crate::layout::figure::Figure;
use crate::layout::slanted::{linked, wound};
use crate::layout::{Layout, Unit, tangle};
use crate::sweep::Overlay;

/// The text that errors show in place of a file's path.
const SOURCE: &str = "layout";

/// Builds a [`Layout`] in memory: cells of shapes on layers, and instances and arrays of cells.
///
/// Coordinates are of any [`Coord`] type, in a unit that is divided into the steps of the layout's
/// grid. A float between two steps is rounded, with a [warning](Layout::warnings). Edges may be
/// slanted.
///
/// ```
/// use rectsweep::Sweep;
/// use rectsweep::analysis::Material;
/// use rectsweep::format::{LayoutBuilder, Placement};
///
/// // In µm, on a grid of 1 nm.
/// let mut builder = LayoutBuilder::new(1000, Some(1.0))?;
/// let mut pad = builder.cell("pad");
/// pad.shape("metal", [0.0, 0.0, 2.0, 1.0])?;
/// pad.polygon("metal", [[0.0, 1.0], [2.0, 1.0], [1.0, 2.0]])?;
/// let array = Placement::at([0, 0]).rotated(90.0).array([1000, 1000], [[5, 0], [0, 5]]);
/// builder.cell("chip").instance("pad", array)?;
///
/// let layout = builder.finish()?;
/// let metal = Material::new(&layout.top(None)?, "metal")?;
/// assert_eq!(metal.size(&Sweep::new())?.area(), 3_000_000 * 1000 * 1000);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug)]
pub struct LayoutBuilder {
    reading: Reading,
    unit: Unit,
}

impl LayoutBuilder {
    /// An empty layout with `steps_per_unit` grid steps to each unit of its coordinates, and that
    /// unit's length in µm if it has one. Results are measured in steps.
    ///
    /// # Errors
    /// If either argument is not positive and finite.
    pub fn new(steps_per_unit: u32, microns_per_unit: Option<f64>) -> Result<Self, ReadError> {
        if steps_per_unit == 0
            || microns_per_unit.is_some_and(|length| !length.is_normal() || length < 0.0)
        {
            let error =
                ReadError::malformed("a unit needs a positive length, and at least one step");
            return Err(error.in_file(SOURCE.as_ref()));
        }
        let whole = microns_per_unit.map_or(Unit::unitless(1), Unit::of_microns);
        Ok(Self { reading: Reading::default(), unit: whole.divided(steps_per_unit.into()) })
    }

    /// The cell of this name, to add to. It is defined by the first call.
    pub fn cell(&mut self, name: &str) -> CellBuilder<'_> {
        let cell = self.reading.layout.cell(name);
        self.reading.layout.begin(cell);
        self.reading.cell_name = Some(name.into());
        let grid = Grid {
            reading: &mut self.reading,
            steps_per_unit: self.unit.steps_per_file_unit() as i64,
        };
        CellBuilder { grid, cell }
    }

    /// The layout. Its top cells are those that no other places. A cell that is placed but was never
    /// defined counts as empty, with a warning.
    ///
    /// # Errors
    /// If cells place each other in a cycle.
    pub fn finish(self) -> Result<Layout, ReadError> {
        let finished = self.reading.finish("cells in memory", self.unit);
        let mut layout = finished.map_err(|error| error.in_file(SOURCE.as_ref()))?;
        super::warn_of_twin_layers(&mut layout);
        Ok(layout)
    }
}

/// Adds to one cell of a [`LayoutBuilder`]. A shape without area is left out, with a warning.
///
/// # Errors
/// A method fails, and adds nothing, if a coordinate is not finite or lies more than 2<sup>60</sup>
/// steps from the origin, or the edges of a shape cross more than 100,000 times.
#[derive(Debug)]
pub struct CellBuilder<'a> {
    grid: Grid<'a>,
    cell: CellId,
}

impl CellBuilder<'_> {
    /// Adds any [`Shape`] as one shape. Here a geo polygon may be slanted, and its holes must then
    /// lie within it and be disjoint.
    pub fn shape(&mut self, layer: &str, shape: impl Shape) -> Result<(), ReadError> {
        self.add(layer, |grid| {
            let parts = grid.parts(&shape)?;
            figure_of(parts, grid.reading)
        })
    }

    /// Adds the polygon with these `[x, y]` vertices, filled where its winding number is not zero.
    pub fn polygon<C: Coord>(
        &mut self,
        layer: &str,
        vertices: impl IntoIterator<Item = [C; 2]>,
    ) -> Result<(), ReadError> {
        self.add(layer, |grid| {
            let outline = grid.points(vertices)?;
            grid.reading.polygon(&outline)
        })
    }

    /// Adds a wire along a centre line, which goes past its first and last point by the two
    /// `extensions`. A width of an odd number of steps is rounded up, with a warning.
    ///
    /// # Errors
    /// Also if the width is negative.
    pub fn path<C: Coord>(
        &mut self,
        layer: &str,
        centre_line: impl IntoIterator<Item = [C; 2]>,
        width: C,
        extensions: [C; 2],
    ) -> Result<(), ReadError> {
        self.add(layer, |grid| {
            let points = grid.points(centre_line)?;
            let extensions = grid.point(extensions)?;
            let width = grid.steps(width)?;
            if width < 0 {
                return Err(ReadError::malformed("a path has a negative width"));
            }
            let half_width = grid.reading.half_width(width);
            grid.reading.path(&Path { points: &points, half_width, extensions, ends: Ends::Square })
        })
    }

    /// Places a cell, or an array of it. The cell may be defined later.
    ///
    /// # Errors
    /// Also if the angle is not finite, the magnification is not positive, or an array has no copy.
    pub fn instance<C: Coord>(
        &mut self,
        cell: &str,
        placement: Placement<C>,
    ) -> Result<(), ReadError> {
        let instance =
            placement.instance(cell, &mut self.grid).map_err(|error| self.locate(error))?;
        self.grid.reading.layout.place(self.cell, instance);
        Ok(())
    }

    fn add(
        &mut self,
        layer: &str,
        figure: impl FnOnce(&mut Grid<'_>) -> Result<Option<Figure>, ReadError>,
    ) -> Result<(), ReadError> {
        let figure = figure(&mut self.grid).map_err(|error| self.locate(error))?;
        let layer = self.grid.reading.layout.layer(layer);
        self.grid.reading.add(self.cell, layer, figure);
        Ok(())
    }

    fn locate(&self, error: ReadError) -> ReadError {
        self.grid.reading.locate(error).in_file(SOURCE.as_ref())
    }
}

/// The union of some polygons, as one figure.
fn figure_of(parts: Vec<Rings<i64>>, reading: &mut Reading) -> Result<Option<Figure>, ReadError> {
    if let [Rings(rings)] = &parts[..]
        && let [outline] = &rings[..]
    {
        return reading.polygon(outline);
    }
    let edges = || parts.iter().flat_map(|part| &part.0).flat_map(|ring| decompose::edges(ring));
    if !edges().all(|(from, to)| decompose::is_on_axis(from, to)) {
        return reading.polygon(&linked(parts.into_iter().flat_map(|part| wound(part.0))));
    }
    if edges().count() >= tangle::FEWEST_EDGES && tangle::is_tangled(edges().map(Into::into)) {
        return Err(too_tangled());
    }
    let polygons = Overlay::of(parts).and_then(|union| union.polygons());
    let polygons = polygons.map_err(|error| ReadError::limit(error.to_string()))?;
    if polygons.is_empty() {
        reading.warn_of_no_area();
    }
    let rings = polygons.iter().flat_map(|polygon| polygon.rings()).map(Vec::from);
    Ok(Figure::of_pieces(linked(rings), polygons.rects()))
}
