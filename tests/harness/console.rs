//! A booted guest: its shell, its log and its monitor.

use std::fs::{self, File};
use std::io::{Read, Write};
use std::os::unix::net::{UnixListener, UnixStream};
use std::path::{Path, PathBuf};
use std::process::{Child, Stdio};
use std::sync::{Arc, Mutex};
use std::thread;
use std::time::Instant;

use mk_link::{Channel, Decoder, Frame};
use mk_monitor::Qmp;
use serde_json::{Value, json};
use tempfile::TempDir;

use super::{PATIENCE, Picture, Setup, escaped, poll, viscons};

/// What a shell line did.
#[derive(Debug, Default)]
pub(crate) struct Output {
    pub(crate) status: u8,
    pub(crate) stdout: Vec<u8>,
    pub(crate) stderr: String,
}

/// One run of `viscons boot`, which ends when this is dropped.
pub(crate) struct Console {
    launcher: Child,
    folder: TempDir,
    qmp: Qmp,
    link: UnixStream,
    decoder: Decoder,
    serial: UnixStream,
    log: Arc<Mutex<Vec<u8>>>,
}

impl Console {
    /// Boots with the default options.
    pub(crate) fn boot() -> Self {
        Setup::new().boot()
    }

    pub(super) fn launch(Setup { folder, args, command }: Setup) -> Self {
        let path = |name| folder.path().join(name);
        let listener = UnixListener::bind(path("tap")).unwrap();
        listener.set_nonblocking(true).unwrap();
        let mut launcher = viscons()
            .current_dir(&folder)
            .args("boot --headless --timeout 0 --qmp qmp --serial serial --tap tap --qemu-arg -S".split(' '))
            .args(args)
            .arg("--")
            .args(command)
            .stdin(Stdio::null())
            .stderr(File::create(path("stderr")).unwrap())
            .spawn()
            .unwrap();
        let (link, _) = poll(|| {
            let ended = launcher.try_wait().unwrap().is_some();
            assert!(!ended, "{}", fs::read_to_string(path("stderr")).unwrap());
            listener.accept().ok()
        })
        .expect("the launcher did not start");
        link.set_read_timeout(Some(PATIENCE)).unwrap();

        let serial = UnixStream::connect(path("serial")).unwrap();
        let log = Arc::new(Mutex::new(Vec::new()));
        let (mut reader, shared) = (serial.try_clone().unwrap(), Arc::clone(&log));
        thread::spawn(move || {
            let mut buffer = [0; 4096];
            while let Ok(count @ 1..) = reader.read(&mut buffer) {
                shared.lock().unwrap().extend(&buffer[..count]);
            }
        });
        let mut qmp = Qmp::connect(UnixStream::connect(path("qmp")).unwrap(), Some(PATIENCE)).unwrap();
        qmp.execute("cont", json!({})).unwrap();
        Self { launcher, folder, qmp, link, decoder: Decoder::default(), serial, log }
    }

    #[track_caller]
    pub(crate) fn wait_for_boot(&mut self) {
        let started = Instant::now();
        loop {
            let frame = self.receive("the boot", started);
            if frame.channel == Channel::Boot {
                return assert!(frame.payload.is_empty(), "{}", String::from_utf8_lossy(&frame.payload));
            }
        }
    }

    #[track_caller]
    fn receive(&mut self, what: &str, started: Instant) -> Frame {
        let mut buffer = [0; 4096];
        loop {
            if let Some(frame) = self.decoder.pop() {
                return frame;
            }
            match self.link.read(&mut buffer) {
                Ok(count @ 1..) if started.elapsed() < PATIENCE => self.decoder.push(&buffer[..count]),
                Ok(0) => self.fail(&format!("the run ended while waiting for {what}")),
                _ => self.fail(&format!("timed out waiting for {what}")),
            }
        }
    }

    /// Runs a line in a root shell that has no screen. It must succeed; returns its output.
    #[track_caller]
    pub(crate) fn run(&mut self, line: &str) -> String {
        String::from_utf8_lossy(&self.run_bytes(line)).into_owned()
    }

