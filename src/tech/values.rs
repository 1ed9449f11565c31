//! Lengths, percentages, regions and rules as a person writes them, in an option or in a file.

use bigdecimal::{BigDecimal, Signed};

use crate::analysis::expr::{self, decimal as number};
use crate::analysis::{AnalysisError, DensityRule, EdgePolicy, Windows};
use crate::layout::scale::{Scale, plain};
use crate::layout::{Top, WarningKind, Warnings};

/// Each policy with the word that names it.
pub const EDGE_POLICIES: &[(&str, EdgePolicy)] =
    &[("shift", EdgePolicy::Shift), ("clip", EdgePolicy::Clip), ("pad", EdgePolicy::Pad)];

/// The value that a word names, whatever its case.
pub fn choice<T: Copy>(choices: &[(&str, T)], word: &str) -> Result<T, String> {
    let found = choices.iter().find(|choice| choice.0.eq_ignore_ascii_case(word));
    let words = || choices.iter().map(|choice| choice.0).collect::<Vec<_>>().join(", ");
    found.map(|choice| choice.1).ok_or_else(|| format!("\"{word}\" is not one of {}", words()))
}

pub fn length(text: &str) -> Result<BigDecimal, String> {
    Some(number(text)?)
        .filter(Signed::is_positive)
        .ok_or_else(|| format!("a length must be positive, not {text}"))
}

/// A length that may be zero.
pub fn distance(text: &str) -> Result<BigDecimal, String> {
    Some(number(text)?)
        .filter(|number| !number.is_negative())
        .ok_or_else(|| format!("a distance cannot be negative, as {text} is"))
}

/// A place that is written `x,y,layer`.
pub fn point_on_layer(text: &str) -> Result<([BigDecimal; 2], &str), String> {
    match Vec::from_iter(text.splitn(3, ','))[..] {
        [x, y, layer] if !layer.trim().is_empty() => Ok(([number(x)?, number(y)?], layer.trim())),
        _ => Err(format!("a place is x,y,layer, such as 10.5,20,met1, and not {text}")),
    }
}

/// A percentage, as a share from 0 to 1.
pub fn percent(text: &str) -> Result<f64, String> {
    let percent = text.trim().trim_end_matches('%').trim().parse::<f64>().ok();
    let share =
        percent.filter(|percent| (0.0..=100.0).contains(percent)).map(|percent| percent / 100.0);
    share.ok_or_else(|| format!("\"{text}\" is not a percentage from 0 to 100"))
}

/// The most decimal places that any of the lengths has.
pub fn decimal_places<'l>(lengths: impl IntoIterator<Item = &'l BigDecimal>) -> u32 {
    let places = lengths.into_iter().map(|length| length.normalized().fractional_digit_count());
    places.fold(0, i64::max) as u32
}

/// The most decimal places that any length in some expressions has. One that is malformed has none.
pub fn decimal_places_in(expressions: impl IntoIterator<Item: AsRef<str>>) -> u32 {
    let places = |text: &str| expr::parse(text).map_or(0, |it| decimal_places(it.lengths()));
    let of_sides = |text: &str| expr::split_pair(text).map(|[a, b]| places(a).max(places(b)));
    let all = expressions.into_iter();
    all.map(|text| of_sides(text.as_ref()).unwrap_or_else(|_| places(text.as_ref())))
        .fold(0, u32::max)
}

pub(super) fn inapplicable(reason: impl Into<String>) -> AnalysisError {
    AnalysisError::Inapplicable { reason: reason.into() }
}

/// A length in steps of the layout's grid.
pub(super) fn steps(
    length: &BigDecimal,
    top: &Top<'_>,
    warnings: &mut Warnings,
) -> Result<i64, AnalysisError> {
    let steps = Scale::new(top.layout().unit()).rounded_steps(length, warnings);
    steps.ok_or_else(|| inapplicable(format!("{} is beyond the layout's grid", plain(length))))
}

#[derive(Clone, Debug)]
pub enum RegionSpec {
    Corners(Box<[BigDecimal; 4]>),
    Layer(String),
}

impl RegionSpec {
    pub fn parse(text: &str) -> Result<Self, String> {
        let numbers: Vec<_> = text.split(',').map(number).collect();
        // A layer's name may be a number, but a list that begins with one is meant as a box.
        if numbers.len() == 1 || numbers[0].is_err() {
            return Ok(Self::Layer(text.into()));
        }
        let numbers = numbers.into_iter().collect::<Result<Vec<_>, _>>()?;
        numbers
            .try_into()
            .map(Self::Corners)
            .map_err(|_| "a box is four numbers: x0,y0,x1,y1".into())
    }

    pub fn lengths(&self) -> &[BigDecimal] {
        if let Self::Corners(corners) = self { &corners[..] } else { &[] }
    }
}

/// The least and the greatest share.
pub type Limits = [Option<f64>; 2];

/// A [`DensityRule`] before the layout's grid is known.
#[derive(Clone, Debug, Default)]
pub struct RuleSpec {
    pub limits: Limits,
    pub windows: Option<WindowSpec>,
}

#[derive(Clone, Debug)]
pub struct WindowSpec {
    pub size: BigDecimal,
    pub step: BigDecimal,
    pub edge: EdgePolicy,
    pub limits: Limits,
}

impl RuleSpec {
    pub fn has_limits(&self) -> bool {
        let of_windows = self.windows.iter().flat_map(|windows| windows.limits);
        self.limits.into_iter().chain(of_windows).any(|limit| limit.is_some())
    }

    pub fn lengths(&self) -> impl Iterator<Item = &BigDecimal> {
        self.windows.iter().flat_map(|windows| [&windows.size, &windows.step])
    }

    pub(crate) fn rule(
        &self,
        top: &Top<'_>,
        warnings: &mut Warnings,
    ) -> Result<DensityRule, AnalysisError> {
        let [min, max] = self.limits;
        let rule = min.into_iter().fold(DensityRule::new(), DensityRule::min);
        let rule = max.into_iter().fold(rule, DensityRule::max);
        let Some(windows) = &self.windows else { return Ok(rule) };
        let size = steps(&windows.size, top, warnings)?.unsigned_abs();
        let step = steps(&windows.step, top, warnings)?.unsigned_abs();
        if step > size {
            let gaps =
                "the step is longer than the window, so parts of the region are in no window";
            warnings.add(WarningKind::Region, gaps);
        }
        let [min, max] = windows.limits;
        let rule = rule.windows(Windows::new(size).step(step).edge(windows.edge));
        let rule = min.into_iter().fold(rule, DensityRule::window_min);
        Ok(max.into_iter().fold(rule, DensityRule::window_max))
    }
}
