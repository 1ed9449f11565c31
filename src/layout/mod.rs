//! A chip layout: cells of shapes on layers, and instances of cells in other cells.
//!
//! A [`Layout`] keeps the hierarchy as its file had it. A [`Layer`] is one layer below one top
//! cell, and yields the flattened shapes that meet a window without flattening the rest.
//!
//! All coordinates count steps of the layout's grid; its [`Unit`] says how long a step is.

mod boxes;
pub(crate) mod builder;
pub(crate) mod cell;
mod common_grid;
mod derived;
pub(crate) mod error;
pub(crate) mod figure;
mod holder;
pub(crate) mod index;
pub(crate) mod label;
pub(crate) mod layer;
pub(crate) mod naming;
mod placed;
pub(crate) mod rect_array;
pub(crate) mod repetition;
pub(crate) mod scale;
pub(crate) mod slanted;
pub(crate) mod streamed;
pub(crate) mod tangle;
pub(crate) mod transform;
pub(crate) mod trapezoid;
mod unit;
pub(crate) mod usage;
mod walk;
mod warning;

pub use error::LayoutError;
pub(crate) use holder::holder;
pub use layer::Layer;
pub use placed::PlacedShape;
pub use unit::Unit;
pub(crate) use walk::CellCopy;
pub use warning::WarningKind;
pub(crate) use warning::Warnings;

use std::collections::HashMap;
use std::sync::Arc;

use self::cell::{Cell, CellId, LayerId};
use self::naming::Naming;

/// By default a layer may have this many rectangles swept, and [`MOST_EXPANSION`] more for each
/// shape or instance that the file stores. A small file then cannot ask for hours of work.
const ALWAYS_ALLOWED: u64 = 50_000_000;
const MOST_EXPANSION: u64 = 100_000;

/// The contents of one layout file. See [`format::read`](crate::format::read).
///
/// ```
/// use rectsweep::format::{ReadOptions, read_bytes};
///
/// let table = b"layer,x,y,width,height\nmet1,0,0,4,2\nvia,1,1,1,1\n";
/// let layout = read_bytes("wires.csv", table, &ReadOptions::new())?;
/// assert!(layout.layer_names().eq(["met1", "via"]));
/// assert_eq!(layout.top(None)?.layer("met1")?.shape_count(), 1);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
pub struct Layout {
    format: &'static str,
    unit: Unit,
    /// Whether the format has no grid, so that the reader chose one for the decimal places.
    pub(crate) has_decimal_grid: bool,
    /// By [`LayerId`].
    layer_names: Vec<String>,
    layer_ids: HashMap<String, LayerId>,
    /// Names for several layers at once, as 68 is for 68/20 and 68/44 in a table with datatypes.
    layer_unions: HashMap<String, Vec<LayerId>>,
    /// Further names for the layers, in order of precedence.
    namings: Vec<Arc<Naming>>,
    /// The layers in the order in which people list them.
    layer_order: Vec<LayerId>,
    /// The layers, such as outlines, that are measured only when they are asked for by name.
    auxiliary: Vec<LayerId>,
    /// The auxiliary layer that outlines the chip.
    boundary: Option<LayerId>,
    /// Shared, so that a copy of the layout under other names costs little.
    cells: Arc<Vec<Cell>>,
    /// Every cell comes after those that it places.
    bottom_up: Vec<CellId>,
    tops: Vec<CellId>,
    pub(crate) warnings: Warnings,
    /// The files that were read besides the main file, such as LEF files and Magic's subcells.
    pub(crate) further_files: Vec<std::path::PathBuf>,
    derived: derived::DerivedLayouts,
}

impl Layout {
    /// The name of the format that the layout was read from.
    pub fn format(&self) -> &str {
        self.format
    }

    /// The length of a step of the grid.
    pub fn unit(&self) -> Unit {
        self.unit
    }

