//! How a reader puts a [`Layout`] together.

use std::cmp::Ordering;
use std::collections::HashMap;

use super::cell::{Cell, CellId, Figure, Instance, LayerId, Shapes};
use super::error::listed;
use super::{Layout, Unit};

#[derive(Debug, Default)]
pub(crate) struct Builder {
    cells: Vec<Cell>,
    cell_ids: HashMap<String, CellId>,
    layer_names: Vec<String>,
    layer_ids: HashMap<String, LayerId>,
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
        self.cells.push(Cell { name: Some(name.into()), ..Cell::default() });
        self.cell_ids.insert(name.into(), self.cells.len() - 1);
        self.cells.len() - 1
    }

    /// Begins the definition of a cell, unless it has been defined before.
    pub(crate) fn define(&mut self, name: &str) -> Option<CellId> {
        let cell = self.cell(name);
        (!std::mem::replace(&mut self.cells[cell].is_defined, true)).then_some(cell)
    }

    pub(crate) fn define_unnamed(&mut self) -> CellId {
        self.cells.push(Cell { is_defined: true, ..Cell::default() });
        self.cells.len() - 1
    }

    pub(crate) fn layer(&mut self, name: &str) -> LayerId {
        if let Some(&known) = self.layer_ids.get(name) {
            return known;
        }
        self.layer_names.push(name.into());
        self.layer_ids.insert(name.into(), self.layer_names.len() - 1);
        self.layer_names.len() - 1
    }

    /// The caller must leave at least one shape there.
    pub(crate) fn shapes(&mut self, cell: CellId, layer: LayerId) -> &mut Shapes {
        self.cells[cell].shapes.entry(layer).or_default()
    }

    pub(crate) fn add(&mut self, cell: CellId, layer: LayerId, figure: Figure) {
        let shapes = self.shapes(cell, layer);
        match figure {
            Figure::Box(rect) => shapes.boxes.push(rect),
            Figure::Polygon(polygon) => shapes.polygons.push(polygon),
        }
    }

    pub(crate) fn place(&mut self, parent: CellId, instance: Instance) {
        self.cells[parent].instances.push(instance);
    }

    pub(crate) fn finish(
        mut self,
        format: &'static str,
        unit: Unit,
        mut warnings: Vec<String>,
    ) -> Result<Layout, Cycle> {
        if self.cells.is_empty() {
            self.define_unnamed();
        }
        let bottom_up = bottom_up(&self.cells)?;
        let mut is_placed = vec![false; self.cells.len()];
        let mut has_shapes = vec![false; self.layer_names.len()];
        for cell in &self.cells {
            cell.instances.iter().for_each(|instance| is_placed[instance.cell] = true);
            cell.shapes.keys().for_each(|&layer| has_shapes[layer] = true);
        }
        let missing = self.cells.iter().filter(|cell| !cell.is_defined);
        let missing: Vec<&str> = missing.map(Cell::display_name).collect();
        if !missing.is_empty() {
            warnings.push(format!(
                "cells that are placed but missing count as empty: {}",
                listed(&missing)
            ));
        }
        let mut layer_order: Vec<LayerId> =
            (0..has_shapes.len()).filter(|&layer| has_shapes[layer]).collect();
        layer_order.sort_by(|&a, &b| natural_order(&self.layer_names[a], &self.layer_names[b]));
        let tops = (0..self.cells.len()).filter(|&cell| !is_placed[cell]).collect();
        let Self { cells, layer_names, .. } = self;
        Ok(Layout { format, unit, layer_names, layer_order, cells, bottom_up, tops, warnings })
    }
}

/// Orders runs of digits by their value, so that 9/0 comes before 10/0 and met2 before met10.
fn natural_order(a: &str, b: &str) -> Ordering {
    fn runs(name: &str) -> impl Iterator<Item = (bool, usize, &[u8])> {
        let runs = name.as_bytes().chunk_by(|a, b| a.is_ascii_digit() == b.is_ascii_digit());
        runs.map(
            |run| if run[0].is_ascii_digit() { (false, run.len(), run) } else { (true, 0, run) },
        )
    }
    runs(a).cmp(runs(b))
}

/// A depth-first search on a stack of its own, since a file may nest cells to any depth.
fn bottom_up(cells: &[Cell]) -> Result<Vec<CellId>, Cycle> {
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
