//! Text as people really save it.

use std::borrow::Cow;

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

/// The encoding, and the length of its byte order mark.
fn detect(bytes: &[u8]) -> (&'static Encoding, usize) {
    Encoding::for_bom(bytes).unwrap_or_else(|| match bytes {
        [first, 0, ..] if *first != 0 => (UTF_16LE, 0),
        [0, second, ..] if *second != 0 => (UTF_16BE, 0),
        _ if std::str::from_utf8(bytes).is_ok() => (UTF_8, 0),
        _ => (WINDOWS_1252, 0),
    })
}

pub(crate) fn decode_keeping_line_ends(bytes: &[u8]) -> Cow<'_, str> {
    let (encoding, mark) = detect(bytes);
    encoding.decode_without_bom_handling(&bytes[mark..]).0
}

/// The text with every line ending as `\n`, and without the end-of-file mark that old editors add.
pub(crate) fn decode(bytes: &[u8]) -> String {
    decode_keeping_line_ends(bytes).trim_end_matches('\u{1a}').replace("\r\n", "\n").replace('\r', "\n")
}

pub(crate) fn indent_of(line: &str) -> &str {
    &line[..line.len() - line.trim_start_matches([' ', '\t']).len()]
}

/// Applies edits, given as ranges of `decode(bytes)` in order, and leaves every other byte as it was.
/// `None` if the file's encoding cannot hold the result.
pub(crate) fn splice(bytes: &[u8], edits: &[(std::ops::Range<usize>, String)]) -> Option<Vec<u8>> {
    let (encoding, mark) = detect(bytes);
    let encode = |text: &str| -> Option<Vec<u8>> {
        let mut out = bytes[..mark].to_vec();
        if encoding == UTF_16LE || encoding == UTF_16BE {
            let order = if encoding == UTF_16LE { u16::to_le_bytes } else { u16::to_be_bytes };
            out.extend(text.encode_utf16().flat_map(order));
        } else {
            let (encoded, _, lossy) = encoding.encode(text);
            out.extend_from_slice((!lossy).then_some(&encoded)?);
        }
        Some(out)
    };
    let mut text = decode_keeping_line_ends(bytes).into_owned();
    (encode(&text)? == bytes).then_some(())?;
    let line_end = ["\r\n", "\r"].into_iter().find(|end| text.contains(end)).unwrap_or("\n");
    // Where each two-byte line ending falls in the decoded text.
    let doubled: Vec<usize> = text.match_indices("\r\n").enumerate().map(|(before, (at, _))| at - before).collect();
    let original = |at: usize| at + doubled.partition_point(|&end| end < at);
    for (range, replacement) in edits.iter().rev() {
        text.replace_range(original(range.start)..original(range.end), &replacement.replace('\n', line_end));
    }
    encode(&text)
}
