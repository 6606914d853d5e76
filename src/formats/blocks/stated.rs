//! Expressions that join arrays by name, such as `base + cta`. They alone overrule the file's order.

use std::collections::{BTreeMap, BTreeSet};

use super::arrays::Array;
use crate::formats::found::MAX_FOUND;

/// Calls that change only the type of their argument.
const CONVERSIONS: [&str; 5] = ["bytes", "bytearray", "list", "tuple", "fromhex"];
const JOINERS: [&str; 4] = ["concat", "concatenate", "join", "chain"];
const OPERATORS: [&str; 5] = ["+", "++", "..", "&", ",..."];

/// For each base block, the different runs of extensions that the file joins to it. Arrays are
/// known by their index.
pub(super) type Stated = BTreeMap<usize, BTreeSet<Vec<usize>>>;

pub(super) fn read(arrays: &[Array], bases: &[usize], lines: &[&str]) -> Stated {
    let mut stated = Stated::new();
    if bases.is_empty() || bases.len() == arrays.len() {
        return stated;
    }
    // A word that several declarations have, such as their type, names none of them.
    let mut names: BTreeMap<&str, Option<usize>> = BTreeMap::new();
    for (index, array) in arrays.iter().enumerate() {
        for word in &array.declaration {
            let named = names.entry(word).or_insert(Some(index));
            *named = named.filter(|&at| at == index);
        }
    }
    let is_base = |at: &usize| bases.binary_search(at).is_ok();
    let (text, mut count) = (lines.join("\n"), 0);
    for operands in joined_words(&text) {
        let mut run = operands.into_iter().map_while(|word| names.get(word).copied().flatten());
        let Some(base) = run.next().filter(is_base) else { continue };
        let mut lacking = arrays[base].lacking();
        let is_needed = |at: &usize| {
            let left = lacking.saturating_sub(arrays[*at].bytes.len());
            !is_base(at) && std::mem::replace(&mut lacking, left) > 0
        };
        let extensions = Vec::from_iter(run.take_while(is_needed));
        if !extensions.is_empty() && count <= MAX_FOUND {
            count += usize::from(stated.entry(base).or_default().insert(extensions));
        }
    }
    stated
}

/// The runs of words that are joined, as in `a + b` and `concat(a, b)`. A bare list joins nothing.
fn joined_words(text: &str) -> Vec<Vec<&str>> {
    let is_word = |c: char| c.is_alphanumeric() || "_$".contains(c);
    let (mut runs, mut rest) = (Vec::<Vec<&str>>::new(), text);
    // What stands since the last operand, and what else joins the operands of this run.
    let (mut mark, mut separators) = (String::new(), &[][..]);
    while let Some(start) = rest.find(is_word) {
        let (between, from_word) = rest.split_at(start);
        let word;
        (word, rest) =
            from_word.split_at(from_word.find(|c| !is_word(c)).unwrap_or(from_word.len()));
        mark.extend(between.chars().filter(|&c| !c.is_whitespace() && c != '\\'));
        if CONVERSIONS.contains(&word) && rest.starts_with(['(', '.']) {
            rest = rest.strip_prefix('.').unwrap_or(rest);
            continue;
        }
        let bare = mark.trim_matches(['(', ')']);
        let last = runs.last().and_then(|run| run.last()).copied().unwrap_or("");
        let is_call = mark.starts_with('(') && JOINERS.iter().any(|j| j.eq_ignore_ascii_case(last));
        match runs.last_mut() {
            Some(run) if OPERATORS.contains(&bare) || separators.contains(&bare) => run.push(word),
            _ => {
                separators = match (mark.ends_with("[*"), is_call) {
                    (true, _) => &[",*"],
                    (_, true) => &[",", ",&"],
                    _ => &[],
                };
                runs.push(vec![word]);
            }
        }
        mark.clear();
    }
    runs
}
