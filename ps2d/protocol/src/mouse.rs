//! PS/2 mouse packets, with the wheel and five-button extensions.

use core::time::Duration;

/// A mouse sends a packet's bytes about a millisecond apart, so a silence this long ends one.
/// It is generous because the time is that of the read, which a busy machine delays.
pub const PACKET_GAP: Duration = Duration::from_millis(500);

const ALWAYS_SET: u8 = 0x08;
const X_NEGATIVE: u8 = 0x10;
const Y_NEGATIVE: u8 = 0x20;
const BUTTON_BITS: u8 = 0x07;
const OVERFLOW: u8 = 0xc0;
/// What a mouse says when it gains power: its self-test passed, and its identity.
const HELLO: [u8; 2] = [0xaa, 0x00];

bitflags::bitflags! {
    /// Mouse buttons, with the bits of an `orbclient` button event, which names the first three.
    #[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
    pub struct Buttons: u8 {
        const LEFT = 1;
        const MIDDLE = 2;
        const RIGHT = 4;
        const BACK = 8;
        const FORWARD = 16;
    }
}

/// The kind of packet that a mouse sends.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Protocol {
    #[default]
    Plain,
    Wheel,
    FiveButtons,
}

impl Protocol {
    /// The protocol of a mouse that answers the identify command with `id`.
    pub fn from_id(id: u8) -> Self {
        match id {
            3 => Self::Wheel,
            4 => Self::FiveButtons,
            _ => Self::Plain,
        }
    }

    fn packet_len(self) -> usize {
        if self == Self::Plain { 3 } else { 4 }
    }
}

/// One report of movement and buttons.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Packet {
    pub dx: i16,
    /// Downwards is positive.
    pub dy: i16,
    /// Away from the user is positive.
    pub wheel: i16,
    /// The sideways wheel; to the right is positive.
    pub tilt: i16,
    pub buttons: Buttons,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Report {
    Packet(Packet),
    /// A mouse was plugged in, and stays silent until it is set up.
    Plugged,
}

/// Turns a mouse's bytes into packets.
///
/// A byte that cannot begin a packet is skipped, which usually finds the step again at once.
/// A pause of [`PACKET_GAP`] always does. A packet that may be out of step presses no button.
#[derive(Clone, Copy, Debug, Default)]
pub struct Decoder {
    protocol: Protocol,
    bytes: [u8; 4],
    len: usize,
    last_byte_at: Duration,
    side_buttons: Buttons,
    /// The button bits of the last packet.
    down: u8,
    /// Whether bytes were skipped to find the packet in hand.
    has_slipped: bool,
}

impl Decoder {
    pub fn new(protocol: Protocol) -> Self {
        Self { protocol, ..Self::default() }
    }

    pub fn feed(&mut self, byte: u8, now: Duration) -> Option<Report> {
        if now.saturating_sub(self.last_byte_at) >= PACKET_GAP {
            (self.len, self.has_slipped) = (0, false);
        }
        self.last_byte_at = now;
        if self.len == 0 && byte & ALWAYS_SET == 0 {
            return None;
        }
        self.bytes[self.len] = byte;
        self.len += 1;
        if self.bytes[..self.len] == HELLO {
            self.len = 0;
            return Some(Report::Plugged);
        }
        if self.len < self.protocol.packet_len() {
            return None;
        }
        let header = self.bytes[0];
        if header & OVERFLOW == OVERFLOW && header & BUTTON_BITS != self.down {
            // Far likelier than a click by so fast a hand is that this was a byte of negative movement.
            self.skip_to_next_header();
            self.has_slipped = true;
            return None;
        }
        if core::mem::take(&mut self.has_slipped) || header & OVERFLOW != 0 {
            // The next packet will tell of a button that is really down.
            self.bytes[0] &= self.down | !BUTTON_BITS;
        }
        (self.len, self.down) = (0, self.bytes[0] & BUTTON_BITS);
        Some(Report::Packet(self.packet()))
    }

    fn skip_to_next_header(&mut self) {
        let is_header = |&at: &usize| self.bytes[at] & (ALWAYS_SET | OVERFLOW) == ALWAYS_SET;
        let start = (1..self.len).find(is_header).unwrap_or(self.len);
        self.bytes.copy_within(start..self.len, 0);
        self.len -= start;
    }

    fn packet(&mut self) -> Packet {
        let [header, x, y, extra] = self.bytes;
        let nine_bits = |low: u8, sign: u8| i16::from(low) - if header & sign != 0 { 256 } else { 0 };
        let signed = |bits: u32| i16::from((extra << (8 - bits)) as i8 >> (8 - bits));
        let mut packet =
            Packet { dx: nine_bits(x, X_NEGATIVE), dy: -nine_bits(y, Y_NEGATIVE), ..Packet::default() };
        match (self.protocol, extra >> 6) {
            (Protocol::Plain, _) => {}
            (Protocol::Wheel, _) => packet.wheel = -signed(8),
            // These two forms have no room for the side buttons, which stay as they were.
            (Protocol::FiveButtons, 1) => packet.tilt = -signed(6),
            (Protocol::FiveButtons, 2) => packet.wheel = -signed(6),
            (Protocol::FiveButtons, _) => {
                packet.wheel = -signed(4);
                self.side_buttons.set(Buttons::BACK, extra & 0x10 != 0);
                self.side_buttons.set(Buttons::FORWARD, extra & 0x20 != 0);
            }
        }
        packet.buttons = self.side_buttons;
        packet.buttons.set(Buttons::LEFT, header & 1 != 0);
        packet.buttons.set(Buttons::RIGHT, header & 2 != 0);
        packet.buttons.set(Buttons::MIDDLE, header & 4 != 0);
        packet
    }
}
