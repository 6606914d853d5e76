//! A GPIO line wired to the chip's write-protect pin.

use std::path::PathBuf;
use std::str::FromStr;

use gpiocdev::line::Value;

use super::error::{Error, ErrorKind};
use super::port::Protect;

/// `CHIP:LINE`, where CHIP is a number, a name such as `gpiochip0`, or a path.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Line {
    chip: PathBuf,
    offset: u32,
}

impl FromStr for Line {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        const FORM: &str = "write CHIP:LINE, such as gpiochip0:17";
        let (chip, offset) =
            text.rsplit_once(':').filter(|(chip, _)| !chip.is_empty()).ok_or(FORM)?;
        let name =
            if chip.parse::<u32>().is_ok() { format!("gpiochip{chip}") } else { chip.to_owned() };
        Ok(Self {
            chip: PathBuf::from("/dev").join(name),
            offset: offset.parse().map_err(|_| FORM)?,
        })
    }
}

impl std::fmt::Display for Line {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "{}:{}", self.chip.display(), self.offset)
    }
}

impl Line {
    /// Takes the line and drives it to the level `high`.
    pub fn take(&self, high: bool) -> Result<Protect<'static>, Error> {
        let (name, offset) = (self.to_string(), self.offset);
        let failed = move |error: gpiocdev::Error| {
            let help =
                "check the chip and line with gpioinfo, and that this user may open the chip";
            Error::new(
                ErrorKind::Gpio,
                format!("cannot drive the write-protect line {name}: {error}"),
                help,
            )
        };
        let mut builder = gpiocdev::Request::builder();
        builder
            .on_chip(&self.chip)
            .with_consumer("edidforge")
            .with_line(offset)
            .as_output(Value::from(high));
        let request = builder.request().map_err(&failed)?;
        Ok(Box::new(move |high| request.set_value(offset, high.into()).map_err(&failed)))
    }
}
