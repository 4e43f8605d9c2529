//! Which number of a date like 01/02/2024 is the month.

use jiff::SignedDuration;

/// The order of day and month in a date that ends with its year.
#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
pub enum DateOrder {
    /// 01/02/2024 is the first of February
    #[value(name = "dmy")]
    DayFirst,
    /// 01/02/2024 is the second of January
    #[value(name = "mdy")]
    MonthFirst,
}

/// The start of a day since 1970 in each [`DateOrder`], where that gives a valid date.
pub type Readings = [Option<SignedDuration>; 2];

const UNSETTLED: &str = "has an ambiguous date, as no row shows which number is the month: add \
    --date-order dmy or --date-order mdy";
const OTHER_ORDER: &str =
    "has its day and month in another order than the other dates, or than --date-order";

/// Reads the dates of one column, and learns their order from those that leave no doubt.
#[derive(Debug)]
pub struct Dates {
    order: Option<DateOrder>,
    /// The latest date and time of day, while the order is unknown.
    latest: Option<(Readings, SignedDuration)>,
    /// Keeps time going on where the first rows of a stream were read in the wrong order.
    shift: SignedDuration,
}

impl Dates {
    pub fn new(order: Option<DateOrder>) -> Self {
        Self { order, latest: None, shift: SignedDuration::ZERO }
    }

    pub fn order(&self) -> Option<DateOrder> {
        self.order
    }

    /// Whether there have been dates, and none has shown the order.
    pub fn is_in_doubt(&self) -> bool {
        self.order.is_none() && self.latest.is_some()
    }

    /// The start of the day, or the end of a sentence that says why it is unknown.
    ///
    /// While only the `time` of day changes, the order moves no gap, and the day comes first.
    pub fn resolve(
        &mut self,
        readings: Readings,
        time: SignedDuration,
    ) -> Result<SignedDuration, &'static str> {
        if self.order.is_none() {
            self.order = self.evidence(readings, time);
            match (self.order, self.latest.replace((readings, time))) {
                (None, Some((before, _))) if before != readings => return Err(UNSETTLED),
                (Some(DateOrder::MonthFirst), Some(([Some(assumed), Some(meant)], _))) => {
                    self.shift = assumed - meant;
                }
                _ => {}
            }
        }
        let order = self.order.unwrap_or(DateOrder::DayFirst);
        readings[order as usize].map(|day| day + self.shift).ok_or(OTHER_ORDER)
    }

    /// The one order that gives a valid date, or else a short step over midnight.
    fn evidence(&self, readings: Readings, time: SignedDuration) -> Option<DateOrder> {
        let only = |fits: [bool; 2]| match fits {
            [true, false] => Some(DateOrder::DayFirst),
            [false, true] => Some(DateOrder::MonthFirst),
            _ => None,
        };
        let step = |order: usize| {
            let (before, time_before) = self.latest?;
            Some(readings[order]? + time - before[order]? - time_before)
        };
        let is_short = |step: SignedDuration| step.abs() <= SignedDuration::from_hours(1);
        only(readings.map(|day| day.is_some()))
            .or_else(|| only([0, 1].map(|order| step(order).is_some_and(is_short))))
    }
}
