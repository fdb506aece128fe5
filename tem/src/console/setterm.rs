//! What setterm(1) asks for, as writes to the console's settings.

use alloc::format;
use alloc::string::{String, ToString};

use tem_core::ConsoleRequest;
use tem_settings::{Setting, table};

use super::Parts;
use super::settings::ConsoleSetting;
use crate::numbers::ScreenId;
use crate::screens::Screen;
use crate::system::ROOT;

impl Parts<'_> {
    /// These settings are root's, so only output on a screen of root's changes them.
    pub(super) fn obey_setterm(&mut self, screen: ScreenId, request: ConsoleRequest) {
        if self.env.screens.get(screen).map(Screen::owner) == Some(ROOT)
            && let Some((setting, value)) = as_write(request)
            && let Some(file) = ConsoleSetting::all().find(|file| file.setting == setting)
        {
            // Output cannot be refused. A value that the setting does not take changes nothing.
            let _ = file.set(self, value.as_bytes());
        }
    }
}

fn as_write(request: ConsoleRequest) -> Option<(&'static Setting, String)> {
    let standard_bell = |unit: &str| table::BELL.default?.split(' ').find(|word| word.ends_with(unit));
    Some(match request {
        ConsoleRequest::BlankAfter { minutes } => (&table::BLANK, (60 * u32::from(minutes)).to_string()),
        ConsoleRequest::Unblank => (&table::BLANKED, "off".into()),
        ConsoleRequest::BellPitch { hertz: Some(hertz) } => (&table::BELL, format!("{hertz}Hz")),
        ConsoleRequest::BellPitch { hertz: None } => (&table::BELL, standard_bell("Hz")?.into()),
        // A length of nothing is how scripts turn the bell off.
        ConsoleRequest::BellDuration { milliseconds: Some(0) } => (&table::BELL, "off".into()),
        ConsoleRequest::BellDuration { milliseconds: Some(length) } => {
            (&table::BELL, format!("audible {length}ms"))
        }
        ConsoleRequest::BellDuration { milliseconds: None } => {
            (&table::BELL, format!("audible {}", standard_bell("ms")?))
        }
        ConsoleRequest::Show { screen } => (&table::ACTIVE, screen.to_string()),
        _ => return None,
    })
}
