//! The processor time and memory that compiling and emitting take, as a model grows.
//!
//! `cargo bench -p znn-dsl --bench scaling [-- FACTOR…]` prints the table of `docs/limits.md`.

#[path = "../tests/check/families.rs"]
mod families;

use std::hint::black_box;

use cpu_time::ProcessTime;
use peak_alloc::PeakAlloc;
use znn_dsl::source::Source;
use znn_dsl::{compile, emit};

#[global_allocator]
static HEAP: PeakAlloc = PeakAlloc;

fn cost(statements: &str) -> String {
    let source = Source::new("m.znn", format!("model M {{ {statements} }}"));
    let (mut spent, mut runs) = (0.0, Vec::new());
    let mut accepted = false;
    HEAP.reset_peak_usage();
    while spent < 0.1 {
        let start = ProcessTime::now();
        let code = compile(&source).map(|compiled| emit::rust(&compiled, &Default::default()));
        accepted = black_box(code).is_ok();
        runs.push(start.elapsed().as_secs_f64());
        spent += runs[runs.len() - 1];
    }
    let (least, verdict) =
        (runs.into_iter().fold(spent, f64::min), if accepted { "" } else { "refused: " });
    format!("{verdict}{:.1} ms, {:.1} MiB", least * 1e3, HEAP.peak_usage_as_mb())
}

fn main() {
    let mut factors: Vec<usize> = std::env::args().filter_map(|word| word.parse().ok()).collect();
    if factors.is_empty() {
        factors = vec![1, 10];
    }
    let heads: String = factors.iter().map(|factor| format!(" ×{factor} |")).collect();
    println!("| What grows | From |{heads}\n|---|---|{}", "---|".repeat(factors.len()));
    for families::Family { name, usual, statements } in families::FAMILIES {
        let cell = |factor| format!(" {} |", cost(&statements(usual * factor)));
        println!("| {name} | {usual} |{}", factors.iter().map(cell).collect::<String>());
    }
}
