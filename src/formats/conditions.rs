//! C's `#if` and its kin: which lines are surely off, and where a list of bytes forks.

use std::ops::Range;

use crate::text;

/// Each with the value of its condition, if that is known. `#else` is an `#elif` that holds.
enum Directive {
    If(Option<bool>),
    Elif(Option<bool>),
    Endif,
}

fn directive(line: &str) -> Option<Directive> {
    let text = line.trim_start().strip_prefix('#')?.trim_start();
    let end = text.find(|c: char| !c.is_alphanumeric() && c != '_').unwrap_or(text.len());
    match text.split_at(end) {
        ("if", condition) => Some(Directive::If(value(condition))),
        ("ifdef" | "ifndef", _) => Some(Directive::If(None)),
        ("elif", condition) => Some(Directive::Elif(value(condition))),
        ("elifdef" | "elifndef", _) => Some(Directive::Elif(None)),
        ("else", _) => Some(Directive::Elif(Some(true))),
        ("endif", _) => Some(Directive::Endif),
        _ => None,
    }
}

fn value(condition: &str) -> Option<bool> {
    let code = condition.split('/').next().unwrap_or("");
    match code.split([' ', '\t', '(', ')']).find(|word| !word.is_empty())? {
        "0" if !code.contains(['|', '=', '<']) => Some(false),
        "1" if !code.contains(['&', '=', '<', '>']) => Some(true),
        _ => None,
    }
}

/// True if no build has both what stands before these lines and what stands after them.
pub(super) fn part_branches(between: &[&str]) -> bool {
    let (mut depth, mut parts) = (0_usize, false);
    for directive in between.iter().filter_map(|line| directive(line)) {
        match directive {
            Directive::If(_) => depth += 1,
            Directive::Elif(_) => parts |= depth == 0,
            Directive::Endif if depth == 0 => parts = false,
            Directive::Endif => depth -= 1,
        }
    }
    parts
}

struct Level {
    is_off: bool,
    /// No later branch can be taken: an earlier one surely is, or the whole is inside one that is off.
    is_decided: bool,
}

/// The conditionals that a line is inside.
#[derive(Default)]
pub(super) struct Conditions(Vec<Level>);

impl Conditions {
    fn is_off(&self) -> bool {
        self.0.last().is_some_and(|level| level.is_off)
    }

    fn enter(&mut self, is_decided: bool, value: Option<bool>) {
        let is_off = is_decided || value == Some(false);
        self.0.push(Level { is_off, is_decided: is_decided || value == Some(true) });
    }

    /// Takes the next line, and tells whether no build would see it.
    pub fn skips(&mut self, line: &str) -> bool {
        match directive(line) {
            Some(Directive::If(value)) => self.enter(self.is_off(), value),
            Some(Directive::Elif(value)) => {
                if let Some(level) = self.0.pop() {
                    self.enter(level.is_decided, value);
                }
            }
            Some(Directive::Endif) => drop(self.0.pop()),
            None => {}
        }
        self.is_off()
    }
}

/// The branches of one conditional that a build may take, each from its directive's line on.
type Branches = Vec<Range<usize>>;

/// The conditionals that choose among rows of data. Those that ask the same go together.
pub(super) struct Forks<'a> {
    lines: &'a [&'a str],
    groups: Vec<Vec<Branches>>,
}

impl<'a> Forks<'a> {
    const MAX_WAYS: usize = 8;
    /// Each way is a whole reading, so a long file is given fewer.
    const MAX_BYTES_IN_ALL: usize = 1 << 20;

    pub fn new(lines: &'a [&'a str]) -> Self {
        let asks = |branch: &Range<usize>| lines[branch.start].trim();
        let ask_the_same = |a: &Branches, b: &Branches| a.iter().map(asks).eq(b.iter().map(asks));
        let has_data = |branch: &Range<usize>| {
            let code = lines[branch.start + 1..branch.end].iter().map(|line| {
                let line = line.trim_start();
                line.split_once("*/")
                    .filter(|_| line.starts_with("/*"))
                    .map_or(line, |(_, after)| after.trim_start())
            });
            let mut code =
                code.filter(|line| !line.is_empty() && !line.starts_with(['/', '*', '#']));
            code.next().is_some_and(|line| {
                line.starts_with(|c: char| c.is_ascii_digit() || "\"{".contains(c))
            })
        };
        let mut groups: Vec<Vec<Branches>> = Vec::new();
        for fork in conditionals(lines).into_iter().filter(|fork| fork.iter().any(has_data)) {
            if let Some(group) = groups.iter_mut().find(|group| ask_the_same(&group[0], &fork)) {
                group.push(fork);
            } else if groups.len() < Self::MAX_WAYS {
                groups.push(vec![fork]);
            }
        }
        Self { lines, groups }
    }

    /// How many ways lead through the file; 1 if it does not fork.
    pub fn ways(&self) -> usize {
        self.groups.iter().fold(1, |ways, group| group[0].len().saturating_mul(ways))
    }

    /// How many of the ways there is time to read.
    pub fn affordable(&self) -> usize {
        let len: usize = self.lines.iter().map(|line| line.len() + 1).sum();
        (Self::MAX_BYTES_IN_ALL / len.max(1)).clamp(2, Self::MAX_WAYS).min(self.ways())
    }

    /// The lines without the branches that this way does not take, and the directives of those it does.
    pub fn way(&self, mut way: usize) -> (Vec<&'a str>, String) {
        let (mut lines, mut taken) = (self.lines.to_vec(), Vec::new());
        for group in &self.groups {
            let chosen = way % group[0].len();
            way /= group[0].len();
            taken.push(text::excerpt(self.lines[group[0][chosen].start].trim()));
            let branches = group.iter().flat_map(|fork| fork.iter().enumerate());
            for (_, branch) in branches.filter(|&(nth, _)| nth != chosen) {
                lines[branch.start + 1..branch.end].fill("");
            }
        }
        (lines, taken.join(" "))
    }
}

/// Every conditional with several branches that a build may take.
fn conditionals(lines: &[&str]) -> Vec<Branches> {
    /// Deeper ones are passed over, since each costs a look at all that is inside it.
    const MAX_DEPTH: usize = 16;
    let (mut conditions, mut closed) = (Conditions::default(), Vec::new());
    // For each open conditional: its branches so far, and the start of this one, if it is live.
    let mut open: Vec<(Branches, Option<usize>)> = Vec::new();
    for (index, line) in lines.iter().enumerate() {
        let Some(directive) = directive(line) else { continue };
        let start = (!conditions.skips(line)).then_some(index);
        if let Directive::If(_) = directive {
            open.push((Vec::new(), start));
        } else if let Some((mut branches, last)) = open.pop() {
            branches.extend(last.map(|last| last..index));
            if let Directive::Elif(_) = directive {
                open.push((branches, start));
            } else if branches.len() > 1 && open.len() < MAX_DEPTH {
                closed.push(branches);
            }
        }
    }
    closed
}
