//! Shares of something that a server has only so much of.

/// How many of a thing there may be. Users together get less than all, so that they cannot lock root out,
/// and each gets less than that, so that one cannot lock out another.
#[derive(Clone, Copy, Debug)]
pub struct Quota {
    /// For root and all users together.
    pub all: usize,
    /// For all users but root together.
    pub users: usize,
    /// For each user but root.
    pub each: usize,
}

impl Quota {
    /// The open handles of one server.
    pub const HANDLES: Self = Self { all: 4096, users: 3072, each: 256 };

    /// Whether `uid` may have one more. `holders` has the user of each that is taken.
    pub fn admits(self, uid: u32, holders: impl Iterator<Item = u32>) -> bool {
        let (mut all, mut users, mut own) = (0, 0, 0);
        for holder in holders {
            all += 1;
            users += usize::from(holder != 0);
            own += usize::from(holder == uid);
        }
        all < self.all && (uid == 0 || (users < self.users && own < self.each))
    }
}
