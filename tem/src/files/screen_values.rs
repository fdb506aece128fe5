//! A screen's settings and reports, but for the plain fields of its settings.

use alloc::boxed::Box;
use alloc::format;
use alloc::string::{String, ToString};
use alloc::vec::Vec;

use daemon::{Refusal, Result, value};
use syscall::{ENOENT, EOPNOTSUPP};
use tem_settings::table;

use super::file::{File, Opened, with_newline};
use super::visit::Visit;
use crate::console::{Parts, State};
use crate::screens::settings::{FONT, GEOMETRY, HISTORY};
use crate::screens::{Interest, Progress, Screen, Search, reports};
use crate::values::{self, checked};

pub(super) fn status(state: State<'_>, visit: Visit) -> Vec<u8> {
    let screen = visit.screen(state);
    let is_taken =
        state.displays.leases().is_granted(visit.screen) || state.seat.focus().is_held(visit.screen);
    let is_trusted = visit.caller.is_root() || visit.caller.uid == screen.owner();
    with_newline(reports::status(screen, is_taken, is_trusted))
}

pub(super) fn term(state: State<'_>, visit: Visit) -> Vec<u8> {
    with_newline(visit.screen(state).settings().emulation.term().into())
}

pub(super) fn owner(state: State<'_>, visit: Visit) -> Vec<u8> {
    with_newline(visit.screen(state).owner().to_string())
}

pub(super) fn set_owner(parts: &mut Parts<'_>, visit: Visit, written: &[u8]) -> Result<()> {
    let text = value::text(written)?;
    let kept = text.strip_suffix(" keep");
    let owner = value::number(kept.unwrap_or(text).as_bytes(), 0..=u32::MAX)?;
    let Parts { env, displays, .. } = parts;
    match kept {
        Some(_) => env.screens.hand_over(visit.screen, owner, env.effects),
        None => env.screens.end_session(visit.screen, owner, *displays, env.effects),
    }
    Ok(())
}

pub(super) fn screen_map(state: State<'_>, visit: Visit) -> Vec<u8> {
    visit.screen(state).settings().screen_map_bytes()
}

pub(super) fn set_screen_map(parts: &mut Parts<'_>, visit: Visit, written: &[u8]) -> Result<()> {
    parts.configure(visit.screen, visit.caller.is_root(), |settings| settings.set_screen_map(written))
}

pub(super) fn font(state: State<'_>, visit: Visit) -> Vec<u8> {
    with_newline(FONT.get(visit.screen(state).settings()))
}

pub(super) fn set_font(parts: &mut Parts<'_>, visit: Visit, written: &[u8]) -> Result<()> {
    if checked(&table::FONT, written)? != "next" {
        return visit.set_field(parts, &FONT, written);
    }
    let mut names: Vec<String> = parts.env.screens.fonts().all().map(|font| font.name().into()).collect();
    let screen = visit.screen(parts.state());
    let current = screen.settings().font.as_deref().unwrap_or(screen.layout().font.name());
    let next = names.iter().position(|name| name == current).map_or(0, |index| index + 1);
    names.rotate_left(next);
    // Those that the mode cannot show are passed over.
    let is_taken = names.iter().any(|name| visit.set_field(parts, &FONT, name.as_bytes()).is_ok());
    if is_taken { Ok(()) } else { Err(Refusal::new(EOPNOTSUPP, "no font suits the mode")) }
}

pub(super) fn history(state: State<'_>, visit: Visit) -> Vec<u8> {
    with_newline(HISTORY.get(visit.screen(state).settings()))
}

pub(super) fn set_history(parts: &mut Parts<'_>, visit: Visit, written: &[u8]) -> Result<()> {
    if checked(&table::HISTORY, written)? != "clear" {
        return visit.set_field(parts, &HISTORY, written);
    }
    parts.env.screens[visit.screen].clear_history(parts.env.effects);
    Ok(())
}

pub(super) fn view(state: State<'_>, visit: Visit) -> Vec<u8> {
    with_newline(visit.screen(state).terminal().view_offset().to_string())
}

pub(super) fn set_view(parts: &mut Parts<'_>, visit: Visit, written: &[u8]) -> Result<()> {
    let screen = &mut parts.env.screens[visit.screen];
    let lines = match checked(&table::VIEW, written)?.as_str() {
        "top" => isize::MAX,
        relative if relative.starts_with(['+', '-']) => values::parse(relative)?,
        absolute => values::parse::<isize>(absolute)? - screen.terminal().view_offset() as isize,
    };
    screen.scroll_view(lines, parts.env.effects);
    Ok(())
}

