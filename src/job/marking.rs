//! What makes each unit its own: the serial number, the date and the `[stamp]` keys. Putting them
//! into the product's image, and finding them on a chip.

use std::collections::BTreeMap;
use std::ops::RangeInclusive;

use jiff::civil::Date;

use super::keys::{optional, required};
use super::label::Ticket;
use super::recipe::{Recipe, Texts};
use super::template::{Named, Template};
use crate::edid::{self, Image, is_serial};
use crate::keys::{self, Key, Reader, Topic, Value};
use crate::{edit, source};

const MAX_STAMPS: usize = 32;
const NUMBER: &str = "product.serial";
const TEMPLATE_FORM: &str = "text with names in braces, such as \"{lot}{serial:06X}\"; after the \
                             colon come a width up to 32, and d, x or X";

/// How a chip stands to the product that is wanted, the least alike first.
#[derive(Clone, Copy, Debug, PartialEq, PartialOrd)]
pub(crate) enum Likeness {
    /// It holds something else.
    None,
    /// It holds the product, but nothing that shows it to have been made into a unit.
    Unmarked,
    /// It holds a unit of the product, which may or may not be the one that the label describes.
    Unit { fits_label: bool },
}

#[derive(Debug)]
pub(crate) struct Marking {
    pub serials: Option<RangeInclusive<u32>>,
    date: bool,
    stamps: BTreeMap<String, Template>,
}

impl Marking {
    pub fn read(reader: &mut Reader) -> Self {
        let date = optional(reader, "stamp_date", Value::as_bool).unwrap_or(false);
        if date && !(2024..=2245).contains(&jiff::ZonedDateTime::now().year()) {
            reader.error(
                &reader.origin("stamp_date"),
                "this computer's clock is not set",
                "set the date, then start again",
            );
        }
        optional(reader, "stamp", |value| (*value == Value::Table).then_some(()));
        let leaves =
            reader.settings.below("stamp").filter(|(_, setting)| !setting.value.is_table());
        let keys: Vec<String> = leaves.map(|(key, _)| key.to_owned()).collect();
        if keys.len() > MAX_STAMPS {
            reader.error(
                &reader.origin("stamp"),
                "too many [stamp] keys",
                format!("the limit is {MAX_STAMPS}"),
            );
        }
        let stamp = |key: &String| {
            let template = reader.read(key, TEMPLATE_FORM, |value| match value {
                Value::Text(text) => text.parse().ok(),
                Value::List(_) => None,
                constant => constant.to_string().parse().ok(),
            });
            Some((Key(key).inside("stamp")?.to_string(), template?))
        };
        let stamps: BTreeMap<String, Template> =
            keys.iter().take(MAX_STAMPS).filter_map(stamp).collect();
        if let Some(key) = ["product.week", "product.year"]
            .into_iter()
            .find(|&key| date && stamps.contains_key(key))
        {
            reader.error(
                &reader.origin("stamp_date"),
                format!("`stamp_date` and [stamp] both give `{key}`"),
                "keep one of them",
            );
        }
        Self { serials: serials(reader), date, stamps }
    }

    /// Each name that a template uses, with its key.
    pub fn names(&self) -> impl Iterator<Item = (&str, &str)> {
        self.stamps
            .iter()
            .flat_map(|(key, template)| template.names().map(move |name| (name, key.as_str())))
    }

    /// Reports the keys that `recipe` has no place for. Whether a value fits shows with each unit.
    pub fn check(&self, reader: &mut Reader, recipe: &Recipe) {
        for (key, template) in &self.stamps {
            let is_constant = template.names().next().is_none();
            let sample = template.fill(|_| Some(Named::Number(1))).unwrap_or_default();
            let Err(mut error) = recipe.with(&Texts::from([(key.clone(), sample)])) else {
                continue;
            };
            if let source::Error::Panel { error, .. } = &mut error {
                error.0.retain(|problem| is_constant || problem.topic != Topic::Value(key.clone()));
            }
            for (message, help) in as_of_stamps(&error) {
                reader.error(&reader.origin(&format!("stamp.{key}")), message, help);
            }
        }
    }

    pub fn stamps_the_number(&self) -> bool {
        self.stamps.contains_key(NUMBER) && self.is_identity(NUMBER)
    }

    fn is_identity(&self, key: &str) -> bool {
        self.stamps
            .get(key)
            .is_some_and(|template| template.names().any(|name| name == "serial" || is_serial(key)))
    }

