//! The README's commands run, and what is generated or documented matches the code.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use serde_json::Value;

use crate::screen::Terminal;
use crate::support::{BINARY, Desk, Run, chip_of, datasheet, edited, project, sealed};

fn read(path: &str) -> String {
    fs::read_to_string(project(path)).unwrap()
}

fn files_in(folder: &Path) -> Vec<PathBuf> {
    let mut files: Vec<PathBuf> =
        fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()).collect();
    files.sort();
    files
}

fn blocks<'a>(page: &'a str, language: &str) -> Vec<&'a str> {
    page.split("```")
        .skip(1)
        .step_by(2)
        .filter_map(|block| block.strip_prefix(language)?.strip_prefix('\n'))
        .collect()
}

/// Runs a page's commands in turn, but for cargo's own. Returns how many there were.
fn run_commands(page: &str, desk: &Desk) -> usize {
    let path = format!("{}:/usr/bin:/bin", Path::new(BINARY).parent().unwrap().display());
    let lines = blocks(page, "sh").concat().replace("cargo run --", "edidforge");
    let commands: Vec<&str> = lines.lines().filter(|line| line.starts_with("edidforge ")).collect();
    for command in &commands {
        if let Some(demo) =
            command.strip_prefix("edidforge ").filter(|rest| rest.starts_with("line --demo"))
        {
            Terminal::start(desk, demo.split('#').next().unwrap()).await_text(&["Insert a panel."]);
            continue;
        }
        let mut shell = Command::new("sh");
        shell
            .args(["-c", command])
            .current_dir(desk.path(""))
            .env("PATH", &path)
            .env("XDG_STATE_HOME", desk.path("state"));
        let finds_fault =
            ["edidforge diff", "edidforge check"].iter().any(|it| command.starts_with(it));
        Run::from(shell.output().unwrap()).exits(finds_fault.into());
    }
    commands.len()
}

#[test]
fn the_readmes_commands_run() {
    let desk = Desk::new();
    fs::create_dir(desk.path("panels")).unwrap();
    desk.write("panels/b141ew03-vb.toml", read("panels/b141ew03-vb.toml"));
    assert!(run_commands(&read("README.md"), &desk) >= 6);
}

#[test]
fn every_help_has_an_example() {
    let desk = Desk::new();
    let overview = desk.run("--help").exits(0).says(&["Example"]).text();
    let listed = overview
        .lines()
        .skip_while(|line| *line != "Commands:")
        .skip(1)
        .take_while(|line| !line.is_empty());
    let names: Vec<&str> = listed
        .filter_map(|line| line.strip_prefix("  ")?.split(' ').next())
        .filter(|name| !["", "help"].contains(name))
        .collect();
    assert_eq!(names.len(), 18);
    names.iter().for_each(|name| {
        drop(
            desk.run(&format!("{name} --help")).exits(0).says(&[&format!("\n  edidforge {name} ")]),
        )
    });
}

#[test]
fn the_generated_files_are_current() {
    let desk = Desk::new();
    desk.run("generate fresh").exits(0);
    assert_eq!(
        desk.read("fresh/extension-keys.md"),
        read("docs/generated/extension-keys.md").as_bytes()
    );
    for folder in ["schema", "man", "completions"] {
        let contents = |root: PathBuf| {
            files_in(&root.join(folder))
                .iter()
                .map(|file| fs::read(file).unwrap())
                .collect::<Vec<_>>()
        };
        assert!(
            contents(desk.path("fresh")) == contents(project("docs/generated")),
            "run: cargo run -- generate docs/generated"
        );
    }
}

fn schema(kind: &str) -> Value {
    serde_json::from_str(&read(&format!("docs/generated/schema/{kind}.schema.json"))).unwrap()
}

