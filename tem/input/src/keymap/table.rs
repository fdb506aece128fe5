//! Searching the generated tables, which are text with sorted lines.

/// The lines of `table` from the first that is not `is_before`.
pub(super) fn lines_from(table: &'static str, is_before: impl Fn(&str) -> bool) -> core::str::Lines<'static> {
    // Both ends are always at the start of a line.
    let (mut low, mut high) = (0, table.len());
    while low < high {
        let before_middle = &table.as_bytes()[low..low.midpoint(high)];
        let start = before_middle.iter().rposition(|&byte| byte == b'\n').map_or(low, |at| low + at + 1);
        let line = table[start..].split_inclusive('\n').next().unwrap_or_default();
        match is_before(line) {
            true => low = start + line.len(),
            false => high = start,
        }
    }
    table[low..].lines()
}
