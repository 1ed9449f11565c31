//! Writing polygons as they come.

mod csv;
mod gdsii;
mod geojson;
mod host;
mod oasis;

use std::io::Write;

pub use self::host::{Host, unused_name};
use crate::analysis::MergedForm;
use crate::layout::rect_array::RectArray;
use crate::layout::scale::Scale;

/// Many readers of GDSII take a record's length as signed. That leaves room for 4,095 points, and the
/// first vertex is written twice. OASIS gets the same polygons, so that it converts to GDSII as it is.
const MOST_VERTICES: usize = 4094;

/// A file format that merged polygons can be [written](crate::design::Query::write_polygons) in.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum GeometryFormat {
    /// One flat cell, in which cut lines join holes to their polygons.
    Gdsii,
    /// A feature for each polygon, with its holes.
    GeoJson,
    /// A table of disjoint rectangles.
    Csv,
    /// One flat cell with the polygons of GDSII, compressed, in which equal shapes share a record.
    Oasis,
}

impl GeometryFormat {
    /// Whether the format has cells, and numbers its layers.
    pub(crate) fn is_layout(self) -> bool {
        matches!(self, Self::Gdsii | Self::Oasis)
    }
}

/// What geometry is written as.
pub struct Output<'a> {
    pub format: GeometryFormat,
    /// The name of the cell that holds the geometry.
    pub cell: Option<&'a str>,
    /// A file that is written around that cell, and places it. The format must then be GDSII.
    pub host: Option<&'a Host>,
}

impl Output<'_> {
    /// Writes a whole file, with the geometry that `add` gives to the writer.
    pub(crate) fn write<T>(
        &self,
        out: &mut dyn Write,
        scale: &Scale,
        add: impl FnOnce(&mut dyn GeometryWriter) -> anyhow::Result<T>,
    ) -> anyhow::Result<T> {
        let cell = self.cell.filter(|name| !name.is_empty()).unwrap_or("TOP");
        let mut writer: Box<dyn GeometryWriter> = match self.format {
            GeometryFormat::Gdsii => Box::new(gdsii::Gdsii::begin(out, cell, scale, self.host)?),
            GeometryFormat::Oasis => Box::new(oasis::Oasis::begin(out, cell, scale)?),
            GeometryFormat::GeoJson => Box::new(geojson::GeoJson::begin(out, scale)?),
            GeometryFormat::Csv => Box::new(csv::Csv::begin(out, scale)?),
        };
        let added = add(&mut *writer)?;
        writer.finish().map(|()| added)
    }
}

/// The layer that polygons are written to. A format has names or numbers.
pub struct Target<'a> {
    pub name: &'a str,
    pub number: [u16; 2],
}

pub(crate) trait GeometryWriter {
    /// The form in which the writer takes polygons.
    fn form(&self) -> MergedForm;

    fn begin_layer(&mut self, layer: Target<'_>);

    /// The vertices count steps of the grid.
    fn polygon(&mut self, rings: &[&[[i64; 2]]]) -> anyhow::Result<()>;

    fn array(&mut self, array: &RectArray) -> anyhow::Result<()> {
        array.rects().try_for_each(|rect| self.polygon(&[&rect.vertices()]))
    }

    fn finish(self: Box<Self>) -> anyhow::Result<()>;
}
