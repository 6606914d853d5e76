//! Turning a scanner's keystrokes into lines, however it has been set up to frame them.

use std::time::{Duration, Instant};

use crate::job::MAX_LABEL_BYTES;

pub(crate) const STX: char = '\x02';
/// Also what Ctrl-C sends.
pub(crate) const ETX: char = '\x03';
/// A scanner takes less than this to a key, on average, and a person more.
const MACHINE_PACE: Duration = Duration::from_millis(40);
/// No scanner pauses this long within a scan.
const PAUSE: Duration = Duration::from_millis(400);
/// How long a TAB waits to see whether the label goes on.
const TAB_WAIT: Duration = Duration::from_millis(150);
/// The least time in which an ETX still belongs to the scan that has just ended.
const TAIL: Duration = Duration::from_millis(15);
/// How long text without its Enter is kept.
const LINGER: Duration = Duration::from_secs(8);

/// What a key amounts to.
#[derive(Debug, PartialEq)]
pub(crate) enum Keyed {
    Nothing,
    Line(String),
    /// A person pressed Ctrl-C.
    Quit,
}

#[derive(Default)]
pub(crate) struct Scanner {
    keys: Vec<(char, Instant)>,
    /// When an STX came that no ETX has closed.
    opened: Option<Instant>,
    /// Until when an ETX is the end of the last scan.
    tail_until: Option<Instant>,
}

impl Scanner {
    pub fn typed(&self) -> String {
        self.keys.iter().map(|key| key.0).collect()
    }

    /// The keys since the last pause before `now`, if they came faster than a person types.
    fn burst(&self, now: Instant) -> Option<(usize, Duration)> {
        let times: Vec<Instant> = self.keys.iter().map(|key| key.1).chain([now]).collect();
        let start =
            times.windows(2).rposition(|pair| pair[1] - pair[0] > PAUSE).map_or(0, |at| at + 1);
        let gaps = self.keys.len() - start;
        let pace = (now - times[start]).checked_div(gaps as u32)?;
        (gaps >= 2 && pace < MACHINE_PACE).then_some((start, pace))
    }

    /// Whatever was pressed before a scan is no part of it.
    fn end(&mut self, at: Instant) -> Keyed {
        let (start, pace) = self.burst(at).unwrap_or_default();
        let line: String = self.keys.drain(..).skip(start).map(|key| key.0).collect();
        self.tail_until = self.tail_until.max(Some(at + TAIL.max(3 * pace)));
        if line.is_empty() { Keyed::Nothing } else { Keyed::Line(line) }
    }

    pub fn key(&mut self, key: char, at: Instant) -> Keyed {
        match key {
            '\r' | '\n' => return self.end(at),
            STX => (self.keys, self.opened) = (Vec::new(), Some(at)),
            ETX => {
                let last = self.keys.last().map(|key| key.1);
                let is_framed = self
                    .opened
                    .take()
                    .is_some_and(|opened| at - last.unwrap_or(opened).max(opened) < LINGER / 4);
                let is_scanners = is_framed
                    || self.burst(at).is_some()
                    || self.tail_until.is_some_and(|end| at <= end);
                return if is_scanners { self.end(at) } else { Keyed::Quit };
            }
            '\x08' => drop(self.keys.pop()),
            '\x1b' => self.keys.clear(),
            // An endless one is kept just long enough to refuse, and its last key keeps the time.
            _ if self.keys.len() > MAX_LABEL_BYTES => self.keys[MAX_LABEL_BYTES] = (key, at),
            _ => self.keys.push((key, at)),
        }
        Keyed::Nothing
    }

    /// Lets time pass. A TAB with nothing after it ends the scan; this gives that, and its time.
    pub fn tick(&mut self, now: Instant) -> Option<(String, Instant)> {
        let &(last, at) = self.keys.last()?;
        let idle = now.saturating_duration_since(at);
        if last == '\t' && idle > TAB_WAIT {
            self.keys.pop();
            if let Keyed::Line(line) = self.end(at) {
                return Some((line, at));
            }
        } else if idle > LINGER {
            self.keys.clear();
        }
        None
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Each part is typed so many milliseconds to a key, after a pause of two seconds.
    fn heard(parts: &[(&str, u64)]) -> Vec<String> {
        let (mut scanner, mut now, mut heard) = (Scanner::default(), Instant::now(), Vec::new());
        for &(keys, pace) in parts {
            for key in keys.chars() {
                now += Duration::from_millis(pace);
                heard.extend(scanner.tick(now).map(|(line, _)| line));
                match scanner.key(key, now) {
                    Keyed::Line(line) => heard.push(line),
                    Keyed::Quit => heard.push("quit".into()),
                    Keyed::Nothing => {}
                }
            }
            now += Duration::from_secs(2);
            heard.extend(scanner.tick(now).map(|(line, _)| line));
        }
        heard
    }

    #[test]
    fn every_frame_gives_one_label_and_never_quits() {
        for pace in [0, 2, 25] {
            for scan in [
                "AB1\r",
                "AB1\r\n",
                "AB1\t",
                "\x02AB1\x03",
                "\x02AB1\x03\r\n",
                "\x02AB1\r\x03",
                "AB1\x03",
                "AB1\r\n\x03",
            ] {
                assert_eq!(
                    heard(&[(scan, pace), ("\x03", 0)]),
                    ["AB1", "quit"],
                    "{scan:?} at {pace}"
                );
            }
            assert_eq!(heard(&[("A\tB\x1dC\r", pace)]), ["A\tB\x1dC"]);
        }
    }

    #[test]
    fn a_stray_key_is_dropped_but_slow_typing_is_kept() {
        assert_eq!(heard(&[("x", 0), ("AB1\r", 5)]), ["AB1"]);
        assert_eq!(heard(&[("AB", 200), ("C2\x081\r", 200)]), ["ABC1"]);
        assert_eq!(heard(&[("x", 0), ("\x03", 0)]), ["quit"]);
    }
}
