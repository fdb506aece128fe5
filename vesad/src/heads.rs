//! All the heads, and what follows from a change to one: for the kernel, the consoles, the
//! supervisor and the mirrors.

use crate::head::Head;
use crate::kernel::Kernel;
use crate::probe::Found;
use crate::settings;
use alloc::{format, string::String, vec::Vec};
use daemon::{Context, EventFlags, log};
use visual_io::Driver;

/// The name under which the supervisor keeps the settings.
pub(crate) const STORED: &str = "settings";
/// Their first line. Each of the others is a head's number, then a line of [`settings::save`].
const STORED_VERSION: &str = "vesad 1\n";

pub(crate) struct Heads {
    pub(crate) list: Vec<Head>,
    kernel: Kernel,
}

impl Heads {
    /// Starts each driver, with the settings that the last vesad `stored`.
    pub(crate) fn start(
        drivers: Vec<Found>,
        kernel: Kernel,
        wanted_mode: Option<&str>,
        stored: &[u8],
    ) -> Self {
        let stored =
            str::from_utf8(stored).ok().and_then(|text| text.strip_prefix(STORED_VERSION)).unwrap_or("");
        if !drivers.is_empty() {
            Kernel::stop_drawing();
        }
        let mut list = Vec::new();
        for found in drivers {
            let prefix = format!("{} ", list.len());
            let own: String =
                stored.split_inclusive('\n').filter_map(|line| line.strip_prefix(&prefix)).collect();
            let mode = settings::saved_mode(&own);
            // Until the kernel has a descriptor that sets a mode, it could not recover from half of one.
            let before = |driver: &dyn Driver, mode| kernel.describe(list.len(), driver.polled(mode));
            if let Some(mut head) = Head::start(found, mode, wanted_mode.filter(|_| list.is_empty()), before)
            {
                settings::restore(&mut head, &own);
                log!("head {}: {}, {}", list.len(), head.device.driver().identifier(), head.device.mode());
                list.push(head);
            }
        }
        Self { list, kernel }
    }

    /// Puts everything back after the kernel's monitor has used the displays.
    pub(crate) fn restore(&mut self) {
        for (number, head) in self.list.iter_mut().enumerate() {
            head.following = None;
            if let Err(error) = head.device.restore() {
                log!("head {number}: {error}");
            }
        }
    }

    /// Acts on whatever the last request changed. It runs before the reply, so that a setting that
    /// has been acknowledged outlives this process.
    #[inline]
    pub(crate) fn propagate(&mut self, context: &mut Context) {
        match &self.list[..] {
            [only] if only.announced == Some(only.versions()) => {}
            _ => self.propagate_changes(context),
        }
    }

    #[inline(never)]
    fn propagate_changes(&mut self, context: &mut Context) {
        self.mirror();
        let mut changed = false;
        for (number, head) in self.list.iter_mut().enumerate() {
            let versions = head.versions();
            let known = head.announced.replace(versions);
            changed |= known != Some(versions);
            if known.is_some_and(|(generation, _)| generation == versions.0) {
                continue;
            }
            self.kernel.describe(number, head.device.descriptor());
            if head.takeover.is_none() {
                head.consoles.iter().for_each(|&console| context.wake(console, EventFlags::EVENT_READ));
            }
        }
        if changed {
            self.store(context);
        }
    }

    /// Has the supervisor keep the settings for the next vesad.
    pub(crate) fn store(&self, context: &Context) {
        if let Err(refusal) = context.store(STORED, self.saved().as_bytes()) {
            log!("cannot store the settings: {refusal}");
        }
    }

    pub(crate) fn saved(&self) -> String {
        let mut text = String::from(STORED_VERSION);
        for (number, head) in self.list.iter().enumerate() {
            let lines = head
                .takeover
                .as_ref()
                .map_or_else(|| settings::save(head), |takeover| takeover.settings.clone());
            text.extend(lines.lines().map(|line| format!("{number} {line}\n")));
        }
        text
    }

    fn mirror(&mut self) {
        let [first, others @ ..] = &mut self.list[..] else { return };
        if others.is_empty() {
            return;
        }
        let (source, changes) = (first.device.generation(), first.device.take_changes());
        let whole = first.device.info().geometry.bounds();
        for head in others {
            let follows = head.mirror && !head.is_used();
            let before = core::mem::replace(&mut head.following, follows.then_some(source));
            let outcome = match (before, follows) {
                (Some(_), false) => {
                    head.device.set_power(visual_io::Power::On);
                    head.device.restore()
                }
                (_, true) if before != Some(source) => head.device.follow_mode(&first.device),
                _ => Ok(()),
            };
            if let Err(error) = outcome {
                log!("{}: {error}", head.device.driver().identifier());
            }
            if follows {
                let fresh = before != Some(source) || head.announced != Some(head.versions());
                head.device.mirror(&mut first.device, if fresh { whole } else { changes });
            }
        }
    }
}
