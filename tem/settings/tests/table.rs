//! The table against itself and against the manual.

use tem_settings::table::{BELL, BLANK_DELAY, COLORS, GEOMETRY, HEAD, LOCKS, MOUSE_CHAR, SWITCH_TIMEOUT};
use tem_settings::{ALL, Scope, Who, Word};

#[test]
fn samples_and_defaults_are_valid_and_a_checked_value_checks_as_itself() {
    for setting in ALL {
        let samples = setting.grammar.samples();
        assert!(!samples.is_empty(), "{}", setting.name());
        for value in samples.iter().map(String::as_str).chain(setting.default).chain(setting.reset) {
            let checked = setting.check(value).unwrap_or_else(|error| panic!("{}: {error}", setting.name()));
            assert_eq!(setting.check(&checked), Ok(checked));
        }
        assert!(setting.check("no such / value").is_err(), "{}", setting.name());
        assert_eq!(ALL.iter().filter(|other| other.name() == setting.name()).count(), 1);
    }
}

#[test]
fn limits_are_exact() {
    for (setting, last, beyond) in [
        (&HEAD, "3", "4"),
        (&BELL, "20Hz", "19Hz"),
        (&BELL, "2000ms", "2001ms"),
        (&BLANK_DELAY, "0", "off"),
        (&SWITCH_TIMEOUT, "86400", "86401"),
        (&SWITCH_TIMEOUT, "1ms", "0"),
        (&GEOMETRY, "2x1", "1x1"),
        (&LOCKS, "caps num", "caps none"),
    ] {
        assert_eq!(setting.check(last).as_deref(), Ok(last));
        assert!(setting.check(beyond).is_err(), "{beyond}");
    }
}

#[test]
fn other_spellings_become_the_servers_own() {
    assert_eq!(COLORS.check(" Gray, BLUE bold\r\n").unwrap(), "grey blue bold");
    assert_eq!(MOUSE_CHAR.check("0xD0").unwrap(), "208");
    assert_eq!(SWITCH_TIMEOUT.check("5s").unwrap(), "5");
}

#[test]
fn a_refusal_quotes_the_value_and_names_the_choices() {
    assert_eq!(HEAD.check("\x1b7").unwrap_err().to_string(), "'\\u{1b}7' is not valid; choose 0 to 3");
}

/// The row of a page's tables that describes a file.
fn row<'a>(page: &'a str, file: &str) -> Vec<&'a str> {
    let mut rows = page.lines().map(|line| line.split(" | ").collect::<Vec<_>>());
    let row = rows.find(|cells| cells[0].starts_with("| `") && cells[0].contains(&format!("`{file}`")));
    row.unwrap_or_else(|| panic!("{file} has no row"))
}

#[test]
fn the_manual_gives_each_setting_of_the_terminal_server_with_its_rights_and_words() {
    let page = include_str!("../../../docs/files.md");
    let who = |who| match who {
        Who::All => "all",
        Who::Owner => "owner",
        Who::Root | Who::Nobody => "-",
    };
    for scope in [Scope::Screen, Scope::Console, Scope::Keyboard, Scope::Mouse] {
        for setting in scope.settings() {
            let row = row(page, &setting.name().replace('.', "/"));
            assert_eq!(row[2], who(setting.read), "{row:?}");
            assert!(scope != Scope::Screen || row[3] == who(setting.write), "{row:?}");
            let text = row[row.len() - 1];
            for word in setting.grammar.words() {
                if let Word::Is(word) = word {
                    assert!(
                        text.contains(&format!("`{word}`")) || text.starts_with("switch"),
                        "{word}: {row:?}"
                    );
                }
            }
        }
    }
}
