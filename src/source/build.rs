//! Building a SOURCE's image, with any edits.

use super::built::Built;
use super::choose::choose;
use super::content::Content;
use super::edits::{Edits, Repair, fit, new_warnings, resealed};
use super::error::{Error, unusable};
use super::open::Source;
use super::{display, repair};
use crate::edid::{self, Image};
use crate::edit::{self, Overrides, Rules, Told};
use crate::keys::Topic;
use crate::panel::{Panel, Problem};
use crate::{donors, text};

const NO_EDID: (&str, &str) = (
    "it holds no EDID, only blank or other data",
    "look with `edidforge show --bytes`; `edidforge read` saves any chip",
);

impl Source {
    pub fn build(&self, choice: Option<&str>, edits: &Edits) -> Result<Built, Error> {
        if let (Some(own), Some(other)) = (&self.own_choice, choice) {
            return Err(unusable(
                &self.name,
                format!("both #{own} and the variant {other} choose"),
                "keep one",
            ));
        }
        let choice = self.own_choice.as_deref().or(choice);
        let (mut file, mut dump, mut before, mut whole) = (None, None, None, None);
        let (mut notes, mut cautions) = (Vec::new(), Vec::new());
        let (image, warnings) = match &self.content {
            Content::Panel(panel) => {
                let panel = choice.iter().fold(panel.clone(), |panel, name| panel.variant(name));
                if edits.identity.is_some() {
                    self.compile(&panel, &Overrides::default(), edits.rules)?
                } else {
                    // The keys are edited in the file, which may not even build without that.
                    before = (!edits.overrides.is_empty() && !edits.quiet)
                        .then(|| panel.build().ok())
                        .flatten();
                    file = Some(());
                    self.compile(&panel, &edits.overrides, edits.rules)?
                }
            }
            Content::Dumps(all) => {
                let one = *dump.insert(choose(&self.name, all, choice)?);
                let image = one.image().map_err(|error| Error::Dump {
                    name: self.name.clone(),
                    error: error.clone(),
                })?;
                whole = one.memory.as_ref();
                (image.clone(), Vec::new())
            }
            Content::Memory { .. } | Content::Donor(_) if choice.is_some() => {
                return Err(unusable(
                    &self.name,
                    "it holds one EDID, so there is no variant to choose",
                    "leave it out",
                ));
            }
            Content::Memory { image, whole: chip } => {
                whole = chip.as_ref();
                (image.clone(), Vec::new())
            }
            Content::Donor(donor) => (donor.image.clone(), Vec::new()),
            Content::Display(display) => {
                let held = display.image(choice)?;
                (notes, cautions) = (held.notes, held.cautions);
                (held.image, Vec::new())
            }
        };
        notes.extend(dump.iter().flat_map(|one| one.notes()).cloned());
        notes.extend(self.shortfall.iter().map(|error| format!("{error}; {}", error.help())));
        let mut built = Built {
            image,
            choice: choice.map(str::to_owned),
            warnings,
            notes,
            cautions,
            doubt: None,
            damaged: None,
        };
        if matches!(edits.repair, Repair::HeaderAndChecksums | Repair::FromDonors) {
            built.warnings.retain(|warning| warning.topic != Topic::Checksum);
        }
        let is_summed = edits.repair == Repair::HeaderAndChecksums
            || edits.repair != Repair::FromDonors && edits.changes_anything();
        if is_summed && !built.image.has_right_checksums() {
            repair::not_torn(&self.name, whole.unwrap_or(&built.image), self.state_dir.as_deref())?;
        }
        match edits.repair {
            Repair::Nothing if edits.changes_anything() || donors::is_sound(&built.image) => {}
            Repair::Nothing => built.damaged = Some(whole.unwrap_or(&built.image).clone()),
            Repair::FromDonors => {
                repair::from_donors(&self.name, &mut built, whole, self.state_dir.as_deref())?;
            }
            plain => repair::plainly(&self.name, &mut built, plain == Repair::HeaderAndChecksums)?,
        }
        if edits.changes_anything() {
            self.edit(&mut built, edits, file.map(|()| before))?;
        }
        built.notes.extend(self.remarks(&built.image));
        if self.display().is_some() && display::shortfall(&built.image).is_some() {
            built.doubt = Some(display::CUT_SHORT);
        } else if !matches!(self.content, Content::Panel(_)) {
            built.doubt = doubt(&built.image, dump.is_some_and(|one| one.transcribed));
        }
        Ok(built)
    }

