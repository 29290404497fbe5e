//! Parses an environment query (EQS), `best`. The decision phase runs it.

use std::sync::Arc;

use super::operand::Amount;
use super::query::{Among, Query, Source, Term};
use super::words::{WORDS, Word, where_it_goes, word};
use super::{Builder, Number};
use crate::diagnostic::{Diagnostic, Place, Result};
use crate::hash::mix_text;
use crate::limits;
use crate::sense::Meaning;
use crate::space::maths::is_usable;
use crate::value::{Call, Fields, Table, Value};
use crate::world::{Candidate, Rule};

fn misused(word: &Word, place: &Place, problem: &str) -> Diagnostic {
    place
        .word(word.name)
        .error(format!("`{}` {problem}", word.name))
        .with_hint(format!("for example: {}", word.example))
}

fn is_a_number(value: &Value) -> bool {
    matches!(value, Value::Number(_)) || matches!(value, Value::Call(call) if call.name == "param")
}

/// Approximately as it was written.
fn title(value: &Value) -> String {
    let Value::Call(call) = value else {
        return match value {
            Value::Function(_, place) => crate::value::function_label(place).unwrap_or(crate::value::UNLABELLED.into()),
            Value::Table(table) => format!("a list of {}", table.list.len()),
            _ => value.to_string(),
        };
    };
    let parts: Vec<String> = call.arguments.list.iter().map(title).collect();
    format!("{} {}", call.name, parts.join(", ")).trim_end().into()
}

/// The word's options, with its unnamed number among them, and its target.
fn arguments(word: &'static Word, call: &Call) -> Result<(Fields, Option<Value>)> {
    let mut table = (*call.arguments).clone();
    let is_radius = |value: &Value| word.name == "around" && matches!(value, Value::Function(..));
    let number = table.list.iter().position(is_a_number).or_else(|| table.list.iter().position(is_radius));
    if let Some((key, at)) = word.keys.first().filter(|key| table.get(key.name).is_none()).zip(number) {
        let number = table.list.remove(at);
        table.set(key.name, number);
    }
    if let Some(extra) = table.list.get(1) {
        return Err(misused(word, &call.place, &format!("has no use for {}", extra.describe())));
    }
    let target = table.list.pop();
    Ok((Fields::new(&table.into(), &call.place, &format!("an option of `{}`", word.name), word.keys, 0)?, target))
}

