//! Opening a SOURCE: by its argument, or from bytes that are at hand.

use std::path::{Path, PathBuf};

use super::choose;
use super::content::{Content, memory, recognise};
use super::display::{self, Display};
use super::donor;
use super::error::{Error, unusable};
use super::file::read_file;
use crate::bus::{self, Target};
use crate::donors::Id;
use crate::edid::Image;
use crate::eeprom::{Chip, Setup};
use crate::flash::{self, Dump};
use crate::formats::Found;
use crate::panel::Panel;
use crate::text;

#[derive(Clone, Debug)]
pub(crate) struct Source {
    /// As the user wrote it, without a `#choice`.
    pub name: String,
    /// From `NAME#choice`.
    pub(super) own_choice: Option<String>,
    pub simulated: bool,
    /// Why a bus gave fewer blocks than its EDID declares.
    pub(super) shortfall: Option<bus::Error>,
    /// How a bus is read, and so the chip that the image is meant for.
    pub setup: Setup,
    /// Where the donors are.
    pub(super) state_dir: Option<PathBuf>,
    pub(super) content: Content,
}

impl Source {
    /// A relative path starts from `folder`. A file wins over a built-in panel of the same name.
    pub fn open(
        argument: &str,
        folder: &Path,
        state_dir: Option<&Path>,
        setup: &Setup,
    ) -> Result<Self, Error> {
        let (name, own_choice) = match argument.rsplit_once('#') {
            Some((name, choice))
                if !folder.join(argument).exists() && !Target::is_named_by(argument) =>
            {
                (name, Some(choice.to_owned()))
            }
            _ => (argument, None),
        };
        let is_file = !display::is_display(name)
            && Id::named_by(name).is_none()
            && (Panel::built_in(name).is_none() || folder.join(name).is_file());
        let source = if Target::is_named_by(name) {
            let target = Target::find(name, folder)?;
            let read = Self::of_chip(name, flash::dump(&mut setup.open(&target)?)?, state_dir)?;
            Self { simulated: target.is_simulated(), ..read }
        } else if is_file {
            Self::of_file(name, &read_file(name, folder)?, state_dir)?
        } else {
            Self::named(name, state_dir)?
        };
        Ok(Self { own_choice, setup: setup.clone(), ..source })
    }

    pub(super) fn new(name: &str, content: Content, state_dir: Option<&Path>) -> Self {
        Self {
            name: text::printable(name),
            own_choice: None,
            simulated: false,
            shortfall: None,
            setup: Setup::default(),
            state_dir: state_dir.map(Into::into),
            content,
        }
    }

    /// A display, a donor or a built-in panel, and never a file or a bus.
    pub fn named(name: &str, state_dir: Option<&Path>) -> Result<Self, Error> {
        let content = if let Some(name) = display::name_in(name) {
            Content::Display(Display::find(name)?)
        } else if Id::named_by(name).is_some() {
            Content::Donor(donor::open(name, state_dir)?.into())
        } else {
            let unknown = || {
                unusable(name, "it is no built-in panel, display or donor", "pick one from a list")
            };
            Content::Panel(Panel::built_in(name).ok_or_else(unknown)?)
        };
        Ok(Self::new(name, content, state_dir))
    }

    /// A file's bytes. `name` is only for messages.
    pub fn of_file(name: &str, bytes: &[u8], state_dir: Option<&Path>) -> Result<Self, Error> {
        Ok(Self::new(name, recognise(name, bytes)?, state_dir))
    }

    pub fn of_chip(name: &str, dump: Dump, state_dir: Option<&Path>) -> Result<Self, Error> {
        let source = Self::new(name, memory(name, &dump.bytes)?, state_dir);
        Ok(Self { shortfall: dump.shortfall, ..source })
    }

    /// What this has been built into, for further edits that are meant for `chip`.
    pub fn continued(&self, image: &Image, chip: Chip) -> Self {
        let content = Content::Memory { image: image.clone(), whole: None };
        let setup = Setup { chip, ..Setup::default() };
        Self { setup, ..Self::new(&self.name, content, self.state_dir.as_deref()) }
    }

    /// The same as `NAME#choice`.
    pub fn choosing(&self, choice: &str) -> Self {
        Self { own_choice: Some(choice.into()), ..self.clone() }
    }

    /// What is said of a donor, once `made` has been made of it.
    pub fn remarks(&self, made: &Image) -> Vec<String> {
        if let Content::Donor(donor) = &self.content {
            donor::remarks(donor, made)
        } else {
            Vec::new()
        }
    }

    /// The display, if the image is the system's copy and so says nothing certain of any chip.
    pub fn display(&self) -> Option<&Display> {
        if let Content::Display(display) = &self.content { Some(display) } else { None }
    }

    /// `argument`, for a page that is read without the notes.
    pub fn title(&self, argument: &str) -> String {
        let caveat = self.display().map(|_| " (the system's copy, not the chip)");
        format!("{argument}{}", caveat.unwrap_or_default())
    }

    /// Like [`Self::choices`], but naming each dump by the last word of its label, such as `2A`.
    pub fn variant_names(&self) -> Vec<String> {
        let Content::Dumps(all) = &self.content else { return self.choices() };
        let name = |(one, number): (&Found, String)| {
            one.label().split_whitespace().last().map_or(number, str::to_owned)
        };
        all.iter().zip(self.choices()).map(name).collect()
    }

    /// A line for each of [`Self::choices`], to tell them apart by.
    pub fn choice_lines(&self) -> Vec<String> {
        if let Content::Dumps(all) = &self.content { choose::lines(all) } else { self.choices() }
    }

    /// The names that [`Self::build`] needs one of; none if there is nothing to choose.
    pub fn choices(&self) -> Vec<String> {
        match &self.content {
            _ if self.own_choice.is_some() => Vec::new(),
            Content::Panel(panel) => panel.variants().into_iter().map(str::to_owned).collect(),
            Content::Dumps(all) if all.len() > 1 => {
                (1..=all.len()).map(|number| number.to_string()).collect()
            }
            _ => Vec::new(),
        }
    }
}
