//! The rules' promise, over any sequence of inserts, pulls, scans, kills and job changes.

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

use super::facts::{Case, Refusal};
use super::scanner::ticket_for;
use crate::edid::Image;
use crate::job::{Job, Start, Ticket};
use crate::ledger::{Attempt, Ending, Ledger, Verdict};

/// Each job, and whether it asks for finished panels to be converted.
fn jobs() -> Vec<(Job, bool)> {
    let counter = "[serial]\nfirst = 1\nlast = 9999";
    let stamps = format!("{counter}\n[stamp]\n'dell.supplier_part' = 'S{{serial:04X}}'");
    let all = [
        ("b141ew03-vb", "scan", "stamp_date = true", counter),
        ("b141ew03-vb", "insert", "stamp_date = true", counter),
        ("b170pw03-v9", "scan", "accept = ['blank']", &stamps),
        ("b170pw03-v9", "insert", "", &stamps),
        ("b121ew04-v2", "scan", "accept = ['any']", counter),
        ("b141ew03-vb", "scan", "mode = 'audit'", ""),
    ];
    let job = |(panel, start, top, tables): (&str, &str, &str, &str)| {
        let text = format!(
            "schema = 1\nstation = 's'\npanel = '{panel}'\nstart = '{start}'\n{top}\n[[slot]]\nbus = 'sim:x'\n{tables}"
        );
        (Job::parse(text.as_bytes(), Path::new("")).unwrap(), top.contains("any"))
    };
    all.into_iter().map(job).collect()
}

/// Writes as the station would, and perhaps stops on the way. Tells whether it passed.
fn write(rng: &mut fastrand::Rng, ledger: &Ledger, attempt: &Attempt, chip: &mut [u8]) -> bool {
    let (image, id) = (attempt.image.as_deref().unwrap(), ledger.begin(attempt).unwrap());
    let ending = |verdict, chip: &str, partial| Ending {
        verdict,
        chip: Some(chip.into()),
        partial,
        ..Ending::default()
    };
    let sent = [0, 8, 16, 64, 128][rng.usize(..5)];
    let (sent, ending) = match rng.u8(..8) {
        0 | 1 => (sent, None),
        2 => (sent, Some(ending(Verdict::Fail, "unknown", chip[sent..128] != image[sent..]))),
        3 => (0, Some(ending(Verdict::Fail, "unchanged", false))),
        _ => (128, Some(ending(Verdict::Pass, "verified", false))),
    };
    chip[..sent].copy_from_slice(&image[..sent]);
    ending.is_some_and(|ending| {
        ledger.finish(Some(id), attempt, &ending).is_ok() && ending.verdict == Verdict::Pass
    })
}

#[test]
fn no_two_panels_pass_as_one_and_no_finished_panel_changes_unasked() {
    let (jobs, mut outcomes) = (jobs(), BTreeSet::new());
    for seed in 0..std::env::var("EDIDFORGE_SEEDS").map_or(300, |seeds| seeds.parse().unwrap()) {
        let (rng, ledger) = (&mut fastrand::Rng::with_seed(seed), Ledger::in_memory());
        let (mut panels, mut finished) = (vec![vec![0xFF; 256]; 5], [false; 5]);
        // The panel that each serial number and label passed on.
        let mut owners: BTreeMap<String, usize> = BTreeMap::new();
        let (mut job, mut today) = (0, jiff::civil::date(2026, 1, 5));
        for step in 0..30 {
            job = if rng.u8(..5) == 0 { rng.usize(..jobs.len()) } else { job };
            today += jiff::Span::new().days(rng.i64(0..9));
            let ((job, converts), panel) = (&jobs[job], rng.usize(..panels.len()));
            let label = format!("L{}", if rng.u8(..3) == 0 { rng.usize(..7) } else { panel });
            let mut ticket = if job.start == Start::Scan {
                ticket_for(job, &label).unwrap()
            } else {
                Ticket::default()
            };
            ticket.confirmed = job.start == Start::Scan && seed % 4 == 0 && rng.u8(..5) == 0;
            let before = panels[panel].clone();
            let mut attempt = Attempt {
                command: if job.is_audit() { "audit" } else { "line" }.into(),
                barcode: ticket.label.clone(),
                before: Some(before.clone()),
                ..Attempt::default()
            };
            let image = match Case::new(job, &ticket, &before).judge(&ledger, &mut attempt, today) {
                Ok(image) => image,
                Err(Refusal::Unit(cause, _)) => {
                    outcomes.insert(cause);
                    continue;
                }
                Err(Refusal::Station(error)) => panic!("{error}"),
            };
            let (writes, case) =
                (!before.starts_with(image.as_bytes()), format!("seed {seed}, step {step}"));
            assert!(!writes || !job.is_audit() && (!finished[panel] || *converts), "{case}");
            attempt.image = Some(image.as_bytes().to_vec());
            let passed = write(rng, &ledger, &attempt, &mut panels[panel]);
            finished[panel] = passed || finished[panel] && panels[panel] == before;
            let serial = Image::from_memory(&panels[panel]).unwrap().serial();
            let names = [Some(serial.to_string()), ticket.label.clone()];
            if ticket.confirmed {
                // Someone has said that the panel which had the label is gone.
                if let Some(&gone) = owners.get(&label).filter(|&&other| other != panel) {
                    (panels[gone], finished[gone]) = (vec![0xFF; 256], false);
                    owners.retain(|_, owner| *owner != gone);
                    owners.insert(label.clone(), panel);
                }
            }
            for name in names.into_iter().flatten().filter(|_| passed) {
                let owner = owners.insert(name.clone(), panel);
                assert!(
                    owner.is_none_or(|owner| owner == panel) || seed % 4 == 0 && attempt.rework,
                    "{name}, {case}"
                );
                outcomes.insert(if writes { "written" } else { "kept" });
            }
        }
    }
    let expected = [
        "kept",
        "label-used",
        "not-recorded",
        "other-product",
        "unfinished",
        "written",
        "wrong-panel",
    ];
    assert!(expected.iter().all(|outcome| outcomes.contains(outcome)), "{outcomes:?}");
}
