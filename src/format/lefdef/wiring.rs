//! The wiring of nets and special nets. Each segment becomes one shape.

use geo::ConvexHull;

use super::cells::{add, no_width};
use super::def::Design;
use super::grid::Spot;
use super::library::{Primitive, PrimitiveKind};
use super::masks::Masks;
use super::stops::{self, Stop};
use super::tokens::unexpected;
use crate::format::ReadError;
use crate::format::text::is_among;
use crate::geometry::path::{Ends, Path};
use crate::geometry::{Point, decompose};
use crate::layout::cell::{Object, Tag};
use crate::layout::figure::Figure;
use crate::layout::repetition::Repetition;
use crate::layout::transform::Transform;

const WIRING: &str = "ROUTED FIXED COVER NOSHIELD";

/// The settings with which the wires of one route are drawn.
#[derive(Clone)]
struct Pen<'a> {
    /// `None` after a via whose other layer is not known.
    layer: Option<String>,
    /// Special wires state their width. Regular wires take it from their rule or layer.
    width: Option<i64>,
    rule: Option<&'a str>,
    /// The rule that returns after a via, since a taper holds for one layer only.
    net_rule: Option<&'a str>,
    style: Option<&'a str>,
    /// The mask of the segments that state none.
    mask: u8,
}

impl<'a> Design<'a, '_> {
    pub(super) fn net(&mut self) -> Result<(), ReadError> {
        self.object = Object::Net;
        self.net = self.tokens.peek().unwrap_or_default().into();
        // The rule may come after the wiring that it applies to.
        let start = self.tokens.clone();
        let mut net_rule = None;
        while let Some(option) = self.next_option()? {
            if option == "NONDEFAULTRULE" {
                net_rule = Some(self.tokens.word()?);
            }
        }
        self.tokens = start;
        while let Some(option) = self.next_option()? {
            let mut rule = net_rule;
            if is_among(&option, WIRING) {
                self.wiring(rule, false)?;
            } else if option == "SUBNET" {
                // Within a subnet, options have no plus.
                self.tokens.word()?;
                while !self.tokens.next_is("+ ; -") {
                    match &*self.tokens.keyword()? {
                        "(" => self.tokens.skip_to(") ;")?,
                        "NONDEFAULTRULE" => rule = Some(self.tokens.word()?),
                        word if is_among(word, WIRING) => self.wiring(rule, false)?,
                        _ => {}
                    }
                }
            }
        }
        Ok(())
    }

    pub(super) fn special_net(&mut self) -> Result<(), ReadError> {
        self.object = Object::SpecialNet;
        self.net = self.tokens.peek().unwrap_or_default().into();
        // A mask may stand before its shape or via, or after the name of the layer or via.
        let mut before = Masks::default();
        while let Some(option) = self.next_option()? {
            let mut or_before = |own: Masks| {
                Some(own).filter(|it| it.own != 0).unwrap_or(std::mem::take(&mut before))
            };
            match &*option {
                "MASK" => before = Masks::read(&mut self.tokens)?,
                "SHIELD" => self.tokens.word().and_then(|_| self.wiring(None, true))?,
                _ if is_among(&option, WIRING) => self.wiring(None, true)?,
                "RECT" | "POLYGON" => {
                    let item = self.named_shape(if option == "RECT" {
                        PrimitiveKind::Rect
                    } else {
                        PrimitiveKind::Polygon
                    })?;
                    let item = Primitive { masks: or_before(item.masks), ..item };
                    self.draw(&item, Transform::default())?;
                    if let Some((layer, at)) = self.point_on(&item, Transform::default()) {
                        self.label_net(&layer, at);
                    }
                }
                "VIA" => {
                    let name = self.tokens.word()?;
                    let masks = self.masks_before(&format!("( ; {}", Transform::COMPASS))?;
                    let turn = self.turn();
                    self.vias_at_points(name, turn, or_before(masks))?;
                }
                _ => {}
            }
        }
        Ok(())
    }

    /// Routes, with `NEW` between them. There may be none.
    fn wiring(&mut self, rule: Option<&'a str>, is_special: bool) -> Result<(), ReadError> {
        let mut has_route = !self.tokens.next_is("+ ;");
        while has_route {
            let mut pen = Pen {
                layer: Some(self.tokens.word()?.into()),
                width: None,
                rule,
                net_rule: rule,
                style: None,
                mask: 0,
            };
            self.reading.position = Some(self.tokens.position());
            pen.width = is_special.then(|| self.length()).transpose()?;
            while !self.tokens.next_is("(") {
                match &*self.tokens.keyword()? {
                    "+" => {}
                    "TAPER" => pen.rule = None,
                    "TAPERRULE" => pen.rule = Some(self.tokens.word()?),
                    "STYLE" => pen.style = Some(self.tokens.word()?),
                    "MASK" => pen.mask = Masks::read(&mut self.tokens)?.single(),
                    "SHAPE" => drop(self.tokens.word()?),
                    other => return Err(unexpected(other, "a point")),
                }
            }
            self.route(pen)?;
            has_route = self.tokens.accept("NEW");
        }
        Ok(())
    }

    fn stop(&mut self, last: &mut Option<Spot>) -> Result<Stop, ReadError> {
        let spot = *last.insert(self.open_spot(*last)?);
        let extension = self.tokens.next_is_number().then(|| self.length()).transpose()?;
        self.tokens.expect(")")?;
        Ok(Stop { at: self.cells.grid.def.point(spot, &mut self.reading)?, extension, mask: 0 })
    }

    fn route(&mut self, mut pen: Pen<'a>) -> Result<(), ReadError> {
        let mut last = None;
        let mut stops = vec![self.stop(&mut last)?];
        let mut is_dot = false;
        // The mask of a wire from a point to itself.
        let mut dot_mask = 0;
        loop {
            let masks = self.tokens.accept("MASK").then(|| Masks::read(&mut self.tokens));
            let masks = masks.transpose()?.unwrap_or_default();
            if self.tokens.next_is("(") {
                let stop = Stop { mask: masks.single(), ..self.stop(&mut last)? };
                dot_mask = stop.mask;
                is_dot |= stop.extension.is_none();
                stops::push(&mut stops, stop);
                continue;
            }
            // A regular wire from a point to itself is a square, unless it only sets an extension.
            if let ([only], true, None) = (&stops[..], is_dot, pen.width) {
                stops.push(Stop { mask: dot_mask, ..*only });
            }
            is_dot = false;
            self.wires(&stops, &pen)?;
            if let (Some(layer), [first, _, ..], false) =
                (&pen.layer, &stops[..], pen.width == Some(0))
            {
                self.label_net(layer, first.at);
            }
            stops.drain(..stops.len() - 1);
            let at @ [x, y] = stops[0].at;
            if self.tokens.next_is("NEW + ; -") || self.tokens.next_is(WIRING) {
                return Ok(());
            } else if self.tokens.accept("VIRTUAL") {
                stops = vec![self.stop(&mut last)?];
            } else if self.tokens.accept("RECT") {
                self.tokens.expect("(")?;
                let patch = [
                    x + self.length()?,
                    y + self.length()?,
                    x + self.length()?,
                    y + self.length()?,
                ];
                self.tokens.expect(")")?;
                let figure = self.reading.rect(patch)?;
                self.add_on(&pen, masks.single(), figure);
            } else {
                self.via_in_route(at, masks, &mut pen)?;
                stops[0].extension = None;
            }
        }
    }

    fn add_on(&mut self, pen: &Pen<'_>, mask: u8, figure: Option<Figure>) {
        match &pen.layer {
            Some(name) => {
                let layer = self.reading.layout.layer(name);
                let tag =
                    Tag { object: self.object, mask: if mask == 0 { pen.mask } else { mask } };
                add(self.top, layer, tag, figure, &mut self.reading);
            }
            None => self.reading.warn(
                "wires that go on after a via are left out, since no LEF tells on which layer",
            ),
        }
    }

    /// Places a via in a route, which continues on the via's other layer.
    fn via_in_route(
        &mut self,
        at: Point,
        masks: Masks,
        pen: &mut Pen<'_>,
    ) -> Result<(), ReadError> {
        let name = self.tokens.word()?;
        let transform = Transform::shift(at).after(self.turn());
        let repetition = match self.tokens.array_counts()? {
            Some(counts) => Repetition::grid(counts, [self.length()?, self.length()?]),
            None => Repetition::Once,
        };
        let via = self.cells.via(name, None, &mut self.reading)?;
        let exit = pen.layer.as_deref().and_then(|entry| via.exit(entry));
        if exit != pen.layer.as_deref() {
            pen.layer = exit.map(String::from);
            pen.rule = pen.net_rule;
        }
        self.cells.place_via(self.top, &via, (transform, repetition), masks, &mut self.reading)
    }

    /// The width of a regular wire that runs in its layer's direction.
    fn regular_width(&mut self, rule: Option<&str>, layer: &str) -> Result<i64, ReadError> {
        let library = self.cells.library;
        let in_def = rule.and_then(|rule| self.rules.get(rule));
        let in_lef = rule.and_then(|rule| library.rules.get(rule));
        if let (Some(rule), None, None) = (rule, in_def, in_lef) {
            self.reading.warn(format!(
                "the non-default rule {rule} is missing, so its wires have the default width"
            ));
        }
        if let Some(&width) = in_def.and_then(|widths| widths.get(layer)) {
            return Ok(width);
        }
        let width = in_lef
            .and_then(|widths| widths.get(layer).copied())
            .or_else(|| library.layers.get(layer)?.width)
            .ok_or_else(|| no_width(layer))?;
        self.cells.grid.lef.length(width, &mut self.reading)
    }

    /// Half the width of a wire along x, and of one along y.
    fn half_widths(&mut self, pen: &Pen<'_>, layer: &str) -> Result<[i64; 2], ReadError> {
        if let Some(width) = pen.width {
            return Ok([width / 2; 2]);
        }
        let width = self.regular_width(pen.rule, layer)?;
        let Some(layer) = self.cells.library.layers.get(layer) else { return Ok([width / 2; 2]) };
        // A wrong-way wire takes the first legal width that is at least its regular width.
        let mut across = width;
        for legal_widths in &layer.wrong_way_widths {
            for &legal in legal_widths {
                let legal = self.cells.grid.lef.length(legal, &mut self.reading)?;
                if legal >= width {
                    across = across.max(legal);
                    break;
                }
            }
        }
        Ok(if layer.is_vertical { [across / 2, width / 2] } else { [width / 2, across / 2] })
    }

    fn wires(&mut self, stops: &[Stop], pen: &Pen<'_>) -> Result<(), ReadError> {
        if stops.len() < 2 || pen.width == Some(0) {
            return Ok(());
        }
        let Some(layer) = &pen.layer else {
            self.add_on(pen, 0, None);
            return Ok(());
        };
        let halves = self.half_widths(pen, layer)?;
        let half_width = halves[0].min(halves[1]);
        let extensions = match pen.width {
            Some(_) => stops::special_extensions(stops, half_width),
            None => stops::regular_extensions(stops, half_width),
        };
        for (ends, extensions) in stops.windows(2).zip(extensions) {
            let points = [ends[0].at, ends[1].at];
            let axis = usize::from(points[0][1] != points[1][1]);
            let figure = if let Some(style) = pen.style {
                let outline = self
                    .styles
                    .get(style)
                    .ok_or_else(|| ReadError::malformed(format!("STYLE {style} is not defined")))?;
                self.reading.polygon(&stroke(outline, points))?
            } else if !decompose::is_on_axis(points[0], points[1]) {
                if self.has_diagonal_widths && pen.width.is_none() {
                    self.reading.warn("diagonal wires are drawn with the WIDTH, not the DIAGWIDTH");
                }
                self.reading.polygon(&stroke(&octagon(half_width), points))?
            } else {
                self.reading.path(&Path {
                    points: &points,
                    half_width: halves[axis],
                    extensions,
                    ends: Ends::Square,
                })?
            };
            self.add_on(pen, ends[1].mask, figure);
        }
        Ok(())
    }
}

/// The octagonal pen of a diagonal wire without a style, rounded outwards.
fn octagon(half: i64) -> [Point; 8] {
    let near = (half as f64 * (std::f64::consts::SQRT_2 - 1.0)).ceil() as i64;
    [
        [half, near],
        [near, half],
        [-near, half],
        [-half, near],
        [-half, -near],
        [-near, -half],
        [near, -half],
        [half, -near],
    ]
}

/// The area that a convex pen sweeps between two points.
fn stroke(pen: &[Point], ends: [Point; 2]) -> Vec<Point> {
    let corners = ends.iter().flat_map(|end| {
        pen.iter().map(|corner| [0, 1].map(|axis| i128::from(end[axis] + corner[axis])))
    });
    let hull = geo::MultiPoint::from_iter(corners).convex_hull();
    hull.exterior().coords().map(|corner| [corner.x as i64, corner.y as i64]).collect()
}
