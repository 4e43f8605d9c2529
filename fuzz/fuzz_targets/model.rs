//! Any text is refused with a place, or compiles, is emitted, and runs with finite predictions.
#![no_main]

use libfuzzer_sys::fuzz_target;
use znn_dsl::source::Source;
use znn_dsl::{Compiled, compile, emit};
use znn_engine::track::Stamp;

fuzz_target!(|bytes: &[u8]| {
    let Ok(source) = Source::decode("m.znn", bytes) else { return };
    let diagnostics = match compile(&source) {
        Ok(compiled) => {
            emit::rust(&compiled, &emit::Options::default());
            run(&compiled);
            compiled.warnings
        }
        Err(errors) => {
            assert!(!errors.is_empty());
            errors
        }
    };
    for diagnostic in diagnostics {
        assert!(source.text.get(diagnostic.span.start..diagnostic.span.end).is_some());
        assert!(diagnostic.render(&source, false).contains("m.znn"));
    }
});

fn run(compiled: &Compiled) {
    let blueprint = compiled.plan.blueprint();
    let len: usize = blueprint.inputs.iter().map(|input| input.len).sum();
    // A large model rightly takes long, which would pass for a hang.
    if compiled.bytes() > 100 << 10 || len > 1000 || blueprint.rows.max(blueprint.columns) > 32 {
        return;
    }
    let mut simulation = compiled.simulate();
    for step in 0..7 {
        let entry = |k: usize| match step {
            4 => f64::NAN,
            5 => 0.0,
            _ => (0.02 * f64::from(step) + (k * k) as f64).cos(),
        };
        _ = simulation.step(Stamp::Next, &(0..len).map(entry).collect::<Vec<_>>());
        let values = simulation.prediction().values;
        assert!(values.iter().all(|value| value.is_finite()), "{values:?} at step {step}");
    }
    _ = simulation.ahead(0.1);
}
