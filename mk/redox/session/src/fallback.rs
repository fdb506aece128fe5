//! Starts the console from the root file system when the initfs has not.
//!
//! An upgrade of Redox's `base` brings a new initfs, without our daemons. The stock display and input drivers are then
//! running again, so tem starts on top of them, as where only fbcond is replaced.

use alloc::vec;

use daemon::{File, Invocation, Result, file, log};
use mk_runtime::process::Command;
use syscall::O_RDONLY;

const SUPERVISOR: &str = "/usr/lib/viscons/viscond";

/// Returns once a console is up. `with_log` says that the log relay too was to come from the initfs.
pub(crate) fn run(invocation: &Invocation, with_log: bool) -> Result<()> {
    if File::open("/scheme/viscond/status", O_RDONLY).is_ok() {
        return Ok(());
    }
    let log = File::stderr();
    let (ready, notify) = file::pipe()?;
    let mut env = invocation.env.clone();
    env.retain(|(name, _)| name != "INIT_NOTIFY");
    env.extend([("INIT_NOTIFY".into(), "3".into()), ("VISCONS_DISPLAY".into(), "drm".into())]);
    let (args, files) = (["vesad".into(), "tem".into()], vec![&*log, &log, &log, &notify]);
    Command { path: SUPERVISOR, args: &args, env: &env, files, uid: None }
        .spawn()
        .map_err(|refusal| refusal.about(SUPERVISOR))?;
    // Closed here, so that the supervisor's death ends the wait too.
    drop(notify);
    ready.read(&mut [0])?;

    if with_log {
        crate::spawn(&[&invocation.program, "keep", "log"], &invocation.env, [&log; 3])?;
    }
    log!("the initfs lacks our daemons, so the stock drivers run: `viscons-setup install` puts them back");
    Ok(())
}
