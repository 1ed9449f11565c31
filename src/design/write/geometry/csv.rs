//! A table of rectangles, in the file's units.

use std::io::Write;

use crate::analysis::MergedForm;
use crate::layout::scale::Scale;

use super::{GeometryWriter, Target};
use crate::design::write::csv::{inert, into_io};

pub struct Csv<'a> {
    writer: csv::Writer<&'a mut dyn Write>,
    scale: &'a Scale,
    layer: String,
}

impl<'a> Csv<'a> {
    pub fn begin(out: &'a mut dyn Write, scale: &'a Scale) -> anyhow::Result<Self> {
        let mut writer = csv::Writer::from_writer(out);
        writer.write_record(["layer", "x0", "y0", "x1", "y1"]).map_err(into_io)?;
        Ok(Self { writer, scale, layer: String::new() })
    }
}

impl GeometryWriter for Csv<'_> {
    fn form(&self) -> MergedForm {
        MergedForm::Rects
    }

    fn begin_layer(&mut self, layer: Target<'_>) {
        self.layer = inert(layer.name);
    }

    fn polygon(&mut self, rings: &[&[[i64; 2]]]) -> anyhow::Result<()> {
        self.writer.write_field(&self.layer).map_err(into_io)?;
        let corners = [rings[0][0], rings[0][2]].into_iter().flatten();
        Ok(self
            .writer
            .write_record(corners.map(|steps| self.scale.coordinate(steps)))
            .map_err(into_io)?)
    }

    fn finish(mut self: Box<Self>) -> anyhow::Result<()> {
        Ok(self.writer.flush()?)
    }
}
