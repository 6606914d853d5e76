//! A transcript in words, such as a Bus Pirate's, sigrok's or a shell's with `i2ctransfer`.

use std::collections::BTreeMap;

use super::transfer::{self, Buses, Transcript, Transfer, acknowledgement, byte, direction};
use crate::edid::BLOCK_LEN;
use crate::formats::literal;

const UNITS: [&str; 6] = ["b", "byte", "bytes", "us", "ms", "ns"];

/// What the next number is.
#[derive(Clone, Copy, Default, PartialEq)]
enum Next {
    #[default]
    Data,
    Address,
    Offset,
    Count,
}

#[derive(Default)]
struct Log {
    transcript: Transcript,
    /// Counted from 1.
    line: usize,
    next: Next,
    /// By the last word for a direction.
    is_read: bool,
    /// The last transfer has not been stopped.
    is_open: bool,
    /// A line of bare bytes would carry on the last transfer.
    may_wrap: bool,
    /// This tool puts the address before the direction.
    address_leads: bool,
}

/// `lines` are in lower case.
pub(super) fn read(lines: &[String]) -> Buses {
    let mut logs = BTreeMap::<String, Log>::new();
    // The bus of the last traffic, and the last that any line has named.
    let (mut busy, mut named) = (String::new(), String::new());
    for (line, number) in lines.iter().zip(1..) {
        let own = bus_named(line);
        // A remark on another bus, such as the kernel's, does not take over a read in progress.
        let carries_on = own.is_none()
            && busy != named
            && logs.get(&busy).is_some_and(Log::is_inside_block)
            && !starts_transfer(line);
        named = own.unwrap_or(named);
        let bus = if carries_on { busy.clone() } else { named.clone() };
        let log = logs.entry(bus.clone()).or_default();
        let before = log.progress();
        log.take(line, number);
        if log.progress() != before {
            (busy, named) = (bus.clone(), bus);
        }
    }
    logs.into_iter().map(|(bus, log)| (bus, log.transcript)).collect()
}

fn starts_transfer(line: &str) -> bool {
    let mut log = Log::default();
    log.take(line, 1);
    log.next == Next::Address || log.transcript.transfers.iter().any(|one| one.address.is_some())
}

/// The argument of `i2ctransfer`, be it a number, a name or a variable; or the number in `i2c-3`,
/// `i2c3` or `bus 3`.
fn bus_named(line: &str) -> Option<String> {
    /// The kernel's names are shorter, and the name is copied for each line.
    const MAX_NAME: usize = 100;
    if let Some((_, arguments)) = line.split_once("i2ctransfer") {
        let words = Vec::from_iter(arguments.split_whitespace());
        let messages = words.iter().position(|word| word.contains('@'));
        let before = words[..messages.unwrap_or(words.len())].iter();
        let name = Vec::from_iter(before.copied().skip_while(|word| word.starts_with('-')));
        let name = name.join(" ").replace(['"', '\''], "");
        let number = literal::number(name.trim_start_matches("/dev/i2c-"), 10);
        let name = number.map_or(name, |number| format!("i2c-{number}"));
        return messages.and(Some(name.chars().take(MAX_NAME).collect()));
    }
    ["i2c-", "i2c", "bus ", "bus="].into_iter().find_map(|mark| {
        let (_, after) = line.split_once(mark)?;
        let word = after.split(|c: char| !c.is_alphanumeric()).next()?;
        let number: u16 = word.parse().ok().filter(|_| word.len() <= 2 || mark == "i2c-")?;
        Some(format!("i2c-{number}"))
    })
}

impl Log {
    fn take(&mut self, line: &str, number: usize) {
        self.line = number;
        if let Some((_, arguments)) = line.split_once("i2ctransfer") {
            self.command(&transfer::words(arguments));
        } else if line.contains("+0x") || line.contains("[0x") && line.contains("+]") {
            // A Bus Pirate's sniffer has a sign for each word.
            let signs = [("[", " start "), ("]", " stop "), ("+", " ack "), ("-", " nack ")];
            let spelled = signs.iter().fold(line.to_owned(), |line, (s, w)| line.replace(s, w));
            self.events(&transfer::words(&spelled));
        } else if !line.contains("i2c>") {
            // After that prompt stands what was typed, which the next lines repeat.
            self.events(&transfer::words(line));
        }
    }

    /// Changes with each address and each byte.
    fn progress(&self) -> (usize, Option<usize>) {
        let transfers = &self.transcript.transfers;
        (transfers.len(), transfers.last().map(|last| last.data.len()))
    }

    /// True while a read waits for its answer, or for the rest of a block.
    fn is_inside_block(&self) -> bool {
        let is_partial = |len: usize| len == 0 || !len.is_multiple_of(BLOCK_LEN);
        let last = self.transcript.transfers.last();
        self.is_open && last.is_some_and(|last| last.reads() && is_partial(last.data.len()))
    }

    fn begin(&mut self, address: Option<u8>) {
        if let Some(address @ 0xA0..=0xAF) = address {
            self.is_read = address % 2 == 1;
        }
        self.transcript.transfers.push(Transfer::new(self.line, address, self.is_read));
        (self.is_open, self.next) = (true, Next::Data);
    }

