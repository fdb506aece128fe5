//! The built-in layouts against libxkbcommon and X11's Compose table. `--nocapture` shows the scores.

mod compose;
mod layouts;
mod typing;

/// Counts comparisons, and fails with the first few that differ.
#[derive(Default)]
struct Score {
    compared: usize,
    differences: Vec<String>,
}

impl Score {
    fn compare<T: PartialEq + std::fmt::Debug>(&mut self, ours: T, theirs: T, case: impl FnOnce() -> String) {
        self.compared += 1;
        if ours != theirs {
            self.differences.push(format!("{}: ours {ours:?}, theirs {theirs:?}", case()));
        }
    }

    /// `known` are the starts of the cases that are meant to differ. They count against the score all the same.
    fn report(self, what: &str, at_least: usize, known: &[&str]) {
        println!("{what}: {} of {} agree", self.compared - self.differences.len(), self.compared);
        let is_known = |difference: &&String| known.iter().any(|start| difference.starts_with(start));
        let unknown: Vec<_> =
            self.differences.iter().filter(|difference| !is_known(difference)).take(40).collect();
        assert!(
            unknown.is_empty(),
            "{unknown:#?}\nafter an upgrade of xkb-data or libx11-data, run `cargo run -p tem-input --example tables`"
        );
        assert!(self.compared >= at_least);
    }
}