impl Builder<'_> {
    /// The query's `key` comes from its name; or else the name in `among`; or else the scope and the sort of list.
    pub fn query(&mut self, table: &Arc<Table>, place: &Place) -> Result<Query> {
        let fields = Fields::new(table, place, "an option of `best`", WORDS[0].keys, usize::MAX)?;
        let among = fields
            .get("among")
            .ok_or_else(|| misused(&WORDS[0], place, "needs `among`, to say what to choose from"))?;
        if table.list.len() > limits::CRITERIA {
            let error = place.error(format!("`best` may have at most {} tests and preferences", limits::CRITERIA));
            return Err(error.with_hint("put several in one function"));
        }
        let (name, source) = (fields.text("name")?, title(among));
        // The key must survive an edit, so it includes no line number.
        let key = match (&name, among) {
            (Some(name), _) => Query::key_named(name),
            (_, Value::Text(_)) => format!("among {source}"),
            (_, Value::Call(call)) if call.name == "every" => format!("among {source}"),
            _ => Query::key_in(self.scope(), if let Value::Call(call) = among { call.name } else { "a list" }),
        };
        let group = match among {
            Value::Call(call) if call.name == "every" => call.arguments.list.first().and_then(Value::text),
            _ => among.text(),
        };
        Ok(Query {
            key: mix_text(&key),
            title: name
                .as_ref()
                .map_or_else(|| format!("best among {source}"), |name| format!("best \"{name}\""))
                .into(),
            place: Arc::new(place.clone()),
            name,
            state: self.state.clone(),
            group: group.filter(|name| matches!(self.around.names.company(name), Meaning::Kinds(_))).cloned(),
            among: self.among(among, place)?,
            terms: table.list.iter().map(|term| self.term(term, place)).collect::<Result<_>>()?,
            claims: fields.flag("claim")?,
            margin: self.number(&fields, "margin")?,
            span: self.number(&fields, "span")?,
            interval: self.number(&fields, "interval")?,
            walks: None,
        })
    }

    fn among(&mut self, value: &Value, place: &Place) -> Result<Among> {
        let (names, landmarks) = (self.around.names, &self.around.terrain.landmarks);
        Ok(match value {
            Value::Call(call) if call.name == "around" => {
                let (fields, centre) = arguments(&WORDS[1], call)?;
                let centre = centre.map_or(Ok(Source::Me), |centre| self.source(&centre, &call.place))?;
                Among::Around {
                    centre,
                    radius: self.amount(&fields, "radius")?,
                    points: self.amount(&fields, "points")?,
                }
            }
            Value::Text(name) if let kinds @ Meaning::Kinds(_) = names.company(name) => {
                self.asks_knowledge = true;
                Among::These(Source::Known(kinds))
            }
            Value::Text(name) if landmarks.zones.contains_key(name) && !landmarks.markers.contains_key(name) => {
                Among::Zone(name.clone())
            }
            _ => Among::These(self.source(value, &place.key("among"))?),
        })
    }

    fn source(&mut self, value: &Value, place: &Place) -> Result<Source> {
        let names = self.around.names;
        let one = |value: &Value| match value {
            Value::Point(at) if is_usable(*at) => Some(Candidate::place(*at)),
            Value::Agent(id) => Some(Candidate::thing(*id, Default::default(), true)),
            _ => None,
        };
        let listed =
            value.table().filter(|table| table.map.is_empty()).map_or(std::slice::from_ref(value), |it| &it.list);
        Ok(match value {
            Value::Text(name) if &**name == "me" && !names.knows(name) => Source::Me,
            Value::Text(name) => {
                self.check_name(name, place);
                self.asks_knowledge |= matches!(names.target(name), Meaning::Kinds(_));
                Source::Known(names.target(name))
            }
            Value::Function(handle, place) => Source::Function(self.function(*handle, place, "best")),
            Value::Call(call) if call.name == "every" => {
                let (_, Some(Value::Text(name))) = arguments(&WORDS[2], call)? else {
                    return Err(misused(&WORDS[2], &call.place, "needs the name of a kind or a tag"));
                };
                self.check_name(&name, &call.place);
                if let Meaning::Kinds(kinds) = names.company(&name) {
                    Source::Every(kinds)
                } else {
                    Source::Known(names.target(&name))
                }
            }
            _ if let Some(listed) = listed.iter().map(one).collect() => Source::Listed(listed),
            _ => {
                let error = place.error(format!("expected some places or things, but this is {}", value.describe()));
                return Err(
                    error.with_hint("write a name in quotes, every \"bed\", a vec, a list of vecs or a function")
                );
            }
        })
    }

    fn term(&mut self, value: &Value, place: &Place) -> Result<Term> {
        let nothing = Amount::Known(Number::Fixed(0.0));
        let (call, word) = match value {
            Value::Function(handle, place) => {
                let target = Some(Source::Function(self.function(*handle, place, "best")));
                return Ok(Term {
                    title: title(value).into(),
                    place: Arc::new(place.clone()),
                    rule: Rule::Function,
                    is_inverted: false,
                    target,
                    amount: nothing,
                });
            }
            Value::Call(call) if call.name == "invert" => return self.inverted(call),
            Value::Call(call) if let Some(word) = word(call.name).filter(|word| word.makes == "Criterion") => {
                (call, word)
            }
            other => {
                let (place, hint) = match other {
                    Value::Call(call) if word(call.name).is_some() => (call.place.clone(), where_it_goes(call.name)),
                    Value::Uncalled(name) => {
                        (place.word(name), word(name).map(|it| format!("call it, as in {}", it.example)))
                    }
                    Value::Nil => (place.clone(), Some("check the spelling of each name in the list".into())),
                    _ => (place.clone(), None),
                };
                let usual = "use hidden_from, in_sight_of, within, inside, near, far_from, short_way or a function";
                let error = place.error(format!("expected a test or a preference, but this is {}", other.describe()));
                return Err(error.with_hint(hint.unwrap_or(usual.into())));
            }
        };
        let ((fields, target), place) = (arguments(word, call)?, &call.place);
        let (rule, target) = match (word.name, target) {
            ("inside", Some(Value::Text(zone))) => {
                let zones = &self.around.terrain.landmarks.zones;
                self.check_landmark("zone", &zone, zones.keys(), place);
                (Rule::Inside(zone), None)
            }
            ("inside", _) => return Err(misused(word, place, "needs the name of a zone")),
            ("within", _) if fields.get("distance").is_none() => return Err(misused(word, place, "needs a distance")),
            ("within", None) => (Rule::Within, Some(Source::Me)),
            ("short_way", target) if target.as_ref().is_none_or(|it| it.text().is_some_and(|it| &**it == "me")) => {
                (Rule::ShortPath, None)
            }
            ("short_way", _) => return Err(misused(word, place, "measures from the agent, and takes only a weight")),
            (_, None | Some(Value::Nil)) => return Err(misused(word, place, "needs a target")),
            (name, Some(target)) => {
                let rule = match name {
                    "within" => Rule::Within,
                    "near" | "far_from" => Rule::Near,
                    _ => Rule::HiddenFrom,
                };
                (rule, Some(self.source(&target, place)?))
            }
        };
        let amount = word.keys.first().map_or(Ok(nothing), |key| self.amount(&fields, key.name))?;
        let is_inverted = matches!(word.name, "in_sight_of" | "far_from");
        Ok(Term { title: title(value).into(), place: Arc::new(place.clone()), rule, is_inverted, target, amount })
    }

    fn inverted(&mut self, call: &Call) -> Result<Term> {
        let is_a_test = |term: &Term| matches!(term.rule, Rule::Within | Rule::Inside(_) | Rule::HiddenFrom);
        let only =
            if let ([test], []) = (&call.arguments.list[..], &call.arguments.map[..]) { Some(test) } else { None };
        let test = only.map(|test| self.term(test, &call.place)).transpose()?.filter(is_a_test).ok_or_else(|| {
            let error = call.place.word("invert").error("in a `best`, `invert` needs one test that is no function");
            error.with_hint("for example: invert(within(50, \"wolf\"))")
        })?;
        Ok(Term { title: format!("not {}", test.title).into(), is_inverted: !test.is_inverted, ..test })
    }
}
