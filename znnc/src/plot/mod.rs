//! Pictures of a run: the solution, the residual, and the stretches that were not `tracking`.
//!
//! ```
//! use znnc::plot::{Format, Plot};
//! use znnc::table::{Shape, Signal, Stamp};
//!
//! let mut plot = Plot::new("Root", &[Signal::new("x", Shape::Scalar)]);
//! plot.add_row(Stamp::ZERO, &[1.0], 1e-3, "settling");
//! plot.add_row(Stamp::ZERO.plus(0.02), &[1.1], 1e-9, "tracking");
//! let picture = plot.render(Format::of("root.svg".as_ref())?)?;
//! assert!(picture.starts_with(b"<svg"));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod axis;
mod draw;
mod format;
mod legend;
mod marks;
mod panel;
mod style;
mod trace;

use std::io;

pub use format::{Format, UnknownFormat};
use marks::Marks;
use panel::Panel;
use trace::{Schedule, Trace};

use crate::table::{Signal, Stamp, with_offsets};

/// More panels would not fit a page.
const MOST_PANELS: usize = 8;
/// An axis that starts later than this, in seconds, would have unreadable labels.
const LATEST_START: f64 = 1e4;

/// Gathers rows in constant memory, and draws them.
#[derive(Debug)]
pub struct Plot {
    title: String,
    panels: Vec<Panel>,
    residual: Trace,
    marks: Marks,
    schedule: Schedule,
    /// What the time axis counts from, once there is a row.
    origin: Option<Stamp>,
}

impl Plot {
    /// An empty plot, with a panel for each of the first eight `signals`.
    pub fn new(title: &str, signals: &[Signal]) -> Self {
        let title = match signals.len() {
            ..=MOST_PANELS => title.to_owned(),
            all => format!("{title} (the first {MOST_PANELS} of {all} signals)"),
        };
        let shown = with_offsets(signals).take(MOST_PANELS);
        Self {
            title,
            panels: shown.map(|(signal, offset)| Panel::new(signal, offset)).collect(),
            residual: Trace::default(),
            marks: Marks::default(),
            schedule: Schedule::default(),
            origin: None,
        }
    }

    /// Adds what [`Writer::write_row`](crate::table::Writer::write_row) writes.
    ///
    /// # Panics
    ///
    /// If `values` is shorter than the signals are wide.
    pub fn add_row(&mut self, t: Stamp, values: &[f64], residual: f64, status: &str) {
        let early = || t.seconds().abs() <= LATEST_START;
        let origin = *self.origin.get_or_insert_with(|| if early() { Stamp::ZERO } else { t });
        let time = t.since(origin);
        let advance = self.schedule.next_row();
        for panel in &mut self.panels {
            panel.add(advance, time, values);
        }
        self.residual.add(advance, time, [residual]);
        self.marks.add(advance, time, status);
    }

    /// The picture of the rows so far, as the content of a file.
    pub fn render(&self, format: Format) -> io::Result<Vec<u8>> {
        format
            .render(self)
            .map_err(|cause| io::Error::other(format!("cannot draw the plot: {cause}")))
    }

    fn time_label(&self) -> String {
        match self.origin.filter(|origin| origin.seconds() != 0.0) {
            Some(origin) => format!("seconds since t = {origin}"),
            None => "t (s)".to_owned(),
        }
    }
}