#[test]
fn the_schemas_take_good_files_and_catch_mistakes() {
    let [panel, job] =
        ["panel", "job"].map(|kind| jsonschema::validator_for(&schema(kind)).unwrap());
    let as_json = |text: &str| toml::from_str::<Value>(text).unwrap();
    let mut files: Vec<String> =
        files_in(&project("panels")).iter().map(|file| fs::read_to_string(file).unwrap()).collect();
    files.push(read("docs/examples/extensions.toml"));
    files.extend((0..400).map(|seed| {
        let generate =
            if seed < 300 { crate::round_trip::arbitrary } else { crate::extensions::arbitrary };
        let bytes = generate(&mut fastrand::Rng::with_seed(seed));
        edidforge::panel::import(&edidforge::edid::Image::from_bytes(&bytes).unwrap())
    }));
    files.iter().for_each(|text| {
        panel.validate(&as_json(text)).unwrap_or_else(|error| panic!("{error}\n{text}"))
    });
    for (old, new) in [
        ("gamma", "gama"),
        ("sync_width = 32", "sync_width = 1024"),
        ("XU295", "0XU295"),
        ("dell.brightness", "dell.bright"),
    ] {
        assert!(
            !panel.is_valid(&as_json(&read("panels/b141ew01-v4.toml").replace(old, new))),
            "{new}"
        );
    }
    for text in ["docs/examples/job.toml", "docs/examples/demo.toml", "tests/fixtures/v1/job.toml"]
        .map(read)
    {
        assert!(
            job.is_valid(&as_json(&text))
                && !job.is_valid(&as_json(&text.replace("bus =", "buss =")))
        );
    }
}

fn keys_of(schema: &Value, keys: &mut Vec<String>) {
    for (name, inner) in schema.as_object().into_iter().flatten() {
        if name == "properties" {
            keys.extend(inner.as_object().unwrap().keys().cloned());
        }
        keys_of(inner, keys);
    }
}

#[test]
fn the_references_name_every_key() {
    let panel = ["docs/panel-file.md", "docs/extensions.md", "docs/generated/extension-keys.md"]
        .map(read)
        .concat();
    for (kind, page) in [("panel", panel), ("job", read("docs/job-file.md"))] {
        let mut keys = Vec::new();
        keys_of(&schema(kind), &mut keys);
        let words: Vec<&str> = page
            .split('`')
            .skip(1)
            .step_by(2)
            .flat_map(|code| code.split(|c: char| !c.is_alphanumeric() && c != '_'))
            .collect();
        keys.retain(|key| !words.contains(&key.as_str()));
        assert_eq!(keys, [""; 0], "missing from the {kind} reference");
    }
}

#[test]
#[ignore = "needs pdftotext"]
fn oracle_every_repair_recipe_runs() {
    let (desk, donor) = (Desk::new(), datasheet("b141ew03-vb"));
    let listing = read("tests/fixtures/dumps/edid-decode.txt");
    fs::create_dir_all(desk.path("EDID/Digital/AU Optronics")).unwrap();
    desk.write("EDID/Digital/AU Optronics/1", &listing).write("donor.txt", &listing);
    desk.write("panel.pdf", crate::page::datasheet_pdf(&desk))
        .write("other.bin", chip_of(256, &donor));
    let page = read("docs/repair.md")
        .replace("/dev/i2c-1", "sim:chip.bin")
        .replace("/dev/i2c-2", "sim:other.bin");
    let page = page
        .replace("--bus 1", "--bus sim:chip.bin")
        .replace("edidforge flash", "edidforge flash --yes")
        .replace("edidforge restore", "edidforge restore --yes");
    let old = datasheet("b121ew04-v2");
    let swapped = sealed(edited(&edited(&donor, 8, &old[8..18]), 0x5A, &old[0x5A..0x7E]));
    // What each recipe starts from, and what the chip then holds.
    let recipes = [
        (old.clone(), Some(old.clone())),
        (old.clone(), Some(donor.clone())),
        (donor.clone(), Some(sealed(edited(&donor, 10, &[0x45])))),
        (donor.clone(), Some(swapped)),
        (old.clone(), None),
        (edited(&donor, 0, &[0x80]), Some(donor.clone())),
        (edited(&donor, 0x36, &[0]), Some(donor.clone())),
        (edited(&donor, 127, &[0]), Some(donor.clone())),
        (vec![], Some(donor.clone())),
        (vec![], Some(donor.clone())),
        (donor.clone(), Some(old.clone())),
    ];
    assert_eq!(blocks(&page, "sh").len(), recipes.len());
    for (commands, (before, after)) in blocks(&page, "sh").into_iter().zip(recipes) {
        let _ = fs::remove_dir_all(desk.path("state"));
        run_commands(
            &format!("```sh\n{commands}```"),
            desk.write("chip.bin", chip_of(256, &before)),
        );
        match after {
            Some(after) => assert_eq!(desk.read("chip.bin")[..128], after, "{commands}"),
            None => drop(desk.run("show sim:chip.bin").says(&["48.00 Hz"])),
        }
    }
}
