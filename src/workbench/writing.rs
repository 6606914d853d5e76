//! "Write": carrying out what a preview has shown.

use std::path::Path;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex};

use serde_json::json;

use super::bench::{Bench, Pending};
use super::status::{Status, Write};
use super::trouble::{Answer, Trouble};
use super::verdict::Verdict;
use crate::edid::Image;
use crate::flash::ChipState;
use crate::sync::lock;

pub(super) fn write(bench: &Bench, preview: u64) -> Answer {
    let pending = bench.previews.get(&preview).and_then(|pending| lock(&pending).take());
    let pending = Arc::new(pending.ok_or_else(|| {
        Trouble::input("this preview has been used, and nothing more was written", "flash again")
    })?);
    let (state_dir, cancel, shared) =
        (bench.state_dir.clone(), bench.interrupted.clone(), pending.clone());
    bench.writes_under_way.fetch_add(1, Ordering::SeqCst);
    let ended =
        pending.socket.run(move |status| carry_out(preview, &shared, &state_dir, cancel, status));
    let verdict = ended.unwrap_or_else(|fault| {
        let verdict = Verdict::failed(preview, &pending.request, fault, ChipState::Unknown);
        let mut status = pending.socket.status();
        status.forget_panel();
        status.write = Some(Write::Ended(verdict.clone().into()));
        verdict
    });
    bench.writes_under_way.fetch_sub(1, Ordering::SeqCst);
    Ok(json!(verdict))
}

fn carry_out(
    id: u64,
    Pending { request, source, shown, spell, pages, .. }: &Pending,
    state_dir: &Path,
    cancel: Arc<AtomicBool>,
    status: &Mutex<Status>,
) -> Verdict {
    let running = Write::Running { pages: *pages, sent: request.pages_sent.clone() };
    let (last, was_watched) = {
        let mut status = lock(status);
        (status.write.replace(running), status.spell == *spell && !status.seen.is_stale())
    };
    let ended = request.run_as_shown(state_dir, shown, was_watched, cancel);
    let record = ended.as_ref().ok().map(|done| &done.concluded.record);
    let (before, after) =
        record.map(|it| (it.attempt.before.clone(), it.ending.after.clone())).unwrap_or_default();
    let mut verdict = Verdict::of(id, request, ended, state_dir);
    if let Some(read) =
        source.as_ref().and_then(|held| held.chip.as_ref()).filter(|_| verdict.undo.is_some())
    {
        lock(&read.tried).push(request.image.clone());
        read.has_passed.fetch_or(verdict.failure.is_none(), Ordering::SeqCst);
    }
    if let Some(Write::Ended(last)) =
        last.filter(|_| before.as_deref().and_then(Image::intact_in).is_none())
    {
        verdict.keep_warning_of(&last);
    }
    let mut status = lock(status);
    if verdict.failure.as_ref().is_some_and(|it| it.code == "chip-changed") {
        // Unless another tab's write explains it, this is another panel.
        match before.filter(|before| before != shown) {
            Some(bytes) => status.learn(&request.setup, &bytes),
            None => status.forget_panel(),
        }
    } else {
        status.wrote(&request.setup, after);
    }
    if let Some(backup) = verdict.undo.clone().filter(|_| verdict.failure.is_none()) {
        status.saved(backup);
    }
    verdict.era = status.era;
    status.write = Some(Write::Ended(verdict.clone().into()));
    verdict
}
