//! The console on the host: driven through its files, and judged by the pixels of a model display.

mod blanking;
mod copy_mode;
mod displays;
mod fonts;
mod frames;
mod held;
mod input;
mod programs;
mod random;
mod recovery;
mod rig;
mod rights;
mod screens;
mod settings;
mod table;
