//! From the bytes of a file to its text: the one place that knows encodings and line ends.

use std::borrow::Cow;
use std::io::{self, Read};
use std::path::Path;

use crate::error::{Error, Result};
use crate::limits::MAX_FILE_BYTES;
use crate::watch::{self, Grow};

/// The bytes that are read or decoded between two looks at the clock.
const PIECE: usize = 1 << 20;

pub(crate) fn read_file(path: &Path) -> Result<Vec<u8>> {
    let io_error = |cause| Error::io(path, &cause);
    let too_large =
        || Error::limit(format!("larger than {} GiB", MAX_FILE_BYTES >> 30)).at(path.display());
    let mut file = super::open(path).map_err(io_error)?;
    let size = file.metadata().map_err(io_error)?.len();
    if size > MAX_FILE_BYTES {
        return Err(too_large());
    }
    let mut bytes = Vec::new();
    bytes.room_for(size as usize + 1).map_err(|error| error.at(path.display()))?;
    // The start shows up a device that would never end, such as /dev/zero.
    let is_blank = |bytes: &[u8]| bytes.iter().take(1024).all(|&byte| byte == 0);
    while read_piece(&mut file, &mut bytes).map_err(io_error)? && !is_blank(&bytes) {
        if bytes.len() as u64 > MAX_FILE_BYTES {
            return Err(too_large());
        }
    }
    Ok(bytes)
}

/// Appends some more of a stream, and tells whether there was any.
pub(crate) fn read_piece(reader: &mut impl Read, bytes: &mut Vec<u8>) -> io::Result<bool> {
    watch::check().and_then(|()| bytes.room_for(1)).map_err(io::Error::other)?;
    let room = PIECE.min(bytes.capacity() - bytes.len());
    Ok(reader.take(room as u64).read_to_end(bytes)? > 0)
}

/// Reads UTF-8 and UTF-16, with or without a byte-order mark. A byte that is not UTF-8 counts as
/// Latin-1. Every line of the result ends in `\n`, perhaps after a `\r`.
pub(super) fn decode(bytes: &[u8]) -> Result<Cow<'_, str>> {
    let text = match bytes {
        [0xff, 0xfe, 0, 0, ..] | [0, 0, 0xfe, 0xff, ..] => {
            return Err(Error::unsupported("the text is UTF-32; save it as UTF-8"));
        }
        [0xef, 0xbb, 0xbf, rest @ ..] => utf8(rest)?,
        [0xff, 0xfe, rest @ ..] => utf16(rest, u16::from_le_bytes)?,
        [0xfe, 0xff, rest @ ..] => utf16(rest, u16::from_be_bytes)?,
        [1..=127, 0, ..] => utf16(bytes, u16::from_le_bytes)?,
        [0, 1..=127, ..] => utf16(bytes, u16::from_be_bytes)?,
        _ => utf8(bytes)?,
    };
    if text.as_bytes().contains(&0) {
        return Err(Error::syntax("this is binary data, not text"));
    }
    watch::tick(text.len())?;
    let has_bare_return = text.split('\r').skip(1).any(|rest| !rest.starts_with('\n'));
    if !has_bare_return {
        return Ok(text);
    }
    watch::claim(text.len())?;
    with_line_feeds(text.into_owned()).map(Cow::Owned)
}

/// Turns each `\r` without a `\n` after it into a `\n`, in place.
fn with_line_feeds(text: String) -> Result<String> {
    let (mut bytes, mut next) = (text.into_bytes(), 0);
    for byte in bytes.iter_mut().rev() {
        if std::mem::replace(&mut next, *byte) != b'\n' && *byte == b'\r' {
            *byte = b'\n';
        }
    }
    String::from_utf8(bytes).map_err(|cause| Error::syntax(cause.to_string()))
}

fn utf8(bytes: &[u8]) -> Result<Cow<'_, str>> {
    if let Ok(text) = std::str::from_utf8(bytes) {
        return Ok(text.into());
    }
    let mut text = String::new();
    for chunk in bytes.utf8_chunks() {
        watch::tick(1)?;
        text.room_for(chunk.valid().len() + 2 * chunk.invalid().len())?;
        text += chunk.valid();
        text.extend(chunk.invalid().iter().map(|&byte| char::from(byte)));
    }
    Ok(text.into())
}

fn utf16(bytes: &[u8], unit: fn([u8; 2]) -> u16) -> Result<Cow<'static, str>> {
    let (pairs, rest) = bytes.as_chunks();
    let mut text = String::new();
    for (step, character) in char::decode_utf16(pairs.iter().map(|&pair| unit(pair))).enumerate() {
        watch::poll(step)?;
        text.room_for(4)?;
        text.push(character.map_err(|_| Error::syntax("the UTF-16 text is damaged"))?);
    }
    if rest.is_empty() {
        Ok(Cow::Owned(text))
    } else {
        Err(Error::syntax("the UTF-16 text is cut off"))
    }
}
