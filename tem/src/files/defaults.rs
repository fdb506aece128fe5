//! The files of `defaults/`: what a screen starts with that is added from now on.

use alloc::string::ToString;
use alloc::vec::Vec;

use daemon::Result;
use tem_settings::{Setting, table};

use super::file::{File, Form, Listed, with_newline};
use super::rights::Rights;
use crate::console::{Parts, State};
use crate::screens::settings::{FIELDS, Field, SCREEN_MAP_BYTES};
use crate::values;

#[derive(Clone, Copy)]
pub(super) enum Kind {
    Field(&'static Field),
    ScreenMap,
    Locks,
    Controls,
}

/// One for each lasting setting of a screen.
pub(super) fn files() -> impl Iterator<Item = Listed<Kind>> {
    let listed =
        |setting: &Setting, form, kind| Listed { name: setting.key, rights: Rights::SHARED, form, kind };
    let fields = FIELDS.iter().filter(|field| field.setting.lasting);
    fields.map(move |field| listed(field.setting, Form::Value, Kind::Field(field))).chain([
        listed(&table::SCREENMAP, Form::Document(SCREEN_MAP_BYTES), Kind::ScreenMap),
        listed(&table::LOCKS, Form::Value, Kind::Locks),
        listed(&table::CONTROLS, Form::Value, Kind::Controls),
    ])
}

impl File for Kind {
    fn get(&self, state: State<'_>) -> Result<Vec<u8>> {
        let template = state.screens.template();
        Ok(match self {
            Self::Field(field) => with_newline(field.get(&template.settings)),
            Self::ScreenMap => template.settings.screen_map_bytes(),
            Self::Locks => with_newline(template.locks.to_string()),
            Self::Controls => with_newline(values::show_switch(template.controls)),
        })
    }

    fn set(&mut self, parts: &mut Parts<'_>, value: &[u8]) -> Result<()> {
        parts.configure_template(|template| match self {
            Self::Field(field) => field.set(&mut template.settings, value),
            Self::ScreenMap => template.settings.set_screen_map(value),
            Self::Locks => template.set_locks(value),
            Self::Controls => template.set_controls(value),
        })
    }
}
