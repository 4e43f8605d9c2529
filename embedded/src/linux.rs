//! A Linux process that starts at its own entry point. The C library gives it only `_exit`, and
//! the likes of `memcpy`, which on a bare target come with the compiler.

use core::arch::global_asm;
use core::panic::PanicInfo;

use crate::flight::{SquareRoot, fly};

#[link(name = "c")]
unsafe extern "C" {
    safe fn _exit(status: i32) -> !;
}

#[cfg(target_arch = "x86_64")]
global_asm!(".globl _start", "_start:", "call {}", sym start);
#[cfg(target_arch = "aarch64")]
global_asm!(".globl _start", "_start:", "bl {}", sym start);

extern "C" fn start() -> ! {
    _exit(i32::from(fly(&mut SquareRoot::new(), |step| step()).is_err()))
}

#[panic_handler]
fn panic(_: &PanicInfo) -> ! {
    _exit(101)
}
