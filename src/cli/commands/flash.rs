//! `flash`: write a SOURCE's image to a chip.

use std::path::Path;

use crate::bus::Target;
use crate::cli::context::Context;
use crate::cli::options::{Bus, Input, Writing};
use crate::cli::output::{Exit, Outcome};
use crate::cli::writing;

const LEFT_ALONE: &str =
    "the blocks that the image lacks stay as the chip has them, even if they are another panel's";
const READS_IT: &str = "But restore the original first: this command reads the chip that it writes";

#[derive(clap::Args)]
pub(crate) struct Args {
    #[command(flatten)]
    pub input: Input,
    #[command(flatten)]
    pub bus: Bus,
    #[command(flatten)]
    pub writing: Writing,
    /// Write an image that has errors or lacks an extension
    #[arg(long, help_heading = "Lifting a guard")]
    pub allow_invalid_image: bool,
}

pub(crate) fn run(args: &Args, context: &mut Context) -> Outcome {
    let built = context.load(&args.input, &args.bus.setup())?;
    let cut_short =
        built.doubt.filter(|_| built.image.is_truncated() && built.image.has_right_checksums());
    if cut_short.is_some() && args.allow_invalid_image {
        context.out.warn(LEFT_ALONE);
    }
    let mut request = writing::request(&args.input.source, built.image, &args.bus, &args.writing)?;
    (request.variant, request.allow.invalid_image) = (built.choice, args.allow_invalid_image);
    let is_the_chip = |source: &String| {
        Target::is_named_by(source)
            && Target::find(source, Path::new("")).is_ok_and(|it| it.id() == request.target.id())
    };
    let reads_it =
        [&args.input.source].into_iter().chain(&args.input.edits.identity_from).any(is_the_chip);
    writing::run(&request, &args.writing, context).map_err(|mut failure| {
        if reads_it && failure.0.exit == Exit::ChipIncomplete {
            failure.0.help = format!("{}. {READS_IT}", failure.0.help);
        }
        if let Some((_, help)) = cut_short.filter(|_| failure.0.code == "invalid-image") {
            failure.0.help = format!("{help}. With --allow-invalid-image, {LEFT_ALONE}");
        }
        failure
    })
}
