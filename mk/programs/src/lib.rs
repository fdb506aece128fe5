//! The executables of the embedded system and of the Redox package.
#![no_std]
