//! No file panics a reader, and whatever is read survives import and build.
#![no_main]

use edidforge::formats;
use edidforge::panel::{self, Panel};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    for found in formats::read(bytes).unwrap_or_default().iter().take(2) {
        if let Ok(image) = found.image() {
            image.findings();
            let text = panel::import(image);
            assert_eq!(&Panel::parse(text.as_bytes()).unwrap().build().unwrap(), image);
        }
    }
});
