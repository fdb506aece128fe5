//! The polled path, and what the kernel accepts.

use crate::geometry;
use crate::rotation::{ROTATIONS, turned};
use visual_io::conformance::Script;
use visual_io::polled::{Access, Bus, Descriptor, Polled, Region, RegisterWrite};
use visual_io::reference::Model;
use visual_io::{ColorMap, Format, Geometry, Mode, Rotation, Transport, pixels};

/// Four planes, of which the VGA's map mask picks one; a packed frame never leaves the first.
struct Planes {
    bytes: [Vec<u8>; 4],
    selected: usize,
}

impl Bus for Planes {
    fn register(&mut self, write: RegisterWrite) {
        if let (0x3c4, [2, mask]) = (write.address, write.value.to_le_bytes()) {
            self.selected = mask.trailing_zeros() as usize;
        }
    }

    fn write(&mut self, offset: usize, bytes: &[u8]) {
        self.bytes[self.selected][offset..][..bytes.len()].copy_from_slice(bytes);
    }

    fn read(&mut self, offset: usize, bytes: &mut [u8]) {
        bytes.copy_from_slice(&self.bytes[self.selected][offset..][..bytes.len()]);
    }
}

fn linear(geometry: Geometry) -> Descriptor {
    Descriptor::new(Region { address: 0xe000_0000, length: geometry.size() as u64 }, geometry)
}

#[test]
fn the_polled_path_draws_what_the_model_draws() {
    let mut planar = Descriptor::new(Region::VGA, Geometry { line_bytes: 12, ..geometry(4) });
    planar.planar = true;
    let odd = Mode::DEPTHS.map(|depth| linear(Geometry::packed(141, 50, Format::standard(depth))));
    let rotations = ROTATIONS.into_iter().cycle();
    let upright =
        odd.clone().into_iter().chain([planar.clone()]).map(|descriptor| (descriptor, Rotation::Upright));
    for (mut descriptor, rotation) in upright.chain(odd.into_iter().chain([planar]).zip(rotations)) {
        descriptor.set_rotation(rotation);
        assert_eq!(descriptor.validate(|_| false), Ok(()));
        let Geometry { width, height, line_bytes, format, .. } = descriptor.geometry;
        let bytes = [(); 4].map(|()| vec![0x5a; descriptor.geometry.size()]);
        let mut polled = Polled::enter(&descriptor, Planes { bytes, selected: 0 });
        let picture = polled.info().geometry;
        let (mut model, mut script) = (Model::new(picture), Script::polled(picture, 9));
        for round in 0..25 {
            script.play_next(&mut |batch: &mut [u8]| polled.call(batch).and(model.call(batch))).unwrap();
            let planes = &polled.bus().bytes;
            let value = |x, y: usize| {
                let get =
                    |plane: usize, bits| pixels::get(&planes[plane][y * line_bytes as usize..], x, bits);
                if descriptor.planar {
                    (0..4).map(|plane| get(plane, 1) << plane).sum()
                } else {
                    get(0, format.bits())
                }
            };
            let places = (0..height.into()).flat_map(|y| (0..width.into()).map(move |x| (x, y)));
            let panel: Vec<_> = places.map(|(x, y)| ColorMap::DEFAULT.color(value(x, y), format)).collect();
            assert!(panel == turned(&model, rotation), "depth {}, {rotation:?}, round {round}", format.depth);
        }
    }
}

#[test]
fn a_false_descriptor_is_refused_with_the_reason() {
    fn write(access: Access, address: u16) -> RegisterWrite {
        RegisterWrite { access, address, value: 0 }
    }
    let check = |spoil: fn(&mut Descriptor)| {
        let mut descriptor = linear(geometry(32));
        spoil(&mut descriptor);
        let is_ram = |range: std::ops::Range<u64>| range.start < 1 << 30 && range.end > 1 << 20;
        Descriptor::from_bytes(descriptor.to_bytes()).and_then(|descriptor| descriptor.validate(is_ram)).err()
    };
    assert_eq!(check(|_| ()), None);
    assert_eq!(check(|d| d.version = 2), Some("unknown version"));
    assert_eq!(check(|d| d.head = 4), Some("no such head"));
    assert_eq!(check(|d| d.memory.address = (1 << 30) - 1), Some("a region overlaps ordinary memory"));
    assert_eq!(check(|d| d.memory.address = u64::MAX), Some("a region lies outside physical memory"));
    assert_eq!(check(|d| d.memory.address = 0xfee0_0000), Some("a region overlaps the chipset's registers"));
    assert_eq!(check(|d| d.frame_offset = 1), Some("the frame leaves video memory"));
    assert_eq!(check(|d| d.geometry.line_bytes = 380), Some("lines overlap"));
    assert_eq!(check(|d| d.geometry.format.red.shift = 12), Some("impossible geometry or pixel format"));
    assert_eq!(check(|d| d.geometry = Geometry::text(80, 25, 9, 16)), Some("not the VGA's window"));
    assert_eq!(check(|d| d.push(write(Access::Port8, 0x64))), Some("a register is not a display adapter's"));
    assert_eq!(check(|d| d.push(write(Access::Mapped8, 0))), Some("a register is not a display adapter's"));
    let flood = |d: &mut Descriptor| (0..1025).for_each(|_| d.push(write(Access::Port8, 0x3c9)));
    assert_eq!(check(flood), Some("too many register writes"));
    let turned_text = |d: &mut Descriptor| {
        *d = Descriptor::boot_text();
        d.set_rotation(Rotation::UpsideDown);
    };
    assert_eq!(check(turned_text), Some("text cannot be turned"));
    assert_eq!(Descriptor::from_bytes(&[0; 100]), Err("not a polled descriptor"));
}