pub(super) fn controls(state: State<'_>, visit: Visit) -> Vec<u8> {
    with_newline(values::show_switch(visit.screen(state).shows_controls()))
}

pub(super) fn set_controls(parts: &mut Parts<'_>, visit: Visit, written: &[u8]) -> Result<()> {
    let on = values::switch(&checked(&table::CONTROLS, written)?)?;
    parts.env.screens[visit.screen].set_display_controls(on, parts.env.effects)
}

pub(super) fn locks(state: State<'_>, visit: Visit) -> Vec<u8> {
    with_newline(visit.screen(state).locks().to_string())
}

pub(super) fn set_locks(parts: &mut Parts<'_>, visit: Visit, written: &[u8]) -> Result<()> {
    let locks = values::parse(&checked(&table::LOCKS, written)?)?;
    parts.env.screens[visit.screen].set_locks(locks, parts.env.effects);
    Ok(())
}

pub(super) fn size(parts: &mut Parts<'_>, visit: Visit) -> Opened {
    visit.subscribe(parts, Interest::Size);
    Ok(Box::new(SizeFile(visit)))
}

struct SizeFile(Visit);

impl File for SizeFile {
    fn get(&self, state: State<'_>) -> Result<Vec<u8>> {
        Ok(with_newline(self.0.screen(state).layout().size.to_string()))
    }

    fn set(&mut self, parts: &mut Parts<'_>, value: &[u8]) -> Result<()> {
        self.0.set_field(parts, &GEOMETRY, value)
    }

    fn close(&mut self, parts: &mut Parts<'_>) {
        self.0.unsubscribe(parts, Interest::Size);
    }
}

pub(super) fn content(parts: &mut Parts<'_>, visit: Visit, report: fn(&Screen) -> Result<Vec<u8>>) -> Opened {
    visit.make_cells(parts)?;
    visit.subscribe(parts, Interest::Text);
    Ok(Box::new(Content { visit, report }))
}

struct Content {
    visit: Visit,
    report: fn(&Screen) -> Result<Vec<u8>>,
}

impl File for Content {
    fn get(&self, state: State<'_>) -> Result<Vec<u8>> {
        (self.report)(self.visit.screen(state))
    }

    fn close(&mut self, parts: &mut Parts<'_>) {
        self.visit.unsubscribe(parts, Interest::Text);
    }
}

pub(super) fn graphics(parts: &mut Parts<'_>, visit: Visit) -> Opened {
    let head = visit.screen(parts.state()).settings().head;
    parts.displays.leases_mut().grant(parts.env.system, visit.screen, head, visit.caller.uid)?;
    Ok(Box::new(Graphics(visit)))
}

struct Graphics(Visit);

impl File for Graphics {
    fn get(&self, state: State<'_>) -> Result<Vec<u8>> {
        let head = self.0.screen(state).settings().head;
        let paths =
            ["mapped", "dumbfb"].map(|kind| format!("/scheme/visual/{head}/{kind}/{}", self.0.screen));
        Ok(with_newline(values::lines(paths)))
    }

    fn close(&mut self, parts: &mut Parts<'_>) {
        let head = self.0.screen(parts.state()).settings().head;
        parts.displays.leases_mut().revoke(parts.env.system, self.0.screen, head);
    }
}

pub(super) fn search(_: &mut Parts<'_>, visit: Visit) -> Opened {
    Ok(Box::new(SearchFile { visit, paused: None }))
}

struct SearchFile {
    visit: Visit,
    /// The search whose write is being held.
    paused: Option<Search>,
}

impl File for SearchFile {
    fn set(&mut self, parts: &mut Parts<'_>, value: &[u8]) -> Result<()> {
        let needle = value::text(value)?;
        if needle.is_empty() {
            return Err(Refusal::invalid("expected the text to search for"));
        }
        let env = &mut parts.env;
        let screen = &mut env.screens[self.visit.screen];
        let resumed = self.paused.take().filter(|paused| paused.needle() == needle);
        let mut search = resumed.unwrap_or_else(|| Search::above_mark(screen.terminal(), needle));
        match search.advance(screen.terminal(), || env.system.now())? {
            Progress::Found(span) => {
                screen.reveal(span.start.line, env.effects)?;
                screen.highlight(Some(span), env.effects);
                Ok(())
            }
            Progress::NotFound => Err(Refusal::new(ENOENT, "the text is not found")),
            Progress::Paused => {
                self.paused = Some(search);
                env.screens.queue_search(self.visit.caller.handle, env.system.now());
                Err(Refusal::WAIT)
            }
        }
    }
}
