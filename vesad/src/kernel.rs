//! The kernel's own use of the displays.

use daemon::{Context, File, Result, log};
use visual_io::polled::Descriptor;

/// The kernel's polled path. Stock Redox has none, and then this does nothing.
#[derive(Default)]
pub(crate) struct Kernel(Option<File>);

impl Kernel {
    /// The token of the event that says that the kernel's monitor has drawn and left.
    pub(crate) const TOKEN: usize = 0;

    pub(crate) fn open(context: &Context) -> Result<Self> {
        let polled = File::open("/scheme/debug/polled", syscall::O_RDWR).ok();
        polled.iter().try_for_each(|polled| context.watch(polled, Self::TOKEN))?;
        Ok(Self(polled))
    }

    pub(crate) fn warn_if_absent(&self) {
        if self.0.is_none() {
            log!(
                "this kernel has no panic page, so a panic will not show on the display: \
                 build it after `viscons redox hook KERNEL_SOURCE`"
            );
        }
    }

    /// Redox's kernel paints its log on the boot display until it is told to stop.
    pub(crate) fn stop_drawing() {
        let switch = File::open("/scheme/debug/disable-graphical-debug", syscall::O_WRONLY);
        let _ = switch.and_then(|switch| switch.write(&[0]));
    }

    /// Tells the kernel how to show a panic on `head`.
    pub(crate) fn describe(&self, head: usize, descriptor: Option<Descriptor>) {
        let (Some(polled), Some(mut descriptor)) = (&self.0, descriptor) else { return };
        descriptor.head = head as u16;
        if let Err(refusal) = polled.write(descriptor.to_bytes()) {
            log!("head {head}: the kernel refuses the polled descriptor: {refusal}");
        }
    }
}
