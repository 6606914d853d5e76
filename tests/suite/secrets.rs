//! No password appears in any output, wherever it was put.

use std::fs;

use crate::support::{Desk, Run, utf16};

/// Each has `zq` in every part, which is in no message.
const PASSWORDS: [&str; 9] = [
    "zq1",
    "zq1 zq2",
    "zq1@zq2",
    "zq1/zq2",
    "zq1@zq2/zq3",
    "zq1\"zq2'zq3\\zq4",
    "zq1?zq2=zq3&zq4=zq5#zq6",
    "1/zq1:zq2,zq3%zq4é",
    "zq1@zq2-zq3-zq4-zq5-zq6-zq7-zq8-zq9-zq1-zq2-zq3-zq4-zq5-zq6-zq7-zq8-zq9-zq1-zq2-zq3-zq4-zq5-zq6-zq7-zq8\"zq9",
];

/// The server is a socket in the desk, which is not there.
fn forms(desk: &Desk, password: &str) -> [String; 3] {
    let host = desk.path("none").display().to_string();
    [
        format!("postgresql://station:{password}@/plant?host={host}"),
        format!("postgres:///plant?host={host}&password={password}"),
        format!("host={host} password='{password}' dbname=plant"),
    ]
}

/// `line` with `secret` in the place of URL.
#[track_caller]
fn run(desk: &Desk, line: &str, secret: &str) -> Run {
    let words = line.split(' ').map(|word| word.replace("URL", secret));
    let mut command = desk.command("");
    let run: Run = command.args(words).env("PGHOST", desk.path("none")).output().unwrap().into();
    let said = run.text() + &run.stderr;
    assert!(!said.to_lowercase().contains("zq"), "{line} with {secret}:\n{said}");
    assert!(run.code.is_some_and(|code| code <= 7), "{line} with {secret}:\n{said}");
    run
}

fn job(rest: &str) -> String {
    format!(
        "schema = 1\nstation = \"a\"\npanel = \"b141ew03-vb\"\nstart = \"scan\"\n\
        [[slot]]\nbus = \"sim:slot\"\n[plant]\n{rest}\n"
    )
}

#[test]
fn no_password_is_shown_from_a_url_in_its_place_or_near_it() {
    let desk = Desk::new();
    for secret in PASSWORDS.iter().flat_map(|password| forms(&desk, password)) {
        for line in ["log URL --json", "plant URL", "line URL --json", "plant status URL --json"] {
            assert_ne!(run(&desk, line, &secret).code, Some(0));
        }
    }
}

#[test]
fn no_password_is_shown_from_a_url_that_is_mistyped() {
    let desk = Desk::new();
    for start in
        ["station:", "postgresql:station:", "postgresql//station:", "postgresql://station%3A"]
    {
        for line in ["log URL", "plant URL", "line URL", "show URL"] {
            assert_ne!(run(&desk, line, &format!("{start}zq1@host/plant")).code, Some(0));
        }
    }
}

#[test]
fn no_password_is_shown_from_any_other_argument() {
    let desk = Desk::new();
    for secret in forms(&desk, "zq1 zq2@zq3/zq4") {
        for line in [
            "URL",
            "help URL",
            "show URL --json",
            "check URL",
            "panels URL",
            "diff b141ew03-vb URL",
            "read --bus URL",
            "restore URL --bus sim:chip",
            "build b141ew03-vb --set URL",
            "build b141ew03-vb --variant=URL --json",
            "build b141ew03-vb --format URL --json",
            "log --plant=URL",
            "log --plant URL --date URL",
            "log --slot URL",
            "log --state-dir URL",
            "log --barcode URL --html report.html",
            "plant status URL URL",
        ] {
            run(&desk, line, &secret);
        }
        assert!(!fs::read_to_string(desk.path("report.html")).unwrap().contains("zq"));
    }
}

#[test]
fn a_password_that_the_shell_has_split_is_not_shown() {
    let desk = Desk::new();
    for line in ["plant status postgresql://station:zq1 zq2@server/plant", "line password=zq1 zq2"]
    {
        run(&desk, line, "").exits(2).says(&["unexpected argument"]);
    }
}

#[test]
fn a_misplaced_url_is_still_recognisable() {
    let (desk, url) = (Desk::new(), "postgresql://station:zq1@server/plant");
    run(&desk, "log URL", url).exits(2).says(&["postgresql://station:***@server/plant"]);
    run(&desk, "line URL", url).exits(3).says(&["postgresql://station:***@server/plant"]);
}

#[test]
fn text_that_only_looks_like_a_password_is_used_as_it_is() {
    let desk = Desk::new();
    let image = desk.run("build b141ew03-vb --format bin").exits(0).stdout;
    desk.write("password=1.bin", &image).run("build password=1.bin --format bin").gives(&image);
    desk.run("build b141ew03-vb -o my-password=2.bin").exits(0);
    assert_eq!(desk.read("my-password=2.bin"), image);
}

#[test]
fn no_password_is_shown_from_a_faulty_job() {
    let desk = Desk::new();
    for password in PASSWORDS {
        let [in_login, in_option, pairs] = forms(&desk, password);
        for rest in [
            format!("url = \"{in_login}&sslmode=on\""),
            format!("url = \"{in_option}\" x"),
            format!("url = \"{pairs}\""),
            format!("url = {in_login}"),
            format!("url = \"station:{password}@server/plant\""),
            format!("lease = \"{in_login}\"\noffline = \"{pairs}\""),
            format!("password = \"{password}\""),
            format!("url = \"\"\"postgresql://station:zq0\\\n{password}@server\"\"\" x"),
        ] {
            desk.write("job.toml", job(&rest));
            run(&desk, "line job.toml --dry-run --json", &rest).exits(3).says(&["job.toml"]);
        }
    }
}

#[test]
fn a_faulty_job_keeps_its_line_and_its_cause() {
    let desk = Desk::new();
    let text = job("url = \"postgresql://station:zq1 zq2@server/plant?sslmode=on\"\nlease = 0");
    for bytes in [utf16(&text.replace('\n', "\r\n")), text.into_bytes()] {
        desk.write("job.toml", bytes);
        let phrases = ["job.toml:8", "sslmode", "station:***@server", "job.toml:9", "lease = 0"];
        run(&desk, "line job.toml --dry-run", "").exits(3).says(&phrases);
    }
}

#[test]
fn a_job_that_is_given_as_a_panel_keeps_its_password() {
    let desk = Desk::new();
    desk.write("job.toml", job("url = \"postgresql://station:zq1 zq2@server/plant\" x"));
    for line in ["show job.toml", "check job.toml --json", "build job.toml"] {
        assert_ne!(run(&desk, line, "").code, Some(0));
    }
}
