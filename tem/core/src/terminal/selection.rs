//! OSC 52, with which a program offers text for pasting. It can never read what is there.

use base64::Engine;
use base64::engine::{DecodePaddingMode, GeneralPurpose, GeneralPurposeConfig};

use super::Terminal;
use crate::Host;
use crate::buffer::Buffer;

const BASE64: GeneralPurpose = GeneralPurpose::new(
    &base64::alphabet::STANDARD,
    GeneralPurposeConfig::new().with_decode_padding_mode(DecodePaddingMode::Indifferent),
);

impl Terminal<'_> {
    pub(super) fn offer_selection(&self, encoded: &[u8], host: &mut dyn Host) -> Option<()> {
        let mut bytes = Buffer::with_len(self.memory, base64::decoded_len_estimate(encoded.len())).ok()?;
        let len = BASE64.decode_slice(encoded, &mut bytes).ok()?;
        host.set_selection(str::from_utf8(&bytes[..len]).ok()?);
        Some(())
    }
}
