//! What has been read of a character or a sequence that is not complete yet.

/// Parameters that a sequence can have; further ones are dropped.
pub(crate) const MAX_PARAMS: usize = 64;
/// Bytes that an OSC or DCS string can have; a longer one is swallowed and has no effect.
pub(crate) const MAX_STRING: usize = 32 * 1024;
/// The same for the string that sets the selection.
pub(crate) const MAX_SELECTION_STRING: usize = 1 << 20;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum State {
    Ground,
    /// Inside a UTF-8 character.
    Utf8,
    /// After ESC, and any intermediates.
    Escape,
    /// After CSI or DCS, where a private marker may come.
    Entry,
    Params,
    Intermediates,
    /// In a malformed CSI or DCS, up to its final byte.
    Malformed,
    /// In a control string.
    String,
    /// After an ESC in a control string.
    StringEscape,
    /// After the VT52's `ESC Y`.
    Vt52Address,
    /// After HP's `ESC &`.
    HpParams,
    /// In the counted text that ends an HP sequence.
    HpText,
    /// Output is for the printer, of which there is none.
    Printer,
}

/// What the sequence being read began with.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Kind {
    Csi,
    Dcs,
    Osc,
    /// SOS, PM or APC, or a string that is malformed or too long.
    Ignored,
    /// The body of a DCS that is an image.
    Sixel,
}

/// Numeric parameters. An omitted one is 0, and none exceeds 65,535.
#[derive(Clone, Copy)]
pub(crate) struct Params {
    pub(crate) values: [u16; MAX_PARAMS],
    pub(crate) len: usize,
    /// Bit N is set if a colon follows parameter N.
    pub(crate) colons: u64,
}

impl Params {
    #[inline(always)]
    pub(crate) fn push(&mut self, value: u32) {
        if let Some(place) = self.values.get_mut(self.len) {
            *place = value as u16;
            self.len += 1;
        }
    }

    #[inline(always)]
    pub(crate) fn as_slice(&self) -> &[u16] {
        &self.values[..self.len]
    }

    #[inline(always)]
    pub(crate) fn get(&self, index: usize) -> usize {
        if index < self.len { self.values[index].into() } else { 0 }
    }

    /// A parameter whose default, which 0 also asks for, is `default`.
    #[inline(always)]
    pub(crate) fn or(&self, index: usize, default: usize) -> usize {
        match self.get(index) {
            0 => default,
            value => value,
        }
    }

    /// A row or column number, counted from 0.
    #[inline(always)]
    pub(crate) fn position(&self, index: usize) -> usize {
        self.get(index).saturating_sub(1)
    }
}

/// The bytes from 0x20 to 0x2f before a final byte.
#[derive(Clone, Copy)]
pub(crate) struct Intermediates {
    pub(crate) bytes: [u8; 4],
    pub(crate) len: u8,
}

impl Intermediates {
    /// No sequence has four, so one that fills the array matches nothing, whatever is dropped.
    pub(crate) fn push(&mut self, byte: u8) {
        if let Some(place) = self.bytes.get_mut(usize::from(self.len)) {
            *place = byte;
            self.len += 1;
        }
    }

    pub(crate) fn as_slice(&self) -> &[u8] {
        &self.bytes[..self.len.into()]
    }
}

#[derive(Clone, Copy)]
pub(crate) struct Parser {
    pub(crate) state: State,
    pub(crate) kind: Kind,
    /// One of `<=>?` before the parameters, or 0.
    pub(crate) marker: u8,
    pub(crate) intermediates: Intermediates,
    pub(crate) params: Params,
    /// The parameter being read.
    pub(crate) number: u32,
    /// A DCS's final byte, or the letter after `ESC &`.
    pub(crate) command: u8,
    /// The string began as an OSC, whatever has become of it since.
    pub(crate) ends_at_bell: bool,
    /// The last four bytes, the latest lowest: of a UTF-8 character, or where an end is looked for.
    pub(crate) recent: u32,
}

impl Parser {
    pub(crate) const GROUND: Self = Self {
        state: State::Ground,
        kind: Kind::Csi,
        marker: 0,
        intermediates: Intermediates { bytes: [0; 4], len: 0 },
        params: Params { values: [0; MAX_PARAMS], len: 0, colons: 0 },
        number: 0,
        command: 0,
        ends_at_bell: false,
        recent: 0,
    };

    #[inline(always)]
    pub(crate) fn begin(&mut self, state: State, kind: Kind) {
        (self.state, self.kind, self.marker, self.number) = (state, kind, 0, 0);
        (self.intermediates.len, self.params.len, self.params.colons) = (0, 0, 0);
    }

    /// Reads digits and separators, and returns what follows them.
    #[inline(always)]
    pub(crate) fn read_params<'b>(&mut self, mut bytes: &'b [u8]) -> &'b [u8] {
        let mut number = self.number;
        while let [byte, rest @ ..] = bytes {
            let digit = u32::from(*byte).wrapping_sub(b'0'.into());
            if digit < 10 {
                number = (number * 10 + digit).min(u16::MAX.into());
            } else if digit < 12 {
                if *byte == b':' {
                    self.params.colons |= 1 << self.params.len.min(MAX_PARAMS - 1);
                }
                self.params.push(number);
                number = 0;
            } else {
                break;
            }
            bytes = rest;
        }
        self.number = number;
        bytes
    }

    /// Takes the last parameter, when the final byte has come.
    #[inline(always)]
    pub(crate) fn finish_params(&mut self) {
        self.params.push(self.number);
        self.state = State::Ground;
    }

    /// Notes `byte` as the latest, and returns the last four in order.
    pub(crate) fn remember(&mut self, byte: u8) -> [u8; 4] {
        self.recent = self.recent << 8 | u32::from(byte);
        self.recent.to_be_bytes()
    }

    pub(crate) fn is_sound(&self) -> bool {
        self.params.len <= MAX_PARAMS && self.intermediates.len <= 4 && self.number <= u16::MAX.into()
    }
}

/// Takes up to three digits and the byte after them, if there are four bytes to look at.
#[inline(always)]
pub(crate) fn read_number(bytes: &mut &[u8]) -> Option<(u32, u8)> {
    let (four, mut number) = (bytes.first_chunk::<4>()?, 0);
    for (index, byte) in four.iter().enumerate() {
        let digit = u32::from(*byte).wrapping_sub(b'0'.into());
        if digit > 9 {
            *bytes = &bytes[index + 1..];
            return Some((number, *byte));
        }
        number = 10 * number + digit;
    }
    None
}
