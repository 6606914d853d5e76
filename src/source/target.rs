//! Which display an override file is for: the one that is there now, whatever the edits make of its ID.

use std::path::Path;

use super::display::Display;
use super::edits::Edits;
use super::error::{Error, unusable};
use super::open::Source;
use crate::edid::{self, Image};
use crate::edit;
use crate::formats::overrides::{Addressee, Kind};
use crate::os::displays::Override;

const NAME_IT: &str = "name the display with --for: display:NAME, or a dump of its own EDID";

impl Source {
    /// True if `image` lacks blocks that Windows will take from the chip. That suits only the chip's
    /// own EDID.
    pub fn leaves_rest_to_chip(&self, kind: Kind, other: Option<&Self>, image: &Image) -> bool {
        let is_own =
            self.display().is_some() && other.is_none_or(|other| other.display() == self.display());
        kind != Kind::Plist && is_own && image.is_truncated() && image.has_right_checksums()
    }

    /// The display that an override is for, which is `other` or else this, and warnings about
    /// giving it `image`.
    pub fn addressee(
        &self,
        kind: Kind,
        choice: Option<&str>,
        other: Option<&Self>,
        image: &Image,
    ) -> Result<(Addressee, Vec<String>), Error> {
        let Some(other) = other else { return self.own_addressee(kind, choice, image) };
        let (addressee, mut warnings) = other.own_addressee(kind, None, image)?;
        warnings.extend(
            other
                .unedited(None)
                .iter()
                .flat_map(|own| edit::mismatches([(image, "new one"), (own, "old one")])),
        );
        Ok((addressee, warnings))
    }

    /// The display that this SOURCE is, or describes before any edit.
    fn own_addressee(
        &self,
        kind: Kind,
        choice: Option<&str>,
        image: &Image,
    ) -> Result<(Addressee, Vec<String>), Error> {
        let instance = self.display().and_then(|display| display.entry.instance.as_ref());
        let addressee = match (kind, instance) {
            (Kind::Reg, Some((model, id))) => Addressee::instance(model, id),
            (Kind::Reg, None) => {
                return Err(unusable(
                    &self.name,
                    "it is no display in this machine's registry, and a .reg file has to name one",
                    "on the Windows machine, add --for display:NAME, with a name from `edidforge \
                     displays`; an .inf file can be made anywhere",
                ));
            }
            (Kind::Inf, Some((model, _))) => Addressee::model(model),
            (Kind::Inf, None) => Addressee::model(&self.unedited(choice)?.id()),
            (Kind::Plist, _) => Some(Addressee::product(&self.unedited(choice)?)),
        };
        let addressee = addressee.ok_or_else(|| {
            unusable(&self.name, "its ID has characters that Windows gives to no display", NAME_IT)
        })?;
        let mut warnings = self.display().map(|it| warnings(it, kind, image)).unwrap_or_default();
        if self.display().is_none() && Kind::of_file(Path::new(&self.name)).is_some() {
            warnings.push(format!(
                "{} is an override, so its ID may be an edited one; to be sure, {NAME_IT}",
                self.name
            ));
        }
        Ok((addressee, warnings))
    }

    fn unedited(&self, choice: Option<&str>) -> Result<Image, Error> {
        let image = match self.display() {
            Some(display) => display.stock().or_else(|| Some(display.overridden()?.ok()?.0)),
            None => match self.build(choice, &Edits::default()) {
                Ok(built) if edid::sums_to_zero(built.image.base()) => Some(built.image),
                Ok(built) if edid::resemblance(built.image.as_bytes()) >= edid::RESEMBLES => {
                    return Err(unusable(
                        &self.name,
                        "its checksum is wrong, so its ID may be too",
                        NAME_IT,
                    ));
                }
                Ok(_) => None,
                Err(Error::Panel { .. }) => None,
                Err(other) => return Err(other),
            },
        };
        image.filter(|image| edid::resemblance(image.as_bytes()) >= edid::RESEMBLES).ok_or_else(
            || unusable(&self.name, "as it is, it gives no ID to key the override to", NAME_IT),
        )
    }
}

fn warnings(display: &Display, kind: Kind, image: &Image) -> Vec<String> {
    let (source, mut warnings) = (display.source(), Vec::new());
    if display.entry.attached == Some(false) && kind == Kind::Reg {
        warnings.push(format!(
            "{source} is not attached, and the override applies only to it, on the same output"
        ));
    }
    let model = display.entry.instance.as_ref().map(|(model, _)| model);
    if kind == Kind::Inf && model.is_some_and(|model| model.eq_ignore_ascii_case("Default_Monitor"))
    {
        warnings.push(format!("{source} stands for every display that gives no EDID; a .reg file is for this one alone"));
    }
    let has_own_id =
        display.stock().is_some() || display.entry.instance.is_some() && kind != Kind::Plist;
    let is_set = matches!(display.overridden(), Some(Ok((set, _))) if set == *image);
    match display.entry.overridden {
        Some(_) if !has_own_id => warnings.push(format!(
            "the ID is that of the override on {source}; if the chip has another, give a dump of it with --for"
        )),
        Some(Override::Blocks(_)) if kind != Kind::Plist && !is_set => {
            let key = display.entry.instance.as_ref().and_then(|(model, id)| Addressee::instance(model, id));
            // Each override has a file of its own, so that a second trial cannot replace the first copy.
            let crc = display.overridden().and_then(Result::ok).map(|(set, _)| format!("-{}", set.fingerprint()));
            let file = format!("earlier{}.reg", crc.unwrap_or_default());
            let keep = key.map(|key| format!("; to keep it, first run: reg export \"{}\" {file}", key.place()));
            warnings.push(format!(
                "{source} has an override already. This one replaces it, and undoing leaves none{}",
                keep.unwrap_or_default()
            ));
        }
        _ => {}
    }
    warnings
}
