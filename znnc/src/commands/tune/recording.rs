//! The samples that every candidate is tried on.

use znn_engine::track::Stamp;

use crate::console;
use crate::failure::Failure;
use crate::feed::Feed;

/// The most numbers that are kept: 256 MiB of them.
const MOST_VALUES: usize = 1 << 25;

/// The first samples of a feed, in memory.
pub struct Recording {
    pub samples: Vec<Recorded>,
}

pub struct Recorded {
    /// The seconds since the sample before.
    pub gap: f64,
    pub stamp: Stamp,
    pub values: Box<[f64]>,
}

impl Recording {
    /// Reads at most `most` samples. One with no time is left out, as no tracker could use it.
    pub fn read(feed: &mut Feed, most: usize) -> Result<Self, Failure> {
        let (mut samples, mut values, mut latest) = (Vec::new(), 0, None);
        while samples.len() < most
            && values < MOST_VALUES
            && let Some(sample) = feed.next_sample()?
        {
            // A sample takes room even if it has no values.
            values += sample.values.len() + size_of::<Recorded>() / size_of::<f64>();
            if let Some(stamp) = sample.stamp {
                let gap = sample.time.since(latest.replace(sample.time).unwrap_or(sample.time));
                samples.push(Recorded { gap, stamp, values: sample.values.into() });
            }
        }
        feed.take_warnings().for_each(console::warning);
        match feed.why_empty().filter(|_| most > 0) {
            Some(cause) => Err(Failure::fault(cause)),
            None => Ok(Self { samples }),
        }
    }
}
