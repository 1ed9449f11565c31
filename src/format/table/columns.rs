//! Which columns of a table hold what.

use std::borrow::Cow;

use crate::format::ReadError;

/// The columns' positions in a row.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Columns {
    /// x and y of one corner, then those of the opposite corner or the width and height.
    pub numbers: [usize; 4],
    pub has_sizes: bool,
    pub layer: Option<usize>,
    pub name: Option<usize>,
    /// The heading of every column.
    pub headings: Vec<String>,
}

const CORNERS: [[&str; 4]; 9] = [
    ["x0", "y0", "x1", "y1"],
    ["x1", "y1", "x2", "y2"],
    ["xmin", "ymin", "xmax", "ymax"],
    ["minx", "miny", "maxx", "maxy"],
    ["llx", "lly", "urx", "ury"],
    ["xll", "yll", "xur", "yur"],
    ["xlo", "ylo", "xhi", "yhi"],
    ["xl", "yl", "xh", "yh"],
    ["left", "bottom", "right", "top"],
];
/// Corners from which a size extends towards greater x and y. Images count y from their top.
const ORIGINS: [[&str; 2]; 2] = [["x", "y"], ["left", "top"]];
const SIZES: [[&str; 2]; 2] = [["width", "height"], ["w", "h"]];
const LAYERS: [&str; 2] = ["layer", "layername"];
/// The best first.
const NAMES: [&str; 6] = ["name", "instance", "inst", "label", "cell", "id"];

pub(super) const KNOWN_HEADERS: &str = "x0 y0 x1 y1, x1 y1 x2 y2, xmin ymin xmax ymax, llx lly urx ury, \
    left bottom right top, or x y width height";

/// A heading's word, in lower case and without punctuation, and its unit: `X_Min (µm)` gives
/// `xmin` and `um`.
fn word_and_unit(heading: &str) -> (String, String) {
    let heading = heading.to_lowercase().replace(['µ', 'μ'], "u");
    let (word, unit) = heading
        .split_once(['(', '['])
        .or_else(|| {
            heading
                .rsplit_once(['_', ' ', '/'])
                .filter(|(_, unit)| ["nm", "um", "mm", "dbu", "px"].contains(unit))
        })
        .unwrap_or((&heading, ""));
    let letters = |text: &str| text.chars().filter(|sign| sign.is_alphanumeric()).collect();
    (letters(word), letters(unit))
}

/// Whether a word could head a column of coordinates.
pub(super) fn is_coordinate_heading(heading: &str) -> bool {
    let known = [CORNERS.as_flattened(), ORIGINS.as_flattened(), SIZES.as_flattened()];
    known.concat().contains(&word_and_unit(heading).0.as_str())
}

impl Columns {
    /// Those of a table without a header.
    pub(super) fn plain() -> Self {
        let headings = CORNERS[0].map(String::from).into();
        Self { numbers: [0, 1, 2, 3], has_sizes: false, layer: None, name: None, headings }
    }

    /// `None` unless the fields name a rectangle's four numbers.
    pub(super) fn from_header(fields: &[Cow<'_, str>]) -> Result<Option<Self>, ReadError> {
        let (words, units): (Vec<_>, Vec<_>) =
            fields.iter().map(|field| word_and_unit(field)).unzip();
        let find = |wanted: &str| words.iter().position(|word| word == wanted);
        let find_all = |[a, b, c, d]: [&str; 4]| Some([find(a)?, find(b)?, find(c)?, find(d)?]);

        let corners: Vec<_> = CORNERS.into_iter().filter_map(find_all).collect();
        let origins = CORNERS.iter().map(|&[x, y, ..]| [x, y]);
        let origins = ORIGINS[..1].iter().copied().chain(origins).chain([ORIGINS[1]]);
        let mut sized =
            origins.flat_map(|[x, y]| SIZES.map(|[width, height]| [x, y, width, height]));
        let (numbers, has_sizes) = match corners[..] {
            [only] => (only, false),
            [] => match sized.find_map(find_all) {
                Some(numbers) => (numbers, true),
                None => return Ok(None),
            },
            _ => {
                return Err(ReadError::ambiguous("the header names more than one pair of corners"));
            }
        };
        let layer = LAYERS.into_iter().find_map(find);
        for &column in numbers.iter().chain(&layer) {
            if words[column + 1..].contains(&words[column]) {
                return Err(ReadError::ambiguous(format!(
                    "the header has two columns named {}",
                    fields[column]
                )));
            }
        }
        let mut stated_units =
            numbers.iter().map(|&column| &units[column]).filter(|unit| !unit.is_empty());
        if let Some(first) = stated_units.next()
            && let Some(other) = stated_units.find(|&unit| unit != first)
        {
            return Err(ReadError::ambiguous(format!(
                "the header mixes the units {first} and {other}"
            )));
        }
        let headings = fields.iter().map(|field| field.to_string()).collect();
        Ok(Some(Self {
            numbers,
            has_sizes,
            layer,
            name: NAMES.into_iter().find_map(find),
            headings,
        }))
    }
}
