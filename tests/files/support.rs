//! Reading a layout from bytes, and running the binary.

use std::io::Write;
use std::path::PathBuf;
use std::process::{Command, Stdio};

use rectsweep::Sweep;
use rectsweep::analysis::Material;
use rectsweep::format::{ReadError, ReadOptions, read_bytes};
use rectsweep::layout::Layout;
use serde_json::Value;

pub const SAMPLE: &str = "testdata/sample.gds";

pub fn read(bytes: impl AsRef<[u8]>) -> Layout {
    read_bytes("test", bytes.as_ref(), &ReadOptions::new())
        .unwrap_or_else(|error| panic!("{error}"))
}

pub fn refusal(bytes: impl AsRef<[u8]>) -> ReadError {
    read_bytes("test", bytes.as_ref(), &ReadOptions::new()).expect_err("the file must be refused")
}

pub fn material<'a>(layout: &'a Layout, layer: &str) -> Material<'a> {
    Material::new(&layout.top(None).unwrap(), layer).unwrap()
}

/// Area and perimeter, in steps of the grid.
pub fn measures(layout: &Layout, layer: &str) -> [u128; 2] {
    let size = material(layout, layer).size(&Sweep::new()).unwrap();
    [size.area(), size.perimeter()].map(|amount| amount.to_integer().expect("a whole number"))
}

/// Area and perimeter in the file's units.
pub fn size(layout: &Layout, layer: &str) -> [f64; 2] {
    let (size, steps) = (
        material(layout, layer).size(&Sweep::new()).unwrap(),
        layout.unit().steps_per_file_unit() as f64,
    );
    [size.area().to_f64() / (steps * steps), size.perimeter().to_f64() / steps]
}

/// As [`boxes`], in the file's units.
pub fn file_boxes(layout: &Layout, layer: &str) -> Vec<[f64; 4]> {
    let steps = layout.unit().steps_per_file_unit() as f64;
    boxes(layout, layer)
        .into_iter()
        .map(|corners| corners.map(|corner| corner as f64 / steps))
        .collect()
}

#[track_caller]
pub fn assert_boxes(layout: &Layout, layer: &str, expected: &[[i32; 4]]) {
    assert_eq!(
        file_boxes(layout, layer),
        expected.iter().map(|corners| corners.map(f64::from)).collect::<Vec<_>>()
    );
}

/// A scratch folder that holds some files.
pub struct Folder(tempfile::TempDir);

impl Folder {
    pub fn with(files: &[(&str, &str)]) -> Self {
        let folder = Self(tempfile::tempdir().unwrap());
        files.iter().for_each(|(name, text)| folder.write(name, text));
        folder
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, bytes: impl AsRef<[u8]>) {
        std::fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        std::fs::write(self.path(name), bytes).unwrap();
    }

    pub fn read(&self, name: &str, options: &ReadOptions) -> Result<Layout, ReadError> {
        rectsweep::format::read(self.path(name), options)
    }

    pub fn run(&self, words: &str) -> Run {
        finish(command(words).current_dir(self.0.path()), b"")
    }
}

/// The bounding box of every shape, sorted.
pub fn boxes(layout: &Layout, layer: &str) -> Vec<[i64; 4]> {
    let layer = layout.top(None).unwrap().layer(layer).unwrap();
    let shapes = layer.extent().map(|extent| layer.shapes_in(extent)).unwrap_or_default();
    let mut boxes: Vec<_> = shapes.iter().map(|shape| shape.bounds().corners()).collect();
    boxes.sort_unstable();
    boxes
}

#[track_caller]
pub fn assert_mentions(text: impl ToString, phrases: &[&str]) {
    let text = text.to_string();
    for phrase in phrases {
        assert!(text.contains(phrase), "{text:?} does not mention {phrase:?}");
    }
}

#[track_caller]
pub fn assert_warns(layout: &Layout, phrases: &[&str]) {
    assert_mentions(layout.warnings().join("\n"), phrases);
}

/// One key of each row of a JSON list.
pub fn column(rows: &Value, key: &str) -> Value {
    rows.as_array().unwrap().iter().map(|row| row[key].clone()).collect()
}

/// All text of an SVG file.
pub fn texts(svg: &str) -> String {
    let document = roxmltree::Document::parse(svg).unwrap();
    document.descendants().filter(|node| node.is_text()).filter_map(|node| node.text()).collect()
}

pub struct Run {
    pub code: i32,
    pub out: String,
    pub err: String,
}

impl Run {
    #[track_caller]
    pub fn json(&self) -> Value {
        serde_json::from_str(&self.out).unwrap_or_else(|_| panic!("no JSON, but: {}", self.err))
    }

    #[track_caller]
    pub fn assert_fails(&self, phrases: &[&str]) {
        assert_eq!((self.code, &*self.out), (2, ""), "{}", self.err);
        assert_mentions(&self.err, phrases);
    }
}

/// The binary with these words as arguments, and all three streams piped. `␣` is a space within one.
pub fn command(words: &str) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_rectsweep"));
    command
        .args(words.split(' ').map(|word| word.replace('␣', " ")))
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .stderr(Stdio::piped());
    command
}

pub fn run(words: &str, input: impl AsRef<[u8]>) -> Run {
    finish(&mut command(words), input.as_ref())
}

fn finish(command: &mut Command, input: &[u8]) -> Run {
    let mut child = command.spawn().unwrap();
    // A run that refuses its arguments does not read its input.
    let _ = child.stdin.take().unwrap().write_all(input);
    let output = child.wait_with_output().unwrap();
    let text = |bytes| String::from_utf8(bytes).unwrap();
    Run { code: output.status.code().unwrap(), out: text(output.stdout), err: text(output.stderr) }
}
