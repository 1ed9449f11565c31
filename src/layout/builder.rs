//! Building a [`Layout`] from what a reader finds.

use std::cmp::Ordering;
use std::collections::HashMap;

use super::cell::{Cell, CellId, Instance, LayerId, Shapes};
use super::error::listed;
use super::figure::Figure;
use super::label::Label;
use super::{Layout, Unit, WarningKind, Warnings};
use crate::geometry::Rect;

#[derive(Debug, Default)]
pub(crate) struct Builder {
    cells: Vec<Cell>,
    cell_ids: HashMap<String, CellId>,
    layer_names: Vec<String>,
    layer_ids: HashMap<String, LayerId>,
    layer_unions: HashMap<String, Vec<LayerId>>,
    /// Each cell that turned out to be a duplicate, with the cell that replaces it.
    aliases: HashMap<CellId, CellId>,
    pub auxiliary: Vec<LayerId>,
    pub boundary: Option<LayerId>,
    /// The top cell, if the format names one. Otherwise every unplaced cell is a top cell.
    pub top: Option<CellId>,
    /// An estimate of the memory used so far. Readers add the size of their shapes.
    pub stored_bytes: u64,
}

/// Cells that place each other, by name, with the first repeated at the end.
#[derive(Debug, thiserror::Error)]
#[error("cells place each other in a cycle: {}", .0.join(" → "))]
pub(crate) struct Cycle(Vec<String>);

impl Builder {
    /// The cell of this name. It may be placed before it is defined.
    pub(crate) fn cell(&mut self, name: &str) -> CellId {
        if let Some(&known) = self.cell_ids.get(name) {
            return known;
        }
        let cell = self.new_cell(Some(name));
        self.cell_ids.insert(name.into(), cell);
        cell
    }

    /// Begins the definition of a cell, unless it has been defined before.
    pub(crate) fn define(&mut self, name: &str) -> Option<CellId> {
        let cell = self.cell(name);
        self.begin(cell).then_some(cell)
    }

    pub(crate) fn is_defined(&self, cell: CellId) -> bool {
        self.cells[cell].is_defined
    }

    /// Marks a cell as defined. False if it already was.
    pub(crate) fn begin(&mut self, cell: CellId) -> bool {
        !std::mem::replace(&mut self.cells[cell].is_defined, true)
    }

    /// Adds a cell that is not defined yet, and cannot be looked up by name.
    pub(crate) fn new_cell(&mut self, name: Option<&str>) -> CellId {
        self.cells.push(Cell { name: name.map(Into::into), ..Cell::default() });
        self.cells.len() - 1
    }

    pub(crate) fn define_unnamed(&mut self) -> CellId {
        let cell = self.new_cell(None);
        self.begin(cell);
        cell
    }

    /// A cell for one shape that `parent` repeats.
    pub(crate) fn define_part(&mut self, parent: CellId, layer: LayerId, figure: Figure) -> CellId {
        // A `BTreeMap` allocates room for eleven layers at once.
        self.stored_bytes += 12 * size_of::<Shapes>() as u64;
        let part = self.define_unnamed();
        self.cells[part].part_of = Some(parent);
        self.add(part, layer, figure);
        part
    }

    pub(crate) fn mark_as_macro(&mut self, cell: CellId, footprint: Option<Rect<i64>>) {
        self.cells[cell].is_macro = true;
        self.cells[cell].footprint = footprint;
    }

    pub(crate) fn rename(&mut self, cell: CellId, name: &str) {
        self.cells[cell].name = Some(name.into());
    }

    /// Gives a cell its name, and merges it with any cell known by that name. False if both are
    /// defined.
    pub(crate) fn identify(&mut self, cell: CellId, name: &str) -> bool {
        self.rename(cell, name);
        let known = *self.cell_ids.entry(name.into()).or_insert(cell);
        if known == cell {
            return true;
        }
        let (kept, alias) = if self.cells[cell].is_defined { (cell, known) } else { (known, cell) };
        self.cell_ids.insert(name.into(), kept);
        self.aliases.insert(alias, kept);
        !self.cells[alias].is_defined
    }

    /// Forgets the definition of the cell of this name, if there is one.
    pub(crate) fn discard(&mut self, name: &str) {
        let Some(&discarded) = self.cell_ids.get(name) else { return };
        for (id, cell) in self.cells.iter_mut().enumerate() {
            if id == discarded || cell.part_of == Some(discarded) {
                *cell = Cell { name: cell.name.take(), ..Cell::default() };
            }
        }
    }

    pub(crate) fn layer(&mut self, name: &str) -> LayerId {
        if let Some(&known) = self.layer_ids.get(name) {
            return known;
        }
        self.layer_names.push(name.into());
        self.layer_ids.insert(name.into(), self.layer_names.len() - 1);
        self.layer_names.len() - 1
    }

    pub(crate) fn layer_name(&self, layer: LayerId) -> &str {
        &self.layer_names[layer]
    }

    /// A layer that can also be asked for together with others, by the name of their union. No cell
    /// may have shapes on two layers of one union.
    pub(crate) fn layer_in_union(&mut self, name: &str, union: &str) -> LayerId {
        let known = self.layer_names.len();
        let layer = self.layer(name);
        if layer == known {
            self.layer_unions.entry(union.into()).or_default().push(layer);
        }
        layer
    }

    pub(crate) fn shrink_to_fit(&mut self) {
        let shapes = self.cells.iter_mut().flat_map(|cell| cell.shapes.values_mut());
        shapes.for_each(Shapes::shrink_to_fit);
    }

