//! The checks that every display has to pass.
//!
//! [`check_driver`] is all that a driver that runs on the host needs. For real hardware, [`check_protocol`]
//! and [`play`] run beside it, and its picture is compared with that of a [`Model`] that has been played
//! the same script.

mod memory;
mod protocol;
mod random;
mod script;

pub use memory::{Memory, MemoryDriver};
pub use protocol::check_protocol;
pub use random::Random;
pub use script::{Script, play};

use crate::device::Session;
use crate::reference::Model;
use crate::{Client, Device, Driver, Error, Rgb, Transport};
use alloc::{boxed::Box, format, string::String, vec::Vec};

/// What a display did wrong.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Failure(pub String);

impl From<Error> for Failure {
    fn from(error: Error) -> Self {
        Self(format!("a valid request was refused: {error}"))
    }
}

impl core::fmt::Display for Failure {
    fn fmt(&self, f: &mut core::fmt::Formatter<'_>) -> core::fmt::Result {
        f.write_str(&self.0)
    }
}

impl core::error::Error for Failure {}

/// Takes `driver` through each of its modes, and `rounds` batches in each. `look` gives what the
/// display shows, row by row; after every batch that has to be the model's picture.
pub fn check_driver(
    driver: Box<dyn Driver>,
    rounds: usize,
    mut look: impl FnMut() -> Vec<Rgb>,
) -> Result<(), Failure> {
    let modes: Vec<_> = driver.modes().into();
    let first = *modes.first().ok_or_else(|| Failure("the driver lists no modes".into()))?;
    let mut device = Device::new(driver, first).map_err(|error| Failure(format!("{first}: {error}")))?;
    for (seed, mode) in (1..).zip(modes) {
        let mut session = Session::default();
        let mut display = |batch: &mut [u8]| device.call(&mut session, batch);
        let checked = display.send(crate::Request::SetMode(mode)).map_err(Failure::from).and_then(|()| {
            check_protocol(&mut display)?;
            check_pictures(&mut display, seed, rounds, &mut look)
        });
        checked.map_err(|failure| Failure(format!("{mode}: {failure}")))?;
    }
    Ok(())
}

fn check_pictures(
    display: &mut impl Transport,
    seed: u32,
    rounds: usize,
    look: &mut impl FnMut() -> Vec<Rgb>,
) -> Result<(), Failure> {
    let geometry = display.init()?.geometry;
    let (mut model, mut script) = (Model::new(geometry), Script::new(geometry, seed));
    for round in 0..rounds {
        script.play_next(&mut |batch: &mut [u8]| model.call(batch).and_then(|()| display.call(batch)))?;
        compare(&model, &look(), 8).map_err(|failure| Failure(format!("batch {round}: {failure}")))?;
    }
    Ok(())
}

/// Compares a picture with the model's, in the high `bits` of each primary.
pub fn compare(model: &Model, picture: &[Rgb], bits: u8) -> Result<(), Failure> {
    let (expected, geometry) = (model.picture(), model.geometry());
    if expected.len() != picture.len() {
        return Err(Failure(format!("the picture has {} pixels, not {}", picture.len(), expected.len())));
    }
    let mask = u32::from(0xff_u8 << (8 - bits)) * 0x01_0101;
    let Some(at) = expected.iter().zip(picture).position(|(a, b)| (a.to_u32() ^ b.to_u32()) & mask != 0)
    else {
        return Ok(());
    };
    let width = usize::from(geometry.in_pixels(geometry.bounds()).width);
    let [found, expected] = [picture[at], expected[at]].map(Rgb::to_u32);
    Err(Failure(format!("pixel {}, {} is #{found:06x}, not #{expected:06x}", at % width, at / width)))
}
