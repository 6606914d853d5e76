//! One thing that is wrong with an image, or doubtful.

/// How much a [`Finding`] matters.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, serde::Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Severity {
    /// A host will reject the image or cannot drive the panel with it.
    Error,
    /// Worth a look, but real panels ship like this.
    Warning,
}

/// One result of [`Image::findings`](super::Image::findings).
#[derive(Clone, Debug, PartialEq, Eq, serde::Serialize)]
#[non_exhaustive]
pub struct Finding {
    /// Error or warning.
    pub severity: Severity,
    /// A stable name for the kind of finding, such as `checksum`.
    pub code: &'static str,
    /// What was found, for a person.
    pub message: String,
}

#[derive(Default)]
pub(crate) struct Findings(pub Vec<Finding>);

impl Findings {
    pub fn error(&mut self, code: &'static str, message: String) {
        self.0.push(Finding { severity: Severity::Error, code, message });
    }

    pub fn warn(&mut self, code: &'static str, message: String) {
        self.0.push(Finding { severity: Severity::Warning, code, message });
    }
}
