//! When units have to wait for the plant's server.

use crate::plant::Link;

/// How the station stands with its plant, when all is not well.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Outage {
    /// Units are made from the lease.
    Continuing,
    /// No unit starts until this has passed.
    Waiting(String),
}

impl Outage {
    pub fn sentence(&self) -> String {
        match self {
            Self::Continuing => {
                "OFFLINE: the plant's server is away. Work goes on, and the records will follow."
                    .into()
            }
            Self::Waiting(why) => format!("STOP: {why}. The station goes on by itself."),
        }
    }

    /// `has_serial` is false once the lease is spent.
    pub(super) fn of(link: &Link, has_serial: bool) -> Option<Self> {
        let trouble = link.trouble()?;
        Some(match (link.continues(), has_serial) {
            (true, true) => Self::Continuing,
            (true, false) => {
                Self::Waiting(format!("the leased serial numbers are used up, and {trouble}"))
            }
            (false, _) => Self::Waiting(trouble.to_string()),
        })
    }
}
