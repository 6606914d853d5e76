//! Why the plant cannot be used.

use crate::ledger;

#[derive(Clone, Debug, thiserror::Error)]
#[error("{message}")]
pub(crate) struct Error {
    message: String,
    pub help: &'static str,
    /// Waiting will not mend it.
    pub is_lasting: bool,
}

impl Error {
    pub const CODE: &str = "plant";

    pub(super) fn lasting(message: impl Into<String>, help: &'static str) -> Self {
        Self { message: message.into(), help, is_lasting: true }
    }

    pub(super) fn away(why: &str) -> Self {
        let message = format!("the plant's server is away: {why}");
        Self {
            message,
            help: "check the URL, the network, and that PostgreSQL runs",
            is_lasting: false,
        }
    }

    pub(super) fn silent() -> Self {
        Self::away("it does not answer")
    }

    pub(super) fn copied() -> Self {
        Self::lasting(
            "the plant has other records from this ledger, so it is a copy or was put back from a backup",
            "keep its state folder for its records, and give this station a new, empty --state-dir",
        )
    }
}

impl From<postgres::Error> for Error {
    fn from(error: postgres::Error) -> Self {
        let cause =
            std::error::Error::source(&error).map(|cause| format!(": {cause}")).unwrap_or_default();
        let why = error
            .as_db_error()
            .map_or(format!("{error}{cause}"), |refusal| refusal.message().into());
        let help = match error.code().map_or("", |code| code.code()) {
            _ if why.contains("password missing") => "put the password in PGPASSWORD or ~/.pgpass",
            "28000" | "28P01" => "check the user, and the password in PGPASSWORD or ~/.pgpass",
            "3D000" => "create the database, or correct its name in the URL",
            "3F000" | "42P01" => "run `edidforge plant init URL` once, as the database's owner",
            "42501" => "give this role the rights that docs/plant.md lists",
            "" if why.contains("certificate") || why.contains("support TLS") => {
                "check sslmode and sslrootcert against the server's certificate"
            }
            _ => return Self::away(&why),
        };
        Self::lasting(format!("the plant cannot be used: {why}"), help)
    }
}

impl From<ledger::Error> for Error {
    fn from(error: ledger::Error) -> Self {
        Self::lasting(error.to_string(), ledger::Error::HELP)
    }
}
