//! Answers to queries. None of them holds text that the output chose: only numbers and fixed strings.

use core::fmt::{self, Write};

use super::Terminal;
use crate::image::Extent;
use crate::{Host, Modes, Size};

/// Gathers formatted text, so that all but the longest replies reach the host in one piece.
struct Gather<'s> {
    bytes: [u8; 128],
    len: usize,
    send: &'s mut dyn FnMut(&[u8]),
}

impl Gather<'_> {
    fn push(&mut self, bytes: &[u8]) {
        for byte in bytes {
            if self.len == self.bytes.len() {
                (self.send)(&self.bytes);
                self.len = 0;
            }
            self.bytes[self.len] = *byte;
            self.len += 1;
        }
    }
}

impl Write for Gather<'_> {
    fn write_str(&mut self, text: &str) -> fmt::Result {
        self.push(text.as_bytes());
        Ok(())
    }
}

impl Terminal<'_> {
    /// Sends `body` after the C1 control that is `ESC opener` in seven bits, and before `ESC closer`.
    pub(crate) fn send_sequence(
        &self,
        opener: u8,
        body: fmt::Arguments<'_>,
        closer: Option<u8>,
        send: &mut dyn FnMut(&[u8]),
    ) {
        let mut out = Gather { bytes: [0; _], len: 0, send };
        let control = |out: &mut Gather<'_>, letter: u8| match self.mode(Modes::EIGHT_BIT_REPLIES) {
            true => out.push(&[letter + 0x40]),
            false => out.push(&[0x1b, letter]),
        };
        control(&mut out, opener);
        // Gathering cannot fail.
        let _ = out.write_fmt(body);
        if let Some(closer) = closer {
            control(&mut out, closer);
        }
        (out.send)(&out.bytes[..out.len]);
    }

    pub(super) fn reply_csi(&self, host: &mut dyn Host, body: fmt::Arguments<'_>) {
        self.send_sequence(b'[', body, None, &mut |bytes| host.reply(bytes));
    }

    pub(super) fn reply_dcs(&self, host: &mut dyn Host, body: fmt::Arguments<'_>) {
        self.send_sequence(b'P', body, Some(b'\\'), &mut |bytes| host.reply(bytes));
    }

    /// DA: a VT420 with 132 columns, sixel, selective erase, soft fonts, defined keys, national and
    /// technical sets, state reports, horizontal scrolling, colour, rectangles and OSC 52.
    pub(super) fn report_attributes(&self, host: &mut dyn Host) {
        let selection = if self.options.selection { ";52" } else { "" };
        let sixel = if self.takes_images() { "4;" } else { "" };
        self.reply_csi(host, format_args!("?64;1;{sixel}6;7;8;9;15;17;21;22;28{selection}c"));
    }

    /// DA2. Programs choose features by the number, so it is that of the xterm whose behaviour this follows.
    pub(super) fn report_model(&self, host: &mut dyn Host) {
        self.reply_csi(host, format_args!(">41;379;0c"));
    }

    pub(super) fn report_version(&self, host: &mut dyn Host) {
        self.reply_dcs(host, format_args!(">|viscons({})", env!("CARGO_PKG_VERSION")));
    }

    /// DECREQTPARM: no parity, eight bits, 38,400 baud.
    pub(super) fn report_line_parameters(&self, request: usize, host: &mut dyn Host) {
        self.reply_csi(host, format_args!("{};1;1;128;128;1;0x", request + 2));
    }

    /// DECRQDE: all of the one page is in view.
    pub(super) fn report_extent(&self, host: &mut dyn Host) {
        let Size { cols, rows } = self.size();
        self.reply_csi(host, format_args!("{rows};{cols};1;1;1\"w"));
    }

    pub(super) fn report_status(&mut self, request: usize, host: &mut dyn Host) {
        let (row, col) = self.address();
        match request {
            5 => self.reply_csi(host, format_args!("0n")),
            6 => self.reply_csi(host, format_args!("{};{}R", row + 1, col + 1)),
            _ => self.unknown(),
        }
    }

    pub(super) fn report_private_status(&mut self, request: usize, host: &mut dyn Host) {
        let (row, col) = self.address();
        let answer = match request {
            6 => return self.reply_csi(host, format_args!("?{};{};1R", row + 1, col + 1)),
            15 => "?13n", // no printer
            25 if self.mode(Modes::KEYS_LOCKED) => "?21n",
            25 => "?20n",
            26 => "?27;1;0;0n", // a North American keyboard, ready
            53 | 55 => "?53n",  // no DEC locator
            56 => "?57;0n",
            62 => "0*{", // no space for macros
            63 => return self.reply_dcs(host, format_args!("{}!~0000", self.parser.params.get(1))),
            75 => "?70n", // no transmission errors
            85 => "?83n", // one session
            996 => return self.report_darkness(host),
            _ => return self.unknown(),
        };
        self.reply_csi(host, format_args!("{answer}"));
    }

    /// XTWINOPS. There is no window to move, and no title to report or to stack.
    pub(super) fn window_operation(&mut self, request: usize, host: &mut dyn Host) {
        let Size { cols, rows } = self.size();
        match request {
            11 => self.reply_csi(host, format_args!("1t")),
            14..=16 => {
                let Extent { width, height } = if request == 16 { self.cell_pixels } else { self.pixels() };
                self.reply_csi(host, format_args!("{};{height};{width}t", request - 10));
            }
            18 | 19 => self.reply_csi(host, format_args!("{};{rows};{cols}t", request - 10)),
            22 | 23 => {}
            _ => self.unknown(),
        }
    }
}
