//! `--serial`: offers the guest's first serial port on a Unix socket.
//!
//! The launcher stands in between so that it can quote the log when the guest fails, and so that a
//! client that connects late still gets what it missed.

use std::io::{self, Write};
use std::os::unix::fs::FileTypeExt;
use std::os::unix::net::{UnixListener, UnixStream};
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex};
use std::time::Duration;
use std::{fs, thread};

use anyhow::{Context, Result, ensure};

/// The most output that is kept while no client is connected.
const BACKLOG: usize = 1 << 20;
/// A client that reads nothing for this long is disconnected, as it would stop the guest.
const PATIENCE: Duration = Duration::from_secs(10);

/// The listening socket, which is removed when this is dropped.
pub(crate) struct SerialSocket {
    path: PathBuf,
    output: Arc<Mutex<Output>>,
}

#[derive(Default)]
struct Output {
    client: Option<UnixStream>,
    unsent: Vec<u8>,
}

impl Output {
    fn send(&mut self, bytes: &[u8]) {
        self.unsent.extend_from_slice(bytes);
        if let Some(mut client) = self.client.take() {
            if client.write_all(&self.unsent).is_ok() {
                self.unsent.clear();
                self.client = Some(client);
            } else {
                let _ = client.shutdown(std::net::Shutdown::Both);
            }
        }
        if self.unsent.len() > BACKLOG {
            self.unsent.drain(..BACKLOG / 2);
        }
    }
}

impl SerialSocket {
    /// Serves one client at a time; what it sends goes to `port`.
    pub(crate) fn listen(path: &Path, mut port: UnixStream) -> Result<Self> {
        remove_stale(path).context("--serial")?;
        let listener = UnixListener::bind(path)
            .with_context(|| format!("--serial: cannot listen on {}", path.display()))?;
        let output = Arc::new(Mutex::new(Output::default()));
        let shared = Arc::clone(&output);
        thread::spawn(move || {
            for mut client in listener.incoming().flatten() {
                let _ = client.set_write_timeout(Some(PATIENCE));
                if let Ok(mut output) = shared.lock() {
                    output.client = client.try_clone().ok();
                    output.send(&[]);
                }
                let _ = io::copy(&mut client, &mut port);
            }
        });
        Ok(Self { path: path.to_owned(), output })
    }

    /// Passes on the guest's output.
    pub(crate) fn send(&self, bytes: &[u8]) {
        if let Ok(mut output) = self.output.lock() {
            output.send(bytes);
        }
    }
}

impl Drop for SerialSocket {
    fn drop(&mut self) {
        let _ = fs::remove_file(&self.path);
    }
}

/// Makes room for a socket at `path`: an old socket goes, anything else is refused.
pub(crate) fn remove_stale(path: &Path) -> Result<()> {
    if let Ok(metadata) = fs::symlink_metadata(path) {
        ensure!(metadata.file_type().is_socket(), "{} exists and is not a socket", path.display());
        fs::remove_file(path).with_context(|| format!("cannot replace {}", path.display()))?;
    }
    Ok(())
}