    /// Those of a unit's stamps that no other unit may share.
    pub fn identities<'a>(
        &self,
        texts: &'a Texts,
    ) -> impl Iterator<Item = (&'a String, &'a String)> {
        texts.iter().filter(|(key, _)| self.is_identity(key))
    }

    pub fn identities_of(&self, texts: &Texts) -> Texts {
        self.identities(texts).map(|(key, text)| (key.clone(), text.clone())).collect()
    }

    /// The identities that a label gives by itself.
    pub fn given_by(&self, ticket: &Ticket) -> Texts {
        let text = |(key, template): (&String, &Template)| {
            Some((key.clone(), Self::text(template, ticket, ticket.serial).ok()?))
        };
        self.stamps.iter().filter(|(key, _)| self.is_identity(key)).filter_map(text).collect()
    }

    /// True if the stamp's text changes with the serial.
    pub fn is_counted(&self, key: &str) -> bool {
        self.stamps.get(key).is_some_and(|template| template.names().any(|name| name == "serial"))
    }

    pub fn numbers_units(&self, ticket: &Ticket) -> bool {
        self.serials.is_some()
            || ticket.gives_serial()
            || self.stamps.keys().any(|key| self.is_identity(key))
    }

    fn text(template: &Template, ticket: &Ticket, serial: Option<u32>) -> Result<String, String> {
        template.fill(|name| match serial.filter(|_| name == "serial") {
            Some(number) => Some(Named::Number(number)),
            None => ticket.captures.get(name).map(|text| Named::Text(text)),
        })
    }

    /// The text of each stamp, or why one cannot be made.
    pub fn texts(&self, ticket: &Ticket, serial: Option<u32>) -> Result<Texts, String> {
        let text = |(key, template): (&String, &Template)| {
            Ok((
                key.clone(),
                Self::text(template, ticket, serial).map_err(|why| format!("`{key}`: {why}"))?,
            ))
        };
        self.stamps.iter().map(text).collect()
    }

    /// One unit's image. The date goes in as the ISO 8601 week and its year.
    pub fn image(
        &self,
        recipe: &Recipe,
        texts: &Texts,
        serial: Option<u32>,
        today: Date,
    ) -> Result<Image, String> {
        let image = recipe.with(texts).map_err(|error| {
            let (message, help) = as_of_stamps(&error).into_iter().next().unwrap_or_default();
            format!("{message}; {help}")
        })?;
        let week =
            self.date.then(|| today.iso_week_date()).map(|date| (date.week() as u8, date.year()));
        let named =
            [recipe.set_keys(), texts.keys().map(|key| keys::typed(key)).collect()].concat();
        // A number that only followed another stamp would be on no record, and so be given again.
        let number = serial.unwrap_or(recipe.image.serial());
        let number = (!self.stamps.contains_key(NUMBER)).then_some(number);
        Ok(edit::stamp(&image, number, week, &named))
    }

    /// What `image` has for each stamp's key. A panel file may number its descriptors otherwise
    /// than `import` does, so of several such keys, one is taken whose text `product` does not have.
    fn texts_in(&self, image: &Image, product: &Image) -> Texts {
        if self.stamps.is_empty() {
            return Texts::new();
        }
        let readings = edid::decode(image);
        let is_like = |a: &str, b: &str| Key(a).names() == Key(b).names();
        let text = |key: &String| {
            let mut alike: Vec<_> = readings.iter().filter(|it| is_like(&it.key, key)).collect();
            alike.sort_by_key(|reading| reading.key != *key);
            if alike.len() > 1 && self.stamps.keys().filter(|it| is_like(it, key)).count() == 1 {
                let own = edid::decode(product);
                alike.sort_by_key(|it| {
                    own.iter().any(|own| is_like(&own.key, key) && own.value == it.value)
                });
            }
            let found = alike.first()?;
            Some((
                key.clone(),
                found.value.as_text().map_or_else(|| found.value.to_string(), str::to_owned),
            ))
        };
        self.stamps.keys().filter_map(text).collect()
    }

    /// How `chip` stands to the product, and its stamps if it is that.
    pub fn recognise(&self, recipe: &Recipe, ticket: &Ticket, chip: &[u8]) -> (Likeness, Texts) {
        let Some(held) = Image::intact_in(chip) else { return (Likeness::None, Texts::new()) };
        let today = self.compare(recipe, ticket, &held);
        let earlier =
            recipe.earlier.as_ref().filter(|_| today.0 != Likeness::Unit { fits_label: true });
        let earlier = earlier.map(|earlier| self.compare(earlier, ticket, &held));
        earlier.filter(|(likeness, _)| *likeness > today.0).unwrap_or(today)
    }

    fn compare(&self, recipe: &Recipe, ticket: &Ticket, held: &Image) -> (Likeness, Texts) {
        let (texts, product) =
            (self.texts_in(held, &recipe.image), self.texts_in(&recipe.image, &recipe.image));
        // A stamp that the chip does not tell, such as a constant for a shorthand key, is the job's.
        let wanted = |serial| {
            let text = |(key, template): (&String, &Template)| {
                Some((key.clone(), Self::text(template, ticket, serial).ok()?))
            };
            self.stamps.iter().filter_map(text).collect::<Texts>()
        };
        let mut own = wanted(None);
        own.retain(|key, _| self.stamps[key].names().next().is_none() || !texts.contains_key(key));
        own = texts.clone().into_iter().chain(own).collect();
        let gives =
            |texts: &Texts| recipe.with(texts).ok().filter(|image| edit::is_unit_of(image, held));
        if gives(&own).is_none() {
            let is_bare = edit::is_unit_of(&recipe.image, held);
            return (if is_bare { Likeness::Unmarked } else { Likeness::None }, Texts::new());
        }
        let has_number = ![0, recipe.image.serial()].contains(&held.serial());
        let is_marked = if self.numbers_units(ticket) {
            has_number || self.identities(&texts).any(|(key, text)| product.get(key) != Some(text))
        } else if self.date || !self.stamps.is_empty() {
            has_number || texts != product || self.date && *held != recipe.image
        } else {
            has_number || *held == recipe.image
        };
        if !is_marked {
            return (Likeness::Unmarked, Texts::new());
        }
        let counted =
            (!ticket.gives_serial() && !self.stamps.contains_key(NUMBER)).then(|| held.serial());
        let described: Texts = own.into_iter().chain(wanted(ticket.serial.or(counted))).collect();
        // The comparison of images leaves out the number and the date, which a label may give too.
        let fits_label = gives(&described)
            .is_some_and(|image| self.texts_in(&image, &recipe.image) == texts)
            && (self.stamps.contains_key(NUMBER)
                || ticket.serial.is_none_or(|serial| serial == held.serial()));
        (Likeness::Unit { fits_label }, texts)
    }

    /// A text for each stamp that takes a plain one, and the image with those.
    pub(super) fn sample(&self, recipe: &Recipe) -> (Texts, Image) {
        let sample = |(key, template): (&String, &Template)| {
            let text = template.fill(|_| Some(Named::Number(1))).ok()?;
            let alone = Texts::from([(key.clone(), text.clone())]);
            recipe.with(&alone).is_ok().then(|| (key.clone(), text))
        };
        let samples: Texts = self.stamps.iter().filter_map(sample).collect();
        let image = recipe.with(&samples).unwrap_or_else(|_| recipe.image.clone());
        (samples, image)
    }

    /// The serial number and serial descriptors of `recipe` that no unit gets its own of, quoted.
    pub fn shared_serials(&self, recipe: &Recipe, label_gives_number: bool) -> Vec<String> {
        let (samples, image) = self.sample(recipe);
        let numbered =
            !self.stamps.contains_key(NUMBER) && (self.serials.is_some() || label_gives_number);
        let is_own = |key: &str, value: &Value| {
            self.is_identity(key)
                || self.identities(&samples).any(|(_, text)| value.as_text() == Some(text))
        };
        let shared = edid::decode(&image).into_iter().filter_map(|reading| {
            match (&*reading.key, &reading.value) {
                (key, value) if !is_serial(key) || is_own(key, value) => None,
                (NUMBER, number) => (!numbered && image.serial() != 0)
                    .then(|| format!("the serial number {number}")),
                (_, text) => text
                    .as_text()
                    .filter(|text| !text.trim().is_empty())
                    .map(|_| format!("the serial descriptor {text}")),
            }
        });
        shared.collect()
    }
}

/// A build's mistakes, as those of the `[stamp]` keys that it was given.
fn as_of_stamps(error: &source::Error) -> Vec<(String, String)> {
    let reworded =
        |(message, help): (String, String)| (message.replacen("--set ", "[stamp] ", 1), help);
    error.problems().into_iter().map(reworded).collect()
}

fn serials(reader: &mut Reader) -> Option<RangeInclusive<u32>> {
    reader.get("serial")?;
    let number = |value: &Value| u32::try_from(value.as_int()?).ok().filter(|&serial| serial > 0);
    let first = required(reader, "serial.first", number);
    let last = required(reader, "serial.last", |value| {
        number(value).filter(|&last| last >= first.unwrap_or(0))
    });
    Some(first?..=last?)
}
