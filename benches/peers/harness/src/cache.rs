//! Direct solutions kept beside the program, as the large ones take seconds to find.

use std::path::PathBuf;

/// One answer for each of `count` samples: from an earlier run on the very same samples, or else
/// from `solve`.
pub fn answers(
    name: &str,
    samples: &[f64],
    count: usize,
    solve: impl FnOnce() -> Vec<Vec<f64>>,
) -> Vec<Vec<f64>> {
    let Some(path) = path(name, samples) else { return solve() };
    if let Ok(bytes) = std::fs::read(&path) {
        let numbers = |bytes: &[u8]| {
            bytes.as_chunks().0.iter().map(|&number| f64::from_ne_bytes(number)).collect()
        };
        return bytes.chunks_exact(bytes.len() / count).map(numbers).collect();
    }
    let answers = solve();
    // Renamed only when whole, so that an interrupted run leaves nothing that would be read.
    let draft = path.with_extension("draft");
    let bytes = std::fs::write(&draft, bytemuck::cast_slice::<_, u8>(&answers.concat()));
    if let Err(error) = bytes.and_then(|()| std::fs::rename(&draft, &path)) {
        eprintln!("warning: cannot keep {}: {error}", path.display());
    }
    answers
}

fn path(name: &str, samples: &[f64]) -> Option<PathBuf> {
    let directory = std::env::current_exe().ok()?.with_file_name("references");
    std::fs::create_dir_all(&directory).ok()?;
    let mix = |hash: u64, value: &f64| {
        (hash.rotate_left(5) ^ value.to_bits()).wrapping_mul(0x9e37_79b9_7f4a_7c15)
    };
    Some(directory.join(format!("{name}-{:016x}", samples.iter().fold(0, mix))))
}
