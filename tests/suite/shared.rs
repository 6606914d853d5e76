//! Checks on third-party data that is not part of the project. `EDIDFORGE_DATA` names its folder.

use std::fs;
use std::path::PathBuf;

use edidforge::edid::{Image, Severity};
use edidforge::panel::{self, Panel};

use crate::support::panels::check_one_edit;
use crate::support::{Desk, datasheet, unhex};

fn data(path: &str) -> PathBuf {
    PathBuf::from(std::env::var_os("EDIDFORGE_DATA").expect("EDIDFORGE_DATA is not set")).join(path)
}

fn corpus(name: &str) -> Vec<(String, Image)> {
    let entry = |line: &str| {
        line.split_once('\t')
            .map(|(path, hex)| (path.to_owned(), Image::from_bytes(&unhex(hex)).unwrap()))
            .unwrap()
    };
    fs::read_to_string(data(&format!("corpus/{name}.tsv"))).unwrap().lines().map(entry).collect()
}

#[test]
#[ignore = "needs the corpus"]
fn real_panels_import_to_named_keys() {
    let panels = corpus("panels");
    let files: Vec<String> = panels.iter().map(|(_, image)| panel::import(image)).collect();
    let [raw, dell, auo] = ["\n[raw]", "\n[dell]", "\n[auo]"]
        .map(|table| files.iter().filter(|file| file.contains(table)).count());
    let invalid = panels
        .iter()
        .filter(|(_, image)| {
            image.findings().iter().any(|finding| finding.severity == Severity::Error)
        })
        .count();
    println!(
        "{} panels: {raw} with [raw], {dell} with [dell], {auo} with [auo], {invalid} with an error",
        panels.len()
    );
    assert!(
        raw * 100 <= 3 * panels.len()
            && (1150..1300).contains(&dell)
            && (230..280).contains(&auo)
            && invalid < 10
    );
}

#[test]
#[ignore = "needs the corpus"]
fn every_real_edid_is_imported_built_shown_and_checked() {
    let all = [corpus("panels"), corpus("monitors")].concat();
    assert_eq!(all.len(), 15_308);
    let check = |share: &[(String, Image)]| {
        let desk = Desk::new();
        for (path, image) in share {
            let imported = desk.write("x", image.as_bytes()).run("import x").exits(0).stdout;
            assert_eq!(&Panel::parse(&imported).unwrap().build().unwrap(), image, "{path}");
            desk.run("show x --bytes").exits(0);
            assert!(matches!(desk.run("check x").code, Some(0 | 1)), "{path}");
        }
    };
    std::thread::scope(|scope| {
        all.chunks(all.len() / 4).for_each(|share| drop(scope.spawn(move || check(share))))
    });
}

#[test]
#[ignore = "needs the datasheets"]
fn the_real_datasheets_give_their_images() {
    let desk = Desk::new();
    for image in [
        "b141ew03-vb",
        "b121ew04-v2",
        "b170pw03-v9",
        "b156hat01-0",
        "b141ew01-v4-0a",
        "b141ew01-v4-2a",
        "b141ew01-v4-4a",
    ] {
        let (name, variant) = image.split_at(11);
        desk.write("sheet", fs::read(data(&format!("datasheets/{name}.txt"))).unwrap());
        let run = desk
            .run(&format!("build sheet --format bin {}", variant.replace('-', "--variant ")))
            .gives(&datasheet(image));
        assert_eq!(run.stderr.contains("binary column disagrees"), !variant.is_empty());
    }
}

fn with_extensions(name: &str) -> Vec<(String, Image)> {
    let is_named = |image: &Image| {
        image.as_bytes().chunks(128).skip(1).any(|block| matches!(block[0], 0x02 | 0x70))
    };
    corpus(name).into_iter().filter(|(_, image)| is_named(image)).collect()
}

