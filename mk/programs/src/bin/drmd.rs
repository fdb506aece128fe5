//! Keeps the clients of Redox's display interface while the display server restarts.
#![no_std]
#![no_main]

mk_runtime::program!(vesad::run_drmd);
