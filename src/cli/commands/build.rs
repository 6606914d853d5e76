//! `build`: a SOURCE's image, as a file.

use serde_json::json;

use crate::cli::context::Context;
use crate::cli::options::{Input, Reading};
use crate::cli::output::{Destination, Failure, Outcome};
use crate::{formats, text};

#[derive(clap::Args)]
pub(crate) struct Args {
    #[command(flatten)]
    pub to: Destination,
    #[command(flatten)]
    pub input: Input,
    #[command(flatten)]
    pub reading: Reading,
}

pub(crate) fn run(args: &Args, context: &mut Context) -> Outcome {
    let format = args.to.format()?;
    let built = context.load(&args.input, &args.reading.setup())?;
    let image = &built.image;
    if let Some((message, help)) = built.doubt {
        return Err(Failure::bad_input(format!("{}: {message}", args.input.source), help));
    }
    context.out.warn_of_errors(image);
    let file = args.to.file();
    context.out.deliver(
        image,
        &formats::write(image, format),
        file,
        json!({ "hex": text::hex(image.as_bytes(), "") }),
    )
}
