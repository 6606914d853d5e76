//! Names for a process and for a start of the system, which no later one has; and the time since then.

use std::fs;
use std::sync::LazyLock;
use std::time::Duration;

use rustix::time::{ClockId, clock_gettime};

/// What tells this start of this computer from every other.
pub(crate) fn boot() -> &'static str {
    static BOOT: LazyLock<String> = LazyLock::new(|| {
        fs::read_to_string("/proc/sys/kernel/random/boot_id").unwrap_or_default().trim().into()
    });
    &BOOT
}

/// The time since that start. Setting the clock does not move it, and it runs on through a suspend.
pub(crate) fn uptime() -> Duration {
    clock_gettime(ClockId::Boottime).try_into().unwrap_or_default()
}

/// The ID, which is used again, with the time at which the process started. `None` once it has ended.
fn name_of(id: u32) -> Option<String> {
    let status = fs::read(format!("/proc/{id}/stat")).ok()?;
    let status = String::from_utf8_lossy(&status);
    // These follow the program's name, which may hold anything. proc(5) has them as 3 and 22.
    let mut fields = status.rsplit(')').next()?.split_whitespace();
    let (state, started) = (fields.next()?, fields.nth(18)?);
    (!["Z", "X"].contains(&state)).then(|| format!("{id}/{started}/{}", boot()))
}

/// This process. The name has no space in it.
pub(crate) fn own() -> &'static str {
    static OWN: LazyLock<String> = LazyLock::new(|| {
        name_of(std::process::id()).unwrap_or_else(|| std::process::id().to_string())
    });
    &OWN
}

pub(crate) fn is_alive(name: &str) -> bool {
    let id = name.split('/').next().and_then(|id| id.parse().ok());
    name == own() || id.and_then(name_of).is_some_and(|found| found == name)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_process_is_not_taken_for_an_earlier_one_with_its_id() {
        let mut child = std::process::Command::new("sleep").arg("60").spawn().unwrap();
        let name = name_of(child.id()).unwrap();
        assert!(is_alive(&name) && is_alive(own()));
        assert!(!is_alive(&format!("{}/1/{}", child.id(), boot())));
        assert!(!is_alive(&name.replace(boot(), "an-earlier-boot")));
        child.kill().and_then(|()| child.wait()).unwrap();
        assert!(!is_alive(&name));
    }
}
