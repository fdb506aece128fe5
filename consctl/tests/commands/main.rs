//! Command lines and configurations against the terminal server, on the host.

mod config;
mod kbdcontrol;
mod keymaps;
mod machine;
mod other_systems;
mod outlines;
mod subcommands;
mod table;
mod vidcontrol;
