//! Who gets each event.
//!
//! Each goes to exactly one reader: the newest that takes its kind. With none, it goes to the
//! fallback queue, which feeds the system's multiplexer or else waits for the next reader.

use alloc::collections::VecDeque;
use alloc::vec::Vec;

use daemon::{HandleId, Refusal, Result};
use ps2_protocol::mouse::Buttons;
use ps2_protocol::scancode::XtCodes;
use ps2_protocol::{KeyCode, KeyEvent, KeySet};

use crate::event::{EVENT_SIZE, Event};

pub(crate) const MAX_READERS: usize = 16;
/// Past this many unread events, a queue takes only the releases of what it has pressed.
pub(crate) const MAX_QUEUED: usize = 4096;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Format {
    #[default]
    Events,
    Raw,
}

#[derive(Debug, Default)]
struct Queue {
    events: VecDeque<Event>,
    /// What will be down once all is read.
    keys: KeySet,
    buttons: Buttons,
    dropped: u64,
}

impl Queue {
    fn push(&mut self, event: Event) {
        if let Some(last) = self.events.back_mut()
            && let Some(joined) = last.joined(event)
        {
            *last = joined;
            return;
        }
        let is_release = match event {
            Event::Key(key) => !key.pressed && self.keys.contains(key.key),
            Event::Buttons(buttons) => buttons != self.buttons && self.buttons.contains(buttons),
            _ => false,
        };
        if self.events.len() >= MAX_QUEUED && !is_release || self.events.try_reserve(1).is_err() {
            self.dropped += 1;
            return;
        }
        match event {
            Event::Key(key) => _ = self.keys.apply(key),
            Event::Buttons(buttons) => self.buttons = buttons,
            _ => {}
        }
        self.events.push_back(event);
    }

    fn release_keys(&mut self) {
        self.keys.iter().for_each(|key| self.push(Event::Key(KeyEvent { key, pressed: false })));
    }

    fn release_buttons(&mut self) {
        if !self.buttons.is_empty() {
            self.push(Event::Buttons(Buttons::empty()));
        }
    }
}

#[derive(Debug)]
struct Reader {
    id: HandleId,
    format: Format,
    queue: Queue,
    /// The rest of an event that a short read cut.
    partial: VecDeque<u8>,
    /// It gets nothing more, and then the end of the file.
    dismissed: bool,
    has_news: bool,
}

#[derive(Debug, Default)]
pub(crate) struct Readers {
    /// Oldest first.
    readers: Vec<Reader>,
    fallback: Queue,
    /// Whether the fallback queue is emptied into the multiplexer.
    has_multiplexer: bool,
    down: KeySet,
    dropped_by_closed: u64,
}

impl Readers {
    pub(crate) fn new(has_multiplexer: bool) -> Self {
        Self { has_multiplexer, ..Self::default() }
    }

    pub(crate) fn open(&mut self, id: HandleId, format: Format) -> Result<()> {
        if self.readers.len() == MAX_READERS {
            return Err(Refusal::new(
                syscall::EMFILE,
                alloc::format!("there are {MAX_READERS} readers already"),
            ));
        }
        let mut queue = Queue::default();
        if format == Format::Events && !self.has_multiplexer {
            queue = core::mem::take(&mut self.fallback);
        }
        self.queue_for(true).release_keys();
        if format == Format::Events {
            self.queue_for(false).release_buttons();
        }
        self.readers.push(Reader {
            id,
            format,
            queue,
            partial: VecDeque::new(),
            dismissed: false,
            has_news: false,
        });
        Ok(())
    }

    pub(crate) fn close(&mut self, id: HandleId) {
        let Some(index) = self.readers.iter().position(|reader| reader.id == id) else { return };
        let reader = self.readers.remove(index);
        self.dropped_by_closed += reader.queue.dropped;
        // What a terminal server left unread when it died is kept for its successor.
        if self.readers.is_empty() && !self.has_multiplexer && reader.format == Format::Events {
            reader.queue.events.into_iter().for_each(|event| self.deliver_to_one(event));
        }
    }

    fn newest(&self, keys: bool) -> Option<usize> {
        self.readers.iter().rposition(|reader| !reader.dismissed && (keys || reader.format == Format::Events))
    }

    fn queue_for(&mut self, keys: bool) -> &mut Queue {
        let Some(index) = self.newest(keys) else { return &mut self.fallback };
        self.readers[index].has_news = true;
        &mut self.readers[index].queue
    }

