//! The files under a head: what each reads as, and what it takes.

use crate::head::Head;
use crate::refusal;
use alloc::{format, string::String, vec::Vec};
use core::fmt::Write;
use daemon::{Refusal, Result, value};
use visual_io::device::Levels;
use visual_io::{ColorMap, Device, Features, Kind, Mode, Point, PointerFields, Power, Rgb, Rotation};

/// A file under a head.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Setting {
    Backlight,
    Border,
    Brightness,
    ColorMap,
    Contrast,
    Edid,
    Fault,
    Id,
    Image,
    Info,
    Leases,
    Mirror,
    Mode,
    Modes,
    Pointer,
    Power,
    Ranges,
    Rotation,
    Stats,
}

pub(crate) const NAMES: [(&str, Setting); 19] = [
    ("backlight", Setting::Backlight),
    ("border", Setting::Border),
    ("brightness", Setting::Brightness),
    ("cmap", Setting::ColorMap),
    ("contrast", Setting::Contrast),
    ("edid", Setting::Edid),
    ("fault", Setting::Fault),
    ("id", Setting::Id),
    ("image", Setting::Image),
    ("info", Setting::Info),
    ("leases", Setting::Leases),
    ("mirror", Setting::Mirror),
    ("mode", Setting::Mode),
    ("modes", Setting::Modes),
    ("pointer", Setting::Pointer),
    ("power", Setting::Power),
    ("ranges", Setting::Ranges),
    ("rotation", Setting::Rotation),
    ("stats", Setting::Stats),
];

const POWERS: [(&str, Power); 3] = [("on", Power::On), ("blank", Power::Blank), ("off", Power::Off)];

const TEXT_CANNOT_TURN: &str = "a text mode can only have the rotation 0";

impl Setting {
    pub(crate) fn named(name: &str) -> Option<Self> {
        NAMES.iter().find(|(known, _)| *known == name).map(|&(_, setting)| setting)
    }

    pub(crate) fn is_writable(self) -> bool {
        use Setting::*;
        matches!(
            self,
            Backlight
                | Border
                | Brightness
                | ColorMap
                | Contrast
                | Mirror
                | Mode
                | Pointer
                | Power
                | Rotation
        )
    }

    /// Whether it tells what is on the display, or what the user is doing.
    pub(crate) fn is_private(self) -> bool {
        matches!(self, Self::Image | Self::Pointer | Self::Stats)
    }

    pub(crate) fn get(self, head: &Head) -> Result<Vec<u8>> {
        match self {
            Self::Edid => Ok(head.device.driver().edid().into()),
            Self::Image => image(&head.device),
            _ => Ok(self.text(head).into()),
        }
    }

    fn text(self, head: &Head) -> String {
        let device = &head.device;
        let on_off = |on: bool| if on { "on" } else { "off" };
        match self {
            Self::Backlight => format!("{}\n", device.levels().backlight),
            Self::Brightness => format!("{}\n", device.levels().brightness),
            Self::Contrast => format!("{}\n", device.levels().contrast),
            Self::Border => format!("{}\n", device.border()),
            Self::ColorMap => {
                let format = device.info().geometry.format;
                let map = device.color_map();
                let entries = if format.kind == Kind::Direct { &map.0 } else { map.palette(format) };
                entries.iter().enumerate().map(|(index, &color)| entry_line(index, color)).collect()
            }
            Self::Fault => head.fault.lines().map(|line| format!("{line}\n")).collect(),
            Self::Id => format!("{}\n", device.driver().identifier()),
            Self::Info => {
                let info = device.info();
                let (pans, side) = (on_off(info.features.contains(Features::PAN)), info.pointer_size);
                format!("{}pan {pans}\npointer-max {side}x{side}\n", info.geometry)
            }
            Self::Leases => {
                let kind = |id| if head.dumb_leases.contains(&id) { "dumbfb" } else { "mapped" };
                device.leases().map(|(id, screen)| format!("{screen} {}\n", kind(id))).collect()
            }
            Self::Mirror => format!("{}\n", on_off(head.mirror)),
            Self::Mode => format!("{}\n", device.mode()),
            Self::Modes => {
                let listed: Vec<Mode> = device.modes().collect();
                let unlisted = Some(device.mode()).filter(|mode| !listed.contains(mode));
                listed.iter().chain(&unlisted).map(|mode| format!("{mode}\n")).collect()
            }
            Self::Pointer => {
                let Point { x, y } = device.pointer().position;
                format!("{} {x} {y}\n", on_off(device.pointer().enabled != 0))
            }
            Self::Power => name_line(&POWERS, device.power()),
            Self::Rotation => name_line(&Rotation::NAMES, device.rotation()),
            Self::Ranges => {
                let Levels { backlight, brightness, contrast } = Levels::NEUTRAL;
                let ranges = [("backlight", backlight), ("brightness", brightness), ("contrast", contrast)];
                ranges.iter().map(|(name, neutral)| format!("{name} 0 {} {neutral}\n", Levels::MAX)).collect()
            }
            Self::Stats => {
                let stats = device.stats();
                format!(
                    "batches {}\nrequests {}\nrefused {}\npixels {}\npans {}\nmodesets {}\nbytes {}\n",
                    stats.batches,
                    stats.requests,
                    stats.refused,
                    stats.pixels,
                    stats.pans,
                    stats.mode_sets,
                    device.stored_bytes()
                )
            }
            Self::Edid | Self::Image => String::new(),
        }
    }