    /// The shapes of a cell on a layer. The caller must leave at least one shape there.
    pub(crate) fn shapes(&mut self, cell: CellId, layer: LayerId) -> &mut Shapes {
        self.cells[cell].shapes.entry(layer).or_default()
    }

    pub(crate) fn add(&mut self, cell: CellId, layer: LayerId, figure: Figure) {
        self.shapes(cell, layer).push(figure, None);
    }

    pub(crate) fn labels(&mut self, cell: CellId) -> &mut Vec<Label> {
        &mut self.cells[cell].labels
    }

    pub(crate) fn place(&mut self, parent: CellId, instance: Instance) {
        // The instance counts twice, since measuring a layer takes as much memory again.
        self.stored_bytes += 2 * size_of::<Instance>() as u64;
        self.cells[parent].instances.push(instance);
    }

    /// Gives the last instance of a cell its entry in [`Cell::masked_twins`].
    pub(crate) fn add_masked_twin(&mut self, parent: CellId, twin: CellId) {
        let Cell { instances, masked_twins, .. } = &mut self.cells[parent];
        masked_twins.push((instances.len() - 1, twin));
    }

    pub(crate) fn finish(
        mut self,
        format: &'static str,
        unit: Unit,
        mut warnings: Warnings,
    ) -> Result<Layout, Cycle> {
        if !self.cells.iter().any(|cell| cell.is_defined) {
            self.define_unnamed();
        }
        let mut is_placed = vec![false; self.cells.len()];
        let mut has_shapes = vec![false; self.layer_names.len()];
        for id in 0..self.cells.len() {
            if let Some(whole) = self.cells[id].part_of {
                self.cells[id].name = self.cells[whole].name.clone();
            }
            let cell = &mut self.cells[id];
            for instance in &mut cell.instances {
                while let Some(&kept) = self.aliases.get(&instance.cell) {
                    instance.cell = kept;
                }
                is_placed[instance.cell] = true;
            }
            cell.shapes.keys().for_each(|&layer| has_shapes[layer] = true);
        }
        let Self {
            cells, layer_names, layer_ids, layer_unions, mut auxiliary, boundary, top, ..
        } = self;
        let missing = cells
            .iter()
            .zip(&is_placed)
            .filter(|&(cell, &is_placed)| is_placed && !cell.is_defined);
        let missing: Vec<&str> = missing.map(|(cell, _)| cell.display_name()).collect();
        if !missing.is_empty() {
            warnings.add(
                WarningKind::MissingCell,
                format!("cells that are placed but missing count as empty: {}", listed(&missing)),
            );
        }
        auxiliary.retain(|&layer| std::mem::take(&mut has_shapes[layer]));
        let boundary = boundary.filter(|layer| auxiliary.contains(layer));
        let mut layer_order: Vec<LayerId> =
            (0..has_shapes.len()).filter(|&layer| has_shapes[layer]).collect();
        layer_order.sort_by(|&a, &b| natural_order(&layer_names[a], &layer_names[b]));
        let unplaced = (0..cells.len()).filter(|&cell| cells[cell].is_defined && !is_placed[cell]);
        let tops = top.map_or_else(|| unplaced.collect(), |top| vec![top]);
        let bottom_up = bottom_up(&cells)?;
        Ok(Layout {
            format,
            unit,
            has_decimal_grid: false,
            layer_names,
            layer_ids,
            layer_unions,
            namings: Vec::new(),
            layer_order,
            auxiliary,
            boundary,
            cells: cells.into(),
            bottom_up,
            tops,
            warnings,
            further_files: Vec::new(),
            derived: Default::default(),
        })
    }
}

/// Orders runs of digits by their value, so that 9/0 comes before 10/0 and met2 before met10.
pub(crate) fn natural_order(a: &str, b: &str) -> Ordering {
    fn runs(name: &str) -> impl Iterator<Item = (bool, usize, &[u8])> {
        let runs = name.as_bytes().chunk_by(|a, b| a.is_ascii_digit() == b.is_ascii_digit());
        runs.map(
            |run| if run[0].is_ascii_digit() { (false, run.len(), run) } else { (true, 0, run) },
        )
    }
    runs(a).cmp(runs(b))
}

/// Orders cells children first. The search uses an explicit stack, as nesting has no limit.
pub(super) fn bottom_up(cells: &[Cell]) -> Result<Vec<CellId>, Cycle> {
    #[derive(Clone, Copy, PartialEq)]
    enum Visit {
        New,
        Open,
        Done,
    }
    let mut visits = vec![Visit::New; cells.len()];
    let mut order = Vec::with_capacity(cells.len());
    let mut path = Vec::new();
    for root in 0..cells.len() {
        if visits[root] == Visit::New {
            path.push((root, cells[root].instances.iter()));
        }
        while let Some((cell, instances)) = path.last_mut() {
            visits[*cell] = Visit::Open;
            match instances.next().map(|instance| (instance.cell, visits[instance.cell])) {
                Some((child, Visit::New)) => path.push((child, cells[child].instances.iter())),
                Some((child, Visit::Open)) => {
                    let cycle = path.iter().map(|step| step.0).skip_while(|&cell| cell != child);
                    return Err(Cycle(
                        cycle
                            .chain([child])
                            .map(|cell| cells[cell].display_name().into())
                            .collect(),
                    ));
                }
                Some((_, Visit::Done)) => {}
                None => {
                    visits[*cell] = Visit::Done;
                    order.push(*cell);
                    path.pop();
                }
            }
        }
    }
    Ok(order)
}
