//! Reading the geometry from a LEF file. Design rules are skipped.

use std::collections::HashMap;
use std::path::Path;

use super::grid::Spot;
use super::layer::LayerRules;
use super::library::{Drawing, LefId, LefVia, Library, Macro, Primitive, PrimitiveKind};
use super::masks::Masks;
use super::tokens::{Tokens, unexpected};
use super::via::Generated;
use crate::format::ReadError;
use crate::format::decimal::Decimal;
use crate::format::reading::Reading;
use crate::format::text::is_among;
use crate::layout::cell::Object;

/// Blocks without geometry or inner blocks, which end with `END` and their own keyword.
const KEYWORD_BLOCKS: &str = "UNITS PROPERTYDEFINITIONS SPACING IRDROP";
const SHAPES: &str = "RECT POLYGON PATH";
/// Statements that hold names, which may be any word.
const NAMING: &str = "PROPERTY FOREIGN SITE EEQ LEQ";
/// The words that may follow an `END` that has no name.
const AFTER_BLOCKS: &str = "END LAYER VIA VIARULE NONDEFAULTRULE SITE MACRO PIN OBS DENSITY UNITS \
    PROPERTY PROPERTYDEFINITIONS SPACING MANUFACTURINGGRID USEVIA USEVIARULE MINCUTS BEGINEXT";

pub(super) fn read(
    id: LefId,
    path: &Path,
    text: &str,
    library: &mut Library,
    reading: &mut Reading,
) -> Result<(), ReadError> {
    let mut reader = Reader { id, path, tokens: Tokens::new(text), library, reading, cell: None };
    reader
        .file()
        .map_err(|error| error.at(reader.tokens.position()).in_cell(reader.cell).in_file(path))?;
    reading.position = None;
    Ok(())
}

struct Reader<'a, 'l> {
    id: LefId,
    path: &'a Path,
    tokens: Tokens<'a>,
    library: &'l mut Library,
    reading: &'l mut Reading,
    cell: Option<&'a str>,
}

