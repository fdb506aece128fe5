//! The keyboard and the mouse, worked through QEMU's monitor.

use serde_json::{Value, json};

use super::Console;

/// The keys of a US keyboard that are neither letters nor digits: plain, shifted, and QEMU's name.
const PUNCTUATION: [(char, char, &str); 11] = [
    ('`', '~', "grave_accent"),
    ('-', '_', "minus"),
    ('=', '+', "equal"),
    ('[', '{', "bracket_left"),
    (']', '}', "bracket_right"),
    ('\\', '|', "backslash"),
    (';', ':', "semicolon"),
    ('\'', '"', "apostrophe"),
    (',', '<', "comma"),
    ('.', '>', "dot"),
    ('/', '?', "slash"),
];

impl Console {
    /// Types ASCII text on a US keyboard; `\n` is Enter and `\x1b` is Escape.
    #[track_caller]
    pub(crate) fn type_text(&mut self, text: &str) {
        for c in text.chars() {
            self.press(&chord_for(c));
        }
    }

    /// Presses and releases a chord of QEMU's key names, such as `alt-f2`, `ctrl-c` or `shift-pgup`.
    #[track_caller]
    pub(crate) fn press(&mut self, chord: &str) {
        // In one command, lest a stalled host hold the key down until it repeats.
        let (downs, ups) =
            (chord.split('-').map(|name| key(name, true)), chord.rsplit('-').map(|name| key(name, false)));
        self.send_input(downs.chain(ups).collect());
    }

    #[track_caller]
    pub(crate) fn key_down(&mut self, name: &str) {
        self.send_input(vec![key(name, true)]);
    }

    #[track_caller]
    pub(crate) fn key_up(&mut self, name: &str) {
        self.send_input(vec![key(name, false)]);
    }

    /// Moves a relative mouse; down is positive.
    #[track_caller]
    pub(crate) fn move_mouse(&mut self, dx: i32, dy: i32) {
        self.send_input(vec![axis("rel", "x", dx), axis("rel", "y", dy)]);
    }

    /// Places an absolute pointer; both axes run from 0 to 32767.
    #[track_caller]
    pub(crate) fn place_mouse(&mut self, x: i32, y: i32) {
        self.send_input(vec![axis("abs", "x", x), axis("abs", "y", y)]);
    }

    /// Presses or releases `left`, `middle`, `right`, `side`, `extra`, `wheel-up` or `wheel-down`.
    #[track_caller]
    pub(crate) fn button(&mut self, name: &str, down: bool) {
        self.send_input(vec![json!({ "type": "btn", "data": { "button": name, "down": down } })]);
    }

    #[track_caller]
    pub(crate) fn click(&mut self, name: &str) {
        self.button(name, true);
        self.button(name, false);
    }

    /// Sends QMP input events, and waits until the guest has emptied the i8042, which holds only 16 bytes.
    #[track_caller]
    pub(crate) fn send_input(&mut self, events: Vec<Value>) {
        self.qmp("input-send-event", json!({ "events": events }));
        self.wait_until("the guest reads the keyboard controller", |console| {
            // A machine without the controller reads as all ones.
            let reply = console.hmp("i /b 0x64");
            let status = reply.trim().rsplit("0x").next().and_then(|hex| u8::from_str_radix(hex, 16).ok());
            status.is_none_or(|status| status & 1 == 0 || status == 0xff)
        });
    }
}

fn key(name: &str, down: bool) -> Value {
    json!({ "type": "key", "data": { "down": down, "key": { "type": "qcode", "data": name } } })
}

fn axis(kind: &str, axis: &str, value: i32) -> Value {
    json!({ "type": kind, "data": { "axis": axis, "value": value } })
}

fn chord_for(c: char) -> String {
    if let Some(digit) = ")!@#$%^&*(".find(c) {
        return format!("shift-{digit}");
    }
    match c {
        'a'..='z' | '0'..='9' => c.into(),
        'A'..='Z' => format!("shift-{}", c.to_ascii_lowercase()),
        ' ' => "spc".into(),
        '\n' => "ret".into(),
        '\t' => "tab".into(),
        '\x1b' => "esc".into(),
        _ => match PUNCTUATION.iter().find(|&&(plain, shifted, _)| c == plain || c == shifted) {
            Some(&(plain, _, name)) if c == plain => name.into(),
            Some((_, _, name)) => format!("shift-{name}"),
            None => panic!("a US keyboard has no {c:?}"),
        },
    }
}
