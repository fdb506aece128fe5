//! The PC speaker, driven by channel 2 of the interval timer.

use core::ops::RangeInclusive;
use core::time::Duration;

use ps2_protocol::Ports;

pub(crate) const PITCHES: RangeInclusive<u32> = 20..=20_000;
pub(crate) const MILLISECONDS: RangeInclusive<u32> = 0..=10_000;

const TIMER_HERTZ: u32 = 1_193_182;
const TIMER_CHANNEL_2: u16 = 0x42;
const TIMER_MODE: u16 = 0x43;
const SQUARE_WAVE_ON_CHANNEL_2: u8 = 0xb6;
const SYSTEM_CONTROL: u16 = 0x61;
/// The timer's gate, and its connection to the speaker.
const SOUNDING: u8 = 0x03;
/// The other bits of that port are status, and must be written as zero.
const CONTROL_BITS: u8 = 0x0f;

#[derive(Debug)]
pub(crate) struct Speaker {
    until: Option<Duration>,
}

impl Speaker {
    /// Ends a tone that an earlier driver did not live to end.
    pub(crate) fn new(ports: &mut impl Ports) -> Self {
        connect(ports, false);
        Self { until: None }
    }

    /// Replaces whatever is sounding. `hertz` is among [`PITCHES`].
    pub(crate) fn sound(&mut self, ports: &mut impl Ports, hertz: u32, until: Duration) {
        ports.write(TIMER_MODE, SQUARE_WAVE_ON_CHANNEL_2);
        for byte in ((TIMER_HERTZ / hertz) as u16).to_le_bytes() {
            ports.write(TIMER_CHANNEL_2, byte);
        }
        connect(ports, true);
        self.until = Some(until);
    }

    /// Ends the tone if its time is up, else gives that time.
    pub(crate) fn advance(&mut self, ports: &mut impl Ports, now: Duration) -> Option<Duration> {
        if self.until.take_if(|until| *until <= now).is_some() {
            connect(ports, false);
        }
        self.until
    }
}

fn connect(ports: &mut impl Ports, on: bool) {
    let others = ports.read(SYSTEM_CONTROL) & CONTROL_BITS & !SOUNDING;
    ports.write(SYSTEM_CONTROL, if on { others | SOUNDING } else { others });
}
