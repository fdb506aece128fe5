//! Kills and stops each of our processes at seeded moments, while numbered lines pour onto screen 2.

use std::collections::BTreeMap;
use std::time::Instant;

use super::{Random, seed};
use crate::harness::Console;

const FAULTS_A_FLOOD: usize = 20;
/// Those that are replaced if they hang. The others are only paused.
const WATCHED: [&str; 5] = ["tem", "vesad", "ps2d", "viscond", "viskeep"];

/// What differs between the systems.
pub(crate) struct System {
    /// The line that lists processes, and the living ones in its output.
    pub(crate) list: &'static str,
    pub(crate) parse: fn(&str) -> Vec<Process>,
    /// Our processes besides the [`WATCHED`].
    pub(crate) others: &'static [&'static str],
    /// A process that runs under the agent whenever that lists the processes.
    pub(crate) lister: &'static str,
    /// The line by which a process named `seq` prints the numbers from 1 on.
    pub(crate) counter: &'static str,
}

pub(crate) struct Process {
    pub(crate) pid: u32,
    pub(crate) parent: u32,
    /// The embedded system has none.
    pub(crate) session: Option<u32>,
    pub(crate) name: String,
}

#[derive(Clone, Copy, Debug, Eq, Ord, PartialEq, PartialOrd)]
enum Fault {
    Kill,
    Pause,
    Hang,
}

struct Soak<'a> {
    console: &'a mut Console,
    system: &'a System,
    random: Random,
    report: Report,
    /// The session of the flood and the agent that runs these lines, which are only paused.
    spared: Vec<u32>,
    faults: BTreeMap<(&'static str, Fault), usize>,
}

/// The processes and the supervisor's status at one moment.
struct Report {
    text: String,
    parse: fn(&str) -> Vec<Process>,
}

impl System {
    /// Runs `first`, and then looks. One line does it all, since each takes long under a flood.
    fn report_after(&self, console: &mut Console, first: &str) -> Report {
        let output = console.try_run(&format!("{first}{}; cat /scheme/viscond/status", self.list));
        Report { text: String::from_utf8(output.stdout).unwrap(), parse: self.parse }
    }
}

impl Report {
    fn processes(&self) -> impl Iterator<Item = Process> {
        (self.parse)(&self.text).into_iter()
    }

    fn pids(&self, name: &str) -> Vec<u32> {
        self.processes().filter(|process| process.name == name).map(|process| process.pid).collect()
    }

    /// The nearest ancestor of `pid` that has one of `names`.
    fn ancestor(&self, pid: u32, names: &[&str]) -> Option<u32> {
        let process = self.processes().find(|process| process.pid == pid)?;
        if names.contains(&process.name.as_str()) {
            return Some(pid);
        }
        (process.parent != pid).then(|| self.ancestor(process.parent, names))?
    }

    /// Whether each daemon serves, and has stored its state with the present supervisor.
    fn is_whole(&self) -> bool {
        let mut status = self.text.lines().filter(|line| line.contains(" starts=")).peekable();
        status.peek().is_some()
            && status.all(|line| line.contains(" running ") || line.contains(" finished "))
    }
}