    /// The last address, without its direction.
    fn chip(&self) -> Option<u8> {
        let last = self.transcript.transfers.last()?;
        if last.has_eight_bits() { last.chip() } else { last.address }
    }

    /// `w1@0x50 0x00 r128`, whose answer is on the next line.
    fn command(&mut self, words: &[&str]) {
        self.is_open = false;
        for word in words {
            let (message, address) = word.split_once('@').unwrap_or((word, ""));
            let kind =
                message.split_at_checked(1).filter(|(_, len)| literal::number(len, 10).is_some());
            if let Some(is_read) = kind.and_then(|(letter, _)| direction(letter)) {
                self.is_read = is_read;
                self.begin(literal::byte(address, 10).or(self.chip()));
            } else if let Some(value) =
                literal::byte(word, 10).filter(|_| self.is_open && !self.is_read)
            {
                self.data(value);
                self.transcript.lines.push(self.line - 1);
            }
        }
        self.may_wrap = self.is_open && self.is_read;
    }

    fn events(&mut self, words: &[&str]) {
        let is_bare =
            words.iter().all(|word| byte(word).is_some() || acknowledgement(word).is_some());
        // Numbers before the line's first known word are times and counts.
        let mut counts = is_bare && self.may_wrap;
        self.may_wrap &= is_bare;
        for (at, &word) in words.iter().enumerate() {
            let after = words.get(at + 1).copied().unwrap_or("");
            if self.next == Next::Count {
                self.next = Next::Data;
            } else if let Some(value) = byte(word).filter(|_| !UNITS.contains(&after)) {
                if !counts && direction(after).is_some() && self.leads_as_address(&words[..=at]) {
                    self.address_leads = true;
                    self.begin(Some(value));
                } else if counts || acknowledgement(after).is_some() {
                    self.number(value);
                }
            } else {
                counts |= self.keyword(word, after);
            }
        }
        if self.next != Next::Address {
            self.next = Next::Data;
        }
    }

    /// True if the last of `words`, which stands before a direction, is an address, as in
    /// `50 Read`. It may as well end a time, or count the lines of a long transfer.
    fn leads_as_address(&self, words: &[&str]) -> bool {
        let mut back = words.iter().rev().map(|word| byte(word));
        let names_chip = matches!(back.next(), Some(Some(0x30 | 0x50..=0x57 | 0xA0 | 0xA1)));
        let ends_time = back.next().flatten().is_some();
        let is_fresh =
            self.transcript.transfers.last().is_none_or(|last| last.line + 4 > self.line);
        self.address_leads || names_chip && !ends_time && is_fresh
    }

    /// True if the numbers after `word` are the bus's.
    fn keyword(&mut self, word: &str, after: &str) -> bool {
        if let Some(is_read) = direction(word) {
            self.is_read = is_read;
            return true;
        }
        match word {
            // The kernel's trace has `a=050`.
            "a" if after.len() == 3 && after.starts_with('0') && byte(&after[1..]).is_some() => {
                self.begin(byte(&after[1..]));
            }
            "start" | "restart" | "sr" => self.next = Next::Address,
            "s" if byte(after).is_some() => self.next = Next::Address,
            "address" | "addr" | "to" | "from" if after != "data" => self.next = Next::Address,
            "offset" | "reg" | "register" => self.next = Next::Offset,
            "len" | "length" | "l" | "count" | "size" => self.next = Next::Count,
            "stop" | "p" => (self.is_open, self.next) = (false, Next::Data),
            "data" => {}
            _ if acknowledgement(word) == Some(false) => {
                let addressed = self.transcript.transfers.last_mut().filter(|t| t.data.is_empty());
                addressed.into_iter().for_each(|transfer| transfer.is_refused = true);
                return false;
            }
            _ => return false,
        }
        true
    }

    fn number(&mut self, value: u8) {
        match self.next {
            Next::Address => self.begin(Some(value)),
            Next::Offset => {
                let seek = Transfer::new(self.line, self.chip(), false);
                self.transcript.transfers.push(Transfer { data: vec![value], ..seek });
                self.begin(self.chip());
            }
            // A paste may leave out the starts.
            _ if !self.is_open && !self.is_read && value & !1 == 0xA0 => self.begin(Some(value)),
            _ => {
                self.data(value);
                self.may_wrap = true;
                self.transcript.lines.push(self.line - 1);
            }
        }
    }

    fn data(&mut self, value: u8) {
        let turns = |last: &Transfer| !last.data.is_empty() && last.is_read != self.is_read;
        if !self.is_open || self.transcript.transfers.last().is_some_and(turns) {
            // Without a start, the address for reading has passed for a written byte.
            let written = self.transcript.transfers.last_mut().filter(|last| !last.reads());
            written.and_then(|last| last.data.pop_if(|byte| *byte == 0xA1));
            self.begin(self.chip());
        }
        if let Some(transfer) = self.transcript.transfers.last_mut() {
            transfer.is_read = self.is_read;
            transfer.data.push(value);
        }
    }
}
