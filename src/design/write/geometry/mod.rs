//! Writing polygons as they come.

mod csv;
mod gdsii;
mod geojson;

use std::io::Write;

use crate::analysis::MergedForm;
use crate::layout::scale::Scale;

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
}

impl GeometryFormat {
    pub(crate) fn begin<'a>(
        self,
        out: &'a mut dyn Write,
        top: Option<&str>,
        scale: &'a Scale,
    ) -> anyhow::Result<Box<dyn GeometryWriter + 'a>> {
        Ok(match self {
            Self::Gdsii => Box::new(gdsii::Gdsii::begin(out, top, scale)?),
            Self::GeoJson => Box::new(geojson::GeoJson::begin(out, scale)?),
            Self::Csv => Box::new(csv::Csv::begin(out, scale)?),
        })
    }
}

/// The layer that polygons are written to. A format has names or numbers.
pub struct Target<'a> {
    pub name: &'a str,
    pub number: [u16; 2],
}

pub trait GeometryWriter {
    /// The form in which the writer takes polygons.
    fn form(&self) -> MergedForm;

    fn begin_layer(&mut self, layer: Target<'_>);

    /// The vertices count steps of the grid.
    fn polygon(&mut self, rings: &[&[[i64; 2]]]) -> anyhow::Result<()>;

    fn finish(self: Box<Self>) -> anyhow::Result<()>;
}
