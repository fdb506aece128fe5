//! Restarts the console's servers and holds what must outlive them.
#![no_std]
