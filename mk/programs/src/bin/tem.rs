//! The terminal server.
#![no_std]
#![no_main]

mk_runtime::program!(tem::run);
