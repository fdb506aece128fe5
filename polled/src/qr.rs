//! A panic that can be carried away: its text as a QR code, in the page's lower right corner.

use core::fmt::{self, Write};
use core::ops::Range;

use qrcodegen_no_heap::{DataTooLong, QrCode, QrCodeEcc, QrSegment, Version};
use tem_draw::Layout;
use visual_io::{Batch, Color, Rect, Request, Transport};

use crate::kernel::{Kernel, write_backtrace, write_log};
use crate::report::{Report, Text};
use crate::window::Visible;

/// The light modules that the standard asks for on each side.
const QUIET_ZONE: usize = 4;
/// A camera cannot tell modules of one pixel apart.
const MIN_MODULE_PIXELS: usize = 2;
/// Smaller codes than this hold less than 300 bytes.
const MIN_VERSION: usize = 11;
/// More than the largest code holds.
const MAX_TEXT: usize = 3000;
const BUFFER_BYTES: usize = Version::MAX.buffer_len();
/// The extended channel interpretation that tells a reader that the bytes are UTF-8.
const UTF_8: u32 = 26;
/// A screen has no stains or tears, so the room goes to text.
const CORRECTION: QrCodeEcc = QrCodeEcc::Low;

/// The cells that are kept for the code: those from `row` down and from `col` on.
#[derive(Clone, Copy)]
pub(crate) struct Corner {
    pub(crate) row: usize,
    pub(crate) col: usize,
    /// The square of pixels inside them.
    area: Rect,
    largest: Version,
}

const fn modules(version: usize) -> usize {
    17 + 4 * version + 2 * QUIET_ZONE
}

impl Corner {
    /// The largest square within `rows` that leaves three fifths of the width to the text.
    pub(crate) fn find(layout: &Layout, rows: Range<usize>) -> Option<Corner> {
        let cols = layout.size.cols;
        let room = (cols * 2 / 5 * layout.cell_width).min(rows.len() * layout.cell_height);
        let last_version = usize::from(Version::MAX.value());
        let scale = (room / modules(last_version)).max(MIN_MODULE_PIXELS);
        let version = (MIN_VERSION..=last_version).rfind(|&version| modules(version) * scale <= room)?;
        let side = modules(version) * scale;
        let end = layout.area(cols, rows.end, 0);
        Some(Corner {
            row: rows.end - side.div_ceil(layout.cell_height),
            col: cols - side.div_ceil(layout.cell_width),
            area: Rect::new(end.x - side as u16, end.y - side as u16, side as u16, side as u16),
            largest: Version::new(version as u8),
        })
    }

    /// Draws the code. A short text gives a smaller one, whose modules are then drawn larger.
    pub(crate) fn draw(
        &self,
        kernel: &dyn Kernel,
        report: &Report,
        batch: &mut Batch,
        display: &mut dyn Transport,
    ) {
        let mut codewords = [0; BUFFER_BYTES];
        let text = compose(kernel, report, capacity(self.largest, &mut codewords));
        let Ok((length, correction, version)) =
            encode(text.as_str().as_bytes(), self.largest, &mut codewords)
        else {
            return;
        };
        let code = QrCode::encode_codewords(
            &mut codewords,
            length,
            &mut [0; BUFFER_BYTES],
            correction,
            version,
            None,
        );

        let mut fill = |area: Rect, color: Color| {
            // There is nobody to tell of a failure.
            _ = batch.push(Request::Fill { area, color }).and_then(|()| batch.submit(display));
        };
        fill(self.area, Color::WHITE);
        let size = code.size() as u16;
        let scale = self.area.width / modules(version.value().into()) as u16;
        let margin = (self.area.width - size * scale) / 2;
        for y in 0..size {
            for x in (0..size).filter(|&x| code.get_module(x.into(), y.into())) {
                let left = self.area.x + margin + x * scale;
                let top = self.area.y + margin + y * scale;
                fill(Rect::new(left, top, scale, scale), Color::BLACK);
            }
        }
    }
}

fn encode(
    text: &[u8],
    largest: Version,
    codewords: &mut [u8],
) -> Result<(usize, QrCodeEcc, Version), DataTooLong> {
    let mut designator = [0; 3];
    let segments = [QrSegment::make_eci(UTF_8, &mut designator), QrSegment::make_bytes(text)];
    QrCode::encode_segments_to_codewords(&segments, codewords, CORRECTION, Version::MIN, largest, true)
}

/// The bytes that fit. The encoder tells only by how much a longer text is too long.
fn capacity(version: Version, codewords: &mut [u8]) -> usize {
    match encode(&[0; MAX_TEXT], version, codewords) {
        Err(DataTooLong::DataOverCapacity(needed, available)) => MAX_TEXT - (needed - available).div_ceil(8),
        _ => 0,
    }
}

/// The cause, the backtrace, and as many of the log's last lines as leave it within `room` bytes.
fn compose(kernel: &dyn Kernel, report: &Report, room: usize) -> Text<MAX_TEXT> {
    let mut text = Text::new();
    _ = write_head(kernel, report, &mut Visible(&mut text));
    text.truncate(room);
    let head_bytes = text.as_str().len();

    // Showing controls makes lines longer, so fewer of the log's bytes may fit than there is room for.
    let mut log_bytes = room - head_bytes;
    loop {
        let is_whole = write_log(kernel, log_bytes, &mut Visible(&mut text)).is_ok();
        if is_whole && text.as_str().len() <= room {
            return text;
        }
        text.truncate(head_bytes);
        log_bytes = log_bytes * 15 / 16;
    }
}

fn write_head(kernel: &dyn Kernel, report: &Report, out: &mut dyn Write) -> fmt::Result {
    out.write_str("panic: ")?;
    report.write_cause(out)?;
    out.write_str("backtrace:\n")?;
    write_backtrace(kernel, report.backtrace(), out)?;
    out.write_str("log:\n")
}
