//! The files of one screen, besides those that are plain fields of its settings.

use alloc::rc::Rc;
use alloc::string::{String, ToString};
use alloc::vec::Vec;

use daemon::{Refusal, Result, value};
use tem_core::Modes;

use super::Who::{All, Nobody, Owner, Root};
use super::{File, Kind, Stream, Writer};
use crate::console::Console;
use crate::{reports, settings, values};

const MAP_BYTES: usize = 256;

pub(super) static FILES: [File; 20] = [
    File::new("tty", (Owner, Owner), Kind::Stream(Stream::Tty)),
    File::new("changes", (Owner, Nobody), Kind::Stream(Stream::Changes)),
    File::new("keys", (Nobody, Root), Kind::Stream(Stream::Keys)),
    File::new("switch", (Owner, Owner), Kind::Stream(Stream::Switch)),
    File::new("graphics", (Owner, Nobody), Kind::Graphics),
    File::new("text", (Owner, Nobody), Kind::Content(reports::text)),
    File::new("scrollback", (Owner, Nobody), Kind::Stream(Stream::Scrollback)),
    File::new("dump", (Owner, Nobody), Kind::Content(reports::dump)),
    File::new("cells", (Owner, Nobody), Kind::Content(reports::cells)),
    File::new("screenmap", (All, Owner), Kind::Document(screen_map, set_screen_map, MAP_BYTES)),
    File::report("status", Console::screen_status),
    File::report("term", |console, screen| console.screens[screen].settings.emulation.term().into()),
    File::setting(
        "size",
        (All, Owner),
        |console, screen| console.screens[screen].layout.size.to_string(),
        set_size,
    ),
    File::setting("font", (All, Owner), font, set_font),
    File::setting("history", (All, Owner), history, set_history),
    File::setting("view", (Owner, Owner), view, set_view),
    File::new("search", (Nobody, Owner), Kind::Search),
    File::setting("controls", (All, Owner), controls, set_controls),
    File::setting(
        "locks",
        (All, Owner),
        |console, screen| console.journal.locks(screen).to_string(),
        set_locks,
    ),
    File::setting(
        "owner",
        (All, Root),
        |console, screen| console.screens[screen].owner.to_string(),
        set_owner,
    ),
];

impl Writer<'_> {
    fn set_field(self, name: &str, text: &str) -> Result<()> {
        let field = settings::field(name).ok_or(Refusal::NOT_FOUND)?;
        self.console.configure(self.system, self.screen, self.is_root, |settings| (field.set)(settings, text))
    }

    /// Changes the terminal itself, in a way that the journal cannot replay.
    fn change_terminal(self, change: impl FnOnce(&mut tem_core::Terminal)) -> Result<()> {
        self.console.use_screen(self.system, self.screen)?;
        change(&mut self.console.screens[self.screen].terminal);
        self.console.redraw(self.screen);
        self.console.save_screen(self.system, self.screen);
        Ok(())
    }
}

fn screen_map(console: &Console, screen: usize) -> Result<Vec<u8>> {
    let map = console.screens[screen].settings.screen_map.as_ref();
    Ok(map.map_or_else(|| (0..=u8::MAX).collect(), |map| map.to_vec()))
}

fn set_screen_map(writer: Writer, bytes: &[u8]) -> Result<()> {
    let map: Option<Rc<[u8; MAP_BYTES]>> = match bytes.try_into() {
        // The identity is how the lack of a map reads, so writing that back must change nothing.
        Ok(map) => Some(Rc::new(map)).filter(|_| !bytes.iter().copied().eq(0..=u8::MAX)),
        Err(_) if value::text(bytes) == Ok("default") => None,
        Err(_) => return Err(Refusal::invalid("expected 256 bytes, or default")),
    };
    writer.console.configure(writer.system, writer.screen, writer.is_root, |settings| {
        settings.screen_map.clone_from(&map);
        Ok(())
    })
}

fn set_size(writer: Writer, text: &str) -> Result<()> {
    writer.set_field("geometry", text)
}

fn font(console: &Console, screen: usize) -> String {
    values::show_or(console.screens[screen].settings.font.as_ref(), "auto")
}

fn set_font(writer: Writer, text: &str) -> Result<()> {
    if text != "next" {
        return writer.set_field("font", text);
    }
    let Writer { console, system, screen, is_root } = writer;
    let mut names: Vec<String> = console.fonts.all().map(|font| font.name().into()).collect();
    let current = names.iter().position(|name| name == console.screens[screen].layout.font.name());
    names.rotate_left(current.map_or(0, |index| index + 1));
    // Those that the mode cannot show are passed over.
    let taken =
        names.iter().any(|name| Writer { console, system, screen, is_root }.set_field("font", name).is_ok());
    if taken { Ok(()) } else { Err(Refusal::new(syscall::EOPNOTSUPP, "no font suits the mode")) }
}

fn history(console: &Console, screen: usize) -> String {
    console.screens[screen].settings.history.to_string()
}

fn set_history(writer: Writer, text: &str) -> Result<()> {
    match text {
        "clear" => writer.change_terminal(|terminal| terminal.clear_history()),
        _ => writer.set_field("history", text),
    }
}

fn view(console: &Console, screen: usize) -> String {
    console.screens[screen].terminal.view_offset().to_string()
}

fn set_view(writer: Writer, text: &str) -> Result<()> {
    let offset = writer.console.screens[writer.screen].terminal.view_offset() as isize;
    let lines = match (text, text.parse::<isize>()) {
        ("top", _) => isize::MAX,
        (_, Ok(lines)) if text.starts_with(['+', '-']) => lines,
        (_, Ok(lines)) => lines - offset,
        (_, Err(_)) => return Err(Refusal::invalid("expected a number of lines, +LINES, -LINES or top")),
    };
    writer.console.scroll_view(writer.screen, lines);
    Ok(())
}

fn controls(console: &Console, screen: usize) -> String {
    values::show_switch(console.screens[screen].terminal.modes().contains(Modes::DISPLAY_CONTROLS))
}

fn set_controls(writer: Writer, text: &str) -> Result<()> {
    let on = values::switch(text)?;
    writer.change_terminal(|terminal| terminal.set_display_controls(on))
}

fn set_locks(writer: Writer, text: &str) -> Result<()> {
    writer.console.set_locks(writer.system, writer.screen, settings::locks(text)?);
    Ok(())
}

fn set_owner(writer: Writer, text: &str) -> Result<()> {
    let kept = text.strip_suffix(" keep");
    let owner = values::number(kept.unwrap_or(text), 0..=u32::MAX)?;
    match kept {
        Some(_) => writer.console.hand_over(writer.system, writer.screen, owner),
        None => writer.console.end_session(writer.system, writer.screen, owner),
    }
    Ok(())
}
