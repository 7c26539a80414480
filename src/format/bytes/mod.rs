//! Values as bytes, for another process or a later release: a model with all that it knows, and the frame that
//! checkpoints share with it. `docs/formats.md` has the frame, and [`model`] the order of the content.

mod codec;
mod model;
mod symbols;

use self::codec::damaged;
pub(crate) use self::codec::{Reader, Stored, Writer, ensure, stored_fields};
use crate::error::{Error, ErrorKind, Result};
use crate::model::Model;
use crate::watch::{self, List};

const MODEL: Frame = Frame { magic: b"paralift model\n\0", version: 1, noun: "model" };

impl Model {
    pub(crate) fn serialize(&self) -> Result<Vec<u8>> {
        MODEL.seal(|out| self.put(out))
    }

    pub(crate) fn deserialize(bytes: &[u8]) -> Result<Self> {
        MODEL.open(bytes, Self::take)
    }
}

/// A magic text and a version before the content, and a checksum after it.
pub(crate) struct Frame {
    pub(crate) magic: &'static [u8],
    pub(crate) version: u32,
    pub(crate) noun: &'static str,
}

impl Frame {
    pub(crate) fn seal(&self, put: impl FnOnce(&mut Writer) -> Result<()>) -> Result<Vec<u8>> {
        let mut writer = Writer([self.magic, &self.version.to_le_bytes()].concat());
        put(&mut writer)?;
        let checksum = checksum(&writer.0)?;
        writer.0.try_extend(checksum.to_le_bytes()).map(|()| writer.0)
    }

    pub(crate) fn open<T>(
        &self,
        bytes: &[u8],
        take: impl FnOnce(&mut Reader) -> Result<T>,
    ) -> Result<T> {
        let noun = self.noun;
        if !bytes.starts_with(self.magic) && !self.magic.starts_with(bytes) {
            let cause = format!("the bytes are no serialized {noun}: they start differently");
            return Err(Error::syntax(cause));
        }
        let content = self.content(bytes).and_then(|mut reader| {
            let value = take(&mut reader)?;
            if reader.0.is_empty() { Ok(value) } else { Err(damaged("they go on after the end")) }
        });
        content.map_err(|error| match error.kind() {
            ErrorKind::Syntax => Error::syntax(format!("the {noun}'s {error}")),
            _ => error,
        })
    }

    fn content<'a>(&self, bytes: &'a [u8]) -> Result<Reader<'a>> {
        let parts = bytes.get(self.magic.len()..).and_then(|rest| rest.split_first_chunk());
        let parts = parts.and_then(|(version, rest)| Some((version, rest.split_last_chunk()?)));
        let (version, (content, stored)) = parts.ok_or_else(|| damaged("they end too soon"))?;
        if checksum(&bytes[..bytes.len() - 4])? != u32::from_le_bytes(*stored) {
            return Err(damaged("their checksum does not match"));
        }
        match u32::from_le_bytes(*version) {
            version if version == self.version => Ok(Reader(content)),
            other => Err(Error::unsupported(format!(
                "the {}'s bytes have format {other}, and this release reads format {}",
                self.noun, self.version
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
