//! What the LAYER block of a LEF file says about the wires on that layer.

use super::tokens::Tokens;
use crate::format::ReadError;
use crate::format::decimal::Decimal;

/// The properties whose WRONGDIRECTION rules widen wires. The last is KLayout's, not standard LEF.
const WIDTH_PROPERTIES: &str = "LEF58_WIDTH LEF58_WIDTHTABLE LEF58_SPANLENGTHTABLE LEF58_MINWIDTH";

#[derive(Debug, Default, PartialEq)]
pub(super) struct LayerRules {
    pub purpose: Purpose,
    pub width: Option<Decimal>,
    pub is_vertical: bool,
    /// The number of masks, if the layer has several.
    pub masks: u8,
    /// For each rule that has them, the widths that a wire across the layer's direction may have.
    pub wrong_way_widths: Vec<Vec<Decimal>>,
}

/// What a layer's TYPE says.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(super) enum Purpose {
    /// Routing and masterslice layers, on which a wire may run.
    #[default]
    Conductor,
    Cut,
    Implant,
    /// A layer whose shapes are the outlines of macros, and are not physical.
    Overlap,
}

impl LayerRules {
    pub(super) fn read(&mut self, keyword: &str, tokens: &mut Tokens<'_>) -> Result<(), ReadError> {
        match keyword {
            "WIDTH" if self.width.is_none() => self.width = Some(tokens.number()?),
            "MASK" => self.masks = tokens.count()?.min(15) as u8,
            "DIRECTION" => self.is_vertical = tokens.accept("VERTICAL"),
            "TYPE" => {
                self.purpose = match &*tokens.keyword()? {
                    "CUT" => Purpose::Cut,
                    "IMPLANT" => Purpose::Implant,
                    "OVERLAP" => Purpose::Overlap,
                    _ => Purpose::Conductor,
                }
            }
            "ACCURRENTDENSITY" | "DCCURRENTDENSITY" => {
                tokens.word()?;
                // A table runs over several statements, and one of them may be a WIDTH.
                if !tokens.next_is_number() {
                    tokens.skip_to("TABLEENTRIES END")?;
                    tokens.expect("TABLEENTRIES")?;
                }
            }
            // One statement may set several properties.
            "PROPERTY" => {
                while !tokens.next_is(";") {
                    let sets_widths = tokens.next_is(WIDTH_PROPERTIES);
                    tokens.word()?;
                    if sets_widths {
                        self.read_width_rules(tokens.word()?)?;
                    }
                }
            }
            _ => {}
        }
        tokens.skip_statement()
    }

    /// Reads a string of rules such as `WIDTHTABLE 0.2 0.4 WRONGDIRECTION ORTHOGONAL ;`.
    fn read_width_rules(&mut self, quoted: &str) -> Result<(), ReadError> {
        // The last rule may lack its semicolon.
        let rules = quoted.trim_matches('"').replace(';', " ; ") + "\n;";
        let mut tokens = Tokens::new(&rules);
        while tokens.peek().is_some() {
            if tokens.word()? == ";" {
                continue;
            }
            let mut widths = Vec::new();
            while tokens.next_is_number() {
                widths.push(tokens.number()?);
            }
            tokens.skip_to("WRONGDIRECTION ;")?;
            if tokens.accept("WRONGDIRECTION") {
                self.wrong_way_widths.push(widths);
            }
            tokens.skip_statement()?;
        }
        Ok(())
    }

    pub(super) fn lengths(&self) -> impl Iterator<Item = Decimal> {
        self.wrong_way_widths.iter().flatten().copied().chain(self.width)
    }
}