impl<'a> Reader<'a, '_> {
    fn file(&mut self) -> Result<(), ReadError> {
        while self.tokens.peek().is_some() {
            match &*self.tokens.keyword()? {
                "END" if self.tokens.accept("LIBRARY") => break,
                "END" => self.end("LIBRARY")?,
                "LAYER" => self.define_layer()?,
                "VIA" => self.via()?,
                "NONDEFAULTRULE" => self.rule()?,
                "MACRO" => self.cell()?,
                "DESIGN" | "COMPONENTS" => {
                    return Err(ReadError::malformed("this is a DEF file, not LEF"));
                }
                "SITE" | "VIARULE" => self.tokens.word().and_then(|name| self.skip_block(name))?,
                "ARRAY" => self.tokens.word().and_then(|name| self.tokens.skip_block(name))?,
                keyword @ ("NOISETABLE" | "CORRECTIONTABLE") => self.tokens.skip_block(keyword)?,
                keyword if is_among(keyword, KEYWORD_BLOCKS) => self.skip_block(keyword)?,
                keyword if is_among(keyword, SHAPES) => return Err(stray(keyword)),
                other => self.tokens.skip_after(other)?,
            }
        }
        Ok(())
    }

    /// Passes the keyword of each statement to `take`, up to `END` and the name.
    fn block(
        &mut self,
        name: &str,
        mut take: impl FnMut(&mut Self, &str) -> Result<(), ReadError>,
    ) -> Result<(), ReadError> {
        loop {
            match &*self.tokens.keyword()? {
                "END" => return self.end(name),
                ";" => {}
                keyword => take(self, keyword)?,
            }
        }
    }

    /// Consumes the name after an `END`, unless the file leaves it out.
    fn end(&mut self, name: &str) -> Result<(), ReadError> {
        let is_bare = self.tokens.peek().is_none() || self.tokens.next_is(AFTER_BLOCKS);
        if self.tokens.accept(name) || is_bare { Ok(()) } else { self.tokens.expect(name) }
    }

    /// Skips a block that has no nested blocks.
    fn skip_block(&mut self, name: &str) -> Result<(), ReadError> {
        self.tokens.skip_to("END").map_err(|_| ReadError::truncated(&format!("END {name}")))?;
        self.tokens.word()?;
        self.end(name)
    }

    fn length(&mut self) -> Result<Decimal, ReadError> {
        let length = self.tokens.number()?;
        self.library.places = self.library.places.max(length.places());
        Ok(length)
    }

    fn spot(&mut self) -> Result<Spot, ReadError> {
        let is_bracketed = self.tokens.accept("(");
        let spot = [self.length()?, self.length()?];
        if is_bracketed {
            self.tokens.expect(")")?;
        }
        Ok(spot)
    }

    fn define_layer(&mut self) -> Result<(), ReadError> {
        self.reading.position = Some(self.tokens.position());
        let (name, layer) = self.layer()?;
        self.library.stack.extend((!self.library.layers.contains_key(name)).then(|| name.into()));
        // Cell libraries repeat the technology's layers without a width, and that defines nothing.
        match self.library.layers.get(name) {
            Some(first) if *first == layer || layer.width.is_none() => {}
            Some(first) if first.width.is_some() => self.reading.warn(format!(
                "{} defines the layer {name} again, and differently; the first definition holds",
                self.path.display()
            )),
            _ => drop(self.library.layers.insert(name.into(), layer)),
        }
        Ok(())
    }

    fn layer(&mut self) -> Result<(&'a str, LayerRules), ReadError> {
        let name = self.tokens.word()?;
        let mut layer = LayerRules::default();
        self.block(name, |reader, keyword| {
            reader.library.has_diagonal_widths |= keyword == "DIAGWIDTH";
            layer.read(keyword, &mut reader.tokens)
        })?;
        self.library.places =
            layer.lengths().map(Decimal::places).fold(self.library.places, u32::max);
        Ok((name, layer))
    }

    fn rule(&mut self) -> Result<(), ReadError> {
        let name = self.tokens.word()?;
        let mut widths = HashMap::new();
        self.block(name, |reader, keyword| match keyword {
            "LAYER" => {
                let (layer, LayerRules { width, .. }) = reader.layer()?;
                widths.extend(width.map(|width| (layer.into(), width)));
                Ok(())
            }
            "VIA" => reader.via(),
            "SPACING" => reader.skip_block("SPACING"),
            _ => reader.tokens.skip_statement(),
        })?;
        if self.library.rules.get(name).is_some_and(|earlier| *earlier != widths) {
            self.warn_of_replacing("non-default rules", name);
        }
        self.library.rules.insert(name.into(), widths);
        Ok(())
    }

    fn via(&mut self) -> Result<(), ReadError> {
        let name = self.tokens.word()?;
        let mut drawing = Drawing::default();
        let mut pen = Pen::default();
        let mut is_local = false;
        while self.tokens.next_is("DEFAULT GENERATED TOPOFSTACKONLY") {
            is_local |= self.tokens.keyword()? == "GENERATED";
        }
        self.block(name, |reader, keyword| {
            if !is_among(keyword, Generated::KEYWORDS) {
                return reader.draw(keyword, Object::Via, &mut pen, &mut drawing);
            }
            let generated = drawing.generated.get_or_insert_default();
            generated.read(keyword, &mut reader.tokens)?;
            reader.library.places =
                generated.lengths().map(Decimal::places).fold(reader.library.places, u32::max);
            Ok(())
        })?;
        is_local |= drawing.generated.is_some();
        let all = self.library.vias.entry(name.into()).or_default();
        let earlier = all.iter().rfind(|via| via.lef == self.id || !(via.is_local || is_local));
        let replaces = earlier.is_some_and(|earlier| earlier.drawing != drawing);
        all.push(LefVia { lef: self.id, is_local, drawing });
        if replaces {
            self.warn_of_replacing("macros or vias", name);
        }
        Ok(())
    }

    fn cell(&mut self) -> Result<(), ReadError> {
        let name = self.tokens.word()?;
        let mut cell = Macro::default();
        self.cell = Some(name);
        self.block(name, |reader, keyword| {
            match keyword {
                "ORIGIN" => cell.origin = reader.spot()?,
                "SIZE" => {
                    cell.size = [
                        reader.length()?,
                        reader.tokens.expect("BY").and_then(|()| reader.length())?,
                    ]
                }
                "OBS" => return reader.geometry(Object::Obstruction, &mut cell.drawing),
                "DENSITY" => {
                    cell.has_density = true;
                    return reader.tokens.skip_to("END").and_then(|()| reader.tokens.expect("END"));
                }
                "TIMING" => return reader.tokens.skip_block("TIMING"),
                "PIN" => {
                    let pin = reader.tokens.word()?;
                    return reader.block(pin, |reader, keyword| match keyword {
                        "PORT" => reader.geometry(Object::MacroPin, &mut cell.drawing),
                        _ if is_among(keyword, SHAPES) => Err(stray(keyword)),
                        _ => reader.tokens.skip_statement(),
                    });
                }
                _ if is_among(keyword, SHAPES) => return Err(stray(keyword)),
                _ => {}
            }
            reader.end_statement(keyword)
        })?;
        let via = |name, lef| self.library.via(name, Some(lef)).map(|(via, _)| &via.drawing);
        let differs = |(lef, earlier): &(LefId, Macro)| {
            let mut vias = cell.drawing.items.iter().filter(|it| it.kind == PrimitiveKind::Via);
            *earlier != cell || vias.any(|it| via(&it.name, *lef) != via(&it.name, self.id))
        };
        if self.library.macros.get(name).is_some_and(differs) {
            self.warn_of_replacing("macros or vias", name);
        }
        self.library.macros.insert(name.into(), (self.id, cell));
        self.cell = None;
        Ok(())
    }

    /// Skips the rest of a statement. A missing semicolon must not swallow the geometry after it.
    fn end_statement(&mut self, keyword: &str) -> Result<(), ReadError> {
        let stops =
            if is_among(keyword, NAMING) { ";" } else { "; ORIGIN SIZE RECT POLYGON PATH VIA" };
        self.tokens.skip_to(stops)?;
        self.tokens.expect(";")
    }

    fn warn_of_replacing(&mut self, kind: &str, name: &str) {
        self.reading.position = Some(self.tokens.position());
        self.reading.cell_name = Some(name.into());
        self.reading.warn(format!(
            "{} defines {kind} again, and differently; the last definition holds",
            self.path.display()
        ));
        self.reading.cell_name = None;
    }

    /// The statements of a PORT or OBS, up to a bare `END`.
    fn geometry(&mut self, object: Object, drawing: &mut Drawing) -> Result<(), ReadError> {
        let mut pen = Pen::default();
        while !self.tokens.accept("END") {
            if !self.tokens.accept(";") {
                let keyword = self.tokens.keyword()?;
                self.draw(&keyword, object, &mut pen, drawing)?;
            }
        }
        Ok(())
    }

    fn draw(
        &mut self,
        keyword: &str,
        object: Object,
        pen: &mut Pen<'a>,
        drawing: &mut Drawing,
    ) -> Result<(), ReadError> {
        let kind = match keyword {
            "RECT" => PrimitiveKind::Rect,
            "POLYGON" => PrimitiveKind::Polygon,
            "PATH" => PrimitiveKind::Path(pen.width),
            "VIA" => PrimitiveKind::Via,
            other => {
                match other {
                    "LAYER" => *pen = Pen { layer: Some(self.tokens.word()?), width: None },
                    "WIDTH" => pen.width = Some(self.length()?),
                    "CLASS" | "RESISTANCE" | "PROPERTY" | "FOREIGN" | "TOPOFSTACKONLY" => {}
                    _ => return Err(unexpected(other, "a layer or a shape")),
                }
                return self.end_statement(other);
            }
        };
        self.tokens.accept("ITERATE");
        let masks = self.tokens.accept("MASK").then(|| Masks::read(&mut self.tokens));
        let masks = masks.transpose()?.unwrap_or_default();
        self.tokens.accept("ITERATE");
        let mut points = vec![self.spot()?];
        while !matches!(kind, PrimitiveKind::Via) && !self.tokens.next_is("; DO") {
            points.push(self.spot()?);
        }
        let name = match kind {
            PrimitiveKind::Via => self.tokens.word()?,
            PrimitiveKind::Rect if points.len() != 2 => {
                return Err(ReadError::malformed("a RECT needs two corners"));
            }
            _ => pen.layer.ok_or_else(|| ReadError::malformed("a shape comes before any LAYER"))?,
        };
        let array = self
            .tokens
            .array_counts()?
            .map(|counts| Ok::<_, ReadError>((counts, self.spot()?)))
            .transpose()?;
        drawing.items.push(Primitive { name: name.into(), kind, object, masks, points, array });
        self.tokens.expect(";")
    }
}

/// The error for a shape outside any block, as after an extra or a missing `END`.
fn stray(shape: &str) -> ReadError {
    ReadError::malformed(format!("this {shape} stands outside any PORT, OBS or VIA"))
}

#[derive(Default)]
struct Pen<'a> {
    layer: Option<&'a str>,
    width: Option<Decimal>,
}
