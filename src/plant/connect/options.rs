//! libpq's options: from the URL, else from a service file, else from the environment.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::str::FromStr;
use std::{env, fs};

use super::{system, url};
use crate::plant::error::Error;
use crate::text;

pub(super) const SEE_DOCS: &str = "docs/plant-connection.md lists the options and their values";

/// Each option, with its variable if it has one.
const KNOWN: &[(&str, &str)] = &[
    ("application_name", "PGAPPNAME"),
    ("channel_binding", "PGCHANNELBINDING"),
    ("client_encoding", ""),
    ("connect_timeout", "PGCONNECT_TIMEOUT"),
    ("dbname", "PGDATABASE"),
    ("fallback_application_name", ""),
    ("gssencmode", "PGGSSENCMODE"),
    ("gsslib", ""),
    ("host", "PGHOST"),
    ("hostaddr", "PGHOSTADDR"),
    ("keepalives", ""),
    ("keepalives_count", ""),
    ("keepalives_idle", ""),
    ("keepalives_interval", ""),
    ("krbsrvname", ""),
    ("load_balance_hosts", "PGLOADBALANCEHOSTS"),
    ("options", "PGOPTIONS"),
    ("passfile", "PGPASSFILE"),
    ("password", "PGPASSWORD"),
    ("port", "PGPORT"),
    ("replication", ""),
    ("require_auth", "PGREQUIREAUTH"),
    ("requirepeer", "PGREQUIREPEER"),
    ("service", "PGSERVICE"),
    ("ssl_max_protocol_version", "PGSSLMAXPROTOCOLVERSION"),
    ("ssl_min_protocol_version", "PGSSLMINPROTOCOLVERSION"),
    ("sslcert", "PGSSLCERT"),
    ("sslcertmode", "PGSSLCERTMODE"),
    ("sslcompression", ""),
    ("sslcrl", "PGSSLCRL"),
    ("sslcrldir", "PGSSLCRLDIR"),
    ("sslkey", "PGSSLKEY"),
    ("sslmode", "PGSSLMODE"),
    ("sslnegotiation", "PGSSLNEGOTIATION"),
    ("sslpassword", ""),
    ("sslrootcert", "PGSSLROOTCERT"),
    ("sslsni", "PGSSLSNI"),
    ("target_session_attrs", "PGTARGETSESSIONATTRS"),
    ("tcp_user_timeout", ""),
    ("user", "PGUSER"),
];

#[derive(PartialEq)]
enum Origin {
    Url,
    Service(PathBuf),
    Variable(&'static str),
}

/// An empty value stands for the default, and still hides any from further down.
pub(super) struct Options {
    values: BTreeMap<&'static str, (Vec<u8>, Origin)>,
    folder: PathBuf,
}

fn known(name: &str) -> Option<&'static str> {
    KNOWN.iter().map(|(known, _)| *known).find(|known| *known == name)
}

fn variable(name: &str) -> Option<Vec<u8>> {
    let value = Some(name).filter(|name| !name.is_empty()).and_then(env::var_os)?;
    Some(value.into_encoded_bytes()).filter(|value| !value.is_empty())
}

impl Options {
    /// A file that the URL names starts from `folder`.
    pub fn gather(url: &str, folder: &Path) -> Result<Self, Error> {
        let mut options = Self { values: BTreeMap::new(), folder: folder.into() };
        options.add_url(url)?;
        let service = options.values.get("service").map(|(name, _)| name.clone());
        if let Some(name) = service.or_else(|| variable("PGSERVICE")) {
            options.add_service(&String::from_utf8_lossy(&name))?;
        }
        for (name, source) in KNOWN {
            if let Some(value) = variable(source) {
                options.values.entry(name).or_insert((value, Origin::Variable(source)));
            }
        }
        if variable("PGREQUIRESSL").is_some_and(|value| value.starts_with(b"1")) {
            let required = ("require".into(), Origin::Variable("PGREQUIRESSL"));
            options.values.entry("sslmode").or_insert(required);
        }
        Ok(options)
    }

    fn add_url(&mut self, url: &str) -> Result<(), Error> {
        for (name, value) in url::options(url)? {
            let (name, value) = match (&*name, &*value) {
                ("ssl", b"true") | ("requiressl", [b'1', ..]) => ("sslmode", "require".into()),
                ("requiressl", _) => ("sslmode", "prefer".into()),
                ("keepalives_retries", _) => ("keepalives_count", value),
                (name, _) => (name, value),
            };
            let Some(name) = known(name) else {
                // It may be the rest of a password that has an & or a ? in it.
                let after = url.split_once(name).map_or("@", |(_, after)| after);
                let is_secret = after.contains('@') || url.contains("password=");
                let name = if is_secret { String::new() } else { format!(", `{name}`") };
                let message = format!("the plant's URL has an option that is not known{name}");
                return Err(Error::lasting(message, SEE_DOCS));
            };
            self.values.insert(name, (value, Origin::Url));
        }
        Ok(())
    }

