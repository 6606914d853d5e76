//! `import`: a SOURCE's image, as a panel file.

use std::path::{Path, PathBuf};

use serde_json::json;

use crate::cli::context::Context;
use crate::cli::options::{Input, Reading};
use crate::cli::output::{Failure, Outcome};
use crate::panel::{self};

#[derive(clap::Args)]
pub(crate) struct Args {
    /// The file to write; without it, standard output
    #[arg(long, short, value_name = "FILE")]
    pub output: Option<PathBuf>,
    #[command(flatten)]
    pub input: Input,
    #[command(flatten)]
    pub reading: Reading,
}

pub(crate) fn run(args: &Args, context: &mut Context) -> Outcome {
    let extension = args.output.as_deref().and_then(Path::extension).unwrap_or_default();
    if ["bin", "hex", "ihex"].iter().any(|image| extension.eq_ignore_ascii_case(image)) {
        return Err(Failure::usage(
            "import writes a panel file, not an image",
            "end the name in .toml, or use `edidforge build`",
        ));
    }
    let image = context.load(&args.input, &args.reading.setup())?.image;
    context.out.warn_of_errors(&image);
    let toml = panel::import(&image);
    let file = args.output.as_deref().filter(|path| *path != Path::new("-"));
    context.out.deliver(&image, toml.as_bytes(), file, json!({ "toml": toml }))
}
