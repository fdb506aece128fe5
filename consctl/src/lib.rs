//! The console's admin tool, and the parsers of the files that it loads.
#![no_std]
