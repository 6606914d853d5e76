//! Findings as they are collected, each with what it is about.

use crate::edid::{Finding, Mode, Severity};

/// Whether to collect the faults that are too common in factory panels for plain `check`.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Depth {
    Plain,
    Full,
}

/// A mode as people and hosts name it, which outlasts a move or a small change of blanking.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct ModeId {
    size: [u32; 2],
    interlaced: bool,
    whole_hz: u32,
}

impl ModeId {
    pub fn of(mode: &Mode) -> Self {
        let whole_hz = mode.refresh_hz.round() as u32;
        Self { size: [mode.width, mode.height], interlaced: mode.interlaced, whole_hz }
    }
}

/// What tells a finding from others with its code. Never a place, since edits move things.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Subject {
    Image,
    /// A standard, a kind of block or a fact, by its name.
    Part(&'static str),
    /// A flag that the blocks disagree on, and what the extension says.
    Offer(&'static str, bool),
    Mode(ModeId),
    /// A mode, and a bit for each limit that it passes.
    Outside(ModeId, u8),
    /// A timing whose rate means nothing, after `earlier` such timings of its size.
    Unusable {
        size: [u32; 2],
        earlier: usize,
    },
}

pub(super) struct Noted {
    pub finding: Finding,
    subject: Subject,
}

impl Noted {
    /// True if `later` tells of no fault that this does not.
    pub fn covers(&self, later: &Self) -> bool {
        self.finding.code == later.finding.code
            && match (self.subject, later.subject) {
                (Subject::Outside(mode, passed), Subject::Outside(same, now)) => {
                    mode == same && now & !passed == 0
                }
                (subject, other) => subject == other,
            }
    }
}

pub(super) struct Findings {
    pub depth: Depth,
    pub noted: Vec<Noted>,
}

impl Findings {
    pub fn new(depth: Depth) -> Self {
        Self { depth, noted: Vec::new() }
    }

    pub fn error(&mut self, code: &'static str, message: String) {
        let finding = Finding { severity: Severity::Error, code, message };
        self.noted.push(Noted { finding, subject: Subject::Image });
    }

    /// A warning that an image can deserve only once.
    pub fn warn(&mut self, code: &'static str, message: String) {
        self.warn_of(Subject::Image, code, message);
    }

    pub fn warn_of(&mut self, subject: Subject, code: &'static str, message: String) {
        let finding = Finding { severity: Severity::Warning, code, message };
        // A mode is often listed twice.
        if !self.noted.iter().any(|noted| noted.finding == finding) {
            self.noted.push(Noted { finding, subject });
        }
    }

    /// A warning that plain `check` leaves out.
    pub fn remark(&mut self, subject: Subject, code: &'static str, message: String) {
        if self.depth == Depth::Full {
            self.warn_of(subject, code, message);
        }
    }

    /// Errors first.
    pub fn into_sorted(self) -> Vec<Finding> {
        let mut findings: Vec<Finding> =
            self.noted.into_iter().map(|noted| noted.finding).collect();
        findings.sort_by_key(|finding| finding.severity);
        findings
    }
}
