//! The Rust API's structs, as dictionaries.

use ethogram::{Agent, Crossing, KindInfo, Manifest, Overlay, ParamInfo, Text};
use godot::prelude::*;

use crate::variants::{dictionary, variant, vector};

fn colour([red, green, blue, opacity]: [u8; 4]) -> Color {
    Color::from_rgba8(red, green, blue, opacity)
}

fn point(pair: [f32; 2]) -> Variant {
    vector(pair).to_variant()
}

fn texts<T: AsRef<str>>(texts: impl IntoIterator<Item = T>) -> Variant {
    PackedStringArray::from_iter(texts.into_iter().map(|text| GString::from(text.as_ref()))).to_variant()
}

pub fn agent(agent: Agent) -> VarDictionary {
    let text = |text: Option<&str>| text.unwrap_or("").to_variant();
    let link = |Crossing { name, from, to, progress, .. }| {
        dictionary([
            ("name", name.to_variant()),
            ("from", point(from)),
            ("to", point(to)),
            ("progress", progress.to_variant()),
        ])
    };
    dictionary([
        ("kind", text(Some(agent.kind()))),
        ("name", text(agent.name())),
        ("state", text(agent.state())),
        ("speech", text(agent.speech())),
        ("label", text(agent.label())),
        ("personality", text(agent.personality())),
        ("position", point(agent.position())),
        ("velocity", point(agent.velocity())),
        ("wanted_velocity", point(agent.wanted_velocity())),
        ("heading", point(agent.heading())),
        ("gaze", point(agent.gaze())),
        ("awareness", agent.awareness().to_variant()),
        ("link", agent.link().map(link).unwrap_or_default().to_variant()),
        ("radius", agent.radius().to_variant()),
        ("color", colour(agent.colour()).to_variant()),
    ])
}

pub fn overlay(Overlay { lines, texts, .. }: &Overlay) -> VarDictionary {
    let text = |it: &Text| {
        let entries =
            [("text", it.text.to_variant()), ("position", point(it.at)), ("color", colour(it.colour).to_variant())];
        dictionary(entries).to_variant()
    };
    dictionary([
        ("lines", PackedVector2Array::from_iter(lines.iter().flat_map(|it| [it.from, it.to]).map(vector)).to_variant()),
        ("colors", PackedColorArray::from_iter(lines.iter().map(|it| colour(it.colour))).to_variant()),
        ("texts", VarArray::from_iter(texts.iter().map(text)).to_variant()),
    ])
}

pub fn manifest(Manifest { files, kinds, errors, .. }: &Manifest) -> VarDictionary {
    let param = |ParamInfo { default, min, max, .. }: &ParamInfo| {
        let ends = [("min", min), ("max", max)].into_iter().filter_map(|(key, end)| Some((key, (*end)?.to_variant())));
        dictionary(ends.chain([("default", variant(default))])).to_variant()
    };
    let kind = |KindInfo { personalities, params, .. }: &KindInfo| {
        let params = dictionary(params.iter().map(|(name, it)| (&**name, param(it))));
        dictionary([("personalities", texts(personalities)), ("params", params.to_variant())]).to_variant()
    };
    // Godot's paths have only forward slashes, and none has the prefix that Windows gives to a resolved one.
    let path = |path: &std::path::PathBuf| path.to_string_lossy().trim_start_matches(r"\\?\").replace('\\', "/");
    dictionary([
        ("files", texts(files.iter().map(path))),
        ("kinds", dictionary(kinds.iter().map(|(name, it)| (&**name, kind(it)))).to_variant()),
        ("error", Vec::from_iter(errors.iter().map(ToString::to_string)).join("\n").to_variant()),
    ])
}
