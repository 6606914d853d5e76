//! One host of a list, and the addresses that its name stands for.

use std::net::{IpAddr, SocketAddr, ToSocketAddrs};
use std::path::{Path, PathBuf};
use std::sync::atomic::AtomicBool;
use std::sync::{Mutex, PoisonError};
use std::{fmt, thread};

use tokio::sync::watch;

use super::options::Options;
use super::system;
use crate::plant::error::Error;

const DEFAULT_PORT: u16 = 5432;

type Lookup = watch::Receiver<Option<Result<Vec<SocketAddr>, String>>>;

pub(super) enum Place {
    Network(SocketAddr),
    Local(PathBuf),
}

#[derive(Debug)]
pub(super) struct Host {
    /// A name, an IP address or a socket's folder.
    pub name: String,
    pub port: u16,
    /// Where to connect instead.
    number: Option<IpAddr>,
    /// It had not answered when a later host did.
    pub was_silent: AtomicBool,
    /// A lookup cannot be cancelled, so the next attempt takes over one that is unfinished.
    lookup: Mutex<Option<Lookup>>,
}

impl Host {
    pub fn list(options: &Options) -> Result<Vec<Self>, Error> {
        let [names, numbers, ports] = ["host", "hostaddr", "port"].map(|name| options.list(name));
        let count = names.len().max(numbers.len()).max(1);
        if !names.is_empty() && !numbers.is_empty() && names.len() != numbers.len() {
            return Err(options.wrong("hostaddr", "must have as many items as there are hosts"));
        }
        if ports.len() > 1 && ports.len() != count {
            return Err(options.wrong("port", "must have one item, or one for each host"));
        }
        let host = |at: usize| {
            let item =
                |list: &[String], at: usize| list.get(at).filter(|it| !it.is_empty()).cloned();
            let port = item(&ports, if ports.len() == 1 { 0 } else { at })
                .map_or(Some(DEFAULT_PORT), |port| port.trim().parse().ok().filter(|it| *it != 0))
                .ok_or_else(|| options.wrong("port", "must be a number from 1 to 65535"))?;
            let number = item(&numbers, at).map(|number| number.parse()).transpose();
            let number = number.map_err(|_| options.wrong("hostaddr", "is no IP address"))?;
            let name = item(&names, at).or(item(&numbers, at));
            let name = name.unwrap_or(system::DEFAULT_HOST.into());
            if name.starts_with('@') {
                return Err(options.wrong("host", "is an abstract socket, which is not supported"));
            }
            Ok(Self { name, port, number, was_silent: false.into(), lookup: None.into() })
        };
        (0..count).map(host).collect()
    }

    pub fn is_local(&self) -> bool {
        self.number.is_none() && self.name.starts_with('/')
    }

    pub async fn places(&self) -> Result<Vec<Place>, String> {
        if self.is_local() {
            let socket = Path::new(&self.name).join(format!(".s.PGSQL.{}", self.port));
            return Ok(vec![Place::Local(socket)]);
        }
        if let Some(number) = self.number.or(self.name.parse().ok()) {
            return Ok(vec![Place::Network((number, self.port).into())]);
        }
        let pending = || self.lookup.lock().unwrap_or_else(PoisonError::into_inner);
        let mut lookup = pending().get_or_insert_with(|| self.start_lookup()).clone();
        let found = lookup.wait_for(Option::is_some).await.ok().and_then(|found| found.clone());
        pending().take();
        let found = found.ok_or("its name cannot be looked up")??;
        Ok(found.into_iter().map(Place::Network).collect())
    }

    fn start_lookup(&self) -> Lookup {
        let ((sender, lookup), host) = (watch::channel(None), (self.name.clone(), self.port));
        // A thread that cannot start drops the sender, which ends the wait.
        let _ = thread::Builder::new().spawn(move || {
            let found = host.to_socket_addrs().map(Vec::from_iter).map_err(|why| why.to_string());
            sender.send_replace(Some(found));
        });
        lookup
    }
}

impl fmt::Display for Host {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} port {}", self.name, self.port)
    }
}
