//! Opening a line of a file in the designer's own editor. No shell is involved, so a file's name is only ever a name.

use std::io::IsTerminal;
use std::path::Path;
use std::process::{Child, Command, Stdio};

use super::Session;
use crate::diagnostic::Place;

const VARIABLES: [&str; 3] = ["ETHOGRAM_EDITOR", "VISUAL", "EDITOR"];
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

/// The editors that it has started, and whether each has the terminal.
#[derive(Default)]
pub(super) struct TextEditor {
    running: Vec<(Child, bool)>,
    /// In place of the environment's.
    pub setting: Option<String>,
}

impl TextEditor {
    fn start(&mut self, words: &[String]) -> Result<(), String> {
        let needs_the_terminal = is_among(IN_A_TERMINAL, &words[0]);
        self.running.retain_mut(|(child, _)| matches!(child.try_wait(), Ok(None)));
        if needs_the_terminal && (!std::io::stdin().is_terminal() || self.running.iter().any(|it| it.1)) {
            return Err(format!("{} needs a terminal to itself", words[0]));
        }
        let mut command = Command::new(&words[0]);
        if !needs_the_terminal {
            command.stdin(Stdio::null()).stdout(Stdio::null()).stderr(Stdio::null());
        }
        let child = command.args(&words[1..]).spawn().map_err(|error| format!("cannot start {}: {error}", words[0]))?;
        self.running.push((child, needs_the_terminal));
        Ok(())
    }

    /// It gives the program's name.
    fn open(&mut self, file: &Path, line: u32) -> Result<String, String> {
        let set = self.setting.clone().into_iter().chain(VARIABLES.iter().filter_map(|name| std::env::var(name).ok()));
        let mut first_trouble = None;
        for setting in set.chain(USUAL.iter().map(|it| it.to_string())).collect::<Vec<_>>() {
            let Some(mut words) = command_line(&setting, file, line) else { continue };
            match self.start(&words) {
                Ok(()) => {
                    return Ok(words.swap_remove(0) + &first_trouble.map_or(String::new(), |why| format!(" ({why})")));
                }
                Err(why) => first_trouble = first_trouble.or((!USUAL.contains(&&*setting)).then_some(why)),
            }
        }
        Err(first_trouble.unwrap_or_else(|| "no editor was found".into()))
    }
}

impl Session {
    pub fn open_in_editor(&mut self, place: &Place) {
        // A place that came from a saved game has only its file's name.
        let source =
            self.simulation.inspect().files().known(&place.source.name).unwrap_or_else(|| place.source.clone());
        let news = match source.path.as_ref().map(|path| self.text_editor.open(path, place.resolve().0)) {
            None => self.not_on_disk(&source.name),
            Some(Ok(program)) => format!("opened {place} in {program}"),
            Some(Err(why)) => format!("{place} is not opened: {why}; set {} to your editor's command", VARIABLES[0]),
        };
        self.tell(news);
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
