//! `read`: save a chip's bytes.

use std::fs::File;
use std::path::Path;

use serde_json::json;

use crate::bus::Target;
use crate::cli::context::Context;
use crate::cli::options::Bus;
use crate::cli::output::{Destination, Failure, Outcome};
use crate::edid::Image;
use crate::eeprom::Eeprom;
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
    let bytes = flash::read(&mut Eeprom::over(target.open(&args.bus.options())?))?;
    let image = Image::from_bytes(&bytes).ok_or_else(crate::eeprom::unstable)?;
    let edid_crc32 = Image::intact_in(&bytes).map(|edid| edid.fingerprint().to_string());
    let own = edid_crc32
        .as_ref()
        .map(|crc32| format!("; its EDID alone has the CRC-32 {crc32}"))
        .unwrap_or_default();
    context.out.note(&format!("read the whole chip on {target}{own}"));
    let json = json!({
        "bus": target.id(),
        "simulated": target.is_simulated(),
        "edid_crc32": edid_crc32,
        "hex": text::hex(&bytes, ""),
    });
    let exit =
        context.out.deliver(&image, &formats::write(&image, format), args.to.file(), json)?;
    // Unlike a built image, this cannot be made again.
    if let Some(path) = args.to.file().filter(|path| path.is_file()) {
        File::open(path)
            .and_then(|file| file.sync_all())
            .map_err(|error| Failure::output(path.display(), error))?;
    }
    Ok(exit)
}
