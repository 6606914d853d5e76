//! Which readers a text goes through, and whose result counts.

use std::cmp::Reverse;

use super::conditions::Forks;
use super::found::{Block, Claim, Found, count_intact};
use super::splice::{self, Indent};
use super::{base64, blocks, bus, comments, labelled, limits, list};
use super::{literal, records, rows, strings, table, windows};
use crate::edid;

pub(super) fn read(lines: &[&str]) -> Vec<Found> {
    let found = read_as_they_are(lines);
    if found.iter().any(|one| one.is_intact() || one.transcribed) {
        return found;
    }
    let again = splice::unwrapped(lines).map(|whole| read_as_they_are(&borrowed(&whole)));
    again.filter(|all| count_intact(all) == all.len().max(1)).unwrap_or(found)
}

/// Readers that know what a line means go first, and keep their lines from those that guess.
fn read_as_they_are(lines: &[&str]) -> Vec<Found> {
    if let Some(found) = records::read(lines) {
        return found;
    }
    let registry = windows::read(lines);
    if !registry.found.is_empty() {
        return beside(registry, lines);
    }
    let (transcript, has_offsets) = bus::read(lines);
    if transcript.found.is_empty() {
        let found = read_rest(lines, Vec::new());
        return if found.is_empty() { bus::read_unknown(lines) } else { found };
    } else if has_offsets {
        return beside(transcript, lines);
    }
    // An ordinary dump in a log can pass for a transcript.
    let (replayed, plain) = (beside(transcript, lines), read_rest(lines, Vec::new()));
    if !plain.is_empty() && merit(&plain) >= merit(&replayed) { plain } else { replayed }
}

/// What was claimed, and whatever the other lines hold.
fn beside(claim: Claim, lines: &[&str]) -> Vec<Found> {
    let mut rest = lines.to_vec();
    claim.lines.iter().for_each(|&index| rest[index] = "");
    read_rest(&rest, claim.found)
}

fn borrowed(lines: &[String]) -> Vec<&str> {
    lines.iter().map(String::as_str).collect()
}

/// Adds to `claimed` what the general readers find.
fn read_rest(lines: &[&str], claimed: Vec<Found>) -> Vec<Found> {
    let text = lines.join("\n");
    let mut found = labelled::read(&text);
    let is_listing = !found.is_empty();
    let mut strays = base64::extensions(lines);
    if !is_listing {
        let tables = table::read(&text, lines);
        found = tables.found;
        strays.extend(tables.strays);
    }
    let headers_only = !found.is_empty();
    found.extend(base64::read(lines));
    let wanted = Wanted {
        headers_only,
        last_resort: found.is_empty() && claimed.is_empty(),
        has_live: !claimed.is_empty(),
    };
    let mut code = read_forked(lines, wanted);
    if is_listing {
        // Its first row is a header, which the reader of rows would take for a torn dump.
        code.found.retain(Found::is_intact);
    } else if count_intact(&found) == 0 && count_intact(&code.found) > 0 {
        // A ROM's statements can pass for a table that is hard to read.
        found.retain(|one| code.found.iter().all(|other| other.line != one.line));
    }
    if headers_only {
        code.found.retain(|one| {
            one.is_intact() || !one.line.is_some_and(|at| quotes_header(lines[at - 1]))
        });
    }
    found.extend(code.found);
    found.extend(claimed);
    for one in &mut found {
        one.notes.extend(code.left_out.clone());
    }
    strays.extend(code.extensions);
    blocks::note_strays(strays, &mut found);
    let is_unread = !is_listing && found.iter().all(|one| one.image().is_err());
    match table::torn_apart(lines).filter(|_| is_unread) {
        Some(error) => vec![Found::new(Err(error), None)],
        None => found,
    }
}

/// True for a table's remark that spells out the header and no more.
fn quotes_header(line: &str) -> bool {
    let words = line.split(|c: char| !c.is_alphanumeric()).filter(|word| !word.is_empty());
    let (numbers, prose): (Vec<&str>, Vec<&str>) =
        words.partition(|word| literal::byte(word, 16).is_some());
    prose.iter().any(|word| word.chars().all(char::is_alphabetic))
        && numbers.len() < 12
        && limits::header_in(line).is_some()
}

/// How little is enough to count as a dump, given what the file has been seen to hold.
#[derive(Clone, Copy)]
struct Wanted {
    headers_only: bool,
    last_resort: bool,
    has_live: bool,
}

/// What rows and lists have given.
struct Code {
    found: Vec<Found>,
    /// The extension blocks among them, each with its line.
    extensions: Vec<Block>,
    /// Notes on what is commented out or unreadable.
    left_out: Vec<String>,
}

/// How well a reading has done: by its sound EDIDs, then its damaged ones, then its few errors.
fn merit(found: &[Found]) -> (usize, usize, Reverse<usize>) {
    let images = found.iter().filter(|one| one.image().is_ok() && one.may_be_edid()).count();
    (count_intact(found), images, Reverse(if images > 0 { found.len() } else { 0 }))
}

