//! Starting a simulation from a dictionary of choices.

use ethogram::{Data, Loader, Simulation};
use godot::prelude::*;

use crate::callables;
use crate::level::EthogramLevel;
use crate::resident::stay_loaded;
use crate::variants::{data, variant};

pub type Result<T> = std::result::Result<T, Box<dyn std::error::Error>>;

const OPTIONS: [&str; 7] = ["files", "functions", "input", "level", "save", "seed", "threads"];

fn option<T: FromGodot>(options: &VarDictionary, key: &str) -> Result<Option<T>> {
    let value = options.get(&key.to_variant()).filter(|value| !value.is_nil());
    value.map(|value| value.try_to().map_err(|why| format!("the option `{key}` is wrong: {why}").into())).transpose()
}

fn named<T: FromGodot>(options: &VarDictionary, key: &str) -> Result<Vec<(String, T)>> {
    let all: VarDictionary = option(options, key)?.unwrap_or_default();
    let entry = |(name, value): (Variant, Variant)| {
        Ok((name.to_string(), value.try_to().map_err(|why| format!("`{name}` in `{key}` is wrong: {why}"))?))
    };
    all.iter_shared().map(entry).collect()
}

pub fn start(scene: &str, options: &VarDictionary) -> Result<Simulation> {
    if let Some((key, _)) = options.iter_shared().find(|(key, _)| !OPTIONS.contains(&&*key.to_string())) {
        return Err(format!("there is no option `{key}`; they are {}", OPTIONS.join(", ")).into());
    }
    stay_loaded();
    let files: Vec<(String, PackedByteArray)> = named(options, "files")?;
    let mut loader = match files.is_empty() {
        true => Loader::file(scene),
        false => Loader::memory(scene, files.into_iter().map(|(path, bytes)| (path, bytes.to_vec()))),
    };
    for (name, function) in named::<Callable>(options, "functions")? {
        let call = move |arguments: &[Data]| {
            data(&callables::call(&function, &Vec::from_iter(arguments.iter().map(variant)))?)
        };
        loader = loader.function(&name, call);
    }
    loader = option(options, "seed")?.into_iter().fold(loader, |loader, seed: i64| loader.seed(seed as u64));
    loader = option(options, "threads")?.into_iter().fold(loader, |loader, count: u32| loader.threads(count as usize));
    if let Some(input) = option::<String>(options, "input")? {
        loader = loader.input("the game's input", input.as_bytes());
    }
    if let Some(level) = option::<Gd<EthogramLevel>>(options, "level")? {
        loader = loader.level(level.bind().level.clone());
    }
    Ok(match option::<PackedByteArray>(options, "save")? {
        Some(save) => loader.resume("the game's save", save.as_slice()),
        None => loader.load(),
    }?)
}