    /// Without `repeats`, a press of a key that is down is dropped.
    pub(crate) fn deliver(&mut self, event: Event, repeats: bool) {
        match event {
            Event::Key(key) if !self.down.apply(key) && key.pressed && !repeats => {}
            Event::Key(KeyEvent { key: KeyCode::BACKSPACE, pressed: true }) if self.dismiss_on_chord() => {}
            Event::KeysLost => {
                self.down = KeySet::default();
                self.queue_for(true).release_keys();
            }
            Event::Repeat(_) => {
                for reader in self.readers.iter_mut().filter(|reader| reader.format == Format::Events) {
                    reader.queue.push(event);
                    reader.has_news = true;
                }
            }
            _ => self.deliver_to_one(event),
        }
    }

    fn deliver_to_one(&mut self, event: Event) {
        let is_key = matches!(event, Event::Key(_));
        // Keys are worth keeping until somebody reads; stale clicks are not.
        if is_key || self.has_multiplexer || self.newest(false).is_some() {
            self.queue_for(is_key).push(event);
        }
    }

    /// Ctrl+Alt+Backspace takes the keyboard back from a reader that took it from another.
    fn dismiss_on_chord(&mut self) -> bool {
        let either = |left, right| self.down.contains(left) || self.down.contains(right);
        let is_chord =
            either(KeyCode::LEFT_CTRL, KeyCode::RIGHT_CTRL) && either(KeyCode::LEFT_ALT, KeyCode::RIGHT_ALT);
        let has_rival = |&index: &usize| {
            self.has_multiplexer || self.readers[..index].iter().any(|older| !older.dismissed)
        };
        let Some(index) = self.newest(true).filter(|_| is_chord).filter(has_rival) else { return false };
        self.queue_for(true).release_keys();
        self.readers[index].dismissed = true;
        true
    }

    /// Gives whole events if the buffer holds one.
    pub(crate) fn read(&mut self, id: HandleId, buffer: &mut [u8]) -> Result<usize> {
        let reader = self.readers.iter_mut().find(|reader| reader.id == id).ok_or(Refusal::NOT_FOUND)?;
        let room = match (reader.format, buffer.len()) {
            (Format::Events, len @ EVENT_SIZE..) => len - (len - reader.partial.len()) % EVENT_SIZE,
            (_, len) => len,
        };
        let mut filled = 0;
        while filled < room {
            if let Some(byte) = reader.partial.pop_front() {
                buffer[filled] = byte;
                filled += 1;
                continue;
            }
            match (reader.queue.events.pop_front(), reader.format) {
                (Some(Event::Key(key)), Format::Raw) => reader.partial.extend(XtCodes::new(key).as_bytes()),
                (Some(event), _) => reader.partial.extend(&*event.to_orbital()),
                (None, _) if filled > 0 || reader.dismissed => break,
                (None, _) => return Err(Refusal::WAIT),
            }
        }
        Ok(filled)
    }

    pub(crate) fn is_ready(&self, id: HandleId) -> bool {
        self.readers.iter().any(|reader| reader.id == id && reader.is_ready())
    }

    /// The readers that have been given something since the last call.
    pub(crate) fn take_news(&mut self) -> impl Iterator<Item = HandleId> {
        let has_news = |reader: &mut Reader| core::mem::take(&mut reader.has_news) && reader.is_ready();
        self.readers.iter_mut().filter_map(move |reader| has_news(reader).then_some(reader.id))
    }

    pub(crate) fn take_for_multiplexer(&mut self) -> impl Iterator<Item = Event> {
        self.fallback.events.drain(..)
    }

    /// Where keys go now.
    pub(crate) fn destination(&self) -> &'static str {
        match self.newest(true).map(|index| self.readers[index].format) {
            Some(Format::Events) => "events",
            Some(Format::Raw) => "raw",
            None if self.has_multiplexer => "input",
            None => "none",
        }
    }

    pub(crate) fn dropped(&self) -> u64 {
        let open: u64 = self.readers.iter().map(|reader| reader.queue.dropped).sum();
        open + self.fallback.dropped + self.dropped_by_closed
    }
}

impl Reader {
    fn is_ready(&self) -> bool {
        self.dismissed || !self.partial.is_empty() || !self.queue.events.is_empty()
    }
}
