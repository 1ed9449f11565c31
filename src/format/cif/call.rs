//! CIF calls, and the extensions that modify the call after them.

use super::command::{Command, Token};
use super::extension::Array;
use crate::format::ReadError;
use crate::format::reading::{Reading, scaled};
use crate::geometry::Point;
use crate::layout::repetition::{Axis, Repetition};
use crate::layout::transform::Transform;

/// What extensions have said about the next call.
#[derive(Default)]
pub(super) struct Preamble {
    pub name: Option<String>,
    pub array: Option<Array>,
    pub is_array_turned: bool,
    pub magnification: Option<f64>,
}

pub(super) struct Call {
    pub symbol: i64,
    pub transform: Transform,
    pub repetition: Repetition,
}

impl Call {
    /// `scale` is the steps of the grid in one of the command's numbers.
    pub(super) fn read(
        command: &Command,
        preamble: &Preamble,
        scale: i64,
        reading: &mut Reading,
    ) -> Result<Self, ReadError> {
        use Token::{Letter, Number};
        let tokens = command.tokens()?;
        let start = tokens.iter().position(|token| matches!(token, Number(_))).unwrap_or(0);
        let [Number(symbol), ref rest @ ..] = tokens[start..] else {
            return Err(command.fault("needs a symbol number"));
        };
        let mut rest = rest;
        let mut transform =
            Transform::new(false, preamble.magnification.unwrap_or(1.0), 0.0, [0, 0]);
        // A pitch is a direction, so it takes every transform but the shifts.
        let mut turn = transform;
        while !rest.is_empty() {
            let (next, used) = match *rest {
                [Letter('T'), Number(x), Number(y), ..] => {
                    (Transform::shift(scaled([x, y], scale)?), 3)
                }
                [Letter('R'), Number(x), Number(y), ..] => (turn_towards([x, y]), 3),
                // MX negates x, and so mirrors about the y axis.
                [Letter('M'), Letter('X'), ..] => (Transform::new(true, 1.0, 180.0, [0, 0]), 2),
                [Letter('M'), Letter('Y'), ..] => (Transform::new(true, 1.0, 0.0, [0, 0]), 2),
                _ => return Err(command.fault("has a transform other than T x y, R x y, MX or MY")),
            };
            if rest[0] != Letter('T') {
                turn = next.after(turn);
            }
            transform = next.after(transform);
            rest = &rest[used..];
            scaled(transform.point([0, 0]), 1)?;
        }
        let repetition = match preamble.array {
            None => Repetition::Once,
            Some(Array { counts: [columns, rows], pitch }) => {
                let [dx, dy] = scaled(pitch, scale)?;
                let turn = if preamble.is_array_turned { turn } else { Transform::default() };
                Repetition::lattice(
                    axis(columns, [dx, 0], turn, reading)?,
                    axis(rows, [0, dy], turn, reading)?,
                )
            }
        };
        Ok(Self { symbol, transform, repetition })
    }
}

fn axis(
    count: u64,
    pitch: Point,
    turn: Transform,
    reading: &mut Reading,
) -> Result<Axis, ReadError> {
    let turned = scaled(turn.point(pitch), 1)?;
    let gaps = count as i64 - 1;
    if turn.point(scaled(pitch, gaps)?) != scaled(turned, gaps)? {
        reading.warn_of_rounding("arrays whose pitch is off the grid have it rounded");
    }
    Ok(Axis::with_pitch(count, turned))
}

/// The rotation that maps the x axis to a direction.
pub(super) fn turn_towards([x, y]: Point) -> Transform {
    Transform::new(false, 1.0, (y as f64).atan2(x as f64).to_degrees(), [0, 0])
}
