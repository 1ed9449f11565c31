//! Writing polygons as they come.

mod csv;
mod gdsii;
mod geojson;

use crate::analysis::MergedForm;

pub use self::csv::Csv;
pub use self::gdsii::Gdsii;
pub use self::geojson::GeoJson;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum GeometryFormat {
    Gdsii,
    GeoJson,
    Csv,
}

/// The layer that polygons are written to. A format has names or numbers.
pub struct Target<'a> {
    pub name: &'a str,
    pub number: [u16; 2],
}

pub trait GeometryWriter {
    /// The form in which it takes polygons.
    fn form(&self) -> MergedForm;

    fn begin_layer(&mut self, layer: Target<'_>);

    /// The vertices count steps of the grid.
    fn polygon(&mut self, rings: &[&[[i64; 2]]]) -> anyhow::Result<()>;

    fn finish(self: Box<Self>) -> anyhow::Result<()>;
}
