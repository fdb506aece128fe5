//! The command line of vidcontrol(1).

mod output;

use alloc::string::String;
use alloc::vec::Vec;

use self::output::Output;
pub(crate) use self::output::modes;
use crate::console::{Console, LATER_SCREENS, screen_file, setting_file};
use crate::error::{Context, Error, Quoted, Result, bail, error};
use crate::flags::{Flag, Grammar};
use crate::format::font::{Options, Size};
use crate::plan::{Loaded, Plan};
use crate::{bsd_words, mode, settings, suggest, syntax, transaction};

#[rustfmt::skip]
const GRAMMAR: Grammar = Grammar {
    program: "consctl",
    flags: &[
        ('b', &["COLOR"]), ('C', &[]), ('c', &["normal|blink|destructive"]), ('d', &[]), ('f', &["[SIZE] FILE"]),
        ('g', &["COLSxROWS"]), ('H', &[]), ('h', &["LINES"]), ('i', &["adapter|mode|active"]), ('L', &[]),
        ('l', &["SCREEN_MAP"]), ('M', &["CHAR"]), ('m', &["on|off"]), ('P', &[]), ('p', &[]),
        ('r', &["FOREGROUND", "BACKGROUND"]), ('S', &["on|off"]), ('s', &["SCREEN"]), ('t', &["SECONDS|off"]),
        ('x', &[]),
    ],
};

/// A command line taken apart, but not yet checked against the console.
#[derive(Default)]
pub(crate) struct CommandLine<'a> {
    flags: Vec<Flag<'a>>,
    mode: Option<&'a str>,
    colors: Vec<&'a str>,
    show: bool,
}

/// `commands` are the words that might have been meant in place of an unknown operand.
pub(crate) fn run(console: &mut Console, arguments: &[&str], commands: &[&str], json: bool) -> Result<()> {
    let line = CommandLine::parse(arguments, commands)?;
    let outputs = line.outputs()?;
    let needs_screen = line.mode.is_some()
        || !line.colors.is_empty()
        || line.flags.iter().any(|flag| "bCcdfghLlPpr".contains(flag.letter));
    // Found once, so that -s does not move the other flags to the screen it switches to.
    let screen = if needs_screen { console.screen()? } else { console.screen().unwrap_or(1) };
    let mut plan = Plan::new(console);
    line.plan(&mut plan, &[screen])?;
    let changes = plan.changes;
    let render = |console: &mut Console| {
        outputs.iter().map(|output| output.render(console, screen, json)).collect::<Result<Vec<_>>>()
    };
    transaction::apply(console, &changes, render)?.iter().try_for_each(|output| console.print(output))
}

impl<'a> CommandLine<'a> {
    pub(crate) fn parse(arguments: &[&'a str], commands: &[&str]) -> Result<Self> {
        let mut line = Self::default();
        let mut arguments = arguments.iter().copied();
        while let Some(argument) = arguments.next() {
            match argument.strip_prefix('-') {
                Some("-") => {
                    arguments.by_ref().try_for_each(|operand| line.add_operand(operand, commands))?
                }
                Some(letters) if !letters.is_empty() => line.add_flags(argument, &mut arguments)?,
                _ => line.add_operand(argument, commands)?,
            }
        }
        Ok(line)
    }

    fn add_flags(&mut self, word: &'a str, rest: &mut (impl Iterator<Item = &'a str> + Clone)) -> Result<()> {
        for mut flag in GRAMMAR.parse(word, rest)? {
            let file_follows = rest.clone().next().is_some_and(|next| !next.starts_with('-'));
            if flag.letter == 'f' && syntax::size(flag.arguments[0]).is_some() && file_follows {
                flag.arguments.extend(rest.next());
            }
            self.flags.push(flag);
        }
        Ok(())
    }

    fn add_operand(&mut self, operand: &'a str, commands: &[&str]) -> Result<()> {
        match syntax::color(operand) {
            _ if operand.eq_ignore_ascii_case("show") => self.show = true,
            Ok(_) if self.colors.len() == 2 => {
                bail!("{} is a third colour; give a foreground and at most a background", Quoted(operand))
            }
            Ok(_) => self.colors.push(operand),
            Err(_) if mode::is_meant(operand) => {
                if let Some(first) = self.mode.replace(operand) {
                    bail!("{} is a second mode, after {}; give one", Quoted(operand), Quoted(first));
                }
            }
            Err(not_a_color) if !self.colors.is_empty() => return Err(not_a_color),
            Err(_) => return Err(unknown_operand(operand, commands)),
        }
        Ok(())
    }

