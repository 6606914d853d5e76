//! One of the images that a page shows.

use maud::{Markup, html};

use crate::edid::{self, Image, Reading};

pub(super) struct Side<'a> {
    /// `A` or `B`, or nothing for an image alone.
    pub letter: &'static str,
    pub name: String,
    pub image: &'a Image,
    pub fields: Vec<Reading>,
}

impl Side<'_> {
    pub fn is_edid(&self) -> bool {
        edid::resemblance(self.image.as_bytes()) >= edid::RESEMBLES
    }

    /// A heading, where there is another side to tell this one from.
    pub fn heading(&self) -> Markup {
        html! { @if !self.letter.is_empty() { h3 { (self.letter) ": " (self.name) } } }
    }
}
