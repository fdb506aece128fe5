//! Names for a backtrace, from a table that the kernel's build makes.

/// Finds `address` in a table of lines `START SIZE NAME`, the numbers in hexadecimal. Gives the function's
/// name and how far into it the address lies. Lines of another form are skipped.
pub fn find_symbol(table: &str, address: usize) -> Option<(&str, usize)> {
    table.lines().find_map(|line| {
        let (start, rest) = line.split_once(' ')?;
        let offset = address.checked_sub(usize::from_str_radix(start, 16).ok()?)?;
        let (size, name) = rest.split_once(' ')?;
        (offset < usize::from_str_radix(size, 16).ok()?).then_some((name, offset))
    })
}
