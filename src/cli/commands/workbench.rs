//! `workbench`: serve the repair page, until Ctrl-C.

use std::path::Path;
use std::thread;

use serde_json::json;

use crate::bus::Target;
use crate::cli::context::{Context, catch_signals, operator};
use crate::cli::output::{Exit, Failure, Outcome, Output};
use crate::workbench::{Bench, Server};

#[derive(clap::Args)]
pub(crate) struct Args {
    /// Start on this bus; a sim:FILE is offered besides those that are found; repeatable
    #[arg(long)]
    bus: Vec<String>,
    /// Only print the address
    #[arg(long)]
    no_browser: bool,
    /// Practise on simulated panels, with no real bus and with backups of their own
    #[arg(long)]
    demo: bool,
    /// The name for the ledger [default: the login name]
    #[arg(long, value_name = "NAME")]
    operator: Option<String>,
}

pub(crate) fn run(args: &Args, context: &mut Context) -> Outcome {
    let named = args.bus.iter().map(|name| Target::find(name, Path::new("")));
    let named = named.collect::<Result<Vec<_>, _>>()?;
    if args.demo && !named.iter().all(Target::is_simulated) {
        return Err(Failure::usage("--demo writes to no real bus", "leave --demo or --bus out"));
    }
    let (state_dir, interrupted) = (context.state_dir()?, catch_signals()?);
    let mut bench = Bench::new(&state_dir, operator(args.operator.as_deref()), named, interrupted)?;
    if args.demo {
        bench = bench.for_practice().map_err(|why| Failure::output(state_dir.display(), why))?;
    }
    let unserved = |error| {
        let message = format!("cannot listen on 127.0.0.1: {error}");
        Failure::new(Exit::Unusable, "listen", message, "check that the loopback interface is up")
    };
    let server = Server::listen(bench).map_err(unserved)?;
    let address = server.address();
    context.out.result(Exit::Done, &format!("{address}\n"), || json!({ "address": address }))?;
    context.out.note("the workbench runs until you press Ctrl-C or close this window");
    if !args.no_browser {
        let ticket = server.ticket();
        // A launcher may wait for the browser, which waits for the page.
        thread::spawn(move || {
            if open::that_detached(ticket).is_err() {
                Output::new(false).warn("no browser opened; open the address above in one");
            }
        });
    }
    let last_writes = server.serve().map_err(unserved)?;
    last_writes.iter().for_each(|verdict| context.out.note(&format!("last write: {verdict}")));
    Ok(Exit::Done)
}
