//! Running the binary in a folder of its own, and the images that tests compare with.

pub mod donors;
pub mod panels;
pub mod rig;
pub mod station;
#[cfg_attr(unix, path = "linux.rs")]
#[cfg_attr(windows, path = "windows.rs")]
pub mod system;
pub mod workbench;

use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, Output, Stdio};
use std::time::{Duration, Instant};

use serde_json::Value;

pub use system::signal;

pub const BINARY: &str = env!("CARGO_BIN_EXE_edidforge");
pub const BLANK: [u8; 256] = [0xFF; 256];

pub fn project(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(path)
}

pub fn unhex(text: &str) -> Vec<u8> {
    let digits: String = text.split_whitespace().collect();
    (0..digits.len())
        .step_by(2)
        .map(|at| u8::from_str_radix(&digits[at..at + 2], 16).unwrap())
        .collect()
}

pub fn hex(bytes: &[u8], separator: &str) -> String {
    bytes.iter().map(|byte| format!("{byte:02x}")).collect::<Vec<_>>().join(separator)
}

/// One of the seven images that the datasheets specify.
pub fn datasheet(name: &str) -> Vec<u8> {
    unhex(&fs::read_to_string(project(&format!("tests/fixtures/datasheets/{name}.hex"))).unwrap())
}

/// `bytes` with every block's checksum set.
pub fn sealed(mut bytes: Vec<u8>) -> Vec<u8> {
    for block in bytes.chunks_mut(128) {
        block[127] = block[..127].iter().fold(0u8, |sum, &byte| sum.wrapping_sub(byte));
    }
    bytes
}

pub fn edited(bytes: &[u8], at: usize, new: &[u8]) -> Vec<u8> {
    let mut bytes = bytes.to_vec();
    bytes[at..at + new.len()].copy_from_slice(new);
    bytes
}

/// A base block with a CTA extension.
pub fn two_blocks() -> Vec<u8> {
    sealed(
        [edited(&datasheet("b141ew01-v4-0a"), 126, &[1]), edited(&[0; 128], 0, &[2, 3, 4])]
            .concat(),
    )
}

/// With a DisplayID block behind it.
pub fn three_blocks() -> Vec<u8> {
    let displayid = edited(&[0; 128], 0, &[0x70, 0x20, 0x00, 0x02, 0x00, 0xDE]);
    sealed([edited(&two_blocks(), 126, &[2]), displayid].concat())
}

/// A chip of `size` bytes that starts with `contents`.
pub fn chip_of(size: usize, contents: &[u8]) -> Vec<u8> {
    edited(&vec![0xFF; size], 0, contents)
}

pub fn utf16(text: &str) -> Vec<u8> {
    format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect()
}

/// Waits for something that has to happen; the limit only keeps a broken test from hanging.
#[track_caller]
pub fn eventually(what: &str, mut happened: impl FnMut() -> bool) {
    let start = Instant::now();
    while !happened() {
        assert!(start.elapsed() < Duration::from_secs(60), "never happened: {what}");
        std::thread::sleep(Duration::from_millis(1));
    }
}

/// An empty working folder, which is also the home of the state folder.
pub struct Desk(tempfile::TempDir);

impl Desk {
    pub fn new() -> Self {
        // Messages quote this path, and tests search them: no word, number or marker may turn up in it.
        let name: String =
            (0..12).map(|_| fastrand::choice(['h', 'j', 'k', 'v', 'w']).unwrap()).collect();
        Self(tempfile::Builder::new().prefix(&name).rand_bytes(0).tempdir().unwrap())
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, contents: impl AsRef<[u8]>) -> &Self {
        fs::write(self.path(name), contents).unwrap();
        self
    }

    /// Puts one of the scripts in `tests/fixtures/hooks` here.
    pub fn with_hook(self, name: &str) -> Self {
        let file = format!("{name}.{}", system::SCRIPT);
        self.write(&file, fs::read(project("tests/fixtures/hooks").join(&file)).unwrap());
        self
    }

    pub fn read(&self, name: &str) -> Vec<u8> {
        fs::read(self.path(name)).unwrap()
    }

    /// `line` is split at spaces.
    pub fn command(&self, line: &str) -> Command {
        let mut command = Command::new(BINARY);
        command.args(line.split_whitespace()).current_dir(self.0.path()).env_clear();
        command
            .envs(system::basic_environment())
            .env(system::STATE_HOME, self.path("state"))
            .env("TZ", "UTC0");
        command.stdin(Stdio::null()).stdout(Stdio::piped()).stderr(Stdio::piped());
        command
    }

    pub fn run(&self, line: &str) -> Run {
        self.command(line).output().unwrap().into()
    }

    /// The image that a file with these contents gives.
    pub fn build(&self, contents: impl AsRef<[u8]>) -> Run {
        self.write("source", contents).run("build source --format bin")
    }

    pub fn log(&self, filter: &str) -> Vec<Value> {
        let lines = self.run(&format!("log --format jsonl {filter}")).exits(0).text();
        lines.lines().map(|line| serde_json::from_str(line).unwrap()).collect()
    }
}

pub struct Run {
    pub code: Option<i32>,
    pub stdout: Vec<u8>,
    pub stderr: String,
}

impl From<Output> for Run {
    fn from(output: Output) -> Self {
        Self {
            code: output.status.code(),
            stdout: output.stdout,
            stderr: String::from_utf8(output.stderr).unwrap(),
        }
    }
}

impl Run {
    pub fn text(&self) -> String {
        String::from_utf8_lossy(&self.stdout).into_owned()
    }

    pub fn json(&self) -> Value {
        serde_json::from_slice(&self.stdout).unwrap()
    }

    #[track_caller]
    pub fn exits(self, code: i32) -> Self {
        assert_eq!(self.code, Some(code), "{}{}", self.text(), self.stderr);
        self
    }

    /// Each of `phrases` is on standard output or standard error.
    #[track_caller]
    pub fn says(self, phrases: &[&str]) -> Self {
        let all = self.text() + &self.stderr;
        phrases.iter().for_each(|phrase| assert!(all.contains(phrase), "no {phrase:?} in:\n{all}"));
        self
    }

    #[track_caller]
    pub fn gives(self, bytes: &[u8]) -> Self {
        let run = self.exits(0);
        assert_eq!(hex(&run.stdout, " "), hex(bytes, " "));
        run
    }
}