/// Where `#if` and `#else` choose among an EDID's rows, each way through them is offered.
fn read_forked(lines: &[&str], wanted: Wanted) -> Code {
    let (mut code, forks) = (read_continued(lines, wanted), Forks::new(lines));
    if forks.ways() == 1 {
        return code;
    }
    let (mut builds, most) = (Vec::new(), forks.affordable());
    for way in 0..most {
        let (lines, label) = forks.way(way);
        let found = read_continued(&lines, wanted).found;
        builds.extend(found.into_iter().filter(is_whole).map(|one| (one, label.clone())));
    }
    offer_builds(builds, &mut code.found);
    if forks.ways() > most {
        code.left_out
            .push(format!("only the first {most} ways through the #if branches were read"));
    }
    code
}

fn is_whole(one: &Found) -> bool {
    let bytes = one.image().map(edid::Image::as_bytes);
    one.may_be_edid() && bytes.is_ok_and(|bytes| edid::declared_len(bytes) == Some(bytes.len()))
}

/// Corrects `found`, which was read with all branches in a row, by what single builds give.
fn offer_builds(mut builds: Vec<(Found, String)>, found: &mut Vec<Found>) {
    let is_spliced = |one: &Found| {
        let base = |one: &Found| one.image().ok().map(|image| *image.base());
        let replaces = |build: &Found| {
            build.line == one.line && (!one.is_intact() || base(build) == base(one))
        };
        builds.iter().any(|(build, _)| replaces(build))
            && builds.iter().all(|(build, _)| build.image != one.image)
    };
    found.retain(|one| !is_spliced(one));
    let new = builds.iter().filter(|(build, _)| found.iter().all(|one| one.image != build.image));
    let forked = Vec::from_iter(new.map(|(build, _)| build.line));
    builds.retain(|(build, _)| forked.contains(&build.line));
    for (mut build, label) in builds {
        build.name(label);
        build.is_derived = found.iter().any(|one| one.line == build.line);
        found.push(build);
    }
}

/// A backslash also ends some rows of a dump's text column, so lines are joined only if that helps.
fn read_continued(lines: &[&str], wanted: Wanted) -> Code {
    let mut best = read_code(lines, wanted);
    for indent in [Indent::Kept, Indent::Dropped] {
        let Some(spliced) = splice::lines(lines, indent) else { break };
        let code = read_code(&borrowed(&spliced), wanted);
        if merit(&code.found) > merit(&best.found) {
            best = code;
        }
        if !best.found.is_empty() && count_intact(&best.found) == best.found.len() {
            break;
        }
    }
    best
}

/// What is commented out is read apart, and counts only if nothing else does.
fn read_code(lines: &[&str], wanted: Wanted) -> Code {
    let spelled = strings::spell_out(lines);
    let layers = comments::split(&spelled.as_deref().map_or_else(|| lines.to_vec(), borrowed));
    let live: Vec<&str> = layers.live.iter().map(AsRef::as_ref).collect();
    let mut code = read_numbers(&live, lines, wanted.headers_only, wanted.last_resort);
    if layers.commented.iter().all(|line| line.is_empty()) {
        return code;
    }
    let has_live = wanted.has_live || code.found.iter().any(Found::may_be_edid);
    let last_resort = wanted.last_resort && code.found.is_empty();
    let commented =
        read_numbers(&layers.commented, lines, wanted.headers_only || has_live, last_resort);
    if !has_live && !commented.found.is_empty() {
        return commented;
    }
    let edids = commented.found.iter().filter(|one| one.image().is_ok());
    let edid = edids.filter_map(|one| Some(("EDID", one.line?))).next();
    let block = commented.extensions.first().map(|&(line, _)| ("extension block", line));
    if let Some((what, line)) = edid.or(block) {
        code.left_out.push(format!("the {what} at line {line} is commented out, and is left out"));
    }
    code
}

/// `lines` are one layer of `source`.
fn read_numbers(lines: &[&str], source: &[&str], headers_only: bool, last_resort: bool) -> Code {
    let in_rows = rows::read(lines, headers_only, last_resort);
    let (listed, plainly): (Vec<Found>, Vec<bool>) = list::read(lines).into_iter().unzip();
    let has_image = in_rows
        .iter()
        .any(|one| one.image().is_ok_and(|image| image.as_bytes().starts_with(&edid::HEADER)));
    let is_better =
        count_intact(&listed) > count_intact(&in_rows) || !has_image && plainly.contains(&true);
    let (mut found, passed_over) = if is_better { (listed, in_rows) } else { (in_rows, listed) };
    let mut extensions = blocks::join(lines, source, &mut found);
    extensions.extend(rows::extensions(lines));
    let has_header = |line: usize| limits::header_in(lines[line - 1]).is_some();
    let is_lost = |one: &&Found| {
        (one.is_intact() || one.line.is_some_and(has_header))
            && found.iter().all(|kept| kept.line != one.line && kept.image != one.image)
    };
    let lost = passed_over.iter().filter(is_lost).filter_map(|one| one.line).take(8);
    let left_out = lost
        .map(|line| {
            format!("what looks like an EDID at line {line} cannot be read, and is left out")
        })
        .collect();
    Code { found, extensions, left_out }
}
