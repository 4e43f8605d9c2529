//! Finds each contender's best setting on a flow, checks it, and times those that can win.

use crate::outcome::{Measurement, Outcome};
use crate::stopwatch::{self, Run, Times};
use harness::{Entry, Flow, Role, Setting};
use std::time::Instant;

/// A peer is dropped once it is seen to be this many times slower than one that it must beat.
const HOPELESS: f64 = 1.5;

/// The check is the first run. Quick rows get more replays, and so more chances of a quiet machine.
const LEAST_REPLAYS: usize = 2;
const REPLAY_SECONDS: f64 = 0.3;

/// A tracker this far off is searching for the solution, which can take minutes: it runs only once.
const LOST: f64 = 0.25;

/// Solving afresh costs much the same at every step, so a slow solver runs only this long.
const AFRESH_SECONDS: f64 = 0.05;
const AFRESH_LEAST_STEPS: usize = 24;

struct Finalist<'a> {
    entry: &'a Entry,
    setting: &'a Setting,
    error: f64,
    times: Times<'a>,
}

/// Measures all of our entries, and every peer that is accurate and not hopelessly slow.
pub fn hold(flow: &Flow, entries: &[Entry]) -> Outcome {
    let (peers, ours): (Vec<_>, Vec<_>) = entries.iter().partition(|entry| entry.role.is_peer());
    let steps = flow.timed().len();
    let ours = ours.into_iter().filter_map(|entry| check(flow, entry, &entry.settings[0], steps));
    let mut finalists: Vec<_> = ours.chain(qualify(flow, peers)).collect();

    // In turn, so that a slow spell of the machine falls on all alike.
    let (start, mut replays) = (Instant::now(), 0);
    while replays < LEAST_REPLAYS || start.elapsed().as_secs_f64() < REPLAY_SECONDS {
        let on_track = finalists.iter_mut().filter(|finalist| finalist.error < LOST);
        on_track.for_each(|finalist| finalist.times.replay());
        replays += 1;
    }

    let reference = flow.reference();
    let measurement = |Finalist { entry, setting, error, times }| Measurement {
        name: entry.name.clone(),
        setting: setting.label.clone(),
        role: entry.role,
        steps: times.steps.len(),
        mean: times.mean(),
        worst: times.worst(),
        error,
        best_error: reference.best(entry.role),
        is_accurate: error <= reference.bound(entry.role),
    };
    Outcome {
        row: crate::outcome::label(flow.workload, flow.n),
        data: flow.data,
        holding: reference.holding,
        measurements: finalists.into_iter().map(measurement).collect(),
    }
}

/// The peers that can win, each at its quickest accurate setting.
fn qualify<'a>(flow: &'a Flow, peers: Vec<&'a Entry>) -> Vec<Finalist<'a>> {
    let probe = |entry: &'a Entry| (stopwatch::probe(flow, entry.role, &entry.settings[0]), entry);
    let mut probed: Vec<_> = peers.into_iter().map(probe).collect();
    probed.sort_by(|a, b| a.0.total_cmp(&b.0));

    let mut passed: Vec<Finalist> = Vec::new();
    for (least, entry) in probed {
        if is_hopeless(entry.role, least, &passed) {
            continue;
        }
        let mut steps = flow.timed().len();
        if entry.role == Role::Afresh {
            steps = ((AFRESH_SECONDS / least) as usize).clamp(AFRESH_LEAST_STEPS, steps);
        }
        passed.extend(entry.settings.iter().find_map(|setting| check(flow, entry, setting, steps)));
    }

    // One run is a rough measure, so a name keeps a second setting in the race.
    passed.sort_by(|a, b| a.times.mean().total_cmp(&b.times.mean()));
    let mut finalists: Vec<Finalist> = Vec::new();
    for peer in passed {
        let namesakes = finalists.iter().filter(|other| other.entry.name == peer.entry.name);
        if namesakes.count() < 2 && !is_hopeless(peer.entry.role, peer.times.mean(), &finalists) {
            finalists.push(peer);
        }
    }
    finalists
}

/// Solving afresh is a class of its own. Any other peer has to beat them all.
fn is_hopeless(role: Role, seconds: f64, others: &[Finalist]) -> bool {
    let mut rivals = others.iter().filter(|other| role != Role::Afresh || other.entry.role == role);
    rivals.any(|rival| seconds > HOPELESS * rival.times.mean())
}

/// Runs a contender once and takes its RMS error. A peer is given up as soon as it cannot pass.
fn check<'a>(
    flow: &'a Flow,
    entry: &'a Entry,
    setting: &'a Setting,
    steps: usize,
) -> Option<Finalist<'a>> {
    let (role, reference) = (entry.role, flow.reference());
    let allowance = reference.bound(role).powi(2) * steps as f64;
    let (mut run, mut times) =
        (Run::warmed_up(flow, role, setting), Times::new(flow, role, setting, steps));
    let (mut squares, mut singles) = (0.0, Vec::with_capacity(steps));
    for k in times.steps.clone() {
        let (answer, seconds) = run.step();
        squares += reference.error(role, k, answer).powi(2);
        singles.push(seconds);
        if role.is_peer() && squares > allowance {
            return None;
        }
    }
    times.record(&singles);
    Some(Finalist { entry, setting, error: (squares / steps as f64).sqrt(), times })
}
