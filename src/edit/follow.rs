//! Carrying a change of one place to the others that hold the same fact.

use super::facts::{self, Fact, Rule};
use super::places::{Held, Home, Role};
use crate::edid::Image;
use crate::edid::base::basics::SIZE_MM_KEY;
use crate::edid::modes::pair;
use crate::keys::{Key, Value};

/// Sizes within this many millimetres are the same, given that one is rounded to centimetres.
pub(super) const SIZE_SLACK_MM: f64 = 20.0;

/// What is wrong, and the next step.
pub(crate) type Mistake = (String, String);

/// The keys that the user has set, with their values. Their places follow no other.
pub(super) type Named<'a> = &'a [(String, Value)];

#[derive(Default)]
pub(super) struct Followed {
    /// The keys of the places that followed.
    pub keys: Vec<String>,
    /// Why others could not.
    pub stuck: Vec<Mistake>,
}

/// What the place that leads held before, and holds now. Sizes are in millimetres.
struct Change {
    key: String,
    role: Role,
    old: Option<Value>,
    new: Value,
    /// How far another place may be from it, and be left alone.
    slack: f64,
    /// It is a range that hosts take as that of variable refresh.
    is_variable: bool,
}

/// Makes every fact that differs from `before` the same throughout `image`.
pub(super) fn follow(before: &Image, image: &mut Image, named: Named<'_>) -> Followed {
    let mut followed = Followed::default();
    facts::all().for_each(|fact| followed.carry(fact, before, image, named));
    followed
}

impl Followed {
    /// The same for one fact.
    pub fn carry(&mut self, fact: &Fact, before: &Image, image: &mut Image, named: Named<'_>) {
        let Some(change) = leader(fact, before, image, named) else { return };
        for place in fact.places.iter().filter(|place| place.role != Role::Leads) {
            // Storing may move what lies behind, so each is looked for anew.
            for index in 0..place.find(image).len() {
                let Some(held) = place.find(image).into_iter().nth(index) else { break };
                let key = held.key();
                let value = if is_named(&held, named) {
                    None
                } else if key == change.key {
                    held.is_past_its_top().then(|| held.value.clone())
                } else {
                    wanted(fact.rule, &change, &held, image)
                };
                let Some(value) = value else { continue };
                match store(fact, &held, image, &value) {
                    Ok(new) if new == *image => {}
                    Ok(new) => {
                        *image = new;
                        self.keys.push(key);
                    }
                    Err(why) => self.stuck.push((
                        format!("`{key}` holds the {} too, and stays {}", fact.name, held.value),
                        format!("it cannot be {value}, since {why}; give it a value with --set"),
                    )),
                }
            }
        }
    }
}

fn store(fact: &Fact, held: &Held<'_>, image: &Image, value: &Value) -> Result<Image, String> {
    match pair(Some(value.clone())) {
        Some([low, high]) if fact.rule == Rule::Range && low >= high && high > 0.0 => {
            Err("that is no range".into())
        }
        _ => held.store(image, value),
    }
}

fn is_named(held: &Held<'_>, named: Named<'_>) -> bool {
    let own = held.key();
    named.iter().any(|(key, _)| match held.place.home {
        // A panel file may number its descriptors otherwise.
        Home::Descriptor(_) => Key(key).names() == Key(&own).names(),
        _ => *key == own,
    })
}

fn list(pair: [f64; 2]) -> Value {
    let number = |number: f64| {
        if number.fract() == 0.0 { Value::Int(number as i64) } else { Value::Float(number) }
    };
    Value::List(pair.map(number).into())
}

/// The first place that changed, or else the first that was set to what it held already.
fn leader(fact: &Fact, before: &Image, image: &Image, named: Named<'_>) -> Option<Change> {
    let value = |held: &Held<'_>| match held.pair() {
        Some(mm) if fact.rule == Rule::Size => list(mm),
        _ => held.value.clone(),
    };
    let size = named.iter().find(|(key, _)| key == SIZE_MM_KEY).filter(|_| fact.rule == Rule::Size);
    if let Some((key, new)) = size {
        let old = fact.places.iter().find_map(|place| place.find(before).first().map(value));
        let (key, new) = (key.clone(), new.clone());
        return Some(Change { key, role: Role::Peer, old, new, slack: 0.0, is_variable: false });
    }
    let mut restated = None;
    for place in fact.places.iter().filter(|place| place.role != Role::Follows) {
        let olds = place.find(before);
        let top = |held: &Held<'_>| held.pair().map_or(0.0, |[_, high]| high);
        for (index, held) in place.find(image).iter().enumerate() {
            let old = olds.get(index);
            // Of several ranges, the slower ones are those of other modes.
            if fact.rule == Rule::Range
                && old.is_none_or(|old| olds.iter().any(|it| top(it) > top(old)))
            {
                continue;
            }
            let is_changed = old.is_some_and(|old| old.value != held.value);
            let change = || Change {
                key: held.key(),
                role: place.role,
                old: old.map(value),
                new: value(held),
                slack: if place.unit > 1.0 { SIZE_SLACK_MM } else { 0.0 },
                is_variable: is_variable(held, image),
            };
            // A structure that is new states its own value, unless the fact had no such place yet.
            if is_changed || old.is_none() && matches!(place.home, Home::Descriptor(_)) {
                return Some(change());
            } else if restated.is_none() && old.is_some() && is_named(held, named) {
                restated = Some(change());
            }
        }
    }
    restated
}

