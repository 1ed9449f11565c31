//! The page: a header, the figure with its key, and the table.

use super::figure::{self, GUTTER, Illustration, MAP_SIDE, Panel, WIDTH};
use super::markup::{Font, Tag};
use super::palette::{INK, PAPER, SOFT_INK};
use super::units::Units;
use super::views::Scene;
use super::{key, table, units};

const MARGIN: f64 = 40.0;
const FONTS: &str = "'Helvetica Neue', Helvetica, Arial, 'Liberation Sans', sans-serif";
const SECTION: Font = Font::BODY.sized(17.0).bold();
const SOFT: Font = Font::BODY.coloured(SOFT_INK);

pub(super) struct Page {
    tags: Vec<Tag>,
    /// How far down the page is filled.
    y: f64,
}

impl Page {
    /// One with a header.
    pub(super) fn new(title: &str, top: Option<&str>, extent: &str) -> Self {
        let mut page = Self { tags: Vec::new(), y: MARGIN - 8.0 };
        page.line(Font::BODY.sized(26.0).bold(), title, 0.0);
        top.into_iter()
            .for_each(|top| page.line(SOFT.sized(14.0), &format!("Top cell {top}"), 10.0));
        page.line(SOFT.sized(14.0), extent, 7.0);
        page.block(|[x, y]| (Tag::rect([x, y, WIDTH, 2.0]).fill(INK), 2.0));
        page
    }

    pub(super) fn section(&mut self, heading: &str) {
        self.line(SECTION, heading, 26.0);
    }

    /// Gives back the gallery, which goes further down.
    pub(super) fn figure(&mut self, figure: Illustration, units: Units) -> Vec<Panel> {
        let Illustration { heading, caption, panels, key, gallery } = figure;
        self.line(SECTION, &heading, 20.0);
        self.paragraph(&caption);
        self.block(|[x, y]| {
            let map = panels.first().map(|panel| panel.map);
            let (maps, [width, height]) = figure::in_rows(panels, [x, y], MAP_SIDE);
            let (key, key_height) = key::draw(key, [x + width + GUTTER, y], units);
            let scale_bar = map.map(|map| map.scale_bar([x, y + height + 20.0], units));
            (Tag::group([maps, key].into_iter().chain(scale_bar)), key_height.max(height + 24.0))
        });
        gallery
    }

    pub(super) fn gallery(&mut self, heading: &str, panels: Vec<Panel>) {
        if !panels.is_empty() {
            self.section(heading);
            self.block(|at| {
                let (maps, [_, height]) = figure::in_rows(panels, at, WIDTH);
                (maps, height)
            });
        }
    }

    pub(super) fn finish(self) -> String {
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

    fn paragraph(&mut self, text: &str) {
        SOFT.lines(text, WIDTH).iter().for_each(|line| self.line(SOFT, line, 7.0));
    }

    pub(super) fn block(&mut self, draw: impl FnOnce([f64; 2]) -> (Tag, f64)) {
        self.y += 18.0;
        let (tag, height) = draw([MARGIN, self.y]);
        self.tags.push(tag);
        self.y += height;
    }
}

pub(super) fn draw(
    title: &str,
    top: Option<&str>,
    scene: &Scene<'_>,
    figure: Illustration,
) -> String {
    let is_region = scene.is_clipped();
    let extent = format!(
        "{} {}",
        if is_region { "Region" } else { "Extent" },
        scene.units.place(scene.frame)
    );
    let mut page = Page::new(
        title,
        top,
        if is_region || !scene.subjects.is_empty() { &extent } else { "No shapes" },
    );
    let gallery = page.figure(figure, scene.units);
    page.section("Figures by layer");
    page.block(|at| table::draw(scene, at));
    let slanted = scene
        .subjects
        .iter()
        .map(|subject| subject.material.slanted_count())
        .fold(0, u64::saturating_add);
    let left_out = if slanted > 0 {
        format!(", not counting {}", units::counted(slanted, "slanted shape"))
    } else {
        String::new()
    };
    let shapes = if is_region { " Shapes are counted in the whole layout." } else { "" };
    page.y += 4.0;
    page.paragraph(&format!("Coverage is the share of the {} that is covered. Depth is the most shapes over one spot{left_out}.{shapes}", if is_region { "region" } else { "extent" }));

    page.gallery("Each layer alone", gallery);
    page.finish()
}