    #[track_caller]
    pub(crate) fn run_bytes(&mut self, line: &str) -> Vec<u8> {
        let output = self.try_run(line);
        if output.status != 0 {
            self.fail(&format!("`{line}` gave status {}: {}", output.status, output.stderr));
        }
        output.stdout
    }

    /// Runs a line that must fail; returns its error output.
    #[track_caller]
    pub(crate) fn refused(&mut self, line: &str) -> String {
        let output = self.try_run(line);
        assert_ne!(output.status, 0, "`{line}` succeeded: {}", String::from_utf8_lossy(&output.stdout));
        output.stderr
    }

    #[track_caller]
    pub(crate) fn try_run(&mut self, line: &str) -> Output {
        self.start(line);
        self.finish(line)
    }

    /// Starts a line without waiting: one that panics, or one that waits for keys.
    pub(crate) fn start(&mut self, line: &str) {
        let header = Channel::Shell.header(line.len().try_into().expect("the line is too long"));
        self.link.write_all(&[&header, line.as_bytes()].concat()).unwrap();
    }

    /// Waits for the line that was [started](Self::start); `what` names it in a failure.
    #[track_caller]
    pub(crate) fn finish(&mut self, what: &str) -> Output {
        let (mut output, started) = (Output::default(), Instant::now());
        loop {
            let Frame { channel, payload } = self.receive(&format!("`{what}`"), started);
            match channel {
                Channel::Out => output.stdout.extend(payload),
                Channel::Err => output.stderr += &String::from_utf8_lossy(&payload),
                Channel::Shell => return Output { status: payload[0], ..output },
                _ => {}
            }
        }
    }

    /// Writes to a screen's terminal with no line discipline, and waits until that is drawn.
    #[track_caller]
    pub(crate) fn write(&mut self, screen: usize, bytes: impl AsRef<[u8]>) {
        let tty = format!("/scheme/tem/{screen}/tty");
        for piece in bytes.as_ref().chunks(8192) {
            self.run(&format!("echo -ne {} > {tty} && sync {tty}", escaped(piece)));
        }
    }

    /// A screen's text: a line a row, each ending in a newline, trailing blanks trimmed.
    #[track_caller]
    pub(crate) fn text(&mut self, screen: usize) -> String {
        self.run(&format!("cat /scheme/tem/{screen}/text"))
    }

    /// Waits until a screen's text contains `needle`, and returns that text.
    #[track_caller]
    pub(crate) fn wait_for_text(&mut self, screen: usize, needle: &str) -> String {
        self.wait_for_output(&format!("cat /scheme/tem/{screen}/text"), needle)
    }

    /// Runs `line` until its output contains `needle`, and returns that output.
    #[track_caller]
    pub(crate) fn wait_for_output(&mut self, line: &str, needle: &str) -> String {
        let mut last = String::new();
        let found = poll(|| {
            let output = self.try_run(line);
            last = String::from_utf8_lossy(&output.stdout).into_owned() + &output.stderr;
            (output.status == 0 && last.contains(needle)).then_some(())
        });
        if found.is_none() {
            self.fail(&format!("`{line}` never gave {needle:?}; at last it gave:\n{}", last.trim_end()));
        }
        last
    }

    #[track_caller]
    pub(crate) fn wait_until(&mut self, what: &str, mut holds: impl FnMut(&mut Self) -> bool) {
        if poll(|| holds(self).then_some(())).is_none() {
            self.fail(&format!("timed out waiting until {what}"));
        }
    }

    /// All that the first serial port has shown: the kernel's log and the serial shell.
    pub(crate) fn log(&self) -> String {
        String::from_utf8_lossy(&self.log.lock().unwrap()).replace('\r', "")
    }

    #[track_caller]
    pub(crate) fn wait_for_log(&mut self, needle: &str) {
        self.wait_until(&format!("the log has {needle:?}"), |console| console.log().contains(needle));
    }

    /// Types at the root shell on the first serial port.
    pub(crate) fn type_on_serial(&mut self, text: &str) {
        self.serial.write_all(text.as_bytes()).unwrap();
    }

