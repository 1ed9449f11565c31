//! Making cells of the vias and macros that a design uses.

use std::collections::HashMap;

use super::grid::{Grid, Scale};
use super::layer::Purpose;
use super::library::{Drawing, Item, Kind, Library};
use crate::format::ReadError;
use crate::format::reading::Reading;
use crate::geometry::path::{Ends, Path};
use crate::geometry::transform::Transform;
use crate::geometry::{Point, Rect};
use crate::layout::cell::{CellId, Instance};
use crate::layout::repetition::Repetition;

/// The library, and the cells made of it so far.
pub(super) struct Cells<'l> {
    pub library: &'l Library,
    pub grid: Grid,
    vias: HashMap<String, Via>,
    macros: HashMap<String, (CellId, Option<Rect<i64>>)>,
}

#[derive(Clone, Debug)]
pub(super) struct Via {
    pub cell: CellId,
    /// The layers that a wire may come on and leave on.
    pub metals: Vec<String>,
}

impl<'l> Cells<'l> {
    pub(super) fn new(library: &'l Library, grid: Grid) -> Self {
        Self { library, grid, vias: HashMap::new(), macros: HashMap::new() }
    }

    /// A via of the DEF or the LEF. An unknown one is a missing cell, and so is named in a warning.
    pub(super) fn via(&mut self, name: &str, reading: &mut Reading) -> Result<&Via, ReadError> {
        if !self.vias.contains_key(name) {
            match self.library.vias.get(name) {
                Some(drawing) => self.define_via(name, drawing, self.grid.lef, reading)?,
                None => drop(self.vias.insert(
                    name.into(),
                    Via { cell: reading.layout.new_cell(Some(name)), metals: Vec::new() },
                )),
            }
        }
        Ok(&self.vias[name])
    }

    pub(super) fn define_via(
        &mut self,
        name: &str,
        drawing: &Drawing,
        scale: Scale,
        reading: &mut Reading,
    ) -> Result<(), ReadError> {
        if drawing.items.iter().any(|item| matches!(item.kind, Kind::Via)) {
            return Err(ReadError::malformed(format!("the via {name} holds another via")));
        }
        let mut metals: Vec<String> =
            match drawing.generated.as_ref().and_then(|generated| generated.layers.clone()) {
                Some([lower, _, upper]) => vec![lower, upper],
                None => drawing.items.iter().map(|item| item.name.clone()).collect(),
            };
        metals.retain(|name| {
            self.library.layers.get(name).is_none_or(|layer| layer.purpose == Purpose::Conductor)
        });
        metals.sort();
        metals.dedup();
        let cell = self.draw(name, drawing, scale, reading)?;
        self.vias.insert(name.into(), Via { cell, metals });
        Ok(())
    }

    /// A macro's cell, and its outline unless no LEF defines it.
    pub(super) fn of_macro(
        &mut self,
        name: &str,
        reading: &mut Reading,
    ) -> Result<(CellId, Option<Rect<i64>>), ReadError> {
        if let Some(&known) = self.macros.get(name) {
            return Ok(known);
        }
        let made = match self.library.macros.get(name) {
            None => (reading.layout.new_cell(Some(name)), None),
            Some(defined) => {
                let scale = self.grid.lef;
                let ([x, y], [width, height]) =
                    (scale.point(defined.origin, reading)?, scale.point(defined.size, reading)?);
                (
                    self.draw(name, &defined.drawing, scale, reading)?,
                    Some(Rect::new(-x, -y, width - x, height - y)),
                )
            }
        };
        self.macros.insert(name.into(), made);
        Ok(made)
    }

    fn draw(
        &mut self,
        name: &str,
        drawing: &Drawing,
        scale: Scale,
        reading: &mut Reading,
    ) -> Result<CellId, ReadError> {
        let cell = reading.layout.define_unnamed();
        reading.layout.rename(cell, name);
        let user = reading.cell_name.replace(name.into());
        drawing.generated.iter().try_for_each(|generated| generated.draw(cell, scale, reading))?;
        drawing.items.iter().try_for_each(|item| {
            self.draw_item(item, cell, scale, Transform::default(), reading)
        })?;
        reading.cell_name = user;
        Ok(cell)
    }

    /// Only an item without an array may be turned.
    pub(super) fn draw_item(
        &mut self,
        item: &Item,
        cell: CellId,
        scale: Scale,
        placing: Transform,
        reading: &mut Reading,
    ) -> Result<(), ReadError> {
        let local = item
            .points
            .iter()
            .map(|&spot| scale.point(spot, reading))
            .collect::<Result<Vec<Point>, _>>()?;
        let points: Vec<Point> = local.iter().map(|&point| placing.point(point)).collect();
        let repetition = match item.array {
            Some((counts, pitch)) => Repetition::grid(counts, scale.point(pitch, reading)?),
            None => Repetition::Once,
        };
        let figure = match item.kind {
            Kind::Via => {
                let via = self.via(&item.name, reading)?.cell;
                reading.layout.place(
                    cell,
                    Instance {
                        cell: via,
                        transform: placing.after(Transform::shift(local[0])),
                        repetition,
                    },
                );
                return Ok(());
            }
            Kind::Rect => reading.rect([points[0][0], points[0][1], points[1][0], points[1][1]])?,
            Kind::Polygon => reading.polygon(&points)?,
            Kind::Path(width) => {
                let width =
                    width.or(self.library.layers.get(&item.name).and_then(|layer| layer.width));
                let half_width =
                    scale.length(width.ok_or_else(|| no_width(&item.name))?, reading)? / 2;
                reading.path(&Path {
                    points: &points,
                    half_width,
                    extensions: [half_width; 2],
                    ends: Ends::Square,
                })?
            }
        };
        let layer = reading.layout.layer(&item.name);
        match (figure, repetition) {
            (figure, Repetition::Once) | (figure @ None, _) => reading.add(cell, layer, figure),
            (Some(figure), repetition) => {
                let part = reading.layout.define_part(cell, layer, figure);
                reading.layout.place(
                    cell,
                    Instance { cell: part, transform: Transform::default(), repetition },
                );
            }
        }
        Ok(())
    }
}

pub(super) fn no_width(layer: &str) -> ReadError {
    ReadError::incomplete(format!(
        "wires on {layer} take their width from the technology LEF; pass it with --lef FILE"
    ))
}
