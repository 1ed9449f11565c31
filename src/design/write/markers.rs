//! KLayout's report database: boxes in categories, each with its figures as text.

use std::io::{self, Write};

use crate::layout::scale::{Scale, plain};
use quick_xml::Writer;
use quick_xml::events::{BytesDecl, BytesText, Event};

use crate::cli::output::{table, terminal_safe};
use crate::design::sheet::{Column, Kind, Row, Value};

pub struct Markers<'a> {
    pub scale: &'a Scale,
    pub top: Option<&'a str>,
    /// Those of each marker. The one named `box` is its place.
    pub columns: &'a [Column],
    pub categories: Vec<Category>,
}

pub struct Category {
    pub name: String,
    /// How many there would be without a cap.
    pub total: u64,
    pub rows: Vec<Row>,
}

type Xml<'w> = Writer<&'w mut dyn Write>;

/// XML cannot hold these two signs at all.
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

/// As KLayout's parser takes a string, in which a dot then parts no path.
fn quoted(text: &str) -> String {
    format!("'{}'", text.replace('\\', "\\\\").replace('\'', "\\'"))
}

impl Markers<'_> {
    pub fn write(&self, out: &mut dyn Write) -> io::Result<()> {
        let cell = fit(self.top.unwrap_or("TOP"));
        let xml = &mut Writer::new_with_indent(out, b' ', 1);
        xml.write_event(Event::Decl(BytesDecl::new("1.0", Some("utf-8"), None)))?;
        nest(xml, "report-database", |xml| {
            leaf(xml, "description", "Markers of rectsweep")?;
            leaf(xml, "top-cell", &cell)?;
            nest(xml, "categories", |xml| {
                self.categories.iter().try_for_each(|category| category.declare(xml))
            })?;
            nest(xml, "cells", |xml| nest(xml, "cell", |xml| leaf(xml, "name", &cell)))?;
            nest(xml, "items", |xml| {
                let mut items = self
                    .categories
                    .iter()
                    .flat_map(|category| category.rows.iter().map(move |row| (category, row)));
                items.try_for_each(|(category, row)| {
                    nest(xml, "item", |xml| self.item(xml, category, &cell, row))
                })
            })
        })?;
        writeln!(xml.get_mut())
    }

    fn item(
        &self,
        xml: &mut Xml<'_>,
        category: &Category,
        cell: &str,
        row: &Row,
    ) -> io::Result<()> {
        leaf(xml, "category", &quoted(&fit(&category.name)))?;
        leaf(xml, "cell", cell)?;
        let fields =
            || self.columns.iter().zip(&row.values).filter(|(_, value)| **value != Value::Missing);
        let figures = fields().filter(|(column, _)| column.kind != Kind::Rect);
        let figures: Vec<_> = figures
            .map(|(column, value)| {
                format!(
                    "{} {}",
                    column.key.replace('_', " "),
                    table::fact(*column, value, self.scale)
                )
            })
            .collect();
        nest(xml, "values", |xml| {
            for rect in fields()
                .filter(|(column, _)| column.key == "box")
                .filter_map(|(_, value)| value.as_rect())
            {
                let [x0, y0, x1, y1] =
                    rect.corners().map(|steps| plain(&self.scale.for_people(&steps.into(), 1)));
                leaf(xml, "value", &format!("box: ({x0},{y0};{x1},{y1})"))?;
            }
            leaf(xml, "value", &format!("text: {}", quoted(&fit(&figures.join("; ")))))
        })
    }
}

impl Category {
    pub fn is_capped(&self) -> bool {
        (self.rows.len() as u64) < self.total
    }

    fn declare(&self, xml: &mut Xml<'_>) -> io::Result<()> {
        let capped = format!("the first {} of {}", self.rows.len(), self.total);
        nest(xml, "category", |xml| {
            leaf(xml, "name", &fit(&self.name))?;
            leaf(xml, "description", if self.is_capped() { &capped } else { "" })
        })
    }
}