    pub(crate) fn set(self, head: &mut Head, bytes: &[u8]) -> Result<()> {
        let device = &mut head.device;
        let (levels, level) = (device.levels(), || value::number(bytes, 0..=Levels::MAX));
        let outcome = match self {
            Self::Backlight => device.set_levels(Levels { backlight: level()?, ..levels }),
            Self::Brightness => device.set_levels(Levels { brightness: level()?, ..levels }),
            Self::Contrast => device.set_levels(Levels { contrast: level()?, ..levels }),
            Self::Border if !device.driver().has_border() => {
                return Err(Refusal::new(syscall::EOPNOTSUPP, "only the VGA's own modes have a border"));
            }
            Self::Border => {
                let last = device.info().geometry.format.colors() - 1;
                device.set_border(value::number(bytes, 0..=last as u8)?)
            }
            Self::ColorMap => return set_color_map(device, value::text(bytes)?),
            Self::Mirror => return value::on_off(bytes).map(|on| head.mirror = on),
            Self::Mode => {
                let name = value::text(bytes)?;
                let set = name.parse().map_err(refusal).and_then(|mode: Mode| {
                    set_panel(device, device.rotation().mode(mode), device.rotation())
                });
                return set.map_err(|refusal| refusal.about(name.escape_debug()));
            }
            Self::Rotation => {
                return set_panel(device, device.panel_mode(), value::choice(bytes, &Rotation::NAMES)?);
            }
            Self::Pointer => return set_pointer(device, value::text(bytes)?),
            Self::Power => return value::choice(bytes, &POWERS).map(|power| device.set_power(power)),
            _ => return Err(Refusal::DENIED),
        };
        outcome.map_err(refusal)
    }
}

fn name_line<T: PartialEq>(names: &[(&str, T)], value: T) -> String {
    names.iter().filter(|(_, named)| *named == value).map(|(name, _)| format!("{name}\n")).collect()
}

fn set_panel(device: &mut Device, mode: Mode, rotation: Rotation) -> Result<()> {
    if mode.is_text() && rotation != Rotation::Upright {
        return Err(Refusal::new(syscall::EOPNOTSUPP, TEXT_CANNOT_TURN));
    }
    device.set_panel(mode, rotation).map_err(refusal)
}

/// What has to outlive the process, or a takeover, as `NAME VALUE` lines. The mode is the driver's own.
pub(crate) fn save(head: &Head) -> String {
    let mut text = format!("mode {}\n", head.device.panel_mode());
    for name in ["rotation", "power", "backlight", "brightness", "contrast", "border", "mirror"] {
        text.extend(Setting::named(name).map(|setting| format!("{name} {}", setting.text(head))));
    }
    for (index, &color) in head.device.color_map().0.iter().enumerate() {
        if color != ColorMap::DEFAULT.0[index] {
            let _ = write!(text, "cmap {}", entry_line(index, color));
        }
    }
    text
}

/// The driver's own mode in what [`save`] wrote.
pub(crate) fn saved_mode(saved: &str) -> Option<Mode> {
    saved.lines().find_map(|line| line.strip_prefix("mode ")?.parse().ok())
}

