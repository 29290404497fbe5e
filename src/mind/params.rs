//! Tunable parameters: the `params` table.

use std::sync::Arc;

use crate::diagnostic::{Place, Result, suggestion};
use crate::value::{Fields, Key, Range, Table, Value};

const RANGE: &[Key] = &[
    Key::optional("min", "", "The low end of its slider.").within(Range::ANY),
    Key::optional("max", "", "The high end of its slider.").within(Range::ANY),
];

#[derive(Debug, Default)]
pub(crate) struct Params {
    /// In alphabetical order.
    pub names: Vec<Arc<str>>,
    pub defaults: Arc<[Value]>,
    /// The ends of each slider; NaN where not given.
    pub sliders: Vec<(f64, f64)>,
    pub personalities: Vec<Personality>,
    /// Each use of a param as a body's or a behaviour's number, which limits its values.
    pub uses: Vec<(u16, Key)>,
}

#[derive(Debug)]
pub(crate) struct Personality {
    pub name: Arc<str>,
    pub values: Vec<(usize, Value)>,
    /// Whether it has `with`.
    pub overrides: bool,
}

/// A reason and a hint.
pub(crate) type Refusal = (String, String);

/// Whether a table is meant as one value with a range, and not as the value itself.
fn is_a_slider(table: &Table) -> bool {
    match &table.list[..] {
        [] => RANGE.iter().any(|key| table.get(key.name).is_some()),
        [value] => value.table().is_none(),
        _ => false,
    }
}

fn table_refusal(name: &str) -> Refusal {
    let hint = format!(
        "a param is a number, a text, a boolean or a vec, and a slider is {name} = {{ 10, min = 0, max = 20 }}; keep a \
         table in a local or in `memory`"
    );
    (format!("params cannot be tables, and `{name}` is one"), hint)
}

impl Params {
    /// Without the personalities, which `parse` adds.
    pub(super) fn parse_defaults(fields: &Fields) -> Result<Self> {
        let (mut params, mut defaults) = (Self::default(), Vec::new());
        for (name, value) in &fields.named_table("params")?.map {
            let place = fields.at("params").key(name);
            let (value, slider) = match value {
                Value::Table(table) if !is_a_slider(table) => {
                    let (reason, hint) = table_refusal(name);
                    return Err(place.error(reason).with_hint(hint));
                }
                Value::Table(table) => {
                    let range = Fields::new(table, &place, "part of a param", RANGE, 1)?;
                    (table.list.first().unwrap_or(&Value::Nil), (range.number("min")?, range.number("max")?))
                }
                _ => (value, (f64::NAN, f64::NAN)),
            };
            let hint = format!("write {name} = 10, or {name} = {{ 10, min = 0, max = 20 }}");
            if !matches!(value, Value::Number(_) | Value::Flag(_) | Value::Text(_) | Value::Point(_)) {
                return Err(place.error(format!("the param `{name}` cannot be {}", value.describe())).with_hint(hint));
            }
            if slider.0 > slider.1 {
                return Err(place.error(format!("the param `{name}` has its `min` above its `max`")).with_hint(hint));
            }
            params.names.push(name.clone());
            params.sliders.push(slider);
            defaults.push(value.clone());
        }
        params.defaults = defaults.into();
        Ok(params)
    }

    /// Records how the params are used, and checks the script's own values against that.
    pub fn limit(&mut self, uses: Vec<(u16, Key)>, fields: &Fields) -> Result<()> {
        self.uses = uses;
        for (name, value) in self.names.iter().zip(&*self.defaults) {
            self.accept_at(name, value, &fields.at("params").key(name))?;
        }
        for personality in &self.personalities {
            for (param, value) in &personality.values {
                let name = &self.names[*param];
                self.accept_at(name, value, &fields.at("personalities").key(&personality.name).key(name))?;
            }
        }
        Ok(())
    }

    pub fn find(&self, name: &str) -> Option<usize> {
        self.names.binary_search_by(|known| (**known).cmp(name)).ok()
    }

    /// The index of a param, if it may take this value.
    pub fn accept(&self, name: &str, value: &Value) -> Result<usize, Refusal> {
        let param = self
            .find(name)
            .ok_or_else(|| (format!("there is no param called `{name}`"), suggestion(name, &self.names)))?;
        let default = &self.defaults[param];
        if value.table().is_some() {
            return Err(table_refusal(name));
        } else if std::mem::discriminant(value) != std::mem::discriminant(default) {
            let reason = format!("the param `{name}` cannot be {}", value.describe());
            return Err((reason, format!("give it a value like the script's own, {default}")));
        }
        if let Some(number) = value.number() {
            Range::ANY.check(name, number).map_err(|reason| (reason, "give it an ordinary number".into()))?;
        }
        for (_, key) in self.uses.iter().filter(|(used, _)| usize::from(*used) == param) {
            let number = value.number().ok_or_else(|| format!("`{name}` must be a number, not {}", value.describe()));
            let checked = number.and_then(|number| key.bounds().1.check(name, number));
            checked.map_err(|reason| (reason, format!("it is used as `{}`", key.name)))?;
        }
        Ok(param)
    }

    pub fn accept_at(&self, name: &str, value: &Value, place: &Place) -> Result<usize> {
        self.accept(name, value).map_err(|(reason, hint)| place.error(reason).with_hint(hint))
    }
}
