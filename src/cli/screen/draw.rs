//! What the screen looks like. Every state has its own word, so colour is never the only sign.

use std::time::Duration;

use ratatui::Frame;
use ratatui::layout::{Constraint, Layout, Rect};
use ratatui::style::{Color, Style, Stylize};
use ratatui::text::Line;
use ratatui::widgets::{Block, Paragraph, Wrap};

use super::font;
use crate::job::Start;
use crate::ledger::{Record, Summary, Verdict};
use crate::line::{Outage, Phase, Shift, advice};
use crate::text;

pub(super) struct View<'a> {
    pub station: &'a str,
    pub products: &'a [String],
    pub audit: bool,
    pub work: &'a Shift,
    pub serials_left: Option<u32>,
    /// It runs, so that a station that has died does not look like one that shows a PASS.
    pub clock: String,
    pub start: Start,
    pub phases: Vec<Phase>,
    pub chosen_slot: Option<usize>,
    pub expects_rework: bool,
    pub complete: bool,
    pub warnings: &'a [String],
    pub halted: Option<String>,
    pub outage: Option<Outage>,
    pub shift: &'a Summary,
    pub running_for: Duration,
    pub typed: &'a str,
    pub notice: Option<&'a str>,
    pub simulated: bool,
    pub colour: bool,
}

const IDLE: Style = Style::new();
const ATTENTION: Style = Style::new().fg(Color::White).bg(Color::Blue);
const CHOSEN: Style = Style::new().fg(Color::Black).bg(Color::Cyan);
const BUSY: Style = Style::new().fg(Color::Black).bg(Color::Yellow);
const PASS: Style = Style::new().fg(Color::Black).bg(Color::Green);
const FAIL: Style = Style::new().fg(Color::White).bg(Color::Red);
const BROKEN: Style = Style::new().fg(Color::White).bg(Color::Magenta);

struct Tile {
    banner: &'static str,
    status: String,
    /// What was scanned for the panel.
    label: Option<String>,
    sentence: String,
    style: Style,
}

impl Tile {
    fn new(banner: &'static str, status: &str, sentence: &str, style: Style) -> Self {
        Self {
            banner,
            status: status.into(),
            label: None,
            sentence: text::printable(sentence),
            style,
        }
    }

    fn of(phase: &Phase, view: &View<'_>, chosen: bool) -> Self {
        match phase {
            Phase::NeedsLabel(_) if chosen => {
                Self::new("SCAN", "CHOSEN BY ITS CARD", "Scan this panel's label now.", CHOSEN)
            }
            Phase::Done(record) | Phase::NeedsLabel(Some(record)) => {
                Self::verdict(record, true, view)
            }
            Phase::Left(record) => Self::verdict(record, false, view),
            Phase::Writing => Self::new(
                "BUSY",
                if view.audit { "CHECKING" } else { "WRITING" },
                "Do not unplug.",
                BUSY,
            ),
            _ if view.halted.is_some() => {
                Self::new("STOP", "STATION STOPPED", "Call the engineer.", BROKEN)
            }
            _ if matches!(view.outage, Some(Outage::Waiting(_))) => {
                Self::new("STOP", "NO SERVER", "Wait. It goes on by itself.", BROKEN)
            }
            Phase::Broken(_) => {
                Self::new("STOP", "SLOT BROKEN", "Use another slot. Call the engineer.", BROKEN)
            }
            Phase::Empty if view.complete => Self::new("----", "ALL DONE", "", IDLE),
            _ if view.complete => Self::new("----", "NOT WRITTEN", "The quantity is made.", IDLE),
            Phase::Empty => Self::new("----", "WAITING", "Insert a panel.", IDLE),
            Phase::Settling => Self::new("BUSY", "PANEL FOUND", "Do not unplug.", BUSY),
            Phase::NeedsLabel(None) => {
                Self::new("SCAN", "WAITING FOR SCAN", "Scan this panel's label.", ATTENTION)
            }
        }
    }

    fn verdict(record: &Record, is_in: bool, view: &View<'_>) -> Self {
        let attempt = &record.attempt;
        let serial = attempt.serial.map(|serial| format!(" #{serial}")).unwrap_or_default();
        let variant =
            attempt.variant.as_ref().or(attempt.panel.as_ref()).filter(|_| view.products.len() > 1);
        let variant =
            variant.map(|name| format!(" ({})", text::printable(name))).unwrap_or_default();
        let sentence = advice(record, is_in);
        let tile = match record.ending.verdict {
            Verdict::Pass => Self::new("PASS", &format!("PASS{serial}{variant}"), &sentence, PASS),
            Verdict::Fail => Self::new("FAIL", "FAIL", &sentence, FAIL),
            Verdict::Error | Verdict::Interrupted => {
                Self::new("STOP", "STATION FAULT", &sentence, BROKEN)
            }
        };
        Self { label: attempt.barcode.as_deref().map(text::printable), ..tile }
    }

