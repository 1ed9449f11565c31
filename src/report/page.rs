//! The page: a header, the maps with their key, small maps, tables and warnings.

use super::axes;
use super::dimensions::{GUTTER, MAP_SIDE, WIDTH};
use super::figure::{self, Illustration};
use super::key;
use super::markup::{Font, Tag};
use super::palette::{INK, PAPER, SOFT_INK};
use super::units::Units;
use crate::geometry::Rect;
use crate::layout::Top;

const MOST_WARNINGS: usize = 12;
const MOST_LINES_OF_WARNING: usize = 3;
const MARGIN: f64 = 40.0;
const FONTS: &str = "'Helvetica Neue', Helvetica, Arial, 'Liberation Sans', sans-serif";
const SECTION: Font = Font::BODY.sized(17.0).bold();
const SOFT: Font = Font::BODY.coloured(SOFT_INK);

pub(super) struct Page {
    tags: Vec<Tag>,
    units: Units,
    /// How far down the page is filled.
    y: f64,
}

impl Page {
    /// A page with its header. The frame is the region's box, or else the box around all shapes.
    pub(super) fn new(
        title: &str,
        top: &Top<'_>,
        frame: Option<Rect<i64>>,
        is_region: bool,
    ) -> Self {
        let units = Units::of(top.layout().unit());
        let mut page = Self { tags: Vec::new(), units, y: MARGIN - 8.0 };
        page.line(Font::BODY.sized(26.0).bold(), title, 0.0);
        let mut namings = top.layout().namings().filter(|naming| !naming.layers().is_empty());
        let technology = namings.find_map(|naming| naming.technology.as_deref());
        let about = [("Top cell", top.name()), ("Technology", technology)];
        let about = about.into_iter().filter_map(|(what, name)| Some(format!("{what} {}", name?)));
        if let Some(about) = about.reduce(|first, second| format!("{first}  ·  {second}")) {
            page.line(SOFT.sized(14.0), &about, 10.0);
        }
        let kind = if is_region { "Region" } else { "Extent" };
        let place =
            frame.map_or("No shapes".into(), |frame| format!("{kind} {}", units.place(frame)));
        page.line(SOFT.sized(14.0), &place, 7.0);
        page.block(|[x, y]| (Tag::rect([x, y, WIDTH, 2.0]).fill(INK), 2.0));
        page
    }

    /// The text of the file.
    pub(super) fn finish(mut self, illustration: Illustration, warnings: &[String]) -> String {
        let Illustration { heading, caption, panels, key, gallery, tables } = illustration;
        let units = self.units;
        self.line(SECTION, &heading, 20.0);
        self.paragraph(&caption, usize::MAX);
        self.block(|[x, y]| {
            let map = panels.first().map(|panel| panel.map);
            let (maps, [width, height]) = figure::in_rows(panels, [x, y], MAP_SIDE, Some(units));
            let height = height + axes::HEIGHT;
            let (key, key_height) = key::draw(key, [x + width + GUTTER, y], units);
            let scale_bar = map.map(|map| map.scale_bar([x, y + height + 20.0], units));
            (Tag::group([maps, key].into_iter().chain(scale_bar)), key_height.max(height + 24.0))
        });
        if !gallery.1.is_empty() {
            self.section(gallery.0);
            self.block(|at| {
                let (maps, [_, height]) = figure::in_rows(gallery.1, at, WIDTH, None);
                (maps, height)
            });
        }
        for table in tables {
            self.section(table.heading);
            self.y -= 10.0;
            self.block(|at| table.draw(at));
            if !table.note.is_empty() {
                self.y += 4.0;
                self.paragraph(&table.note, usize::MAX);
            }
        }
        self.warnings(warnings);
        self.into_file()
    }

    fn warnings(&mut self, warnings: &[String]) {
        if !warnings.is_empty() {
            self.section("Warnings");
        }
        for warning in warnings.iter().take(MOST_WARNINGS) {
            self.paragraph(&format!("• {warning}"), MOST_LINES_OF_WARNING);
        }
        if let Some(more @ 1..) = warnings.len().checked_sub(MOST_WARNINGS) {
            self.paragraph(&format!("and {more} more"), 1);
        }
    }

    fn section(&mut self, heading: &str) {
        self.line(SECTION, heading, 26.0);
    }

    fn into_file(self) -> String {
        let size = [WIDTH + 2.0 * MARGIN, (self.y + MARGIN).ceil()];
        let root = Tag::new("svg")
            .set("xmlns", "http://www.w3.org/2000/svg")
            .set("xmlns:xlink", "http://www.w3.org/1999/xlink");
        let root =
            root.sized(size).set("viewBox", (0, 0, size[0], size[1])).set("font-family", FONTS);
        let paper = Tag::rect([0.0, 0.0, size[0], size[1]]).fill(PAPER);
        root.add(paper).add(Tag::group(self.tags)).into_file()
    }

    fn line(&mut self, font: Font, text: &str, space_before: f64) {
        self.y += space_before + font.size;
        self.tags.push(font.text([MARGIN, self.y], text, WIDTH));
    }

    /// Adds text on at most `most` lines, the last of which is cut short if need be.
    fn paragraph(&mut self, text: &str, most: usize) {
        let mut lines = SOFT.lines(text, WIDTH);
        let rest = lines.split_off(lines.len().min(most) - 1).join(" ");
        lines.iter().chain([&rest]).for_each(|line| self.line(SOFT, line, 7.0));
    }

    fn block(&mut self, draw: impl FnOnce([f64; 2]) -> (Tag, f64)) {
        self.y += 18.0;
        let (tag, height) = draw([MARGIN, self.y]);
        self.tags.push(tag);
        self.y += height;
    }
}
