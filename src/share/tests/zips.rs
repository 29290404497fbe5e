use super::*;

/// A zip of one file, with bytes at an offset in that file's entry in the directory replaced.
fn patched(contents: Vec<u8>, offset: usize, bytes: &[u8]) -> Result<Bundle> {
    let mut zip =
        Bundle { name: "it".into(), scene: "a.ron".into(), files: [("a.ron".into(), contents)].into() }.to_zip();
    let entry = zip.windows(4).rposition(|it| it == b"PK\x01\x02").unwrap();
    zip[entry + offset..][..bytes.len()].copy_from_slice(bytes);
    Bundle::from_zip("it.zip", &zip)
}

#[test]
fn the_zips_of_other_tools_open() {
    let expected = files(&[("behaviours/.keep", ""), ("scenes/café.ron", "()")]);
    for (tool, name) in [("info_zip", "farm"), ("zip64", "farm"), ("macos", "farm"), ("windows", "My farm")] {
        let bundle = Bundle::from_zip("downloads/My farm.ZIP", &sample(&format!("fuzzed/zip/{tool}"))).unwrap();
        assert_eq!((&*bundle.name, &*bundle.scene, &bundle.files), (name, "scenes/café.ron", &expected), "{tool}");
    }
}

/// The offsets are those of APPNOTE.TXT, section 4.3.12.
#[test]
fn an_entry_that_cannot_be_trusted_is_refused() {
    for (offset, bytes, words) in [
        (8, &[1][..], "is encrypted"),
        (10, &[12], "compressed in an unusual way"),
        (16, &[0; 4], "fails its check"),
        (20, &[0xff, 0xff, 0xff, 0x7f], "does not match"),
        (24, &[10, 0, 0, 0], "fails its check"),
        (24, &[0xff, 0xff, 0xff, 0x7f], "larger than"),
        (40, &0o120777_u16.to_le_bytes(), "is a symbolic link"),
        (42, &[0xff, 0xff, 0xff, 0x7f], "fails its check"),
        (46, b"..", "leads outside"),
    ] {
        assert_refused(patched(vec![b' '; 100_000], offset, bytes), words);
    }
}

#[test]
fn a_zip_that_is_cut_anywhere_is_refused() {
    let zip = pond().to_zip();
    (2..zip.len()).for_each(|end| assert_refused(Bundle::from_zip("it.zip", &zip[..end]), "damaged"));
    assert_refused(Bundle::from_zip("it.zip", b"<!doctype html>"), "not a zip");
}

#[test]
fn a_zip_with_two_files_of_one_name_is_refused() {
    let mut zip = Bundle::of_files("it", files(&[("a.ron", "()"), ("b.ron", "")])).unwrap().to_zip();
    let name = zip.windows(5).rposition(|it| it == b"b.ron").unwrap();
    zip[name] = b'a';
    assert_refused(Bundle::from_zip("it.zip", &zip), "two files");
}

#[test]
fn a_comment_that_is_out_of_date_is_passed_over() {
    let zip = Bundle { scene: "scenes/renamed.ron".into(), ..pond() }.to_zip();
    assert_eq!(Bundle::from_zip("it.zip", &zip).unwrap(), Bundle { scene: "scenes/a.ron".into(), ..pond() });
}
