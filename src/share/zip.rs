//! A bundle as a zip. Its comment, `Ethogram scene: project/scenes/name.ron`, says which scene to open.

use std::io::{Read, Write};

use flate2::Compression;
use flate2::bufread::DeflateDecoder;
use flate2::write::DeflateEncoder;
use rawzip::time::UtcDateTime;
use rawzip::{CompressionMethod, ZipArchive, ZipArchiveWriter, ZipFileHeaderRecord, ZipSliceArchive};

use super::bundle::{Bundle, check_size, refusal, too_large, too_many, twice, vet_path};
use super::paths;
use crate::authoring::project::Files;
use crate::diagnostic::{Diagnostic, Result};
use crate::limits;

const COMMENT: &str = "Ethogram scene: ";
/// The start of 1980, which is the earliest that a zip can say.
const DATE: i64 = 315_532_800;
/// Code page 437 from 128 up. Old Windows tools write names in it.
const CP437: &str = "ÇüéâäàåçêëèïîìÄÅÉæÆôöòûùÿÖÜ¢£¥₧ƒáíóúñÑªº¿⌐¬½¼¡«»░▒▓│┤╡╢╖╕╣║╗╝╜╛┐\
                     └┴┬├─┼╞╟╚╔╩╦╠═╬╧╨╤╥╙╘╒╓╫╪┘┌█▄▌▐▀αßΓπΣσµτΦΘΩδ∞φε∩≡±≥≤⌠⌡÷≈°∙·√ⁿ²■\u{a0}";

/// macOS writes UTF-8 without saying so, so the flag for it is not consulted.
fn decode_name(bytes: &[u8]) -> String {
    let letter =
        |&byte: &u8| byte.checked_sub(128).and_then(|nth| CP437.chars().nth(nth.into())).unwrap_or(byte.into());
    str::from_utf8(bytes).map_or_else(|_| bytes.iter().map(letter).collect(), String::from)
}

fn damaged(name: &str, what: &str) -> Diagnostic {
    refusal(name, &format!("this zip is damaged: {what}"), "download it again, or ask for a new copy")
}

fn check_entry(name: &str, path: &str, entry: &ZipFileHeaderRecord) -> Result<()> {
    let (fault, hint) = if entry.mode().is_symlink() {
        ("is a symbolic link", "zip the project again, with a copy of the file in place of the link")
    } else if entry.flags().is_encrypted() {
        ("is encrypted", "zip the project again, with no password")
    } else if ![CompressionMethod::STORE, CompressionMethod::DEFLATE].contains(&entry.compression_method()) {
        ("is compressed in an unusual way", "zip the project again, with the usual method, Deflate")
    } else {
        return Ok(());
    };
    Err(refusal(name, &format!("\"{path}\" {fault}"), hint))
}

/// It stops just past the size that the entry claims, so a false claim costs no more than a true one.
fn extract(archive: &ZipSliceArchive<&[u8]>, entry: &ZipFileHeaderRecord) -> Option<Vec<u8>> {
    let (stored, size) = (archive.get_entry(entry.wayfinder()).ok()?.data(), entry.uncompressed_size_hint());
    let mut bytes = Vec::new();
    match entry.compression_method() {
        CompressionMethod::DEFLATE => DeflateDecoder::new(stored).take(size + 1).read_to_end(&mut bytes).ok()?,
        _ => stored.take(size + 1).read_to_end(&mut bytes).ok()?,
    };
    (bytes.len() as u64 == size && crc32fast::hash(&bytes) == entry.crc32()).then_some(bytes)
}

fn read_files(name: &str, archive: &ZipSliceArchive<&[u8]>) -> Result<Files> {
    let (mut files, mut wanted, mut count) = (Files::new(), Vec::new(), 0);
    let (mut unpacked, mut stored) = (0_u64, 0_u64);
    for entry in archive.entries() {
        let entry = entry.map_err(|_| damaged(name, "its list of files cannot be read"))?;
        let path = decode_name(entry.file_path().as_bytes());
        count += 1;
        if count > limits::ZIP_ENTRIES {
            return Err(too_many(name));
        } else if vet_path(name, &path)?.is_none() {
            files.extend(paths::root_mark(&path).map(|folder| (folder, Vec::new())));
            continue;
        }
        check_entry(name, &path, &entry)?;
        unpacked = unpacked.saturating_add(entry.uncompressed_size_hint());
        stored = stored.saturating_add(entry.compressed_size_hint());
        wanted.push((path, entry));
        check_size(name, wanted.len(), unpacked)?;
    }
    // Entries that share their data would have it inflated once for each. An old tool's count wraps at 16 bits.
    if stored > archive.get_ref().len() as u64 || count as u16 != archive.entries_hint() as u16 {
        return Err(damaged(name, "its list of files does not match its contents"));
    }
    for (path, entry) in wanted {
        let bytes = extract(archive, &entry).ok_or_else(|| damaged(name, &format!("\"{path}\" fails its check")))?;
        files.insert(path.clone(), bytes).map_or(Ok(()), |_| Err(twice(name, &path)))?;
    }
    Ok(files)
}

impl Bundle {
    /// `name` is the zip's, with or without `.zip`.
    pub fn from_zip(name: &str, bytes: &[u8]) -> Result<Self> {
        if bytes.len() > limits::ZIP_BYTES {
            return Err(too_large(name));
        }
        let archive = ZipArchive::from_slice(bytes).map_err(|_| match bytes.starts_with(b"PK") {
            true => damaged(name, "its end is missing"),
            false => refusal(name, "this is not a zip", "a project is shared as a .zip of its folder"),
        })?;
        let files = read_files(name, &archive)?;

        // The zip may have been changed since the comment was written.
        let comment = str::from_utf8(archive.comment().as_bytes()).ok().and_then(|it| it.strip_prefix(COMMENT));
        if let Some((top, scene)) = comment.filter(|path| files.contains_key(*path)).and_then(|it| it.split_once('/'))
            && files.keys().all(|path| path.split_once('/').is_some_and(|(first, _)| first == top))
        {
            let files = files.into_iter().map(|(path, bytes)| (path[top.len() + 1..].into(), bytes));
            return Ok(Self::of_scene_among(name, scene, files.collect())?.named(top));
        }
        let file = name.rsplit(['/', '\\']).next().unwrap_or(name);
        let stem = file.rsplit_once('.').filter(|(_, ending)| ending.eq_ignore_ascii_case("zip"));
        Self::of_files_called(name, stem.map_or(file, |(stem, _)| stem), files)
    }

    /// The same bundle always gives the same bytes.
    pub fn to_zip(&self) -> Vec<u8> {
        self.write_zip().expect("it is written to memory, and a bundle's paths are short")
    }

    fn write_zip(&self) -> Result<Vec<u8>, rawzip::Error> {
        let (mut archive, top) = (ZipArchiveWriter::new(Vec::new()), paths::safe_name(&self.name));
        archive.set_comment(format!("{COMMENT}{top}/{}", self.scene));
        for (path, bytes) in &self.files {
            let file = archive.new_file(format!("{top}/{path}")).compression_method(CompressionMethod::DEFLATE);
            let (mut entry, config) =
                file.last_modified(UtcDateTime::from_unix(DATE)).unix_permissions(0o100644).start()?;
            let mut writer = config.wrap(DeflateEncoder::new(&mut entry, Compression::default()));
            writer.write_all(bytes)?;
            let (encoder, descriptor) = writer.finish()?;
            encoder.finish()?;
            entry.finish(descriptor)?;
        }
        archive.finish()
    }
}