    fn draw(self, frame: &mut Frame<'_>, area: Rect, number: usize, colour: bool) {
        // A long label keeps its end, which is what tells it from the next.
        let room = usize::from(area.width.saturating_sub(4));
        let label = self.label.map(|label| match label.chars().count().checked_sub(room + 1) {
            Some(over) => format!(" ...{} ", label.chars().skip(over + 4).collect::<String>()),
            None => format!(" {label} "),
        });
        let block = Block::bordered()
            .title(format!(" Slot {number} "))
            .title_bottom(Line::from(label.unwrap_or_default()).bold().centered())
            .style(if colour { self.style } else { IDLE });
        let inner = block.inner(area);
        frame.render_widget(block, area);
        // The longest sentence takes three lines of a narrow tile.
        let words =
            1 + 56u16.div_ceil(inner.width.max(1)).min(4).min(inner.height.saturating_sub(1));
        let banner = font::banner(
            self.banner,
            inner.width.into(),
            inner.height.saturating_sub(words).into(),
        );
        let height = banner.len() as u16;
        let spare = inner.height.saturating_sub(height + words);
        let gap = u16::from(spare > 0 && height > 0);
        let [_, top, _, bottom] = Layout::vertical([
            Constraint::Length(spare / 2),
            Constraint::Length(height),
            Constraint::Length(gap),
            Constraint::Fill(1),
        ])
        .areas(inner);
        frame.render_widget(
            Paragraph::new(banner.into_iter().map(Line::from).collect::<Vec<_>>()).centered(),
            top,
        );
        let lines = vec![Line::from(self.status).bold(), Line::from(self.sentence)];
        frame.render_widget(Paragraph::new(lines).centered().wrap(Wrap { trim: true }), bottom);
    }
}

pub(super) fn screen(frame: &mut Frame<'_>, view: &View<'_>) {
    let warning = view
        .warnings
        .iter()
        .map(|warning| text::printable(warning))
        .collect::<Vec<_>>()
        .join(" | ");
    let warning_rows = (warning.len() as u16).div_ceil(frame.area().width.max(1)).min(3);
    let [header, product, body, warnings, notice, footer] = Layout::vertical([
        Constraint::Length(1),
        Constraint::Length(1),
        Constraint::Fill(1),
        Constraint::Length(warning_rows),
        Constraint::Length(1),
        Constraint::Length(1),
    ])
    .areas(frame.area());
    let counts = counts(view);
    let [left, right] =
        Layout::horizontal([Constraint::Fill(1), Constraint::Length(counts.len() as u16)])
            .areas(header);
    let name = format!(
        "{}{}",
        if view.simulated { " SIMULATED " } else { " " },
        text::printable(view.station)
    );
    frame.render_widget(Line::from(name).bold(), left);
    frame.render_widget(Line::from(counts).bold(), right);

    let [left, right] =
        Layout::horizontal([Constraint::Fill(1), Constraint::Length(10)]).areas(product);
    frame.render_widget(Line::from(work(view)), left);
    frame.render_widget(Line::from(format!(" {}", view.clock)).bold(), right);
    frame.render_widget(Paragraph::new(warning).bold().wrap(Wrap { trim: true }), warnings);

    let count = view.phases.len();
    let columns = if count <= 3 { count } else { count.div_ceil(2).min(4) };
    let rows =
        Layout::vertical(vec![Constraint::Fill(1); count.div_ceil(columns.max(1))]).split(body);
    let cells = rows.iter().flat_map(|&row| {
        Layout::horizontal(vec![Constraint::Fill(1); columns]).split(row).to_vec()
    });
    for ((phase, area), number) in view.phases.iter().zip(cells).zip(1..) {
        Tile::of(phase, view, view.chosen_slot == Some(number - 1)).draw(
            frame,
            area,
            number,
            view.colour,
        );
    }

    let broken = view.phases.iter().zip(1..).find_map(|(phase, number)| match phase {
        Phase::Broken(why) => Some(format!("Slot {number}: {why}")),
        _ => None,
    });
    let fault = view.phases.iter().find_map(|phase| match phase {
        Phase::Done(record) if record.ending.verdict == Verdict::Error => {
            record.ending.detail.clone()
        }
        _ => None,
    });
    let stopped = view.halted.as_ref().map(|why| (format!("STOPPED: {why}"), BROKEN));
    let said = stopped
        .or(view.notice.map(|sentence| (sentence.to_owned(), BUSY)))
        .or(prompt(view).map(|sentence| (sentence, CHOSEN)))
        .or(broken.or(fault).map(|why| (why, BROKEN)))
        .or(view.outage.as_ref().map(|outage| (outage.sentence(), BUSY)));
    if let Some((sentence, style)) = said {
        let style = if view.colour { style } else { Style::new().reversed() };
        frame.render_widget(
            Paragraph::new(format!(" {}", text::printable(&sentence))).style(style),
            notice,
        );
    }
    frame.render_widget(Line::from(keys(view)), footer);
}

