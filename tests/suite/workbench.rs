//! The workbench's server, without a browser. `tests/browser` has its page.

use std::io::Write;
use std::net::TcpStream;
use std::time::Duration;
use std::{fs, thread};

use serde_json::{Value, json};

use crate::support::workbench::Workbench;
use crate::support::{Desk, chip_of, datasheet, edited, eventually, three_blocks};

fn bench_with(chip: &[u8]) -> (Desk, Workbench) {
    let desk = Desk::new();
    let command = desk.write("chip.bin", chip).command("workbench --no-browser --bus sim:chip.bin");
    (desk, Workbench::start(command))
}

fn old() -> Vec<u8> {
    chip_of(256, &datasheet("b156hat01-0"))
}

#[track_caller]
fn is_trouble(answer: &Value, phrase: &str) {
    assert!(
        answer["trouble"]["message"].as_str().is_some_and(|it| it.contains(phrase)),
        "{answer}"
    );
}

#[test]
fn only_its_own_page_can_write() {
    let ((desk, bench), image) = (bench_with(&old()), datasheet("b141ew03-vb"));
    let id = bench.preview(&bench.link(), &image)["plan"]["id"].to_string();
    let (own, port) =
        ("Host: {host}\nOrigin: http://{host}", bench.host.split(':').nth(1).unwrap());
    for (path, headers) in [
        ("write", own),
        ("/write", own),
        (&format!("{}/write", "0".repeat(32)), own),
        (&format!("{}/write", &bench.token[..31]), own),
        ("{token}/write", "Host: {host}"),
        ("{token}/write", "Host: {host}\nOrigin: null"),
        ("{token}/write", "Host: {host}\nOrigin: http://127.0.0.1:1"),
        ("{token}/write", "Host: {host}\nOrigin: http://{host}.example.com"),
        ("{token}/write", "Host: {host}\nOrigin: http://{host}\nOrigin: http://example.com"),
        ("{token}/write", "Origin: http://{host}"),
        ("{token}/write", &format!("Host: example.com:{port}\nOrigin: http://{{host}}")),
        ("{token}/write", &format!("Host: example.com:{port}\nOrigin: http://example.com:{port}")),
    ] {
        let head = format!("POST /{path} HTTP/1.1\n{headers}\nContent-Length: {}", id.len());
        let (status, _, said) = bench.exchange(&head, id.as_bytes());
        assert!(status == 403 && !said.contains(&bench.token), "{status} for {head}");
    }
    for (head, status) in [
        ("GET / HTTP/1.1\nHost: {host}", 403),
        ("GET /main.js HTTP/1.1\nHost: {host}", 403),
        ("GET /{token}/ HTTP/1.1\nHost: example.com", 403),
        ("GET /{token}/write HTTP/1.1\nHost: {host}", 404),
        ("GET /{token} HTTP/1.1\nHost: {host}", 303),
        ("GET /{token}/ HTTP/1.1\nHost: {host}", 200),
    ] {
        let (found, headers, _) = bench.exchange(head, b"");
        assert_eq!(found, status, "{head}");
        assert!(headers.contains("default-src 'none'") && !headers.contains("unsafe"), "{headers}");
    }
    assert_eq!((desk.read("chip.bin"), desk.log("").len()), (old(), 0));
    assert!(TcpStream::connect(format!("127.0.0.2:{port}")).is_err());
    assert_ne!(bench_with(&old()).1.token, bench.token);
}

#[test]
fn a_preview_is_written_once_with_a_backup_and_a_record() {
    let ((desk, bench), image) = (bench_with(&old()), datasheet("b141ew03-vb"));
    let verdict = bench.flash(&bench.link(), &image);
    assert_eq!((&verdict["failure"], desk.read("chip.bin")), (&json!(null), chip_of(256, &image)));
    assert_eq!(desk.log("").pop().unwrap()["result"], "pass");
    desk.run(&format!("restore {} --bus sim:chip.bin", verdict["undo"].as_str().unwrap())).exits(0);
    is_trouble(&bench.call("write", verdict["id"].clone()), "has been used");
    assert_eq!(desk.read("chip.bin"), old());
}

