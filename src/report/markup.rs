//! SVG elements, and text that fits its place.

use svg::Node;
use svg::node::element::Element;
use svg::node::{Text, Value};
use unicode_width::UnicodeWidthChar;

use super::palette::{Color, INK};

#[derive(Clone, Debug)]
pub(super) struct Tag(Element);

impl Tag {
    pub(super) fn new(name: &str) -> Self {
        Self(Element::new(name))
    }

    pub(super) fn group(children: impl IntoIterator<Item = Self>) -> Self {
        children.into_iter().fold(Self::new("g"), Self::add)
    }

    pub(super) fn rect([x, y, width, height]: [f64; 4]) -> Self {
        Self::new("rect").at([x, y]).sized([width, height])
    }

    pub(super) fn path(data: String) -> Self {
        Self::new("path").set("d", data)
    }

    pub(super) fn set(mut self, name: &str, value: impl Into<Value>) -> Self {
        self.0.assign(name, value);
        self
    }

    pub(super) fn add(mut self, child: Self) -> Self {
        self.0.append(child.0);
        self
    }

    pub(super) fn at(self, [x, y]: [f64; 2]) -> Self {
        self.set("x", short(x)).set("y", short(y))
    }

    pub(super) fn sized(self, [width, height]: [f64; 2]) -> Self {
        self.set("width", short(width)).set("height", short(height))
    }

    pub(super) fn fill(self, colour: Color) -> Self {
        self.set("fill", format!("#{colour:x}"))
    }

    pub(super) fn stroke(self, colour: Color, width: f64) -> Self {
        self.set("stroke", format!("#{colour:x}")).set("stroke-width", width)
    }

    pub(super) fn outlined(self, colour: Color, width: f64) -> Self {
        self.set("fill", "none").stroke(colour, width)
    }

    pub(super) fn tooltip(self, text: &str) -> Self {
        self.add(Self::new("title").holding(text))
    }

    /// Sets the element's text. Markup is escaped on writing; characters that XML forbids, or that
    /// would reorder the text around them, are replaced here.
    fn holding(mut self, text: &str) -> Self {
        let is_unfit = |sign: char| {
            sign.is_control()
                || matches!(sign, '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}' | '\u{fffe}' | '\u{ffff}')
        };
        self.0.append(Text::new(text.replace(is_unfit, "\u{fffd}")));
        self
    }

    pub(super) fn into_file(self) -> String {
        format!("<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n{}\n", self.0)
    }
}

/// Rounds to a thousandth of a pixel.
pub(super) fn short(pixels: f64) -> f64 {
    (pixels * 1000.0).round() / 1000.0 + 0.0
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Font {
    pub size: f64,
    pub colour: Color,
    pub is_bold: bool,
}

impl Font {
    pub(super) const BODY: Self = Self { size: 13.0, colour: INK, is_bold: false };

    pub(super) const fn sized(self, size: f64) -> Self {
        Self { size, ..self }
    }

    pub(super) const fn coloured(self, colour: Color) -> Self {
        Self { colour, ..self }
    }

    pub(super) const fn bold(self) -> Self {
        Self { is_bold: true, ..self }
    }

    /// An estimate of the text's width. It errs on the wide side, since the viewer picks the font.
    pub(super) fn width(self, text: &str) -> f64 {
        let ems = |sign: char| match sign {
            'i' | 'j' | 'l' | 't' | 'f' | 'r' | 'I' | ' ' | '.' | ',' | ':' | '/' | '(' | ')'
            | '·' => 0.36,
            'm' | 'w' | 'M' | 'W' | '%' | '@' | '…' => 0.98,
            'A'..='Z' | '&' | '#' | '+' | '<' | '>' | '=' | '^' | '×' => 0.76,
            _ if sign.is_ascii() => 0.61,
            _ => 0.5 + 0.3 * sign.width().unwrap_or(1) as f64,
        };
        text.chars().map(ems).sum::<f64>() * self.size * if self.is_bold { 1.1 } else { 1.0 }
    }

    /// Text on a baseline. If it is wider than `room` it is cut short, and whole in a tooltip.
    pub(super) fn text(self, at: [f64; 2], text: &str, room: f64) -> Tag {
        let tag = Tag::new("text").at(at).fill(self.colour).set("font-size", self.size);
        let tag = if self.is_bold { tag.set("font-weight", "bold") } else { tag };
        if self.width(text) <= room {
            return tag.holding(text);
        }
        let mut used = self.width("…");
        let fits = |sign: &char| {
            used += self.width(sign.encode_utf8(&mut [0; 4]));
            used <= room
        };
        let start: String = text.chars().take_while(fits).collect();
        Tag::group([tag.holding(&(start + "…"))]).tooltip(text)
    }

    pub(super) fn text_ending_at(self, at: [f64; 2], text: &str, room: f64) -> Tag {
        self.text(at, text, room).set("text-anchor", "end")
    }

    /// Breaks text between words.
    pub(super) fn lines(self, text: &str, room: f64) -> Vec<String> {
        let mut lines: Vec<String> = Vec::new();
        for word in text.split(' ') {
            match lines.last_mut() {
                Some(line) if self.width(line) + self.width(" ") + self.width(word) <= room => {
                    *line += &format!(" {word}")
                }
                _ => lines.push(word.into()),
            }
        }
        lines
    }
}
