//! An example of a client that maps a screen.
#![no_std]
#![no_main]

mk_runtime::program!(visual_tools::picture::run);
