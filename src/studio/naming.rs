//! Vetting the names that a designer gives to new things.

const LONGEST: usize = 40;

/// Refuses a name that is not one plain word.
pub(super) fn vet_word(name: &str) -> Result<(), String> {
    let why = match name.chars().find(|c| !c.is_ascii_alphanumeric() && !"_-".contains(*c)) {
        _ if name.is_empty() => "Type a name.".into(),
        Some('/' | '\\') => "A name cannot have a slash in it.".into(),
        Some('.') => "A name cannot have a dot in it.".into(),
        Some(c) if c.is_whitespace() => "A name cannot have a space in it. Use _ instead.".into(),
        Some(c) => format!("A name cannot have \"{c}\" in it. Use the letters a to z, digits, _ and -."),
        None if name.starts_with('-') => "A name cannot start with -.".into(),
        None if name.len() > LONGEST => format!("A name can have at most {LONGEST} letters."),
        None => return Ok(()),
    };
    Err(why)
}

/// Also refuses a name that some system cannot give to a file, so that a project can be shared.
pub(super) fn vet_file_name(name: &str) -> Result<(), String> {
    vet_word(name)?;
    if crate::share::is_reserved(name) {
        return Err(format!("Windows does not allow a file called \"{name}\"."));
    }
    Ok(())
}

/// `stem`, or else `stem_2` and so on: the first that passes.
pub(super) fn suggested<T>(stem: &str, vet: impl Fn(&str) -> Result<T, String>) -> String {
    let mut names = std::iter::once(stem.to_owned()).chain((2..100).map(|nth| format!("{stem}_{nth}")));
    names.find(|name| vet(name).is_ok()).unwrap_or_default()
}
