//! Colours that people with any common colour blindness can tell apart.

pub(super) use colorous::Color;

const fn hex(code: u32) -> Color {
    Color { r: (code >> 16) as u8, g: (code >> 8) as u8, b: code as u8 }
}

pub(super) const PAPER: Color = hex(0xffffff);
pub(super) const INK: Color = hex(0x1b2430);
pub(super) const SOFT_INK: Color = hex(0x5b6673);
pub(super) const GREY: Color = hex(0xaeb7c2);
pub(super) const RULE: Color = hex(0xdde2e8);
pub(super) const TINT: Color = hex(0xf4f6f8);
pub(super) const ALARM: Color = hex(0xd55e00);

/// Okabe and Ito's set, from *Color Universal Design*, with a deeper yellow, and slate for black.
pub(super) const SERIES: [Color; 8] = [
    hex(0x0072b2),
    hex(0xe69f00),
    hex(0x009e73),
    hex(0xcc79a7),
    hex(0x56b4e9),
    hex(0xd55e00),
    hex(0xd9c92b),
    hex(0x3d4756),
];

/// Once the colours are used up they come again darker, and then paler.
pub(super) fn series(index: usize) -> Color {
    let shade: fn(u8) -> u8 = match index / SERIES.len() % 3 {
        0 => |channel| channel,
        1 => |channel| channel / 5 * 3,
        _ => |channel| channel / 2 + 128,
    };
    let [r, g, b] = SERIES[index % SERIES.len()].as_array().map(shade);
    Color { r, g, b }
}

/// The shade of a layer's fill.
pub(super) fn paler(colour: Color) -> Color {
    let [r, g, b] = colour.as_array().map(|channel| 255 - (255 - channel) / 3);
    Color { r, g, b }
}

/// A colour for each layer: the one it wishes for, if that shows on white and beside the others.
pub(super) fn distinct(wishes: &[Option<[u8; 3]>]) -> Vec<Color> {
    /// Closer colours look the same in a legend.
    const LEAST_DISTANCE: f64 = 30.0;
    let distance = |a: Color, b: Color| {
        let gaps =
            a.as_array().into_iter().zip(b.as_array()).map(|(a, b)| f64::from(a.abs_diff(b)));
        gaps.map(|gap| gap * gap).sum::<f64>().sqrt()
    };
    let is_free = |colour: Color, taken: &[Option<Color>]| {
        taken.iter().flatten().all(|&other| distance(colour, other) >= LEAST_DISTANCE)
    };
    let mut colours = Vec::new();
    for wish in wishes {
        let granted = wish.map(on_paper).filter(|&colour| is_free(colour, &colours));
        colours.push(granted);
    }
    let lattice = (0..125_u8).map(|at| [at / 25, at / 5 % 5, at % 5].map(|step| 50 * step));
    let mut spare = (0..2 * SERIES.len()).map(series).chain(lattice.map(on_paper));
    for index in 0..colours.len() {
        colours[index] = colours[index].or_else(|| spare.find(|&colour| is_free(colour, &colours)));
    }
    colours.into_iter().map(|colour| colour.unwrap_or(INK)).collect()
}

/// Darkens a pale colour, since technologies choose their colours for a black screen.
fn on_paper(channels: [u8; 3]) -> Color {
    const LIGHTEST: f64 = 200.0;
    let [r, g, b] = channels.map(f64::from);
    let lightness = 0.3 * r + 0.59 * g + 0.11 * b;
    let factor = if lightness > LIGHTEST { 0.85 * LIGHTEST / lightness } else { 1.0 };
    let [r, g, b] = [r, g, b].map(|channel| (channel * factor) as u8);
    Color { r, g, b }
}

/// The colour of a share from 0 to 1. Lightness grows with the share.
pub(super) fn heat(share: f64) -> Color {
    colorous::VIRIDIS.eval_continuous(share)
}
