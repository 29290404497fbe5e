//! A bundle as the text after a link's `#`. This is a stored format.
//!
//! It is `link=` or `play=`, the version, a dot, and then base64url of zlib of MessagePack with named fields.

use std::borrow::Cow;
use std::fmt;
use std::io::Write;

use base64::Engine;
use base64::engine::DecodePaddingMode;
use base64::engine::general_purpose::{GeneralPurpose, GeneralPurposeConfig};
use flate2::write::ZlibEncoder;
use flate2::{Compression, Decompress, FlushDecompress, Status};
use serde::de::{MapAccess, Visitor};
use serde::{Deserialize, Deserializer, Serialize, Serializer};
use serde_bytes::Bytes;

use super::bundle::{Bundle, check_size, refusal, too_large, twice};
use crate::authoring::project::Files;
use crate::diagnostic::{Diagnostic, Result};
use crate::limits;

const VERSION: u64 = 1;
/// What errors call it.
const NAME: &str = "the link";
/// The files, with room for their paths.
const PACKED_BYTES: usize = limits::BUNDLE_BYTES + (limits::BUNDLE_FILES + 4) * (limits::PATH_BYTES + 16);

/// It decodes a text that has been cut anywhere, so that zlib can tell that from other damage.
const BASE64: GeneralPurpose = GeneralPurpose::new(
    &base64::alphabet::URL_SAFE,
    GeneralPurposeConfig::new()
        .with_encode_padding(false)
        .with_decode_padding_mode(DecodePaddingMode::Indifferent)
        .with_decode_allow_trailing_bits(true),
);

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Mode {
    Studio,
    /// Only the game is shown.
    Play,
}

impl Mode {
    fn key(self) -> &'static str {
        match self {
            Self::Studio => "link=",
            Self::Play => "play=",
        }
    }
}

#[derive(Serialize, Deserialize)]
struct Packed<'a> {
    name: &'a str,
    scene: &'a str,
    #[serde(borrow)]
    files: Entries<'a>,
}

/// A map from paths to contents. Reading stops keeping them once there are too many.
struct Entries<'a>(Vec<(&'a str, &'a Bytes)>);

impl Serialize for Entries<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_map(self.0.iter().copied())
    }
}

impl<'de: 'a, 'a> Deserialize<'de> for Entries<'a> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_map(Entries(Vec::new()))
    }
}

impl<'de: 'a, 'a> Visitor<'de> for Entries<'a> {
    type Value = Self;

    fn expecting(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str("files")
    }

    fn visit_map<A: MapAccess<'de>>(mut self, mut map: A) -> Result<Self, A::Error> {
        while let Some(entry) = map.next_entry()? {
            self.0.extend((self.0.len() <= limits::BUNDLE_FILES).then_some(entry));
        }
        Ok(self)
    }
}

fn cut_short() -> Diagnostic {
    let hint = "chat and mail programs often shorten long links; copy all of it, or ask for a page or a zip";
    refusal(NAME, "this link is cut short", hint)
}

fn damaged() -> Diagnostic {
    refusal(NAME, "this link is damaged", "copy it again, or ask for a page or a zip")
}

fn decode(text: &str) -> Result<Vec<u8>> {
    // Mail breaks long lines, and a link may have been picked up with the punctuation after it.
    let mut text = Cow::from(text.trim_end_matches(|c: char| c.is_whitespace() || ".,;:!?)]>'\"…".contains(c)));
    if text.contains(char::is_whitespace) {
        text = text.split_whitespace().collect();
    }
    // One letter by itself is less than a byte.
    let whole = text.len() - usize::from(text.len() % 4 == 1);
    BASE64.decode(&text.as_bytes()[..whole]).map_err(|_| damaged())
}

fn inflate(compressed: &[u8]) -> Result<Vec<u8>> {
    let (mut inflater, mut bytes, mut chunk) = (Decompress::new(true), Vec::new(), vec![0; 64 << 10]);
    while bytes.len() <= PACKED_BYTES {
        let (read, written) = (inflater.total_in(), inflater.total_out());
        let status = inflater.decompress(&compressed[read as usize..], &mut chunk, FlushDecompress::None);
        bytes.extend_from_slice(&chunk[..(inflater.total_out() - written) as usize]);
        match status.map_err(|_| damaged())? {
            Status::StreamEnd => return Ok(bytes),
            _ if (inflater.total_in(), inflater.total_out()) == (read, written) => return Err(cut_short()),
            _ => {}
        }
    }
    Err(too_large(NAME))
}

impl Bundle {
    /// The text that follows the `#`.
    pub fn to_link(&self, mode: Mode) -> Result<String> {
        let text = self.to_link_of_any_length(mode);
        if text.len() > limits::LINK_CHARS {
            let (length, limit) = (text.len(), limits::LINK_CHARS);
            let message =
                format!("this project is too large for a link: {length} characters, and the limit is {limit}");
            return Err(refusal(&self.name, &message, "share it as a page or a zip"));
        }
        Ok(text)
    }

    pub(super) fn to_link_of_any_length(&self, mode: Mode) -> String {
        let files = Entries(self.files.iter().map(|(path, bytes)| (&**path, Bytes::new(bytes))).collect());
        let packed = rmp_serde::to_vec_named(&Packed { name: &self.name, scene: &self.scene, files });
        let mut encoder = ZlibEncoder::new(Vec::new(), Compression::best());
        let compressed = encoder.write_all(&packed.expect("it is plain data")).and_then(|()| encoder.finish());
        format!("{}{VERSION}.{}", mode.key(), BASE64.encode(compressed.expect("it is written to memory")))
    }

    /// Reads the text after the `#`, with or without that.
    pub fn from_link(text: &str) -> Result<(Self, Mode)> {
        let text = text.trim().trim_start_matches('#');
        let keyed =
            [Mode::Studio, Mode::Play].into_iter().find_map(|mode| Some((mode, text.strip_prefix(mode.key())?)));
        let unknown = || refusal(NAME, "this link has no project in it", "a project's link has #link= or #play=");
        let (mode, rest) = keyed.ok_or_else(unknown)?;
        let (version, data) = rest.split_once('.').unwrap_or((rest, ""));
        match version.parse::<u64>() {
            Ok(VERSION) => {}
            Ok(later) if later > VERSION => {
                let message = format!("this link was made by a later Ethogram: its version is {later}, not {VERSION}");
                return Err(refusal(NAME, &message, "open it with a newer Ethogram"));
            }
            _ => return Err(if rest.is_empty() { cut_short() } else { damaged() }),
        }
        let bytes = inflate(&decode(data)?)?;
        let mut reader = rmp_serde::Deserializer::from_read_ref(&bytes);
        reader.set_max_depth(limits::NESTING);
        let Packed { name, scene, files: Entries(entries) } =
            Packed::deserialize(&mut reader).map_err(|_| damaged())?;
        check_size(NAME, entries.len(), 0)?;
        let mut files = Files::new();
        for (path, bytes) in entries {
            files.insert(path.into(), bytes.to_vec()).map_or(Ok(()), |_| Err(twice(NAME, path)))?;
        }
        Ok((Self::of_scene_among(NAME, scene, files)?.named(name), mode))
    }
}
