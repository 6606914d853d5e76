//! Finding a password in text that may be a URL or `key=value` pairs, however faulty.

use std::ops::Range;
use std::sync::LazyLock;

use regex_lite::Regex;

/// What stands before a URL's password: its scheme and user, or the user alone where a URL belongs.
const LOGIN: &str = r#"(?i)(?:://|postgres(?:ql)?:/)[^:]*?(?::|%3a)|postgres(?:ql)?//[^:]*:|^\s*(?:[\w.]*url\s*=\s*["']?)?[\w.@-]+:[^/\s]"#;
const KEY: &str = r#"(?i)password["']?\s*=\s*"#;

fn find(pattern: &Option<Regex>, text: &str) -> Option<Range<usize>> {
    Some(pattern.as_ref()?.find(text)?.range())
}

/// Any character may be part of a password that was not escaped, so the most that could be one is
/// taken: up to the last @, or all that follows `password=`.
fn password_in(text: &str) -> Option<Range<usize>> {
    static PATTERNS: LazyLock<[Option<Regex>; 2]> =
        LazyLock::new(|| [LOGIN, KEY].map(|pattern| Regex::new(pattern).ok()));
    // Every argument of every command comes here, and most are not worth compiling the patterns for.
    if !(text.contains(":/") || text.contains('@') || text.to_lowercase().contains("password")) {
        return None;
    }
    let in_login = find(&PATTERNS[0], text).and_then(|found| {
        let lead = &text[found.clone()];
        let user = lead.split_once(":/").map(|(_, user)| user.strip_prefix('/').unwrap_or(user));
        let start = if user.is_some() { found.end } else { found.start + lead.find(':')? + 1 };
        if let Some(length) = text[start..].rfind('@') {
            return Some(start..start + length);
        }
        // The URL may have been cut short, unless this is a port or a part of its path.
        let after_digits = text[start..].trim_start_matches(|c: char| c.is_ascii_digit());
        let is_port = after_digits.chars().next().is_none_or(|c| "/?,\"' ".contains(c));
        (!is_port && !user?.contains(['@', '[', '/', ' '])).then_some(start..text.len())
    });
    match (in_login, find(&PATTERNS[1], text)) {
        (Some(login), Some(key)) => Some(login.start.min(key.end)..text.len()),
        (None, Some(key)) => Some(key.end..text.len()),
        (login, None) => login,
    }
}

/// One line or one argument, with any password in it starred out.
pub(crate) fn without_passwords(text: &str) -> String {
    match password_in(text).filter(|found| !found.is_empty()) {
        Some(found) => format!("{}***{}", &text[..found.start], &text[found.end..]),
        None => text.into(),
    }
}

#[cfg(test)]
mod tests {
    use super::without_passwords;

    #[test]
    fn a_password_is_starred_whatever_is_in_it() {
        for (text, shown) in [
            ("postgresql://u:a b@c/d?e\"@host/db", "postgresql://u:***@host/db"),
            ("postgresql://u@site:/a@host", "postgresql://u@site:***@host"),
            ("postgresql//u:a@host/db", "postgresql//u:***@host/db"),
            ("postgresql://u%3Aa@host/db", "postgresql://u%3A***@host/db"),
            ("postgres://u:cut", "postgres://u:***"),
            ("postgres://u:a password=b@host", "postgres://u:***"),
            ("postgres://host/db?password=a&b", "postgres://host/db?password=***"),
            ("host=h PASSWORD = 'a b'", "host=h PASSWORD = ***"),
            ("url = \"u:é@host\"", "url = \"u:***@host\""),
        ] {
            assert_eq!(without_passwords(text), shown);
        }
    }

    #[test]
    fn text_without_a_password_is_left_alone() {
        for text in [
            "url = \"postgresql://u@host:5432/db?sslmode=on\"",
            "postgresql://a:1,b:2/db",
            "postgresql://[::1]/db",
            "postgresql:///db?sslrootcert=C:root.crt",
            "bus = \"sim:slot\" # timing: 1280x800@60",
        ] {
            assert_eq!(without_passwords(text), text);
        }
    }
}
