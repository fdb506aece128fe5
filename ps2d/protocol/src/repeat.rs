//! The typematic delay and rate.

use core::{fmt, time::Duration};

use crate::Expected;

/// The code of the event by which the input driver announces a change of its [`Repeat`]. The
/// field `a` holds [`Repeat::to_byte`]. It lies far above the codes that `orbclient` assigns.
pub const EVENT_REPEAT: i64 = 0x5053_3201;

/// The rates that a keyboard offers, in tenths of a character a second, by their code.
const RATES: [u16; 32] = [
    300, 267, 240, 218, 200, 185, 171, 160, 150, 133, 120, 109, 100, 92, 86, 80, 75, 67, 60, 55, 50, 46, 43,
    40, 37, 33, 30, 27, 25, 23, 21, 20,
];
const RATE_BITS: u8 = 0x1f;
const DELAY_STEP_MS: u32 = 250;
const OFF: u8 = 0x80;

/// Whether held keys repeat, after what delay and how fast.
///
/// As text: `DELAY_MS RATE`, followed by `off` when repeating is turned off.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Repeat(u8);

impl Default for Repeat {
    /// 500 ms, then 30 a second.
    fn default() -> Self {
        Self(0x20)
    }
}

impl Repeat {
    pub fn from_byte(byte: u8) -> Self {
        Self(byte)
    }

    pub fn to_byte(self) -> u8 {
        self.0
    }

    /// The argument of the keyboard's typematic command.
    pub fn typematic(self) -> u8 {
        self.0 & !OFF
    }

    pub fn is_on(self) -> bool {
        self.0 & OFF == 0
    }

    pub fn delay(self) -> Duration {
        Duration::from_millis(u64::from(DELAY_STEP_MS) * u64::from((self.typematic() >> 5) + 1))
    }

    pub fn period(self) -> Duration {
        Duration::from_secs(10) / u32::from(self.rate_in_tenths())
    }

    fn rate_in_tenths(self) -> u16 {
        RATES[usize::from(self.0 & RATE_BITS)]
    }

    /// This setting after a write of `on`, `off`, or `DELAY_MS RATE [on|off]`.
    ///
    /// The numbers are rounded to the nearest that a keyboard offers.
    pub fn updated(self, text: &str) -> Result<Self, Expected> {
        const FORM: Expected = Expected("DELAY_MS RATE (such as 250 30), on or off");
        let switch = |word: &str| match word {
            _ if word.eq_ignore_ascii_case("on") => Ok(0),
            _ if word.eq_ignore_ascii_case("off") => Ok(OFF),
            _ => Err(FORM),
        };
        let mut words = text.split_whitespace();
        match [words.next(), words.next(), words.next(), words.next()] {
            [Some(word), None, ..] => Ok(Self(self.typematic() | switch(word)?)),
            [Some(delay), Some(rate), word, None] => {
                Ok(Self(delay_code(delay)? << 5 | rate_code(rate)? | word.map_or(Ok(0), switch)?))
            }
            _ => Err(FORM),
        }
    }
}

fn delay_code(text: &str) -> Result<u8, Expected> {
    match text.parse::<u32>() {
        Ok(ms @ 250..=1000) => Ok(((ms + DELAY_STEP_MS / 2) / DELAY_STEP_MS - 1) as u8),
        _ => Err(Expected("a delay of 250 to 1000 milliseconds")),
    }
}

fn rate_code(text: &str) -> Result<u8, Expected> {
    let (whole, fraction) = text.split_once('.').unwrap_or((text, "0"));
    let tenths = match (whole.parse::<u8>(), fraction.as_bytes()) {
        (Ok(whole), digits @ [first, ..]) if digits.iter().all(u8::is_ascii_digit) => {
            u16::from(whole) * 10 + u16::from(first - b'0')
        }
        _ => 0,
    };
    (0..=RATE_BITS)
        .min_by_key(|&code| RATES[usize::from(code)].abs_diff(tenths))
        .filter(|_| (20..=300).contains(&tenths))
        .ok_or(Expected("a rate of 2 to 30 characters a second"))
}

impl fmt::Display for Repeat {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let tenths = self.rate_in_tenths();
        write!(f, "{} {}", self.delay().as_millis(), tenths / 10)?;
        if !tenths.is_multiple_of(10) {
            write!(f, ".{}", tenths % 10)?;
        }
        if self.is_on() { Ok(()) } else { f.write_str(" off") }
    }
}
