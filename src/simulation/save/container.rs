//! The bytes of a saved game, agent or replay: a mark, the format's version, the length and CRC-32 of the rest, and then
//! the rest as MessagePack with named fields. Every later format keeps this header.

use std::fmt::Display;

use rmp_serde::Deserializer;
use rmp_serde::decode::ReadSlice;
use serde::de::IgnoredAny;
use serde::{Deserialize, Serialize};

use crate::diagnostic::{Diagnostic, Place, Result};
use crate::limits;

pub(crate) const HEADER_BYTES: usize = 24;

/// One sort of file, and the words for what is wrong with one.
pub(crate) struct Container {
    mark: &'static [u8; 8],
    version: u32,
    purpose: &'static str,
    name: &'static str,
    short_name: &'static str,
    pub making: &'static str,
}

pub(crate) static SAVE: Container = Container {
    mark: b"ETHOSAVE",
    version: 1,
    purpose: "resume from",
    name: "saved game",
    short_name: "save",
    making: "make one with `ethogram sim SCENE --save FILE`",
};

pub(crate) static REPLAY: Container = Container {
    mark: b"ETHOPLAY",
    version: 1,
    purpose: "replay",
    name: "replay",
    short_name: "replay",
    making: "a game makes one, with `start_recording` and then `replay`",
};

pub(crate) static AGENT: Container = Container {
    mark: b"ETHOAGNT",
    version: 1,
    purpose: "add an agent from",
    name: "saved agent",
    short_name: "saved agent",
    making: "a game makes one, with `take`",
};

/// Makes a reader stop at any depth which a value cannot have.
fn with_depth_limit<'a, R: ReadSlice<'a>>(mut reader: Deserializer<R>) -> Deserializer<R> {
    // Each table of a game's message is four levels deep.
    reader.set_max_depth(4 * limits::NESTING + 16);
    reader
}

/// Decodes the first of several values, and leaves `bytes` at the next.
///
/// Only a stream reader says where a value ends, but each sort of reader compiles its own copy of the code for every
/// type that it decodes. So the stream reader only skips the value, and the usual one decodes it.
pub(in crate::simulation) fn decode_first<'a, T: Deserialize<'a>>(
    bytes: &mut &'a [u8],
) -> Result<T, rmp_serde::decode::Error> {
    let start = *bytes;
    IgnoredAny::deserialize(&mut with_depth_limit(Deserializer::new(bytes)))?;
    T::deserialize(&mut with_depth_limit(Deserializer::from_read_ref(start)))
}

impl Container {
    pub fn refusal(&self, name: &str, cause: impl Display, hint: &str) -> Diagnostic {
        Place::named(name).error(format!("cannot {} this file: {cause}", self.purpose)).with_hint(hint)
    }

    pub fn damaged(&self, name: &str, how: impl Display) -> Diagnostic {
        let hint = format!("use another {}, or copy this one again as a binary file", self.short_name);
        self.refusal(name, format_args!("it is damaged ({how})"), &hint)
    }

    pub fn seal(&self, body: &[u8]) -> Vec<u8> {
        let (length, checksum) = (body.len() as u64, crc32fast::hash(body));
        [self.mark, &self.version.to_le_bytes()[..], &length.to_le_bytes(), &checksum.to_le_bytes(), body].concat()
    }

    pub fn write(&self, contents: &impl Serialize) -> Result<Vec<u8>, String> {
        let body = rmp_serde::to_vec_named(contents).map_err(|error| error.to_string())?;
        let fits = body.len() as u64 <= limits::SAVE_BYTES;
        fits.then(|| self.seal(&body)).ok_or_else(|| format!("it would be over {} GiB", limits::SAVE_BYTES >> 30))
    }

    /// All that can be told from a file's start and its length. Returns the checksum.
    pub fn check_header(&self, name: &str, start: &[u8], length: u64) -> Result<u32> {
        let cut_short = |of: String| {
            let hint = format!("use another {}, or copy this one again", self.short_name);
            self.refusal(name, format!("it is cut short, at {length}{of} bytes"), &hint)
        };
        if !start.starts_with(&self.mark[..start.len().min(self.mark.len())]) {
            return Err(self.refusal(name, format_args!("it is not a {}", self.name), self.making));
        }
        let header = start.first_chunk::<HEADER_BYTES>().ok_or_else(|| cut_short(String::new()))?;
        let number = |bytes: &[u8]| bytes.iter().rfold(0, |number, &byte| number << 8 | u64::from(byte));
        let (version, whole) = (number(&header[8..12]), number(&header[12..20]).saturating_add(HEADER_BYTES as u64));
        match self.version {
            known if version > known.into() => {
                let cause =
                    format!("it is from a newer Ethogram, in format {version}, and this one reads up to {known}");
                Err(self.refusal(name, cause, "update Ethogram"))
            }
            _ if version == 0 || whole > limits::SAVE_BYTES + HEADER_BYTES as u64 => {
                Err(self.damaged(name, "its header is wrong"))
            }
            _ if length < whole => Err(cut_short(format!(" of {whole}"))),
            _ if length > whole => Err(self.damaged(name, "there is more after its end")),
            _ => Ok(number(&header[20..]) as u32),
        }
    }

    pub fn read<'a, T: Deserialize<'a>>(&self, name: &str, bytes: &'a [u8]) -> Result<T> {
        let (checksum, body) = (self.check_header(name, bytes, bytes.len() as u64)?, &bytes[HEADER_BYTES..]);
        if crc32fast::hash(body) != checksum {
            return Err(self.damaged(name, "its checksum is wrong"));
        }
        let mut reader = with_depth_limit(Deserializer::from_read_ref(body));
        T::deserialize(&mut reader).map_err(|error| self.damaged(name, error))
    }
}