    /// The image as one to take an identity from. What it is has to be beyond doubt.
    pub fn identity(&self) -> Result<Image, Error> {
        let Built { mut image, damaged, .. } = self.build(None, &Edits::default())?;
        if let Some(memory) = damaged.filter(|_| !edid::sums_to_zero(image.base())) {
            repair::not_torn(&self.name, &memory, self.state_dir.as_deref())?;
        }
        // A damaged header is the usual reason why the old panel is being replaced.
        match image.repair(false) {
            Some(_) if edid::sums_to_zero(image.base()) => Ok(image),
            Some(_) => Err(unusable(
                &self.name,
                "its checksum is wrong, so its identity may be too",
                "check it with `edidforge show`, and save it with `edidforge build --repair-from-donors` or --repair-checksum",
            )),
            None => Err(unusable(&self.name, NO_EDID.0, NO_EDID.1)),
        }
    }

    fn compile(
        &self,
        panel: &Panel,
        overrides: &Overrides,
        rules: Rules,
    ) -> Result<(Image, Vec<Problem>), Error> {
        panel
            .build_with(overrides, rules)
            .map_err(|error| Error::Panel { name: self.name.clone(), error })
    }

    /// Makes the edits that are left. If a panel file's keys have been edited already, `unedited`
    /// is what it builds without that, if anything.
    fn edit(
        &self,
        built: &mut Built,
        edits: &Edits,
        unedited: Option<Option<Image>>,
    ) -> Result<(), Error> {
        let mistake = |flag: String| {
            move |(message, help)| unusable(&self.name, format!("{flag}: {message}"), help)
        };
        let first = unedited.clone().flatten().unwrap_or_else(|| built.image.clone());
        if unedited.is_none() || !edits.add_modes.is_empty() {
            if edid::resemblance(built.image.as_bytes()) < edid::RESEMBLES {
                return Err(unusable(
                    &self.name,
                    NO_EDID.0,
                    "start from a donor's dump, a datasheet or a built-in panel",
                ));
            } else if !edid::sums_to_zero(built.image.base()) {
                // Editing derives a new checksum, which would hide the damage.
                let help = "`edidforge check` shows the damage; add --repair-from-donors or --repair, or --repair-checksum if the other bytes are right";
                return Err(unusable(
                    &self.name,
                    "its checksum is wrong, so it cannot be edited",
                    help,
                ));
            }
        }
        if let Some(old) = &edits.identity {
            let swapped = edit::take_identity(&built.image, old, edits.rules);
            built.take(swapped.map_err(mistake("--identity-from".into()))?);
        }
        let before = unedited.clone().unwrap_or_else(|| Some(built.image.clone()));
        if unedited.is_none() && !edits.overrides.is_empty() {
            let (image, warnings) = self.compile(
                &Panel::for_rules(&built.image, edits.rules),
                &edits.overrides,
                edits.rules,
            )?;
            built.image = image;
            built.warnings.extend(warnings);
        }
        if let Some(before) = before.filter(|_| !edits.overrides.is_empty() && !edits.quiet) {
            built.notes.extend(edits.overrides.side_effects(&before, &built.image));
            built.cautions.extend(edit::overclock(&before, &built.image));
        }
        for mode in &edits.add_modes {
            let added = edit::add_mode(&built.image, mode, edits.rules);
            built.take(added.map_err(mistake(format!("--add-mode {}", text::excerpt(mode))))?);
        }
        if !edits.add_modes.is_empty() || built.image.as_bytes().len() > first.as_bytes().len() {
            let Told { notes, warnings } = fit(&built.image, self.setup.chip);
            built.notes.extend(notes);
            built.cautions.extend(warnings);
        }
        built.cautions.extend(resealed(&first, &built.image));
        if !edits.quiet {
            built.cautions.extend(new_warnings(&first, &built.image));
        }
        Ok(())
    }
}

fn doubt(image: &Image, transcribed: bool) -> Option<(&'static str, &'static str)> {
    if edid::resemblance(image.as_bytes()) < edid::RESEMBLES {
        Some(NO_EDID)
    } else if transcribed && !image.has_right_checksums() {
        let help = "look for it with `edidforge show --bytes`; --repair-checksum takes the rows \
                    as they are";
        Some(("the table's bytes do not match its checksum, so a row is wrong", help))
    } else if image.is_truncated() && image.has_right_checksums() {
        let help = "get the whole dump, since the missing block may hold the panel's fastest mode; \
                    --unset extension goes without any";
        Some(("the dump is truncated: it ends before an extension block that it declares", help))
    } else {
        None
    }
}
