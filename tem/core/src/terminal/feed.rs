//! The state machine that cuts output into text, controls, sequences and strings.
//!
//! It is DEC's, with three departures: UTF-8 is decoded first, a byte above 0x7f ends a sequence
//! and is then shown, and a string that ends in anything but its terminator has no effect.

use super::Terminal;
use crate::parser::{Kind, MAX_SELECTION_STRING, MAX_STRING, State};
use crate::{Emulation, Host, Modes, vector};

pub(super) const BEL: u8 = 0x07;
const CAN: u8 = 0x18;
const SUB: u8 = 0x1a;
pub(super) const ESC: u8 = 0x1b;
const DEL: u8 = 0x7f;
pub(super) const CSI: u8 = 0x9b;
const ST: u8 = 0x9c;

impl Terminal<'_> {
    /// Takes a program's output.
    pub fn write(&mut self, mut bytes: &[u8], host: &mut dyn Host) {
        while !bytes.is_empty() {
            // A kernel has little to print, and no room to spare for the short cuts.
            if cfg!(feature = "alloc") {
                bytes = self.take_short_cuts(bytes, host);
            }
            if let Some(byte) = bytes.split_off_first() {
                self.step(*byte, host);
            }
        }
        self.finish_change();
    }

    /// Takes text, line ends and plain control sequences, and returns the rest from the first byte
    /// that is none of them.
    #[inline(always)]
    fn take_short_cuts<'b>(&mut self, mut bytes: &'b [u8], host: &mut dyn Host) -> &'b [u8] {
        if self.parser.state != State::Ground || !self.direct {
            return self.take_long_string(bytes);
        }
        loop {
            if let [ESC, b'[', rest @ ..] = bytes
                && let Some(rest) = self.take_usual_csi(rest)
            {
                bytes = rest;
                continue;
            }
            bytes = match bytes {
                [b' '..=b'~', ..] => self.print_ascii(bytes),
                [b'\r', b'\n', rest @ ..] if self.is_about_to_scroll() => self.scroll_and_print_lines(rest),
                [b'\r', rest @ ..] => {
                    self.regs.last_char = '\0';
                    self.carriage_return();
                    rest
                }
                [b'\n', rest @ ..] => {
                    self.regs.last_char = '\0';
                    self.line_feed();
                    rest
                }
                [ESC, b'[', b'0'..=b';' | b'@'..=b'~', ..] if self.emulation != Emulation::Dumb => {
                    self.parser.begin(State::Params, Kind::Csi);
                    bytes = self.parser.read_params(&bytes[2..]);
                    let [last @ b'@'..=b'~', rest @ ..] = bytes else { return bytes };
                    self.parser.finish_params();
                    self.plain_csi(*last, host);
                    if self.parser.state != State::Ground || !self.direct {
                        return rest;
                    }
                    rest
                }
                [0xc2..=0xff, ..] => match self.print_mixed(bytes) {
                    rest if rest.len() < bytes.len() => rest,
                    _ => return bytes,
                },
                _ => return bytes,
            };
        }
    }

    /// Takes the printable part of an image, or of a string that has no effect, and returns the rest.
    fn take_long_string<'b>(&mut self, bytes: &'b [u8]) -> &'b [u8] {
        let rest = match (self.parser.state, self.parser.kind) {
            (State::String, Kind::Sixel) => self.read_image(bytes),
            (State::String, Kind::Ignored) => &bytes[vector::printable_prefix(bytes, bytes.len())..],
            _ => return bytes,
        };
        if rest.len() < bytes.len() {
            self.parser.recent = 0;
        }
        rest
    }

    /// Takes one byte in any state. The short cuts do only what this would.
    #[inline(never)]
    fn step(&mut self, byte: u8, host: &mut dyn Host) {
        match self.parser.state {
            State::Ground => self.ground(byte, host),
            State::Utf8 => self.continue_utf8(byte, host),
            State::String => self.string_byte(byte, host),
            State::StringEscape if byte == b'\\' => self.end_string(false, host),
            State::StringEscape => {
                self.abandon_image();
                self.unknown();
                self.parser.begin(State::Escape, Kind::Csi);
                self.step(byte, host);
            }
            State::HpText => self.hp_text(byte),
            State::Printer => self.printer_byte(byte, host),
            _ if byte < b' ' => self.control(byte, host),
            _ if byte == DEL => {}
            _ if byte > DEL => {
                self.unknown();
                self.parser.state = State::Ground;
                self.ground(byte, host);
            }
            State::Escape => self.escape_byte(byte, host),
            State::Vt52Address => self.vt52_address(byte),
            State::HpParams => self.hp_param(byte),
            State::Entry | State::Params | State::Intermediates | State::Malformed => {
                self.header_byte(byte, host)
            }
        }
    }

    pub(super) fn ground(&mut self, byte: u8, host: &mut dyn Host) {
        let utf8 = self.mode(Modes::UTF8);
        if self.mode(Modes::DISPLAY_CONTROLS) && (byte < 0x80 || !utf8) {
            return self.display_byte(byte);
        }
        match (byte, self.screen_map()) {
            (..b' ', _) => self.control(byte, host),
            // A line-drawing set still wins, so that full-screen programs keep their boxes.
            (..=DEL, Some(_)) if byte == DEL || !self.regs.pen.charsets.is_transparent() => {
                self.print_byte(byte)
            }
            (_, Some(map)) => self.print_mapped(map[usize::from(byte)]),
            (..=DEL, None) => self.print_byte(byte),
            (..0xa0, None) if !utf8 || self.mode(Modes::EIGHT_BIT_REPLIES) => self.c1_control(byte, host),
            (_, None) if !utf8 => self.print_byte(byte),
            (_, None) => {
                self.parser.recent = 0;
                self.continue_utf8(byte, host);
            }
        }
    }

    /// Each longest piece of a character that goes wrong becomes one replacement character.
    fn continue_utf8(&mut self, byte: u8, host: &mut dyn Host) {
        let recent = self.parser.remember(byte);
        let bytes = &recent[recent.iter().take(3).take_while(|byte| **byte == 0).count()..];
        self.parser.state = State::Ground;
        match str::from_utf8(bytes).map(|text| text.chars().next()) {
            Ok(Some(control @ '\u{80}'..'\u{a0}')) => self.c1_control(control as u8, host),
            Ok(Some(ch)) if !ch.is_control() => self.print_char(ch),
            Err(error) if error.error_len().is_none() => return self.parser.state = State::Utf8,
            _ => {
                self.print_malformed(&bytes[..(bytes.len() - 1).max(1)]);
                if bytes.len() > 1 {
                    self.parser.recent = 0;
                    return self.ground(byte, host);
                }
            }
        }
        self.parser.recent = 0;
    }

    /// A program that has put a set on the right half means these bytes as its characters.
    fn print_malformed(&mut self, bytes: &[u8]) {
        if self.regs.pen.charsets.has_right_half() && bytes.iter().all(|byte| *byte >= 0xa0) {
            bytes.iter().for_each(|byte| self.print_byte(*byte));
        } else {
            self.print_char(char::REPLACEMENT_CHARACTER);
        }
    }

    /// A C0 control. Those that do not end a sequence act in the middle of it, unless it opens a string.
    fn control(&mut self, byte: u8, host: &mut dyn Host) {
        match byte {
            ESC if self.emulation != Emulation::Dumb => self.parser.begin(State::Escape, Kind::Csi),
            CAN | SUB => self.parser.state = State::Ground,
            _ if self.parser.state != State::Ground && self.parser.kind == Kind::Dcs => {}
            _ => self.execute(byte, host),
        }
    }

    /// A C1 control is ESC and the byte 0x40 below it.
    fn c1_control(&mut self, byte: u8, host: &mut dyn Host) {
        if self.mode(Modes::DISPLAY_CONTROLS) {
            return self.display_byte(byte);
        }
        let obeyed = match self.emulation {
            Emulation::Vt => self.mode(Modes::ANSI),
            Emulation::Sun => byte == CSI,
            Emulation::Dumb => false,
        };
        if obeyed {
            self.parser.begin(State::Escape, Kind::Csi);
            self.escape_byte(byte - 0x40, host);
        }
    }

    fn escape_byte(&mut self, byte: u8, host: &mut dyn Host) {
        if !self.mode(Modes::ANSI) {
            self.parser.state = State::Ground;
            return self.vt52_escape(byte, host);
        }
        match (byte, self.parser.intermediates.len) {
            (b'&', 0) if self.has_labels() && self.emulation == Emulation::Vt => self.begin_hp(),
            (..b'0', _) => self.parser.intermediates.push(byte),
            (b'[', 0) => self.parser.begin(State::Entry, Kind::Csi),
            (b'P', 0) => self.parser.begin(State::Entry, Kind::Dcs),
            (b']', 0) => self.begin_string(Kind::Osc),
            (b'X' | b'^' | b'_', 0) => self.begin_string(Kind::Ignored),
            _ => {
                self.parser.state = State::Ground;
                self.escape(byte, host);
            }
        }
    }

    /// A printable byte of a CSI, or of the part of a DCS that looks like one.
    fn header_byte(&mut self, byte: u8, host: &mut dyn Host) {
        let parser = &mut self.parser;
        match (parser.state, byte) {
            (State::Malformed, b'@'..) if parser.kind == Kind::Dcs => self.begin_string(Kind::Ignored),
            (State::Malformed, b'@'..) => {
                parser.state = State::Ground;
                self.unknown();
            }
            (State::Malformed, _) => {}
            (_, b'@'..) => {
                parser.finish_params();
                if parser.kind == Kind::Dcs {
                    parser.command = byte;
                    let is_image = (parser.marker, parser.intermediates.len, byte) == (0, 0, b'q');
                    let kind = if is_image { self.begin_image() } else { Kind::Dcs };
                    self.begin_string(kind);
                } else {
                    self.csi(byte, host);
                }
            }
            (_, ..b'0') => {
                parser.intermediates.push(byte);
                parser.state = State::Intermediates;
            }
            (State::Entry, b'<'..) => (parser.marker, parser.state) = (byte, State::Params),
            (State::Entry | State::Params, ..b'<') => {
                parser.read_params(&[byte]);
                parser.state = State::Params;
            }
            _ => parser.state = State::Malformed,
        }
    }

    fn begin_string(&mut self, kind: Kind) {
        (self.parser.state, self.parser.kind, self.parser.recent) = (State::String, kind, 0);
        self.parser.ends_at_bell = kind == Kind::Osc;
        self.string.truncate(0);
    }

    fn string_byte(&mut self, byte: u8, host: &mut dyn Host) {
        if self.parser.kind == Kind::Osc && self.linux_palette_byte(byte, host) {
            return;
        }
        let [.., before, _] = self.parser.remember(byte);
        // In UTF-8, 0x9c is also a part of many characters.
        let lone_st = before < 0x80 && self.mode(Modes::EIGHT_BIT_REPLIES);
        match byte {
            ESC => self.parser.state = State::StringEscape,
            CAN | SUB => {
                self.parser.state = State::Ground;
                self.abandon_image();
            }
            BEL if self.parser.ends_at_bell => self.end_string(true, host),
            ST if before == 0xc2 || lone_st || !self.mode(Modes::UTF8) => self.end_string(false, host),
            // No string that has an effect holds anything but printable ASCII.
            ..b' ' | DEL.. => {}
            _ if self.parser.kind == Kind::Ignored => {}
            _ if self.parser.kind == Kind::Sixel => _ = self.read_image(&[byte]),
            _ => {
                let is_selection = self.parser.kind == Kind::Osc && self.string.items().starts_with(b"52;");
                let limit = if is_selection { MAX_SELECTION_STRING } else { MAX_STRING };
                if self.string.len() >= limit || self.string.extend(&[byte]).is_err() {
                    self.parser.kind = Kind::Ignored;
                }
            }
        }
    }

    fn end_string(&mut self, by_bell: bool, host: &mut dyn Host) {
        self.parser.state = State::Ground;
        self.regs.last_char = '\0';
        let understood =
            self.with_string(|terminal, body| match (terminal.emulation, terminal.parser.kind) {
                (Emulation::Vt, Kind::Osc) => terminal.osc(body, by_bell, host),
                (Emulation::Vt, Kind::Dcs) => terminal.dcs(body, host),
                (Emulation::Vt, Kind::Sixel) => terminal.finish_image(),
                _ => None,
            });
        if understood.is_none() {
            self.unknown();
        }
    }

    /// Lends the string that was read to `act`, and then forgets it.
    pub(super) fn with_string<T>(&mut self, act: impl FnOnce(&mut Self, &[u8]) -> T) -> T {
        let string = self.string.take();
        let result = act(self, string.items());
        self.string = string;
        if self.string.len() > MAX_STRING {
            self.string.release();
        }
        self.string.truncate(0);
        result
    }

    /// Drops output until `CSI 4 i`. A reset also ends this, or stray bytes could deafen a screen for good.
    fn printer_byte(&mut self, byte: u8, host: &mut dyn Host) {
        match self.parser.remember(byte) {
            [ESC, b'[', b'4', b'i'] | [_, CSI, b'4', b'i'] => self.parser.state = State::Ground,
            [.., ESC, b'c'] => self.full_reset(host),
            _ => {}
        }
    }
}
