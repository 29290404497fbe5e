//! The library as its hosts meet it: through the header, from programs that are compiled here.

use std::path::Path;

fn here() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR"))
}

#[test]
fn the_header_is_what_the_source_makes() {
    let (config, mut made) = (cbindgen::Config::from_file(here().join("cbindgen.toml")).unwrap(), Vec::new());
    cbindgen::Builder::new()
        .with_config(config)
        .with_src(here().join("src/lib.rs"))
        .generate()
        .unwrap()
        .write(&mut made);
    if std::env::var_os("ETHOGRAM_BLESS").is_some() {
        std::fs::write(here().join("include/ethogram.h"), &made).unwrap();
    }
    assert!(std::fs::read(here().join("include/ethogram.h")).unwrap() == made, "see the top of the header");
}

/// LuaJIT has no preprocessor, so LÖVE's file has the header's declarations in it.
#[test]
fn the_declarations_for_love_are_the_headers() {
    let [header, lua] =
        ["include/ethogram.h", "../love/ethogram.lua"].map(|it| std::fs::read_to_string(here().join(it)).unwrap());
    let is_plain = |line: &&str| !["//", "#", "extern", "}  //"].iter().any(|start| line.starts_with(start));
    let code = Vec::from_iter(header.lines().map(str::trim).filter(is_plain).flat_map(str::split_whitespace)).join(" ");
    let code = code.replace("; typedef", ";\ntypedef").replace("); ", ");\n").replace("Event; ", "Event;\n");
    let ((before, _), (_, after)) = (lua.split_once("cdef [[").unwrap(), lua.split_once("]] -- generated").unwrap());
    let made = format!("{before}cdef [[\n{code}\n]] -- generated{after}");
    if std::env::var_os("ETHOGRAM_BLESS").is_some() {
        std::fs::write(here().join("../love/ethogram.lua"), &made).unwrap();
    }
    assert!(made == std::fs::read_to_string(here().join("../love/ethogram.lua")).unwrap(), "see the top of the header");
}

#[cfg(target_os = "linux")]
mod hosts {
    use std::collections::BTreeSet;
    use std::path::PathBuf;
    use std::process::Command;

    use super::*;

    fn built() -> PathBuf {
        std::env::current_exe().unwrap().with_file_name("")
    }

    #[track_caller]
    fn output(command: &mut Command) -> String {
        let done = command.env("LD_LIBRARY_PATH", built()).output().unwrap();
        assert!(done.status.success(), "{command:?}: {}\n{}", done.status, String::from_utf8_lossy(&done.stderr));
        String::from_utf8(done.stdout).unwrap()
    }

    fn compiled(source: &str, folder: &Path) -> Command {
        let (mut cc, mut host) = (Command::new("cc"), Command::new(folder.join("host")));
        cc.current_dir(here()).args([source, "-std=c11", "-Wall", "-Wextra", "-Werror", "-pthread", "-Iinclude", "-I"]);
        output(
            cc.arg(folder)
                .arg("-L")
                .arg(built())
                .args(["-Wl,--as-needed", "-lethogram_c", "-ldl", "-o"])
                .arg(host.get_program()),
        );
        host.current_dir(folder);
        host
    }

    fn hash_in_rust(scene: &Path, ticks: usize) -> String {
        let mut simulation = ethogram::Simulation::load(scene).unwrap();
        (0..ticks).for_each(|_| simulation.step());
        format!("{:016x}\n", simulation.hash())
    }

    /// Each function's name, and its parameters.
    fn declared() -> Vec<(String, Vec<String>)> {
        let header = std::fs::read_to_string(here().join("include/ethogram.h")).unwrap();
        let code: String = header.lines().filter(|line| !line.trim().starts_with("//")).collect();
        let function = |statement: &str| {
            let (name, parameters) = statement[statement.find("ethogram_")?..].strip_suffix(')')?.split_once('(')?;
            Some((
                name.into(),
                parameters.split(',').map(|it| it.trim().replace("const ", "").replace("struct ", "")).collect(),
            ))
        };
        code.split(';').filter_map(function).collect()
    }

    #[test]
    fn it_exports_what_the_header_declares_and_nothing_of_lua() {
        let symbols = output(Command::new("nm").args(["-D", "--defined-only"]).arg(built().join("libethogram_c.so")));
        let exported: BTreeSet<&str> = symbols.lines().filter_map(|line| line.split(' ').next_back()).collect();
        assert_eq!(exported, declared().iter().map(|(name, _)| &**name).collect());
        assert!(exported.len() > 50 && exported.iter().all(|name| name.starts_with("ethogram_")));
        output(
            Command::new("c++")
                .args(["-fsyntax-only", "-Wall", "-Werror", "-xc++"])
                .arg(here().join("include/ethogram.h")),
        );
    }

    #[test]
    fn the_frozen_program_passes_and_gets_the_hash_that_rust_does() {
        let (folder, scene) = (tempfile::tempdir().unwrap(), here().join("../../scenes/savanna.ron"));
        assert_eq!(
            output(compiled("../../tests/frozen/game/api.c", folder.path()).arg(&scene)),
            hash_in_rust(&scene, 120)
        );
    }

