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

/// From 0 to 1, growing lighter all the way.
pub(super) fn heat(share: f64) -> Color {
    colorous::VIRIDIS.eval_continuous(share)
}
