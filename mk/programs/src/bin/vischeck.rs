//! The conformance check of a display.
#![no_std]
#![no_main]

mk_runtime::program!(visual_tools::check::run);
