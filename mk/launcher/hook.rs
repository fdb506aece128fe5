//! `viscons redox hook` and `unhook`: the panic page in a checkout of Redox's kernel.

use std::io::{self, Write};
use std::path::PathBuf;

use anyhow::{Context, Result};

#[derive(clap::Subcommand)]
pub(crate) enum Args {
    /// Add the panic page and the monitor to a checkout of Redox's kernel. It builds nothing
    Hook {
        /// The source of viscons, in which the kernel's build will find the `polled` crate
        #[arg(long, value_name = "FOLDER", default_value = env!("CARGO_MANIFEST_DIR"))]
        source: PathBuf,
        #[arg(value_name = "KERNEL_SOURCE")]
        kernel: PathBuf,
    },
    /// Take them out again, which restores every byte
    Unhook {
        #[arg(value_name = "KERNEL_SOURCE")]
        kernel: PathBuf,
    },
}

pub(crate) fn run(args: Args) -> Result<u8> {
    let (kernel, outcome, changed, unchanged) = match &args {
        Args::Hook { source, kernel } => (
            kernel,
            viscons_redox::hook_kernel(kernel, source),
            "is hooked. Build it as usual, and it will show its panics",
            "was hooked already",
        ),
        Args::Unhook { kernel } => {
            (kernel, viscons_redox::unhook_kernel(kernel), "is as it was before the hook", "was not hooked")
        }
    };
    let has_changed = outcome.with_context(|| kernel.display().to_string())?;
    writeln!(
        io::stdout(),
        "The kernel in {} {}.",
        kernel.display(),
        if has_changed { changed } else { unchanged }
    )?;
    Ok(0)
}
