//! A Linux process that starts at its own entry point. The C library gives it only `_exit`, and
//! the likes of `memcpy`, which on a bare target come with the compiler. Built for
//! `x86_64-unknown-none`, it has no library at all, and Linux still runs it.

use core::arch::global_asm;
use core::panic::PanicInfo;

use crate::flight::{SquareRoot, fly};

#[cfg(not(target_os = "none"))]
#[link(name = "c")]
unsafe extern "C" {
    safe fn _exit(status: i32) -> !;
}

#[cfg(target_os = "none")]
fn _exit(status: i32) -> ! {
    const EXIT: usize = 60;
    // SAFETY: this call of Linux ends the process, which has one thread, and touches no memory.
    unsafe { core::arch::asm!("syscall", in("rax") EXIT, in("edi") status, options(noreturn)) }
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
