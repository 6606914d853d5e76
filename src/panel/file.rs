//! A parsed panel file, its variants and overrides, and building it.

use super::{edit, shorthand};
use crate::edid::{self, Image};
use crate::keys::{self, Document, FileError, Origin, Problem, Reader, Settings, Value};
use crate::text;

/// The version of the panel file format.
pub(crate) const SCHEMA: i64 = 1;
/// The tables that a file repeats, and that a dotted key numbers.
const LISTS: [&str; 3] = ["timing", "descriptor", "extension"];

/// A panel file, with any choice of variant and overrides, ready to build.
#[derive(Clone, Debug)]
pub struct Panel {
    document: std::sync::Arc<Document>,
    variant: Option<String>,
    removals: Vec<String>,
    assignments: Vec<String>,
}

impl Panel {
    /// Reads a panel file in UTF-8, UTF-16 or a legacy code page, of at most 16 MB.
    /// This checks the syntax; [`Panel::build`] checks the keys and values.
    pub fn parse(bytes: &[u8]) -> Result<Self, FileError> {
        Document::parse(bytes).map(Self::new)
    }

    /// The panel that builds `image`, so that its keys can be [`set`](Panel::set).
    pub fn from_image(image: &Image) -> Self {
        Self::from_settings(edit::settings_of(image))
    }

    pub(super) fn from_settings(mut settings: Settings) -> Self {
        settings.insert("schema", Value::Int(SCHEMA), &Origin::default());
        Self::new(Document { source: String::new(), settings, variants: Vec::new() })
    }

    fn new(document: Document) -> Self {
        Self {
            document: document.into(),
            variant: None,
            removals: Vec::new(),
            assignments: Vec::new(),
        }
    }

    /// The names of the file's variants. If there are any, building needs one chosen.
    pub fn variants(&self) -> Vec<&str> {
        self.document.variants.iter().map(|(name, _)| name.as_str()).collect()
    }

    /// Chooses a variant, in any letter case.
    #[must_use]
    pub fn variant(mut self, name: &str) -> Self {
        self.variant = Some(name.to_owned());
        self
    }

    /// Overrides one key with `key=value`, such as `timing.1.refresh_hz=50`.
    #[must_use]
    pub fn set(mut self, assignment: &str) -> Self {
        self.assignments.push(assignment.to_owned());
        self
    }

    /// Removes a key or a table, such as `descriptor.2` or `extension.1`. All removals come before
    /// all overrides, and count entries as they were.
    #[must_use]
    pub fn unset(mut self, key: &str) -> Self {
        self.removals.push(key.to_owned());
        self
    }

    /// Compiles the panel, or reports every mistake in it.
    pub fn build(&self) -> Result<Image, FileError> {
        self.build_with_warnings().map(|(image, _)| image)
    }

    /// Like [`Panel::build`], with remarks such as a value rounded to its field's step.
    pub fn build_with_warnings(&self) -> Result<(Image, Vec<Problem>), FileError> {
        let locate =
            |complaints| keys::locate(complaints, &self.document.source, &self.assignments);
        let mut settings = self.document.settings.clone();
        if let Some(variant) = self.chosen_variant()? {
            settings.overlay(variant);
        }
        let unedited = settings.get("raw").map(|_| settings.clone());
        let absent = edit::remove(&mut settings, &self.removals);
        for (index, assignment) in self.assignments.iter().enumerate() {
            let assignment = numbered(assignment, &settings);
            let layer = keys::parse_assignment(&assignment, index);
            edit::assign(
                &mut settings,
                &layer.map_err(|complaint| FileError(locate(vec![complaint])))?,
            );
        }
        if let Some(unedited) = unedited {
            edit::drop_stale_raw(&mut settings, unedited);
        }
        let mut reader = Reader::new(settings);
        reader.require_schema(SCHEMA);
        reader.read("model", "text", |value| value.as_text().map(drop));
        shorthand::expand(&mut reader);
        let image = edid::encode(&mut reader);
        for key in absent.iter().filter(|key| !reader.knows(key)).cloned().collect::<Vec<_>>() {
            let help = reader.suggest(&key);
            reader.error(
                &Origin::default(),
                format!("--unset {}: there is no such key", text::excerpt(&key)),
                help,
            );
        }
        match reader.finish() {
            Ok(warnings) => Ok((image, locate(warnings))),
            Err(errors) => Err(FileError(locate(errors))),
        }
    }

    /// The file's `model`, which names it for people and goes into no byte.
    #[cfg(feature = "cli")]
    pub(crate) fn model(&self) -> Option<&str> {
        self.document.settings.get("model")?.value.as_text()
    }

    fn chosen_variant(&self) -> Result<Option<&Settings>, FileError> {
        let variants = &self.document.variants;
        let choose = || {
            let names: Vec<String> =
                self.variants().into_iter().take(50).map(text::excerpt).collect();
            format!("choose one with --variant: {}", names.join(", "))
        };
        let Some(wanted) = &self.variant else {
            let unchosen = || FileError::single("this panel has variants", choose());
            return if variants.is_empty() { Ok(None) } else { Err(unchosen()) };
        };
        match variants.iter().find(|(name, _)| name.eq_ignore_ascii_case(wanted)) {
            Some((_, settings)) => Ok(Some(settings)),
            None => Err(FileError::single(
                format!("there is no variant \"{}\"", text::excerpt(wanted)),
                if variants.is_empty() {
                    "this panel has none; leave it out".into()
                } else {
                    choose()
                },
            )),
        }
    }
}

/// Turns `timing.x=1` into `timing.1.x=1` where there is only one timing to mean.
fn numbered(assignment: &str, settings: &Settings) -> String {
    match assignment.split_once('.') {
        Some((list, rest))
            if LISTS.contains(&list)
                && settings.count(list) <= 1
                && rest.starts_with(char::is_alphabetic) =>
        {
            format!("{list}.1.{rest}")
        }
        _ => assignment.to_owned(),
    }
}

/// True if `text` is meant as a panel file, however many mistakes it has.
#[cfg(feature = "cli")]
pub(crate) fn is_panel_file(text: &str) -> bool {
    const STARTS: [&str; 6] =
        ["schema=", "[product]", "[display]", "[[timing]]", "[dell]", "product.code="];
    let lines = text.lines().map(|line| {
        let squeezed = line.chars().filter(|&c| !c.is_whitespace() && c != '"');
        squeezed.take(16).collect::<String>().to_ascii_lowercase()
    });
    lines.into_iter().any(|line| STARTS.iter().any(|start| line.starts_with(start)))
}
