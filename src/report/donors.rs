//! Donors and the places that they came from, as tables and as JSON.

use serde_json::{Value, json};

use super::image::image_json;
use super::style::{DOUBTFUL, headings, paint, table};
use crate::donors::{Card, Match, Place};
use crate::edid::{Image, explain};
use crate::text;

/// The model, the ID, the size, the mode, the interface and the Dell part.
fn cells(card: &Card) -> [String; 6] {
    let models: Vec<&str> =
        card.dell_model.iter().chain(&card.models).map(String::as_str).collect();
    let fastest = Some(card.max_refresh_hz).filter(|&fastest| fastest > card.refresh_hz);
    let rates = fastest.iter().fold(card.refresh_hz.to_string(), |rate, it| format!("{rate}/{it}"));
    [
        models.join(", "),
        card.id.clone(),
        card.inches.map(|inches| format!("{inches:.1}\"")).unwrap_or_default(),
        if card.width > 0 {
            format!("{}x{} {rates} Hz", card.width, card.height)
        } else {
            String::new()
        },
        card.interface.into(),
        card.dell_part.clone().unwrap_or_default(),
    ]
    .map(|cell| text::printable(&cell))
}

/// What a chip or an image holds, led by the model and size that its label would show.
pub(crate) fn describe_panel(bytes: &[u8]) -> String {
    let Some(image) = Image::intact_in(bytes) else { return explain::describe(bytes) };
    let [model, _, inches, ..] = cells(&Card::of(&image));
    let parts = [model, inches, explain::describe(bytes)];
    parts.into_iter().filter(|part| !part.is_empty()).collect::<Vec<_>>().join(", ")
}

/// Two lines to a row: what the panel is, and under it why it is listed and where it is from.
pub(crate) fn match_table(found: &[Match]) -> String {
    let mut rows =
        vec![headings(&["Source", "Model", "ID", "Size", "Mode", "Interface", "Dell part"])];
    for Match { donor, .. } in found {
        let cells = cells(&donor.card).map(|cell| if cell.is_empty() { "-".into() } else { cell });
        rows.push([donor.id.to_string()].into_iter().chain(cells).collect());
    }
    let table = table(&rows);
    let remarks = [String::new()].into_iter().chain(found.iter().map(remark));
    table.lines().zip(remarks).map(|(line, remark)| format!("{line}\n{remark}")).collect()
}

fn remark(Match { donor, why, is_near_miss, units, variants }: &Match) -> String {
    let why = text::printable(why);
    let mut clauses = vec![if *is_near_miss {
        paint(DOUBTFUL, format!("NEAR MISS: {why}"))
    } else {
        format!("matches: {why}")
    }];
    clauses.extend((*units > 1).then(|| match variants {
        1 => format!("{units} units"),
        _ => format!("{units} units in {variants} variants"),
    }));
    clauses.extend(donor.is_own_work.then(|| paint(DOUBTFUL, "written by this machine")));
    let more = (donor.origin_count > 1).then(|| format!(" and {} more", donor.origin_count - 1));
    let from =
        |origin: &String| format!("from {}{}", text::printable(origin), more.unwrap_or_default());
    clauses.extend(donor.origins.first().map(from));
    format!("  {}\n", clauses.join("; "))
}

/// One plain line, for a message.
pub(crate) fn match_line(Match { donor, why, .. }: &Match) -> String {
    let cells: Vec<String> =
        cells(&donor.card).into_iter().filter(|cell| !cell.is_empty()).collect();
    format!("{}, {} ({why})", donor.id, cells.join(", "))
}

pub(crate) fn match_json(Match { donor, why, is_near_miss, units, variants }: &Match) -> Value {
    let more = json!({
        "source": donor.id.to_string(),
        "why": why,
        "near_miss": is_near_miss,
        "panel": donor.card,
        "units": units,
        "variants": variants,
        "origins": donor.origins,
        "origin_count": donor.origin_count,
        "written_here": donor.is_own_work,
    });
    image_json(&donor.image, more)
}

pub(crate) fn place_table(places: &[Place]) -> String {
    let mut rows = vec![headings(&["Images", "Files", "Unreadable", "From"])];
    rows.extend(places.iter().map(|place| {
        let counts = [place.images, place.files, place.unreadable].map(|count| count.to_string());
        counts.into_iter().chain([text::printable(&place.path)]).collect()
    }));
    table(&rows)
}
