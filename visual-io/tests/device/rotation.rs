//! Panels that are not upright.

use crate::{Bench, RED, geometry};
use std::rc::Rc;
use visual_io::conformance::Script;
use visual_io::device::Overlay;
use visual_io::reference::Model;
use visual_io::{Client, Error, Format, Geometry, Mode, Rect, Request, Rgb, Rotation, Transport};

pub(crate) const ROTATIONS: [Rotation; 3] =
    [Rotation::Clockwise, Rotation::UpsideDown, Rotation::Anticlockwise];

/// The model's picture, turned a quarter at a time.
pub(crate) fn turned(model: &Model, rotation: Rotation) -> Vec<Rgb> {
    let (mut picture, mut width) = (model.picture(), usize::from(model.geometry().width));
    for _ in 0..rotation as u8 {
        let column = |x: usize| picture.chunks(width).rev().map(move |line| line[x]);
        picture = (0..width).flat_map(column).collect();
        width = picture.len() / width;
    }
    picture
}

fn turn(bench: &mut Bench, rotation: Rotation) -> Geometry {
    bench.device.set_panel(bench.device.panel_mode(), rotation).unwrap();
    bench.init().unwrap().geometry
}

#[test]
fn every_depth_conforms_at_every_turn() {
    let odd = Mode::DEPTHS.map(|depth| Geometry::packed(77, 51, Format::standard(depth)));
    for (panel, spare_lines) in
        odd.into_iter().chain(Mode::DEPTHS.map(geometry)).zip([0, 30].into_iter().cycle())
    {
        let mut bench = Bench::new(&[panel], spare_lines);
        for rotation in ROTATIONS.into_iter().chain([Rotation::Upright]) {
            let picture = turn(&mut bench, rotation);
            let (mut model, mut script) = (Model::new(picture), Script::new(picture, rotation as u32));
            for round in 0..15 {
                script.play_next(&mut |batch: &mut [u8]| bench.call(batch).and(model.call(batch))).unwrap();
                let shown = bench.driver.memory().picture();
                assert!(shown == turned(&model, rotation), "{} {rotation:?}, round {round}", panel.mode());
            }
        }
    }
}

#[test]
fn clients_see_a_turn_as_a_change_of_mode() {
    let text = Geometry::text(80, 25, 9, 16);
    let mut bench = Bench::new(&[geometry(32), geometry(8), text], 0);
    bench.device.set_panel(geometry(32).mode(), Rotation::Clockwise).unwrap();
    assert!(bench.device.is_stale(&bench.session));
    assert_eq!(bench.device.modes().collect::<Vec<_>>(), [Mode::pixel(64, 96, 32), Mode::pixel(64, 96, 8)]);
    assert_eq!(bench.set_mode(Mode::pixel(64, 96, 8)).unwrap().geometry.mode(), Mode::pixel(64, 96, 8));
    assert_eq!(bench.driver.memory().geometry, geometry(8));
    let descriptor = bench.device.descriptor().unwrap();
    assert_eq!((descriptor.geometry, descriptor.rotation()), (geometry(8), Rotation::Clockwise));

    assert_eq!(bench.send(Request::CheckMode(geometry(8).mode())), Err(Error::NoSuchMode));
    assert_eq!(bench.send(Request::CheckMode(text.mode())), Err(Error::WrongKind));
    assert_eq!(bench.set_mode(text.mode()), Err(Error::WrongKind));
    bench.fill(Rect::new(0, 0, 1, 1), RED);
    assert_eq!(bench.at(95, 0), RED);
}

#[test]
fn a_lease_is_turned_too() {
    let mut bench = Bench::new(&[geometry(32)], 0);
    let picture = turn(&mut bench, Rotation::Anticlockwise);
    assert_eq!(bench.device.lease_geometry(), picture);
    let mut pixels = vec![0; picture.size()];
    pixels[4..8].copy_from_slice(&RED.to_le_bytes());
    bench.device.lend(1, Overlay::new(Rc::new(pixels), picture).unwrap()).unwrap();
    assert_eq!([bench.at(0, 63), bench.at(0, 62)], [0, RED]);
}
