//! Where libpq looks and what it asks of the system, on Unix and on Windows.

use std::path::PathBuf;

use tokio::io::{AsyncRead, AsyncWrite};

pub(super) use this::*;

pub(super) trait Socket: AsyncRead + AsyncWrite + Send + Unpin {}

impl<T: AsyncRead + AsyncWrite + Send + Unpin> Socket for T {}

pub(super) fn password_file() -> Option<PathBuf> {
    Some(home()?.join(PASSWORD_FILE))
}

pub(super) fn service_file() -> Option<PathBuf> {
    Some(home()?.join(".pg_service.conf"))
}

/// One such as `root.crt`, if it is there.
pub(super) fn tls_file(name: &str) -> Option<PathBuf> {
    Some(home()?.join(TLS_FOLDER).join(name)).filter(|file| file.exists())
}

#[cfg(unix)]
mod this {
    pub use std::env::home_dir as home;
    use std::fs::Metadata;
    use std::io;
    use std::os::unix::fs::MetadataExt;
    use std::path::Path;

    pub const DEFAULT_HOST: &str = "/var/run/postgresql";
    pub const SETTINGS_FOLDER: &str = "/etc/postgresql-common";
    pub const PASSWORD_FILE: &str = ".pgpass";
    pub const TLS_FOLDER: &str = ".postgresql";

    pub fn is_private(file: &Metadata) -> bool {
        file.mode() & 0o077 == 0
    }

    pub async fn local_socket(path: &Path) -> io::Result<tokio::net::UnixStream> {
        tokio::net::UnixStream::connect(path).await
    }
}

#[cfg(not(unix))]
mod this {
    use std::fs::Metadata;
    use std::path::{Path, PathBuf};
    use std::{env, io};

    pub const DEFAULT_HOST: &str = "localhost";
    pub const SETTINGS_FOLDER: &str = r"C:\Program Files\PostgreSQL\etc";
    pub const PASSWORD_FILE: &str = "pgpass.conf";
    pub const TLS_FOLDER: &str = "";

    pub fn home() -> Option<PathBuf> {
        Some(Path::new(&env::var_os("APPDATA")?).join("postgresql"))
    }

    /// The user's folder is taken to be private.
    pub fn is_private(_: &Metadata) -> bool {
        true
    }

    pub async fn local_socket(_: &Path) -> io::Result<tokio::net::TcpStream> {
        Err(io::Error::new(io::ErrorKind::Unsupported, "this system has no Unix sockets"))
    }
}
