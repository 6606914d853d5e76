//! One thing that is wrong with an image, or doubtful.

/// How much a [`Finding`] matters.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, serde::Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Severity {
    /// A host will reject the image or cannot drive the panel with it. Under `check --strict`,
    /// also whatever a standard forbids.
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
