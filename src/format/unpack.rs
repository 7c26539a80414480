//! Compressed files: gzip and xz, around the text itself or around a tar archive of one file.

use std::borrow::Cow;
use std::fs::File;
use std::io::{self, BufRead, BufReader, Read};
use std::ops::Range;
use std::path::Path;

use super::text::read_piece;
use crate::error::{Error, Result};
use crate::limits::MAX_UNPACKED_BYTES;
use crate::watch::{self, Phase};

const TAR_BLOCK: usize = 512;
/// Twice what `xz -9` needs.
const XZ_MEMORY_KIB: u32 = 130 << 10;

const GZIP: &[u8] = b"\x1f\x8b";
const XZ: &[u8] = b"\xfd7zXZ\0";

/// A file that tells how far it is read.
struct Counted {
    file: File,
    read: usize,
    size: usize,
}

impl Read for Counted {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        watch::advance(self.read, self.size);
        self.file.read(buffer).inspect(|more| self.read += more)
    }
}

/// The content of a file, as it is read. That is the progress of `phase`.
pub(crate) fn stream(path: &Path, phase: Phase) -> Result<impl BufRead + use<>> {
    let failure = |cause| Error::io(path, &cause);
    let file = super::open(path).map_err(failure)?;
    let size = file.metadata().map_err(failure)?.len() as usize;
    watch::announce(phase, size)?;
    let (mut stream, mut start) = (BufReader::new(Counted { file, read: 0, size }), Vec::new());
    stream.by_ref().take(8).read_to_end(&mut start).map_err(failure)?;
    unpacking(&start.clone(), io::Cursor::new(start).chain(stream))
}

/// The content of a stream that begins with `start`, which shows it to be compressed or not.
fn unpacking<'a>(start: &[u8], stream: impl BufRead + 'a) -> Result<Box<dyn BufRead + 'a>> {
    Ok(if start.starts_with(GZIP) {
        Box::new(BufReader::new(flate2::bufread::MultiGzDecoder::new(stream)))
    } else if start.starts_with(XZ) {
        watch::claim((XZ_MEMORY_KIB as usize) << 10)?;
        Box::new(BufReader::new(lzma_rust2::XzReader::new_mem_limit(stream, true, XZ_MEMORY_KIB)))
    } else {
        Box::new(stream)
    })
}

/// The same for a file in memory, which may also be an archive.
pub(super) fn unpack<'a>(bytes: &'a [u8]) -> Result<Cow<'a, [u8]>> {
    let refuse = |kind| Err(Error::unsupported(format!("{kind} is not supported; use gzip or xz")));
    let mut content = match bytes {
        _ if bytes.starts_with(GZIP) => drain("gzip", unpacking(bytes, bytes)?)?,
        _ if bytes.starts_with(XZ) => drain("xz", unpacking(bytes, bytes)?)?,
        [b'P', b'K', 3, 4, ..] => return refuse("zip"),
        [b'B', b'Z', b'h', b'1'..=b'9', ..] => return refuse("bzip2"),
        [0x28, 0xb5, 0x2f, 0xfd, ..] => return refuse("zstd"),
        _ => return Ok(bytes[content_range(bytes)?].into()),
    };
    let range = content_range(&content)?;
    content.truncate(range.end);
    content.drain(..range.start);
    Ok(content.into())
}

/// For a format that we do not read, as it cannot hold a parametric model.
pub(super) fn without_parameters(format: &str) -> Error {
    Error::unsupported(format!(
        "this is {format}, which is not supported, as it carries no parameters; give the PRISM or \
         JANI source of the model, or export it from Storm as a parametric DRN file"
    ))
}

fn drain(kind: &str, mut reader: impl Read) -> Result<Vec<u8>> {
    let mut content = Vec::new();
    loop {
        match read_piece(&mut reader, &mut content) {
            Ok(false) => return Ok(content),
            Ok(_) if content.len() <= MAX_UNPACKED_BYTES => {}
            Ok(_) => {
                let limit = MAX_UNPACKED_BYTES >> 20;
                let cause = format!("it unpacks to more than {limit} MiB; unpack it first");
                return Err(Error::limit(cause));
            }
            Err(cause) => {
                let damage = |cause| Error::syntax(format!("cannot unpack the {kind}: {cause}"));
                return Err(cause.downcast().unwrap_or_else(damage));
            }
        }
    }
}

/// The one file in a tar archive, or all of anything else.
fn content_range(bytes: &[u8]) -> Result<Range<usize>> {
    let is_header = |block: &&[u8]| block[257..].starts_with(b"ustar") && block.contains(&0);
    let header_at = |at: usize| bytes.get(at..at + TAR_BLOCK).filter(is_header);
    if header_at(0).is_none() {
        return Ok(0..bytes.len());
    }
    let (mut at, mut found, mut count) = (0, None, 0);
    while let Some(header) = header_at(at) {
        let start = at + TAR_BLOCK;
        let size = octal(&header[124..136]).filter(|&size| size <= bytes.len() - start);
        let size = size.ok_or_else(|| Error::syntax("the tar archive is damaged or cut off"))?;
        // macOS puts the attributes of `name` into a file `._name`.
        let is_attributes = bytes[start..].starts_with(&[0, 5, 0x16, 7]);
        let is_file = matches!(header[156], 0 | b'0') && !is_attributes;
        let name = header.split(|&byte| byte == 0).next().unwrap_or(&[]);
        if is_file && name.strip_prefix(b"./").unwrap_or(name) == b"index.json" {
            return Err(without_parameters("UMB, the binary format of Storm and PRISM"));
        }
        if is_file {
            (found, count) = (Some(start..start + size), count + 1);
        }
        at = start + size.next_multiple_of(TAR_BLOCK);
    }
    if count > 1 {
        return Err(Error::unsupported("the tar archive holds more than one file"));
    }
    found.ok_or_else(|| Error::invalid("the tar archive holds no file"))
}

fn octal(field: &[u8]) -> Option<usize> {
    usize::from_str_radix(std::str::from_utf8(field).ok()?.trim_matches(['\0', ' ']), 8).ok()
}
