//! Keeping passwords out of what is shown.

/// `text`, with the password of any URL in it starred out.
pub(crate) fn without_passwords(text: &str) -> String {
    let secret =
        regex_lite::Regex::new(r#"(://[^:/@\s]*:)\S*(@)|(?i:(password\s*=\s*["']?))[^&\s"']*"#);
    secret.map_or(String::new(), |secret| secret.replace_all(text, "$1$3***$2").into_owned())
}