    /// Takes the service from the first file that has it.
    fn add_service(&mut self, service: &str) -> Result<(), Error> {
        let help = "correct the service's file, or its name in the URL or PGSERVICE";
        let named = env::var_os("PGSERVICEFILE").map(PathBuf::from);
        let own = named.or_else(|| system::service_file().filter(|file| file.exists()));
        let shared = env::var_os("PGSYSCONFDIR").unwrap_or(system::SETTINGS_FOLDER.into());
        let shared = Some(Path::new(&shared).join("pg_service.conf")).filter(|file| file.exists());
        for file in own.into_iter().chain(shared) {
            let wrong = |why: &str| {
                Error::lasting(
                    format!("cannot use the service file {}: {why}", file.display()),
                    help,
                )
            };
            let text = read_text(&file).map_err(|why| wrong(&why))?;
            let heading = format!("[{service}]");
            let mut lines = text.lines().map(str::trim).zip(1..);
            if !lines.any(|(line, _)| line.starts_with(&heading)) {
                continue;
            }
            for (line, number) in lines
                .take_while(|(line, _)| !line.starts_with('['))
                .filter(|(line, _)| !line.is_empty() && !line.starts_with('#'))
            {
                let (name, value) = line
                    .split_once('=')
                    .and_then(|(name, value)| Some((known(name)?, value)))
                    .filter(|(name, _)| *name != "service")
                    .ok_or_else(|| wrong(&format!("line {number} is no OPTION=VALUE")))?;
                self.values.entry(name).or_insert((value.into(), Origin::Service(file.clone())));
            }
            return Ok(());
        }
        Err(Error::lasting(format!("no service file has the service `{service}`"), help))
    }

    pub fn bytes(&self, name: &str) -> Option<&[u8]> {
        self.values.get(name).map(|(value, _)| &**value).filter(|value| !value.is_empty())
    }

    pub fn text(&self, name: &str) -> Option<String> {
        self.bytes(name).map(|value| String::from_utf8_lossy(value).into_owned())
    }

    /// The items between commas.
    pub fn list(&self, name: &str) -> Vec<String> {
        self.text(name).map_or(Vec::new(), |list| list.split(',').map(str::to_owned).collect())
    }

    pub fn number<T: FromStr>(&self, name: &str) -> Result<Option<T>, Error> {
        let number = self.text(name).map(|text| text.trim().parse());
        number.transpose().map_err(|_| self.wrong(name, "is no whole number"))
    }

    pub fn choice<T: Copy>(&self, name: &str, choices: &[(&str, T)]) -> Result<Option<T>, Error> {
        let Some(given) = self.text(name) else { return Ok(None) };
        let found = choices.iter().find(|(word, _)| word.eq_ignore_ascii_case(&given));
        found.map(|(_, choice)| Some(*choice)).ok_or_else(|| {
            let words: Vec<_> = choices.iter().map(|(word, _)| *word).collect();
            self.wrong(name, &format!("must be one of: {}", words.join(", ")))
        })
    }

    /// A path from outside the URL starts from the working folder, if the file is there.
    pub fn file(&self, name: &str) -> Option<PathBuf> {
        let path = PathBuf::from(self.text(name)?);
        let is_here = self.values.get(name)?.1 != Origin::Url && path.exists();
        Some(if is_here { path } else { self.folder.join(path) })
    }

    /// For an option that would change how securely the server is reached, and cannot be honoured.
    pub fn refuse(&self, name: &str) -> Result<(), Error> {
        self.bytes(name).map_or(Ok(()), |_| Err(self.wrong(name, "is not supported")))
    }

    /// Names the option and where it is from, but never its value.
    pub fn wrong(&self, name: &str, what: &str) -> Error {
        let place = match self.values.get(name).map(|(_, origin)| origin) {
            Some(Origin::Variable(variable)) => format!("from {variable}"),
            Some(Origin::Service(file)) => format!("in {}", file.display()),
            Some(Origin::Url) | None => "in the plant's URL".into(),
        };
        Error::lasting(format!("{name} {place} {what}"), SEE_DOCS)
    }
}

/// It reads only a plain file, as a pipe could keep it waiting.
pub(super) fn read_text(file: &Path) -> Result<String, String> {
    if !file.metadata().map_err(|why| why.to_string())?.is_file() {
        return Err("it is not a plain file".into());
    }
    let bytes = fs::File::open(file).and_then(text::read_limited).map_err(|why| why.to_string())?;
    text::decode(&bytes).ok_or_else(|| "it is not text".into())
}
