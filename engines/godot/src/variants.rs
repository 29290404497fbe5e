//! Between Godot's values and those of scripts. An agent is `{"agent": id}`.

use ethogram::{AgentId, Data};
use godot::prelude::*;

/// They also end a dictionary that holds itself.
const DEEPEST: usize = 64;
const MOST_VALUES: usize = 100_000;

pub fn vector([x, y]: [f32; 2]) -> Vector2 {
    Vector2::new(x, y)
}

pub fn pair(vector: Vector2) -> [f32; 2] {
    [vector.x, vector.y]
}

pub fn dictionary<'a>(entries: impl IntoIterator<Item = (&'a str, Variant)>) -> VarDictionary {
    let mut dictionary = VarDictionary::new();
    entries.into_iter().for_each(|(key, value)| dictionary.set(&key.to_variant(), &value));
    dictionary
}

pub fn variant(data: &Data) -> Variant {
    match data {
        Data::Flag(flag) => flag.to_variant(),
        Data::Number(number) => number.to_variant(),
        Data::Text(text) => text.to_variant(),
        Data::Point(point) => vector(*point).to_variant(),
        Data::Agent(id) => dictionary([("agent", id.0.to_variant())]).to_variant(),
        Data::List(list) => VarArray::from_iter(list.iter().map(variant)).to_variant(),
        Data::Map(map) => dictionary(map.iter().map(|(key, item)| (&**key, variant(item)))).to_variant(),
        _ => Variant::nil(),
    }
}

pub fn data(value: &Variant) -> Result<Data, String> {
    read(value, 0, &mut 0)
}

/// Through Godot's own methods, since an array may be typed or packed.
fn items(list: &Variant) -> impl Iterator<Item = Variant> {
    (0..list.call("size", &[]).to::<i64>()).map(|nth| list.call("get", &[nth.to_variant()]))
}

fn read(value: &Variant, depth: usize, count: &mut usize) -> Result<Data, String> {
    *count += 1;
    if depth > DEEPEST || *count > MOST_VALUES {
        return Err(format!("a value may be {DEEPEST} tables deep, and hold {MOST_VALUES} others"));
    }
    Ok(match value.get_type() {
        VariantType::NIL => Data::Nil,
        VariantType::BOOL => Data::Flag(value.to()),
        VariantType::INT => Data::Number(value.to::<i64>() as f64),
        VariantType::FLOAT => Data::Number(value.to()),
        VariantType::STRING | VariantType::STRING_NAME => Data::Text(value.stringify().to_string()),
        VariantType::VECTOR2 => Data::Point(pair(value.to())),
        VariantType::VECTOR2I => Data::Point(pair(value.to::<Vector2i>().to_vector2())),
        VariantType::DICTIONARY => {
            let (keys, values) = (value.call("keys", &[]), value.call("values", &[]));
            let entry =
                |(key, item): (Variant, Variant)| Ok((key.stringify().to_string(), read(&item, depth + 1, count)?));
            let entries: Vec<(String, Data)> =
                items(&keys).zip(items(&values)).map(entry).collect::<Result<_, String>>()?;
            match &entries[..] {
                [(key, Data::Number(id))] if key == "agent" => Data::Agent(AgentId(*id as u32)),
                _ => Data::Map(entries.into_iter().collect()),
            }
        }
        // The packed arrays come after it.
        sort if sort.ord >= VariantType::ARRAY.ord => {
            Data::List(items(value).map(|item| read(&item, depth + 1, count)).collect::<Result<_, _>>()?)
        }
        other => return Err(format!("a script cannot be given a value of the type {other:?}")),
    })
}
