//! No panel file or override panics the builder, and whatever builds survives import and build.
#![no_main]

use edidforge::panel::Panel;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let Ok(mut panel) = Panel::parse(bytes) else { return };
    if let Some(name) = panel.variants().first().map(|name| name.to_string()) {
        panel = panel.variant(&name);
    }
    // The last line doubles as an override.
    let last = String::from_utf8_lossy(bytes).lines().last().unwrap_or_default().to_owned();
    for image in [panel.build(), panel.set(&last).build()].into_iter().flatten() {
        assert_eq!(Panel::from_image(&image).build().unwrap(), image);
    }
});
