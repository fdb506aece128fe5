//! Every reason for the console to wake by itself. With none set, it sleeps.

use core::time::Duration;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Alarm {
    /// Output has waited long enough to be drawn.
    Frame,
    Blink,
    /// The visible bell is over.
    Flash,
    /// A program has not answered the switch handshake.
    Handshake,
    Blank,
    Unblank,
    Stars,
    /// A held key repeats, or moves the keypad mouse.
    Keyboard,
    /// Screen readers are due to hear of a change.
    Notify,
    Reconnect,
    /// A long search is due for its next slice.
    Search,
}

const ALARMS: [Alarm; 11] = [
    Alarm::Frame,
    Alarm::Blink,
    Alarm::Flash,
    Alarm::Handshake,
    Alarm::Blank,
    Alarm::Unblank,
    Alarm::Stars,
    Alarm::Keyboard,
    Alarm::Notify,
    Alarm::Reconnect,
    Alarm::Search,
];

#[derive(Default)]
pub(crate) struct Alarms {
    times: [Duration; ALARMS.len()],
    /// A bit for each alarm that is set.
    set: u16,
}

impl Alarms {
    pub(crate) fn set(&mut self, alarm: Alarm, time: Duration) {
        self.times[alarm as usize] = time;
        self.set |= 1 << alarm as u16;
    }

    pub(crate) fn cancel(&mut self, alarm: Alarm) {
        self.set &= !(1 << alarm as u16);
    }

    pub(crate) fn set_or_cancel(&mut self, alarm: Alarm, time: Option<Duration>) {
        match time {
            Some(time) => self.set(alarm, time),
            None => self.cancel(alarm),
        }
    }

    pub(crate) fn is_set(&self, alarm: Alarm) -> bool {
        self.set & 1 << alarm as u16 != 0
    }

    /// The alarm that rings first, and when.
    #[inline]
    pub(crate) fn next(&self) -> Option<(Alarm, Duration)> {
        let (mut rest, mut first) = (self.set, None);
        while rest != 0 {
            let index = rest.trailing_zeros() as usize;
            if first.is_none_or(|(_, time)| self.times[index] < time) {
                first = Some((ALARMS[index], self.times[index]));
            }
            rest &= rest - 1;
        }
        first
    }
}
