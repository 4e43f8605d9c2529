//! QEMU's MPS2 AN386 board, which counts instructions and reports by semihosting.

use core::hint::black_box;
use core::panic::PanicInfo;

use cortex_m::peripheral::SYST;
use cortex_m::peripheral::syst::SystClkSource;
use cortex_m_rt::{STACK_PAINT_VALUE, entry, heap_start};
use cortex_m_semihosting::debug;
use cortex_m_semihosting::hio::{self, HostStream};

use crate::flight::{SquareRoot, fly};

/// Under `-icount shift=6` an instruction takes 64 ns, and the board's clock ticks every 40 ns.
const INSTRUCTION_NS: u32 = 64;
const TICK_NS: u32 = 40;
const TICK_MASK: u32 = 0xff_ffff;

fn instructions(work: &mut dyn FnMut()) -> u32 {
    // Hidden, no part of the work can be moved out from between the two readings.
    let work = black_box(work);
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

/// Paints the free stack again, so that the next depth is that of what follows.
#[inline(never)]
fn repaint_stack() {
    let mut word = heap_start();
    while (word as u32) < cortex_m::register::msp::read() {
        // SAFETY: nothing lives below the stack pointer, as no interrupt is enabled.
        unsafe {
            word.write_volatile(STACK_PAINT_VALUE);
            word = word.add(1);
        }
    }
}

/// Writes a line of a name and a number. `core::fmt` would add to the flash that is measured.
fn report(out: &mut HostStream, name: &str, mut number: u32) {
    let mut line = *b" 0000000000\n";
    for digit in line[1..11].iter_mut().rev() {
        *digit = b'0' + (number % 10) as u8;
        number /= 10;
    }
    if out.write_all(name.as_bytes()).and(out.write_all(&line)).is_err() {
        exit(debug::EXIT_FAILURE);
    }
}

/// Has a frame of its own, so that any copy that `new` makes is gone before the first step.
#[inline(never)]
fn new_tracker() -> SquareRoot {
    SquareRoot::new()
}

/// Runs the flight, with the tracker on the stack below `top`.
#[inline(never)]
fn report_flight(out: &mut HostStream, top: u32) -> Option<()> {
    let mut tracker = new_tracker();
    report(out, "tracker", size_of::<SquareRoot>() as u32);
    report(out, "made", stack_bytes(top));
    repaint_stack();
    let outcome = fly(&mut tracker, |step| report(out, "step", instructions(step)));
    let error = outcome.map_err(|sample| report(out, "wrong", sample)).ok()?;
    report(out, "stepped", stack_bytes(top));
    report(out, "error", (error * 1e9) as u32);
    Some(())
}

fn measure() -> Option<()> {
    let mut timer = cortex_m::Peripherals::take()?.SYST;
    timer.set_clock_source(SystClkSource::Core);
    timer.set_reload(TICK_MASK);
    timer.clear_current();
    timer.enable_counter();
    counts_truly().then_some(())?;
    report_flight(&mut hio::hstdout().ok()?, cortex_m::register::msp::read())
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
