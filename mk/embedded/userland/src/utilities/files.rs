//! Commands that read and write files.

use alloc::collections::VecDeque;
use alloc::string::String;
use alloc::vec::Vec;
use alloc::{format, vec};

use daemon::{File, Invocation, Refusal, Result, file};
use syscall::{MODE_CHR, MODE_DIR, MODE_TYPE, O_RDONLY, O_STAT, O_WRONLY};

use super::{USAGE, number, open};
use crate::output::{self, print};

const CHUNK_BYTES: usize = 64 * 1024;
const MAX_LINE_BYTES: usize = 1 << 20;

/// A file that was named, or else standard input.
struct Source<'a> {
    name: &'a str,
    file: File,
}

impl<'a> Source<'a> {
    fn open(operands: &[&'a str]) -> Result<Self> {
        match *operands {
            [] | ["-"] => Ok(Self { name: "standard input", file: File::stdin().dup("")? }),
            [name] => Ok(Self { name, file: open(name, O_RDONLY)? }),
            _ => Err(USAGE),
        }
    }

    fn read(&self, buffer: &mut [u8]) -> Result<usize> {
        self.file.read(buffer).map_err(|refusal| self.file.explain(refusal).about(self.name))
    }

    /// Passes on each piece as it comes, up to `limit` bytes in all.
    fn for_each_chunk(&self, mut limit: usize, mut take: impl FnMut(&[u8]) -> Result<()>) -> Result<()> {
        let mut buffer = vec![0; CHUNK_BYTES];
        while limit > 0
            && let count @ 1.. = self.read(&mut buffer[..limit.min(CHUNK_BYTES)])?
        {
            take(&buffer[..count])?;
            limit -= count;
        }
        Ok(())
    }

    fn for_each_line(&self, mut take: impl FnMut(&[u8]) -> Result<()>) -> Result<()> {
        let mut line = Vec::new();
        self.for_each_chunk(usize::MAX, |chunk| {
            for piece in chunk.split_inclusive(|&byte| byte == b'\n') {
                line.extend_from_slice(piece);
                if piece.ends_with(b"\n") {
                    take(&line)?;
                    line.clear();
                } else if line.len() > MAX_LINE_BYTES {
                    return Err(Refusal::invalid("a line is over the limit of 1 MiB").about(self.name));
                }
            }
            Ok(())
        })?;
        if line.is_empty() { Ok(()) } else { take(&line) }
    }
}

pub(super) fn cat(paths: &[&str], _: &Invocation) -> Result<u8> {
    for path in if paths.is_empty() { &["-"] } else { paths } {
        Source::open(&[path])?.for_each_chunk(usize::MAX, |chunk| print(chunk))?;
    }
    Ok(0)
}

pub(super) fn head(args: &[&str], _: &Invocation) -> Result<u8> {
    let (mut lines, operands): (usize, _) = match args {
        ["-c", count, operands @ ..] => {
            return Source::open(operands)?.for_each_chunk(number(count)?, |chunk| print(chunk)).map(|()| 0);
        }
        ["-n", count, operands @ ..] => (number(count)?, operands),
        operands => (10, operands),
    };
    let (source, mut buffer) = (Source::open(operands)?, [0; 4096]);
    while lines > 0
        && let count @ 1.. = source.read(&mut buffer)?
    {
        let wanted: Vec<_> = buffer[..count].split_inclusive(|&byte| byte == b'\n').take(lines).collect();
        lines -= wanted.iter().filter(|line| line.ends_with(b"\n")).count();
        print(wanted.concat())?;
    }
    Ok(0)
}

pub(super) fn tail(args: &[&str], _: &Invocation) -> Result<u8> {
    let (count, operands) = match args {
        ["-n", count, operands @ ..] => (number(count)?, operands),
        operands => (10, operands),
    };
    let mut last = VecDeque::new();
    Source::open(operands)?.for_each_line(|line| {
        last.push_back(line.to_vec());
        last.drain(..last.len().saturating_sub(count));
        Ok(())
    })?;
    print(last.make_contiguous().concat()).map(|()| 0)
}

pub(super) fn grep(args: &[&str], _: &Invocation) -> Result<u8> {
    let (flags, rest) = args.split_at(args.iter().take_while(|&&arg| arg == "-v" || arg == "-c").count());
    let (text, operands) = rest.split_first().ok_or(USAGE)?;
    let (inverted, counting) = (flags.contains(&"-v"), flags.contains(&"-c"));
    let mut matches = 0_u64;
    Source::open(operands)?.for_each_line(|line| {
        if String::from_utf8_lossy(line).contains(text) == inverted {
            return Ok(());
        }
        matches += 1;
        if counting { Ok(()) } else { print(line) }
    })?;
    if counting {
        print(format!("{matches}\n"))?;
    }
    Ok(u8::from(matches == 0))
}

/// One line, however the input arrives.
pub(super) fn hex(operands: &[&str], _: &Invocation) -> Result<u8> {
    let mut separator = "";
    Source::open(operands)?.for_each_chunk(usize::MAX, |chunk| {
        let spell = |byte: &u8| format!("{}{byte:02x}", core::mem::replace(&mut separator, " "));
        print(chunk.iter().map(spell).collect::<String>())
    })?;
    print("\n").map(|()| 0)
}

pub(super) fn seq(args: &[&str], _: &Invocation) -> Result<u8> {
    let (ending, args) = args.strip_prefix(&["-r"]).map_or(("\n", args), |rest| ("\r\n", rest));
    let (first, last, text) = match *args {
        [last] => ("1", last, String::new()),
        [first, last] => (first, last, String::new()),
        [first, last, text] => (first, last, format!(" {text}")),
        _ => return Err(USAGE),
    };
    (number::<u64>(first)?..=number(last)?).try_for_each(|n| print(format!("{n}{text}{ending}"))).map(|()| 0)
}

/// On a screen in columns, with a slash after each directory; anywhere else a bare name a line.
pub(super) fn ls(paths: &[&str], _: &Invocation) -> Result<u8> {
    let width = output::screen_columns(&File::stdout());
    for &path in if paths.is_empty() { &["/scheme"] } else { paths } {
        let entries = match file::list(path) {
            Err(refusal) if refusal.errno() == syscall::ENOTDIR => vec![daemon::Entry::file(path)],
            entries => entries.map_err(|refusal| refusal.about(path))?,
        };
        if paths.len() > 1 {
            print(format!("{}:\n", output::printable(path)))?;
        }
        let marked = |entry: &daemon::Entry| {
            entry.name.clone() + if entry.is_directory && width.is_some() { "/" } else { "" }
        };
        print(output::in_columns(&entries.iter().map(marked).collect::<Vec<_>>(), width.unwrap_or(0)))?;
    }
    Ok(0)
}

/// A line a file: its mode, its owner and its path.
pub(super) fn stat(paths: &[&str], _: &Invocation) -> Result<u8> {
    if paths.is_empty() {
        return Err(USAGE);
    }
    for path in paths {
        let stat = libredox::call::fstat(open(path, O_STAT)?.raw());
        let stat = stat.map_err(|error| Refusal::from(error).about(path))?;
        let mode = stat.st_mode as u16;
        let kind = match mode & MODE_TYPE {
            MODE_DIR => 'd',
            MODE_CHR => 'c',
            _ => '-',
        };
        let letter = |(bit, letter)| if mode & (0o400_u16 >> bit) == 0 { '-' } else { letter };
        let rights: String = "rwxrwxrwx".chars().enumerate().map(letter).collect();
        print(format!("{kind}{rights} {} {}\n", stat.st_uid, output::printable(path)))?;
    }
    Ok(0)
}

/// With no path, waits for the screen that is shown.
pub(super) fn sync(paths: &[&str], _: &Invocation) -> Result<u8> {
    for path in if paths.is_empty() { &["/scheme/tem/current/tty"] } else { paths } {
        let file = open(path, O_WRONLY).or_else(|_| open(path, O_RDONLY))?;
        file.sync().map_err(|refusal| file.explain(refusal).about(path))?;
    }
    Ok(0)
}
