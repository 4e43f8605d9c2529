//! Sizes, colours and text.
//!
//! Lengths are in half pixels, because plotters rounds every coordinate to a whole number.

use std::error::Error;

use plotters::coord::Shift;
use plotters::prelude::*;
use plotters::style::text_anchor::{HPos, Pos, VPos};

pub const UNITS_PER_PIXEL: u32 = 2;
pub const WIDTH: i32 = 2000;
/// Above the first panel.
pub const HEAD: i32 = 110;
/// Below the last panel.
pub const FOOT: i32 = 110;
pub const PANEL_HEIGHT: i32 = 420;
pub const PANEL_GAP: i32 = 36;
/// Where the panels start and end across the picture.
pub const LEFT: i32 = 210;
pub const RIGHT: i32 = 1680;
pub const LINE_WIDTH: u32 = 3;

pub const FONT: &str = "sans-serif";
pub const TEXT_SIZE: i32 = 32;
pub const TITLE_SIZE: i32 = 44;

pub const INK: RGBColor = RGBColor(40, 40, 40);
pub const ENVELOPE: RGBAColor = RGBAColor(70, 110, 160, 0.2);
pub const GRID: RGBAColor = RGBAColor(0, 0, 0, 0.1);
/// Enough for a 3 × 3 matrix.
pub const PALETTE: [RGBColor; 9] = [
    RGBColor(0, 100, 180),
    RGBColor(225, 110, 0),
    RGBColor(0, 145, 90),
    RGBColor(200, 30, 50),
    RGBColor(130, 80, 190),
    RGBColor(120, 80, 50),
    RGBColor(230, 110, 190),
    RGBColor(150, 150, 0),
    RGBColor(40, 185, 215),
];

pub type Canvas<B> = DrawingArea<B, Shift>;
pub type Drawn<T = ()> = Result<T, Box<dyn Error>>;

/// A back end that can draw a curve.
pub trait Backend: DrawingBackend<ErrorType: 'static> {
    fn stroke(canvas: &Canvas<Self>, points: &[(i32, i32)], colour: RGBColor) -> Drawn;
}

impl Backend for SVGBackend<'_> {
    fn stroke(canvas: &Canvas<Self>, points: &[(i32, i32)], colour: RGBColor) -> Drawn {
        Ok(canvas.draw(&PathElement::new(points, colour.stroke_width(LINE_WIDTH)))?)
    }
}

impl Backend for BitMapBackend<'_> {
    /// Plotters' wide lines shoot far beyond a sharp corner, so thin ones are laid side by side.
    fn stroke(canvas: &Canvas<Self>, points: &[(i32, i32)], colour: RGBColor) -> Drawn {
        for (dx, dy) in [(0, 0), (-1, 0), (1, 0), (0, -1), (0, 1)] {
            let shifted: Vec<_> = points.iter().map(|&(x, y)| (x + dx, y + dy)).collect();
            canvas.draw(&PathElement::new(shifted, colour))?;
        }
        Ok(())
    }
}

/// Text that is centred on its point vertically, and has it at `side` horizontally.
pub fn text_style(size: i32, side: HPos) -> TextStyle<'static> {
    (FONT, size).into_font().color(&INK).pos(Pos::new(side, VPos::Center))
}

/// `text` in at most `longest` characters, and with none that XML forbids.
///
/// The middle goes, since entries differ at their ends.
pub fn fit(text: &str, longest: usize) -> String {
    let allowed = |c: char| {
        if c.is_control() || matches!(c, '\u{fffe}' | '\u{ffff}') { '\u{fffd}' } else { c }
    };
    let mut characters: Vec<char> = text.chars().map(allowed).collect();
    if characters.len() > longest {
        let start = longest / 3;
        characters.splice(start..=start + characters.len() - longest, ['…']);
    }
    characters.into_iter().collect()
}
