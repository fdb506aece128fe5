//! Turns damaged cells into display requests.
#![no_std]
