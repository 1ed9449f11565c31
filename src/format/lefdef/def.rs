//! The sections of a DEF file that draw something, apart from the wiring.

use std::collections::HashMap;
use std::sync::Arc;

use super::cells::{Cells, Footprint, defined_again};
use super::grid::Spot;
use super::library::{Drawing, Primitive, PrimitiveKind};
use super::masks::Masks;
use super::tokens::{Tokens, unexpected};
use super::via::Generated;
use crate::format::ReadError;
use crate::format::reading::Reading;
use crate::format::text::is_among;
use crate::geometry::Point;
use crate::layout::cell::{CellId, Instance, Object};
use crate::layout::label::Label;
use crate::layout::repetition::Repetition;
use crate::layout::transform::Transform;

/// The auxiliary layers.
const OUTLINES: &str = "OUTLINE";
const DIE_AREA: &str = "DIEAREA";

/// Sections that hold no metal.
const SKIPPED: &str = "PROPERTYDEFINITIONS REGIONS PINPROPERTIES BLOCKAGES SCANCHAINS GROUPS IOTIMINGS \
    FLOORPLANCONSTRAINTS CONSTRAINTS ASSERTIONS TIMINGDISABLES PARTITIONS DEFAULTCAP";

pub(super) struct Design<'a, 'l> {
    pub tokens: Tokens<'a>,
    pub reading: Reading,
    pub cells: Cells<'l>,
    pub top: CellId,
    /// The kind of object that the current entry's shapes belong to.
    pub object: Object,
    /// The name of the net whose wiring is being read.
    pub net: Arc<str>,
    /// The width on each layer that a non-default rule of the DEF names.
    pub rules: HashMap<&'a str, HashMap<&'a str, i64>>,
    /// The outline of the pen of each style.
    pub styles: HashMap<&'a str, Vec<Point>>,
    /// Whether a layer or a rule, of a LEF or of the DEF, has a `DIAGWIDTH`.
    pub has_diagonal_widths: bool,
}

