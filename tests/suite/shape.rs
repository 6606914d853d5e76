//! The shape of the source: imports run one way, between files as well as folders.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::Path;

use crate::support::project;

type Module = Vec<String>;

/// Each file's code, without comments and tests, by its module path.
fn collect(folder: &Path, module: &Module, files: &mut BTreeMap<Module, String>) {
    for path in fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()) {
        let name = path.file_stem().unwrap().to_str().unwrap().to_owned();
        let inner = [&module[..], std::slice::from_ref(&name)].concat();
        if path.is_dir() {
            collect(&path, &inner, files);
        } else if path.extension().unwrap() == "rs" && !["lib", "main", "tests"].contains(&&*name) {
            let text = fs::read_to_string(&path).unwrap();
            let lines = text.lines().take_while(|line| *line != "mod tests {");
            let code = lines.filter(|line| !line.trim_start().starts_with("//")).collect();
            files.insert(if name == "mod" { module.clone() } else { inner }, code);
        }
    }
}

/// The files that `code` names by a path.
fn imports(module: &Module, code: &str, files: &BTreeMap<Module, String>) -> BTreeSet<Module> {
    let path = regex_lite::Regex::new(r"((?:\w+::)+)(\{[^}]*\}|\w+)").unwrap();
    let mut found = BTreeSet::new();
    // A visibility is no import.
    for captures in path.captures_iter(&code.replace("pub(in crate::", "pub(")) {
        for last in captures[2].trim_matches(['{', '}']).split(',').map(str::trim) {
            let mut target = module.clone();
            for step in format!("{}{last}", &captures[1]).split("::").filter(|s| !s.is_empty()) {
                match step {
                    "crate" => target.clear(),
                    "super" => drop(target.pop()),
                    name => target.push(name.into()),
                }
            }
            while !files.contains_key(&target) && target.pop().is_some() {}
            found.extend((!target.is_empty() && target != *module).then_some(target));
        }
    }
    found
}

#[test]
fn no_files_import_each_other() {
    let mut files = BTreeMap::new();
    collect(&project("src"), &Vec::new(), &mut files);
    let mut left: BTreeMap<_, _> = files
        .iter()
        .map(|(module, code)| (module.clone(), imports(module, code, &files)))
        .collect();
    assert!(left[&vec!["flash".to_owned(), "commit".to_owned()]].contains(&vec!["eeprom".into()]));
    loop {
        let before = left.clone();
        left.retain(|module, used| {
            used.iter().any(|other| before.contains_key(other))
                && before.values().any(|users| users.contains(module))
        });
        if left.len() == before.len() {
            break;
        }
    }
    assert!(left.is_empty(), "these files form a cycle: {:?}", left.keys());
}
