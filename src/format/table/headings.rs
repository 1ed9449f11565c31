//! The words that head a table's columns.

use crate::format::text::is_among;

/// Two opposite corners: x and y of the first, then of the second.
pub(super) const CORNERS: [[&str; 4]; 12] = [
    ["x0", "y0", "x1", "y1"],
    ["x1", "y1", "x2", "y2"],
    ["xmin", "ymin", "xmax", "ymax"],
    ["minx", "miny", "maxx", "maxy"],
    ["llx", "lly", "urx", "ury"],
    ["xll", "yll", "xur", "yur"],
    ["xlo", "ylo", "xhi", "yhi"],
    ["xlow", "ylow", "xhigh", "yhigh"],
    ["xl", "yl", "xh", "yh"],
    ["lx", "ly", "ux", "uy"],
    ["left", "bottom", "right", "top"],
    ["leftx", "bottomy", "rightx", "topy"],
];
/// Corners from which a size extends towards greater x and y. Images count y from their top.
pub(super) const ORIGINS: [[&str; 2]; 2] = [["x", "y"], ["left", "top"]];
pub(super) const CENTRES: [[&str; 2]; 6] = [
    ["cx", "cy"],
    ["xc", "yc"],
    ["xcenter", "ycenter"],
    ["xcentre", "ycentre"],
    ["centerx", "centery"],
    ["centrex", "centrey"],
];
pub(super) const SIZES: [[&str; 2]; 2] = [["width", "height"], ["w", "h"]];

// In each of these lists, earlier words take precedence.
pub(super) const LAYERS: [&str; 7] =
    ["layer", "layername", "layerid", "layernumber", "layernum", "layerno", "gdslayer"];
pub(super) const DATATYPES: [&str; 2] = ["datatype", "gdsdatatype"];
pub(super) const NAMES: [&str; 6] = ["name", "instance", "inst", "label", "cell", "id"];

pub(super) const KNOWN_HEADERS: &str = "x0 y0 x1 y1, x1 y1 x2 y2, xmin ymin xmax ymax, \
    llx lly urx ury, left bottom right top, x y width height, or cx cy width height";

/// The units that are recognised as a suffix without brackets, as in `x_um`.
const SUFFIX_UNITS: &str = "nm um mm dbu px";
const OTHER_UNITS: &str =
    "cm m km in inch inches mil mils ft pt pixel pixels micron microns lambda";

/// Prefixes of words that refer to position, form, repetition or layer.
const GEOMETRIC_STEMS: &str = "orient rot angle theta flip mirror transform scale magnif offset \
    origin anchor center centre radius pitch repeat polygon points vertices geom wkt hole \
    layer lyr datatype purpose metal material mask level unit";
/// Words for names, scores and other attributes that do not affect geometry.
const DESCRIPTIVE: &str = "name instance inst label cell id net block macro master pin index idx \
    unnamed row line no nr note notes comment comments remark description color colour class \
    category score conf confidence prob probability weight power temp temperature cost price \
    area perimeter file filename source frame page date time timestamp version";

pub(super) fn is_unit(word: &str) -> bool {
    let word = word.replace(['µ', 'μ'], "u");
    is_among(&word, SUFFIX_UNITS) || is_among(&word, OTHER_UNITS)
}

/// Whether a column that is not read could change the geometry.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Relevance {
    Geometric,
    Unknown,
    Descriptive,
}

/// A heading in lower case and without punctuation: `X_Min (µm)` has the word `xmin` and the unit
/// `um`.
#[derive(Clone, Debug)]
pub(super) struct Heading {
    pub word: String,
    pub unit: String,
    /// The word as split at its punctuation: `x` and `min`.
    parts: Vec<String>,
}

impl Heading {
    pub(super) fn new(text: &str) -> Self {
        let text = text.to_lowercase().replace(['µ', 'μ'], "u");
        let suffix =
            || text.rsplit_once(['_', ' ', '/']).filter(|(_, unit)| is_among(unit, SUFFIX_UNITS));
        let (word, unit) = text.split_once(['(', '[']).or_else(suffix).unwrap_or((&text, ""));
        let parts = word.split(|sign: char| !sign.is_alphanumeric());
        let mut parts: Vec<String> =
            parts.filter(|part| !part.is_empty()).map(String::from).collect();
        let mut unit: String = unit.chars().filter(|sign| sign.is_alphanumeric()).collect();
        if is_among(&unit, "center centre") {
            parts.push(std::mem::take(&mut unit));
        }
        Self { word: parts.concat(), unit, parts }
    }

    pub(super) fn is_coordinate(&self) -> bool {
        is_coordinate(&self.word)
    }

    pub(super) fn relevance(&self) -> Relevance {
        let (Some(first), Some(last)) = (self.parts.first(), self.parts.last()) else {
            return Relevance::Descriptive;
        };
        let is_geometric = |part: &String| {
            is_coordinate(part) || GEOMETRIC_STEMS.split(' ').any(|stem| part.starts_with(stem))
        };
        if is_among(first, "image img") {
            Relevance::Descriptive
        } else if self.parts.iter().chain([&self.word]).any(is_geometric) {
            Relevance::Geometric
        } else if is_among(first, DESCRIPTIVE) || is_among(last, DESCRIPTIVE) {
            Relevance::Descriptive
        } else {
            Relevance::Unknown
        }
    }
}

fn is_coordinate(word: &str) -> bool {
    let pairs = [&ORIGINS[..], &CENTRES, &SIZES].into_iter().flatten().flatten();
    let is_vertex = word.strip_prefix(['x', 'y']).is_some_and(|rest| rest.parse::<u8>().is_ok());
    is_vertex || CORNERS.iter().flatten().chain(pairs).any(|&known| known == word)
}
