//! One HTML file that holds the runtime and a project, and needs no network.

use base64::Engine;
use base64::engine::general_purpose::STANDARD;

use super::bundle::{Bundle, refusal};
use super::link::Mode;
use crate::diagnostic::Result;

const TEMPLATE: &str = include_str!("page.html");
const PROJECT_TAG: &str = r#"<script id="project" type="application/octet-stream">"#;
const POLICY: &str = "script-src 'unsafe-inline' 'wasm-unsafe-eval'";

/// Ethogram, built for browsers.
pub(crate) struct Runtime {
    pub script: String,
    pub wasm_xz: Vec<u8>,
}

/// The project is in it only as base64, so nothing of a user's can become markup.
pub(crate) fn page(runtime: &Runtime, bundle: &Bundle, mode: Mode) -> Result<Vec<u8>> {
    let (script, lower) = (&runtime.script, runtime.script.to_ascii_lowercase());
    if let Some(markup) = ["</script", "<!--"].into_iter().find(|markup| lower.contains(markup)) {
        let message = format!("the web runtime's script has `{markup}` in it, which would break the page");
        return Err(refusal("studio.js", &message, "build it again with web/build.py"));
    }
    let (project, wasm) = (bundle.to_link_of_any_length(mode), STANDARD.encode(&runtime.wasm_xz));
    let scripts = format!(
        "{PROJECT_TAG}{project}</script>\
         <script id=\"runtime\" type=\"application/octet-stream\">{wasm}</script>\
         <script id=\"script\">{script}</script>"
    );
    Ok(TEMPLATE.replacen("{policy}", POLICY, 1).replacen("{scripts}", &scripts, 1).into_bytes())
}

impl Bundle {
    /// The project in a page that [`page`] has made. Nothing else in the file is read.
    pub fn from_page(name: &str, bytes: &[u8]) -> Result<Self> {
        let html = crate::files::encoding::decode(bytes);
        let link = html.split_once(PROJECT_TAG).and_then(|(_, rest)| Some(rest.split_once('<')?.0));
        let missing = || refusal(name, "there is no project in this page", "use one that Ethogram has made");
        Self::from_link(link.ok_or_else(missing)?).map(|(bundle, _)| bundle)
    }
}