    /// What the reader had to assume, round or ignore.
    pub fn warnings(&self) -> &[String] {
        self.warnings.texts()
    }

    /// Adds a warning of kind [`WarningKind::Input`].
    pub(crate) fn warn(&mut self, warning: String) {
        self.warnings.add(WarningKind::Input, warning);
    }

    pub(crate) fn has_names_beyond_ascii(&self) -> bool {
        let cells = self.cells.iter().filter_map(|cell| cell.name.as_deref());
        let shapes = self.cells.iter().flat_map(|cell| cell.shapes.values());
        let boxes = shapes.flat_map(|shapes| &shapes.names).map(|names| &*names.text);
        !self.layer_names().chain(cells).chain(boxes).all(str::is_ascii)
    }

    /// The layers that have shapes in any cell, with numbers in their names ordered by value.
    pub fn layer_names(&self) -> impl Iterator<Item = &str> {
        self.layer_order.iter().map(|&layer| self.layer_names[layer].as_str())
    }

    /// Layers that are not physical, such as the cell outlines and the die area of a DEF. They are
    /// not among the [`layer_names`](Self::layer_names), but can be asked for by name.
    pub fn auxiliary_layer_names(&self) -> impl Iterator<Item = &str> {
        self.auxiliary.iter().map(|&layer| self.layer_names[layer].as_str())
    }

    /// The auxiliary layer that outlines the chip, if the format has one.
    pub fn boundary_layer_name(&self) -> Option<&str> {
        self.boundary.map(|layer| self.layer_names[layer].as_str())
    }

    /// The number of named cells that the file defines.
    pub fn cell_count(&self) -> usize {
        self.cells.iter().filter(|cell| cell.own_name().is_some()).count()
    }

    /// The names of the cells that no other cell places.
    pub fn top_names(&self) -> impl Iterator<Item = &str> {
        self.tops.iter().filter_map(|&top| self.cells[top].name.as_deref())
    }

    /// The cell to flatten: any cell by its name, or else the only top cell.
    ///
    /// # Errors
    /// If there is no cell of that name, or no name is given and there are several top cells.
    pub fn top(&self, name: Option<&str>) -> Result<Top<'_>, LayoutError> {
        let tops = || self.top_names().map(String::from).collect();
        let cell = match (name, &self.tops[..]) {
            (None, [only]) => *only,
            (None, _) => return Err(LayoutError::SeveralTops { tops: tops() }),
            (Some(name), _) => {
                let is_named = |cell: &Cell| cell.own_name() == Some(name);
                let unknown = || LayoutError::UnknownCell { name: name.into(), tops: tops() };
                self.cells.iter().position(is_named).ok_or_else(unknown)?
            }
        };
        let mut is_used = vec![false; self.cells.len()];
        is_used[cell] = true;
        for &parent in self.bottom_up.iter().rev() {
            if is_used[parent] {
                self.cells[parent]
                    .instances
                    .iter()
                    .for_each(|instance| is_used[instance.cell] = true);
            }
        }
        let bottom_up: Vec<_> =
            self.bottom_up.iter().copied().filter(|&cell| is_used[cell]).collect();
        let mut has_shapes = vec![false; self.layer_names.len()];
        let mut layers_below = vec![0; self.cells.len()];
        for &id in &bottom_up {
            let Cell { shapes, instances, .. } = &self.cells[id];
            shapes.keys().for_each(|&layer| has_shapes[layer] = true);
            let placed = instances.iter().map(|instance| layers_below[instance.cell]);
            layers_below[id] = shapes
                .keys()
                .map(|&layer| layer_bit(layer))
                .chain(placed)
                .fold(0, |all, bits| all | bits);
        }
        let held = |cell: &Cell| {
            cell.instances.len() + cell.shapes.values().map(|shapes| shapes.len()).sum::<usize>()
        };
        let stored = self.cells.iter().map(held).sum::<usize>() as u64;
        Ok(Top {
            layout: self,
            cell,
            bottom_up,
            has_shapes,
            layers_below,
            max_shapes: stored.saturating_mul(MOST_EXPANSION).saturating_add(ALWAYS_ALLOWED),
        })
    }
}

