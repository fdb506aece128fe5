//! Init, the shell and its commands.
#![no_std]
#![no_main]

mk_runtime::program!(mk_userland::run);