    #[test]
    fn the_example_is_caught_and_writes_a_replay() {
        let folder = tempfile::tempdir().unwrap();
        let said = output(compiled("example.c", folder.path()).arg(here().join("../npc/scenes/yard.ron")));
        assert!(said.contains("caught") && folder.path().join("yard.replay").exists(), "{said}");
    }

    #[test]
    fn a_null_a_stale_handle_or_bad_text_is_an_error_in_every_function() {
        let mut calls = String::from(
            "EthogramSimulation *stale_simulation = ethogram_loader_load(loader);
            EthogramSnapshot *snapshot = ethogram_snapshot(simulation), *stale_snapshot = ethogram_snapshot(simulation);
            EthogramLoader *stale_loader = ethogram_loader_new(\"a\");
            EthogramLevel *stale_level = ethogram_level_new(1, 1);
            ethogram_free(stale_simulation), ethogram_snapshot_free(stale_snapshot);
            ethogram_loader_free(stale_loader), ethogram_level_free(stale_level);\n",
        );
        for (name, parameters) in declared() {
            let good = |parameter: &String| match parameter.split_once(' ').unwrap_or_default() {
                ("EthogramSimulation" | "EthogramLoader" | "EthogramLevel" | "EthogramSnapshot", it) => it[1..].into(),
                ("char", it) if !it.starts_with("**") => "\"a\"".to_owned(),
                ("uint32_t", "part") => "ETHOGRAM_DOOR".into(),
                ("uint32_t", "id") => "1".into(),
                ("uint32_t", "shape") => "ETHOGRAM_POLYGON".into(),
                _ => "0".into(),
            };
            let arguments: Vec<String> = parameters.iter().map(good).collect();
            for (nth, argument) in arguments.iter().enumerate() {
                let another = if argument == "level" { "(void *)loader" } else { "(void *)level" };
                let stale = format!("stale_{argument}");
                let mistakes: &[_] = match &**argument {
                    // That one has no script to refuse here.
                    "\"a\"" if name != "ethogram_refuse" => &[("NULL", "NULL"), ("\"caf\\xe9\"", "UTF-8")],
                    _ if parameters[nth].starts_with("Ethogram") && argument != "0" => &[
                        ("NULL", "NULL"),
                        (&stale, "freed"),
                        (another, "this is no"),
                        ("(void *)&frees", "this is no"),
                    ],
                    _ => &[],
                };
                for (mistake, words) in mistakes {
                    let mut arguments = arguments.clone();
                    arguments[nth] = (*mistake).into();
                    calls +=
                        &format!("ethogram_tick(simulation); FAILS({name}({}), \"{words}\");\n", arguments.join(", "));
                }
            }
        }
        assert!(calls.lines().count() > 250);
        let folder = tempfile::tempdir().unwrap();
        std::fs::write(folder.path().join("every_function.h"), calls).unwrap();
        output(&mut compiled("tests/programs/misuse.c", folder.path()));
    }

    #[test]
    fn a_host_cannot_unload_it_from_under_its_threads() {
        let folder = tempfile::tempdir().unwrap();
        output(compiled("tests/programs/unloading.c", folder.path()).arg(here().join("../npc/scenes/yard.ron")));
    }

    #[test]
    fn a_host_with_a_decimal_comma_gets_the_same_run_and_keeps_its_locale() {
        let folder = tempfile::tempdir().unwrap();
        let [scene, script, source] = ["s.ron", "a.lua", "comma.txt"].map(|name| folder.path().join(name));
        std::fs::write(&scene, r#"(agents: [(kind: "a", at: (9, 9))])"#).unwrap();
        let force = "vec(0.5 + tonumber '0.25' + ('1.5' + 0), ('%.2f'):format(0.5):byte(2))";
        std::fs::write(script, format!("return agent {{ steer = function() return {force} end }}")).unwrap();
        std::fs::write(
            &source,
            "LC_NUMERIC\ndecimal_point \"<U002C>\"\nthousands_sep \"\"\ngrouping -1\nEND LC_NUMERIC\n",
        )
        .unwrap();
        // It complains of the categories that are left out, and writes the locale even so.
        Command::new("localedef").arg("-ci").arg(source).arg(folder.path().join("comma")).output().unwrap();
        let said =
            output(compiled("tests/programs/decimal_comma.c", folder.path()).env("LOCPATH", folder.path()).arg(&scene));
        assert_eq!(said, format!("0,5 {}", hash_in_rust(&scene, 3)));
    }

    #[test]
    fn a_host_that_aborts_on_panic_lives_through_errors_in_scripts() {
        let folder = tempfile::tempdir().unwrap();
        let [scene, script, host] = ["s.ron", "a.lua", "host"].map(|name| folder.path().join(name));
        std::fs::write(&scene, r#"(agents: [(kind: "a")])"#).unwrap();
        std::fs::write(
            script,
            "return agent { steer = wander(), think = function(me) pcall(error) me:nearest(1, {}) end }",
        )
        .unwrap();
        let mut rustc = Command::new("rustc");
        rustc.args(["--edition=2024", "-Cpanic=abort", "-Dwarnings", "-lethogram_c", "-L"]).arg(built());
        output(rustc.arg(here().join("tests/programs/abort_host.rs")).arg("-o").arg(&host));
        assert_eq!(output(Command::new(host).arg(&scene)), hash_in_rust(&scene, 3));
    }
}