#[test]
fn no_request_names_a_path() {
    let (desk, bench) = bench_with(&old());
    let (secret, link) = (desk.write("secret.bin", old()).path("secret.bin"), bench.link());
    let (file, bus) = (secret.to_str().unwrap(), format!("sim:{}", secret.display()));
    for name in [file, "secret.bin", "secret.bin#1", "-", &bus, "/dev/i2c-1"] {
        is_trouble(&bench.call("open", json!({ "named": name })), "no built-in panel");
        let backup = json!({ "backup": { "link": link, "name": name } });
        is_trouble(&bench.call("open", backup), "no such backup");
        let undo = json!({ "link": link, "what": { "undo": name }, "ticked": [] });
        is_trouble(&bench.call("preview", undo), "no such backup");
    }
    for bus in [&bus, "sim:new.bin", "sim:chip.bin/../secret.bin"] {
        let link = json!({ "bus": bus, "chip": "24c02", "address": 0x50 });
        is_trouble(&bench.call("read", link), "not there");
    }
    let lock = json!({ "bus": link["bus"], "chip": "24c02", "address": 0x30 });
    is_trouble(&bench.call("read", lock), "not an EEPROM's address");
    assert_eq!(bench.post("add-donors?..%2F..%2F..%2Fout.bin", &old())["unreadable"], 0);
    let kept: Vec<_> =
        fs::read_dir(desk.path("state/edidforge/added")).unwrap().flatten().collect();
    assert!(kept.len() == 1 && kept[0].file_name().to_str().unwrap().ends_with(" out.dump"));
    assert!(!desk.path("out.bin").exists() && !desk.path("new.bin").exists());
    assert_eq!(bench.exchange("GET /{token}/../../chip.bin HTTP/1.1\nHost: {host}", b"").0, 404);
}

#[test]
fn an_upload_past_the_limit_is_refused_before_it_is_sent_and_junk_is_not_kept() {
    let (desk, bench) = bench_with(&old());
    for (name, len, limit) in [
        ("upload?a.bin", (16 << 20) + 1, "16 MB"),
        ("add-donors?a.bin", (16 << 20) + 1, "16 MB"),
        ("add-donors?a.zip", (2_u64 << 30) + 1, "2048 MB"),
    ] {
        let own = "HTTP/1.1\nHost: {host}\nOrigin: http://{host}\nContent-Length:";
        let (.., said) = bench.exchange(&format!("POST /{{token}}/{name} {own} {len}"), b"");
        is_trouble(&serde_json::from_str(&said).unwrap(), limit);
    }
    for name in ["letter.txt", "letter.zip"] {
        is_trouble(&bench.post(&format!("add-donors?{name}"), b"Dear customer"), name);
    }
    assert_eq!(fs::read_dir(desk.path("state/edidforge/added")).unwrap().count(), 0);
    desk.run("donors list --unreadable").exits(0).says(&["Every file was read"]);
}

#[test]
fn a_larger_chip_has_to_be_named_and_keeps_its_bytes_while_it_is_watched() {
    let before = chip_of(4096, &datasheet("b156hat01-0"));
    let (desk, bench) = bench_with(&before);
    let mut link = bench.link();
    assert_eq!(bench.call("read", link.clone())["trouble"]["code"], "wrong-chip");
    link["chip"] = json!("24c32");
    assert_eq!(bench.flash(&link, &three_blocks())["failure"], json!(null));
    assert_eq!(desk.read("chip.bin"), chip_of(4096, &three_blocks()));
    // To this chip, the second byte of an offset would be data.
    desk.write("next", old());
    fs::rename(desk.path("next"), desk.path("chip.bin")).unwrap();
    assert_eq!(bench.call("read", link)["trouble"]["code"], "wrong-chip");
    assert_eq!(desk.read("chip.bin"), old());
}

/// Keeps the bus watched for several looks.
fn watch(bench: &Workbench, link: &Value) -> Value {
    for _ in 0..8 {
        bench.call("look", link.clone());
        thread::sleep(Duration::from_millis(120));
    }
    bench.call("look", link.clone())
}

