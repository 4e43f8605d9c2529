//! Tables of samples in, and tables of results out.
//!
//! A list of [`Signal`]s names the columns and lays out one flat buffer of `f64`: signal after
//! signal, each column-major, a complex entry as its real and then its imaginary part.
//!
//! ```
//! use znnc::table::{Reader, Shape, Signal, Time, Writer};
//!
//! let signals = [Signal::new("x", Shape::Column(2))];
//! let file = "Time (s);x_1;x_0\n0,04;2,5;1\n".as_bytes();
//! let mut reader = Reader::new("data.csv", file, &signals, &[])?;
//! let mut writer = Writer::new(Vec::new(), &signals)?;
//! while let Some(row) = reader.next_row()? {
//!     if let Time::At(stamp) = row.time {
//!         writer.write_row(stamp.plus(0.02), row.values, 0.0, "tracking")?;
//!     }
//!     if reader.might_block() {
//!         writer.flush()?;
//!     }
//! }
//! assert_eq!(writer.finish()?, b"t,x_0,x_1,residual,status\n0.06,1.0,2.5,0.0,tracking\n");
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod error;
mod footer;
mod header;
mod mapping;
mod missing;
mod number;
mod reader;
mod row;
mod sieve;
mod signal;
mod stamp;
mod structure;
mod text;
mod time;
mod untimed;
mod writer;

pub use error::{Error, ErrorKind, Place, Warning};
pub use mapping::Mapping;
pub use reader::Reader;
pub use row::{Row, Time};
pub(crate) use signal::with_offsets;
pub use signal::{Shape, Signal, Structure, column_names};
pub use stamp::{Stamp, Unit};
pub use time::{DateOrder, TimeFormat};
pub use writer::{Writer, template};
