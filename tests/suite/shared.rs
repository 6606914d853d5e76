//! Checks on third-party data that is not part of the project. `EDIDFORGE_DATA` names its folder.

use std::fs;
use std::path::PathBuf;

use edidforge::edid::{Image, Severity};
use edidforge::panel::{self, Panel};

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
