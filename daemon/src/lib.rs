//! What the console's servers share: start-up, the event loop and trees of files.
#![no_std]
