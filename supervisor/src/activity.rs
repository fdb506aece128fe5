//! Tells a process that is busy from one that is stuck, by the kernel's table of processes.

use alloc::string::String;
use core::cell::OnceCell;

const TABLE: &str = "/scheme/sys/context";
const MAX_TABLE_BYTES: usize = 4 << 20;

/// What the kernel says of a process at one moment.
#[derive(Clone, Debug, Default, Eq, PartialEq)]
pub(crate) struct Activity {
    /// Whether it runs, or waits only for a processor.
    pub(crate) is_runnable: bool,
    /// Its time on the processor, however the kernel spells that.
    pub(crate) time: String,
}

/// The table, read when it is first needed. That is only when an answer is late.
#[derive(Default)]
pub(crate) struct ProcessTable(OnceCell<String>);

impl ProcessTable {
    pub(crate) fn activity(&self, pid: usize) -> Activity {
        let read =
            || String::from_utf8_lossy(&daemon::file::get(TABLE, MAX_TABLE_BYTES).unwrap_or_default()).into();
        activity_in(self.0.get_or_init(read), pid)
    }
}

/// Columns are found by their headings. Redox has a row for each thread.
fn activity_in(table: &str, pid: usize) -> Activity {
    let mut lines = table.lines();
    let headings = lines.next().unwrap_or_default();
    let mut activity = Activity::default();
    for line in lines.filter(|line| line.split_whitespace().next().is_some_and(|id| id.parse() == Ok(pid))) {
        for (heading, value) in headings.split_whitespace().zip(line.split_whitespace()) {
            match heading {
                "STATE" => activity.is_runnable |= value == "ready",
                "STAT" => activity.is_runnable |= value.starts_with("UR"),
                "TIME" => activity.time += value,
                _ => {}
            }
        }
    }
    activity
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_tables_of_both_systems_are_understood() {
        let redox = "PID EUID EGID STAT CPU AFFINITY TIME PRIVATE SHARED NAME\n\
                     7 0 0 UR+ 1 all 00:00:01.20 2 MB 0 B tem\n\
                     71 0 0 UB 0 all 00:00:00.03 1 MB 0 B vesad\n";
        let embedded =
            "PID PPID UID STATE KIB TIME NAME\n7 4 0 ready 900 1200 tem\n71 7 0 stopped 12 30 vesad\n";
        for (table, times) in [(redox, ["00:00:01.20", "00:00:00.03"]), (embedded, ["1200", "30"])] {
            assert_eq!(activity_in(table, 7), Activity { is_runnable: true, time: times[0].into() });
            assert_eq!(activity_in(table, 71), Activity { is_runnable: false, time: times[1].into() });
            assert_eq!(activity_in(table, 4), Activity::default());
        }
    }
}
