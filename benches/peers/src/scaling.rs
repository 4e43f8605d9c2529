//! Our time and memory against size.

use crate::outcome::label;
use crate::stopwatch::{self, Run, Times};
use crate::table::{figure, table, time};
use harness::{Data, Entry, Flow, Workload, heap};

const REPLAYS: usize = 2;

/// Whole references would take long at these sizes. This only catches a tracker that is lost.
const LARGEST_ERROR: f64 = 0.02;

/// One contender on one row.
pub struct Point {
    workload: Workload,
    n: usize,
    name: String,
    mean: f64,
    worst: f64,
    /// Seconds for one matrix product of this size, in the fastest library.
    product: f64,
    /// The most heap that it held, its own boxed state included.
    bytes: usize,
}

/// Measures each entry on `flow`, unless its last prediction is far off.
pub fn measure(flow: &Flow, entries: &[Entry]) -> Result<Vec<Point>, String> {
    let (workload, n, product) = (flow.workload, flow.n, product_seconds(flow.n));
    let point = |Entry { name, role, settings }: &Entry| {
        let (setting, timed) = (&settings[0], flow.timed());
        let mut run = Run::warmed_up(flow, *role, setting);
        let mut singles: Vec<_> = (1..timed.len()).map(|_| run.step().1).collect();
        let (answer, seconds) = run.step();
        singles.push(seconds);
        let error = flow.error_of_prediction(timed.end - 1, answer);
        if error > LARGEST_ERROR {
            return Err(format!("{}: `{name}` is off by {error:.1e}", label(workload, n)));
        }
        let mut times = Times::new(flow, *role, setting, timed.len());
        times.record(&singles);
        (0..REPLAYS).for_each(|_| times.replay());
        let bytes = heap::peak_of(|| {
            (setting.build)(flow).step(flow.stamps[0], flow.sample(0));
        });
        let (name, mean, worst) = (name.clone(), times.mean(), times.worst());
        Ok(Point { workload, n, name, mean, worst, product, bytes })
    };
    entries.iter().map(point).collect()
}

fn product_seconds(n: usize) -> f64 {
    let flow = Flow::new(Workload::Product, n, Data::Clean);
    let libraries = rivals::entries(&flow);
    let turns = libraries.iter().cycle().take(20 * libraries.len());
    let times = turns.map(|entry| stopwatch::probe(&flow, entry.role, &entry.settings[0]));
    times.fold(f64::INFINITY, f64::min)
}

/// Each contender's time and memory at each size, with the power of n since the size before.
pub fn report(points: &[Point]) -> String {
    let line = |(i, now): (usize, &Point)| {
        let is_same = |before: &&Point| before.workload == now.workload && before.name == now.name;
        let growth = |of: fn(&Point) -> f64| {
            points[..i].iter().rfind(is_same).map_or_else(String::new, |before| {
                format!("n^{:.1}", (of(now) / of(before)).log(now.n as f64 / before.n as f64))
            })
        };
        vec![
            label(now.workload, now.n),
            now.name.clone(),
            time(now.mean),
            growth(|point| point.mean),
            time(now.worst),
            figure(now.mean / now.product),
            format!("{} KiB", figure(now.bytes as f64 / 1024.0)),
            growth(|point| point.bytes as f64),
        ]
    };
    let header =
        ["Row", "Contender", "Mean", "Grows as", "Worst step", "In products", "Memory", "Grows as"];
    table(&header, points.iter().enumerate().map(line))
}
