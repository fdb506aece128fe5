//! The switches that programs set.

bitflags::bitflags! {
    /// A terminal's on-or-off modes.
    #[derive(Clone, Copy, Debug, PartialEq, Eq)]
    pub struct Modes: u64 {
        /// KAM: keys send nothing.
        const KEYBOARD_LOCKED = 1 << 0;
        /// CRM: controls are shown, not obeyed.
        const DISPLAY_CONTROLS = 1 << 1;
        /// IRM.
        const INSERT = 1 << 2;
        /// SRM. While it is reset, what keys send is also to be written to the screen.
        const NO_LOCAL_ECHO = 1 << 3;
        /// LNM.
        const NEW_LINE = 1 << 4;
        /// DECCKM.
        const APPLICATION_CURSOR = 1 << 5;
        /// DECANM; reset in VT52 mode.
        const ANSI = 1 << 6;
        /// DECCOLM.
        const COLUMNS_132 = 1 << 7;
        /// DECSCLM. It is remembered and reported; scrolling always jumps.
        const SMOOTH_SCROLL = 1 << 8;
        /// DECSCNM: the default foreground and background change places.
        const REVERSE_SCREEN = 1 << 9;
        /// DECOM.
        const ORIGIN = 1 << 10;
        /// DECAWM.
        const AUTO_WRAP = 1 << 11;
        /// DECARM: a held key repeats.
        const AUTO_REPEAT = 1 << 12;
        /// DECPFF.
        const PRINT_FORM_FEED = 1 << 13;
        /// DECPEX.
        const PRINT_WHOLE_SCREEN = 1 << 14;
        /// DECTCEM.
        const CURSOR_VISIBLE = 1 << 15;
        /// DECCOLM may change the width.
        const ALLOW_132 = 1 << 16;
        /// A tab carries out a pending wrap first, as more(1) expects.
        const TAB_WRAPS = 1 << 17;
        /// DECNRCM.
        const NATIONAL = 1 << 18;
        /// Backspace goes back over the start of a row.
        const REVERSE_WRAP = 1 << 19;
        /// DECNKM, DECKPAM.
        const APPLICATION_KEYPAD = 1 << 20;
        /// DECBKM: the Backspace key sends BS, not DEL.
        const BACKSPACE_SENDS_BS = 1 << 21;
        /// DECLRMM.
        const SIDE_MARGINS = 1 << 22;
        const FOCUS_REPORTS = 1 << 23;
        /// On the alternate screen the wheel sends cursor keys.
        const ALTERNATE_SCROLL = 1 << 24;
        /// Alt sets the eighth bit, unless `META_SENDS_ESCAPE` is set.
        const META_EIGHTH_BIT = 1 << 25;
        const META_SENDS_ESCAPE = 1 << 26;
        const BRACKETED_PASTE = 1 << 27;
        /// Mode 2026: the program is in the middle of a frame, so drawing should wait a little.
        const SYNCHRONIZED = 1 << 28;
        /// The alternate screen is shown.
        const ALTERNATE_SCREEN = 1 << 29;
        /// S8C1T: replies and keys use C1 controls.
        const EIGHT_BIT_REPLIES = 1 << 30;
        const UTF8 = 1 << 31;
        /// DECSACE: attribute changes take a rectangle, not a stream.
        const RECTANGLE_EXTENT = 1 << 32;
        /// Protection was last set by SPA, so that plain erasing honours it too.
        const ISO_PROTECTION = 1 << 33;
        /// DECUDK may not change the defined keys.
        const KEYS_LOCKED = 1 << 34;
        /// Protection was last set by DECSCA. With neither kind, as after a soft reset, none holds.
        const DEC_PROTECTION = 1 << 35;
        /// Mode 2027: a grapheme cluster takes one cell or two.
        const GRAPHEME_CLUSTERS = 1 << 36;
        /// Mode 2031: a change between a dark and a light background is reported.
        const DARKNESS_REPORTS = 1 << 37;
        /// Mode 2048: a change of size is reported.
        const SIZE_REPORTS = 1 << 38;
        /// DECSDM: an image goes to the top left corner, and neither scrolls nor moves the cursor.
        const SIXEL_DISPLAY = 1 << 39;
        /// Mode 8452: an image leaves the cursor at its right.
        const SIXEL_CURSOR_RIGHT = 1 << 40;
    }
}

impl Modes {
    pub(crate) const INITIAL: Self = Self::NO_LOCAL_ECHO
        .union(Self::ANSI)
        .union(Self::AUTO_WRAP)
        .union(Self::AUTO_REPEAT)
        .union(Self::CURSOR_VISIBLE);
}
