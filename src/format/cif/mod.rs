//! Caltech Intermediate Form: numbered symbols of boxes, polygons, wires, flashes and calls.

mod command;

use std::collections::BTreeMap;

use num_integer::Integer;

use self::command::{Command, Token, commands};
use super::reading::{Reading, in_reach};
use super::{ReadError, ReadOptions};
use crate::geometry::Point;
use crate::geometry::path::{Ends, Path};
use crate::geometry::transform::Transform;
use crate::layout::cell::{CellId, Instance, LayerId};
use crate::layout::figure::Figure;
use crate::layout::repetition::Repetition;
use crate::layout::{Layout, Unit};

const MICRONS_PER_UNIT: f64 = 0.01;
/// At least this many steps to a unit, so that round and turned shapes are rounded to 1 nm.
const FEWEST_STEPS: i64 = 10;
const MOST_STEPS: i64 = 1 << 30;
/// KLayout's name for the commands outside all symbols.
const TOP_LEVEL: &str = "CIF_TOP";

/// A symbol, or a shape on a layer. A table with semicolons has neither.
pub(super) fn begins(text: &str) -> bool {
    let mut has_layer = false;
    let head = &text[..text.floor_char_boundary(1 << 16)];
    commands(head).map_while(Result::ok).any(|command| {
        // A fraction is a fault of this format, and not a sign of another.
        let fractions =
            || command.rest.split_whitespace().filter(|word| word.parse::<f64>().is_ok()).count();
        let numbers = command.numbers().map_or_else(|_| fractions(), |all| all.len());
        has_layer |= command.kind == 'L';
        match command.kind {
            'D' => command.second_letter() == Some('S') && matches!(numbers, 1 | 3),
            'B' | 'P' | 'W' | 'R' => has_layer && numbers >= 3,
            _ => false,
        }
    })
}

/// The number of a `DS`, and its scale as a reduced fraction.
fn definition(command: &Command) -> Result<(i64, [i64; 2]), ReadError> {
    match command.numbers()?[..] {
        [number] => Ok((number, [1, 1])),
        [number, above @ (1..), below @ (1..)] => {
            Ok((number, [above, below].map(|part| part / above.gcd(&below))))
        }
        _ => {
            Err(command
                .fault("needs a symbol number, and may have a scale of two positive numbers"))
        }
    }
}

pub(super) fn read(text: &str, options: &ReadOptions) -> Result<Layout, ReadError> {
    // The grid holds every symbol's scale, and the half units on which boxes of odd size end.
    let mut steps = FEWEST_STEPS;
    for command in commands(text) {
        let command = command?;
        if (command.kind, command.second_letter()) == ('D', Some('S')) {
            let (_, [_, below]) =
                definition(&command).map_err(|error| error.at(command.position))?;
            steps = if below <= MOST_STEPS { steps.lcm(&(2 * below)) } else { i64::MAX };
            if steps > MOST_STEPS {
                return Err(ReadError::limit(
                    "the symbols' scales have no common grid within 2^30 steps",
                )
                .at(command.position));
            }
        }
    }
    let mut reading = Reading::new(options);
    let top_level = Scope {
        cell: reading.layout.new_cell(Some(TOP_LEVEL)),
        scale: steps,
        layer: None,
        wire_ends: 2,
        array: Repetition::Once,
    };
    let mut reader = Reader {
        reading,
        steps,
        symbols: BTreeMap::new(),
        scope: top_level,
        outer: None,
        top_calls: Vec::new(),
        top_has_shapes: false,
    };
    for command in commands(text) {
        let command = command?;
        reader.reading.position = Some(command.position);
        reader.obey(&command).map_err(|error| reader.reading.locate(error))?;
    }
    reader.finish()
}

/// The symbol that is being defined, or the top level.
struct Scope {
    cell: CellId,
    /// Steps of the grid in one of its numbers. Always even.
    scale: i64,
    layer: Option<LayerId>,
    /// As extension 98 sets it: 0 is flush, 1 round and 2 square.
    wire_ends: i64,
    /// What extension 93 has asked for the next call.
    array: Repetition,
}

struct Reader {
    reading: Reading,
    steps: i64,
    symbols: BTreeMap<i64, CellId>,
    scope: Scope,
    /// The top level, while a symbol is being defined.
    outer: Option<Scope>,
    top_calls: Vec<Instance>,
    top_has_shapes: bool,
}

