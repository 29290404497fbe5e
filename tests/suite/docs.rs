//! Every Lua, RON and recording sample in the manual runs.
//!
//! A sample's first line names its file. A page's samples make one project, and a later one replaces an earlier.

use ethogram::{Simulation, Spawn};

use crate::support::*;

/// What the samples may take for granted.
const BACKDROP: &str = r#"(markers: {"pond": (600, 300), "home": (100, 100), "grass": (900, 200)}, zones: {"pen": Circle(at: (300, 300), radius: 99)},
    paths: {"round": (points: [(50, 50), (90, 50)])}, agents: [(kind: "wolf"), (kind: "sheep", count: 3)])"#;

#[test]
fn every_sample_runs_with_no_error_or_warning() {
    let mut count = 0;
    for page in listed("docs", "md").into_iter().chain(listed("", "md")) {
        let folder = Folder::with(&[
            ("scenes/backdrop.ron", BACKDROP),
            ("scenes/wolf.lua", "return agent {}"),
            ("scenes/sheep.lua", "return agent {}"),
        ]);
        let (text, mut scene) =
            (std::fs::read_to_string(&page).unwrap().replace('\r', ""), "scenes/backdrop.ron".to_owned());
        for sample in text
            .split("```")
            .skip(1)
            .step_by(2)
            .filter_map(|block| ["lua\n", "ron\n", "keys\n"].iter().find_map(|sort| block.strip_prefix(sort)))
            // engines/check.py runs this one, in LÖVE.
            .filter(|sample| !sample.starts_with("-- main.lua"))
        {
            let name = sample
                .split_whitespace()
                .nth(1)
                .filter(|name| name.contains('/'))
                .unwrap_or_else(|| panic!("no file is named in\n{sample}"));
            folder.write(name, sample);
            scene = if name.ends_with(".ron") { name.into() } else { scene };
            let stem = name.rsplit(['/', '.']).nth(1).unwrap();
            let is_director = sample.contains("return director");
            folder.write("scenes/directed.ron", format!("(director: \"{stem}\",{}", &BACKDROP[1..]));
            let mut simulation =
                Simulation::load(folder.path(if is_director { "scenes/directed.ron" } else { &scene }))
                    .unwrap_or_else(|error| panic!("{page:?}: {error}"));
            if sample.contains("return agent") {
                simulation.spawn(Spawn::new(stem)).unwrap_or_else(|error| panic!("{page:?}: {error}"));
            }
            seconds(&mut simulation, 15.0);
            simulation.finish();
            assert_eq!(simulation.problems().next().map(ToString::to_string), None, "{page:?}");
            count += 1;
        }
    }
    assert!(count > 10);
}

#[test]
fn every_link_leads_somewhere() {
    for page in listed("docs", "md").into_iter().chain(listed("", "md")) {
        for link in
            std::fs::read_to_string(&page).unwrap().split("](").skip(1).filter_map(|rest| rest.split([')', '#']).next())
        {
            // The packaged crate leaves these out.
            let is_left_out = ["images/", "engines/", "packaging/"].iter().any(|folder| link.contains(folder))
                && !checkout().join("docs/images").exists();
            assert!(
                link.starts_with("http") || is_left_out || page.with_file_name(link).exists() || link.is_empty(),
                "{page:?}: {link}"
            );
        }
    }
}
