//! Font files and screen maps: any bytes are refused, or become a font that converts to itself.
#![no_main]

use consctl::format::font::{Layout, Options, Order, convert};
use consctl::format::screen_map;

libfuzzer_sys::fuzz_target!(|file: &[u8]| {
    let _ = screen_map::parse(file);
    if let Ok(font) = convert(file, &Options::default()) {
        assert_eq!(convert(font.font().bytes(), &Options::default()).as_ref(), Ok(&font));
    }
    if let [width, height, first, count, stride, orders, raw @ ..] = file {
        let order = |bit: u8| if orders & bit == 0 { Order::LeftToRight } else { Order::RightToLeft };
        let layout = Layout {
            first: u16::from(*first) * 257,
            count: Some(usize::from(*count)),
            stride: Some(usize::from(*stride)),
            bit_order: order(1),
            byte_order: order(2),
        };
        let _ =
            convert(raw, &Options { size: format!("{width}x{height}").parse().ok(), encoding: None, layout });
    }
});