    fn flags(&self, letter: char) -> impl Iterator<Item = &Flag<'a>> {
        self.flags.iter().filter(move |flag| flag.letter == letter)
    }

    fn has(&self, letter: char) -> bool {
        self.flags(letter).next().is_some()
    }

    pub(crate) fn outputs(&self) -> Result<Vec<Output>> {
        let history = self.has('H');
        let mut outputs = Vec::new();
        for flag in &self.flags {
            outputs.push(match (flag.letter, &flag.arguments[..]) {
                ('d', _) => Output::ScreenMap { hexadecimal: self.has('x') },
                ('P', _) => Output::Text { history },
                ('p', _) => Output::Dump,
                ('i', [topic]) => Output::about(topic).within(flag.spelling())?,
                _ => continue,
            });
        }
        if history && (self.has('p') || !self.has('P')) {
            bail!("-H goes with -P alone: a -p dump has one byte for its number of rows");
        }
        outputs.extend(self.show.then_some(Output::Colors));
        Ok(outputs)
    }

    /// Plans the changes to `screens`.
    pub(crate) fn plan(&self, plan: &mut Plan, screens: &[u32]) -> Result<()> {
        let mut fonts = Vec::new();
        for flag in self.flags('f') {
            fonts.push(plan.about(flag.spelling(), |plan| load_font(plan, &flag.arguments))?);
        }
        for (index, &screen) in screens.iter().enumerate() {
            let mode = match self.mode {
                Some(name) => Some(plan.about(name.into(), |plan| set_mode(plan, screen, name))?),
                None => None,
            };
            if !fonts.is_empty() {
                plan.about("-f".into(), |plan| use_font(plan, screen, mode.as_deref(), &fonts))?;
            }
            // Clearing history comes last of all, as even -h may fail.
            let in_order = self.flags.iter().filter(|flag| flag.letter != 'C').chain(self.flags('C'));
            for flag in in_order.filter(|flag| index == 0 || !"MmSst".contains(flag.letter)) {
                plan.about(flag.spelling(), |plan| plan_flag(plan, screen, flag))?;
            }
            if !self.colors.is_empty() {
                plan.about(self.colors.join(" "), |plan| set_colors(plan, screen, &self.colors))?;
            }
        }
        Ok(())
    }
}

fn unknown_operand(operand: &str, commands: &[&str]) -> Error {
    let kinds = if commands.is_empty() { "a mode or a colour" } else { "a command, a mode or a colour" };
    match suggest::nearest(operand, commands.iter().chain(&tem_settings::COLORS).chain(&["show"])) {
        Some(nearest) => error!("{} is not {kinds}; did you mean {nearest}?", Quoted(operand)),
        None => error!("{} is not {kinds}; see 'consctl --help'", Quoted(operand)),
    }
}

fn plan_flag(plan: &mut Plan, screen: u32, flag: &Flag) -> Result<()> {
    let argument = flag.arguments.join(" ");
    let (name, value) = match flag.letter {
        'b' => ("border", argument.as_str()),
        'C' => ("history", "clear"),
        'c' => ("cursor", bsd_words::cursor(&argument)?),
        'g' => ("geometry", &*argument),
        'h' => ("history", &*argument),
        'L' => ("screenmap", "default"),
        'l' => ("screenmap", &*argument),
        'M' => ("mouse.char", &*argument),
        'm' => ("mouse.pointer", &*argument),
        'r' => ("reverse-colors", &*argument),
        'S' => ("switching", &*argument),
        's' => ("active", &*argument),
        't' => ("blank", &*argument),
        _ => return Ok(()),
    };
    plan.set(settings::find(name)?, screen, value)
}

fn set_mode(plan: &mut Plan, screen: u32, name: &str) -> Result<String> {
    let mode = plan.mode(screen, name)?;
    plan.set(settings::find("geometry")?, screen, "auto")?;
    plan.set(settings::find("mode")?, screen, &mode)?;
    Ok(mode)
}

fn load_font(plan: &mut Plan, arguments: &[&str]) -> Result<Loaded> {
    let (size, file) = match arguments {
        [size, file] => (Some(size.parse()?), file),
        [.., file] => (None, file),
        [] => bail!("no file is named"),
    };
    plan.load_font_file(file, None, &Options { size, ..Options::default() })
}

/// syscons keeps a font for each size and shows the one that the mode calls for. A text mode does the same here,
/// by tem's choice among loaded fonts. A pixel mode can show any size, so it takes the font that it is given.
pub(crate) fn use_font(plan: &mut Plan, screen: u32, new_mode: Option<&str>, fonts: &[Loaded]) -> Result<()> {
    // Screens that do not exist yet will be like the first.
    let like = if screen == LATER_SCREENS { plan.screens().first().copied().unwrap_or(1) } else { screen };
    let status = plan.console.report(&screen_file(like, "status")).ok();
    let status = |name| status.as_ref().map_or("", |status| status.get(name));
    let current: Option<Size> = plan.font_size_in_use();
    let same_size = fonts.iter().rfind(|font| font.size == current);
    let unfit = fonts.iter().find(|font| !font.size.is_some_and(|size| size.fits_text_mode()));
    let font = match (mode::is_text(new_mode.unwrap_or(status("mode"))), unfit) {
        (true, Some(Loaded { name, .. })) => {
            bail!("a text mode takes 8x8, 8x10, 8x14 or 8x16, which {name} is not; set a pixel mode first")
        }
        (true, None) if new_mode.is_some() => "auto",
        (true, None) => same_size.map_or("auto", |font| &font.name),
        (false, _) => same_size.or(fonts.last()).map_or("auto", |font| &font.name),
    };
    plan.set(settings::find("font")?, screen, font)
}

/// Keeps the background if none is given, and the attributes.
fn set_colors(plan: &mut Plan, screen: u32, colors: &[&str]) -> Result<()> {
    let setting = settings::find("colors")?;
    let current = plan.console.value(&setting_file(setting, screen)).unwrap_or_default();
    let words: Vec<&str> =
        colors.iter().copied().chain(current.split_whitespace().skip(colors.len())).collect();
    plan.set(setting, screen, &words.join(" "))
}
