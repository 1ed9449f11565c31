//! Values as people read them, in tables and in markers.

use std::borrow::Cow;

use bigdecimal::BigDecimal;
use thousands::Separable;

use crate::design::sheet::{Column, Kind, Value};
use crate::layout::scale::{Scale, plain};

/// One value on its own, with its unit.
pub fn fact(column: Column, value: &Value, scale: &Scale) -> String {
    match (value, column.kind) {
        (Value::Rect(rect), _) => {
            let [x0, y0, x1, y1] = scale.corners_for_people(*rect);
            let [width, height] =
                [&x1 - &x0, &y1 - &y0].map(|length| plain(&length).separate_with_commas());
            let [x0, y0, x1, y1] = [x0, y0, x1, y1].each_ref().map(plain);
            format!(
                "{width} × {height}{}, from ({x0}, {y0}) to ({x1}, {y1})",
                unit(scale, 1, " ", "")
            )
        }
        (Value::Number(steps), Kind::Number(power)) => {
            plain(&scale.for_people(steps, power)).separate_with_commas()
                + &unit(scale, power, " ", "")
        }
        (Value::Number(share), Kind::Share) => {
            format!("{}%", plain(&(share * BigDecimal::from(100)).round(column.places)))
        }
        _ => text_of(value),
    }
}

/// The unit of a power of a length between two texts, or nothing if the file has no unit.
pub fn unit(scale: &Scale, power: u8, before: &str, after: &str) -> String {
    match (&scale.microns, power) {
        (Some(_), 1) => format!("{before}µm{after}"),
        (Some(_), 2) => format!("{before}µm²{after}"),
        _ => String::new(),
    }
}

pub fn text_of(value: &Value) -> String {
    match value {
        Value::Flag(flag) => (if *flag { "yes" } else { "NO" }).into(),
        Value::Text(text) => terminal_safe(text).into(),
        Value::Names(names) => terminal_safe(&names.join(", ")).into(),
        _ => "-".into(),
    }
}

/// Whether a terminal would obey the sign rather than show it: a control code, or one that
/// reorders the text around it.
fn is_obeyed(sign: char) -> bool {
    sign.is_control() || matches!(sign, '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}')
}

/// Names come from files, and must not move the cursor or recolour the screen.
pub fn terminal_safe(text: &str) -> Cow<'_, str> {
    if !text.contains(is_obeyed) {
        return text.into();
    }
    text.chars()
        .map(
            |sign| {
                if is_obeyed(sign) { sign.escape_default().to_string() } else { sign.to_string() }
            },
        )
        .collect()
}

/// A range of shares in percent, to so many decimal places.
pub fn percent_range(ends: [Option<f64>; 2], places: i32) -> Option<String> {
    let percent = |share: f64| (share * 10_f64.powi(places + 2)).round() / 10_f64.powi(places);
    match ends.map(|end| end.map(percent)) {
        [None, None] => None,
        [Some(low), None] => Some(format!("≥ {low}%")),
        [None, Some(high)] => Some(format!("≤ {high}%")),
        [Some(low), Some(high)] => Some(format!("{low}–{high}%")),
    }
}
