//! A model as bytes, with all that it knows, for another process or a later release.
//! `docs/formats.md` has the frame, and [`model`] the order of the content.

mod codec;
mod model;
mod symbols;

use self::codec::{Reader, Stored, Writer, damaged};
use crate::error::{Error, Result};
use crate::model::Model;
use crate::watch::{self, List};

const MAGIC: &[u8] = b"paralift model\n\0";
const VERSION: u32 = 1;

impl Model {
    pub(crate) fn serialize(&self) -> Result<Vec<u8>> {
        let mut writer = Writer([MAGIC, &VERSION.to_le_bytes()].concat());
        self.put(&mut writer)?;
        let checksum = checksum(&writer.0)?;
        writer.0.try_extend(checksum.to_le_bytes()).map(|()| writer.0)
    }

    pub(crate) fn deserialize(bytes: &[u8]) -> Result<Self> {
        let Some(rest) = bytes.strip_prefix(MAGIC) else {
            return Err(Error::syntax("the bytes are no serialized model: they start differently"));
        };
        let parts =
            rest.split_first_chunk().and_then(|(v, rest)| Some((v, rest.split_last_chunk()?)));
        let (version, (content, stored)) = parts.ok_or_else(|| damaged("they end too soon"))?;
        if checksum(&bytes[..bytes.len() - 4])? != u32::from_le_bytes(*stored) {
            return Err(damaged("their checksum does not match"));
        }
        match u32::from_le_bytes(*version) {
            VERSION => {
                let mut reader = Reader(content);
                let model = Self::take(&mut reader)?;
                if reader.0.is_empty() {
                    Ok(model)
                } else {
                    Err(damaged("they go on after the end"))
                }
            }
            other => Err(Error::unsupported(format!(
                "the model's bytes have format {other}, and this release reads format {VERSION}"
            ))),
        }
    }
}

fn checksum(bytes: &[u8]) -> Result<u32> {
    let mut crc = flate2::Crc::new();
    for piece in bytes.chunks(1 << 16) {
        watch::tick(piece.len())?;
        crc.update(piece);
    }
    Ok(crc.sum())
}
