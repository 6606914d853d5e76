//! Fields into words: by a phrase where there is one, and else by the field's own description.

use crate::edid::layout::bits::View;
use crate::edid::layout::codec::Codec;
use crate::edid::layout::field::Field;
use crate::edid::layout::form::{Form, Shape};
use crate::edid::layout::number::{Number, Style};
use crate::keys::Value;
use crate::text;

/// The words for each name that a value can have. Empty words leave it unsaid.
pub(super) type Words = &'static [(&'static str, &'static str)];

/// How to say some fields. Of the phrases for a field, the first that applies is used.
#[derive(Clone, Copy)]
pub(super) struct Phrase {
    pub keys: &'static [&'static str],
    /// Each `{}` takes the next value. A flag gives none, and a pair gives two: `{}-{}` is a
    /// range, and comes out as one number if both ends are the same.
    text: &'static str,
    words: Words,
    /// Said also of a default, or of zero.
    always: bool,
}

pub(super) const fn say(keys: &'static [&'static str], text: &'static str) -> Phrase {
    Phrase { keys, text, words: &[], always: false }
}

/// Fields that another row gives, or that only `--bytes` should.
pub(super) const fn omit(keys: &'static [&'static str]) -> Phrase {
    say(keys, "")
}

impl Phrase {
    pub const fn with(self, words: Words) -> Self {
        Self { words, ..self }
    }

    pub const fn always(self) -> Self {
        Self { always: true, ..self }
    }
}

/// How to say one kind of block, of item in a block, or of descriptor.
pub(super) struct Wording {
    pub kind: &'static str,
    pub title: &'static str,
    pub phrases: &'static [Phrase],
}

pub(super) const fn wording(
    kind: &'static str,
    title: &'static str,
    phrases: &'static [Phrase],
) -> Wording {
    Wording { kind, title, phrases }
}

/// A kind's title and phrases. One that has no wording yet goes by its name.
pub(super) fn look_up(wordings: &[Wording], kind: &str) -> (String, &'static [Phrase]) {
    match wordings.iter().find(|wording| wording.kind == kind) {
        Some(wording) => (wording.title.into(), wording.phrases),
        None => (capitalised(&kind.replace(['-', '_', '.'], " ")), &[]),
    }
}

fn capitalised(words: &str) -> String {
    let mut letters = words.chars();
    letters.next().into_iter().flat_map(char::to_uppercase).chain(letters).collect()
}

