//! Command lines and configurations against a console that is only a set of files.

mod config;
mod kbdcontrol;
mod machine;
mod other_systems;
mod subcommands;
mod vidcontrol;
