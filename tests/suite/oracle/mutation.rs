//! Changing a hand-written panel file key by key, and table by table, as a person might.

use fastrand::Rng;
use regex_lite::{Captures, Regex};

const CHANGES: &str = include_str!("../../fixtures/strict/changes.txt");

/// A table's heading and its `key = value` lines.
#[derive(Clone, Default)]
struct Table {
    heading: String,
    lines: Vec<(String, String)>,
}

impl Table {
    fn set(&mut self, key: &str, value: String) {
        self.lines.retain(|line| line.0 != key);
        self.lines.push((key.into(), value));
    }

    /// Its heading in `changes.txt`.
    fn sort(&self) -> String {
        let kind =
            self.lines.iter().find(|line| line.0 == "kind").map(|line| line.1.trim_matches('"'));
        let implied = (self.heading == "[[descriptor]]").then_some("name");
        format!("{} {}", self.heading, kind.or(implied).unwrap_or_default()).trim().into()
    }
}

fn tables(text: &str) -> Vec<Table> {
    let mut tables = vec![Table::default()];
    for line in text.lines().map(|line| line.split('#').next().unwrap().trim()) {
        if line.starts_with('[') {
            tables.push(Table { heading: line.into(), lines: Vec::new() });
        } else if let Some((key, value)) = line.split_once(" = ") {
            tables.last_mut().unwrap().lines.push((key.into(), value.into()));
        }
    }
    tables
}

pub struct Mutator {
    files: Vec<Vec<Table>>,
    choices: Vec<Table>,
    range: Regex,
}

impl Mutator {
    pub fn new(files: &[String]) -> Self {
        let mut files: Vec<_> = files.iter().map(|text| tables(text)).collect();
        // A file with more tables is taken more often.
        files = files.iter().flat_map(|file| vec![file.clone(); (file.len() / 4).pow(2)]).collect();
        let range = Regex::new(r"<(\d+)\.\.(\d+)(?:\*(\d+))?>").unwrap();
        Self { files, choices: tables(CHANGES).split_off(1), range }
    }

    /// A file with up to four changes, and what they were.
    pub fn file(&self, rng: &mut Rng) -> (String, String) {
        let mut file = self.files[rng.usize(..self.files.len())].clone();
        let count = [1, 1, 1, 2, 2, 3, 4][rng.usize(..7)];
        let changes: Vec<String> = (0..count).map(|_| self.change(&mut file, rng)).collect();
        let mut text = String::new();
        for table in &file {
            text += &format!("{}\n", table.heading);
            text.extend(table.lines.iter().map(|(key, value)| format!("{key} = {value}\n")));
        }
        (text, changes.join(", "))
    }

    fn value(&self, choices: &str, rng: &mut Rng) -> String {
        let choices: Vec<&str> = choices.split(" | ").collect();
        let choice = choices[rng.usize(..choices.len())].replace("; ", "\n");
        let draw = |found: &Captures<'_>| {
            let number =
                |group| found.get(group).map_or(1, |digits| digits.as_str().parse().unwrap());
            (rng.u32(number(1)..=number(2)) * number(3)).to_string()
        };
        self.range.replace_all(&choice, draw).into()
    }

    fn change(&self, file: &mut Vec<Table>, rng: &mut Rng) -> String {
        let at = rng.usize(1..file.len());
        let sort = file[at].sort();
        match rng.u8(..20) {
            0 => format!("without {}", file.remove(at).sort()),
            1 => {
                file.insert(at, file[at].clone());
                format!("twice {sort}")
            }
            2 => {
                let other = rng.usize(1..file.len());
                file.swap(at, other);
                format!("{sort} swapped with {}", file[at].sort())
            }
            3 if !file[at].lines.is_empty() => {
                let line = rng.usize(..file[at].lines.len());
                format!("{sort} without {}", file[at].lines.remove(line).0)
            }
            3..10 => {
                let table = self.fresh(rng);
                let told = format!("new {} {:?} after {sort}", table.heading, table.lines);
                file.insert(at + 1, table);
                told
            }
            _ => {
                let choices = self.choices.iter().find(|choices| choices.heading == sort);
                let Some((key, values)) = choices.and_then(|choices| rng.choice(&choices.lines))
                else {
                    return self.change(file, rng);
                };
                let value = self.value(values, rng);
                file[at].set(key.trim_start_matches('!'), value.clone());
                format!("{sort} {key} = {value}")
            }
        }
    }

    fn fresh(&self, rng: &mut Rng) -> Table {
        let choices = rng.choice(&self.choices).unwrap();
        let mut words = choices.heading.split(' ');
        let mut table = Table { heading: words.next().unwrap().into(), lines: Vec::new() };
        table.lines.extend(words.map(|kind| ("kind".into(), format!("{kind:?}"))));
        for (key, values) in &choices.lines {
            if key.starts_with('!') || rng.usize(..=choices.lines.len()) == 0 {
                table.set(key.trim_start_matches('!'), self.value(values, rng));
            }
        }
        table
    }
}