fn prompt(view: &View<'_>) -> Option<String> {
    let rework = if view.expects_rework { "REWORK: now" } else { "Now" };
    match view.chosen_slot {
        _ if view.complete => Some("The quantity is made. The station ends.".into()),
        Some(slot) => Some(format!("{rework} scan the label of the panel in slot {}.", slot + 1)),
        None => view.expects_rework.then(|| format!("{rework} scan the panel's label.")),
    }
}

/// What is being made, and for which order.
fn work(view: &View<'_>) -> String {
    let products = match view.products {
        [first, rest @ ..] if rest.len() > 1 => format!("{first} and {} more", rest.len()),
        few => few.join(", "),
    };
    let parts = [
        Some(format!("{}{products}", if view.audit { "AUDIT of " } else { "" })),
        view.work.order.as_ref().map(|order| format!("Order {order}")),
        view.work.quantity.map(|wanted| format!("{} of {wanted}", view.shift.good_units)),
        view.serials_left.map(|left| format!("{left} serials left")),
    ];
    format!(" {}", text::printable(&parts.into_iter().flatten().collect::<Vec<_>>().join("   ")))
}

/// Of units, not attempts.
fn counts(view: &View<'_>) -> String {
    let shift = view.shift;
    let share =
        shift.units.first_pass_yield().map_or("-".into(), |percent| format!("{percent:.1}%"));
    // In the first minute the rate would be wild, so it counts as a whole one.
    let per_hour = shift.good_units * 3600 / view.running_for.as_secs().max(60);
    format!(
        " Pass {}   Fail {}   Yield {share}   Rate {per_hour}/h ",
        shift.good_units,
        shift.units.count - shift.good_units
    )
}

fn keys(view: &View<'_>) -> String {
    if !view.typed.is_empty() {
        return format!(" Scan: {}", text::printable(view.typed));
    }
    let (prefix, last) = if view.start == Start::Scan { ("F", 12) } else { ("", 9) };
    let slots = match view.phases.len().min(last) {
        1 => format!("{prefix}1"),
        count => format!("{prefix}1-{prefix}{count}"),
    };
    let simulator = format!(" {slots} insert or remove a panel   Ctrl-W lock the next one  ");
    format!("{} Ctrl-C quit", if view.simulated { &simulator } else { "" })
}

#[cfg(test)]
mod tests {
    use ratatui::Terminal;
    use ratatui::backend::TestBackend;

    use super::*;

    fn render(phases: Vec<Phase>, width: u16, height: u16) -> String {
        let shift = Summary::default();
        let view = View {
            station: "a\x1b[2J",
            products: &[],
            audit: false,
            work: &Shift::default(),
            serials_left: None,
            clock: "06:00:00".into(),
            chosen_slot: None,
            expects_rework: false,
            complete: false,
            warnings: &[],
            start: Start::Scan,
            phases,
            halted: None,
            outage: None,
            shift: &shift,
            running_for: Duration::ZERO,
            typed: "",
            notice: None,
            simulated: false,
            colour: false,
        };
        let mut terminal = Terminal::new(TestBackend::new(width, height)).unwrap();
        terminal.draw(|frame| screen(frame, &view)).unwrap();
        terminal.backend().to_string()
    }

    #[test]
    fn every_slot_states_its_phase_in_words_at_80_by_24() {
        for count in 1..=crate::job::MAX_SLOTS {
            let screen = render(vec![Phase::Broken("gone".into()); count], 80, 24);
            assert_eq!(screen.matches("SLOT BROKEN").count(), count);
            assert_eq!(screen.matches("engineer.").count(), count, "{screen}");
            assert!(!screen.contains('\x1b'));
        }
    }

    #[test]
    fn a_tiny_terminal_is_drawn_as_far_as_it_goes() {
        for (width, height) in [(1, 1), (5, 3), (20, 6), (300, 100)] {
            assert_eq!(
                render(vec![Phase::Empty; 8], width, height).lines().count(),
                usize::from(height)
            );
        }
    }
}
