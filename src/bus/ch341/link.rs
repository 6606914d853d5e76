//! A programmer's USB endpoints, through nusb.

use std::fs::File;
use std::io;
use std::path::{Path, PathBuf};
use std::time::Duration;

use nusb::transfer::{Buffer, Bulk, In, Out, TransferError};
use nusb::{Device, Endpoint, MaybeFuture};

use super::find::Programmer;
use super::programs::{Ch341, Link, PACKET_LEN};
use crate::bus::error::{self, Error, ErrorKind};
use crate::bus::port::Port;

const PROGRAMS: u8 = 0x02;
const REPLIES: u8 = 0x82;
/// A program takes 3 ms at most, but the computer may be busy.
const PATIENCE: Duration = Duration::from_secs(1);
const GLANCE: Duration = Duration::from_millis(5);

struct Usb {
    programs: Endpoint<Bulk, Out>,
    replies: Endpoint<Bulk, In>,
    node: PathBuf,
    is_gone: bool,
}

/// Takes the programmer for this process alone.
pub(crate) fn open(programmer: &Programmer) -> Result<Box<dyn Port>, Error> {
    programmer.check()?;
    let id = programmer.id();
    let failed = |error: io::Error| match error.kind() {
        io::ErrorKind::PermissionDenied => error::no_permission(&id),
        _ => Error::new(
            ErrorKind::Adapter,
            format!("cannot open {id}: {error}"),
            "plug the programmer in again",
        ),
    };
    let refused = |error: nusb::Error| match error.kind() {
        nusb::ErrorKind::Busy => Error::new(
            ErrorKind::Busy,
            format!("{id} is in use by another program"),
            "close that program, such as flashrom",
        ),
        _ => failed(error.into()),
    };
    let node = programmer.device().ok_or(io::ErrorKind::NotFound.into()).map_err(failed)?;
    let file = File::options().read(true).write(true).open(&node).map_err(failed)?;
    error::lock(&file, Path::new(&id))?;
    let device = Device::from_fd(file.into()).wait().map_err(refused)?;
    // Detaching takes no more than the right to open the node, and is undone on closing. It is not
    // done needlessly, since that would also bring back a driver that the user has unbound.
    let interface = if programmer.needs_detaching() {
        device.detach_and_claim_interface(0).wait()
    } else {
        device.claim_interface(0).wait()
    };
    let interface = interface.map_err(refused)?;
    let (programs, replies) = (
        interface.endpoint(PROGRAMS).map_err(refused)?,
        interface.endpoint(REPLIES).map_err(refused)?,
    );
    let port = Ch341::new(Usb { programs, replies, node, is_gone: false });
    Ok(Box::new(port.ok_or(io::Error::other("it does not answer")).map_err(failed)?))
}

impl Usb {
    fn note(&mut self, status: Result<(), TransferError>) -> Option<()> {
        self.is_gone |= status == Err(TransferError::Disconnected);
        status.ok()
    }
}

impl Link for Usb {
    fn send(&mut self, packet: &[u8]) -> Option<()> {
        let done = self.programs.transfer_blocking(packet.into(), PATIENCE);
        self.note(done.status)
    }

    fn receive(&mut self, briefly: bool) -> Option<Vec<u8>> {
        // A transfer has to be a whole number of the endpoint's packets.
        let buffer =
            Buffer::new(PACKET_LEN.next_multiple_of(self.replies.max_packet_size().max(1)));
        let done = self.replies.transfer_blocking(buffer, if briefly { GLANCE } else { PATIENCE });
        self.note(done.status).map(|()| done.buffer.into_vec())
    }

    fn is_attached(&self) -> bool {
        !self.is_gone && self.node.exists()
    }
}
