//! The words and numbers in which the command line and Python take options. It is not a part of the API.

use super::GeometryFormat;
use crate::format::{DecimalMark, Format};
use crate::layout::WarningKind;
#[cfg(feature = "report")]
use crate::report::View;
pub use crate::tech::values::{EDGE_POLICIES, choice};
use crate::{Engine, Touch};

pub const WARNING_KINDS: &[(&str, WarningKind)] = WarningKind::WORDS;
pub const FORMATS: &[(&str, Format)] = &[
    ("gds", Format::Gdsii),
    ("oasis", Format::Oasis),
    ("cif", Format::Cif),
    ("magic", Format::Magic),
    ("def", Format::Def),
    ("bookshelf", Format::Bookshelf),
    ("geojson", Format::GeoJson),
    ("table", Format::Table),
];
/// The formats of merged polygons, by the extension of the file.
pub const GEOMETRY_FORMATS: &[(&str, GeometryFormat)] = &[
    ("gds", GeometryFormat::Gdsii),
    ("gds2", GeometryFormat::Gdsii),
    ("gdsii", GeometryFormat::Gdsii),
    ("oas", GeometryFormat::Oasis),
    ("oasis", GeometryFormat::Oasis),
    ("geojson", GeometryFormat::GeoJson),
    ("json", GeometryFormat::GeoJson),
    ("csv", GeometryFormat::Csv),
];
pub const DECIMAL_MARKS: &[(&str, DecimalMark)] =
    &[("point", DecimalMark::Point), ("comma", DecimalMark::Comma)];
#[cfg(feature = "report")]
pub const VIEWS: &[(&str, View)] = &[
    ("layers", View::Layers),
    ("components", View::Components),
    ("clique", View::Clique),
    ("density", View::Density),
];

pub const OVERLAP: (&str, Touch) = ("overlap", Touch::Overlap);
const EDGE: (&str, Touch) = ("edge", Touch::Edge);
pub const CORNER: (&str, Touch) = ("corner", Touch::Corner);
pub const TOUCHES: &[(&str, Touch)] = &[OVERLAP, EDGE, CORNER];

pub const AUTO: (&str, Engine) = ("auto", Engine::Auto);
pub const HEAP: (&str, Engine) = ("heap", Engine::Heap);
pub const MEASURE: (&str, Engine) = ("measure", Engine::Measure);
pub const STABBING: (&str, Engine) = ("stabbing", Engine::Stabbing);
pub const RED_BLACK: (&str, Engine) = ("redblack", Engine::RedBlack);
pub const ZIP: (&str, Engine) = ("zip", Engine::Zip);
pub const INTERVAL: (&str, Engine) = ("interval", Engine::Interval);
pub const ENGINES: &[(&str, Engine)] = &[AUTO, HEAP, MEASURE, STABBING, RED_BLACK, ZIP, INTERVAL];

pub fn microns(text: &str) -> Result<f64, String> {
    crate::tech::values::length(text)?;
    text.trim().parse().map_err(|_| format!("\"{text}\" is not a number"))
}

/// A whole number such as 5000 or 2e9. One beyond 64 bits is as good as no limit.
pub fn count(text: &str) -> Result<u64, String> {
    let count = text.parse::<f64>().ok().filter(|count| *count >= 0.0 && count.fract() == 0.0);
    count.map(|count| count as u64).ok_or_else(|| format!("\"{text}\" is not a whole number"))
}

/// A layer and a datatype of GDSII, such as 68/20.
pub fn layer_number(text: &str) -> Result<[u16; 2], String> {
    let (layer, datatype) = text.split_once('/').unwrap_or((text, "0"));
    let numbers = layer.trim().parse().ok().zip(datatype.trim().parse().ok());
    numbers
        .map(Into::into)
        .ok_or_else(|| format!("\"{text}\" is not two numbers up to 65535, such as 68/20"))
}

/// A [`layer_number`], and the layer before an equals sign that is to get it.
pub fn renumbering(text: &str) -> Result<(Option<String>, [u16; 2]), String> {
    let (layer, number) = text.rsplit_once('=').unzip();
    Ok((layer.map(|layer| layer.trim().into()), layer_number(number.unwrap_or(text))?))
}
