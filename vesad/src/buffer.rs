//! Memory that another process draws in.

use daemon::Pages;

/// Pages that can be the buffer of an [`Overlay`](visual_io::device::Overlay).
pub(crate) struct Buffer(pub(crate) Pages);

impl AsRef<[u8]> for Buffer {
    fn as_ref(&self) -> &[u8] {
        &self.0
    }
}
