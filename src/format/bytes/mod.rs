//! Values as bytes, for another process or a later release: a model with all that it knows, and the frame that
//! checkpoints share with it. `docs/formats.md` has the frame, and [`model`] the order of the content.

mod codec;
mod model;
mod symbols;

use flate2::Crc;

use self::codec::damaged;
pub(crate) use self::codec::{Reader, Stored, Writer, ensure, stored_fields};
use crate::error::{Error, ErrorKind, Result};
use crate::model::Model;
use crate::watch::{self, List};

const MODEL: Frame = Frame { magic: b"paralift model\n\0", version: 1, noun: "model" };

const PIECE: usize = 1 << 16;

/// Passes on what a writer has so far, if that is much.
pub(crate) type Spill<'a> = &'a mut dyn FnMut(&mut Writer) -> Result<()>;

impl Model {
    pub(crate) fn serialize(&self) -> Result<Vec<u8>> {
        let mut bytes = Vec::new();
        MODEL.stream(appending(&mut bytes), |out, _| self.put(out))?;
        Ok(bytes)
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
    /// Hands the bytes to `sink`: at the end, and earlier where `put` spills them.
    pub(crate) fn stream(
        &self,
        mut sink: impl FnMut(&mut Vec<u8>) -> Result<()>,
        put: impl FnOnce(&mut Writer, Spill) -> Result<()>,
    ) -> Result<()> {
        let mut writer = Writer([self.magic, &self.version.to_le_bytes()].concat());
        let mut crc = Crc::new();
        let mut drain = |writer: &mut Writer| {
            add_to(&mut crc, &writer.0)
                .and_then(|()| sink(&mut writer.0))
                .map(|()| writer.0.clear())
        };
        put(&mut writer, &mut |it| if it.0.len() < PIECE { Ok(()) } else { drain(it) })?;
        drain(&mut writer)?;
        sink(&mut crc.sum().to_le_bytes().into())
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
        let mut crc = Crc::new();
        add_to(&mut crc, &bytes[..bytes.len() - 4])?;
        if crc.sum() != u32::from_le_bytes(*stored) {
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

/// The sink that keeps all bytes. It takes the first piece as it is, which may be all but the checksum.
pub(crate) fn appending(all: &mut Vec<u8>) -> impl FnMut(&mut Vec<u8>) -> Result<()> {
    |piece| {
        if all.is_empty() {
            std::mem::swap(all, piece);
        }
        all.try_extend(piece.drain(..))
    }
}

fn add_to(crc: &mut Crc, bytes: &[u8]) -> Result<()> {
    bytes.chunks(PIECE).try_for_each(|piece| watch::tick(piece.len()).map(|()| crc.update(piece)))
}