pub(super) fn is_variable(held: &Held<'_>, image: &Image) -> bool {
    match held.place.home {
        Home::Descriptor("range-limits") => image.reads_as_variable(held.view()),
        _ => true,
    }
}

/// False for the values that stand for "none".
pub(super) fn is_stated(value: &Value) -> bool {
    match value {
        Value::List(items) => items.iter().any(is_stated),
        Value::Text(text) => !["", "00-00-00"].contains(&text.trim()),
        other => other.as_int() != Some(0),
    }
}

pub(super) fn agree(a: &Value, b: &Value, slack: f64) -> bool {
    match (a, b, a.as_float().zip(b.as_float())) {
        (Value::List(a), Value::List(b), _) => a.iter().zip(b).all(|(a, b)| agree(a, b, slack)),
        (Value::Text(a), Value::Text(b), _) => a.trim() == b.trim(),
        (.., Some((a, b))) => (a - b).abs() <= slack + 1e-9,
        _ => a == b,
    }
}

/// What `held` should become, if it is to follow.
fn wanted(rule: Rule, change: &Change, held: &Held<'_>, image: &Image) -> Option<Value> {
    let agreed = |slack| change.old.as_ref().is_some_and(|old| agree(old, &held.value, slack));
    let is_new = change.old.as_ref() != Some(&change.new);
    let follows = match rule {
        Rule::Size => return size(change, held).map(list),
        Rule::Range => return range(change, held, image).map(list),
        // A place that cannot hold the same value cannot be mended by restating one.
        Rule::Identity if held.place.role == Role::Follows => is_new && is_stated(&held.value),
        Rule::Identity => agreed(0.0) || is_stated(&held.value),
        Rule::WhereAgreed(slack) => is_new && agreed(slack),
    };
    (follows && !agree(&change.new, &held.value, 0.0)).then(|| change.new.clone())
}

fn size(change: &Change, held: &Held<'_>) -> Option<[f64; 2]> {
    let is_size = |mm: &[f64; 2]| !mm.contains(&0.0);
    let (new, own) =
        (pair(Some(change.new.clone())).filter(is_size)?, held.pair().filter(is_size)?);
    let old = pair(change.old.clone()).filter(is_size).unwrap_or(own);
    // A picture of another shape fills the screen in one direction only.
    let short = [0, 1].map(|axis| old[axis] - own[axis]);
    let is_boxed = matches!(held.place.home, Home::LaterTimings)
        && [short, [short[1], short[0]]].iter().any(|[a, b]| a.abs() < 10.0 && *b > SIZE_SLACK_MM)
        && old != new
        && (0..2).any(|axis| (own[axis] - new[axis]).abs() > 0.5);
    let new = if is_boxed { [0, 1].map(|axis| own[axis] * new[axis] / old[axis]) } else { new };
    // Whole millimetres say nothing against a finer size that rounds to them.
    let rounding = if new.iter().all(|mm| mm.fract() == 0.0) { 0.5 } else { 0.0 };
    let slack = change.slack.max(rounding).max(held.place.unit - 1.0);
    let is_there = (0..2).all(|axis| (own[axis] - new[axis]).abs() <= slack);
    let step = if matches!(held.value, Value::List(ref it) if matches!(it[0], Value::Float(_))) {
        10.0
    } else {
        1.0
    };
    (!is_there).then(|| new.map(|mm| (mm / held.place.unit * step).round() / step))
}

fn range(change: &Change, held: &Held<'_>, image: &Image) -> Option<[f64; 2]> {
    let (old, new, own) =
        (pair(change.old.clone())?, pair(Some(change.new.clone()))?, held.pair()?);
    // Limits that take in fixed modes as well are tied to a variable range only if they are that range.
    let is_tied = change.is_variable && is_variable(held, image) || old == own;
    let end = |end: usize| {
        let is_beyond = |a: f64, b: f64| if end == 0 { a < b } else { a > b };
        let follows = is_tied && own[end] == old[end]
            || change.role == Role::Bounds && is_beyond(own[end], new[end])
            || held.place.role == Role::Bounds && is_beyond(new[end], own[end]);
        let has_moved = new[end] != old[end] && new[end] > 0.0;
        if follows && has_moved && own[end] > 0.0 { new[end] } else { own[end] }
    };
    Some([end(0), end(1)]).filter(|&range| range != own)
}
