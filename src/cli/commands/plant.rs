//! `plant`: set up the shared server, send it this machine's records, and see how it stands.

use std::path::Path;

use jiff::tz::TimeZone;
use serde_json::{Value, json};

use crate::cli::context::Context;
use crate::cli::output::{Exit, Failure, Outcome};
use crate::ledger::Ledger;
use crate::plant::{Address, Conflict, Courier, Server};
use crate::report::style::{BAD, headings, paint, table};
use crate::text;

#[derive(clap::Subcommand)]
pub(crate) enum Action {
    /// Create or upgrade the schema
    Init(Plant),
    /// Send the records that the plant does not have from this machine
    Sync {
        #[command(flatten)]
        plant: Plant,
        /// Also hand back the leased serial numbers that are not used
        #[arg(long)]
        release: bool,
    },
    /// List the stations, when each was last heard, and any conflicts
    Status(Plant),
}

#[derive(clap::Args)]
pub(crate) struct Plant {
    /// A PostgreSQL connection URL. The password comes from PGPASSWORD or ~/.pgpass
    url: String,
}

pub(crate) fn address(url: &str) -> Result<Address, Failure> {
    Address::parse(url, Path::new(""))
        .map_err(|error| Failure::usage(error.to_string(), error.help))
}

pub(crate) fn run(action: &Action, context: &mut Context) -> Outcome {
    let (text, members) = match action {
        Action::Init(plant) => {
            let [before, after] = Server::init(&address(&plant.url)?)?;
            let done = if before == after { "is up to date" } else { "is ready" };
            (
                format!("The plant's schema {done}, at version {after}.\n"),
                json!({ "version": after, "changed": before != after }),
            )
        }
        Action::Sync { plant, release } => {
            sync(Server::open(&address(&plant.url)?)?, *release, context)?
        }
        Action::Status(plant) => status(Server::open(&address(&plant.url)?)?)?,
    };
    context.out.result(Exit::Done, &text, || members)
}

fn sync(server: Server, release: bool, context: &mut Context) -> Result<(String, Value), Failure> {
    let state_dir = context.state_dir()?;
    let (mut sent, mut released) = (0, 0);
    if let Some(ledger) = Ledger::open_existing(&state_dir)? {
        let mut courier = Courier::new(server, &ledger)?;
        sent = courier.deliver(Courier::is_of_running_process, || {})?;
        released = if release { courier.release()? } else { 0 };
    } else {
        context.out.note(&format!("nothing has been recorded in {}", state_dir.display()));
    }
    let mut text = format!("Sent {}.\n", text::count(sent as usize, "record"));
    text.extend(
        release
            .then(|| format!("Handed back {}.\n", text::count(released as usize, "serial number"))),
    );
    Ok((text, json!({ "sent": sent, "released": released })))
}

fn status(mut server: Server) -> Result<(String, Value), Failure> {
    let (stations, conflicts) = (server.stations()?, server.conflicts()?);
    let mut rows = vec![headings(&["Station", "Last heard"])];
    rows.extend(stations.iter().map(|(name, heard)| {
        vec![
            text::printable(name),
            heard.to_zoned_datetime(TimeZone::system()).strftime("%Y-%m-%d %H:%M:%S").to_string(),
        ]
    }));
    let mut text =
        if stations.is_empty() { "No station has been heard.\n".into() } else { table(&rows) };
    text.extend(conflicts.is_empty().then_some("No conflicts.\n"));
    for Conflict { kind, value, records, stations } in &conflicts {
        let sentence = format!(
            "the {kind} {value} has passed more than once, on {}: records {records:?}",
            stations.join(" and ")
        );
        text += &format!("{}: {}\n", paint(BAD, "conflict"), text::printable(&sentence));
    }
    let stations = stations
        .iter()
        .map(|(name, heard)| json!({ "station": name, "last_heard": format!("{heard:.3}") }));
    Ok((text, json!({ "stations": stations.collect::<Value>(), "conflicts": conflicts })))
}
