//! Any bytes as a batch: the server refuses them and changes nothing, or draws what the model draws.
#![no_main]

use libfuzzer_sys::fuzz_target;
use visual_io::conformance::{MemoryDriver, compare};
use visual_io::device::Session;
use visual_io::polled::Descriptor;
use visual_io::reference::Model;
use visual_io::{Client, Device, Format, Geometry, Mode, Power, Transport, wire};

/// Makes a batch of `bytes`, read as a request's number, a length, that much body, and so on.
fn framed(mut bytes: &[u8]) -> Vec<u8> {
    let mut batch = vec![b'V', b'I', b'S', wire::VERSION, 0, 0, 0, 0];
    while let [number, length, rest @ ..] = bytes {
        let code =
            if *number < 0x80 { 0x5600 + u32::from(number & 0x1f) } else { 0x4618 + u32::from(number & 3) };
        let length = if code == 0x4618 { size_of::<visual_io::Pointer>() } else { usize::from(*length) };
        let (body, rest) = rest.split_at(length.min(rest.len()));
        batch.extend([code, length as u32].map(u32::to_le_bytes).as_flattened());
        batch.extend(body.iter().copied().chain(std::iter::repeat(0)).take(length));
        bytes = rest;
    }
    batch
}

fuzz_target!(|bytes: &[u8]| {
    let [choice, bytes @ ..] = bytes else { return };
    let geometry = match Mode::DEPTHS.get(usize::from(choice & 7)) {
        Some(&depth) => Geometry::packed(43, 24, Format::standard(depth)),
        None => Geometry::text(7, 3, 9, 8),
    };
    let driver = MemoryDriver::new(&[geometry], usize::from(choice & 8));
    let mut device = Device::new(Box::new(driver.clone()), geometry.mode()).unwrap();
    let (mut session, mut model) = (Session::default(), Model::new(geometry));
    (|batch: &mut [u8]| device.call(&mut session, batch)).init().unwrap();

    let (first, second) = bytes.split_at(bytes.len() * usize::from(choice >> 5) / 7);
    for mut batch in [first, second].map(|part| if choice & 0x10 == 0 { framed(part) } else { part.to_vec() })
    {
        if device.call(&mut session, &mut batch.clone()).is_ok() {
            model.call(&mut batch).unwrap();
        }
        let mut picture = Vec::new();
        if !geometry.format.is_text() {
            picture = driver.memory().picture();
        } else if device.power() == Power::On {
            device.picture(|color| picture.push(color)).unwrap();
        } else {
            continue;
        }
        compare(&model, &picture, 8).unwrap();
    }

    let mut descriptor = Descriptor::boot_text().to_bytes().to_vec();
    descriptor.iter_mut().zip(bytes).for_each(|(byte, change)| *byte ^= change);
    if let Ok(claim) = Descriptor::from_bytes(&descriptor)
        && claim.validate(|_| false).is_ok()
    {
        assert!(u64::from(claim.frame_offset) + claim.geometry.size() as u64 <= claim.memory.length);
    }
});
