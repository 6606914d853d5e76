//! Whether escapes work, and a screen to draw on.

use std::io::{self, IsTerminal, Write};
use std::sync::LazyLock;

use ratatui::buffer::{Buffer, Cell};
use ratatui::crossterm::terminal::{disable_raw_mode, enable_raw_mode};
use ratatui::prelude::{Color, CrosstermBackend, Modifier, Rect};
use ratatui::{Frame, Terminal, TerminalOptions, Viewport};
use winapi_util::{AsHandleRef, console};
use windows_sys::Win32::System::Console::{
    ENABLE_EXTENDED_FLAGS, ENABLE_QUICK_EDIT_MODE, ENABLE_VIRTUAL_TERMINAL_PROCESSING,
};

use super::calls;
use crate::os::terminal;

/// True if the console would print an escape as text. A legacy console says so, but Wine's does
/// not, so one is tried.
pub(crate) fn garbles_escapes() -> bool {
    static GARBLES: LazyLock<bool> =
        LazyLock::new(|| garbles(io::stdout).or_else(|| garbles(io::stderr)).unwrap_or(false));
    *GARBLES
}

/// True if the console was opened for this process alone, as on a double click.
pub(crate) fn is_its_own() -> bool {
    io::stdin().is_terminal() && io::stdout().is_terminal() && calls::console_processes() == 1
}

/// `None` if the stream is no console.
fn garbles<S: AsHandleRef + Write>(stream: fn() -> S) -> Option<bool> {
    let cursor = || console::screen_buffer_info(stream()).ok().map(|it| it.cursor_position());
    let write = |text: &str| stream().write_all(text.as_bytes()).and_then(|()| stream().flush());
    let (mode, before) = (console::mode(stream()).ok()?, cursor()?);
    if console::set_mode(stream(), mode | ENABLE_VIRTUAL_TERMINAL_PROCESSING).is_err() {
        return Some(true);
    }
    let has_moved = write("\x1b[m").is_ok() && cursor()? != before;
    if has_moved {
        write("\x08\x08\x08   \x08\x08\x08").ok()?;
    }
    Some(has_moved)
}

/// The whole console. While it is open, a click cannot start a selection: that stops all output,
/// and the last panel's PASS would stand for the next ones.
pub(crate) struct Screen {
    /// Without it, cells are put into the console's window as they are.
    by_escapes: Option<terminal::Screen>,
    shown: Buffer,
    input_mode: u32,
}

impl Screen {
    pub fn open() -> io::Result<Self> {
        let input_mode = console::mode(io::stdin())? | ENABLE_EXTENDED_FLAGS;
        let mut screen = Self { by_escapes: None, shown: Buffer::default(), input_mode };
        console::set_mode(io::stdin(), input_mode & !ENABLE_QUICK_EDIT_MODE)?;
        screen.by_escapes = (!garbles_escapes()).then(terminal::Screen::open).transpose()?;
        enable_raw_mode().map(|()| screen)
    }

    pub fn draw(&mut self, render: impl FnOnce(&mut Frame<'_>)) -> io::Result<()> {
        if let Some(terminal) = &mut self.by_escapes {
            return terminal.draw(render);
        }
        let window = console::screen_buffer_info(io::stdout())?.window_rect();
        let size = [window.right - window.left + 1, window.bottom - window.top + 1];
        let viewport = Viewport::Fixed(Rect::new(0, 0, size[0] as u16, size[1] as u16));
        let mut nowhere = Terminal::with_options(
            CrosstermBackend::new(io::sink()),
            TerminalOptions { viewport },
        )?;
        let mut frame = nowhere.get_frame();
        render(&mut frame);
        if *frame.buffer_mut() != self.shown {
            self.shown = frame.buffer_mut().clone();
            calls::put_cells(
                [window.left, window.top],
                size[0],
                self.shown.content.iter().map(console_cell),
            )?;
        }
        // A bell may be waiting.
        io::stdout().flush()
    }
}

impl Drop for Screen {
    fn drop(&mut self) {
        if self.by_escapes.take().is_none() {
            let _ = (self.draw(|_| ()), disable_raw_mode());
        }
        let _ = console::set_mode(io::stdin(), self.input_mode);
    }
}

/// A character and its attributes. A colour has a bit each for blue, green, red and brightness.
fn console_cell(cell: &Cell) -> (u16, u16) {
    use Color::{Black, Blue, Cyan, Gray, Green, Magenta, Red, White, Yellow};
    let bits = |colour| {
        let known = [Black, Blue, Green, Cyan, Red, Magenta, Yellow, Gray]
            .iter()
            .position(|it| *it == colour);
        known.map(|bits| bits as u16).or((colour == White).then_some(15))
    };
    let (ink, paper) = (bits(cell.fg).unwrap_or(7), bits(cell.bg).unwrap_or(0));
    let (ink, paper) =
        if cell.modifier.contains(Modifier::REVERSED) { (paper, ink) } else { (ink, paper) };
    (cell.symbol().encode_utf16().next().unwrap_or(0x20), paper << 4 | ink)
}
