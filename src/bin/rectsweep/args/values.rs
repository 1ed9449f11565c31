//! The words and numbers that flags take.

use bigdecimal::{BigDecimal, Signed};
use clap::builder::{PossibleValuesParser, TypedValueParser};
use rectsweep::analysis::EdgePolicy;
use rectsweep::format::{DecimalMark, Format};
use rectsweep::report::View;
use rectsweep::{Engine, Touch};

use crate::output::geometry::GeometryFormat;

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
/// By the extension of the file.
pub const GEOMETRY_FORMATS: &[(&str, GeometryFormat)] = &[
    ("gds", GeometryFormat::Gdsii),
    ("gds2", GeometryFormat::Gdsii),
    ("gdsii", GeometryFormat::Gdsii),
    ("geojson", GeometryFormat::GeoJson),
    ("json", GeometryFormat::GeoJson),
    ("csv", GeometryFormat::Csv),
];
pub const DECIMAL_MARKS: &[(&str, DecimalMark)] =
    &[("point", DecimalMark::Point), ("comma", DecimalMark::Comma)];
pub const EDGE_POLICIES: &[(&str, EdgePolicy)] =
    &[("shift", EdgePolicy::Shift), ("clip", EdgePolicy::Clip), ("pad", EdgePolicy::Pad)];
pub const VIEWS: &[(&str, View)] = &[
    ("layers", View::Layers),
    ("components", View::Components),
    ("clique", View::Clique),
    ("density", View::Density),
];

pub const OVERLAP: (&str, Touch) = ("overlap", Touch::Overlap);
pub const EDGE: (&str, Touch) = ("edge", Touch::Edge);
pub const CORNER: (&str, Touch) = ("corner", Touch::Corner);

pub const AUTO: (&str, Engine) = ("auto", Engine::Auto);
pub const HEAP: (&str, Engine) = ("heap", Engine::Heap);
pub const MEASURE: (&str, Engine) = ("measure", Engine::Measure);
pub const STABBING: (&str, Engine) = ("stabbing", Engine::Stabbing);
pub const RED_BLACK: (&str, Engine) = ("redblack", Engine::RedBlack);
pub const ZIP: (&str, Engine) = ("zip", Engine::Zip);
pub const INTERVAL: (&str, Engine) = ("interval", Engine::Interval);

/// Beyond any grid. Spelling out 1e999999999 would take all memory.
const MOST_EXPONENT: i64 = 60;

pub fn choice<T: Copy>(choices: &[(&str, T)], word: &str) -> Result<T, String> {
    let found = choices.iter().find(|choice| choice.0.eq_ignore_ascii_case(word));
    let words = || choices.iter().map(|choice| choice.0).collect::<Vec<_>>().join(", ");
    found.map(|choice| choice.1).ok_or_else(|| format!("\"{word}\" is not one of {}", words()))
}

/// Parses one of a few words into its value.
pub fn one_of<T: Copy + Send + Sync>(
    choices: &'static [(&str, T)],
) -> impl TypedValueParser<Value = T> {
    PossibleValuesParser::new(choices.iter().map(|choice| choice.0))
        .try_map(|word| choice(choices, &word))
}

fn number(text: &str) -> Result<BigDecimal, String> {
    let number: BigDecimal =
        text.trim().parse().map_err(|_| format!("\"{text}\" is not a number"))?;
    let is_in_range = (-MOST_EXPONENT..=MOST_EXPONENT).contains(&number.fractional_digit_count());
    is_in_range.then_some(number).ok_or_else(|| format!("{text} is out of range"))
}

pub fn length(text: &str) -> Result<BigDecimal, String> {
    Some(number(text)?)
        .filter(Signed::is_positive)
        .ok_or_else(|| format!("a length must be positive, not {text}"))
}

pub fn microns(text: &str) -> Result<f64, String> {
    length(text)?;
    text.trim().parse().map_err(|_| format!("\"{text}\" is not a number"))
}

/// A percentage, as a share from 0 to 1.
pub fn percent(text: &str) -> Result<f64, String> {
    let percent = text.trim().trim_end_matches('%').trim().parse::<f64>().ok();
    let share =
        percent.filter(|percent| (0.0..=100.0).contains(percent)).map(|percent| percent / 100.0);
    share.ok_or_else(|| format!("\"{text}\" is not a percentage from 0 to 100"))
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

/// A region, as a user writes it.
#[derive(Clone, Debug)]
pub enum RegionSpec {
    Corners(Box<[BigDecimal; 4]>),
    Layer(String),
}

impl RegionSpec {
    pub fn parse(text: &str) -> Result<Self, String> {
        let numbers: Vec<_> = text.split(',').map(number).collect();
        // A layer's name may be a number, but a list that begins with one is meant as a box.
        if numbers.len() == 1 || numbers[0].is_err() {
            return Ok(Self::Layer(text.into()));
        }
        let numbers = numbers.into_iter().collect::<Result<Vec<_>, _>>()?;
        numbers
            .try_into()
            .map(Self::Corners)
            .map_err(|_| "a box is four numbers: x0,y0,x1,y1".into())
    }

    pub fn lengths(&self) -> &[BigDecimal] {
        if let Self::Corners(corners) = self { &corners[..] } else { &[] }
    }
}
