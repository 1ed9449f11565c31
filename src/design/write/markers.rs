//! KLayout's report database: boxes or pairs of edges in categories, each with its figures as text.

use std::io::{self, Write};
use std::path::{Path, PathBuf};

use quick_xml::Writer;
use quick_xml::events::{BytesDecl, BytesText, Event};

use super::file::Drafts;
use super::text::{fact, terminal_safe};
use crate::design::record::Record;
use crate::design::sheet::{Column, Kind, Row, Sheet, Value};
use crate::design::{Design, Error, Findings};
use crate::geometry::edge::Edge;
use crate::layout::Unit;
use crate::layout::scale::{Scale, plain};

/// The most markers of one category, unless a query says otherwise.
pub const DEFAULT_CAP: usize = 10_000;

/// Findings to load beside the layout in KLayout's marker browser, as a `.lyrdb` file. See the
/// [module](crate::design) for an example.
#[derive(Debug)]
#[must_use]
pub struct Markers {
    top: Option<String>,
    inputs: Vec<PathBuf>,
    categories: Vec<anyhow::Result<Category>>,
}

/// The markers of one layer or rule. The column `box` is the place of each.
#[derive(Debug)]
pub struct Category {
    pub name: String,
    /// What a rule asks. It is empty for a layer.
    pub description: String,
    /// How many markers there would be without a cap.
    pub total: u64,
    pub sheet: Sheet,
}

/// A row of findings that has places to mark.
pub trait Marked {
    /// False if the places come from a stream, which needs a cap.
    const IS_LISTED: bool = true;

    fn category(&self, most: usize) -> anyhow::Result<Category>;
}

impl Markers {
    /// No markers yet, for a design.
    pub fn new(design: &Design) -> Self {
        Self { top: design.top.clone(), inputs: design.inputs.clone(), categories: Vec::new() }
    }

    /// Adds a category for each layer of the findings: its clique, its listed components, nets,
    /// differences or violations of a rule, or its first 10,000 pairs or violations of density.
    /// A category says if it lacks any.
    pub fn add<R: Marked>(mut self, name: &str, findings: &Findings<R>) -> Self {
        self.top = findings.top.clone().or(self.top);
        self.inputs.extend_from_slice(&findings.inputs);
        self.categories.extend(findings.iter().map(|row| {
            let category = row.category(if R::IS_LISTED { usize::MAX } else { DEFAULT_CAP })?;
            let name = if findings.len() == 1 {
                name.into()
            } else {
                format!("{name}: {}", category.name)
            };
            Ok(Category { name, ..category })
        }));
        self
    }

    /// Writes the file, whole or not at all.
    ///
    /// # Errors
    /// If the file cannot be written or is one of the design's, or finding pairs has exceeded a limit.
    pub fn save(self, path: impl AsRef<Path>) -> Result<(), Error> {
        Error::catch(|| {
            let mut drafts = Drafts::beside(&self.inputs);
            drafts.require_ending(path.as_ref(), "lyrdb", "markers")?;
            drafts.write(path.as_ref(), |out| self.write(out).map_err(|error| error.cause))?;
            drafts.put_in_place()
        })
    }

    /// Does what [`save`](Self::save) does, into any writer.
    pub fn write(self, mut out: impl Write) -> Result<(), Error> {
        Error::catch(|| {
            let categories = self.categories.into_iter().collect::<anyhow::Result<Vec<_>>>()?;
            Ok(write_markers(self.top.as_deref(), &categories, &mut out)?)
        })
    }
}

type Xml<'w> = Writer<&'w mut dyn Write>;

/// Replaces control codes, and the two characters that XML cannot hold at all.
fn fit(text: &str) -> String {
    terminal_safe(text).replace(['\u{fffe}', '\u{ffff}'], "\u{fffd}")
}

fn leaf(xml: &mut Xml<'_>, name: &str, text: &str) -> io::Result<()> {
    xml.create_element(name).write_text_content(BytesText::new(text)).map(drop)
}

