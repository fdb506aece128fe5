//! The VIS_* contract between a terminal emulator and a display driver.
#![no_std]