/// Puts back what [`save`] wrote, as far as the head allows.
pub(crate) fn restore(head: &mut Head, saved: &str) {
    let rotation = saved
        .lines()
        .find_map(|line| value::choice(line.strip_prefix("rotation ")?.as_bytes(), &Rotation::NAMES).ok());
    // A panel stays on its side even if its mode is gone.
    for mode in saved_mode(saved).into_iter().chain([head.device.panel_mode()]) {
        if head.device.set_panel(mode, rotation.unwrap_or_default()).is_ok() {
            break;
        }
    }
    let mut map = ColorMap::DEFAULT;
    for (name, value) in saved.lines().filter_map(|line| line.split_once(' ')) {
        match (Setting::named(name), parse_entry(value)) {
            (Some(Setting::Mode | Setting::Rotation), _) => {}
            (Some(Setting::ColorMap), Some((index, color))) => map.0[usize::from(index)] = color,
            // What no longer applies, as a border does not in most modes, is left out.
            (Some(setting), _) => drop(setting.set(head, value.as_bytes())),
            (None, _) => {}
        }
    }
    head.device.put_color_map(0, &map.0);
}

fn entry_line(index: usize, color: Rgb) -> String {
    format!("{index} #{:06x}\n", color.to_u32())
}

fn parse_entry(line: &str) -> Option<(u8, Rgb)> {
    let (index, color) = line.trim().split_once(char::is_whitespace)?;
    let digits = color.trim_start().strip_prefix('#')?;
    let is_color = digits.len() == 6 && digits.bytes().all(|digit| digit.is_ascii_hexdigit());
    Some((index.parse().ok()?, Rgb::from_u32(u32::from_str_radix(digits, 16).ok().filter(|_| is_color)?)))
}

fn set_color_map(device: &mut Device, text: &str) -> Result<()> {
    let format = device.info().geometry.format;
    if format.colors() <= 2 || format.kind == Kind::MonochromeText {
        return Err(Refusal::new(syscall::EOPNOTSUPP, format!("the colours of {} are fixed", device.mode())));
    }
    let mut map = device.color_map().clone();
    for line in text.split('\n').filter(|line| text.is_empty() || !line.trim().is_empty()) {
        match parse_entry(line).filter(|&(index, _)| usize::from(index) < format.colors()) {
            Some((index, color)) => map.0[usize::from(index)] = color,
            None if line.trim() == "default" => map = ColorMap::DEFAULT,
            None => {
                let last = format.colors() - 1;
                return Err(Refusal::invalid(format!(
                    "expected `default`, or `INDEX #rrggbb` with an index up to {last}"
                )));
            }
        }
    }
    device.put_color_map(0, &map.0);
    Ok(())
}

fn set_pointer(device: &mut Device, text: &str) -> Result<()> {
    let malformed =
        || Refusal::invalid("expected `on`, `off`, `X Y`, or one of the first two and then `X Y`");
    let (mut pointer, mut set) = (*device.pointer(), PointerFields::empty());
    let words: Vec<&str> = text.split_whitespace().collect();
    let (switch, position) = words.split_at(words.len() % 2);
    if let [word] = switch {
        pointer.enabled = value::on_off(word.as_bytes()).map_err(|_| malformed())?.into();
        set |= PointerFields::ENABLED;
    }
    match position {
        [x, y] => {
            pointer.position =
                x.parse().ok().zip(y.parse().ok()).map(|(x, y)| Point { x, y }).ok_or_else(malformed)?;
            set |= PointerFields::POSITION;
        }
        [] if !switch.is_empty() => {}
        _ => return Err(malformed()),
    }
    pointer.set = set;
    device.set_pointer(&pointer).map_err(refusal)
}

/// The picture as a binary PPM.
fn image(device: &Device) -> Result<Vec<u8>> {
    let geometry = device.info().geometry;
    let size = geometry.in_pixels(geometry.bounds());
    let mut bytes = Vec::from(format!("P6\n{} {}\n255\n", size.width, size.height));
    bytes.try_reserve_exact(3 * size.area())?;
    let header = bytes.len();
    bytes.resize(header + 3 * size.area(), 0);
    let mut places = bytes[header..].as_chunks_mut().0.iter_mut();
    let store = |color: Rgb| {
        places.next().into_iter().for_each(|place| *place = [color.red, color.green, color.blue])
    };
    device.picture(store).map_err(refusal)?;
    Ok(bytes)
}
