//! The tracker of `arm.znn`, as a shared library.

include!(concat!(env!("OUT_DIR"), "/arm.rs"));
