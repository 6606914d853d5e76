//! Panels with extensions, and the checks on edits that generated and real images share.

use serde_json::Value;

use super::{Desk, Run, project, unhex};

/// A 240 Hz panel with a DisplayID and a CTA-861 extension.
pub fn modern() -> Vec<u8> {
    let text = std::fs::read(project("tests/fixtures/modern.toml")).unwrap();
    edidforge::panel::Panel::parse(&text).unwrap().build().unwrap().as_bytes().to_vec()
}

/// The image of one of the cases.
pub fn case(name: &str) -> Vec<u8> {
    unhex(&std::fs::read_to_string(project(&format!("tests/fixtures/cases/{name}.hex"))).unwrap())
}

/// Builds `source` with these options, of which none is split, into `out.bin`.
pub fn edit(desk: &Desk, source: &str, options: &[&str]) -> Run {
    let mut command = desk.command(&format!("build {source} -o out.bin"));
    Run::from(command.args(options).output().unwrap())
}

pub fn fields(desk: &Desk, file: &str) -> serde_json::Map<String, Value> {
    desk.run(&format!("show {file} --json")).exits(0).json()["fields"].as_object().unwrap().clone()
}

/// Gives one key of `image` the value that `donor` has for it. Either that works, and every other
/// change is listed, or the error is about that key. Returns whether it worked.
pub fn check_one_edit(
    desk: &Desk,
    image: &[u8],
    donor: &[u8],
    rng: &mut fastrand::Rng,
) -> Result<bool, String> {
    desk.write("a.bin", image).write("donor.bin", donor);
    let (old, mut values) = (fields(desk, "a.bin"), fields(desk, "donor.bin"));
    let is_derived = |key: &str| {
        ["header", "checksum", "count", ".data", "raw.", "length"]
            .iter()
            .any(|word| key.contains(word))
    };
    values.retain(|key, value| old.get(key).is_some_and(|own| own != value) && !is_derived(key));
    let Some((key, value)) = rng.choice(values.iter()) else { return Ok(false) };
    let table = key.rsplit_once('.').map_or("", |(table, _)| table);
    let set = format!("{key}={value}");
    let run = Run::from(desk.command("build a.bin --format bin --set").arg(&set).output().unwrap());
    let wrong = |why: &str| Err(format!("--set {set}: {why}\n{}", run.stderr));
    if run.code != Some(0) {
        let own = run.code == Some(3)
            && (run.stderr.contains(if key.ends_with(".kind") || key.ends_with(".tail") {
                table
            } else {
                key
            }) || run.stderr.contains("checksum is wrong"));
        return if own { Ok(false) } else { wrong("the error is about something else") };
    }
    desk.write("b.bin", &run.stdout);
    let differences = desk.run("diff a.bin b.bin --json").json()["differences"].clone();
    for field in
        differences.as_array().unwrap().iter().map(|change| change["field"].as_str().unwrap())
    {
        let follows = field == key
            || field.ends_with("checksum")
            || key.ends_with(".kind") && field.starts_with(table);
        if !follows && !run.stderr.contains(field) && !run.stderr.contains("more fields") {
            return wrong(&format!("{field} changed in silence"));
        }
    }
    let is_told = run.stderr.contains("warning") || run.stderr.contains("also changed");
    if fields(desk, "b.bin").get(key) != Some(value) && !is_told {
        return wrong("it reads back as something else");
    }
    Ok(true)
}
