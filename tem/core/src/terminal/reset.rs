//! The resets, and the defaults that they return to.

use super::{Area, Pen, Registers, SavedCursor, Terminal};
use crate::charset::Charsets;
use crate::defined_keys::DefinedKeys;
use crate::grid::Grid;
use crate::parser::Parser;
use crate::soft_font::SoftFont;
use crate::tabs::Tabs;
use crate::{Color, Defaults, Emulation, Host, Modes, Options, Palette, Size, Style};

impl Registers {
    pub(super) fn initial(size: Size, defaults: &Defaults, options: Options) -> Self {
        let pen = Pen { style: Style::PLAIN.with_attrs(defaults.attrs), ..Pen::HOME };
        let mut regs = Self {
            pen,
            margins: Area::whole(size),
            modes: Modes::INITIAL,
            saved_cursors: [SavedCursor { pen, origin: false }; 2],
            saved_modes: 0,
            cursor_style: defaults.cursor,
            mouse_tracking: 0,
            mouse_encoding: 0,
            level: 4,
            leds: 0,
            last_char: '\0',
            sun_scroll: 1,
            tabs: Tabs::EVERY_EIGHTH,
            cluster_is_open: false,
            key_protocols: Default::default(),
            told: Default::default(),
        };
        regs.modes.set(Modes::GRAPHEME_CLUSTERS, options.grapheme_clusters);
        regs.modes.set(Modes::UTF8, defaults.utf8);
        regs.choose_meta(defaults.meta_eighth_bit);
        regs.saved_modes = Terminal::saved_modes_of(regs.modes);
        regs
    }

    /// Sending ESC has to be a mode of its own: readline sets the eighth-bit mode whenever it starts.
    fn choose_meta(&mut self, eighth_bit: bool) {
        self.modes.set(Modes::META_EIGHTH_BIT, eighth_bit);
        self.modes.set(Modes::META_SENDS_ESCAPE, !eighth_bit);
    }
}

impl Terminal<'_> {
    /// DECSTR. The text and the cursor's place stay.
    pub(super) fn soft_reset(&mut self) {
        let cleared = Modes::KEYBOARD_LOCKED
            | Modes::INSERT
            | Modes::APPLICATION_CURSOR
            | Modes::APPLICATION_KEYPAD
            | Modes::ORIGIN
            | Modes::SIDE_MARGINS
            | Modes::REVERSE_WRAP
            | Modes::NATIONAL
            | Modes::ISO_PROTECTION
            | Modes::DEC_PROTECTION;
        let style = Style::PLAIN.with_attrs(self.defaults.attrs);
        self.regs.modes = (self.regs.modes - cleared) | Modes::AUTO_WRAP | Modes::CURSOR_VISIBLE;
        self.regs.margins = Area::whole(self.size());
        self.regs.pen =
            Pen { style, underline_color: Color::Default, charsets: Charsets::INITIAL, ..self.regs.pen };
        self.regs.key_protocols = Default::default();
        self.regs.cursor_style = self.defaults.cursor;
        *self.saved_cursor() = SavedCursor { pen: Pen { style, ..Pen::HOME }, origin: false };
        self.choose_printer();
    }

    /// RIS.
    pub(super) fn full_reset(&mut self, host: &mut dyn Host) {
        if self.mode(Modes::COLUMNS_132) {
            self.change_width(80, host);
        }
        self.reset();
        host.reset();
    }

    /// Does what `ESC c` does: all that programs set is forgotten, and the screen and history are erased.
    /// The size and the owner's settings stay.
    pub fn reset(&mut self) {
        self.erase_history();
        self.reset_modes();
        self.hidden = Grid::absent();
        self.clear_screen();
        #[cfg(feature = "alloc")]
        {
            self.extras = Default::default();
        }
        self.soft_font = SoftFont::new(self.memory);
        self.keys = DefinedKeys::new(self.memory);
        self.reset_labels();
        self.palette = self.default_palette();
        (self.view, self.selection) = (None, None);
        self.damage_colors();
        self.grid.changes.soft_font = true;
        self.finish_change();
    }

    fn reset_modes(&mut self) {
        self.use_alternate_screen(false);
        self.set_reverse_screen(false);
        self.regs = Registers::initial(self.size(), &self.defaults, self.options);
        self.parser = Parser::GROUND;
        self.abandon_image();
        self.choose_printer();
    }

    /// Forgets all of a session: a [reset](Self::reset), and what the parser held and counted.
    pub fn wipe(&mut self) {
        self.string.release();
        self.unknown_sequences = 0;
        self.reset();
    }

    /// Changes the emulation. Modes are reset; the text and the cursor's place stay.
    pub fn set_emulation(&mut self, emulation: Emulation) {
        if emulation != self.emulation {
            let Pen { row, col, .. } = self.regs.pen;
            self.emulation = emulation;
            self.reset_modes();
            self.place(row, col);
            self.finish_change();
        }
    }

    pub fn defaults(&self) -> &Defaults {
        &self.defaults
    }

    /// Changes the defaults. Those that differ take effect at once.
    pub fn set_defaults(&mut self, new: Defaults) {
        let old = core::mem::replace(&mut self.defaults, new);
        let (before, wanted) = (self.palette.clone(), self.default_palette());
        if new.foreground != old.foreground {
            self.palette.foreground = wanted.foreground;
        }
        if new.background != old.background {
            self.palette.background = wanted.background;
        }
        for index in (0..new.colors.len()).filter(|index| new.colors[*index] != old.colors[*index]) {
            self.palette.colors[index] = new.colors[index];
        }
        if self.palette != before {
            self.damage_colors();
        }
        if new.attrs != old.attrs {
            self.set_pen_attrs(old.attrs, false);
            self.set_pen_attrs(new.attrs, true);
        }
        if new.cursor != old.cursor {
            self.regs.cursor_style = new.cursor;
        }
        if new.meta_eighth_bit != old.meta_eighth_bit {
            self.regs.choose_meta(new.meta_eighth_bit);
        }
        if new.utf8 != old.utf8 {
            self.regs.modes.set(Modes::UTF8, new.utf8);
        }
    }

    pub fn options(&self) -> Options {
        self.options
    }

    /// Changes the options. Those that differ take effect at once.
    pub fn set_options(&mut self, new: Options) {
        if core::mem::replace(&mut self.options, new).grapheme_clusters != new.grapheme_clusters {
            self.set_cluster_mode(new.grapheme_clusters);
        }
    }

    pub(super) fn default_palette(&self) -> Palette {
        let mut palette = Palette::XTERM;
        palette.colors[..16].copy_from_slice(&self.defaults.colors);
        let choose = |own, standard| if own == Color::Default { standard } else { own };
        palette.foreground = choose(self.defaults.foreground, palette.foreground);
        palette.background = choose(self.defaults.background, palette.background);
        palette
    }
}
