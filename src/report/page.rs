//! The page: a header, the figure with its key, and the table.

use super::figure::{self, GUTTER, Illustration, MAP_SIDE, WIDTH};
use super::markup::{Font, Tag};
use super::palette::{INK, PAPER, SOFT_INK};
use super::views::Scene;
use super::{key, table, units};

const MARGIN: f64 = 40.0;
const FONTS: &str = "'Helvetica Neue', Helvetica, Arial, 'Liberation Sans', sans-serif";
const SECTION: Font = Font::BODY.sized(17.0).bold();
const SOFT: Font = Font::BODY.coloured(SOFT_INK);

struct Page {
    tags: Vec<Tag>,
    /// How far down the page is filled.
    y: f64,
}

impl Page {
    fn line(&mut self, font: Font, text: &str, space_before: f64) {
        self.y += space_before + font.size;
        self.tags.push(font.text([MARGIN, self.y], text, WIDTH));
    }

    fn paragraph(&mut self, text: &str) {
        SOFT.lines(text, WIDTH).iter().for_each(|line| self.line(SOFT, line, 7.0));
    }

    fn block(&mut self, draw: impl FnOnce([f64; 2]) -> (Tag, f64)) {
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
    let Illustration { heading, caption, panels, key, gallery } = figure;
    let mut page = Page { tags: Vec::new(), y: MARGIN - 8.0 };
    page.line(Font::BODY.sized(26.0).bold(), title, 0.0);
    let is_region = scene.is_clipped();
    let extent = format!(
        "{} {}",
        if is_region { "Region" } else { "Extent" },
        scene.units.place(scene.frame)
    );
    top.into_iter().for_each(|top| page.line(SOFT.sized(14.0), &format!("Top cell {top}"), 10.0));
    page.line(
        SOFT.sized(14.0),
        if is_region || !scene.subjects.is_empty() { &extent } else { "No shapes" },
        7.0,
    );
    page.block(|[x, y]| (Tag::rect([x, y, WIDTH, 2.0]).fill(INK), 2.0));

    page.line(SECTION, &heading, 20.0);
    page.paragraph(&caption);
    page.block(|[x, y]| {
        let map = panels.first().map(|panel| panel.map);
        let (maps, [width, height]) = figure::in_rows(panels, [x, y], MAP_SIDE);
        let (key, key_height) = key::draw(key, [x + width + GUTTER, y], scene.units);
        let scale_bar = map.map(|map| map.scale_bar([x, y + height + 20.0], scene.units));
        (Tag::group([maps, key].into_iter().chain(scale_bar)), key_height.max(height + 24.0))
    });

    page.line(SECTION, "Figures by layer", 26.0);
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

    if !gallery.is_empty() {
        page.line(SECTION, "Each layer alone", 26.0);
        page.block(|at| {
            let (maps, [_, height]) = figure::in_rows(gallery, at, WIDTH);
            (maps, height)
        });
    }

    let size = [WIDTH + 2.0 * MARGIN, (page.y + MARGIN).ceil()];
    let root = Tag::new("svg")
        .set("xmlns", "http://www.w3.org/2000/svg")
        .set("xmlns:xlink", "http://www.w3.org/1999/xlink");
    let root = root.sized(size).set("viewBox", (0, 0, size[0], size[1])).set("font-family", FONTS);
    let paper = Tag::rect([0.0, 0.0, size[0], size[1]]).fill(PAPER);
    root.add(paper).add(Tag::group(page.tags)).into_file()
}
