//! A connection URL, completed from the environment and `~/.pgpass` as libpq would.

use std::os::unix::fs::PermissionsExt;
use std::path::{Path, PathBuf};
use std::time::Duration;
use std::{env, fs};

use percent_encoding::percent_decode_str;
use postgres::config::{Host, SslMode};
use postgres::{Client, Config};

use super::tls::{Check, Tls};
use crate::plant::error::Error;

const FORM: &str =
    "write postgresql://USER@HOST/DATABASE, or postgresql:///DATABASE?host=/run/postgresql";
const NETWORK_PATIENCE: Duration = Duration::from_secs(5);

/// It has no `Display`, and its `Debug` hides the password.
#[derive(Clone, Debug)]
pub(crate) struct Address {
    config: Config,
    tls: Tls,
}

/// `text`, with the password of any URL in it starred out.
pub(crate) fn without_passwords(text: &str) -> String {
    let secret =
        regex_lite::Regex::new(r#"(://[^:/@\s]*:)\S*(@)|(?i:(password\s*=\s*["']?))[^&\s"']*"#);
    secret.map_or(String::new(), |secret| secret.replace_all(text, "$1$3***$2").into_owned())
}

fn variable(name: &str) -> Option<String> {
    env::var(name).ok().filter(|value| !value.is_empty())
}

fn in_home(name: &str) -> Option<PathBuf> {
    Some(Path::new(&variable("HOME")?).join(name)).filter(|path| path.is_file())
}

impl Address {
    /// A file that it names starts from `folder`.
    pub fn parse(url: &str, folder: &Path) -> Result<Self, Error> {
        // The parser's own message may quote the password.
        let wrong = |what: &str| Error::lasting(format!("the plant's URL {what}"), FORM);
        if !["postgresql://", "postgres://"].iter().any(|scheme| url.trim().starts_with(scheme)) {
            return Err(wrong("does not start with postgresql://"));
        }
        let (start, query) = url.trim().split_once('?').unwrap_or((url.trim(), ""));
        let mut options: Vec<&str> = query.split('&').filter(|option| !option.is_empty()).collect();
        // The postgres crate leaves these to its user.
        let mut take = |name: &str| {
            let value = options
                .iter()
                .rev()
                .find_map(|option| option.strip_prefix(name)?.strip_prefix('='));
            options.retain(|option| option.split('=').next() != Some(name));
            value
                .map(|value| percent_decode_str(value).decode_utf8_lossy().into_owned())
                .or_else(|| variable(&format!("PG{}", name.to_uppercase())))
        };
        let [mode, roots, certificate, key, passwords] =
            ["sslmode", "sslrootcert", "sslcert", "sslkey", "passfile"].map(&mut take);
        let mut config: Config = format!("{start}?{}", options.join("&"))
            .parse()
            .map_err(|_| wrong("has a part that is not understood"))?;
        let uses_system = roots.as_deref() == Some("system");
        let roots = roots
            .map(|file| folder.join(file))
            .or_else(|| in_home(".postgresql/root.crt"))
            .filter(|_| !uses_system);
        let (needed, check) = match mode.as_deref().unwrap_or(if uses_system {
            "verify-full"
        } else {
            "prefer"
        }) {
            "disable" => (SslMode::Disable, Check::Nothing),
            "allow" | "prefer" => (SslMode::Prefer, Check::Nothing),
            "require" if roots.is_none() && !uses_system => (SslMode::Require, Check::Nothing),
            "require" | "verify-ca" => (SslMode::Require, Check::Issuer),
            "verify-full" => (SslMode::Require, Check::IssuerAndName),
            _ => {
                return Err(wrong(
                    "has an sslmode that is none of disable, allow, prefer, require, verify-ca and verify-full",
                ));
            }
        };
        complete(
            &mut config,
            passwords.map(|file| folder.join(file)).or_else(|| in_home(".pgpass")),
        );
        let is_local = config.get_hosts().iter().all(|host| matches!(host, Host::Unix(_)))
            && config.get_hostaddrs().is_empty();
        let (needed, check) =
            if is_local { (SslMode::Disable, Check::Nothing) } else { (needed, check) };
        config.ssl_mode(needed);
        let own = certificate
            .zip(key)
            .map(|(certificate, key)| [certificate, key].map(|file| folder.join(file)));
        Ok(Self { config, tls: Tls { check, roots, own } })
    }

    /// This waits for ever on a server that is frozen.
    pub(super) fn connect(&self) -> Result<Client, Error> {
        Ok(self.config.connect(self.tls.connector()?)?)
    }
}

fn complete(config: &mut Config, passwords: Option<PathBuf>) {
    if config.get_hosts().is_empty() && config.get_hostaddrs().is_empty() {
        config.host(&variable("PGHOST").unwrap_or("/var/run/postgresql".into()));
    }
    if let Some(port) = variable("PGPORT")
        .and_then(|port| port.parse().ok())
        .filter(|_| config.get_ports().is_empty())
    {
        config.port(port);
    }
    if let Some(user) = variable("PGUSER").filter(|_| config.get_user().is_none()) {
        config.user(&user);
    }
    if let Some(name) = variable("PGDATABASE").filter(|_| config.get_dbname().is_none()) {
        config.dbname(&name);
    }
    let password = variable("PGPASSWORD").or_else(|| listed_password(config, &passwords?));
    if let Some(password) = password.filter(|_| config.get_password().is_none()) {
        config.password(password);
    }
    let patience = config.get_connect_timeout().copied().unwrap_or(NETWORK_PATIENCE);
    config.connect_timeout(patience).tcp_user_timeout(NETWORK_PATIENCE);
    config.keepalives_idle(NETWORK_PATIENCE).keepalives_interval(Duration::from_secs(1));
}

/// From the first line of `host:port:database:user:password` that fits. A file that others may read does not count.
fn listed_password(config: &Config, file: &Path) -> Option<String> {
    file.metadata().ok().filter(|found| found.permissions().mode() & 0o077 == 0)?;
    let hosts = match config.get_hosts().first()? {
        Host::Tcp(name) => vec![name.clone()],
        Host::Unix(folder) => vec![folder.display().to_string(), "localhost".into()],
    };
    let user = config.get_user().map(str::to_owned).or_else(|| variable("USER"))?;
    let port = config.get_ports().first().unwrap_or(&5432).to_string();
    let wanted =
        [hosts, vec![port], vec![config.get_dbname().unwrap_or(&user).to_owned()], vec![user]];
    let fits = |fields: &Vec<String>| {
        fields.len() > 4
            && wanted.iter().zip(fields).all(|(any, field)| field == "*" || any.contains(field))
    };
    let text = crate::text::decode(&fs::read(file).ok()?)?;
    text.lines().map(fields).find(fits).map(|mut fields| fields.swap_remove(4))
}

fn fields(line: &str) -> Vec<String> {
    let (mut fields, mut field, mut chars) = (Vec::new(), String::new(), line.chars());
    while let Some(c) = chars.next() {
        match c {
            '\\' => field.extend(chars.next()),
            ':' => fields.push(std::mem::take(&mut field)),
            _ => field.push(c),
        }
    }
    fields.push(field);
    fields
}
