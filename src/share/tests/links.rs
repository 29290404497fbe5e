use std::io::Read;

use base64::Engine;
use base64::engine::general_purpose::URL_SAFE_NO_PAD;
use flate2::Compression;
use flate2::read::{ZlibDecoder, ZlibEncoder};
use rand::Rng;

use super::*;
use crate::limits;
use crate::share::{Runtime, page};

fn contents(link: &str) -> Vec<u8> {
    let (compressed, mut bytes) = (URL_SAFE_NO_PAD.decode(&link.trim()["link=1.".len()..]).unwrap(), Vec::new());
    ZlibDecoder::new(&*compressed).read_to_end(&mut bytes).unwrap();
    bytes
}

fn too_large_for_a_link() -> Bundle {
    let (mut bundle, mut noise) = (pond(), vec![0; limits::LINK_CHARS * 3 / 4]);
    crate::world::random::generator(1, 1).fill_bytes(&mut noise);
    bundle.files.insert("noise.png".into(), noise);
    bundle
}

#[test]
fn a_link_is_written_as_the_frozen_one_was() {
    let (link, frozen) = (pond().to_link(Mode::Play).unwrap(), sample("frozen/sharing/play_1.link"));
    assert!(link.starts_with("play=1."));
    assert_eq!(contents(&link), contents(str::from_utf8(&frozen).unwrap()));
}

#[test]
fn a_link_that_is_cut_anywhere_says_so() {
    let link = pond().to_link(Mode::Studio).unwrap();
    for end in "link=".len()..link.len() {
        assert_refused(Bundle::from_link(&link[..end]), "cut short");
    }
    assert_refused(Bundle::from_link(&format!("{}…", &link[..99])), "cut short");
}

#[test]
fn a_link_survives_being_wrapped_and_punctuated() {
    let link = pond().to_link(Mode::Studio).unwrap();
    let (start, end) = link.split_at(70);
    assert_eq!(Bundle::from_link(&format!("#{start}\r\n{end}).\n")).unwrap().0, pond());
}

#[test]
fn a_link_that_cannot_be_used_says_why() {
    let link = pond().to_link(Mode::Studio).unwrap();
    assert_refused(Bundle::from_link(&link.replace("=1.", "=2.")), "a later Ethogram");
    assert_refused(Bundle::from_link(&link.replace("=1.", "=1.AAAA")), "damaged");
    assert_refused(Bundle::from_link("top"), "no project");
    let mut escaping = pond();
    escaping.files.insert("../a.lua".into(), Vec::new());
    assert_refused(Bundle::from_link(&escaping.to_link(Mode::Play).unwrap()), "leads outside");
    let lost = Bundle { scene: "/etc/a.ron".into(), ..pond() };
    assert_refused(Bundle::from_link(&lost.to_link(Mode::Play).unwrap()), "not among");
    assert_refused(too_large_for_a_link().to_link(Mode::Play), "too large for a link");
}

#[test]
fn a_link_that_inflates_past_the_limit_is_refused() {
    let (zeros, mut bomb) = (vec![0; limits::BUNDLE_BYTES + (1 << 20)], Vec::new());
    ZlibEncoder::new(&*zeros, Compression::fast()).read_to_end(&mut bomb).unwrap();
    assert_refused(Bundle::from_link(&format!("link=1.{}", URL_SAFE_NO_PAD.encode(bomb))), "larger than");
}

#[test]
fn a_page_holds_a_project_of_any_length_and_none_of_its_text() {
    let mut bundle = Bundle { name: "quagga".into(), ..too_large_for_a_link() };
    bundle.files.insert("quagga.svg".into(), "</script><script>quagga()</script>".into());
    let runtime = Runtime { script: "start('{policy}{scripts}')".into(), wasm_xz: vec![0xfb, 0xff] };
    let html = String::from_utf8(page(&runtime, &bundle, Mode::Play).unwrap()).unwrap();
    let (head, rest) = html.split_once(r#"<script id="project" type="application/octet-stream">"#).unwrap();
    let (link, tail) = rest.split_once("</script>").unwrap();
    assert_eq!(Bundle::from_link(link).unwrap(), (bundle, Mode::Play));
    assert!(head.contains("script-src 'unsafe-inline' 'wasm-unsafe-eval'") && !html.contains("quagga"));
    assert!(tail.starts_with(
        r#"<script id="runtime" type="application/octet-stream">+/8=</script><script id="script">start('{policy}{scripts}')</script>"#
    ));
}

#[test]
fn a_runtime_that_would_end_its_element_is_refused() {
    for script in ["'</ScRiPt>'", "a <!-- b"] {
        let runtime = Runtime { script: script.into(), wasm_xz: Vec::new() };
        assert_refused(page(&runtime, &pond(), Mode::Studio), "would break the page");
    }
}