fn nest(
    xml: &mut Xml<'_>,
    name: &str,
    inner: impl FnOnce(&mut Xml<'_>) -> io::Result<()>,
) -> io::Result<()> {
    xml.create_element(name).write_inner_content(inner).map(drop)
}

/// Quotes a text for KLayout's parser, which would otherwise split a category's name at each dot.
fn quoted(text: &str) -> String {
    format!("'{}'", text.replace('\\', "\\\\").replace('\'', "\\'"))
}

pub fn write_markers(
    top: Option<&str>,
    categories: &[Category],
    out: &mut dyn Write,
) -> io::Result<()> {
    let cell = fit(top.unwrap_or("TOP"));
    let xml = &mut Writer::new_with_indent(out, b' ', 1);
    xml.write_event(Event::Decl(BytesDecl::new("1.0", Some("utf-8"), None)))?;
    nest(xml, "report-database", |xml| {
        leaf(xml, "description", "Markers of rectsweep")?;
        leaf(xml, "top-cell", &cell)?;
        nest(xml, "categories", |xml| categories.iter().try_for_each(|it| it.declare(xml)))?;
        nest(xml, "cells", |xml| nest(xml, "cell", |xml| leaf(xml, "name", &cell)))?;
        nest(xml, "items", |xml| categories.iter().try_for_each(|it| it.write_items(xml, &cell)))
    })?;
    writeln!(xml.get_mut())
}

impl Category {
    pub fn new<R: Record>(name: &str, total: u64, rows: &[R], most: usize) -> Self {
        let sheet = R::sheet(Column::new(""), &rows[..most.min(rows.len())]);
        Self { name: name.into(), description: String::new(), total, sheet }
    }

    fn write_items(&self, xml: &mut Xml<'_>, cell: &str) -> io::Result<()> {
        let unit = self.sheet.rows.first().and_then(|row| row.unit);
        let scale = Scale::new(unit.unwrap_or(Unit::unitless(1)));
        self.sheet.rows.iter().try_for_each(|row| {
            nest(xml, "item", |xml| {
                leaf(xml, "category", &quoted(&fit(&self.name)))?;
                leaf(xml, "cell", cell)?;
                nest(xml, "values", |xml| self.write_values(xml, row, &scale))
            })
        })
    }

    fn write_values(&self, xml: &mut Xml<'_>, row: &Row, scale: &Scale) -> io::Result<()> {
        let mut figures = Vec::new();
        for (column, value) in self.sheet.columns.iter().zip(&row.values) {
            if let Some(rect) = value.as_rect().filter(|_| column.key == "box") {
                let [x0, y0, x1, y1] = scale.corners_for_people(rect).each_ref().map(plain);
                let edge = |Edge { from, to }: Edge| {
                    let [x0, y0, x1, y1] = [from[0], from[1], to[0], to[1]]
                        .map(|at| plain(&scale.for_people(&at.into(), 1)));
                    format!("({x0},{y0};{x1},{y1})")
                };
                let shape = match row.edges.as_deref() {
                    // KLayout closes a pair to a polygon, for which its edges run against each other.
                    Some(&[a, b]) => format!("edge-pair: {}/{}", edge(a), edge(b.reversed())),
                    None => format!("box: ({x0},{y0};{x1},{y1})"),
                };
                leaf(xml, "value", &shape)?;
            } else if column.kind != Kind::Rect && *value != Value::Missing {
                figures.push(format!(
                    "{} {}",
                    column.key.replace('_', " "),
                    fact(*column, value, scale)
                ));
            }
        }
        leaf(xml, "value", &format!("text: {}", quoted(&fit(&figures.join("; ")))))
    }

    pub fn is_capped(&self) -> bool {
        (self.sheet.rows.len() as u64) < self.total
    }

    fn declare(&self, xml: &mut Xml<'_>) -> io::Result<()> {
        let capped = self
            .is_capped()
            .then(|| format!("the first {} of {}", self.sheet.rows.len(), self.total));
        let own = Some(fit(&self.description)).filter(|it| !it.is_empty());
        let description = Vec::from_iter(own.into_iter().chain(capped)).join("; ");
        nest(xml, "category", |xml| {
            leaf(xml, "name", &fit(&self.name))?;
            leaf(xml, "description", &description)
        })
    }
}
