//! The admin tool.
#![no_std]
#![no_main]

mk_runtime::program!(consctl::run);
