//! Opening a line of a file in the designer's own editor. No shell is involved, so a file's name is only ever a name.

use std::io::IsTerminal;
use std::path::Path;
use std::process::{Child, Command, Stdio};
use std::time::{Duration, Instant};

use super::Session;
use crate::diagnostic::Place;

/// Setting this is one way to choose an outside editor.
pub(super) const VARIABLE: &str = "ETHOGRAM_EDITOR";
/// These are often set for other programs, so they only say which editor is the usual one.
const VARIABLES: [&str; 2] = ["VISUAL", "EDITOR"];
/// An editor that fails within this time is taken not to have opened the file.
const START_TIME: Duration = Duration::from_secs(10);
/// Tried in turn when none of those is set.
const USUAL: &[&str] = if cfg!(windows) {
    &["code.cmd", "zed", "subl", "notepad++", "notepad"]
} else if cfg!(target_os = "macos") {
    &["code", "zed", "subl", "open -t"]
} else {
    &["code", "codium", "zed", "subl", "kate", "gnome-text-editor", "gedit", "xdg-open"]
};
const IN_A_TERMINAL: &str = "vi vim nvim nano micro hx kak joe mcedit";
/// Programs, and how they are told of a line. Any other is given only the file.
const HABITS: [(&str, &str); 7] = [
    ("code code-insiders codium cursor windsurf", "--goto {file}:{line}"),
    ("zed subl sublime_text hx", "{file}:{line}"),
    (
        "vi vim nvim gvim mvim nano micro kak joe mcedit emacs emacsclient gedit xed pluma geany bbedit",
        "+{line} {file}",
    ),
    ("gnome-text-editor", "{file} +{line}"),
    ("kate kwrite mate idea rider clion pycharm rustrover", "--line {line} {file}"),
    ("mousepad", "--line={line} {file}"),
    ("notepad++", "-n{line} {file}"),
];

fn is_among(names: &str, program: &str) -> bool {
    let stem = program.rsplit(['/', '\\']).next().unwrap_or("").to_lowercase();
    names.split(' ').any(|name| name == stem.trim_end_matches(".exe").trim_end_matches(".cmd"))
}

/// The program and its arguments. `setting` may place `{file}` and `{line}` itself.
fn command_line(setting: &str, file: &Path, line: u32) -> Option<Vec<String>> {
    let split = || shlex::split(&if cfg!(windows) { setting.replace('\\', "/") } else { setting.into() });
    let mut words = if Path::new(setting).is_file() { vec![setting.to_owned()] } else { split()? };
    let habit = HABITS.iter().find(|(names, _)| words.first().is_some_and(|program| is_among(names, program)));
    if !words.first()?.is_empty() && !setting.contains("{file}") {
        words.extend(habit.map_or("{file}", |habit| habit.1).split(' ').map(Into::into));
    }
    let fill =
        |word: &String| word.replace("{line}", &line.max(1).to_string()).replace("{file}", &file.to_string_lossy());
    Some(words.iter().map(fill).collect())
}

struct Started {
    child: Child,
    has_the_terminal: bool,
    program: String,
    place: Place,
    since: Instant,
}

/// The editors that it has started.
#[derive(Default)]
pub(super) struct TextEditor {
    running: Vec<Started>,
    /// From the environment. It overrides the preferences.
    pub setting: Option<String>,
}

impl TextEditor {
    fn start(&mut self, words: &[String], place: &Place) -> Result<(), String> {
        let (program, has_the_terminal) = (words[0].clone(), is_among(IN_A_TERMINAL, &words[0]));
        if has_the_terminal && (!std::io::stdin().is_terminal() || self.running.iter().any(|it| it.has_the_terminal)) {
            return Err(format!("{program} needs a terminal to itself"));
        }
        let mut command = Command::new(&program);
        if !has_the_terminal {
            command.stdin(Stdio::null()).stdout(Stdio::null()).stderr(Stdio::null());
        }
        let child = command.args(&words[1..]).spawn().map_err(|error| format!("cannot start {program}: {error}"))?;
        self.running.push(Started { child, has_the_terminal, program, place: place.clone(), since: Instant::now() });
        Ok(())
    }

    /// An empty setting stands for the first of the usual editors that starts. It gives the program's name.
    fn open(&mut self, setting: &str, file: &Path, place: &Place) -> Result<String, String> {
        let mut attempt = |setting: &str| {
            let words = command_line(setting, file, place.resolve().0);
            let mut words = words.ok_or_else(|| format!("`{setting}` has a quote that is not closed"))?;
            self.start(&words, place).map(|()| words.swap_remove(0))
        };
        if !setting.trim().is_empty() {
            return attempt(setting);
        }
        let set = VARIABLES.iter().filter_map(|name| std::env::var(name).ok());
        let mut usual = set.chain(USUAL.iter().map(ToString::to_string));
        usual.find_map(|setting| attempt(&setting).ok()).ok_or_else(|| "no other editor was found".into())
    }
}

impl Session {
    /// Shows a line in the outside editor if one has been chosen, and otherwise in the script pane.
    pub fn open_in_editor(&mut self, place: &Place) {
        // A place that came from a saved game has only its file's name.
        let path = self.source_named(&place.source.name).unwrap_or_else(|| place.source.clone()).path.clone();
        let setting = self.text_editor.setting.clone().or_else(|| self.preferences.editor.clone());
        match setting.zip(path).map(|(setting, path)| self.text_editor.open(&setting, &path, place)) {
            Some(Ok(program)) => self.tell(format!("asked {program} to open {place}")),
            Some(Err(why)) => self.fall_back_to_the_pane(place, &why),
            None => self.show_in_pane(place),
        }
    }

    fn fall_back_to_the_pane(&mut self, place: &Place, why: &str) {
        self.refuse(format!("{why}, so {place} is shown here"));
        self.show_in_pane(place);
    }

    /// Reports any editor that has failed as it started. True if there was one.
    pub fn check_the_editors(&mut self) -> bool {
        let ended = self.text_editor.running.extract_if(.., |it| !matches!(it.child.try_wait(), Ok(None)));
        let failure = |mut it: Started| {
            let has_failed = it.since.elapsed() < START_TIME && !it.child.wait().is_ok_and(|status| status.success());
            has_failed.then_some((it.place, it.program))
        };
        let failures = Vec::from_iter(ended.filter_map(failure));
        failures
            .iter()
            .for_each(|(place, program)| self.fall_back_to_the_pane(place, &format!("{program} has failed")));
        !failures.is_empty()
    }
}

#[cfg(test)]
#[test]
fn each_editor_is_told_of_the_line_in_its_own_way_and_a_name_stays_one_word() {
    let words = |setting: &str| command_line(setting, Path::new("/a b/$(x); {line}.lua"), 7).map(|it| it.join("|"));
    for (setting, expected) in [
        ("code --wait", "code|--wait|--goto|FILE:7"),
        ("/usr/bin/nvim", "/usr/bin/nvim|+7|FILE"),
        ("'C:/Program Files/Notepad++.exe'", "C:/Program Files/Notepad++.exe|-n7|FILE"),
        ("xterm -e vi +{line} {file}", "xterm|-e|vi|+7|FILE"),
        ("unheard-of", "unheard-of|FILE"),
    ] {
        assert_eq!(words(setting), Some(expected.replace("FILE", "/a b/$(x); {line}.lua")));
    }
    assert_eq!([words(""), words("'unclosed")], [None, None]);
}