#[test]
#[ignore = "needs the corpus"]
fn real_extensions_import_to_named_keys() {
    for (name, least_percent) in [("panels", 97), ("monitors", 90)] {
        let (all, mut named, mut blocks, mut whole) = (with_extensions(name), 0, 0, 0);
        for (_, image) in &all {
            let file: toml::Table = toml::from_str(&panel::import(image)).unwrap();
            let extensions = file["extension"].as_array().unwrap();
            named +=
                usize::from(extensions.iter().all(|extension| extension.get("data").is_none()));
            let listed = extensions
                .iter()
                .filter_map(|extension| extension.get("block")?.as_array())
                .flatten();
            for block in listed.filter(|block| block["kind"].as_str() != Some("zeros")) {
                blocks += 1;
                let has_hex =
                    ["tail", "data", "unnamed_bits"].iter().any(|key| block.get(key).is_some());
                whole += usize::from(!has_hex && block["kind"].as_str() != Some("other"));
            }
        }
        println!(
            "{name}: {named} of {} have no `data`; {whole} of {blocks} data blocks are fully named",
            all.len()
        );
        assert!(named * 100 >= least_percent * all.len());
    }
}

#[test]
#[ignore = "needs the corpus and edid-decode"]
fn real_panels_give_every_detailed_timing_and_take_one_more() {
    let desk = Desk::new();
    let listed = regex_lite::Regex::new(r"DTD *\d*: +(\d+)x(\d+)i? +([\d.]+) Hz").unwrap();
    for (path, image) in with_extensions("panels") {
        desk.write("x", image.as_bytes());
        let decoded =
            std::process::Command::new("edid-decode").arg(desk.path("x")).output().unwrap().stdout;
        for found in listed.captures_iter(&String::from_utf8_lossy(&decoded)) {
            let [width, height, hz] = [1, 2, 3].map(|group| found[group].parse::<f64>().unwrap());
            let is_it = |mode: &edidforge::edid::Mode| {
                [mode.width, mode.height].map(f64::from) == [width, height]
                    && (mode.refresh_hz - hz).abs() < 0.01
            };
            assert!(image.modes().iter().any(is_it), "{path}: {}", &found[0]);
        }
        let run = desk.run("build x --add-mode 47 --format bin");
        assert_eq!(run.code, Some(0), "{path}: {}", run.stderr);
        let names =
            |image: &Image| image.modes().iter().map(ToString::to_string).collect::<Vec<_>>();
        let added = Image::from_bytes(&run.stdout).unwrap();
        assert!(added.modes().iter().any(|mode| (mode.refresh_hz - 47.0).abs() < 0.05), "{path}");
        assert!(names(&image).iter().all(|mode| names(&added).contains(mode)), "{path}");
    }
}

#[test]
#[ignore = "needs the corpus"]
fn setting_one_key_of_a_real_edid_changes_only_it_and_what_is_listed() {
    let all =
        [corpus("panels"), with_extensions("panels"), corpus("monitors")[..2000].to_vec()].concat();
    let check = |first: usize| {
        let (desk, rng) = (Desk::new(), &mut fastrand::Rng::with_seed(first as u64));
        let edit = |index: usize| {
            let donor = &all[(index + rng.usize(1..300)) % all.len()].1;
            check_one_edit(&desk, all[index].1.as_bytes(), donor.as_bytes(), rng)
                .map_err(|why| format!("{}: {why}", all[index].0))
        };
        (first..all.len()).step_by(4).map(edit).collect::<Vec<_>>()
    };
    let results = std::thread::scope(|scope| {
        [0, 1].map(|first| scope.spawn(move || check(first))).map(|thread| thread.join().unwrap())
    })
    .concat();
    let faults: Vec<_> = results.iter().filter_map(|result| result.clone().err()).collect();
    println!(
        "{} of {} edits worked",
        results.iter().filter(|result| **result == Ok(true)).count(),
        results.len()
    );
    assert!(faults.is_empty(), "{}", faults.join("\n"));
}

#[test]
#[ignore = "needs the PDF and pdftotext"]
fn the_real_pdf_gives_its_image() {
    let image = unhex(&fs::read_to_string(data("pdf/n156hge-lg1.hex")).unwrap());
    Desk::new().build(fs::read(data("pdf/n156hge-lg1.pdf")).unwrap()).gives(&image);
}
