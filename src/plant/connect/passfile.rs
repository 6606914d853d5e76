//! `~/.pgpass`: lines of `host:port:database:user:password`.

use std::path::Path;

use super::options::read_text;
use super::system;

/// The password of the first line that fits, or why there is none. Each of `hosts` is looked for in turn.
pub(super) fn look_up(file: &Path, hosts: &[&str], rest: [&str; 3]) -> Result<String, String> {
    let skipped = |why: &str| format!("{} was skipped: {why}", file.display());
    let text = read_text(file).map_err(|why| skipped(&why))?;
    if !file.metadata().is_ok_and(|found| system::is_private(&found)) {
        return Err(skipped("others may use it, and it needs mode 600"));
    }
    let lines: Vec<_> = text.lines().filter(|line| !line.starts_with('#')).map(fields).collect();
    let password = |host: &&str| {
        let wanted = [*host, rest[0], rest[1], rest[2]];
        let fits = |line: &[String]| wanted.iter().zip(line).all(|(it, is)| is == "*" || is == it);
        lines.iter().find_map(|line| line.get(4).filter(|_| fits(line)))
    };
    hosts.iter().find_map(password).cloned().ok_or_else(|| {
        let host = hosts.first().unwrap_or(&"");
        format!("{} has no line for {host}:{}", file.display(), rest.join(":"))
    })
}

fn fields(line: &str) -> Vec<String> {
    let (mut fields, mut field, mut chars) = (Vec::new(), String::new(), line.chars());
    while let Some(c) = chars.next() {
        match c {
            '\\' => field.push(chars.next().unwrap_or(c)),
            ':' => fields.push(std::mem::take(&mut field)),
            _ => field.push(c),
        }
    }
    fields.push(field);
    fields
}
