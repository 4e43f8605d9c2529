//! The panels, one above the other on a common time axis.

use plotters::prelude::*;
use plotters::style::text_anchor::HPos;

use super::axis::Axis;
use super::marks::Mark;
use super::panel::Panel;
use super::style::{
    Backend, Canvas, Drawn, ENVELOPE, FOOT, GRID, HEAD, INK, LEFT, LINE_WIDTH, PALETTE, PANEL_GAP,
    PANEL_HEIGHT, RIGHT, TEXT_SIZE, TITLE_SIZE, WIDTH, fit, text_style,
};
use super::trace::{Point, Trace, bounds};
use super::{Plot, legend};

const TIME_TICKS: f64 = 10.0;
const VALUE_TICKS: f64 = 8.0;

/// The width and the height of the picture.
pub fn size(plot: &Plot) -> (u32, u32) {
    (WIDTH as u32, (top_of(plot.panels.len()) + PANEL_HEIGHT + FOOT) as u32)
}

fn top_of(panel: usize) -> i32 {
    HEAD + panel as i32 * (PANEL_HEIGHT + PANEL_GAP)
}

pub fn draw(plot: &Plot, canvas: &Canvas<impl Backend>) -> Drawn {
    let time = Axis::linear(plot.marks.times(), 0.005, TIME_TICKS);
    let marks = plot.marks.occurred();
    canvas.fill(&WHITE)?;
    let title = fit(&plot.title, 60 - 8 * marks.len().saturating_sub(1));
    canvas.draw_text(&title, &text_style(TITLE_SIZE, HPos::Left), (LEFT, HEAD / 2))?;
    legend::marks(canvas, &marks)?;

    for (index, panel) in plot.panels.iter().enumerate() {
        let values = Axis::linear(bounds(panel.envelope.values()), 0.05, VALUE_TICKS);
        let frame = Frame { canvas, top: top_of(index), time: &time, values };
        frame.background(&panel.name, &marks)?;
        frame.signal(panel)?;
    }

    let values = Axis::logarithmic(plot.residual.values(), VALUE_TICKS);
    let frame = Frame { canvas, top: top_of(plot.panels.len()), time: &time, values };
    frame.background("residual", &marks)?;
    frame.curve(&plot.residual, INK)?;
    if plot.residual.values().any(|residual| residual == 0.0) {
        let place = (RIGHT + 16, frame.bottom());
        canvas.draw_text("← 0 lies here", &text_style(TEXT_SIZE, HPos::Left), place)?;
    }
    frame.time_labels(&plot.time_label())?;
    Ok(canvas.present()?)
}

/// The rectangle of one panel, and its axes.
struct Frame<'a, B: Backend> {
    canvas: &'a Canvas<B>,
    top: i32,
    time: &'a Axis,
    values: Axis,
}

impl<B: Backend> Frame<'_, B> {
    fn bottom(&self) -> i32 {
        self.top + PANEL_HEIGHT
    }

    fn x(&self, position: f64) -> i32 {
        LEFT + self.time.along(position, RIGHT - LEFT)
    }

    fn y(&self, position: f64) -> i32 {
        self.bottom() - self.values.along(position, PANEL_HEIGHT)
    }

    fn place(&self, (time, value): Point) -> (i32, i32) {
        (self.x(time), self.y(self.values.position(value)))
    }

    fn background(&self, name: &str, marks: &[Mark]) -> Drawn {
        let (canvas, top, bottom) = (self.canvas, self.top, self.bottom());
        // Wide enough for one row in a million to show.
        const SPREAD: i32 = 3;
        for mark in marks {
            for stretch in &mark.stretches {
                let corners =
                    [(self.x(stretch.start) - SPREAD, top), (self.x(stretch.end) + SPREAD, bottom)];
                canvas.draw(&Rectangle::new(corners, mark.colour.filled()))?;
            }
        }
        for x in self.time.ticks().map(|(position, _)| self.x(position)) {
            canvas.draw(&PathElement::new([(x, top), (x, bottom)], GRID))?;
        }
        for (position, label) in self.values.ticks() {
            let y = self.y(position);
            canvas.draw(&PathElement::new([(LEFT, y), (RIGHT, y)], GRID))?;
            canvas.draw_text(&label, &text_style(TEXT_SIZE, HPos::Right), (LEFT - 12, y))?;
        }
        canvas.draw(&Rectangle::new([(LEFT, top), (RIGHT, bottom)], INK))?;
        let upright = text_style(TEXT_SIZE, HPos::Center).transform(FontTransform::Rotate270);
        Ok(canvas.draw_text(&fit(name, 24), &upright, (32, top + PANEL_HEIGHT / 2))?)
    }

    fn signal(&self, panel: &Panel) -> Drawn {
        for stretch in panel.envelope.stretches().filter(|_| panel.is_sampled()) {
            let (highs, lows) = (stretch.iter().map(|at| at.high), stretch.iter().map(|at| at.low));
            let outline: Vec<_> = highs.chain(lows.rev()).map(|point| self.place(point)).collect();
            self.canvas.draw(&Polygon::new(outline, ENVELOPE))?;
        }
        for (curve, colour) in panel.curves.iter().zip(PALETTE) {
            self.curve(&curve.trace, colour)?;
        }
        legend::curves(self.canvas, panel, self.top)
    }

    fn curve(&self, trace: &Trace, colour: RGBColor) -> Drawn {
        for line in trace.lines() {
            let mut points: Vec<_> = line.into_iter().map(|point| self.place(point)).collect();
            points.dedup();
            match points[..] {
                [alone] => {
                    self.canvas.draw(&Circle::new(alone, LINE_WIDTH + 1, colour.filled()))?
                }
                _ => B::stroke(self.canvas, &points, colour)?,
            }
        }
        Ok(())
    }

    fn time_labels(&self, name: &str) -> Drawn {
        let style = text_style(TEXT_SIZE, HPos::Center);
        for (position, label) in self.time.ticks() {
            self.canvas.draw_text(&label, &style, (self.x(position), self.bottom() + 30))?;
        }
        Ok(self.canvas.draw_text(name, &style, ((LEFT + RIGHT) / 2, self.bottom() + 76))?)
    }
}
