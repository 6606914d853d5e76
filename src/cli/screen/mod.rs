//! The operator's screen: keys and scans in, a tile for each slot out.

mod draw;
mod font;

use std::io::{self, Write};
use std::path::PathBuf;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{self, Receiver};
use std::time::{Duration, Instant};

use ratatui::crossterm::event::{self, KeyCode, KeyEvent, KeyEventKind, KeyModifiers};

use crate::bus::sim;
use crate::job::{Job, MAX_LABEL_BYTES, Start};
use crate::ledger::Summary;
use crate::line::{Event, Keyed, Phase, Scanner, Station};
use crate::os::console::Screen;

const BELL: &[u8] = b"\x07";
const FRAME: Duration = Duration::from_millis(30);
/// How long the last verdict stays up once the quantity is made.
const LAST_LOOK: Duration = Duration::from_secs(3);
/// How long a notice stays up.
const LINGER: Duration = Duration::from_secs(8);

/// On a thread of its own, because crossterm never returns once the terminal has hung up.
fn read_keys() -> Receiver<(KeyEvent, Instant)> {
    let (sender, receiver) = mpsc::sync_channel(4 * MAX_LABEL_BYTES);
    std::thread::spawn(move || {
        let events = std::iter::from_fn(|| event::read().ok());
        let keys = events
            .filter_map(|event| if let event::Event::Key(key) = event { Some(key) } else { None });
        keys.filter(|key| key.kind == KeyEventKind::Press)
            .try_for_each(|key| sender.send((key, Instant::now())))
    });
    receiver
}

/// The character that a scanner or a person sent, which raw mode has shown as `key`.
fn character(key: KeyEvent) -> Option<char> {
    Some(match (key.code, key.modifiers.contains(KeyModifiers::CONTROL)) {
        (KeyCode::Enter, _) => '\r',
        (KeyCode::Tab, _) => '\t',
        (KeyCode::Backspace, _) => '\x08',
        (KeyCode::Esc, _) => '\x1b',
        (KeyCode::Char(c), false) => c,
        (KeyCode::Char(c), true) if c.is_ascii_alphabetic() => char::from(c as u8 & 0x1F),
        // Windows shows AltGr as Ctrl and Alt.
        (KeyCode::Char(c), true) if key.modifiers.contains(KeyModifiers::ALT) => c,
        // FS, GS, RS and US, by the keys that send them and as a terminal shows them.
        (KeyCode::Char(c @ '\\'..='_'), true) => char::from(c as u8 & 0x1F),
        (KeyCode::Char('-'), true) => '\x1f',
        (KeyCode::Char(c @ '4'..='7'), true) => char::from(c as u8 - b'4' + 0x1C),
        _ => return None,
    })
}

struct Controls<'a> {
    /// The file of each slot that is simulated.
    simulated: &'a [Option<PathBuf>],
    scanner: Scanner,
    /// The next simulated panel is a write-protected one.
    lock_next: bool,
    notice: Option<(String, Instant)>,
}

/// How many panels are in, so that advice can go away once one has come or gone.
fn seated(phases: &[Phase]) -> usize {
    phases
        .iter()
        .filter(|phase| !matches!(phase, Phase::Empty | Phase::Left(_) | Phase::Broken(_)))
        .count()
}

