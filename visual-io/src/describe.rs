//! A geometry as the `key value` lines that files under a head have.

use crate::{Channel, Error, Format, Geometry, Kind};
use core::{fmt, str::FromStr};

impl fmt::Display for Geometry {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { width, height, line_bytes, format, cell_width, cell_height } = *self;
        let kind = if format.is_text() { "text" } else { "pixel" };
        writeln!(f, "type {kind}\nwidth {width}\nheight {height}\ndepth {}", format.depth)?;
        writeln!(f, "linebytes {line_bytes}\ncmsize {}", format.colors())?;
        match format.kind {
            Kind::Text => writeln!(f, "cell {cell_width}x{cell_height}\nattributes colour"),
            Kind::MonochromeText => writeln!(f, "cell {cell_width}x{cell_height}\nattributes monochrome"),
            Kind::Indexed => Ok(()),
            Kind::Direct => writeln!(f, "channels {} {} {}", format.red, format.green, format.blue),
        }
    }
}

impl fmt::Display for Channel {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}:{}", self.shift, self.bits)
    }
}

impl FromStr for Geometry {
    type Err = Error;

    /// Reads what `Display` writes. Other lines are passed over.
    fn from_str(text: &str) -> Result<Self, Error> {
        parse(text).filter(Self::is_valid).ok_or(Error::Invalid)
    }
}

fn parse(text: &str) -> Option<Geometry> {
    fn pair<T: FromStr>(text: &str, separator: char) -> Option<(T, T)> {
        text.split_once(separator).and_then(|(first, second)| first.parse().ok().zip(second.parse().ok()))
    }
    let field = |key| text.lines().find_map(|line| line.strip_prefix(key)?.strip_prefix(' '));
    let mut format = match field("attributes") {
        None => Format::standard(field("depth")?.parse().ok()?),
        Some("monochrome") => Format::MONOCHROME_TEXT,
        Some(_) => Format::TEXT,
    };
    if format.kind == Kind::Direct {
        let mut channels = field("channels")?.split(' ').map(|channel| pair(channel, ':'));
        for channel in [&mut format.red, &mut format.green, &mut format.blue] {
            (channel.shift, channel.bits) = channels.next()??;
        }
    }
    let (cell_width, cell_height) = field("cell").map_or(Some((0, 0)), |cell| pair(cell, 'x'))?;
    let (width, height) = (field("width")?.parse().ok()?, field("height")?.parse().ok()?);
    Some(Geometry {
        width,
        height,
        line_bytes: field("linebytes")?.parse().ok()?,
        format,
        cell_width,
        cell_height,
    })
}
