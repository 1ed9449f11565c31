//! Caltech Intermediate Form: numbered symbols of boxes, polygons, wires, flashes and calls.

mod call;
mod command;
mod extension;

use std::collections::BTreeMap;

use num_integer::Integer;

use self::call::{Call, Preamble, turn_towards};
use self::command::{Command, RESOLUTION, commands};
use self::extension::{Extension, WireEnds};
use super::reading::{Reading, in_reach, scaled};
use super::{ReadError, ReadOptions};
use crate::geometry::Point;
use crate::geometry::path::{Ends, Path};
use crate::layout::cell::{CellId, Instance, LayerId};
use crate::layout::figure::Figure;
use crate::layout::label::Label;
use crate::layout::repetition::Repetition;
use crate::layout::transform::Transform;
use crate::layout::{Layout, Unit};

/// The default resolution, for a file that states none.
const UNITS_PER_MICRON: i64 = 100;
/// At least this many steps to a unit, so that round and turned shapes are rounded to 1 nm.
const FEWEST_STEPS: i64 = 10;
const MOST_STEPS: i64 = 1 << 30;
/// KLayout's name for the commands outside all symbols.
const TOP_LEVEL: &str = "CIF_TOP";

/// Whether the text has a CIF symbol or a shape on a layer, which no semicolon table has.
pub(super) fn begins(text: &str) -> bool {
    let mut has_layer = false;
    let head = &text[..text.floor_char_boundary(1 << 16)];
    commands(head).map_while(Result::ok).any(|command| {
        // A fraction is an error in a CIF file, not evidence of another format.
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
    let top_level = Scope::new(reading.layout.new_cell(Some(TOP_LEVEL)), steps);
    let mut reader = Reader {
        reading,
        steps,
        units_per_micron: None,
        symbols: BTreeMap::new(),
        named_symbols: BTreeMap::new(),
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
    /// The steps of the grid in one unit of this scope's coordinates. Always even.
    scale: i64,
    layer: Option<LayerId>,
    wire_ends: WireEnds,
    next_wire_ends: Option<WireEnds>,
    next_call: Preamble,
    /// Whether the next name belongs to a called symbol, rather than to this symbol.
    is_past_name: bool,
}

impl Scope {
    fn new(cell: CellId, scale: i64) -> Self {
        Self {
            cell,
            scale,
            layer: None,
            wire_ends: WireEnds::Square,
            next_wire_ends: None,
            next_call: Preamble::default(),
            is_past_name: false,
        }
    }
}

struct Reader {
    reading: Reading,
    steps: i64,
    units_per_micron: Option<i64>,
    symbols: BTreeMap<i64, CellId>,
    named_symbols: BTreeMap<String, CellId>,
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
        numbers.as_chunks().0.iter().map(|&point| scaled(point, self.scope.scale)).collect()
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
            '0'..='9' => return self.extension(command),
            RESOLUTION => self.resolution(command)?,
            _ => return Err(command.fault("is not a CIF command")),
        }
        // A name applies only to the command right after it.
        self.scope.next_call.name = None;
        Ok(())
    }

    fn resolution(&mut self, command: &Command) -> Result<(), ReadError> {
        let [units @ (1..)] = command.numbers()?[..] else {
            return Err(ReadError::malformed("the RESOLUTION is not positive"));
        };
        if self.units_per_micron.replace(units).is_some_and(|earlier| earlier != units) {
            return Err(ReadError::malformed("this RESOLUTION differs from an earlier one"));
        }
        Ok(())
    }

    fn definition_command(&mut self, command: &Command) -> Result<(), ReadError> {
        match (command.second_letter(), self.outer.take()) {
            (Some('S'), None) => {
                let (number, [above, below]) = definition(command)?;
                let cell = self.symbol(number);
                let scale = in_reach((self.steps / below).checked_mul(above))?;
                self.reading.cell_name = Some(format!("C{number}"));
                if !self.reading.layout.begin(cell) {
                    return Err(ReadError::malformed("this symbol is defined twice"));
                }
                let name = self.scope.next_call.name.take();
                self.outer = Some(std::mem::replace(&mut self.scope, Scope::new(cell, scale)));
                // Xic's own cell files give the name before their one symbol.
                if let (Some(name), 0) = (name, number) {
                    self.name_symbol(&name);
                }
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
                let ends = self.scope.next_wire_ends.take().unwrap_or(self.scope.wire_ends);
                self.wire(width, numbers, ends)
            }
            // Xic writes the ends as a digit right after the letter.
            ('W', &[ends, width @ (0..), ref numbers @ ..])
                if numbers.len() % 2 == 0
                    && command.rest.starts_with(['0', '1', '2'])
                    && let Some(ends) = WireEnds::numbered(ends) =>
            {
                self.wire(width, numbers, ends)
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

    fn wire(
        &mut self,
        width: i64,
        numbers: &[i64],
        ends: WireEnds,
    ) -> Result<Option<Figure>, ReadError> {
        let half_width = self.scaled(width)? / 2;
        self.reading.path(&Path {
            points: &self.points(numbers)?,
            half_width,
            extensions: [if ends == WireEnds::Flush { 0 } else { half_width }; 2],
            ends: if ends == WireEnds::Round { Ends::Round } else { Ends::Square },
        })
    }

    fn call(&mut self, command: &Command) -> Result<(), ReadError> {
        let preamble = std::mem::take(&mut self.scope.next_call);
        let Call { symbol, transform, repetition } =
            Call::read(command, &preamble, self.scope.scale, &mut self.reading)?;
        let cell = match preamble.name {
            // Xic's cell files, and its older CIF, call every symbol 0 and distinguish them by
            // name.
            Some(name) if symbol == 0 && !self.named_symbols.is_empty() => self
                .named_symbols
                .get(&name)
                .copied()
                .unwrap_or_else(|| self.reading.layout.cell(&name)),
            _ => self.symbol(symbol),
        };
        let instance = Instance { cell, transform, repetition };
        match self.outer {
            Some(_) => self.reading.layout.place(self.scope.cell, instance),
            None => self.top_calls.push(instance),
        }
        Ok(())
    }

    fn name_symbol(&mut self, name: &str) {
        let cell = self.scope.cell;
        self.reading.layout.rename(cell, name);
        self.reading.cell_name = Some(name.into());
        self.scope.is_past_name = true;
        // Calls by this name may have come before. Two symbols of one name stay apart.
        if *self.named_symbols.entry(name.into()).or_insert(cell) == cell {
            self.reading.layout.identify(cell, name);
        }
    }

    fn extension(&mut self, command: &Command) -> Result<(), ReadError> {
        let scope = &mut self.scope;
        let extension = Extension::of(command)?;
        scope.is_past_name |= matches!(
            extension,
            Extension::TurnedArray(_) | Extension::Magnification(_) | Extension::Bound
        );
        match extension {
            Extension::Name(name) if scope.is_past_name || self.outer.is_none() => {
                scope.next_call.name = Some(name.into())
            }
            Extension::Name(name) => self.name_symbol(name),
            Extension::Array(array) | Extension::TurnedArray(array) => {
                scope.next_call.array = Some(array);
                scope.next_call.is_array_turned = matches!(extension, Extension::TurnedArray(_));
            }
            Extension::Magnification(factor) => scope.next_call.magnification = Some(factor),
            Extension::WireEnds(ends) => scope.wire_ends = ends,
            Extension::NextWireEnds(ends) => scope.next_wire_ends = Some(ends),
            Extension::Label(text, at, layer) => {
                let layout = &mut self.reading.layout;
                let layer =
                    layer.or(scope.layer.map(|it| layout.layer_name(it))).unwrap_or_default();
                let at = at.map(|at| at.map(|value| (value * scope.scale as f64) as i64));
                let label = Label::once(layer, at.map_or("", |_| text), at.unwrap_or_default());
                layout.labels(scope.cell).push(label);
            }
            Extension::Bound | Extension::Annotation => {}
            Extension::Unknown(number) => self.reading.warn(format!(
                "extension {number} is not understood, and any geometry in it is left out"
            )),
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
                let outer = std::mem::take(layout.labels(self.scope.cell));
                layout.labels(only.cell).extend(outer);
            }
            _ => {
                layout.begin(self.scope.cell);
                layout.top = Some(self.scope.cell);
                self.top_calls.into_iter().for_each(|call| layout.place(self.scope.cell, call));
            }
        }
        let microns = (self.units_per_micron.unwrap_or(UNITS_PER_MICRON) as f64).recip();
        self.reading.finish("CIF", Unit::of_microns(microns).divided(self.steps as u128))
    }
}
