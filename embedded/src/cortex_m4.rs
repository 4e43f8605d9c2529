//! QEMU's MPS2 AN386 board, which counts instructions and reports by semihosting.

use core::fmt::Write;
use core::panic::PanicInfo;

use cortex_m::peripheral::SYST;
use cortex_m::peripheral::syst::SystClkSource;
use cortex_m_rt::{STACK_PAINT_VALUE, entry, heap_start};
use cortex_m_semihosting::{debug, hio};

use crate::flight::{SAMPLES, SquareRoot, fly};

/// Under `-icount shift=6` an instruction takes 64 ns, and the board's clock ticks every 40 ns.
const INSTRUCTION_NS: u32 = 64;
const TICK_NS: u32 = 40;
const TICK_MASK: u32 = 0xff_ffff;

fn instructions(work: &mut dyn FnMut()) -> u32 {
    let before = SYST::get_current();
    work();
    (before.wrapping_sub(SYST::get_current()) & TICK_MASK) * TICK_NS / INSTRUCTION_NS
}

/// Whether a loop of known length is counted as that long.
fn counts_truly() -> bool {
    // SAFETY: the loop changes only its own register and the flags.
    let counted = instructions(&mut || unsafe {
        core::arch::asm!("2:", "subs {0}, #1", "bne 2b", inout(reg) 50_000 => _);
    });
    counted.abs_diff(100_000) < 20
}

/// How far below `top` the stack has been, going by the paint that is left.
fn stack_bytes(top: u32) -> u32 {
    let mut word = heap_start();
    // SAFETY: start-up paints the RAM from here to the stack, and this frame is not paint.
    unsafe {
        while word.read_volatile() == STACK_PAINT_VALUE {
            word = word.add(1);
        }
    }
    top - word as u32
}

/// Runs the flight in a frame of its own, so that the stack counts the tracker but not the counts.
#[inline(never)]
fn count_steps(counts: &mut [u32]) -> Option<f32> {
    let mut slots = counts.iter_mut();
    fly(|step| slots.next().into_iter().for_each(|slot| *slot = instructions(step)))
}

fn measure() -> Option<()> {
    let mut timer = cortex_m::Peripherals::take()?.SYST;
    timer.set_clock_source(SystClkSource::Core);
    timer.set_reload(TICK_MASK);
    timer.clear_current();
    timer.enable_counter();
    counts_truly().then_some(())?;

    let (mut counts, top) = ([0; SAMPLES], cortex_m::register::msp::read());
    let error = count_steps(&mut counts)?;
    let mut out = hio::hstdout().ok()?;
    writeln!(out, "stack {}", stack_bytes(top)).ok()?;
    writeln!(out, "tracker {}", size_of::<SquareRoot>()).ok()?;
    writeln!(out, "error {}e-9", (error * 1e9) as u32).ok()?;
    counts.iter().try_for_each(|count| writeln!(out, "step {count}")).ok()
}

#[entry]
fn main() -> ! {
    exit(measure().ok_or(()))
}

#[panic_handler]
fn panic(_: &PanicInfo) -> ! {
    exit(debug::EXIT_FAILURE)
}

fn exit(status: debug::ExitStatus) -> ! {
    loop {
        debug::exit(status);
    }
}
