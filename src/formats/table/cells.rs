//! A table's text as tokens, and tokens as numbers despite a scanner's slips.

use crate::text;

/// How a column writes its numbers.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Base {
    Hex,
    Binary,
    Decimal,
}

impl Base {
    pub const ALL: [Self; 3] = [Self::Hex, Self::Binary, Self::Decimal];

    pub fn name(self) -> &'static str {
        match self {
            Self::Hex => "hex",
            Self::Binary => "binary",
            Self::Decimal => "decimal",
        }
    }
}

/// A word or cell, read in each base that it can be. Any other is kept, empty, to hold its place.
#[derive(Clone, Copy, Default)]
pub(super) struct Token {
    hex: Option<u16>,
    decimal: Option<u16>,
    binary: Option<u8>,
    len: u8,
}

impl Token {
    fn new(word: &str) -> Self {
        let word = word.trim_matches(['=', '"', '\'', '*', '`', ':', '(', ')', '[', ']', '$']);
        let word = text::without_0x(word).or_else(|| word.strip_suffix(['h', 'H'])).unwrap_or(word);
        let word = [".0", ".00", "."].iter().find_map(|end| word.strip_suffix(end)).unwrap_or(word);
        let word = if word.len() >= 9 {
            word.trim_end_matches('b').trim_start_matches("0b")
        } else {
            word
        };
        let mut token = Self { hex: Some(0), decimal: Some(0), binary: Some(0), len: 0 };
        for c in word.chars().filter(|&c| c != '_') {
            // "of" is a word, not 0F.
            let Some(digit) = digit(c).filter(|_| token.len < 12 && word != "of") else {
                return Self::default();
            };
            let push = |number: Option<u16>, radix: u16| {
                number.filter(|_| digit < radix)?.checked_mul(radix)?.checked_add(digit)
            };
            let binary =
                push(token.binary.map(u16::from), 2).and_then(|number| number.try_into().ok());
            token = Self {
                hex: push(token.hex, 16),
                decimal: push(token.decimal, 10),
                binary,
                len: token.len + 1,
            };
        }
        if token.is_text() { Self::default() } else { token }
    }

    pub fn is_text(&self) -> bool {
        self.len == 0
    }

    pub fn byte(&self, base: Base) -> Option<u8> {
        let (number, max_digits) = match base {
            Base::Hex => (self.hex, 2),
            Base::Binary => (self.binary.map(u16::from), 9),
            Base::Decimal => (self.decimal, 3),
        };
        number.filter(|_| self.len <= max_digits)?.try_into().ok()
    }

    pub fn address(&self, radix: u32) -> Option<usize> {
        let number = if radix == 16 { self.hex } else { self.decimal };
        number.filter(|_| self.len <= 4).map(usize::from)
    }

    /// Seven or more binary digits are a binary value and nothing else.
    pub fn is_clearly_binary(&self) -> bool {
        self.len >= 7 && self.byte(Base::Binary).is_some()
    }

    /// The base in which this token is 255, the value of six of the header's rows.
    pub fn all_ones(&self) -> Option<Base> {
        Base::ALL.into_iter().find(|&base| self.byte(base) == Some(0xFF))
    }
}

/// A hex digit, or a Latin or Cyrillic letter that text recognition puts for one.
fn digit(c: char) -> Option<u16> {
    Some(match c {
        'O' | 'o' | 'О' | 'о' => 0,
        'l' | 'I' => 1,
        'А' => 0xA,
        'В' => 0xB,
        'С' => 0xC,
        'Е' => 0xE,
        c => c.to_digit(16)? as u16,
    })
}

/// A line that is not empty.
pub(super) struct Line {
    /// Counted from 1.
    pub number: usize,
    pub tokens: Vec<Token>,
}

/// No table has rows this long; the rest of such a line is prose.
const MAX_TOKENS: usize = 96;

/// The words of some text, without markup, and with `0000 0110` as one.
fn words(text: &str) -> Vec<Token> {
    let pieces = text.split(|c: char| c.is_whitespace() || matches!(c, '|' | ';' | ','));
    let pieces = pieces
        .flat_map(|piece| piece.split('<').map(|part| part.rsplit('>').next().unwrap_or(part)));
    let is_nibble = |word: &str| word.len() == 4 && word.bytes().all(|c| c == b'0' || c == b'1');
    let mut words = pieces.filter(|word| !word.is_empty()).peekable();
    let mut tokens = Vec::new();
    while let Some(word) = words.next().filter(|_| tokens.len() < MAX_TOKENS) {
        let low = words.next_if(|next| is_nibble(word) && is_nibble(next));
        tokens
            .push(low.map_or_else(|| Token::new(word), |low| Token::new(&format!("{word}{low}"))));
    }
    tokens
}

/// One token for each word.
pub(super) fn flowing(lines: &[&str]) -> Vec<Line> {
    let line = |(text, number): (&&str, usize)| Line { number, tokens: words(text) };
    lines.iter().zip(1..).map(line).filter(|line| !line.tokens.is_empty()).collect()
}

/// One token for each stretch between wide gaps: its first word.
pub(super) fn aligned(lines: &[&str]) -> Vec<Line> {
    let line = |(text, number): (&&str, usize)| {
        let cells = text.split("  ").filter_map(|cell| words(cell).first().copied());
        Line { number, tokens: cells.take(MAX_TOKENS).collect() }
    };
    lines.iter().zip(1..).map(line).filter(|line| line.tokens.len() > 1).collect()
}

/// One token for each cell: its first word.
pub(super) fn delimited(text: &str, delimiter: u8) -> Vec<Line> {
    let mut builder = csv::ReaderBuilder::new();
    builder
        .delimiter(delimiter)
        .has_headers(false)
        .flexible(true)
        .quoting(b";,".contains(&delimiter));
    let mut reader = builder.from_reader(text.as_bytes());
    let cell = |cell: &str| {
        // A spreadsheet may group the digits of what it takes for a large decimal number.
        let ungrouped =
            (cell.len() <= 12).then(|| Token::new(&cell.replace([',', '.', ' ', '\''], "")));
        let binary = ungrouped.filter(|token| {
            token.len >= 4 && token.byte(Base::Binary).is_some() && !cell.ends_with(".00")
        });
        binary.or_else(|| words(cell).first().copied()).unwrap_or_default()
    };
    let line = |record: csv::StringRecord| {
        let position = record.position()?;
        // A record's position is that of any empty lines before it.
        let skipped = text
            .as_bytes()
            .get(position.byte() as usize..)?
            .iter()
            .take_while(|&&c| c == b'\n')
            .count();
        let tokens: Vec<Token> = record.iter().take(MAX_TOKENS).map(cell).collect();
        (tokens.len() > 1 && !tokens.iter().all(Token::is_text))
            .then(|| Line { number: position.line() as usize + skipped, tokens })
    };
    reader.records().map_while(Result::ok).filter_map(line).collect()
}