/// A layer's bit in a filter that skips most cells without the layer. Layers may share a bit.
fn layer_bit(layer: LayerId) -> u64 {
    1 << (layer % u64::BITS as usize)
}

/// A cell that was chosen to be flattened, with everything below it. See [`Layout::top`].
#[derive(Clone, Debug)]
pub struct Top<'a> {
    layout: &'a Layout,
    cell: CellId,
    /// The cells in use, each after those that it places.
    bottom_up: Vec<CellId>,
    /// By layer: whether any cell in use has shapes on it.
    has_shapes: Vec<bool>,
    /// By cell: the [`layer_bit`] of each layer in it or below it.
    layers_below: Vec<u64>,
    max_shapes: u64,
}

impl<'a> Top<'a> {
    /// Sets the most flattened rectangles that one question may sweep.
    ///
    /// A few hundred bytes can describe more shapes than could be swept in a year. The default
    /// allows 50 million, and 100,000 more for each shape or instance that the layout stores.
    #[must_use]
    pub fn max_shapes(self, max_shapes: u64) -> Self {
        Self { max_shapes, ..self }
    }

    pub(crate) fn shape_limit(&self) -> u64 {
        self.max_shapes
    }

    /// This cell alone, without the cells that it places.
    pub(crate) fn own_shapes(&self) -> Self {
        let cells = &self.layout.cells;
        let is_own = |&id: &CellId| id == self.cell || cells[id].part_of == Some(self.cell);
        let bottom_up: Vec<_> = self.bottom_up.iter().copied().filter(is_own).collect();
        let mut has_shapes = vec![false; self.has_shapes.len()];
        let layers = bottom_up.iter().flat_map(|&id| cells[id].shapes.keys());
        layers.for_each(|&layer| has_shapes[layer] = true);
        Self { bottom_up, has_shapes, ..self.clone() }
    }

    /// The layout that the cell belongs to.
    pub fn layout(&self) -> &'a Layout {
        self.layout
    }

    /// The cell's name. A format without cells has one top cell without a name.
    pub fn name(&self) -> Option<&'a str> {
        self.layout.cells[self.cell].name.as_deref()
    }

    /// The layers that have shapes in this cell or below it, ordered as [`Layout::layer_names`].
    pub fn layer_names(&self) -> Vec<&'a str> {
        let used = self.layout.layer_order.iter().filter(|&&layer| self.has_shapes[layer]);
        used.map(|&layer| &*self.layout.layer_names[layer]).collect()
    }

    /// The layers that a name stands for and that have shapes in or below this cell.
    pub(crate) fn find_layers(&self, name: &str) -> impl Iterator<Item = &'a str> {
        let used =
            self.layout.layers_named(name).into_iter().filter(|&layer| self.has_shapes[layer]);
        used.map(|layer| &*self.layout.layer_names[layer])
    }

    /// One layer, which is empty if the layout has none of that name. Takes time linear in the
    /// cells and instances, not in the flattened shapes.
    ///
    /// # Errors
    /// If the flattened layer has 2<sup>63</sup> shapes or more, or lies too far from the origin,
    /// or if a technology gives the name to several layers that one cell has shapes on.
    pub fn layer(&self, name: &str) -> Result<Layer<'a>, LayoutError> {
        let layers = self.layout.layers_named(name);
        let has_several = |&cell: &CellId| {
            let shapes = &self.layout.cells[cell].shapes;
            layers.iter().filter(|layer| shapes.contains_key(layer)).count() > 1
        };
        if layers.len() > 1 && self.bottom_up.iter().any(has_several) {
            return Err(LayoutError::SeveralLayers { name: name.into() });
        }
        Layer::new(self, &layers)
    }
}
