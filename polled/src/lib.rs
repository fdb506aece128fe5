//! The console that a kernel draws by itself when no process runs.
#![no_std]
