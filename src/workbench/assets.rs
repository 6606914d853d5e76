//! The page's files, which are part of the binary.

use crate::report::page::FIGURE_STYLES;

macro_rules! files {
    ($($name:literal)*) => { &[$(($name, include_str!(concat!("page/", $name)))),*] };
}

const FILES: &[(&str, &str)] = files![
    "index.html" "icon.svg"
    "main.js" "api.js" "dom.js" "store.js" "work.js" "chip.js" "watch.js" "picker.js" "image.js"
    "earlier.js" "jobs.js" "form.js" "field.js" "bytes.js" "view.js" "save.js" "preview.js" "verdict.js" "history.js"
];

/// These are served as one file, since each request delays the page's start.
const STYLES: &[(&str, &str)] = files!["theme.css" "layout.css" "form.css" "write.css"];

/// A `Link` header that has all the scripts fetched at once, and not as each is found to be imported.
pub(super) fn preloads() -> String {
    let scripts = FILES.iter().filter(|(name, _)| name.ends_with(".js"));
    Vec::from_iter(scripts.map(|(name, _)| format!("<{name}>; rel=modulepreload"))).join(", ")
}

/// A file's media type and contents.
pub(super) fn find(path: &str) -> Option<(&'static str, String)> {
    if path == "page.css" {
        let all = [FIGURE_STYLES].into_iter().chain(STYLES.iter().map(|(_, styles)| *styles));
        return Some(("text/css; charset=utf-8", all.collect()));
    }
    let name = if path.is_empty() { "index.html" } else { path };
    let &(name, contents) = FILES.iter().find(|(known, _)| *known == name)?;
    let kind = match name.rsplit('.').next()? {
        "html" => "text/html; charset=utf-8",
        "svg" => "image/svg+xml",
        _ => "text/javascript; charset=utf-8",
    };
    Some((kind, contents.into()))
}
