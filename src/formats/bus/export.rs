//! An analyser's export as a table, such as Saleae's and Total Phase's. Its heading names the columns.

use std::collections::BTreeMap;

use super::transfer::{self, Buses, Transcript, Transfer};

struct Columns {
    delimiter: char,
    address: usize,
    data: usize,
    direction: usize,
    /// Numbers the transfers, where each row has one byte and repeats the address.
    packet: Option<usize>,
    /// Names the bus, or the analyser that listens to it.
    bus: Option<usize>,
    /// Each row with an address starts a transfer.
    address_starts: bool,
}

fn cells(line: &str, delimiter: char) -> Vec<&str> {
    let mut is_quoted = false;
    let splits = |c: char| {
        is_quoted ^= c == '"';
        c == delimiter && !is_quoted
    };
    line.split(splits).map(|cell| cell.trim_matches([' ', '"', '#', '>'])).collect()
}

impl Columns {
    fn named(line: &str, delimiter: char) -> Option<Self> {
        let names = cells(line, delimiter);
        let find = |choices: &[&str]| names.iter().position(|name| choices.contains(name));
        Some(Self {
            delimiter,
            address: find(&["address", "addr"])?,
            data: find(&["data"])?,
            direction: find(&["read/write", "read", "record", "r/w", "rw", "dir", "direction"])?,
            packet: find(&["packet id", "packet"]),
            bus: find(&["bus", "analyzer name"]).or(find(&["type"]).and(find(&["name"]))),
            address_starts: find(&["read", "record"]).is_some(),
        })
    }

    /// Saleae's older export, pasted without its heading.
    fn unnamed(line: &str) -> Option<Self> {
        let is_row = line.ends_with("write,ack") || line.ends_with("read,ack");
        Some("time,packet,address,data,r/w,ack")
            .filter(|_| is_row && cells(line, ',').len() == 6)
            .and_then(|heading| Self::named(heading, ','))
    }

    fn heading(line: &str) -> Option<Self> {
        let line = Some(line).filter(|line| line.contains("addr"))?;
        [',', ';', '\t', '|'].into_iter().find_map(|delimiter| Self::named(line, delimiter))
    }
}

/// A cell's bytes. Where a value is shown in two ways, as in `'255' (0xFF)`, the hex one counts.
fn bytes(cell: &str, is_decimal: bool) -> Vec<u8> {
    let words = transfer::words(cell.rsplit_once("(0x").map_or(cell, |(_, hex)| hex));
    let radix = if is_decimal && !cell.contains("0x") { 10 } else { 16 };
    let byte = |word: &&str| u8::from_str_radix(word.trim_start_matches("0x"), radix).ok();
    // One digit is a byte only alone; among others it is a stray letter.
    words.iter().take_while(|word| word.len() > 1 || words.len() == 1).map_while(byte).collect()
}

/// `lines` are in lower case.
pub(super) fn read(lines: &[String]) -> Option<Buses> {
    let (start, columns) = lines.iter().enumerate().find_map(|(index, line)| {
        Some((index, Columns::heading(line).or_else(|| Columns::unnamed(line.trim_end()))?))
    })?;
    let rows =
        || lines.iter().enumerate().skip(start).map(|(at, l)| (at, cells(l, columns.delimiter)));
    let is_decimal = rows().any(|(_, row)| {
        row.get(columns.address).is_some_and(|at| ["80", "161"].contains(&at.trim_matches('\'')))
    });
    // For each bus, also what its last addressed row had.
    let mut buses: BTreeMap<&str, (Transcript, _)> = BTreeMap::new();
    for (index, row) in rows() {
        let cell = |column: usize| row.get(column).copied().unwrap_or("");
        let (transcript, last) = buses
            .entry(columns.bus.map_or("", cell))
            .or_insert_with(|| (Transcript::default(), None));
        let is_read = match cell(columns.direction) {
            flag @ ("true" | "false") => Some(flag == "true"),
            text => transfer::words(text).into_iter().find_map(transfer::direction),
        };
        let address = bytes(cell(columns.address), is_decimal).first().copied();
        if let Some(is_read) = is_read.filter(|_| address.is_some()) {
            let this = Some((address, is_read, columns.packet.map(cell)));
            if columns.address_starts || this != *last {
                transcript.transfers.push(Transfer::new(index + 1, address, is_read));
            }
            *last = this;
        }
        let data = bytes(cell(columns.data), is_decimal);
        if let Some(transfer) = transcript.transfers.last_mut().filter(|_| !data.is_empty()) {
            transfer.data.extend(data);
            transcript.lines.push(index);
        }
    }
    let used = buses.into_iter().filter(|(_, (transcript, _))| !transcript.lines.is_empty());
    let buses: Buses = used.map(|(bus, (transcript, _))| (bus.to_owned(), transcript)).collect();
    Some(buses).filter(|buses| !buses.is_empty())
}
