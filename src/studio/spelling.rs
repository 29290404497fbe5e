//! Values as a designer would type them.

use std::fmt::Write;

use crate::script::literal::field;
use crate::value::Value;

/// As Lua and RON both write it.
pub(super) fn quoted(text: &str) -> String {
    text.chars().fold(String::from('"'), |mut quoted, c| {
        match c {
            '"' | '\\' => write!(quoted, "\\{c}"),
            c if c.is_control() => write!(quoted, "\\u{{{:x}}}", u32::from(c)),
            c => quoted.write_char(c),
        }
        .ok();
        quoted
    }) + "\""
}

/// It reads back as the very same value. `vec` is what goes before a vec's bracket, which in RON is nothing.
pub(super) fn written(value: &Value, vec: &str) -> String {
    match value {
        Value::Number(number) if number.is_nan() => "0/0".into(),
        Value::Number(number) if number.is_infinite() => format!("{}/0", number.signum()),
        Value::Number(number) => number.to_string(),
        Value::Point(point) => format!("{vec}({}, {})", point.x, point.y),
        Value::Text(text) => quoted(text),
        Value::Agent(id) => format!("by_id({id})"),
        Value::Table(table) if table.list.is_empty() && table.map.is_empty() => "{}".into(),
        Value::Table(table) => {
            let key = |name: &str| name.parse::<i32>().map_or_else(|_| field(name), |nth| format!("[{nth}]"));
            let named = table.map.iter().map(|(name, value)| format!("{} = {}", key(name), written(value, vec)));
            format!("{{ {} }}", Vec::from_iter(table.list.iter().map(|it| written(it, vec)).chain(named)).join(", "))
        }
        other => other.to_string(),
    }
}

/// Such as `.route[2]`.
pub(super) fn path(keys: &[Value]) -> String {
    let step = |key: &Value| match key.text().map(|name| field(name)) {
        Some(name) if !name.starts_with('[') => format!(".{name}"),
        _ => format!("[{}]", written(key, "vec")),
    };
    keys.iter().map(step).collect()
}
