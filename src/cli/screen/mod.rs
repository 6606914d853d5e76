//! The operator's screen: keys and scans in, a tile for each slot out.

mod draw;
mod font;

use std::io::{self, Write};
use std::mem::ManuallyDrop;
use std::path::PathBuf;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{self, Receiver};
use std::time::{Duration, Instant};

use ratatui::crossterm::event::{self, KeyCode, KeyEvent, KeyEventKind, KeyModifiers};

use ratatui::crossterm::{cursor, execute};

use crate::bus::sim;
use crate::ledger::{Summary, Verdict};
use crate::line::{Event, Job, MAX_LABEL_BYTES, Start, Station};

const BELL: &[u8] = b"\x07";
const FRAME: Duration = Duration::from_millis(30);
/// How long a notice stays up, and how long a scan without its Enter is kept.
const LINGER: Duration = Duration::from_secs(8);

/// Puts the terminal back however the screen ends. A panic has ratatui's own hook.
struct Restore;

impl Drop for Restore {
    fn drop(&mut self) {
        let _ = (ratatui::try_restore(), execute!(io::stdout(), cursor::Show));
    }
}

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

struct Controls<'a> {
    /// The file of each slot that is simulated.
    simulated: &'a [Option<PathBuf>],
    typed: String,
    typed_at: Instant,
    /// The next simulated panel is a write-protected one.
    lock_next: bool,
    notice: Option<(String, Instant)>,
}

pub(super) fn run(
    station: &mut Station,
    shift: &mut Summary,
    simulated: &[Option<PathBuf>],
    interrupted: &AtomicBool,
) -> io::Result<()> {
    let _restore = Restore;
    // Dropping it would panic on a terminal that has hung up; `Restore` does its work.
    let mut terminal = ManuallyDrop::new(ratatui::try_init()?);
    let keys = read_keys();
    let began = Instant::now();
    let mut controls = Controls {
        simulated,
        typed: String::new(),
        typed_at: began,
        lock_next: false,
        notice: None,
    };
    let colour = std::env::var_os("NO_COLOR").is_none_or(|value| value.is_empty());
    while !interrupted.load(Ordering::SeqCst) {
        for event in station.poll(FRAME) {
            let is_trouble = match &event {
                Event::Unit(record) => record.ending.verdict != Verdict::Pass,
                Event::Notice(_) => true,
                Event::Prompt(_) => false,
            };
            match event {
                Event::Unit(record) => shift.add(&record),
                Event::Notice(sentence) | Event::Prompt(sentence) => {
                    controls.notice = Some((sentence, Instant::now()))
                }
            }
            if is_trouble {
                io::stdout().write_all(BELL)?;
            }
        }
        if !keys.try_iter().all(|(key, at)| controls.press(key, at, station)) {
            break;
        }
        controls.notice.take_if(|(_, since)| since.elapsed() > LINGER);
        if controls.typed_at.elapsed() > LINGER {
            controls.typed.clear();
        }
        let view = draw::View {
            station: &station.job().station,
            start: station.job().start,
            phases: station.phases(),
            halted: station.halted(),
            shift,
            running_for: began.elapsed(),
            typed: &controls.typed,
            notice: controls.notice.as_ref().map(|(sentence, _)| sentence.as_str()),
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
        self.typed_at = at;
        let scanning = station.job().start == Start::Scan;
        let control = key.modifiers.contains(KeyModifiers::CONTROL);
        match key.code {
            KeyCode::Char('c') if control => return false,
            KeyCode::Char('w') if control => self.arm(),
            KeyCode::F(number) => self.toggle(number.into(), station.job()),
            KeyCode::Char(digit @ '1'..='9') if !scanning => {
                self.toggle(digit as usize - '0' as usize, station.job())
            }
            _ if !scanning => {}
            // Raw mode shows a scanner's line feed as Ctrl-J.
            KeyCode::Enter | KeyCode::Tab => self.submit(station),
            KeyCode::Char('j') if control => self.submit(station),
            KeyCode::Backspace => drop(self.typed.pop()),
            KeyCode::Esc => self.typed.clear(),
            KeyCode::Char(c) if !control && self.typed.len() <= MAX_LABEL_BYTES => {
                self.typed.push(c)
            }
            _ => {}
        }
        true
    }

    fn submit(&mut self, station: &mut Station) {
        if !self.typed.is_empty() {
            self.notice = None;
            station.scan(&std::mem::take(&mut self.typed), self.typed_at);
        }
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
                job.slots[number - 1].setup.chip.size(),
                std::mem::take(&mut self.lock_next),
            )
        };
        self.notice =
            done.err().map(|error| (format!("{}: {error}", file.display()), Instant::now()));
    }
}
