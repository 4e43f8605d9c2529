//! Two models in one library, which uses no name from `std`.
#![no_std]

include!(concat!(env!("OUT_DIR"), "/names.rs"));
include!(concat!(env!("OUT_DIR"), "/large.rs"));

/// The folder that has their headers.
pub const HEADERS: &str = env!("OUT_DIR");
