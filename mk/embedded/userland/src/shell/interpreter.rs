//! Runs parsed lines. Every command is a process of its own, but for those that change the shell.

use alloc::format;
use alloc::string::{String, ToString};
use alloc::vec::Vec;

use daemon::{File, Invocation, Refusal, Result, file};
use mk_runtime::process::{self, Command, SIGINT};
use syscall::{MODE_FILE, MODE_TYPE, O_APPEND, O_CREAT, O_RDONLY, O_TRUNC, O_WRONLY};

use super::syntax::{self, Condition, Pipeline, Target, Word};
use crate::output::printable;
use crate::{BIN, getty};

/// The commands that the shell runs itself: name, operands and purpose.
pub(crate) const BUILTINS: [(&str, &str, &str); 2] =
    [("exit", "[STATUS]", "leave this shell"), ("wait", "[ID]", "wait for the commands started with &")];

const SYNTAX_ERROR: u8 = 2;
const NOT_FOUND: u8 = 127;
const INTERRUPTED: u8 = 128 + SIGINT as u8;
/// How many background commands are remembered for `wait` once they have ended.
const REMEMBERED_JOBS: usize = 64;

pub(crate) struct Shell {
    /// Standard input, output and error.
    pub(super) files: [File; 3],
    /// Whether standard input is a getty's, which is told whom Ctrl-C ends.
    pub(super) interactive: bool,
    pub(super) status: u8,
    /// Whether the last line ended in `exit`.
    pub(super) exited: bool,
    /// Every variable is passed on to commands.
    variables: Vec<(String, String)>,
    /// Background processes, and the statuses of those that have ended.
    jobs: Vec<(usize, Option<u8>)>,
}

/// A command that has been started.
enum Stage {
    /// A process, and the files that it was redirected into.
    Running(usize, Vec<(String, File)>),
    Done(u8),
}

impl Shell {
    pub(crate) fn new(invocation: &Invocation) -> Result<Self> {
        let files = [File::stdin().dup("")?, File::stdout().dup("")?, File::stderr().dup("")?];
        let variables = invocation.env.clone();
        Ok(Self { files, interactive: false, status: 0, exited: false, variables, jobs: Vec::new() })
    }

    /// Runs one or more lines, and returns the last command's status.
    pub(crate) fn run(&mut self, text: &[u8]) -> u8 {
        self.exited = false;
        let text = str::from_utf8(text).map_err(|_| "the line is not UTF-8; echo -e '\\xNN' makes any byte");
        let pipelines = text.and_then(syntax::parse).unwrap_or_else(|error| {
            self.status = self.fail(SYNTAX_ERROR, &Refusal::invalid(error));
            Vec::new()
        });
        for pipeline in &pipelines {
            let wanted = match pipeline.condition {
                Condition::Always => true,
                Condition::OnSuccess => self.status == 0,
                Condition::OnFailure => self.status != 0,
            };
            if !wanted {
                continue;
            }
            self.status = self.run_pipeline(pipeline).unwrap_or_else(|refusal| self.fail(1, &refusal));
            let interrupted = self.interactive && self.status == INTERRUPTED;
            if interrupted {
                let _ = self.files[2].write_all(b"^C\n");
            }
            if interrupted || self.exited {
                break;
            }
        }
        self.status
    }

    fn fail(&self, status: u8, refusal: &Refusal) -> u8 {
        report(&self.files[2], refusal);
        status
    }

    fn run_pipeline(&mut self, pipeline: &Pipeline) -> Result<u8> {
        self.reap();
        if self.interactive {
            getty::set_foreground(&self.files[0], &[])?;
        }
        let mut input = match pipeline.background {
            true => File::open("/scheme/null", O_RDONLY)?,
            false => self.files[0].dup("")?,
        };
        let mut stages = Vec::new();
        for (index, command) in pipeline.commands.iter().enumerate() {
            let (next_input, output) = match index + 1 < pipeline.commands.len() {
                true => file::pipe()?,
                false => (self.files[0].dup("")?, self.files[1].dup("")?),
            };
            let files = [core::mem::replace(&mut input, next_input), output, self.files[2].dup("")?];
            stages.push(
                self.start(command, files).unwrap_or_else(|refusal| Stage::Done(self.fail(1, &refusal))),
            );
        }

        let pid = |stage: &Stage| if let Stage::Running(pid, _) = stage { Some(*pid) } else { None };
        let pids: Vec<_> = stages.iter().filter_map(pid).collect();
        if pipeline.background && !pids.is_empty() {
            self.set("!", &pids[pids.len() - 1].to_string());
            self.jobs.extend(pids.into_iter().map(|pid| (pid, None)));
            return Ok(0);
        }
        self.put_in_foreground(&pids)?;
        stages.into_iter().try_fold(0, |_, stage| self.finish(stage))
    }

    fn put_in_foreground(&self, pids: &[usize]) -> Result<()> {
        if self.interactive { getty::set_foreground(&self.files[0], pids) } else { Ok(()) }
    }