impl Reader {
    fn symbol(&mut self, number: i64) -> CellId {
        *self
            .symbols
            .entry(number)
            .or_insert_with(|| self.reading.layout.new_cell(Some(&format!("C{number}"))))
    }

    fn scaled(&self, number: i64) -> Result<i64, ReadError> {
        in_reach(number.checked_mul(self.scope.scale))
    }

    fn points(&self, numbers: &[i64]) -> Result<Vec<Point>, ReadError> {
        numbers
            .chunks_exact(2)
            .map(|point| Ok([self.scaled(point[0])?, self.scaled(point[1])?]))
            .collect()
    }

    fn obey(&mut self, command: &Command) -> Result<(), ReadError> {
        match command.kind {
            'D' => self.definition_command(command)?,
            'L' => {
                let name = command.rest.strip_prefix("ayer").unwrap_or(&command.rest);
                let name = name
                    .split(|sign: char| sign.is_whitespace() || sign == ',')
                    .find(|word| !word.is_empty());
                self.scope.layer = Some(
                    self.reading.layout.layer(name.ok_or_else(|| command.fault("names no layer"))?),
                );
            }
            'B' | 'P' | 'W' | 'R' => {
                let figure = self.shape(command)?;
                match self.scope.layer {
                    Some(layer) => self.reading.add(self.scope.cell, layer, figure),
                    None => self.reading.warn(
                        "shapes that come before any layer command in their symbol are ignored",
                    ),
                }
                self.top_has_shapes |= self.outer.is_none();
            }
            'C' => self.call(command)?,
            '9' => self.extension(command)?,
            // The other extensions are labels, notes and drawing aids.
            '0'..='8' => {}
            _ => return Err(command.fault("is not a CIF command")),
        }
        Ok(())
    }

    fn definition_command(&mut self, command: &Command) -> Result<(), ReadError> {
        match (command.second_letter(), self.outer.take()) {
            (Some('S'), None) => {
                let (number, [above, below]) = definition(command)?;
                let (cell, scale) =
                    (self.symbol(number), in_reach((self.steps / below).checked_mul(above))?);
                self.reading.cell_name = Some(format!("C{number}"));
                if !self.reading.layout.begin(cell) {
                    return Err(ReadError::malformed("this symbol is defined twice"));
                }
                let scope =
                    Scope { cell, scale, layer: None, wire_ends: 2, array: Repetition::Once };
                self.outer = Some(std::mem::replace(&mut self.scope, scope));
            }
            (Some('F'), Some(outer)) => (self.scope, self.reading.cell_name) = (outer, None),
            (Some('D'), None) => match command.numbers()?[..] {
                [first] => drop(self.symbols.split_off(&first)),
                _ => return Err(command.fault("needs one symbol number")),
            },
            (Some('S' | 'D'), Some(_)) => {
                return Err(command.fault("comes before the last symbol's DF"));
            }
            (Some('F'), None) => return Err(command.fault("ends no symbol")),
            _ => return Err(command.fault("is not a CIF command")),
        }
        Ok(())
    }

    fn shape(&mut self, command: &Command) -> Result<Option<Figure>, ReadError> {
        match (command.kind, &command.numbers()?[..]) {
            ('B', &[length @ (0..), width @ (0..), x, y, ref direction @ ..])
                if matches!(direction.len(), 0 | 2) =>
            {
                let [[length, width], centre] = self.points(&[length, width, x, y])?[..] else {
                    unreachable!("two points")
                };
                let [dx, dy] = direction
                    .try_into()
                    .ok()
                    .filter(|&direction| direction != [0, 0])
                    .unwrap_or([1, 0]);
                let placing = Transform::shift(centre).after(turn_towards([dx, dy]));
                let corners = [[-1, -1], [1, -1], [1, 1], [-1, 1]]
                    .map(|[x, y]| placing.point([x * length / 2, y * width / 2]));
                self.reading.polygon(&corners)
            }
            ('P', numbers) if numbers.len() % 2 == 0 => {
                self.reading.polygon(&self.points(numbers)?)
            }
            ('W', &[width @ (0..), ref numbers @ ..]) if numbers.len() % 2 == 0 => {
                let half_width = self.scaled(width)? / 2;
                let extensions = [if self.scope.wire_ends == 0 { 0 } else { half_width }; 2];
                let ends = if self.scope.wire_ends == 1 { Ends::Round } else { Ends::Square };
                self.reading.path(&Path {
                    points: &self.points(numbers)?,
                    half_width,
                    extensions,
                    ends,
                })
            }
            ('R', &[diameter @ (0..), x, y]) => {
                self.reading.disc(self.points(&[x, y])?[0], self.scaled(diameter)? / 2)
            }
            ('B', _) => {
                Err(command.fault("needs a length, a width and a centre, and may have a direction"))
            }
            ('R', _) => Err(command.fault("needs a diameter and a centre")),
            _ => Err(command.fault("has a negative width, or a point with one coordinate")),
        }
    }