impl<'a> Design<'a, '_> {
    pub(super) fn file(&mut self) -> Result<(), ReadError> {
        let layout = &mut self.reading.layout;
        let auxiliary = [DIE_AREA, OUTLINES].into_iter().chain(self.cells.library.overlap_layers());
        layout.auxiliary = auxiliary.map(|name| layout.layer(name)).collect();
        layout.boundary = Some(layout.layer(DIE_AREA));
        loop {
            let keyword = self.tokens.keyword().map_err(|_| ReadError::truncated("END DESIGN"))?;
            self.reading.position = Some(self.tokens.position());
            match &*keyword {
                "END" => return self.tokens.expect("DESIGN"),
                "DESIGN" => self.reading.layout.rename(self.top, self.tokens.word()?),
                "DIEAREA" => {
                    let mut item = self.shape(DIE_AREA, PrimitiveKind::Polygon)?;
                    if item.points.len() == 2 {
                        item.kind = PrimitiveKind::Rect;
                    }
                    self.draw(&item, Transform::default())?;
                }
                "COMPONENTMASKSHIFT" => {
                    while !self.tokens.accept(";") {
                        self.cells.shifted_layers.push(self.tokens.word()?.into());
                    }
                }
                "VIAS" => self.section(&keyword, Self::via)?,
                "STYLES" => self.section(&keyword, Self::style)?,
                "NONDEFAULTRULES" => self.section(&keyword, Self::rule)?,
                "COMPONENTS" => self.section(&keyword, Self::component)?,
                "PINS" => self.section(&keyword, Self::pin)?,
                "FILLS" => self.section(&keyword, Self::fill)?,
                "NETS" => self.section(&keyword, Self::net)?,
                "SPECIALNETS" => self.section(&keyword, Self::special_net)?,
                "SLOTS" => {
                    self.reading.warn("SLOTS are not cut out of their wires");
                    self.tokens.skip_block(&keyword)?;
                }
                "-" | "+" => return Err(unexpected(&keyword, "a section")),
                _ if is_among(&keyword, SKIPPED) => self.tokens.skip_block(&keyword)?,
                other => self.tokens.skip_after(other)?,
            }
        }
    }

    /// `entry` reads from after each `-` up to the `;`. The count that a section states is often
    /// wrong, and is ignored.
    fn section(
        &mut self,
        name: &str,
        entry: fn(&mut Self) -> Result<(), ReadError>,
    ) -> Result<(), ReadError> {
        self.tokens.skip_statement()?;
        while !self.tokens.accept("END") {
            self.tokens.expect("-")?;
            self.reading.position = Some(self.tokens.position());
            entry(self)?;
            self.tokens.expect(";")?;
        }
        self.tokens.expect(name)
    }

    /// Skips the rest of the current option, and returns the keyword of the next.
    pub(super) fn next_option(&mut self) -> Result<Option<String>, ReadError> {
        // A dash would be the next entry, which a missing semicolon must not swallow.
        self.tokens.skip_to("+ ; -")?;
        if self.tokens.accept("+") { self.tokens.keyword().map(Some) } else { Ok(None) }
    }

    pub(super) fn length(&mut self) -> Result<i64, ReadError> {
        self.cells.grid.def.length(self.tokens.number()?, &mut self.reading)
    }

    /// Reads `( x y`, where a star repeats the last point's coordinate.
    pub(super) fn open_spot(&mut self, last: Option<Spot>) -> Result<Spot, ReadError> {
        self.tokens.expect("(")?;
        let mut coordinate = |axis: usize| match last {
            Some(last) if self.tokens.accept("*") => Ok(last[axis]),
            _ => self.tokens.number(),
        };
        Ok([coordinate(0)?, coordinate(1)?])
    }

    fn spots(&mut self) -> Result<Vec<Spot>, ReadError> {
        let mut spots = Vec::new();
        while spots.is_empty() || self.tokens.next_is("(") {
            spots.push(self.open_spot(spots.last().copied())?);
            self.tokens.expect(")")?;
        }
        Ok(spots)
    }

    pub(super) fn points(&mut self) -> Result<Vec<Point>, ReadError> {
        let spots = self.spots()?;
        self.cells.grid.def.points(&spots, &mut self.reading)
    }

    /// The points of a shape or via, after any masks and spacings.
    pub(super) fn shape(
        &mut self,
        name: &str,
        kind: PrimitiveKind,
    ) -> Result<Primitive, ReadError> {
        let masks = self.masks_before("( ;")?;
        let points = self.spots()?;
        if matches!(kind, PrimitiveKind::Rect) && points.len() != 2 {
            return Err(ReadError::malformed("a rectangle needs two corners"));
        }
        Ok(Primitive { name: name.into(), kind, object: self.object, masks, points, array: None })
    }

    /// Skips words up to one of the keywords, and returns any `MASK` among them. Also records
    /// `OPC`.
    pub(super) fn masks_before(&mut self, keywords: &str) -> Result<Masks, ReadError> {
        let mut masks = Masks::default();
        while !self.tokens.next_is(keywords) {
            match self.tokens.word()? {
                word if is_among(word, "MASK") => masks = Masks::read(&mut self.tokens)?,
                word if is_among(word, "OPC") => self.object = Object::OpcFill,
                _ => {}
            }
        }
        Ok(masks)
    }

    pub(super) fn named_shape(&mut self, kind: PrimitiveKind) -> Result<Primitive, ReadError> {
        let name = self.tokens.word()?;
        self.shape(name, kind)
    }

    pub(super) fn draw(&mut self, item: &Primitive, placing: Transform) -> Result<(), ReadError> {
        self.cells.draw_item(item, self.top, None, placing, &mut self.reading)
    }

    /// The orientation that comes next, or north.
    pub(super) fn turn(&mut self) -> Transform {
        let turn = self.tokens.peek().and_then(Transform::of_compass);
        turn.filter(|_| self.tokens.word().is_ok()).unwrap_or_default()
    }

    /// The point and orientation after `PLACED`, `FIXED` or `COVER`. Some files give none.
    fn placement(&mut self) -> Result<Option<(Point, Transform)>, ReadError> {
        if !self.tokens.next_is("(") {
            return Ok(None);
        }
        let placement = (self.points()?[0], self.turn());
        if self.tokens.next_is("+ ;") {
            Ok(Some(placement))
        } else {
            Err(unexpected(self.tokens.word()?, "an orientation, + or ;"))
        }
    }

    fn via(&mut self) -> Result<(), ReadError> {
        self.object = Object::Via;
        let name = self.tokens.word()?;
        let mut drawing = Drawing::default();
        while let Some(option) = self.next_option()? {
            match &*option {
                "RECT" => drawing.items.push(self.named_shape(PrimitiveKind::Rect)?),
                "POLYGON" => drawing.items.push(self.named_shape(PrimitiveKind::Polygon)?),
                _ if is_among(&option, Generated::KEYWORDS) => {
                    drawing.generated.get_or_insert_default().read(&option, &mut self.tokens)?
                }
                _ => {}
            }
        }
        self.cells.define_via(name, drawing, &mut self.reading)
    }

    fn style(&mut self) -> Result<(), ReadError> {
        self.tokens.expect("STYLE")?;
        let number = self.tokens.word()?;
        let outline = self.points()?;
        if self.styles.insert(number, outline.clone()).is_some_and(|earlier| earlier != outline) {
            self.reading.warn(defined_again("style", number));
        }
        Ok(())
    }

    fn rule(&mut self) -> Result<(), ReadError> {
        let name = self.tokens.word()?;
        let mut widths = HashMap::new();
        while let Some(option) = self.next_option()? {
            if option == "LAYER" {
                let layer = self.tokens.word()?;
                self.tokens.expect("WIDTH")?;
                widths.insert(layer, self.length()?);
                self.has_diagonal_widths |= self.tokens.next_is("DIAGWIDTH");
            }
        }
        let mut differs = self.rules.get(name).is_some_and(|earlier| *earlier != widths);
        for (layer, &width) in self.cells.library.rules.get(name).into_iter().flatten() {
            let width = self.cells.grid.lef.length(width, &mut self.reading)?;
            differs |= widths.get(layer.as_str()).is_some_and(|&own| own != width);
        }
        if differs {
            self.reading.warn(defined_again("non-default rule", name));
        }
        self.rules.insert(name, widths);
        Ok(())
    }

    fn component(&mut self) -> Result<(), ReadError> {
        let name = self.tokens.word()?;
        let model = self.tokens.word()?;
        let mut masks = Masks::default();
        let mut placement = None;
        while let Some(option) = self.next_option()? {
            if is_among(&option, "PLACED FIXED COVER") {
                placement = self.placement()?;
            } else if option == "MASKSHIFT" {
                masks.shifts = Masks::digits(&mut self.tokens)?;
            }
        }
        let Some(([x, y], turn)) = placement else {
            self.reading.warn("components that are not placed are left out");
            return Ok(());
        };
        let Footprint { cell, size, outline } = self.cells.footprint(model, &mut self.reading)?;
        // The point is the lower left corner of the SIZE box after it has been turned.
        let [left, bottom, ..] = size.map_or([0; 4], |size| turn.bounds(size).corners());
        let transform = Transform::shift([x - left, y - bottom]).after(turn);
        let cell = *cell;
        self.reading.layout.place(self.top, Instance::once(cell, transform));
        let outline: Vec<Point> = outline.iter().map(|&point| transform.point(point)).collect();
        if size.is_some()
            && let Some(figure) = self.reading.polygon(&outline)?
        {
            let layer = self.reading.layout.layer(OUTLINES);
            self.reading.layout.shapes(self.top, layer).push_outline(figure, name, model);
        }
        let library = self.cells.library;
        if let Some((lef, defined)) =
            (masks.shifts != 0).then(|| library.macros.get(model)).flatten()
        {
            let reading = &mut self.reading;
            self.cells.add_twin(self.top, (cell, masks), &defined.drawing, Some(*lef), reading)?;
        }
        Ok(())
    }

    fn pin(&mut self) -> Result<(), ReadError> {
        self.object = Object::Pin;
        let mut name = self.tokens.word()?;
        let mut items = Vec::new();
        let mut placement = None;
        let mut ports = Vec::new();
        loop {
            let option = self.next_option()?;
            match option.as_deref() {
                Some("NET") => {
                    name =
                        self.tokens.peek().filter(|_| !self.tokens.next_is("+ ;")).unwrap_or(name)
                }
                Some("LAYER") => items.push(self.named_shape(PrimitiveKind::Rect)?),
                Some("POLYGON") => items.push(self.named_shape(PrimitiveKind::Polygon)?),
                Some("VIA") => items.push(self.named_shape(PrimitiveKind::Via)?),
                Some("PLACED" | "FIXED" | "COVER") => placement = self.placement()?,
                Some("PORT") | None => {
                    match placement.take() {
                        Some((at, turn)) => {
                            let placing = Transform::shift(at).after(turn);
                            items.iter().try_for_each(|item| self.draw(item, placing))?;
                            ports.extend(items.iter().find_map(|it| self.point_on(it, placing)));
                        }
                        None if items.is_empty() => {}
                        None => self.reading.warn("pins that are not placed are left out"),
                    }
                    items.clear();
                }
                _ => {}
            }
            if option.is_none() {
                let labels = ports.into_iter().map(|(layer, at)| Label::once(layer, name, at));
                self.reading.layout.labels(self.top).extend(labels);
                return Ok(());
            }
        }
    }

    /// The layer of a shape that has been drawn, and a point on it. A via has none.
    pub(super) fn point_on(&self, item: &Primitive, placing: Transform) -> Option<(String, Point)> {
        // Drawing the shape has given the warnings.
        let points = self.cells.grid.def.points(&item.points, &mut Reading::default()).ok()?;
        let at = match (item.kind, &points[..]) {
            (PrimitiveKind::Rect, &[[x0, y0], [x1, y1]]) => [x0.midpoint(x1), y0.midpoint(y1)],
            (PrimitiveKind::Polygon, &[first, ..]) => first,
            _ => return None,
        };
        Some((item.name.clone(), placing.point(at)))
    }

    /// Labels a point with the name of the net that is being read.
    pub(super) fn label_net(&mut self, layer: &str, at: Point) {
        self.reading.layout.labels(self.top).push(Label::once(layer, Arc::clone(&self.net), at));
    }

    fn fill(&mut self) -> Result<(), ReadError> {
        self.object = Object::Fill;
        let kind = self.tokens.keyword()?;
        let name = self.tokens.word()?;
        let masks = self.masks_before("RECT POLYGON ( ;")?;
        if kind == "VIA" {
            return self.vias_at_points(name, Transform::default(), masks);
        }
        while !self.tokens.next_is(";") {
            let item = match &*self.tokens.keyword()? {
                "RECT" => self.shape(name, PrimitiveKind::Rect)?,
                "POLYGON" => self.shape(name, PrimitiveKind::Polygon)?,
                other => return Err(unexpected(other, "RECT or POLYGON")),
            };
            self.draw(&Primitive { masks, ..item }, Transform::default())?;
        }
        Ok(())
    }

    pub(super) fn vias_at_points(
        &mut self,
        name: &str,
        turn: Transform,
        masks: Masks,
    ) -> Result<(), ReadError> {
        let via = self.cells.via(name, None, &mut self.reading)?;
        for at in self.points()? {
            let copies = (Transform::shift(at).after(turn), Repetition::Once);
            self.cells.place_via(self.top, &via, copies, masks, &mut self.reading)?;
        }
        Ok(())
    }
}
