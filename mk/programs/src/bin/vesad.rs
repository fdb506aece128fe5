//! The display server.
#![no_std]
#![no_main]

mk_runtime::program!(vesad::run);
