//! Which servers a connection URL means, and on what terms.

use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::Duration;

use socket2::TcpKeepalive;
use tokio_postgres::Config;
use tokio_postgres::config::ChannelBinding;

use super::host::Host;
use super::options::Options;
use super::tls::Tls;
use super::{passfile, system};
use crate::plant::error::Error;

/// libpq's `target_session_attrs`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Wanted {
    Any,
    ReadWrite,
    ReadOnly,
    Primary,
    Standby,
    PreferStandby,
}

const WANTED: &[(&str, Wanted)] = &[
    ("any", Wanted::Any),
    ("read-write", Wanted::ReadWrite),
    ("read-only", Wanted::ReadOnly),
    ("primary", Wanted::Primary),
    ("standby", Wanted::Standby),
    ("prefer-standby", Wanted::PreferStandby),
];

/// It has no `Display`, and its `Debug` hides the password. Clones share what is learnt of the hosts.
#[derive(Clone, Debug)]
pub(crate) struct Address {
    pub(super) hosts: Arc<[Host]>,
    pub(super) is_shuffled: bool,
    pub(super) wanted: Wanted,
    /// For each address of each host.
    pub(super) connect_timeout: Option<Duration>,
    pub(super) keepalive: Option<TcpKeepalive>,
    pub(super) tls: Tls,
    login: Config,
    passfile: Option<PathBuf>,
}

impl Address {
    /// A file that it names starts from `folder`.
    pub fn parse(url: &str, folder: &Path) -> Result<Self, Error> {
        let options = Options::gather(url, folder)?;
        let hosts = Host::list(&options)?;
        options.refuse("replication")?;
        options.refuse("require_auth")?;
        if hosts.iter().any(Host::is_local) {
            options.refuse("requirepeer")?;
        }
        options.choice("gssencmode", &[("disable", ()), ("prefer", ())])?;
        // The patience of each call is what ends a wait for the network.
        options.number::<i32>("tcp_user_timeout")?;
        let orders = [("disable", false), ("random", true)];
        Ok(Self {
            is_shuffled: options.choice("load_balance_hosts", &orders)?.unwrap_or(false),
            wanted: options.choice("target_session_attrs", WANTED)?.unwrap_or(Wanted::Any),
            connect_timeout: seconds(&options, "connect_timeout")?
                .map(|limit| limit.max(Duration::from_secs(2))),
            keepalive: keepalive(&options)?,
            tls: Tls::new(&options, hosts.iter().all(Host::is_local))?,
            login: login(&options)?,
            passfile: options.file("passfile").or_else(system::password_file),
            hosts: hosts.into(),
        })
    }

    /// Who logs in at `host`, and what to add about the password if that is refused.
    pub(super) fn login(&self, host: &Host) -> (Config, Option<String>) {
        let mut login = self.login.clone();
        let Some(file) = self.passfile.as_ref().filter(|_| login.get_password().is_none()) else {
            return (login, None);
        };
        let names = [&host.name, "localhost"];
        let names = if host.is_local() { &names[..] } else { &names[..1] };
        let [database, user] =
            [login.get_dbname(), login.get_user()].map(Option::unwrap_or_default);
        match passfile::look_up(file, names, [&host.port.to_string(), database, user]) {
            Ok(password) => {
                login.password(password);
                (login, Some(format!("the password is from {}", file.display())))
            }
            Err(why) => (login, Some(why)),
        }
    }
}

fn login(options: &Options) -> Result<Config, Error> {
    let user = options.text("user").or_else(|| whoami::username().ok());
    let user = user.ok_or_else(|| options.wrong("user", "is missing"))?;
    let name = options.text("application_name").or(options.text("fallback_application_name"));
    let bindings = [
        ("disable", ChannelBinding::Disable),
        ("prefer", ChannelBinding::Prefer),
        ("require", ChannelBinding::Require),
    ];
    let binding = options.choice("channel_binding", &bindings)?;
    let mut login = Config::new();
    login
        .dbname(options.text("dbname").unwrap_or(user.clone()))
        .user(user)
        .application_name(name.unwrap_or("edidforge".into()))
        .channel_binding(binding.unwrap_or(ChannelBinding::Prefer));
    if let Some(password) = options.bytes("password") {
        login.password(password);
    }
    if let Some(settings) = options.text("options") {
        login.options(settings);
    }
    Ok(login)
}

/// Zero or less means none.
fn seconds(options: &Options, name: &str) -> Result<Option<Duration>, Error> {
    let seconds = options.number::<i32>(name)?.filter(|seconds| *seconds > 0);
    Ok(seconds.map(|seconds| Duration::from_secs(seconds.unsigned_abs().into())))
}

/// The defaults find a lost server within seconds, even while a long statement is awaited.
fn keepalive(options: &Options) -> Result<Option<TcpKeepalive>, Error> {
    // Linux takes no more than this, and 127 probes.
    let longest = Duration::from_secs(32_767);
    let keepalive = TcpKeepalive::new()
        .with_time(
            seconds(options, "keepalives_idle")?.unwrap_or(Duration::from_secs(5)).min(longest),
        )
        .with_interval(
            seconds(options, "keepalives_interval")?.unwrap_or(Duration::from_secs(1)).min(longest),
        )
        .with_retries(
            options.number("keepalives_count")?.filter(|count| *count > 0).unwrap_or(5).min(127),
        );
    Ok((options.number::<i32>("keepalives")? != Some(0)).then_some(keepalive))
}
