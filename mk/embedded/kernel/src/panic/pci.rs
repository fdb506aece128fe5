//! Just enough of PCI to tell whether memory belongs to a display adapter.

use core::ops::Range;

use x86_64::instructions::port::Port;

const ADDRESS_PORT: u16 = 0xCF8;
const DATA_PORT: u16 = 0xCFC;
const CLASS: u32 = 0x08;
const HEADER_TYPE: u32 = 0x0C;
const BASE_ADDRESSES: Range<u32> = 0x10..0x28;
const DISPLAY_CLASS: u32 = 3;
const HAS_FUNCTIONS: u32 = 1 << 23;

/// Whether `wanted` holds for some memory range of some display adapter.
///
/// Asking a range for its size would unmap it under a running driver, so each is taken to be as large as its
/// alignment allows.
pub(super) fn any_display_range(wanted: impl Fn(Range<u64>) -> bool) -> bool {
    let functions = (0..256 * 32).flat_map(|device: u32| {
        let count = match read(device << 3, HEADER_TYPE) {
            u32::MAX => 0,
            header => {
                if header & HAS_FUNCTIONS == 0 {
                    1
                } else {
                    8
                }
            }
        };
        (device << 3..).take(count)
    });
    let mut displays = functions.filter(|&function| read(function, CLASS) >> 24 == DISPLAY_CLASS);
    displays.any(|function| {
        bases(function).any(|base| wanted(base..base.saturating_add(1 << base.trailing_zeros())))
    })
}

fn bases(function: u32) -> impl Iterator<Item = u64> {
    const PORTS: u64 = 1;
    const WIDE: u64 = 4;
    let mut words = BASE_ADDRESSES.step_by(4).map(move |offset| u64::from(read(function, offset)));
    let all = core::iter::from_fn(move || {
        let low = words.next()?;
        let high = if low & (PORTS | WIDE) == WIDE { words.next()? } else { 0 };
        Some(if low & PORTS == 0 { high << 32 | low & !0xF } else { 0 })
    });
    all.filter(|&base| base != 0)
}

fn read(function: u32, offset: u32) -> u32 {
    let mut address = Port::<u32>::new(ADDRESS_PORT);
    // SAFETY: reading configuration changes nothing, and a driver that was interrupted gets its address back.
    unsafe {
        let before = address.read();
        address.write(1 << 31 | function << 8 | offset);
        let value = Port::new(DATA_PORT).read();
        address.write(before);
        value
    }
}
