//! A collection with a feature for each polygon, in the file's units.

use std::io::Write;

use crate::analysis::MergedForm;
use crate::layout::scale::Scale;

use super::{GeometryWriter, Target};

pub struct GeoJson<'a> {
    out: &'a mut dyn Write,
    scale: &'a Scale,
    /// What each feature of the layer begins with.
    head: String,
    is_empty: bool,
}

impl<'a> GeoJson<'a> {
    pub fn begin(out: &'a mut dyn Write, scale: &'a Scale) -> anyhow::Result<Self> {
        out.write_all(br#"{"type":"FeatureCollection","features":["#)?;
        Ok(Self { out, scale, head: String::new(), is_empty: true })
    }
}

impl GeometryWriter for GeoJson<'_> {
    fn form(&self) -> MergedForm {
        MergedForm::Rings
    }

    fn begin_layer(&mut self, layer: Target<'_>) {
        let properties = serde_json::json!({ "layer": layer.name });
        self.head = format!(
            r#"{{"type":"Feature","properties":{properties},"geometry":{{"type":"Polygon","coordinates":"#
        );
    }

    fn polygon(&mut self, rings: &[&[[i64; 2]]]) -> anyhow::Result<()> {
        let comma = if std::mem::take(&mut self.is_empty) { "" } else { "," };
        write!(self.out, "{comma}\n{}", self.head)?;
        for (place, ring) in rings.iter().enumerate() {
            self.out.write_all(if place == 0 { b"[" } else { b"]," })?;
            for (place, vertex) in ring.iter().chain(&ring[..1]).enumerate() {
                let [x, y] = vertex.map(|steps| self.scale.coordinate(steps));
                write!(self.out, "{}[{x},{y}]", if place == 0 { '[' } else { ',' })?;
            }
        }
        Ok(self.out.write_all(b"]]}}")?)
    }

    fn finish(self: Box<Self>) -> anyhow::Result<()> {
        Ok(self.out.write_all(b"\n]}\n")?)
    }
}
