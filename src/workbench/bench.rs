//! All that the server keeps while it runs.

use std::collections::BTreeMap;
use std::io;
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};
use std::sync::{Arc, Mutex};

use super::buses::{Buses, Link};
use super::demo::Demo;
use super::shelf::{Held, Recent, Shelf};
use super::socket::Socket;
use super::status::Write;
use super::trouble::Trouble;
use crate::bus::{self, ErrorKind, SIM_PREFIX, Target};
use crate::disk::create_dir_durably;
use crate::eeprom::Setup;
use crate::os;
use crate::program::Request;
use crate::sync::lock;

const MAX_PREVIEWS: usize = 50;

/// A write that has been shown, and waits for "Write".
pub(super) struct Pending {
    pub request: Request,
    /// What the image was made of, unless it is a backup or was read from another panel.
    pub source: Option<Arc<Held>>,
    pub socket: Socket,
    /// What the chip held, and in which spell.
    pub shown: Vec<u8>,
    pub spell: u64,
    pub pages: usize,
}

pub(crate) struct Bench {
    pub(super) state_dir: PathBuf,
    pub(super) operator: String,
    pub(super) buses: Buses,
    pub(super) shelf: Shelf,
    pub(super) demo: Option<Demo>,
    /// Each is taken by its write, so that none is written twice.
    pub(super) previews: Recent<u64, Arc<Mutex<Option<Pending>>>>,
    pub(super) interrupted: Arc<AtomicBool>,
    pub(super) writes_under_way: AtomicUsize,
    /// By bus and address.
    sockets: Mutex<BTreeMap<(String, u8), Socket>>,
}

impl Bench {
    /// A simulated chip among the `named` buses that has no file yet becomes a blank one.
    pub fn new(
        state_dir: &Path,
        operator: String,
        named: Vec<Target>,
        interrupted: Arc<AtomicBool>,
    ) -> Result<Self, bus::Error> {
        for target in named.iter().filter(|target| target.is_simulated()) {
            let refusal = Setup::default().open(target).err();
            refusal.filter(|error| error.kind() != ErrorKind::Busy).map_or(Ok(()), Err)?;
        }
        Ok(Self {
            state_dir: state_dir.into(),
            operator,
            buses: Buses { named, discovers: true },
            shelf: Shelf::new(),
            demo: None,
            previews: Recent::new(MAX_PREVIEWS),
            interrupted,
            writes_under_way: 0.into(),
            sockets: Mutex::default(),
        })
    }

    /// With no real bus, and a state folder of its own: practice must leave no donors or records.
    pub fn for_practice(mut self) -> io::Result<Self> {
        self.state_dir = self.state_dir.join("demo").join("workbench");
        create_dir_durably(&self.state_dir)?;
        let socket = "practice socket";
        self.demo = Some(Demo::new(&self.state_dir.join(socket))?);
        let target = Target::find(&format!("{SIM_PREFIX}{socket}"), &self.state_dir);
        self.buses.named.insert(0, target.map_err(io::Error::other)?);
        self.buses.discovers = false;
        Ok(self)
    }

    /// The state folder, if a command would not find it by itself.
    pub(super) fn given_state_dir(&self) -> Option<&Path> {
        Some(self.state_dir.as_path()).filter(|own| Some(*own) != os::state_dir().as_deref())
    }

    /// The socket that `link` leads to, if its bus is on offer and no guard stands before it.
    pub(super) fn socket(&self, link: &Link) -> Result<(Socket, Target, Setup), Trouble> {
        let (target, setup) = (self.buses.find(&link.bus)?, link.setup()?);
        target.permit(&setup.options)?;
        let socket = lock(&self.sockets)
            .entry((target.id(), link.address))
            .or_insert_with(|| Socket::new(target.clone(), setup.clone()))
            .clone();
        socket.watch(&target, &setup);
        Ok((socket, target, setup))
    }

    /// The socket of a bus that has been used, even if its adapter has gone.
    pub(super) fn used_socket(&self, bus: &str, address: u8) -> Option<Socket> {
        lock(&self.sockets).get(&(bus.into(), address)).cloned()
    }

    /// A write that begins after the interruption is called off before its first byte.
    pub(super) fn may_end(&self) -> bool {
        self.interrupted.load(Ordering::SeqCst) && self.writes_under_way.load(Ordering::SeqCst) == 0
    }

    pub(super) fn last_verdicts(&self) -> Vec<String> {
        let line = |socket: &Socket| match &socket.status().write {
            Some(Write::Ended(verdict)) => Some(verdict.to_string()),
            _ => None,
        };
        lock(&self.sockets).values().filter_map(line).collect()
    }
}
