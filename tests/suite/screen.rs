//! The operator's screen, driven through a terminal of 80 by 24.

use std::io::{Read, Write};
use std::sync::{Arc, Mutex};

use portable_pty::{CommandBuilder, PtySize};

use crate::support::station::desk_with;
use crate::support::{BINARY, Desk, datasheet, eventually, project};

#[derive(Default)]
struct Bells(usize);

impl vt100::Callbacks for Bells {
    fn audible_bell(&mut self, _: &mut vt100::Screen) {
        self.0 += 1;
    }
}

fn command(desk: &Desk, line: &str) -> CommandBuilder {
    let mut command = CommandBuilder::new(BINARY);
    command.args(line.split_whitespace());
    command.cwd(desk.path(""));
    command.env("XDG_STATE_HOME", desk.path("state"));
    command.env_remove("NO_COLOR");
    command
}

pub struct Terminal {
    process: Box<dyn portable_pty::Child + Send + Sync>,
    master: Box<dyn portable_pty::MasterPty + Send>,
    keys: Box<dyn Write + Send>,
    parser: Arc<Mutex<vt100::Parser<Bells>>>,
}

impl Terminal {
    pub fn start(desk: &Desk, line: &str) -> Self {
        let pty = portable_pty::native_pty_system().openpty(PtySize::default()).unwrap();
        let parser =
            Arc::new(Mutex::new(vt100::Parser::new_with_callbacks(24, 80, 0, Bells::default())));
        let (mut output, screen) = (pty.master.try_clone_reader().unwrap(), parser.clone());
        std::thread::spawn(move || {
            let mut buffer = [0; 4096];
            while let Ok(len @ 1..) = output.read(&mut buffer) {
                screen.lock().unwrap().process(&buffer[..len]);
            }
        });
        Self {
            process: pty.slave.spawn_command(command(desk, line)).unwrap(),
            keys: pty.master.take_writer().unwrap(),
            master: pty.master,
            parser,
        }
    }

    pub fn press(&mut self, keys: &str) -> &Self {
        self.keys.write_all(keys.as_bytes()).unwrap();
        self
    }

    #[track_caller]
    pub fn await_text(&self, phrases: &[&str]) {
        eventually(&format!("{phrases:?}"), || {
            let screen = self.parser.lock().unwrap().screen().contents();
            phrases.iter().all(|phrase| screen.contains(phrase))
        });
    }

    pub fn exit_code(&mut self) -> u32 {
        self.process.wait().unwrap().exit_code()
    }

    fn background(&self, row: u16, column: u16) -> vt100::Color {
        self.parser.lock().unwrap().screen().cell(row, column).unwrap().bgcolor()
    }

    fn assert_restored(&self) {
        self.await_text(&["attempt"]);
        let parser = self.parser.lock().unwrap();
        assert!(!parser.screen().alternate_screen() && !parser.screen().hide_cursor());
        assert!(format!("{:?}", self.master.get_termios().unwrap().local_flags).contains("ICANON"));
    }
}

impl Drop for Terminal {
    fn drop(&mut self) {
        let _ = self.process.kill();
    }
}

#[test]
fn the_demo_passes_one_panel_and_fails_another_with_a_bell() {
    let desk = Desk::new();
    let mut terminal = Terminal::start(&desk, "line --demo");
    terminal.await_text(&["SIMULATED", "WAITING", "Insert a panel."]);
    terminal.press("1").await_text(&["PASS #1000", "Take it out."]);
    assert_eq!(terminal.parser.lock().unwrap().callbacks().0, 0);
    terminal.press("\x172").await_text(&[
        "FAIL",
        "Chip is locked.",
        "Pass 1   Fail 1   Yield 50.0%",
    ]);
    assert_eq!(terminal.parser.lock().unwrap().callbacks().0, 1);
    assert_eq!(
        [terminal.background(2, 2), terminal.background(2, 42)],
        [vt100::Color::Idx(2), vt100::Color::Idx(1)]
    );
    terminal.press("1");
    eventually("the tile clears", || terminal.background(2, 2) == vt100::Color::Default);
    terminal.press("\x03");
    assert_eq!(terminal.exit_code(), 1);
    terminal.assert_restored();
    assert!(desk.log("").is_empty(), "the demo has a ledger of its own");
}

#[test]
fn a_scanner_types_into_the_screen_and_sigterm_restores_the_terminal() {
    let desk = Desk::new();
    let mut terminal = Terminal::start(
        desk.write("job.toml", std::fs::read(project("docs/examples/job.toml")).unwrap()),
        "line job.toml --demo",
    );
    terminal.await_text(&["Insert a panel."]);
    terminal.press("q2AXXG\r").await_text(&["Scan not used"]);
    terminal.press("\x1bOP").await_text(&["Scan this panel's label."]);
    terminal.press("q4AXXG\r").await_text(&["PASS"]);
    assert_eq!(desk.read("state/edidforge/demo/slot1.bin")[..128], datasheet("b141ew01-v4-4a"));
    let kill = format!("kill -TERM {}", terminal.process.process_id().unwrap());
    std::process::Command::new("sh").args(["-c", &kill]).status().unwrap();
    assert_eq!(terminal.exit_code(), 0);
    terminal.assert_restored();
}

#[test]
fn binary_output_is_kept_off_a_terminal() {
    let desk = Desk::new();
    let mut terminal = Terminal::start(&desk, "build b141ew03-vb --format bin");
    terminal.await_text(&["give -o FILE"]);
    assert_eq!(terminal.exit_code(), 2);
}

#[test]
fn the_station_ends_when_its_terminal_goes_away() {
    let desk = Desk::new();
    let pty = portable_pty::native_pty_system().openpty(PtySize::default()).unwrap();
    let mut process = pty.slave.spawn_command(command(&desk, "line --demo")).unwrap();
    pty.master.try_clone_reader().unwrap().read_exact(&mut [0; 500]).unwrap();
    drop(pty);
    eventually("the end", || process.try_wait().unwrap().is_some());
    assert!(matches!(process.wait().unwrap().exit_code(), 0 | 4));
}

#[test]
fn scanners_work_as_they_are_sold_and_a_rejected_label_is_explained() {
    let desk = desk_with("scan", 2, "[[barcode]]\npattern = 'AY\\W?\\d+'");
    let mut terminal = Terminal::start(&desk, "line job.toml --order WO-7");
    terminal.await_text(&["b141ew01-v4#0A", "Order WO-7", "Scan this panel's label."]);
    terminal.press("]C0SLOT 2\r").await_text(&["CHOSEN BY ITS CARD"]);
    terminal.press("ay1\r").await_text(&["FAIL", " ay1 ", "Caps Lock is on."]);
    terminal.press("SLOT 2\rx").await_text(&["Scan: x"]);
    std::thread::sleep(std::time::Duration::from_secs(1));
    terminal.press("\x02]C1AY\t1\x03\r").await_text(&["PASS", "AY\\t1"]);
    terminal.press("x").await_text(&["Scan: x"]);
    std::thread::sleep(std::time::Duration::from_secs(1));
    terminal.press("AY\x1d2\t").await_text(&["Pass 2   Fail 0   Yield 100.0%"]);
    let labels: Vec<_> =
        desk.log("--result pass").iter().map(|record| record["barcode"].clone()).collect();
    assert_eq!(labels, ["AY\t1", "AY\x1d2"]);
    let header = || terminal.parser.lock().unwrap().screen().rows(70, 10).nth(1);
    let first = header();
    eventually("the clock runs", || header() != first);
}
