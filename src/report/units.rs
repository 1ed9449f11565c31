//! Figures as a reader wants them: in µm where the file has a unit, and with few digits.

use thousands::Separable;

use crate::geometry::Rect;
use crate::layout::Unit;

const SIGNIFICANT_DIGITS: i32 = 7;

#[derive(Clone, Copy, Debug)]
pub(super) struct Units {
    /// The length of a step of the grid, in µm if it is physical.
    pub step: f64,
    pub is_physical: bool,
}

impl Units {
    pub(super) fn of(unit: Unit) -> Self {
        let microns = unit.microns_per_file_unit();
        Self {
            step: microns.unwrap_or(1.0) / unit.steps_per_file_unit() as f64,
            is_physical: microns.is_some(),
        }
    }

    pub(super) fn named(self, text: String, unit: &str) -> String {
        if self.is_physical { text + unit } else { text }
    }

    pub(super) fn length(self, steps: f64) -> String {
        self.named(number(steps * self.step), " µm")
    }

    fn bare_area(self, steps: f64) -> f64 {
        steps * self.step * self.step
    }

    pub(super) fn area(self, steps: f64) -> String {
        self.named(number(self.bare_area(steps)), " µm²")
    }

    /// Formats a column of areas, without their unit. All get enough decimal places to give each a
    /// few digits, or none if all are whole.
    pub(super) fn areas_in_line(self, areas: impl Iterator<Item = f64>) -> Vec<String> {
        let areas: Vec<f64> = areas.map(|steps| self.bare_area(steps)).collect();
        let needed = |&area: &f64| if area.fract() == 0.0 { 0 } else { places(area, 3).max(2) };
        let places = areas.iter().map(needed).max().unwrap_or(0);
        let spelled = |area: f64| {
            if area < 1e13 && places < 12 {
                format!("{area:.places$}").separate_with_commas()
            } else {
                number(area)
            }
        };
        areas.into_iter().map(spelled).collect()
    }

    pub(super) fn size(self, rect: Rect<i64>) -> String {
        format!(
            "{} × {}",
            number(rect.x().length() as f64 * self.step),
            self.length(rect.y().length() as f64)
        )
    }

    /// The size and the lower left corner.
    pub(super) fn place(self, rect: Rect<i64>) -> String {
        let [x, y, ..] = rect.corners().map(|steps| trimmed(steps as f64 * self.step, 12));
        format!("{} at ({x}, {y})", self.size(rect))
    }

    /// A coordinate on an axis whose ticks are `pitch` steps apart.
    pub(super) fn coordinate(self, steps: f64, pitch: f64) -> String {
        format!("{:.*}", places(1.01 * pitch * self.step, 1), steps * self.step)
    }

    /// The longest length up to `steps` that reads as 1, 2 or 5 times a power of ten, in steps.
    pub(super) fn round_length(self, steps: f64) -> f64 {
        let power = 10_f64.powf((steps * self.step).log10().floor()) / self.step;
        [5.0, 2.0]
            .into_iter()
            .map(|digit| digit * power)
            .find(|&round| round <= steps)
            .unwrap_or(power)
    }
}

/// The decimal places that give a value this many digits.
pub(super) fn places(value: f64, digits: i32) -> usize {
    if value == 0.0 { 0 } else { (digits - 1 - value.abs().log10().floor() as i32).max(0) as usize }
}

fn trimmed(value: f64, digits: i32) -> String {
    let text = format!("{value:.*}", places(value, digits));
    if text.contains('.') { text.trim_end_matches('0').trim_end_matches('.').into() } else { text }
}

pub(super) fn number(value: f64) -> String {
    if value != 0.0 && !(1e-7..1e15).contains(&value.abs()) {
        format!("{value:.4e}")
    } else {
        trimmed(value, SIGNIFICANT_DIGITS).separate_with_commas()
    }
}

pub(super) fn count(count: u64) -> String {
    count.separate_with_commas()
}

pub(super) fn counted(number: u64, noun: &str) -> String {
    format!("{} {noun}{}", count(number), if number == 1 { "" } else { "s" })
}

pub(super) fn percent(share: f64) -> String {
    if 0.0 < share && share < 0.00005 { "< 0.01%".into() } else { format!("{:.2}%", 100.0 * share) }
}
