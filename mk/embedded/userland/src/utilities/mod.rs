//! The shell's commands.

mod bench;
mod echo;
mod files;
mod misbehave;
mod system;

use alloc::format;
use alloc::string::String;
use alloc::vec::Vec;
use core::str::FromStr;

use daemon::{File, Invocation, Refusal, Result};

use crate::output::print;
use crate::shell;

/// What a command returns when its arguments fit none of its forms; the usage is filled in here.
const USAGE: Refusal = Refusal::bare(syscall::E2BIG);

pub(crate) struct Utility {
    name: &'static str,
    operands: &'static str,
    /// Empty for those that `help` only names, so that it fits 25 rows.
    purpose: &'static str,
    main: fn(&[&str], &Invocation) -> Result<u8>,
}

macro_rules! utilities {
    ($($name:literal $operands:literal $purpose:literal => $main:expr,)*) => {
        &[$(Utility { name: $name, operands: $operands, purpose: $purpose, main: $main },)*]
    };
}

const UTILITIES: &[Utility] = utilities! {
    "bench" "ROW..." "" => bench::run,
    "cat" "[PATH...]" "copy files, or standard input" => files::cat,
    "clear" "" "" => |_, _| print("\x1b[H\x1b[2J").map(|()| 0),
    "dmesg" "" "" => |_, invocation| files::cat(&["/scheme/sys/log"], invocation),
    "echo" "[-n] [-e] WORD..." "print words; -e reads \\e \\n \\xHH \\0OOO \\uHHHH" => echo::run,
    "false" "" "" => |_, _| Ok(1),
    "grep" "[-v] [-c] TEXT [PATH]" "print the lines that hold a text" => files::grep,
    "head" "[-n N | -c N] [PATH]" "print the first lines or bytes; read no further" => files::head,
    "help" "" "print this" => |_, _| help(),
    "hex" "[PATH]" "print bytes in hexadecimal" => files::hex,
    "kill" "[-SIGNAL] ID|NAME..." "end processes; -STOP and -CONT pause and resume" => system::kill,
    "ls" "[PATH...]" "list directories; start with ls /scheme" => files::ls,
    "misbehave" "calls PATH COUNT | hoard [-r] PATH | hog | pipes | alarms | random SEED PATH... | delays SCREEN KEYS" "" => misbehave::run,
    "panic" "[MESSAGE]" "make the kernel panic" => system::panic,
    "poke" "ADDRESS [BYTE]" "" => system::poke,
    "poweroff" "" "stop the machine" => |_, _| system::stop("shutdown"),
    "ps" "[-l]" "list processes" => system::ps,
    "reboot" "" "" => |_, _| system::stop("reset"),
    "repeat" "COUNT LINE" "run a line that often, or until it fails" => system::repeat,
    "seq" "[-r] FIRST LAST [TEXT]" "print numbered lines, a write each; -r adds CR" => files::seq,
    "sh" "[-c LINE | FILE]" "start a shell" => |_, invocation| shell::run(invocation),
    "sleep" "SECONDS" "wait; fractions count" => system::sleep,
    "stat" "PATH..." "" => files::stat,
    "su" "UID [LINE]" "run a shell as another user" => system::su,
    "sync" "[PATH...]" "wait until what was written has taken effect" => files::sync,
    "tail" "[-n N] [PATH]" "" => files::tail,
    "true" "" "" => |_, _| Ok(0),
};

pub(crate) fn find(name: &str) -> Option<&'static Utility> {
    UTILITIES.iter().find(|utility| utility.name == name)
}

impl Utility {
    pub(crate) fn run(&self, invocation: &Invocation) -> Result<u8> {
        let args: Vec<_> = invocation.args.iter().map(String::as_str).collect();
        match (self.main)(&args, invocation) {
            Err(refusal) if refusal == USAGE => {
                Err(Refusal::invalid(format!("usage: {} {}", self.name, self.operands)))
            }
            outcome => outcome,
        }
    }
}

fn help() -> Result<u8> {
    let mut rows: Vec<_> =
        UTILITIES.iter().map(|utility| (utility.name, utility.operands, utility.purpose)).collect();
    rows.extend(shell::BUILTINS);
    rows.push(("consctl", "--help", "set up the console; also vidcontrol, kbdcontrol"));
    rows.push(("vispicture", "[SECONDS]", "borrow the screen and draw a picture"));
    rows.sort_unstable();
    let (minor, major): (Vec<_>, Vec<_>) = rows.into_iter().partition(|(.., purpose)| purpose.is_empty());
    let mut text = String::new();
    for (name, operands, purpose) in major {
        text += &format!("{:29}{purpose}\n", format!("{name} {operands}"));
    }
    text += &format!("\nAlso: {}.\n", minor.iter().map(|&(name, ..)| name).collect::<Vec<_>>().join(", "));
    text += "Lines take 'quotes', ; && || | & < > 2>&1, NAME=value, $NAME, $? and $!.\n\
             Tab completes. Alt+Fn shows screen n; the kernel's log is on screen 12.\n";
    print(text).map(|()| 0)
}

/// Opens a path that the user gave; a refusal names it.
pub(crate) fn open(path: &str, flags: usize) -> Result<File> {
    File::open(path, flags).map_err(|refusal| refusal.about(path))
}

pub(crate) fn number<T: FromStr>(text: &str) -> Result<T> {
    text.parse().map_err(|_| Refusal::invalid(format!("`{text}` is not a whole number in range")))
}
