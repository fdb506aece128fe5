//! Carrying out what a subcommand asks for.

use alloc::string::String;

use crate::console::Console;
use crate::error::Result;
use crate::plan::Plan;
use crate::transaction;

/// Plans one request and carries it out, wholly or not at all.
pub(super) fn change<T>(
    console: &mut Console,
    subject: String,
    request: impl FnOnce(&mut Plan) -> Result<T>,
) -> Result<T> {
    let mut plan = Plan::new(console);
    let result = plan.about(subject, request)?;
    let changes = plan.changes;
    transaction::apply(console, &changes, |_| Ok(result))
}
