//! What generated trackers link against.
#![no_std]
