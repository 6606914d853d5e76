//! `build`: a SOURCE's image, as a file.

use std::io::{self, IsTerminal};
use std::path::{Path, PathBuf};
use std::sync::LazyLock;

use clap::ValueEnum;
use clap::builder::PossibleValue;
use serde_json::json;

use crate::cli::context::Context;
use crate::cli::options::{Input, Reading};
use crate::cli::output::{Destination, Failure, Outcome};
use crate::formats::overrides::{Addressee, Kind};
use crate::formats::{self, Format};
use crate::source::Built;
use crate::text;

#[derive(clap::Args)]
pub(crate) struct Args {
    /// The file to write; without it, standard output
    #[arg(long, short, value_name = "FILE")]
    pub output: Option<PathBuf>,
    /// The shape to write [default: by FILE's extension, or hex]
    #[arg(long, ignore_case = true)]
    format: Option<Shape>,
    /// The display that an override is for, as display:NAME or a dump of its own EDID [default: SOURCE before any edit]
    #[arg(long = "for", value_name = "DISPLAY")]
    pub addressee: Option<String>,
    #[command(flatten)]
    pub input: Input,
    #[command(flatten)]
    pub reading: Reading,
}

/// An override needs a display as well as an image, so it is no [`Format`].
#[derive(Clone, Copy)]
enum Shape {
    Plain(Format),
    Override(Kind),
}

impl ValueEnum for Shape {
    fn value_variants<'a>() -> &'a [Self] {
        static ALL: LazyLock<Vec<Shape>> = LazyLock::new(|| {
            let plain = Format::value_variants().iter().copied().map(Shape::Plain);
            plain.chain(Kind::value_variants().iter().copied().map(Shape::Override)).collect()
        });
        &ALL
    }

    fn to_possible_value(&self) -> Option<PossibleValue> {
        match self {
            Self::Plain(format) => format.to_possible_value(),
            Self::Override(kind) => kind.to_possible_value(),
        }
    }
}

impl Args {
    fn file(&self) -> Option<&Path> {
        self.output.as_deref().filter(|path| *path != Path::new("-"))
    }

    fn shape(&self) -> Result<Shape, Failure> {
        let named = self.file().and_then(Kind::of_file);
        if let Some(shape) = self.format.or(named.map(Shape::Override)) {
            return Ok(shape);
        }
        let plain = Destination { output: self.output.clone(), format: None }.format();
        plain.map(Shape::Plain).map_err(|mut failure| {
            failure.0.help += "; an override ends in .inf, .reg or .plist";
            failure
        })
    }
}

pub(crate) fn run(args: &Args, context: &mut Context) -> Outcome {
    let format = match args.shape()? {
        Shape::Override(kind) => return write_override(kind, args, context),
        Shape::Plain(_) if args.addressee.is_some() => {
            let help =
                "end the file's name in .inf, .reg or .plist, or give one of these as --format";
            return Err(Failure::usage("--for applies only to an override", help));
        }
        Shape::Plain(format) => format,
    };
    let built = context.load(&args.input, &args.reading.setup())?;
    refuse_doubt(&built, args)?;
    let image = &built.image;
    context.out.warn_of_errors(image);
    let json = json!({ "hex": text::hex(image.as_bytes(), "") });
    context.out.deliver(image, &formats::write(image, format), args.file(), json)
}

fn refuse_doubt(built: &Built, args: &Args) -> Result<(), Failure> {
    built.doubt.map_or(Ok(()), |(message, help)| {
        Err(Failure::bad_input(format!("{}: {message}", args.input.source), help))
    })
}

fn write_override(kind: Kind, args: &Args, context: &mut Context) -> Outcome {
    let is_for_windows = kind != Kind::Plist;
    if is_for_windows && args.file().is_none() && !context.out.json && io::stdout().is_terminal() {
        let message = "this format has to be saved, in the encoding that Windows wants";
        return Err(Failure::usage(message, "give -o FILE"));
    }
    let (setup, edits) = (args.reading.setup(), &args.input.edits);
    let source = context.open(&args.input.source, &setup)?;
    let other = args.addressee.as_ref().map(|name| context.open(name, &setup)).transpose()?;
    let built = context.build(&source, edits.variant.as_deref(), Some(edits))?;
    let image = &built.image;
    if source.leaves_rest_to_chip(kind, other.as_ref(), image) {
        context.out.note("Windows will take the other blocks from the chip, without any edit");
    } else {
        refuse_doubt(&built, args)?;
        context.out.warn_of_errors(image);
    }
    let (addressee, warnings) =
        source.addressee(kind, edits.variant.as_deref(), other.as_ref(), image)?;
    warnings.iter().for_each(|warning| context.out.warn(warning));
    let undo = save_undo(&addressee, args.file(), context)?;
    context.out.note(&addressee.next_step(undo.as_deref()));
    let json = json!({
        "hex": text::hex(image.as_bytes(), ""),
        "for": addressee.place(),
        "undo": undo.as_deref().map(Path::to_string_lossy),
    });
    context.out.deliver(image, &addressee.file(image), args.file(), json)
}

/// The way back is on disk before the override is.
fn save_undo(
    addressee: &Addressee,
    file: Option<&Path>,
    context: &mut Context,
) -> Result<Option<PathBuf>, Failure> {
    let file = file.filter(|path| !path.exists() || path.is_file());
    let Some((file, contents)) = file.zip(addressee.undo_file()) else { return Ok(None) };
    let path = file.with_extension("undo.reg");
    if file.to_string_lossy().to_lowercase().ends_with(".undo.reg") {
        return Err(Failure::usage(
            "a name that ends in .undo.reg is kept for the file that undoes an override",
            "give another, such as try.reg",
        ));
    } else if std::fs::read(&path).is_ok_and(|earlier| earlier != contents) {
        let message = format!("{} is the way back for another display", path.display());
        return Err(Failure::usage(
            message,
            "give this override another name, or delete that file once it is not needed",
        ));
    }
    context.out.save_durably(&path, &contents)?;
    Ok(Some(path))
}
