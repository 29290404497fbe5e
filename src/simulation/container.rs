//! The bytes of a saved game: a mark, the format's version, the length and CRC-32 of the rest, and then the rest as
//! MessagePack with named fields. Every later format keeps this header.

use serde::Deserialize;

use super::save::contents::Contents;
use crate::diagnostic::{Diagnostic, Place, Result};
use crate::limits;

const MARK: &[u8; 8] = b"ETHOSAVE";
const VERSION: u32 = 1;
pub(crate) const HEADER_BYTES: usize = 24;

pub(super) fn refusal(name: &str, cause: impl std::fmt::Display, hint: &str) -> Diagnostic {
    Place::named(name).error(format!("cannot resume from this file: {cause}")).with_hint(hint)
}

pub(super) fn damaged(name: &str, how: impl std::fmt::Display) -> Diagnostic {
    refusal(name, format_args!("it is damaged ({how})"), "use another save, or copy this one again as a binary file")
}

pub(crate) fn seal(body: &[u8]) -> Vec<u8> {
    let (length, checksum) = (body.len() as u64, crc32fast::hash(body));
    [MARK, &VERSION.to_le_bytes()[..], &length.to_le_bytes(), &checksum.to_le_bytes(), body].concat()
}

pub(super) fn write(contents: &Contents) -> Result<Vec<u8>, String> {
    let body = rmp_serde::to_vec_named(contents).map_err(|error| error.to_string())?;
    let fits = body.len() as u64 <= limits::SAVE_BYTES;
    fits.then(|| seal(&body)).ok_or_else(|| format!("it would be over {} GiB", limits::SAVE_BYTES >> 30))
}

/// All that can be told from a file's start and its length. Returns the checksum.
pub(crate) fn check_header(name: &str, start: &[u8], length: u64) -> Result<u32> {
    let cut_short = |of: String| {
        refusal(name, format!("it is cut short, at {length}{of} bytes"), "use another save, or copy this one again")
    };
    if !start.starts_with(&MARK[..start.len().min(MARK.len())]) {
        return Err(refusal(name, "it is not a saved game", "make one with `ethogram sim SCENE --save FILE`"));
    }
    let header = start.first_chunk::<HEADER_BYTES>().ok_or_else(|| cut_short(String::new()))?;
    let number = |bytes: &[u8]| bytes.iter().rfold(0, |number, &byte| number << 8 | u64::from(byte));
    let (version, whole) = (number(&header[8..12]), number(&header[12..20]).saturating_add(HEADER_BYTES as u64));
    match () {
        () if version > VERSION.into() => {
            let cause = format!("it is from a newer Ethogram, in format {version}, and this one reads up to {VERSION}");
            Err(refusal(name, cause, "update Ethogram"))
        }
        () if version == 0 || whole > limits::SAVE_BYTES + HEADER_BYTES as u64 => {
            Err(damaged(name, "its header is wrong"))
        }
        () if length < whole => Err(cut_short(format!(" of {whole}"))),
        () if length > whole => Err(damaged(name, "there is more after its end")),
        () => Ok(number(&header[20..]) as u32),
    }
}

pub(super) fn read(name: &str, bytes: &[u8]) -> Result<Contents> {
    let (checksum, body) = (check_header(name, bytes, bytes.len() as u64)?, &bytes[HEADER_BYTES..]);
    if crc32fast::hash(body) != checksum {
        return Err(damaged(name, "its checksum is wrong"));
    }
    let mut reader = rmp_serde::Deserializer::from_read_ref(body);
    // Each table of a game's message is four levels deep.
    reader.set_max_depth(4 * limits::NESTING + 16);
    Contents::deserialize(&mut reader).map_err(|error| damaged(name, error))
}