/// The fields that a structure holds, with their values.
pub(super) struct Stated(pub Vec<(&'static Field, Value)>);

impl Stated {
    /// Leaves out the fields that lie past the end of `view`, as in a short block.
    pub fn read(fields: &'static [Field], view: View<'_>) -> Self {
        let fits = |field: &&Field| field.codec.offsets().iter().all(|&at| at < view.rest(0).len());
        let read = |field: &'static Field| Some((field, field.read(view)?));
        Self(fields.iter().filter(fits).filter_map(read).collect())
    }

    pub fn get(&self, key: &str) -> Option<&Value> {
        self.find(key).map(|(_, value)| value)
    }

    fn find(&self, key: &str) -> Option<&(&'static Field, Value)> {
        self.0.iter().find(|(field, _)| field.key == key)
    }

    /// Puts a range as it takes effect in place of the one that is stored.
    pub fn correct(&mut self, key: &str, range: Option<[f64; 2]>) {
        if let Some(((_, value), range)) = self.0.iter_mut().find(|own| own.0.key == key).zip(range)
        {
            *value = Value::List(range.map(Value::Float).into());
        }
    }

    /// What `phrases` say, and then the fields that they do not know.
    pub fn clauses(&self, phrases: &[Phrase]) -> Vec<String> {
        [self.phrased(phrases), self.unphrased(phrases)].concat()
    }

    pub fn phrased(&self, phrases: &[Phrase]) -> Vec<String> {
        let (mut said, mut clauses) = (Vec::new(), Vec::new());
        for phrase in phrases.iter().filter(|phrase| !phrase.text.is_empty()) {
            let is_new = !phrase.keys.iter().any(|key| said.contains(key));
            if let Some(own) = self.fill(phrase).filter(|_| is_new) {
                said.extend(phrase.keys);
                clauses.extend(own);
            }
        }
        clauses
    }

    pub fn unphrased(&self, phrases: &[Phrase]) -> Vec<String> {
        let is_known = |key| phrases.iter().any(|phrase| phrase.keys.contains(&key));
        let rest =
            self.0.iter().filter(|(field, value)| !is_known(field.key) && is_news(field, value));
        rest.map(|(field, value)| by_description(field, value)).collect()
    }

    fn fill(&self, phrase: &Phrase) -> Option<Vec<String>> {
        let mut values = Vec::new();
        for key in phrase.keys {
            let (field, value) = self.find(key)?;
            if !phrase.always && !is_news(field, value) {
                return None;
            }
            // Such as "undefined", which a sentence with a unit has no place for.
            if is_quantity(&field.codec) && value.as_text().is_some() {
                return words_for(value, phrase.words).map(|words| vec![words.into()]);
            }
            // With no sentence around them, the members of a set are a clause each.
            if let (Value::List(members), "{}") = (value, phrase.text) {
                return Some(each(&field.codec, members, phrase.words));
            }
            values.extend(spoken(&field.codec, value, phrase.words));
        }
        if values.iter().any(String::is_empty) {
            return None;
        }
        Some(vec![filled(phrase.text, &values)])
    }
}

fn filled(text: &str, values: &[String]) -> String {
    let mut parts = text.split("{}");
    let mut clause = parts.next().unwrap_or_default().to_owned();
    for (index, (value, after)) in values.iter().zip(parts).enumerate() {
        let is_no_range = after == "-" && values.get(index + 1) == Some(value);
        if !is_no_range {
            clause.extend([value, after]);
        }
    }
    clause
}

/// False for a default, and for zeros, with which the standards say nothing.
fn is_news(field: &Field, value: &Value) -> bool {
    let is_zero = |value: &Value| value.as_text().is_none() && value.as_float() == Some(0.0);
    let is_default = field.default_value().is_some_and(|default| {
        default == *value
            || default.as_float().is_some_and(|number| value.as_float() == Some(number))
    });
    match value {
        Value::List(items) => !items.iter().all(is_zero),
        other => !is_default && !is_zero(other),
    }
}

fn is_quantity(codec: &Codec) -> bool {
    matches!(codec, Codec::Number(_) | Codec::Form { form: Form { shape: Shape::Number, .. }, .. })
}

fn words_for(value: &Value, words: Words) -> Option<&'static str> {
    words.iter().find(|(name, _)| value.is_named(name)).map(|&(_, words)| words)
}

/// A value as it goes into a sentence: nothing for a flag, and a word for each part of a pair.
fn spoken(codec: &Codec, value: &Value, words: Words) -> Vec<String> {
    match (codec, value) {
        (_, Value::Bool(_)) => Vec::new(),
        (Codec::List(codecs), Value::List(items)) => {
            codecs.iter().zip(items).map(|(codec, item)| word(codec, item, words)).collect()
        }
        (Codec::Form { form: Form { shape: Shape::Range, .. }, .. }, Value::List(ends)) => {
            each(codec, ends, words)
        }
        (_, Value::List(members)) => vec![series(&each(codec, members, words))],
        _ => vec![word(codec, value, words)],
    }
}

fn each(codec: &Codec, members: &[Value], words: Words) -> Vec<String> {
    let all = members.iter().map(|member| word(codec, member, words));
    all.filter(|word| !word.is_empty()).collect()
}

fn word(codec: &Codec, value: &Value, words: Words) -> String {
    if let Some(words) = words_for(value, words) {
        return words.into();
    }
    match (codec, value) {
        (Codec::Choice(..) | Codec::Set { .. } | Codec::LowSet { .. }, Value::Text(name)) => {
            name.replace('-', " ")
        }
        (_, Value::Text(text)) => text::printable(text.trim()),
        (Codec::Number(Number { style: Style::Fraction, .. }), Value::Float(part)) => {
            format!("{part:.3}")
        }
        (_, Value::Float(number)) => number.to_string(),
        (_, other) => other.to_string(),
    }
}

/// "32/44.1/48" for numbers, which share a unit, and "PQ and HLG" for words.
pub(super) fn series(items: &[String]) -> String {
    let is_number = |item: &String| item.chars().all(|c| c.is_ascii_digit() || c == '.');
    match items {
        [first @ .., last] if !first.is_empty() && !items.iter().all(is_number) => {
            format!("{} and {last}", first.join(", "))
        }
        _ => items.join("/"),
    }
}

fn by_description(field: &Field, value: &Value) -> String {
    // What follows a semicolon is advice for whoever writes the key.
    let doc = field.doc.split(';').next().unwrap_or_default();
    let is_acronym = doc.chars().nth(1).is_some_and(char::is_uppercase);
    let mut letters = doc.chars();
    let first = letters.next().map(|c| if is_acronym { c } else { c.to_ascii_lowercase() });
    let name: String = first.into_iter().chain(letters).collect();
    match &spoken(&field.codec, value, &[])[..] {
        [] if *value == Value::Bool(false) => format!("{name}: no"),
        [] => name,
        values => format!("{name}: {}", values.join(" and ")),
    }
}
