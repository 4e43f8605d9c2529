//! What a tracker says of its prediction, and of a sample that it cannot use.

use core::fmt;

/// How far a prediction can be trusted.
#[non_exhaustive]
#[repr(u8)]
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum Status {
    /// Starting up, or recovering from a discontinuity.
    #[default]
    Settling = 0,
    /// The error, estimated on the latest sample, is within the tolerance.
    Tracking = 1,
    /// The latest sample was missing or not finite, and the prediction coasts.
    Gap = 2,
    /// The linear system lost rank, and the least-norm step was taken.
    Singular = 3,
    /// The error has been above the tolerance for 40 samples.
    Lost = 4,
    /// Each sample is solved, and the prediction is as good as their scatter allows, but that
    /// scatter is above the tolerance.
    Noisy = 5,
}

#[allow(unsafe_code, reason = "a large solution is allocated as zeros")]
// SAFETY: the enum is a `u8`, and zero is `Settling`.
unsafe impl bytemuck::Zeroable for Status {}

impl Status {
    /// The status as the command line writes it, such as `tracking`.
    pub const fn as_str(self) -> &'static str {
        match self {
            Self::Settling => "settling",
            Self::Tracking => "tracking",
            Self::Gap => "gap",
            Self::Singular => "singular",
            Self::Lost => "lost",
            Self::Noisy => "noisy",
        }
    }
}

impl fmt::Display for Status {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.as_str())
    }
}

/// Why a tracker could not use a sample. It stays usable.
#[non_exhaustive]
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum StepError {
    /// An input held NaN or an infinity. Time has moved on, and the prediction coasts.
    NotFinite {
        /// The input's name.
        input: &'static str,
    },
    /// The equations have no finite value on this sample, as with the logarithm of a negative
    /// input. Time has moved on, and the prediction coasts.
    Undefined,
    /// A time was NaN or infinite. Nothing has changed.
    TimeNotFinite,
    /// The time stamp repeats or runs backwards. The prediction has not changed.
    TimeNotIncreasing {
        /// The stamp of the last sample that was taken.
        previous: f64,
        /// The stamp that was refused.
        given: f64,
    },
    /// A prediction was asked for before the first usable sample.
    NotStarted,
}

impl fmt::Display for StepError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::NotFinite { input } => write!(f, "the sample of `{input}` is not finite"),
            Self::Undefined => f.write_str("the equations have no finite value on this sample"),
            Self::TimeNotFinite => f.write_str("the time is not finite"),
            Self::TimeNotIncreasing { previous, given } => {
                write!(f, "the time stamp {given} does not come after {previous}")
            }
            Self::NotStarted => f.write_str("the tracker has had no usable sample yet"),
        }
    }
}

impl core::error::Error for StepError {}