    /// Waits until the kernel has drawn one more panic screen. The machine keeps running.
    #[track_caller]
    pub(crate) fn wait_for_panic(&mut self) {
        self.wait_for_event("GUEST_PANICKED");
    }

    /// Waits for the next QMP event of this name, and returns its data.
    #[track_caller]
    pub(crate) fn wait_for_event(&mut self, name: &str) -> Value {
        loop {
            match self.qmp.event() {
                Ok(mut event) if event["event"] == name => return event["data"].take(),
                Ok(_) => {}
                Err(error) => self.fail(&format!("no {name} event: {error:#}")),
            }
        }
    }

    /// Waits for the launcher to end; returns its status and its error output.
    #[track_caller]
    pub(crate) fn wait_for_exit(&mut self) -> (Option<i32>, String) {
        // Nothing else reads the link now, and a full one would stop the launcher.
        self.link.set_nonblocking(true).unwrap();
        self.wait_until("the launcher ends", |console| {
            let _ = console.link.read_to_end(&mut Vec::new());
            console.launcher.try_wait().unwrap().is_some()
        });
        (self.launcher.wait().unwrap().code(), fs::read_to_string(self.path("stderr")).unwrap())
    }

    /// The launcher's process id.
    pub(crate) fn launcher_id(&self) -> u32 {
        self.launcher.id()
    }

    /// A path in the launcher's working folder.
    pub(crate) fn path(&self, name: &str) -> PathBuf {
        self.folder.path().join(name)
    }

    /// Runs a QMP command.
    #[track_caller]
    pub(crate) fn qmp(&mut self, command: &str, arguments: Value) -> Value {
        self.qmp.execute(command, arguments).unwrap_or_else(|error| self.fail(&format!("{error:#}")))
    }

    /// Runs a command of QEMU's human monitor, such as `info registers`.
    #[track_caller]
    pub(crate) fn hmp(&mut self, line: &str) -> String {
        self.qmp("human-monitor-command", json!({ "command-line": line })).as_str().unwrap_or("").to_owned()
    }

    /// What QEMU's first adapter shows now.
    #[track_caller]
    pub(crate) fn pixels(&mut self) -> Picture {
        self.dump(json!({})).unwrap_or_else(|| self.fail("QEMU gave no screen dump"))
    }

    /// What the adapter with this `id=` shows now.
    #[track_caller]
    pub(crate) fn pixels_of(&mut self, device: &str) -> Picture {
        self.dump(json!({ "device": device })).unwrap_or_else(|| self.fail("QEMU gave no screen dump"))
    }

    fn dump(&mut self, mut arguments: Value) -> Option<Picture> {
        arguments["filename"] = json!(self.path("dump.ppm"));
        self.qmp.execute("screendump", arguments).ok()?;
        Picture::from_ppm(&fs::read(self.path("dump.ppm")).ok()?)
    }

    /// Fails the test; dropping the console then shows the evidence.
    #[track_caller]
    pub(crate) fn fail(&self, message: &str) -> ! {
        panic!("{message}");
    }

    fn show_evidence(&mut self) {
        let name = thread::current().name().unwrap_or("test").replace("::", "-");
        let path = Path::new(env!("CARGO_TARGET_TMPDIR")).join(name + ".png");
        if self.dump(json!({})).is_some_and(|picture| picture.save(&path).is_ok()) {
            eprintln!("--- the display is saved in {}", path.display());
        }
        let log = self.log();
        let lines: Vec<_> = log.lines().collect();
        eprintln!("--- the end of the log:\n{}", lines[lines.len().saturating_sub(30)..].join("\n"));
        let said = fs::read_to_string(self.path("stderr")).unwrap_or_default();
        eprintln!("--- the launcher's last words: {}", said.lines().last().unwrap_or("none"));
    }
}

impl Drop for Console {
    fn drop(&mut self) {
        if thread::panicking() {
            self.show_evidence();
        }
        let _ = self.launcher.kill();
        let _ = self.launcher.wait();
    }
}
