//! `time`: the guest's half of `viscons bench --redox`. It asks nothing of a console that the stock one lacks.

use alloc::format;
use alloc::vec::Vec;
use core::time::Duration;

use daemon::{File, Refusal, Result, file, now};
use mk_runtime::process::{self, SIGKILL};
use mk_runtime::pty;
use syscall::{O_RDWR, O_WRONLY};

const MAX_FILE_BYTES: usize = 64 << 20;
/// As getty passes output on.
const PIECE_BYTES: usize = 4096;
const KEYS: u16 = 75;
const COMMANDS: u32 = 3;
/// Lets the work that came before die down, and is longer than tem's time between frames.
const REST: Duration = Duration::from_millis(50);

/// Prints the nanoseconds of the row that `args` name.
pub(crate) fn run(args: &[&str]) -> Result<()> {
    let time = match *args {
        ["shell-echo"] => shell_echo()?,
        ["flood-lines"] => under_flood(&["ion", "-c", "while true; echo flood; end"])?,
        ["flood-bulk"] => under_flood(&["yes", &"flood ".repeat(20)])?,
        ["echo", tty] => echo(&reset(tty)?)?,
        ["lines", tty, path] => lines(&reset(tty)?, &load(path)?)?,
        ["writes", tty, path] => writes(&reset(tty)?, &load(path)?)?,
        [tty, path] => stream(&reset(tty)?, &load(path)?)?,
        _ => {
            return Err(Refusal::invalid(
                "usage: viscons-session time [lines|writes] TTY FILE | echo TTY | shell-echo | flood-lines | flood-bulk",
            ));
        }
    };
    File::stdout().write_all(format!("{}\n", time.as_nanos()).as_bytes())
}

fn load(path: &str) -> Result<Vec<u8>> {
    file::get(path, MAX_FILE_BYTES).map_err(|refusal| refusal.about(path))
}

fn reset(path: &str) -> Result<File> {
    let tty = File::open(path, O_WRONLY).map_err(|refusal| refusal.about(path))?;
    draw(&tty, b"\x1bc").map(|()| tty)
}

fn draw(tty: &File, bytes: &[u8]) -> Result<()> {
    bytes.chunks(PIECE_BYTES).try_for_each(|piece| tty.write_all(piece))?;
    tty.sync()
}

fn after_a_rest(work: impl FnOnce() -> Result<()>) -> Result<Duration> {
    daemon::sleep(REST)?;
    let start = now();
    work().map(|()| now() - start)
}

/// The median time of `key`, which is told how many have gone before.
fn typical(mut key: impl FnMut(u16) -> Result<()>) -> Result<Duration> {
    let mut times = (0..KEYS).map(|count| after_a_rest(|| key(count))).collect::<Result<Vec<_>>>()?;
    Ok(*times.select_nth_unstable(usize::from(KEYS / 2)).1)
}

fn stream(tty: &File, bytes: &[u8]) -> Result<Duration> {
    after_a_rest(|| draw(tty, bytes))
}

/// A first pass fills the screen, so that each timed line scrolls it.
fn lines(tty: &File, bytes: &[u8]) -> Result<Duration> {
    draw(tty, bytes)?;
    after_a_rest(|| bytes.split_inclusive(|&byte| byte == b'\n').try_for_each(|line| draw(tty, line)))
}

/// Has what lies between two NULs drawn before the next.
fn writes(tty: &File, bytes: &[u8]) -> Result<Duration> {
    after_a_rest(|| bytes.split(|&byte| byte == 0).try_for_each(|write| draw(tty, write)))
}

fn echo(tty: &File) -> Result<Duration> {
    typical(|_| draw(tty, b"H"))
}

/// One character and a cursor report, on the pseudo-terminal that is the standard input and error.
fn shell_echo() -> Result<Duration> {
    let (input, output) = (File::stdin(), File::stderr());
    pty::make_raw(&input)?;
    output.write_all(b"\x1b[2J\x1b[H")?;
    let expected: Vec<_> = (0..KEYS).map(|count| format!("\x1b[1;{}R", count + 2)).collect();
    typical(|count| {
        output.write_all(b"H\x1b[6n")?;
        let (mut report, mut length) = ([0; 32], 0);
        while !report[..length].ends_with(b"R") {
            match input.read(&mut report[length..])? {
                0 => break,
                more => length += more,
            }
        }
        let is_right = &report[..length] == expected[usize::from(count)].as_bytes();
        if is_right { Ok(()) } else { Err(Refusal::invalid("the cursor is not after the character")) }
    })
}

/// The mean time that a new shell takes to run a command, while `flood` writes to this session's pseudo-terminal.
fn under_flood(flood: &[&str]) -> Result<Duration> {
    let (terminal, env) = (File::stderr(), [("PATH".into(), "/usr/bin".into())]);
    let flood = crate::spawn(flood, &env, [&terminal; 3])?;
    daemon::sleep(4 * REST)?;
    let elsewhere = File::open("/scheme/null", O_RDWR)?;
    let command = |_| {
        let shell = crate::spawn(&["ion", "-c", "cat /etc/passwd"], &env, [&elsewhere; 3])?;
        match process::wait(Some(shell))?.status {
            0 => Ok(()),
            _ => Err(Refusal::invalid("the command has failed")),
        }
    };
    let time = after_a_rest(|| (0..COMMANDS).try_for_each(command));
    if process::try_wait(Some(flood))?.is_some() {
        return Err(Refusal::invalid("the flood has ended early"));
    }
    process::kill(flood, SIGKILL)?;
    process::wait(Some(flood))?;
    pty::discard_queues(&terminal)?;
    Ok(time? / COMMANDS)
}
