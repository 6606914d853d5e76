//! A number as programming languages, assemblers and HDLs write it.

/// The digits and the radix of a number that says its own radix.
fn marked(word: &str) -> Option<(&str, u32)> {
    const PREFIXES: [(&str, u32); 11] = [
        ("0x", 16),
        ("\\x", 16),
        ("$", 16),
        ("&h", 16),
        ("16#", 16),
        ("x\"", 16),
        ("x'", 16),
        ("0b", 2),
        ("b\"", 2),
        ("2#", 2),
        ("0o", 8),
    ];
    let after = |prefix: &str| {
        let (start, rest) = word.split_at_checked(prefix.len())?;
        (start.eq_ignore_ascii_case(prefix) && !rest.is_empty()).then_some(rest)
    };
    let verilog = || {
        let (width, rest) = word.split_once('\'')?;
        let (letter, digits) = rest.split_at_checked(1)?;
        let radix = [("h", 16), ("b", 2), ("d", 10), ("o", 8)];
        let (_, radix) = radix.into_iter().find(|(name, _)| letter.eq_ignore_ascii_case(name))?;
        width.bytes().all(|c| c.is_ascii_digit()).then_some((digits, radix))
    };
    let suffixed = || Some((word.strip_suffix(['h', 'H'])?, 16));
    // 0Bh is eleven, not a binary number.
    let prefixed =
        || PREFIXES.into_iter().find_map(|(prefix, radix)| Some((after(prefix)?, radix)));
    suffixed().or_else(prefixed).or_else(verilog)
}

fn value(digits: &str, radix: u32) -> Option<u32> {
    let digits = digits.trim_matches(['"', '\'', '#']);
    let types = ["u8", "uy", "u", "U"];
    let digits = types.iter().find_map(|name| digits.strip_suffix(name)).unwrap_or(digits);
    let mut digits = digits.chars().filter(|&c| c != '_').peekable();
    digits.peek()?;
    digits.try_fold(0u32, |sum, c| sum.checked_mul(radix)?.checked_add(c.to_digit(radix)?))
}

/// A word's value, in `radix` unless it names its own.
pub(super) fn number(word: &str, radix: u32) -> Option<u32> {
    marked(word).and_then(|(digits, own)| value(digits, own)).or_else(|| value(word, radix))
}

/// A byte, which in Java may be negative.
pub(super) fn byte(word: &str, radix: u32) -> Option<u8> {
    match word.strip_prefix('-') {
        Some(size) => Some(i8::try_from(-i64::from(number(size, radix)?)).ok()?.cast_unsigned()),
        None if radix == 16 && word.len() > 4 && !is_marked(word) => None,
        None => number(word, radix)?.try_into().ok(),
    }
}

pub(super) fn is_marked(word: &str) -> bool {
    marked(word).is_some_and(|(digits, radix)| value(digits, radix).is_some())
}

pub(super) fn is_plain(word: &str) -> bool {
    !word.is_empty() && word.bytes().all(|c| c.is_ascii_hexdigit())
}

/// True for what starts a line of data in an assembler.
pub(super) fn is_directive(word: &str) -> bool {
    let names = [".db", ".byte", "dc.b", "defb", "dcb", "fcb", "retlw"];
    names.iter().any(|name| word.eq_ignore_ascii_case(name))
}

/// True for casts and the like, which stand between the elements of a list.
pub(super) fn is_filler(word: &str) -> bool {
    const FILLERS: [&str; 14] = [
        "byte", "uint8_t", "uint8", "u8", "as", "unsigned", "char", "chr", "toByte", "sbyte", "&",
        "+", "_", "\\",
    ];
    FILLERS.contains(&word) || is_directive(word)
}
