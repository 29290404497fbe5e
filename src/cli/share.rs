//! `ethogram share`.

use std::path::{Path, PathBuf};

use clap::Args;

use super::options::project;
use super::output::{self, Failure, Outcome, counted};
use crate::files::{Store, why_unreadable};
use crate::share::{Bundle, Mode, Runtime, page};
use crate::simulation::Loader;

const VARIABLE: &str = "ETHOGRAM_WEB";
const FILES: [&str; 2] = ["studio.js", "studio.wasm.xz"];
/// Where the runtime is from the program's folder: in an archive, in a wheel, and in a checkout's `target`.
const PLACES: [&str; 3] = ["web", "../share/ethogram/web", "../web/site"];

#[derive(Args)]
pub(super) struct Share {
    /// A scene's file, its name in scenes/ or the gallery, or a project's .zip
    scene: PathBuf,
    /// The .html file to write
    #[arg(long, short, value_name = "FILE")]
    out: PathBuf,
    /// Show only the game, with no studio around it
    #[arg(long)]
    play: bool,
}

fn find_runtime() -> Outcome<PathBuf> {
    let holds_it = |folder: &PathBuf| FILES.iter().all(|name| folder.join(name).exists());
    let (files, build) = (FILES.join(" and "), "run `web/build.py` in a checkout of Ethogram");
    if let Some(folder) = std::env::var_os(VARIABLE).filter(|it| !it.is_empty()).map(PathBuf::from) {
        let message = format!(
            "{VARIABLE} is {}, which does not have {files}; {build}, and set {VARIABLE} to its target/web/site",
            folder.display()
        );
        return Some(folder).filter(holds_it).ok_or(Failure::Other(message));
    }
    // pipx and uv put a link to the program on the PATH, and not every system resolves that.
    let program = std::env::current_exe().map(|path| path.canonicalize().unwrap_or(path)).ok();
    let mut places = program.iter().filter_map(|path| path.parent()).flat_map(|it| PLACES.map(|place| it.join(place)));
    places.find(holds_it).ok_or(Failure::Other(format!(
        "this copy of Ethogram has no web runtime; {build}, or set {VARIABLE} to a folder that has {files}"
    )))
}

fn read_runtime(folder: &Path) -> Outcome<Runtime> {
    let unusable = |name: &str, why: &str| {
        let path = folder.join(name);
        Failure::Other(format!("cannot use {}: {why}; `web/build.py` builds it again", path.display()))
    };
    let read = |name: &str| {
        let bytes = Store::Disk.read(&folder.join(name), isize::MAX as usize);
        bytes.map_err(|error| unusable(name, &why_unreadable(&error)))
    };
    let [script, wasm] = FILES;
    let script = String::from_utf8(read(script)?).map_err(|_| unusable(script, "it is not UTF-8"))?;
    Ok(Runtime { script, wasm_xz: read(wasm)? })
}

fn size(bytes: usize) -> String {
    if bytes < 1_000_000 { format!("{} kB", bytes.div_ceil(1_000)) } else { format!("{:.1} MB", bytes as f64 / 1e6) }
}

impl Share {
    pub fn execute(self) -> Outcome {
        if !self.out.extension().is_some_and(|end| ["html", "htm"].iter().any(|it| end.eq_ignore_ascii_case(it))) {
            return Err(Failure::Usage("--out must end in .html".into()));
        }
        output::vet(&self.out)?;
        let mut simulation = Loader::of(project(&self.scene)?).load()?;
        output::pass_on_log(&mut simulation);
        let runtime = read_runtime(&find_runtime()?)?;
        let mode = if self.play { Mode::Play } else { Mode::Studio };
        let (bundle, left_out) = Bundle::to_send(&simulation, mode)?;
        for scene in left_out {
            output::say(format_args!("warning: {scene} is left out, since it does not load or does not fit"));
        }
        let page = page(&runtime, &bundle, mode)?;
        output::carry_on()?;
        output::save(&self.out, &page)?;
        let (files, size) = (counted(bundle.files.len(), "file"), size(page.len()));
        output::print(&format!("wrote {}: {size}, with {files} of the project\n", self.out.display()))
    }
}
