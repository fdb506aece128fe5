//! Redox's process table, which alone says who has logged in, and what belongs to a session.

use alloc::string::String;
use alloc::vec::Vec;

use mk_runtime::process::{self, SIGCONT, SIGHUP};

const MAX_TABLE_BYTES: usize = 1 << 20;

/// The table's text. It is empty on the embedded system, which has none.
pub(crate) fn table() -> String {
    String::from_utf8_lossy(&daemon::file::get("/scheme/proc/ps", MAX_TABLE_BYTES).unwrap_or_default()).into()
}

/// A row of `/scheme/proc/ps`.
struct Process<'a> {
    id: usize,
    parent: usize,
    session: usize,
    user: u32,
    name: &'a str,
}

/// The processes in the table that have not ended. Columns are found by their headings.
fn parse(table: &str) -> Vec<Process<'_>> {
    let mut lines = table.lines();
    let headings: Vec<_> = lines.next().unwrap_or_default().split_whitespace().collect();
    let rows = lines.map(|line| {
        let field = |name| line.split_whitespace().nth(headings.iter().position(|&heading| heading == name)?);
        let process = Process {
            id: field("PID")?.parse().ok()?,
            parent: field("PPID")?.parse().ok()?,
            session: field("SID")?.parse().ok()?,
            user: field("RUID")?.parse().ok()?,
            name: field("NAME")?,
        };
        (!matches!(field("STATUS")?, "E" | "X")).then_some(process)
    });
    rows.flatten().collect()
}

/// The user of the shell that the `login` under this getty has started, if it has started one.
pub(crate) fn logged_in(table: &str, getty: usize) -> Option<u32> {
    shell_user(table, parse(table).iter().find(|process| process.parent == getty)?.id)
}

/// The user of the shell that this `login` has started, if it has started one.
pub(crate) fn shell_user(table: &str, login: usize) -> Option<u32> {
    let processes = parse(table);
    let login = processes.iter().find(|process| process.id == login)?;
    // Between `fork` and `exec` the child still has login's name, and may still have its user.
    let shell = processes.iter().find(|process| process.parent == login.id && process.name != login.name)?;
    Some(shell.user)
}

/// Tells what is left of the session that `leader` led that its terminal has gone.
pub(crate) fn hang_up(leader: usize) {
    for member in parse(&table()).iter().filter(|process| process.session == leader) {
        // It may have ended meanwhile. One that is stopped would never see the first signal.
        let _ = process::kill(member.id, SIGHUP).and_then(|()| process::kill(member.id, SIGCONT));
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const TABLE: &str = "\
PID   PGID  PPID  SID   RUID  RGID  EUID  EGID  NTHRD STATUS  NAME
1     1     1     1     0     0     0     0     1     R       init
20    1     1     1     0     0     0     0     1     R       getty
21    1     1     1     0     0     0     0     1     R       getty
22    1     20    1     0     0     0     0     1     R       login
23    1     21    1     0     0     0     0     1     R       login
25    25    24    1     0     0     0     0     1     R       su
24    24    22    1     1000  1000  1000  1000  1     R       ion
27    1     23    1     0     0     0     0     1     R       login
26    26    23    1     1001  1001  1001  1001  0     X       ion
";

    #[test]
    fn the_login_shell_is_the_living_child_of_login() {
        assert_eq!(logged_in(TABLE, 20), Some(1000));
        assert_eq!(logged_in(TABLE, 21), None);
        assert_eq!(logged_in("", 20), None);
    }
}
