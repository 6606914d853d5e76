//! The page's files, which are part of the binary.

use crate::report::page::FIGURE_STYLES;

macro_rules! files {
    ($($name:literal)*) => { &[$(($name, include_str!(concat!("page/", $name)))),*] };
}

const FILES: &[(&str, &str)] = files![
    "index.html" "icon.svg" "theme.css" "layout.css" "form.css" "write.css"
    "main.js" "api.js" "dom.js" "store.js" "work.js" "chip.js" "watch.js" "picker.js" "image.js"
    "earlier.js" "jobs.js" "form.js" "field.js" "bytes.js" "view.js" "save.js" "preview.js" "verdict.js" "history.js"
];

/// A file's media type and contents.
pub(super) fn find(path: &str) -> Option<(&'static str, &'static str)> {
    let name = if path.is_empty() { "index.html" } else { path };
    let mut all = FILES.iter().chain(&[("figures.css", FIGURE_STYLES)]);
    let (name, contents) = all.find(|(known, _)| *known == name)?;
    let kind = match name.rsplit('.').next()? {
        "html" => "text/html; charset=utf-8",
        "css" => "text/css; charset=utf-8",
        "svg" => "image/svg+xml",
        _ => "text/javascript; charset=utf-8",
    };
    Some((kind, contents))
}
