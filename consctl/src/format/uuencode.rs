//! Uuencoded files, as syscons fonts and screen maps are shipped.

use alloc::vec::Vec;

use super::bytes::reserve;
use crate::error::{Result, bail};

fn is_begin(line: &str) -> bool {
    line.split_whitespace().next().is_some_and(|word| word.eq_ignore_ascii_case("begin"))
}

/// The data that `text` encodes, or `None` if it has no `begin` line.
pub(super) fn decode(text: &str) -> Result<Option<Vec<u8>>> {
    let mut lines = text.lines().zip(1..);
    if !lines.any(|(line, _)| is_begin(line)) {
        return Ok(None);
    }
    let mut data = Vec::new();
    reserve(&mut data, text.len())?;
    // Old encoders write zeros as spaces, which editors trim from the ends of lines. Others use backquotes.
    let may_be_trimmed = !lines.clone().any(|(line, _)| line.trim().len() > 1 && line.contains('`'));
    for (line, number) in lines {
        let line = line.trim();
        if line.eq_ignore_ascii_case("end") {
            return Ok(Some(data));
        }
        if let Some(stray) = line.chars().find(|c| !(' '..='`').contains(c)) {
            bail!("line {number}: '{stray}' cannot occur in uuencoded data");
        }
        let mut values = line.bytes().map(|c| (c - b' ') & 63);
        let length = usize::from(values.next().unwrap_or(0));
        let shortest = if may_be_trimmed { 0 } else { (length * 4).div_ceil(3) };
        // One more character is a checksum, which some encoders add.
        if !(shortest..=length.div_ceil(3) * 4 + 1).contains(&values.len()) {
            bail!("line {number} does not hold the {length} bytes that it announces");
        }
        let end = data.len() + length;
        while data.len() < end {
            let group = (0..4).fold(0, |group, _| group << 6 | u32::from(values.next().unwrap_or(0)));
            data.extend_from_slice(&group.to_be_bytes()[1..]);
        }
        data.truncate(end);
    }
    bail!("the uuencoded data is cut short: it has no 'end' line")
}

#[cfg(test)]
mod tests {
    use alloc::string::ToString;

    use super::*;

    #[test]
    fn zeros_may_be_backquotes_spaces_or_trimmed_spaces() {
        for line in ["%0V%T````", "%0V%T    ", "%0V%T"] {
            let text = alloc::format!("a note\nbegin 644 x\n{line}\n`\nend\n");
            assert_eq!(decode(&text), Ok(Some(b"Cat\0\0".to_vec())));
        }
    }

    #[test]
    fn damage_is_reported() {
        let message = |text| decode(text).unwrap_err().to_string();
        assert_eq!(message("begin 644 x\n#0v%T\nend\n"), "line 2: 'v' cannot occur in uuencoded data");
        assert!(message("begin 644 x\n#0V%T#0V%T\nend\n").contains("line 2 does not hold"));
        assert!(message("begin 644 x\n%0V%T`\nend\n").contains("line 2 does not hold"));
        assert!(message("begin 644 x\n#0V%T\n").contains("no 'end' line"));
    }
}
