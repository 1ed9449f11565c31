//! Which columns of a table hold what.

use super::headings::{
    CENTRES, CORNERS, DATATYPES, Heading, KNOWN_HEADERS, LAYERS, NAMES, ORIGINS, Relevance, SIZES,
};
use crate::format::ReadError;
use crate::format::error::quoted;

/// What a rectangle's four numbers are.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Form {
    Corners,
    CornerAndSize,
    CentreAndSize,
}

impl Form {
    pub(super) fn words(self) -> [&'static str; 4] {
        match self {
            Self::Corners => CORNERS[0],
            Self::CornerAndSize => ["x", "y", "width", "height"],
            Self::CentreAndSize => ["cx", "cy", "width", "height"],
        }
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Columns {
    /// In the order of the form's [words](Form::words).
    pub numbers: [usize; 4],
    pub form: Form,
    pub layer: Option<usize>,
    pub datatype: Option<usize>,
    pub name: Option<usize>,
    /// The heading of every column, as it was written.
    pub headings: Vec<String>,
}

impl Columns {
    /// `count` columns, of which only the four numbers are read.
    pub(super) fn of_numbers(numbers: [usize; 4], form: Form, count: usize) -> Self {
        let mut headings = vec!["_".to_string(); count];
        for (column, word) in numbers.into_iter().zip(form.words()) {
            headings[column] = word.into();
        }
        Self { numbers, form, layer: None, datatype: None, name: None, headings }
    }

    /// Parses a list such as `name,x0,y0,x1,y1,_`, in which every word must be known.
    pub(super) fn from_list(list: &str) -> Result<Self, ReadError> {
        let words: Vec<&str> = list.split(',').map(str::trim).collect();
        let fault = |problem: String| ReadError::ambiguous(format!("`columns` {problem}"));
        let is_unknown = |word: &&&str| Heading::new(word).relevance() == Relevance::Unknown;
        if let Some(word) = words.iter().find(is_unknown) {
            return Err(fault(format!(
                "has the unknown word {}; write name, layer, datatype, _ to skip a column, or \
                 those of {KNOWN_HEADERS}",
                quoted(word)
            )));
        }
        let mut columns = Self::from_header(&words)?
            .ok_or_else(|| fault(format!("does not name a rectangle; it needs {KNOWN_HEADERS}")))?;
        columns.name = columns.name.or(words.iter().position(|word| *word == "net"));
        Ok(columns)
    }

    /// `None` unless the fields name a rectangle's four numbers.
    pub(super) fn from_header(fields: &[impl AsRef<str>]) -> Result<Option<Self>, ReadError> {
        let header = Header(fields.iter().map(|field| Heading::new(field.as_ref())).collect());
        let Some((numbers, form)) = header.rectangle() else { return Ok(None) };
        let layer = header.best(&LAYERS);
        let columns = Self {
            numbers,
            form,
            layer,
            datatype: layer.and(header.best(&DATATYPES)),
            name: header.best(&NAMES),
            headings: fields.iter().map(|field| field.as_ref().into()).collect(),
        };
        header.check(&columns).map(|()| Some(columns))
    }

    /// The columns without which a row cannot be read.
    pub(super) fn needed(&self) -> impl Iterator<Item = usize> {
        self.numbers.into_iter().chain(self.layer).chain(self.datatype)
    }

    pub(super) fn as_option(&self) -> String {
        let mut words = Self::of_numbers(self.numbers, self.form, self.headings.len()).headings;
        for (column, word) in
            [(self.layer, "layer"), (self.datatype, "datatype"), (self.name, "name")]
        {
            column.into_iter().for_each(|column| words[column] = word.into());
        }
        format!("`columns={}`", words.join(","))
    }
}

pub(super) struct Header(pub Vec<Heading>);

impl Header {
    fn find(&self, word: &str) -> Option<usize> {
        self.0.iter().position(|heading| heading.word == word)
    }

    fn best(&self, words: &[&str]) -> Option<usize> {
        words.iter().find_map(|word| self.find(word))
    }

    pub(super) fn find_all(&self, [a, b, c, d]: [&str; 4]) -> Option<[usize; 4]> {
        Some([self.find(a)?, self.find(b)?, self.find(c)?, self.find(d)?])
    }

    fn corners(&self) -> impl Iterator<Item = [usize; 4]> {
        CORNERS.into_iter().filter_map(|words| self.find_all(words))
    }

    pub(super) fn rectangle(&self) -> Option<([usize; 4], Form)> {
        if let Some(corners) = self.corners().next() {
            return Some((corners, Form::Corners));
        }
        let lower_left = CORNERS.iter().map(|&[x, y, ..]| [x, y]);
        let origins = [ORIGINS[0]].into_iter().chain(lower_left).chain([ORIGINS[1]]);
        let centres = CENTRES.map(|centre| (centre, Form::CentreAndSize));
        origins.map(|origin| (origin, Form::CornerAndSize)).chain(centres).find_map(
            |([x, y], form)| {
                // Of two sizes, such as an image's and a box's, the box's is nearer to its x
                // column.
                let sized = SIZES.iter().filter_map(|&[w, h]| self.find_all([x, y, w, h]));
                Some((sized.min_by_key(|[x, _, width, _]| (x.abs_diff(*width), width < x))?, form))
            },
        )
    }

    /// Two different units among the headings of a rectangle's numbers, if there are any.
    pub(super) fn mixed_units(&self, numbers: [usize; 4]) -> Option<[&str; 2]> {
        let units = numbers.into_iter().map(|column| &*self.0[column].unit);
        let mut units = units.filter(|unit| !unit.is_empty());
        let first = units.next()?;
        Some([first, units.find(|&unit| unit != first)?])
    }

    /// Refuses an ambiguous header.
    fn check(&self, columns: &Columns) -> Result<(), ReadError> {
        let refuse = |problem: &str, remedy: &str, fitting: &Columns| {
            let message = format!("the header {problem}; {remedy}, give {}", fitting.as_option());
            Err(ReadError::ambiguous(message))
        };
        if let Some([x, y, x3, y3]) = self.find_all(["x1", "y1", "x3", "y3"]) {
            let numbers = self.find_all(["x0", "y0", "x2", "y2"]).unwrap_or([x, y, x3, y3]);
            return refuse(
                "names the vertices of polygons, such as x3 y3, and only GeoJSON can hold those",
                "if all are upright rectangles",
                &Columns { numbers, form: Form::Corners, ..columns.clone() },
            );
        }
        if self.corners().count() > 1 {
            return refuse("names more than one pair of corners", "to take the first", columns);
        }
        for column in columns.needed() {
            if self.0[column + 1..].iter().any(|later| later.word == self.0[column].word) {
                let problem = format!("has two columns named {}", columns.headings[column]);
                return refuse(&problem, "to take the first", columns);
            }
        }
        if let Some([first, other]) = self.mixed_units(columns.numbers) {
            let problem = format!("mixes the units {first} and {other}");
            return refuse(&problem, "if the numbers have one unit all the same", columns);
        }
        Ok(())
    }
}