#[test]
fn the_watch_changes_no_chip_that_is_misnamed() {
    for (fill, faults) in [(0x00, "splits = true"), (0x55, "splits = true\nblind = true")] {
        let (desk, bench) = bench_with(&[fill; 256]);
        let mut link = bench.link();
        (link["chip"], _) = (json!("24c32"), desk.write("chip.bin.faults", faults));
        bench.call("read", link.clone());
        watch(&bench, &link);
        assert_eq!(desk.read("chip.bin"), [fill; 256]);
    }
}

#[test]
fn a_change_to_any_block_ends_the_era_of_a_pass() {
    for (chip, size, faults) in
        [("24c04", 512, ""), ("24c32", 4096, ""), ("24c32", 4096, "blind = true")]
    {
        let (desk, bench) = bench_with(&chip_of(size, &[]));
        let mut link = bench.link();
        (link["chip"], _) = (json!(chip), desk.write("chip.bin.faults", faults));
        let verdict = bench.flash(&link, &three_blocks());
        assert_eq!(watch(&bench, &link)["era"], verdict["era"]);
        overwrite(&desk, &edited(&three_blocks(), 300, &[0x5A]));
        eventually("the change", || bench.call("look", link.clone())["era"] != verdict["era"]);
    }
}

/// The file stays the same one, so nothing but its bytes tells of a change.
fn overwrite(desk: &Desk, bytes: &[u8]) {
    fs::File::options().write(true).open(desk.path("chip.bin")).unwrap().write_all(bytes).unwrap();
}

#[test]
fn where_nacks_are_hidden_the_pass_of_a_large_chip_with_no_header_is_not_the_next_panels() {
    for original in [edited(&old(), 1, &[0]), Vec::new()] {
        let (desk, bench) = bench_with(&chip_of(4096, &original));
        let mut link = bench.link();
        (link["chip"], _) = (json!("24c32"), desk.write("chip.bin.faults", "blind = true"));
        let backup = bench.flash(&link, &datasheet("b141ew03-vb"))["undo"].clone();
        let undo = json!({ "link": link, "what": { "undo": backup }, "ticked": [] });
        let verdict = bench.call("write", bench.call("preview", undo)["plan"]["id"].clone());
        assert_eq!(
            (&verdict["failure"], &verdict["era"]),
            (&json!(null), &watch(&bench, &link)["era"])
        );
        overwrite(&desk, &datasheet("b121ew04-v2"));
        eventually("the change", || bench.call("look", link.clone())["era"] != verdict["era"]);
    }
}

#[test]
fn where_nacks_are_hidden_a_panel_is_still_seen_to_leave() {
    let desk = Desk::new();
    desk.write("chip.bin", old()).write("chip.bin.faults", "blind = true");
    let bench = Workbench::start(desk.command("workbench --no-browser --bus sim:chip.bin"));
    let look = || bench.call("look", bench.link());
    let first = look();
    desk.write("chip.bin", chip_of(256, &[]));
    eventually("the change", || look()["presence"] == "unsure");
    assert!(first["presence"] == "present" && first["visit"] != look()["visit"]);
    let verdict = bench.flash(&bench.link(), &datasheet("b141ew03-vb"));
    assert_eq!((&verdict["failure"], &verdict["era"]), (&json!(null), &look()["era"]));
}

#[cfg(unix)]
#[test]
fn the_browser_gets_a_ticket_that_works_once() {
    use std::os::unix::fs::PermissionsExt;

    let desk = Desk::new();
    desk.write("xdg-open", "#!/bin/sh\necho \"$1\" >opened\n");
    fs::set_permissions(desk.path("xdg-open"), fs::Permissions::from_mode(0o755)).unwrap();
    let mut command = desk.command("workbench --demo");
    command.env("PATH", desk.path(""));
    let bench = Workbench::start(command);
    let opened = || fs::read_to_string(desk.path("opened")).unwrap_or_default();
    eventually("the browser", || opened().ends_with('\n'));
    assert!(!opened().contains(&bench.token));
    let path = opened().trim().replace(&format!("http://{}", bench.host), "");
    let visit = || bench.exchange(&format!("GET {path} HTTP/1.1\nHost: {{host}}"), b"");
    assert!(visit().1.contains(&format!("location: http://{}/{}/", bench.host, bench.token)));
    assert_eq!(visit().0, 403);
}

#[test]
fn without_arguments_a_script_still_gets_the_usage() {
    Desk::new().run("").exits(2).says(&["Usage"]);
}
