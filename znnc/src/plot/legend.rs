//! The keys to the curves and to the marks.

use plotters::prelude::*;
use plotters::style::text_anchor::HPos;

use super::marks::Mark;
use super::panel::Panel;
use super::style::{
    Backend, Canvas, Drawn, ENVELOPE, HEAD, PALETTE, RIGHT, TEXT_SIZE, fit, text_style,
};

const LINE: i32 = 2;
const PATCH: i32 = 12;

/// To the right of a panel whose upper edge is at `top`.
pub fn curves(canvas: &Canvas<impl Backend>, panel: &Panel, top: i32) -> Drawn {
    let place = |row: usize| (RIGHT + 24, top + 20 + 42 * row as i32);
    for (row, (curve, colour)) in panel.curves.iter().zip(PALETTE).enumerate() {
        key(canvas, place(row), LINE, colour.into(), &fit(&curve.name, 13))?;
    }
    if panel.is_sampled() {
        key(
            canvas,
            place(panel.curves.len()),
            PATCH,
            ENVELOPE,
            &format!("all {}", panel.slots.len()),
        )?;
    }
    Ok(())
}

/// To the right of the title.
pub fn marks(canvas: &Canvas<impl Backend>, marks: &[Mark]) -> Drawn {
    for (from_right, mark) in (0..).zip(marks.iter().rev()) {
        let place = (RIGHT + 24 - 190 * from_right, HEAD / 2);
        key(canvas, place, PATCH, mark.colour.into(), mark.status)?;
    }
    Ok(())
}

fn key(
    canvas: &Canvas<impl Backend>,
    (x, y): (i32, i32),
    half_height: i32,
    colour: RGBAColor,
    name: &str,
) -> Drawn {
    canvas.draw(&Rectangle::new(
        [(x, y - half_height), (x + 36, y + half_height)],
        colour.filled(),
    ))?;
    Ok(canvas.draw_text(name, &text_style(TEXT_SIZE, HPos::Left), (x + 48, y))?)
}
