//! Finds the Luau sources inside the `luau0-src` crate.
//!
//! Neither that crate nor `mlua-sys` publishes the path, and guessing it would fail for vendored or patched sources.
//! But `luau0-src` passes it to the C++ compiler. So a child process starts a build of Luau with this program as the
//! compiler, which notes the path and fails. It takes a child because `cc` exits the process when a compiler fails.

use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::{Command, exit};
use std::{env, fs};

/// Set only in the child processes, to the file that the path is written to.
const REPORT: &str = "ETHOGRAM_LUAU_REPORT";
const START_BUILD: &str = "--start-luau-build";
/// Nothing is compiled for it. A fixed target keeps `cc` from looking for a platform's SDK.
const TARGET: &str = "x86_64-unknown-linux-gnu";

/// The folder that holds `VM` and `Common`.
pub fn find(out_dir: &Path) -> Result<PathBuf, String> {
    let failed = |why: String| format!("cannot find Luau's headers in the luau0-src crate: {why}");
    let (program, report) = (env::current_exe().map_err(|error| failed(error.to_string()))?, out_dir.join("luau-path"));
    fs::write(&report, "").map_err(|error| failed(error.to_string()))?;
    let child = Command::new(&program)
        .arg(START_BUILD)
        .env(REPORT, &report)
        // `luau0-src` does not pass its target on to `cc`.
        .env("TARGET", TARGET)
        .env(format!("CXX_{TARGET}"), &program)
        // `cc` would run the compiler through a cache such as sccache.
        .env_remove("RUSTC_WRAPPER")
        // `cc` exits without giving back the job tokens that it has taken.
        .env_remove("CARGO_MAKEFLAGS")
        .env_remove("MAKEFLAGS")
        .env_remove("MFLAGS")
        .env("NUM_JOBS", "1")
        .env_remove("LUAU_CXXFLAGS")
        .env_remove("LUAU_INCLUDE_DIRS")
        .output()
        .map_err(|error| failed(error.to_string()))?;
    let paths = fs::read_to_string(&report).map_err(|error| failed(error.to_string()))?;
    paths.lines().next().map(PathBuf::from).ok_or_else(|| failed(String::from_utf8_lossy(&child.stderr).into()))
}

/// Returns false at once unless `find` started this process, directly or as the compiler.
pub fn run_as_child() -> bool {
    let Some(report) = env::var_os(REPORT) else { return false };
    let arguments: Vec<PathBuf> = env::args_os().skip(1).map(PathBuf::from).collect();
    if arguments == [Path::new(START_BUILD)] {
        luau0_src::Build::new().target(TARGET).host(TARGET).build();
        return true;
    }
    let sources = arguments.iter().filter(|path| path.extension().is_some_and(|extension| extension == "cpp"));
    if let Some(luau) = sources.flat_map(|path| path.ancestors()).find(|path| path.join("VM/src/lobject.h").is_file()) {
        let line = format!("{}\n", luau.display());
        let file = fs::File::options().append(true).open(report);
        file.and_then(|mut file| file.write_all(line.as_bytes())).expect("the report is writable");
    }
    exit(1)
}
