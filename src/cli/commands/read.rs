//! `read`: save a chip's bytes.

use std::path::Path;

use serde_json::json;

use crate::bus::{ErrorKind, Target};
use crate::cli::context::Context;
use crate::cli::options::Bus;
use crate::cli::output::{Destination, Failure, Outcome};
use crate::edid::Image;
use crate::{flash, formats, text};

#[derive(clap::Args)]
pub(crate) struct Args {
    #[command(flatten)]
    pub to: Destination,
    #[command(flatten)]
    pub bus: Bus,
}

pub(crate) fn run(args: &Args, context: &mut Context) -> Outcome {
    let format = args.to.format()?;
    let target = Target::find(&args.bus.bus, Path::new(""))?;
    let setup = args.bus.setup();
    let dump = flash::dump(&mut setup.open(&target)?)?;
    let bytes = dump.bytes;
    // If the adapter is at fault there is more to be had, so the command fails; but a file still
    // gets what was read, since that is all that a write can change.
    let mut incomplete = None;
    match dump.shortfall {
        Some(error) if error.kind() == ErrorKind::Adapter => {
            incomplete = Some(Failure::from(error))
        }
        Some(error) => context.out.warn(&format!("{error}; {}", error.help())),
        None => {}
    }
    if let Some(mut failure) = incomplete.take_if(|_| args.to.file().is_none()) {
        failure.0.details.push(format!("-o FILE saves the first {} bytes", bytes.len()));
        return Err(failure);
    }
    let image = Image::from_bytes(&bytes).ok_or_else(crate::eeprom::unstable)?;
    let edid_crc32 = Image::intact_in(&bytes).map(|edid| edid.fingerprint().to_string());
    let own = edid_crc32
        .as_ref()
        .map(|crc32| format!("; its EDID alone has the CRC-32 {crc32}"))
        .unwrap_or_default();
    let more = bytes.len() - setup.chip.size();
    let more = if more > 0 {
        format!(", and {more} more bytes that its EDID declares")
    } else {
        String::new()
    };
    context.out.note(&format!("read a whole {} on {target}{more}{own}", setup.chip));
    let contents = formats::write(&image, format);
    // Unlike a built image, this cannot be made again.
    if let Some(path) = args.to.file().filter(|path| !path.exists() || path.is_file()) {
        context.out.save_durably(path, &contents)?;
    }
    if let Some(mut failure) = incomplete {
        failure.0.details.push(format!("the first {} bytes have been saved", bytes.len()));
        return Err(failure);
    }
    let json = json!({
        "bus": target.id(),
        "simulated": target.is_simulated(),
        "edid_crc32": edid_crc32,
        "hex": text::hex(&bytes, ""),
    });
    context.out.deliver(&image, &contents, args.to.file(), json)
}
