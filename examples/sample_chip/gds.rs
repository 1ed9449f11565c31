//! Just enough of a GDSII writer for the sample chip and the tests.

pub type Point = [i32; 2];
/// A layer number and a datatype.
pub type Layer = [u16; 2];

pub const MIRRORED: u16 = 0x8000;

/// A record's type and the type of its data.
pub type Tag = [u8; 2];
pub const BOUNDARY: Tag = [0x08, 0];
pub const PATH: Tag = [0x09, 0];
pub const SREF: Tag = [0x0a, 0];
pub const AREF: Tag = [0x0b, 0];
pub const TEXT: Tag = [0x0c, 0];
pub const LAYER: Tag = [0x0d, 2];
pub const DATATYPE: Tag = [0x0e, 2];
pub const WIDTH: Tag = [0x0f, 3];
pub const XY: Tag = [0x10, 3];
pub const ENDEL: Tag = [0x11, 0];
pub const SNAME: Tag = [0x12, 6];
pub const COLROW: Tag = [0x13, 2];
pub const TEXTTYPE: Tag = [0x16, 2];
pub const STRING: Tag = [0x19, 6];
pub const STRANS: Tag = [0x1a, 1];
pub const PATHTYPE: Tag = [0x21, 2];

/// A library, by default on a grid of 1 nm.
pub struct Gds(Vec<u8>);

impl Gds {
    pub fn library(name: &str) -> Self {
        Self::with_unit(name, 1e-9)
    }

    pub fn with_unit(name: &str, metres: f64) -> Self {
        let mut gds = Self(Vec::new());
        gds.shorts([0x00, 2], &[600])
            .shorts([0x01, 2], &[0; 12])
            .text([0x02, 6], name)
            .reals([0x03, 5], &[metres / 1e-9 * 1e-3, metres]);
        gds
    }

    pub fn record(&mut self, tag: Tag, data: &[u8]) -> &mut Self {
        self.0.extend(u16::try_from(4 + data.len()).expect("the record is too long").to_be_bytes());
        self.0.extend(tag.iter().chain(data));
        self
    }

    pub fn shorts(&mut self, tag: Tag, values: &[u16]) -> &mut Self {
        self.record(tag, &values.iter().flat_map(|value| value.to_be_bytes()).collect::<Vec<_>>())
    }

    pub fn ints(&mut self, tag: Tag, values: &[i32]) -> &mut Self {
        self.record(tag, &values.iter().flat_map(|value| value.to_be_bytes()).collect::<Vec<_>>())
    }

    pub fn reals(&mut self, tag: Tag, values: &[f64]) -> &mut Self {
        let encode = |value: &f64| {
            let exponent = (-64..64)
                .find(|&power| value.abs() < 16_f64.powi(power))
                .expect("the real is too large");
            let fraction = (value.abs() * 16_f64.powi(14 - exponent)) as u64;
            (u64::from(*value < 0.0) << 63 | ((exponent + 64) as u64) << 56 | fraction)
                .to_be_bytes()
        };
        self.record(tag, &values.iter().flat_map(encode).collect::<Vec<_>>())
    }

    pub fn text(&mut self, tag: Tag, text: &str) -> &mut Self {
        let mut padded = text.as_bytes().to_vec();
        padded.resize(text.len().next_multiple_of(2), 0);
        self.record(tag, &padded)
    }

    pub fn cell(&mut self, name: &str, contents: impl FnOnce(&mut Self)) -> &mut Self {
        contents(self.shorts([0x05, 2], &[0; 12]).text([0x06, 6], name));
        self.record([0x07, 0], &[])
    }

    /// Begins an element on a layer.
    pub fn begin(&mut self, tag: Tag, [layer, datatype]: Layer) -> &mut Self {
        self.record(tag, &[]).shorts(LAYER, &[layer]).shorts(DATATYPE, &[datatype])
    }

    /// Begins an SREF or an AREF.
    pub fn begin_instance(&mut self, tag: Tag, cell: &str, flags: u16) -> &mut Self {
        self.record(tag, &[]).text(SNAME, cell).shorts(STRANS, &[flags])
    }

    /// Ends an element with its points.
    pub fn end(&mut self, points: &[Point]) {
        self.ints(XY, points.as_flattened()).record(ENDEL, &[]);
    }

    pub fn polygon(&mut self, layer: Layer, vertices: &[Point]) {
        self.begin(BOUNDARY, layer).end(&[vertices, &vertices[..1]].concat());
    }

    pub fn rect(&mut self, layer: Layer, [x0, y0, x1, y1]: [i32; 4]) {
        self.polygon(layer, &[[x0, y0], [x1, y0], [x1, y1], [x0, y1]]);
    }

    pub fn path(&mut self, layer: Layer, path_type: u16, width: i32, points: &[Point]) {
        self.begin(PATH, layer).shorts(PATHTYPE, &[path_type]).ints(WIDTH, &[width]).end(points);
    }

    pub fn label(&mut self, [layer, text_type]: Layer, text: &str, at: Point) {
        self.record(TEXT, &[]).shorts(LAYER, &[layer]).shorts(TEXTTYPE, &[text_type]);
        self.ints(XY, &at).text(STRING, text).record(ENDEL, &[]);
    }

    pub fn place(&mut self, cell: &str, flags: u16, at: Point) {
        self.begin_instance(SREF, cell, flags).end(&[at]);
    }

    pub fn array(&mut self, cell: &str, [x, y]: Point, counts: [u16; 2], pitch: [i32; 2]) {
        let [width, height] = [0, 1].map(|axis| i32::from(counts[axis]) * pitch[axis]);
        self.begin_instance(AREF, cell, 0).shorts(COLROW, &counts).end(&[
            [x, y],
            [x + width, y],
            [x, y + height],
        ]);
    }

    pub fn finish(&mut self) -> Vec<u8> {
        std::mem::take(&mut self.record([0x04, 0], &[]).0)
    }
}
