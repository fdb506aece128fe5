//! Drawing, against the reference model.

use crate::{BLUE, Bench, RED, geometry};
use visual_io::conformance::{self, MemoryDriver, Random, Script};
use visual_io::reference::Model;
use visual_io::wire::{MAX_BATCH_BYTES, Reader};
use visual_io::{
    Batch, Channel, Client, Color, Error, Format, Geometry, Mode, Rect, Request, Transport, pixels,
};

fn check(geometries: &[Geometry], spare_lines: usize) {
    let driver = MemoryDriver::new(geometries, spare_lines);
    let outcome = conformance::check_driver(Box::new(driver.clone()), 40, || driver.memory().picture());
    assert_eq!(outcome, Ok(()));
}

#[test]
fn every_depth_conforms_with_and_without_panning() {
    for spare_lines in [0, 30] {
        check(&Mode::DEPTHS.map(geometry), spare_lines);
    }
}

#[test]
fn odd_widths_strides_and_channel_orders_conform() {
    let odd = |format: Format| {
        let packed = Geometry::packed(77, 51, format);
        Geometry { line_bytes: packed.line_bytes + 5, ..packed }
    };
    let swapped = |format: Format| Format { red: format.blue, blue: format.red, ..format };
    check(&Mode::DEPTHS.map(|depth| odd(swapped(Format::standard(depth)))), 20);

    let channels = |shifts: [u8; 3], bits| {
        let [red, green, blue] = shifts.map(|shift| Channel { shift, bits });
        odd(Format { red, green, blue, ..Format::standard(32) })
    };
    check(&[channels([24, 16, 8], 8)], 0);
    check(&[channels([20, 10, 0], 10)], 0);
}

#[test]
fn text_cells_conform() {
    let geometry = Geometry::text(80, 25, 9, 16);
    let (mut bench, mut model) = (Bench::new(&[geometry], 0), Model::new(geometry));
    conformance::play(&mut bench, geometry).and(conformance::play(&mut model, geometry)).unwrap();
    let cells: Vec<u32> = (0..2000).map(|cell| pixels::get(&bench.driver.memory().bytes, cell, 16)).collect();
    assert!(cells == model.values());
    let mut picture = Vec::new();
    bench.device.picture(|color| picture.push(color)).unwrap();
    assert_eq!(conformance::compare(&model, &picture, 8), Ok(()));
}

#[test]
fn the_suite_catches_one_wrong_pixel() {
    let driver = MemoryDriver::new(&[geometry(32)], 0);
    let look = || {
        let mut picture = driver.memory().picture();
        picture[97].red ^= 1;
        picture
    };
    let failure = conformance::check_driver(Box::new(driver.clone()), 1, look).unwrap_err();
    assert!(failure.0.contains("pixel 1, 1 is"), "{failure}");
}

/// Whatever is read back from video memory would carry the poison into the picture.
#[test]
fn video_memory_is_never_read() {
    for geometry in Mode::DEPTHS.map(geometry) {
        let [mut clean, mut poisoned] = [(); 2].map(|()| Bench::new(&[geometry], 0));
        let mut script = Script::new(geometry, 7);
        for _ in 0..30 {
            clean.driver.memory().bytes.fill(0x00);
            poisoned.driver.memory().bytes.fill(0xff);
            script.play_next(&mut |batch: &mut [u8]| clean.call(batch).and(poisoned.call(batch))).unwrap();
            let mut pairs =
                clean.driver.memory().bytes.clone().into_iter().zip(poisoned.driver.memory().bytes.clone());
            assert!(
                pairs.all(|pair| pair.0 == pair.1 || pair == (0x00, 0xff)),
                "a byte depends on the old one"
            );
        }
        poisoned.device.repaint();
        let mut model = Model::new(geometry);
        let mut again = Script::new(geometry, 7);
        (0..30).try_for_each(|_| again.play_next(&mut model)).unwrap();
        assert_eq!(conformance::compare(&model, &poisoned.driver.memory().picture(), 8), Ok(()));
    }
}

#[test]
fn a_scroll_by_panning_presents_only_the_new_line() {
    let mut bench = Bench::new(&[geometry(32)], 100);
    bench.fill(Rect::new(0, 56, 96, 8), RED);
    let before = bench.device.stats();
    let mut buffer = [0; 64];
    let mut batch = Batch::new(&mut buffer);
    batch.push(Request::Copy { source: Rect::new(0, 8, 96, 56), x: 0, y: 0 }).unwrap();
    batch.push(Request::Fill { area: Rect::new(0, 56, 96, 8), color: Color::rgb(BLUE) }).unwrap();
    batch.submit(&mut bench).unwrap();
    let after = bench.device.stats();
    assert_eq!((after.pans - before.pans, after.pixels - before.pixels), (1, 96 * 8));
    assert_eq!([bench.at(5, 47), bench.at(5, 48), bench.at(5, 56)], [0, RED, BLUE]);
}

#[test]
fn a_damaged_batch_is_drawn_as_the_model_draws_it_or_not_at_all() {
    let geometry = Geometry::packed(48, 32, Format::standard(24));
    let (mut bench, mut model) = (Bench::new(&[geometry], 9), Model::new(geometry));
    let (mut script, mut random, mut refused) = (Script::new(geometry, 3), Random::new(3), 0);
    for _ in 0..400 {
        let mut damage = |batch: &mut [u8]| {
            batch[usize::from(random.below(batch.len().min(60) as u16))] ^= 1 << random.below(8);
            match bench.call(&mut batch.to_vec()) {
                Ok(()) => model.call(batch)?,
                Err(_) => refused += 1,
            }
            Ok(())
        };
        script.play_next(&mut damage).unwrap();
        assert_eq!(conformance::compare(&model, &bench.driver.memory().picture(), 8), Ok(()));
    }
    assert!((100..380).contains(&refused), "{refused}");
}

#[test]
fn a_batch_cannot_ask_for_endless_drawing() {
    let (mut bench, mut buffer) = (Bench::new(&[geometry(32)], 0), [0; 4096]);
    for (clears, outcome) in [(64, Ok(())), (65, Err(Error::TooLarge))] {
        let mut batch = Batch::new(&mut buffer);
        (0..clears).for_each(|_| batch.push(Request::Clear(Color::WHITE)).unwrap());
        assert_eq!(batch.submit(&mut bench), outcome);
    }
    assert_eq!(bench.send(Request::Clear(Color::BLACK)), Ok(()));
}

#[test]
fn a_batch_of_too_many_requests_or_bytes_draws_nothing() {
    let (mut bench, mut buffer) = (Bench::new(&[geometry(32)], 0), vec![0; MAX_BATCH_BYTES + 1]);
    for (count, color, outcome) in [(131_072, RED, Ok(())), (131_073, BLUE, Err(Error::TooLarge))] {
        let mut batch = Batch::new(&mut buffer);
        let dot = Request::Fill { area: Rect::new(0, 0, 1, 1), color: Color::rgb(color) };
        (0..count).for_each(|_| batch.push(dot).unwrap());
        assert_eq!((batch.submit(&mut bench), bench.at(0, 0)), (outcome, RED));
    }
    assert!(Reader::new(&buffer[..MAX_BATCH_BYTES]).is_ok());
    assert_eq!((bench.call(&mut buffer), bench.at(0, 0)), (Err(Error::TooLarge), RED));
}
