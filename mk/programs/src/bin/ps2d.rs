//! The PS/2 keyboard and mouse server.
#![no_std]
#![no_main]

mk_runtime::program!(ps2d::run);
