//! What every page has around it. It needs no script, font or network.

use maud::{DOCTYPE, Markup, PreEscaped, html};

/// For the summary, the findings, the gamut and the timings. The colours are a page's own variables.
pub(crate) const FIGURE_STYLES: &str = include_str!("figures.css");

pub(super) fn document(title: &str, body: Markup, footnote: &str) -> String {
    let page = html! {
        (DOCTYPE)
        html lang="en" {
            head {
                meta charset="utf-8";
                meta name="viewport" content="width=device-width, initial-scale=1";
                meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'";
                title { (title) }
                style { (PreEscaped(FIGURE_STYLES)) (PreEscaped(include_str!("page.css"))) }
            }
            body {
                h1 { (title) }
                (body)
                footer { "Made by edidforge " (env!("CARGO_PKG_VERSION")) ". " (footnote) }
            }
        }
    };
    page.into_string() + "\n"
}