pub(super) fn run(
    station: &mut Station,
    shift: &mut Summary,
    simulated: &[Option<PathBuf>],
    interrupted: &AtomicBool,
) -> io::Result<()> {
    let mut terminal = Screen::open()?;
    let keys = read_keys();
    let began = Instant::now();
    let mut controls =
        Controls { simulated, scanner: Scanner::default(), lock_next: false, notice: None };
    let colour = std::env::var_os("NO_COLOR").is_none_or(|value| value.is_empty());
    let names: Vec<String> =
        station.job().cookbook.usable().iter().map(|recipe| recipe.name()).collect();
    let mut were_seated = 0;
    let (mut completed, mut counted) = (None::<Instant>, 0);
    while !interrupted.load(Ordering::SeqCst) && completed.is_none_or(|at| at.elapsed() < LAST_LOOK)
    {
        let (events, phases) = (station.poll(FRAME), station.phases());
        if std::mem::replace(&mut were_seated, seated(&phases)) < seated(&phases) {
            controls.notice = None;
        }
        for event in events {
            let is_trouble = match event {
                Event::Unit(record) => {
                    shift.add(&record);
                    counted += u32::from(record.attempt.counted);
                    !record.passed()
                }
                Event::Notice(sentence) => {
                    controls.notice = Some((sentence, Instant::now()));
                    true
                }
                // The screen shows these for as long as they hold.
                Event::Prompt(_) => false,
            };
            if is_trouble {
                io::stdout().write_all(BELL)?;
            }
        }
        if !keys.try_iter().all(|(key, at)| controls.press(key, at, station)) {
            interrupted.store(true, Ordering::SeqCst);
            break;
        }
        if let Some((line, at)) = controls.scanner.tick(Instant::now()) {
            controls.submit(&line, at, station);
        }
        controls.notice.take_if(|(_, since)| since.elapsed() > LINGER);
        completed = completed.or(station.is_complete().then(Instant::now));
        let view = draw::View {
            station: &station.job().station,
            products: &names,
            audit: station.job().is_audit(),
            work: station.shift(),
            serials_left: station.serials_left.map(|left| left.saturating_sub(counted)),
            clock: jiff::ZonedDateTime::now().strftime("%H:%M:%S").to_string(),
            start: station.job().start,
            phases,
            chosen_slot: station.chosen_slot(),
            expects_rework: station.expects_rework(),
            halted: station.halted(),
            outage: station.outage.clone(),
            complete: completed.is_some(),
            shift,
            running_for: began.elapsed(),
            typed: &controls.scanner.typed(),
            notice: controls.notice.as_ref().map(|(sentence, _)| sentence.as_str()),
            warnings: &station.warnings(),
            simulated: simulated.iter().any(Option::is_some),
            colour,
        };
        terminal.draw(|frame| draw::screen(frame, &view))?;
    }
    Ok(())
}

impl Controls<'_> {
    /// Returns false for the key that quits. Where labels are scanned, no letter is a command.
    fn press(&mut self, key: KeyEvent, at: Instant, station: &mut Station) -> bool {
        let toggles =
            station.job().start == Start::Insert && self.simulated.iter().any(Option::is_some);
        match (key.code, character(key)) {
            (KeyCode::F(number), _) => self.toggle(number.into(), station.job()),
            (_, Some('\x17')) => self.arm(),
            (_, Some(digit @ '1'..='9')) if toggles && self.scanner.typed().is_empty() => {
                self.toggle(digit as usize - '0' as usize, station.job())
            }
            (_, Some(c)) => match self.scanner.key(c, at) {
                Keyed::Line(line) => self.submit(&line, at, station),
                Keyed::Quit => return false,
                Keyed::Nothing => {}
            },
            (_, None) => {}
        }
        true
    }

    fn submit(&mut self, line: &str, at: Instant, station: &mut Station) {
        self.notice = None;
        station.scan(line, at);
    }

    fn arm(&mut self) {
        if self.simulated.iter().any(Option::is_some) {
            self.lock_next = true;
            self.notice =
                Some(("The next simulated panel is write-protected.".into(), Instant::now()));
        }
    }

    /// Inserts or removes the panel of a simulated slot, counted from 1.
    fn toggle(&mut self, number: usize, job: &Job) {
        let Some(Some(file)) = number.checked_sub(1).and_then(|index| self.simulated.get(index))
        else {
            return;
        };
        let done = if file.exists() {
            sim::remove_panel(file)
        } else {
            sim::insert_panel(
                file,
                &vec![0xFF; job.slots[number - 1].setup.chip.size()],
                std::mem::take(&mut self.lock_next),
            )
        };
        self.notice =
            done.err().map(|error| (format!("{}: {error}", file.display()), Instant::now()));
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_label_loses_no_character_to_a_modifier() {
        let (control, alt_gr) = (KeyModifiers::CONTROL, KeyModifiers::CONTROL | KeyModifiers::ALT);
        let keys = [('@', alt_gr), ('\\', alt_gr), (']', control), ('5', control), ('C', control)];
        let typed = keys.map(|(c, held)| character(KeyEvent::new(KeyCode::Char(c), held)).unwrap());
        assert_eq!(String::from_iter(typed), "@\\\x1d\x1d\x03");
    }
}