impl Soak<'_> {
    fn strike(&mut self) {
        let names = [&WATCHED[..], &WATCHED, &["tem"; 2], self.system.others].concat();
        let name = names[self.random.below(names.len())];
        let before = self.report.pids(name);
        assert!(!before.is_empty(), "there is no {name}");
        let pid = before[self.random.below(before.len())];
        // A hang takes two seconds, so there are few.
        let fault = match self.random.below(20) {
            0 if WATCHED.contains(&name) => Fault::Hang,
            _ if self.spared.contains(&pid) => Fault::Pause,
            1..4 => Fault::Pause,
            _ => Fault::Kill,
        };
        let [moment, length] = [300, 1000].map(|bound| format!("sleep 0.{:04}", self.random.below(bound)));
        let line = match fault {
            Fault::Kill => format!("{moment}; kill -9 {pid}; "),
            Fault::Pause => format!("{moment}; kill -STOP {pid}; {length}; kill -CONT {pid}; "),
            Fault::Hang => format!("{moment}; kill -STOP {pid}; "),
        };
        self.report = self.system.report_after(self.console, &line);
        if (fault, name) == (Fault::Hang, "ps2d") {
            self.console.press("shift");
        }
        let Self { console, system, report, .. } = self;
        console.wait_until(&format!("the console is over the {fault:?} of {name} {pid}"), |console| {
            let now = report.pids(name);
            // On a slow host a pause can last until the process is replaced.
            let is_over = now.len() >= before.len() && (fault == Fault::Pause || !now.contains(&pid));
            let is_over = is_over && report.is_whole();
            if !is_over {
                *report = system.report_after(console, "");
            }
            is_over
        });
        println!("{fault:?} of {name} {pid}");
        *self.faults.entry((name, fault)).or_default() += 1;
    }

    /// Returns how many lines there were.
    fn flood(&mut self) -> usize {
        self.console.type_text(&format!("{}\n", self.system.counter));
        self.console.wait_until("the flood", |console| numbers(&console.text(2)).len() > 1);
        self.report = self.system.report_after(self.console, "");
        let needed = [self.report.pids("seq"), self.report.pids(self.system.lister)].concat();
        self.spared =
            needed.into_iter().filter_map(|pid| self.report.ancestor(pid, self.system.others)).collect();
        (0..FAULTS_A_FLOOD).for_each(|_| self.strike());
        for pid in self.report.pids("seq") {
            self.console.run(&format!("kill -9 {pid}"));
        }
        // The shell is the one from before, and has keys.
        self.console.type_text("echo $WORD\n");
        self.console.wait_for_glyphs("\nkept\n");

        let all = self.console.run("cat /scheme/tem/2/scrollback /scheme/tem/2/text");
        let mut lines = numbers(&all);
        // `seq` may have been killed in the middle of it.
        lines.pop();
        let wrong = lines.iter().zip(1..).find(|&(&line, expected)| line != expected);
        assert!(
            !lines.is_empty() && wrong.is_none(),
            "(line, expected) is {wrong:?} after {:?}",
            self.faults
        );
        self.console.run(r"echo -ne '\e[H\e[2J\e[3J' > /scheme/tem/2/tty");
        assert_eq!(numbers(&self.console.run("cat /scheme/tem/2/scrollback /scheme/tem/2/text")), [0; 0]);
        lines.len()
    }
}

fn numbers(text: &str) -> Vec<usize> {
    text.lines().filter_map(|line| line.parse().ok()).collect()
}

/// Screen 2 has a shell, in which `$WORD` is `kept`, and the focus. `SOAK_FAULTS` overrides `count`.
pub(crate) fn run(console: &mut Console, system: &System, count: usize) {
    let count = std::env::var("SOAK_FAULTS").map_or(count, |count| count.parse().unwrap());
    console.run("echo 1000000 > /scheme/tem/2/history");
    let report = system.report_after(console, "");
    let random = Random(seed());
    let mut soak = Soak { console, system, random, report, spared: Vec::new(), faults: BTreeMap::new() };
    let started = Instant::now();
    let lines: usize = (0..count.div_ceil(FAULTS_A_FLOOD)).map(|_| soak.flood()).sum();
    println!(
        "{} faults from seed {} under {lines} lines in {:.0?}, none missing or doubled: {:?}",
        soak.faults.values().sum::<usize>(),
        seed(),
        started.elapsed(),
        soak.faults,
    );
}

fn on_the_embedded_system(count: usize) {
    fn process(row: &str) -> Option<Process> {
        let [pid, parent, .., name] = row.split_whitespace().collect::<Vec<_>>()[..] else { return None };
        Some(Process {
            pid: pid.parse().ok()?,
            parent: parent.parse().ok()?,
            session: None,
            name: name.into(),
        })
    }
    const EMBEDDED: System = System {
        list: "ps -l",
        parse: |table| table.lines().filter_map(process).collect(),
        others: &["getty", "logins", "logrelay"],
        lister: "cat",
        counter: "seq 1 999999999",
    };
    let mut console = Console::boot();
    console.press("alt-f2");
    console.type_text("WORD=kept\n");
    run(&mut console, &EMBEDDED, count);
}

#[test]
fn no_line_is_lost_or_doubled_in_twenty_faults() {
    on_the_embedded_system(20);
}

#[test]
#[ignore = "takes minutes: make soak"]
fn no_line_is_lost_or_doubled_in_a_thousand_faults() {
    on_the_embedded_system(1000);
}
