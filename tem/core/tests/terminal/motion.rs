//! The cursor, wrapping, margins, tabs and saved cursors.

use crate::{cases, empty, screen};

cases! { empty();
    text_wraps: "abcdefg" => "abcde|fg||", (1, 2);
    the_last_column_holds_the_cursor: "abcde" => "abcde|||", (0, 4);
    a_line_end_after_a_full_row_adds_no_row: "abcde\r\nf" => "abcde|f||", (1, 1);
    backspace_cancels_a_pending_wrap: "abcde\x08X" => "abcXe|||", (0, 4);
    a_style_keeps_a_pending_wrap: "abcde\x1b[1mf" => "abcde|f||", (1, 1);
    a_tab_keeps_a_pending_wrap: "abcde\tf" => "abcde|f||", (1, 1);
    mode_41_makes_a_tab_wrap: "\x1b[?41habcde\tf" => "abcde|    f||", (1, 4);
    erasing_cancels_a_pending_wrap: "abcde\x1b[Kf" => "abcdf|||", (0, 4);
    without_autowrap_the_last_column_is_overwritten: "\x1b[?7labcdefg" => "abcdg|||", (0, 4);
    line_feeds_keep_the_column: "a\nb\x0bc\x0cd" => "a| b|  c|   d", (3, 4);
    new_line_mode_adds_a_return: "\x1b[20ha\nb" => "a|b||", (1, 1);
    next_line_and_reverse_index: "a\x1bEb\x1bM\x1bMc" => " c|a|b|", (0, 2);
    addresses_stop_at_the_edges: "\x1b[99;99Hx\x1b[0;0fy" => "y|||    x", (0, 1);
    relative_moves: "\x1b[2B\x1b[3C\x1b[A\x1b[2D" => "|||", (1, 1);
    moves_to_a_line_start: "ab\x1b[2Ec\x1b[Fd" => "ab|d|c|", (1, 1);
    absolute_rows_and_columns: "\x1b[3d\x1b[4Ga\x1b[2`b" => "|| b a|", (2, 2);
    relative_rows_and_columns: "\x1b[2e\x1b[3a" => "|||", (2, 3);
    backspace_stops_at_the_edge: "\n\x08" => "|||", (1, 0);
    reverse_wrap_goes_to_the_row_above: "\x1b[?45h\n\n\x1b[7D" => "|||", (0, 3);
    reverse_wrap_goes_from_top_to_bottom: "\x1b[?45h\x1b[2;3r\x1b[2H\x08" => "|||", (2, 4);
    reverse_wrap_counts_a_pending_wrap: "\x1b[?45habcde\x08X" => "abcdX|||", (0, 4);
    margins_stop_vertical_moves: "\x1b[2;3r\x1b[2H\x1b[9Ba\x1b[9Ab" => "| b|a|", (1, 2);
    a_line_feed_below_the_margins_does_not_scroll: "a\x1b[1;2r\x1b[4H\n\nb" => "a|||b", (3, 1);
    a_region_of_one_row_is_refused: "ab\x1b[2;2r" => "ab|||", (0, 2);
    origin_mode_counts_from_the_margins: "\x1b[?69h\x1b[2;3r\x1b[2;4s\x1b[?6ha\x1b[9;9Hb" => "| a|   b|", (2, 3);
    text_wraps_between_side_margins: "\x1b[?69h\x1b[2;3sabcdef" => "abc| de| f|", (2, 2);
    return_goes_to_the_left_margin: "\x1b[?69h\x1b[2;4s\x1b[4G\ra\x1b[G\rb" => "ba|||", (0, 1);
    side_margins_need_their_mode: "\x1b[2;3sabcde" => "abcde|||", (0, 4);
    side_margins_end_with_their_mode: "\x1b[?69h\x1b[2;3s\x1b[?69labcde" => "abcde|||", (0, 4);
    a_cursor_is_saved_and_restored: "\x1b[2;3H\x1b7\x1b[H\x1b8a\x1b[s\x1b[H\x1b[ub" => "|  ab||", (1, 4);
    a_saved_cursor_keeps_a_pending_wrap: "abcde\x1b7\x1b[H\x1b8f" => "abcde|f||", (1, 1);
    a_saved_cursor_keeps_origin_mode: "\x1b[2;3r\x1b[?6h\x1b7\x1b[?6l\x1b8\x1b[Ha" => "|a||", (1, 1);
    restoring_without_saving_goes_home: "\x1b[2;3H\x1b8" => "|||", (0, 0);
    each_screen_has_its_saved_cursor: "\x1b[2;2H\x1b7\x1b[?47h\x1b[3;3H\x1b7\x1b[?47l\x1b8" => "|||", (1, 1);
    memory_lock_holds_the_rows_above: "a\r\n\x1blb\r\nc\r\nd\r\ne\x1bm" => "a|c|d|e", (3, 1);
    a_double_row_wraps_at_half: "\x1b#6abc" => "ab|c||", (1, 1);
    a_soft_reset_clears_margins_and_modes: "\x1b[2;3r\x1b[?6h\x1b[4ha\x1b[!p\x1b[2Hb" => "|b||", (1, 1);
    modes_are_saved_and_restored: "\x1b[?7s\x1b[?7l\x1b[?7rabcdef" => "abcde|f||", (1, 1);
}

cases! { screen(20, 1);
    tabs_are_every_eighth_column: "\ta\tb\tc" => "        a       b  c", (0, 19);
    tabs_are_set_and_cleared: "\x1b[4G\x1bH\x1b[9G\x1b[g\r\ta\tb" => "   a            b", (0, 17);
    all_tabs_are_cleared: "\x1b[3g\t" => "", (0, 19);
    standard_tabs_come_back: "\x1b[3g\x1b[?5W\t" => "", (0, 8);
    counted_tabs: "\x1b[2Ia\x1b[2Zb\x1b[9Zc" => "c       b       a", (0, 1);
    tabs_stop_at_the_right_margin: "\x1b[?69h\x1b[1;6s\t" => "", (0, 5);
}
