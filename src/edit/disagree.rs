//! The places of one fact that say different things.

use super::facts::{self, Fact, Rule};
use super::follow::{SIZE_SLACK_MM, agree, is_stated, is_variable};
use super::places::{Held, Home, Role};
use crate::edid::Image;

/// A fact on which a data block differs from the base block.
pub(crate) struct Disagreement {
    pub fact: &'static str,
    pub message: String,
}

fn differ(fact: &Fact, base: &Held<'_>, other: &Held<'_>, image: &Image) -> bool {
    let pairs = base.pair().zip(other.pair());
    match (fact.rule, pairs) {
        _ if !is_stated(&base.value) || !is_stated(&other.value) => false,
        (Rule::Size, Some((a, b))) => {
            (0..2).any(|at| a[at] * b[at] > 0.0 && (a[at] - b[at]).abs() > SIZE_SLACK_MM)
        }
        // A host goes by one or the other, and a faster one than the limits is never used.
        (Rule::Range, Some(([_, most], [_, high]))) => {
            is_variable(base, image) && high > most + 1.0
        }
        (Rule::Identity, _) => {
            other.place.role == Role::Peer && !agree(&base.value, &other.value, 0.0)
        }
        _ => false,
    }
}

fn spoken(fact: &Fact, held: &Held<'_>) -> String {
    match (fact.rule, held.pair()) {
        (Rule::Size, Some([width, height])) => format!("{width} x {height} mm"),
        (Rule::Range, Some([low, high])) => format!("{low}-{high} Hz"),
        _ => held.value.to_string(),
    }
}

/// The keys of the extensions' refresh ranges whose highest rate is below their lowest.
pub(crate) fn backward_ranges(image: &Image) -> Vec<String> {
    let places = facts::all().filter(|fact| fact.rule == Rule::Range).flat_map(|fact| fact.places);
    let held = places.filter(|it| matches!(it.home, Home::Block(_))).flat_map(|it| it.find(image));
    let is_backward =
        |held: &Held<'_>| held.pair().is_some_and(|[low, high]| 0.0 < high && high < low);
    held.filter(is_backward).map(|held| held.key()).collect()
}

/// Those that matter to a host. Makers are careless about names, dates and colours.
pub(crate) fn disagreements(image: &Image) -> Vec<Disagreement> {
    let mut found = Vec::new();
    for fact in facts::all().filter(|fact| fact.is_checked && image.blocks().len() > 1) {
        let held: Vec<Held<'_>> = fact.places.iter().flat_map(|place| place.find(image)).collect();
        let is_in_block = |held: &&Held<'_>| matches!(held.place.home, Home::Block(_));
        let Some(base) = held.iter().find(|held| !is_in_block(held)) else { continue };
        let other = held.iter().filter(is_in_block).find(|other| differ(fact, base, other, image));
        found.extend(other.map(|other| Disagreement {
            fact: fact.name,
            message: format!(
                "the blocks disagree on the {}: {} against {} ({}, {})",
                fact.name,
                spoken(fact, base),
                spoken(fact, other),
                base.key(),
                other.key()
            ),
        }));
    }
    found
}