    fn call(&mut self, command: &Command) -> Result<(), ReadError> {
        use Token::{Letter, Number};
        let tokens = command.tokens()?;
        let start = tokens.iter().position(|token| matches!(token, Number(_))).unwrap_or(0);
        let [Number(number), ref rest @ ..] = tokens[start..] else {
            return Err(command.fault("needs a symbol number"));
        };
        let (mut transform, mut rest) = (Transform::default(), rest);
        while !rest.is_empty() {
            let (next, used) = match *rest {
                [Letter('T'), Number(x), Number(y), ..] => {
                    (Transform::shift(self.points(&[x, y])?[0]), 3)
                }
                [Letter('R'), Number(x), Number(y), ..] => (turn_towards([x, y]), 3),
                // MX negates x, and so mirrors about the y axis.
                [Letter('M'), Letter('X'), ..] => (Transform::new(true, 1.0, 180.0, [0, 0]), 2),
                [Letter('M'), Letter('Y'), ..] => (Transform::new(true, 1.0, 0.0, [0, 0]), 2),
                _ => return Err(command.fault("has a transform other than T x y, R x y, MX or MY")),
            };
            (transform, rest) = (next.after(transform), &rest[used..]);
            transform
                .point([0, 0])
                .into_iter()
                .try_for_each(|shift| in_reach(Some(shift)).map(drop))?;
        }
        let instance = Instance {
            cell: self.symbol(number),
            transform,
            repetition: std::mem::take(&mut self.scope.array),
        };
        match self.outer {
            Some(_) => self.reading.layout.place(self.scope.cell, instance),
            None => self.top_calls.push(instance),
        }
        Ok(())
    }

    fn extension(&mut self, command: &Command) -> Result<(), ReadError> {
        match (command.rest.chars().next(), command.numbers().as_deref()) {
            (Some('3'), Ok(&[3, columns, dx, rows, dy])) => {
                self.scope.array = Repetition::grid(
                    [columns, rows].map(|count| count.max(1) as u64),
                    self.points(&[dx, dy])?[0],
                );
            }
            (Some('8'), Ok(&[8, ends @ 0..=2])) => self.scope.wire_ends = ends,
            (Some('3' | '8'), _) => {
                self.reading.warn("extensions 93 and 98 that are no array or wire type are ignored")
            }
            (Some(blank), _)
                if blank.is_whitespace()
                    && self.outer.is_some()
                    && !command.rest.trim().is_empty() =>
            {
                let name = command.rest.trim().trim_matches('"');
                self.reading.layout.rename(self.scope.cell, name);
                self.reading.cell_name = Some(name.into());
            }
            _ => {}
        }
        Ok(())
    }

    fn finish(mut self) -> Result<Layout, ReadError> {
        if self.outer.is_some() {
            return Err(self.reading.locate(ReadError::truncated("this symbol's DF")));
        }
        let layout = &mut self.reading.layout;
        match &self.top_calls[..] {
            [] if !self.top_has_shapes => {}
            // A lone plain call only says which symbol is the chip.
            [only]
                if !self.top_has_shapes
                    && only.transform == Transform::default()
                    && only.repetition == Repetition::Once
                    && layout.is_defined(only.cell) =>
            {
                layout.top = Some(only.cell);
            }
            _ => {
                layout.begin(self.scope.cell);
                layout.top = Some(self.scope.cell);
                self.top_calls.into_iter().for_each(|call| layout.place(self.scope.cell, call));
            }
        }
        self.reading.finish("CIF", Unit::of_microns(MICRONS_PER_UNIT).divided(self.steps as u128))
    }
}

/// The turn that takes the x axis to a direction.
fn turn_towards([x, y]: Point) -> Transform {
    Transform::new(false, 1.0, (y as f64).atan2(x as f64).to_degrees(), [0, 0])
}