    fn start(&mut self, command: &syntax::Command, mut files: [File; 3]) -> Result<Stage> {
        let mut written = Vec::new();
        for (descriptor, target) in &command.redirections {
            let (path, flags) = match target {
                Target::Descriptor(other) => {
                    files[*descriptor] = files[*other].dup("")?;
                    continue;
                }
                Target::Read(path) => (self.expand(path), O_RDONLY),
                Target::Write(path) => (self.expand(path), O_WRONLY | O_CREAT | O_TRUNC),
                Target::Append(path) => (self.expand(path), O_WRONLY | O_CREAT | O_APPEND),
            };
            files[*descriptor] = crate::utilities::open(&path, flags)?;
            if flags != O_RDONLY {
                written.push((path, files[*descriptor].dup("")?));
            }
        }

        let words: Vec<_> = command.words.iter().map(|word| self.expand(word)).collect();
        let Some((name, args)) = words.split_first() else { return Ok(Stage::Done(0)) };
        if let Some(status) = self.builtin(name, args) {
            return status.map(Stage::Done).map_err(|refusal| refusal.about(name));
        }
        let path = if name.contains('/') { name.clone() } else { format!("{BIN}/{name}") };
        match (Command { path: &path, args, env: &self.variables, files: files.iter().collect(), uid: None })
            .spawn()
        {
            Ok(pid) => Ok(Stage::Running(pid, written)),
            Err(refusal) if refusal.errno() == syscall::ENOENT => {
                report(&files[2], &Refusal::invalid("command not found; try help").about(name));
                Ok(Stage::Done(NOT_FOUND))
            }
            Err(refusal) => Err(refusal.about(name)),
        }
    }

    fn finish(&self, stage: Stage) -> Result<u8> {
        let (pid, written) = match stage {
            Stage::Running(pid, written) => (pid, written),
            Stage::Done(status) => return Ok(status),
        };
        let mut status = process::wait(Some(pid))?.status;
        // A document, such as a font, is judged only now. A stream is left alone: it may wait for the display.
        for (path, file) in written.iter().filter(|(_, file)| is_regular(file)) {
            if status == 0
                && let Err(refusal) = file.sync()
            {
                status = self.fail(1, &file.explain(refusal).about(path));
            }
        }
        Ok(status)
    }

    fn builtin(&mut self, name: &str, args: &[String]) -> Option<Result<u8>> {
        let assignment = name.split_once('=').filter(|(variable, _)| {
            args.is_empty() && !variable.is_empty() && variable.chars().all(syntax::is_name_character)
        });
        if let Some((variable, value)) = assignment {
            self.set(variable, value);
            return Some(Ok(0));
        }
        match name {
            "exit" => {
                let status = args.first().map_or(Ok(self.status), |text| crate::utilities::number(text));
                self.exited = status.is_ok();
                Some(status)
            }
            "wait" => Some(
                args.first().map(|id| crate::utilities::number(id)).transpose().and_then(|id| self.wait(id)),
            ),
            _ => None,
        }
    }

    /// Waits for one background process or for all, and returns the last status that is not 0, if any.
    fn wait(&mut self, only: Option<usize>) -> Result<u8> {
        let jobs: Vec<_> =
            self.jobs.extract_if(.., |(pid, _)| only.is_none_or(|only| only == *pid)).collect();
        if only.is_some() && jobs.is_empty() {
            return Err(Refusal::invalid("this shell started no such process"));
        }
        self.put_in_foreground(&jobs.iter().map(|&(pid, _)| pid).collect::<Vec<_>>())?;
        jobs.into_iter().try_fold(0, |earlier, (pid, status)| {
            let status = status.map_or_else(|| process::wait(Some(pid)).map(|ended| ended.status), Ok)?;
            Ok(if status == 0 { earlier } else { status })
        })
    }

    fn reap(&mut self) {
        while let Ok(Some(ended)) = process::try_wait(None) {
            if let Some((_, status)) = self.jobs.iter_mut().find(|(pid, _)| *pid == ended.pid) {
                *status = Some(ended.status);
            }
        }
        let mut excess = self.jobs.len().saturating_sub(REMEMBERED_JOBS);
        self.jobs.retain(|(_, status)| {
            let forgotten = excess > 0 && status.is_some();
            excess -= usize::from(forgotten);
            !forgotten
        });
    }

    fn set(&mut self, name: &str, value: &str) {
        self.variables.retain(|(old, _)| old != name);
        self.variables.push((name.into(), value.into()));
    }

    fn expand(&self, word: &Word) -> String {
        word.expand(|name| match self.variables.iter().rfind(|(known, _)| known == name) {
            _ if name == "?" => self.status.to_string(),
            Some((_, value)) => value.clone(),
            None => String::new(),
        })
    }
}

fn report(stderr: &File, refusal: &Refusal) {
    // There is nowhere left to report that reporting has failed.
    let _ = stderr.write_all(format!("sh: {}\n", printable(refusal.reason())).as_bytes());
}

fn is_regular(file: &File) -> bool {
    libredox::call::fstat(file.raw()).is_ok_and(|stat| stat.st_mode as u16 & MODE_TYPE == MODE_FILE)
}
