//! Finding out which instruction sets an x86 processor has.

/// An instruction set, with all those before it.
#[derive(Clone, Copy)]
pub(super) enum Level {
    Baseline = 1,
    /// With FMA.
    Avx2,
    /// F and VL.
    Avx512,
}

impl Level {
    const fn of(has_avx2: bool, has_avx512: bool) -> Self {
        match (has_avx2, has_avx512) {
            (true, true) => Self::Avx512,
            (true, false) => Self::Avx2,
            (false, _) => Self::Baseline,
        }
    }
}

/// What the build itself assumes.
const ASSUMED: Level = Level::of(
    cfg!(all(target_feature = "avx2", target_feature = "fma")),
    cfg!(all(target_feature = "avx512f", target_feature = "avx512vl")),
);

/// Whether the processor is known to have every feature of `level`.
#[inline(always)]
pub(super) fn reaches(level: Level) -> bool {
    #[cfg(feature = "std")]
    if (ASSUMED as u8) < level as u8 {
        return detection::reaches(level);
    }
    ASSUMED as u8 >= level as u8
}

/// The standard library keeps its findings too, but asks for them feature by feature, and a step
/// asks several times.
#[cfg(feature = "std")]
mod detection {
    use core::sync::atomic::{AtomicU8, Ordering};
    use std::arch::is_x86_feature_detected as has;

    use super::Level;

    /// The processor's level, or zero until it is first needed.
    static FOUND: AtomicU8 = AtomicU8::new(0);

    #[inline(always)]
    pub fn reaches(level: Level) -> bool {
        let found = FOUND.load(Ordering::Relaxed);
        found >= level as u8 || (found == 0 && find() >= level as u8)
    }

    #[cold]
    #[inline(never)]
    fn find() -> u8 {
        let level = Level::of(has!("avx2") && has!("fma"), has!("avx512f") && has!("avx512vl"));
        FOUND.store(level as u8, Ordering::Relaxed);
        level as u8
    }
}
