//! A client of QEMU's machine protocol.

use std::collections::VecDeque;
use std::io::{BufRead, BufReader, Write};
use std::os::unix::net::UnixStream;
use std::time::Duration;

use anyhow::{Context, Result, bail, ensure};
use serde_json::{Value, json};

/// One connection to the monitor.
pub struct Qmp {
    reader: BufReader<UnixStream>,
    events: VecDeque<Value>,
}

impl Qmp {
    /// Shakes hands. Each later reply is awaited for `timeout`.
    pub fn connect(stream: UnixStream, timeout: Option<Duration>) -> Result<Self> {
        stream.set_read_timeout(timeout)?;
        let mut qmp = Self { reader: BufReader::new(stream), events: VecDeque::new() };
        qmp.receive()?;
        qmp.execute("qmp_capabilities", json!({}))?;
        Ok(qmp)
    }

    /// Runs a command and returns its result. Events that arrive meanwhile are kept.
    pub fn execute(&mut self, command: &str, arguments: Value) -> Result<Value> {
        let request = json!({ "execute": command, "arguments": arguments }).to_string();
        self.reader.get_mut().write_all(request.as_bytes()).ok().context("QEMU has ended")?;
        loop {
            let mut message = self.receive()?;
            if let Some(result) = message.get_mut("return") {
                return Ok(result.take());
            }
            if let Some(reason) = message["error"]["desc"].as_str() {
                bail!("QEMU refuses {command}: {reason}");
            }
            self.events.push_back(message);
        }
    }

    /// The socket to poll for events, unless [`Self::has_event`].
    pub fn socket(&self) -> &UnixStream {
        self.reader.get_ref()
    }

    /// Whether an event has already been taken from the socket.
    pub fn has_event(&self) -> bool {
        !self.events.is_empty() || !self.reader.buffer().is_empty()
    }

    /// The next event; waits for one if need be.
    pub fn event(&mut self) -> Result<Value> {
        self.events.pop_front().map_or_else(|| self.receive(), Ok)
    }

    fn receive(&mut self) -> Result<Value> {
        let mut line = String::new();
        let length = self.reader.read_line(&mut line).context("QEMU's monitor does not answer")?;
        ensure!(length > 0, "QEMU has ended");
        serde_json::from_str(&line).context("QEMU's monitor does not speak QMP")
    }
}
