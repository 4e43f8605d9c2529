//! The settings that each peer may choose from, so that it runs at its best on every kind of data.

use crate::chord::{Chord, Extrapolating, MAX_POINTS, Newton, Tuning};
use crate::newton::Equation;
use harness::{Contender, Entry, Flow, Role, Setting};

/// Where an iteration may stop, in multiples of the bound on the error. Its tests are cautious.
const SLACKS: [f64; 6] = [256.0, 64.0, 16.0, 4.0, 1.0, 0.25];

/// How accurately Newton's method may solve for a correction, which is small to begin with.
pub const ROUGH: [f64; 5] = [1e-1, 3e-2, 1e-2, 2e-3, 5e-4];

/// For a correction that takes no iteration.
pub const DIRECT: [f64; 1] = [0.0];

const INTERVALS: [usize; 9] = [256, 128, 64, 32, 16, 8, 4, 2, 1];

/// A peer that iterates on each sample to a given accuracy.
pub fn iterative<C: Contender + 'static>(
    flow: &Flow,
    method: &str,
    new: fn(&Flow, f64) -> C,
) -> Entry {
    let settings = SLACKS.map(|slack| {
        let accuracy = slack * flow.reference().bound(Role::Afresh);
        Setting::new(format!("stops at {accuracy:.0e}"), move |flow| new(flow, accuracy))
    });
    Entry { name: format!("afresh, {method}"), role: Role::Afresh, settings: settings.into() }
}

/// One whole Newton step from each kind of extrapolation.
pub fn newton<E: Equation>(flow: &Flow, method: &str, accuracies: &[f64]) -> Vec<Entry> {
    let entry = |(label, tuning): (String, Tuning)| {
        let setting = |&accuracy: &f64| {
            let stop =
                if accuracy > 0.0 { format!("; stops at {accuracy:.0e}") } else { "".into() };
            Setting::new(format!("{label}{stop}"), move |flow| {
                let unknowns = flow.reference().answer(flow.timed().start).len();
                let equation = E::new(flow.n, accuracy);
                Extrapolating::new(flow, Newton { equation, unknowns }, tuning)
            })
        };
        let settings = accuracies.iter().map(setting).collect();
        Entry { name: format!("Newton, {method}"), role: Role::Warm, settings }
    };
    extrapolations(flow).map(entry).collect()
}

/// One step on a reused factorisation from each kind of extrapolation. `form` says how the
/// factorisation is stored.
pub fn chord<C: Chord>(
    flow: &Flow,
    library: &str,
    form: &str,
    new: impl Fn(usize) -> C + Copy + 'static,
) -> Vec<Entry> {
    // Only whole periods are timed, so that a mean holds its fair share of factorisations.
    let intervals = INTERVALS.into_iter().filter(|interval| 3 * interval <= flow.timed().len());
    let entry = |(label, tuning): (String, Tuning)| {
        let setting = |interval| {
            Setting::new(format!("{label}; {form} every {interval}"), move |flow| {
                Extrapolating::new(flow, new(flow.n), Tuning { interval, ..tuning })
            })
        };
        let settings = intervals.clone().map(setting).collect();
        Entry { name: format!("chord, {library}"), role: Role::Warm, settings }
    };
    extrapolations(flow).map(entry).collect()
}

fn extrapolations(flow: &Flow) -> impl Iterator<Item = (String, Tuning)> {
    let stamped = (2..=MAX_POINTS).filter(|_| !flow.data.is_even()).map(|points| (points, true));
    (1..=MAX_POINTS).map(|points| (points, false)).chain(stamped).map(|(points, uses_stamps)| {
        let label = format!("degree {}{}", points - 1, if uses_stamps { " on stamps" } else { "" });
        (label, Tuning { points, uses_stamps, interval: 1 })
    })
}
