//! Debian's edid-decode has to read back the physical values that went in, and to fail the files
//! that `check --strict` fails.

use std::process::Command;

use edidforge::panel::Panel;

use crate::strict::{conforming, template_with};
use crate::support::{Desk, Run};

mod mutation;

/// What edid-decode says of a SOURCE, with its spacing evened out.
fn decoded(desk: &Desk, source: &str) -> Run {
    desk.run(&format!("build {source} -o edid.bin")).exits(0);
    let mut run =
        Run::from(Command::new("edid-decode").arg(desk.path("edid.bin")).output().unwrap());
    run.stdout = run.text().split_whitespace().collect::<Vec<_>>().join(" ").into();
    assert!(!run.text().contains("should be"), "{}", run.text());
    run
}

#[test]
#[ignore = "needs edid-decode"]
fn the_built_in_panels_read_back() {
    let cases: [(&str, &[&str]); 7] = [
        (
            "b141ew03-vb",
            &[
                "Model: 15172",
                "1280x800 60.00",
                "71.110000 MHz",
                "59.260000 MHz",
                "304 mm x 190 mm",
                "'GM521'",
                "0x27 0x35 0x41",
            ],
        ),
        (
            "b141ew01-v4#0A",
            &["71.400000 MHz", "Hback 85", "'XU295'", "EEDID Revision: 3", "0x21 0x2e 0x39"],
        ),
        ("b141ew01-v4#2A", &["0x25 0x33 0x3e"]),
        ("b141ew01-v4#4A", &["0x21 0x2f 0x3a"]),
        (
            "b121ew04-v2",
            &[
                "week 1 of 2007",
                "71.450000 MHz",
                "261 mm x 163 mm",
                "Green: 0.3300, 0.5751",
                "Empty Descriptor",
            ],
        ),
        (
            "b170pw03-v9",
            &["1440x900 59.9955", "96.300000 MHz", "37 cm x 23 cm", "LVDS Channels: 2"],
        ),
        (
            "b156hat01-0",
            &[
                "Revision: 1.4",
                "DisplayPort",
                "channel: 6",
                "1920x1080 60.04",
                "Hpol P",
                "Vsync 14",
                "9F8C8",
            ],
        ),
    ];
    cases.iter().for_each(|(source, phrases)| drop(decoded(&Desk::new(), source).says(phrases)));
}

#[test]
#[ignore = "needs edid-decode"]
fn generated_panels_read_back() {
    let desk = Desk::new();
    for seed in 0..200 {
        let rng = &mut fastrand::Rng::with_seed(seed);
        let maker: String = (0..3).map(|_| rng.uppercase()).collect();
        let name: String = (0..rng.usize(1..14)).map(|_| rng.alphanumeric()).collect();
        let (code, serial, week, year) =
            (rng.u16(..), rng.u32(1..), rng.u8(1..54), rng.u16(2007..2027));
        let (gamma, clock) =
            (f64::from(rng.u16(100..355)) / 100.0, f64::from(rng.u16(1000..)) / 100.0);
        let [width, height, mm_x, mm_y] = [4096, 4096, 2500, 2500].map(|end| rng.u16(100..end));
        let [h_porch, h_sync, h_back, v_porch, v_sync, v_back] =
            [1024, 1024, 2000, 64, 64, 3000].map(|end| rng.u16(1..end));
        let ([x, y], positive) = ([rng.u32(..1024), rng.u32(..1024)], rng.bool());
        let (low_hz, high_khz, bits) = (rng.u16(1..256), rng.u16(30..511), 6 + 2 * rng.u8(..6));
        let text = format!(
            "schema = 1\nproduct = {{ manufacturer = '{maker}', code = {code}, serial = {serial}, week = {week}, year = {year} }}\n\
             display = {{ edid_version = '1.4', size_mm = [{mm_x}, {mm_y}], gamma = {gamma:?}, bits_per_color = {bits} }}\n\
             color = {{ red = [0.6, 0.3], green = [0.3, 0.6], blue = [{:?}, {:?}], white = [0.3, 0.3] }}\n\
             [[timing]]\npixel_clock_mhz = {clock:?}\nvsync_polarity = '{}'\n\
             horizontal = {{ active = {width}, blanking = {}, front_porch = {h_porch}, sync_width = {h_sync} }}\n\
             vertical = {{ active = {height}, blanking = {}, front_porch = {v_porch}, sync_width = {v_sync} }}\n\
             [[descriptor]]\nname = '{name}'\n[[descriptor]]\nkind = 'range-limits'\nformula = 'none'\n\
             vertical_hz = [{low_hz}, 300]\nhorizontal_khz = [30, {high_khz}]\nmax_pixel_clock_mhz = 660",
            f64::from(x) / 1024.0,
            f64::from(y) / 1024.0,
            if positive { "positive" } else { "negative" },
            h_porch + h_sync + h_back,
            v_porch + v_sync + v_back,
        );
        decoded(desk.write("p.toml", text), "p.toml").says(&[
            &format!("Manufacturer: {maker} Model: {code} Serial Number: {serial} Made in: week {week} of {year}"),
            &format!("color channel: {bits} "),
            &format!("{} cm x {} cm Gamma: {gamma:.2}", (mm_x + 5) / 10, (mm_y + 5) / 10),
            &format!("Blue : 0.{:04}, 0.{:04}", x * 10000 / 1024, y * 10000 / 1024),
            &format!("DTD 1: {width}x{height} "),
            &format!("{clock:.6} MHz ({mm_x} mm x {mm_y} mm) Hfront {h_porch} Hsync {h_sync} Hback {h_back} Hpol N"),
            &format!("Vfront {v_porch} Vsync {v_sync} Vback {v_back} Vpol {}", if positive { 'P' } else { 'N' }),
            &format!("Name: '{name}'"),
            &format!("{low_hz}-300 Hz V, 30-{high_khz} kHz H, max dotclock 660 MHz"),
        ]);
    }
}

#[test]
#[ignore = "needs edid-decode"]
fn the_rarer_keys_read_back() {
    let limits = "kind = 'range-limits'\nvertical_hz = [50, 75]\nhorizontal_khz = [30, 80]\nmax_pixel_clock_mhz = 170";
    let cases: [(&str, String, &[&str]); 10] = [
        ("input = 'analog'\nsignal_level = '0.714/0.286'\nsync_on_green = true\ncolor_type = 'monochrome'\nsuspend = true", "kind = 'dummy'".into(), &["0.714 : 0.286", "SyncOnGreen", "Monochrome", "DPMS levels: Suspend"]),
        ("aspect_ratio = 1.78\ninterface = 'hdmi-b'\ncolor_encoding = 'rgb+ycbcr422'\ncontinuous_frequency = true", "serial = 'S1'".into(), &["Aspect ratio: 1.78", "HDMI-b", "RGB 4:4:4, YCrCb 4:2:2", "continuous frequency", "Serial Number: 'S1'"]),
        ("established_timings = ['800x600@72', '1152x870@75']\nstandard_timings = ['1440x900@75']", "text = 'T'".into(), &["800x600 72.1", "1152x870 75.0", "1440x900 74.9", "String: 'T'"]),
        ("", format!("{limits}\nformula = 'secondary-gtf'\ngtf = {{ start_khz = 64, c = 40.5, m = 600, k = 128, j = 20 }}"), &["Start frequency: 64 kHz", "C: 40.5%", "M: 600%/kHz", "K: 128", "J: 20.0%"]),
        ("", format!("{limits}\nformula = 'cvt'\ncvt = {{ clock_trim_mhz = 0.75, max_width = 2560, aspects = ['16:9', '5:4'], preferred_aspect = '16:10', reduced_blanking = true, scaling = ['v-shrink'], preferred_hz = 72 }}"), &["169.25 MHz", "per line: 2560", "ratios: 16:9 5:4", "Preferred aspect ratio: 16:10", "reduced blanking", "Vertical shrink", "refresh: 72 Hz"]),
        ("", "kind = 'white-points'\nfirst = { index = 1, white = [0.25, 0.5], gamma = 1.8 }\nsecond = { index = 2, white = [0.3135, 0.329], gamma = 2.4 }".into(), &["Index: 1 White: 0.2500, 0.5000 Gamma: 1.80", "Index: 2 White: 0.3134, 0.3291 Gamma: 2.40"]),
        ("", "kind = 'standard-timings'\nmodes = ['1920x1080@60']".into(), &["Standard Timing Identifications", "1920x1080 60.0"]),
        ("", "kind = 'color-management'\nred_a3 = 1.5\nred_a2 = 2\ngreen_a3 = 3\ngreen_a2 = 4\nblue_a3 = 5\nblue_a2 = 6.25".into(), &["Red a3 : 1.50", "Blue a2 : 6.25"]),
        ("", "kind = 'cvt-codes'\nsecond = { lines = 1080, aspect = '16:9', preferred_hz = 75, hz_75 = true }".into(), &["1920x1080 74.9", "preferred vertical rate"]),
        ("", "kind = 'established-timings'\nmodes = ['640x350@85', '1400x1050@60rb', '1920x1440@75']".into(), &["640x350 85.0", "1400x1050 59.94", "1920x1440 75.0"]),
    ];
    for (display, descriptor, phrases) in cases {
        let text = format!(
            "schema = 1\nproduct = {{ manufacturer = 'AUO', code = 1, year = 2020 }}\n[display]\nedid_version = '1.4'\nsize_mm = [344, 193]\n{display}\n\
             [[timing]]\nmodeline = '70 1366 1414 1446 1486 768 771 777 790'\n[[descriptor]]\n{descriptor}"
        );
        decoded(Desk::new().write("p.toml", text), "p.toml").says(phrases);
    }
}

#[test]
#[ignore = "needs edid-decode"]
fn generated_extensions_read_back() {
    let desk = Desk::new();
    let base = desk.run("import b156hat01-0").text();
    for seed in 0..100 {
        let rng = &mut fastrand::Rng::with_seed(seed);
        let [width, height, porch, sync, back] =
            [8000, 5000, 2000, 500, 900].map(|end| rng.u16(10..end));
        let (khz, low, high, tmds) =
            (rng.u32(10_000..3_000_000), rng.u8(1..64), rng.u16(100..256), 5 * rng.u16(70..121));
        let (vic, channels, nits, code) =
            (rng.u8(1..65), rng.u8(1..9), 50 << rng.u8(1..6), rng.u16(..));
        let axis = |active| {
            format!(
                "{{ active = {active}, blanking = {}, front_porch = {porch}, sync_width = {sync} }}",
                porch + sync + back
            )
        };
        let timing = |khz: u32| {
            format!(
                "[[extension.timing]]\npixel_clock_mhz = {:?}\nhorizontal = {}\nvertical = {}\nhsync_polarity = 'positive'",
                f64::from(khz) / 1000.0,
                axis(width),
                axis(height)
            )
        };
        let text = format!(
            "{base}\n[[extension]]\nkind = 'cta'\nblock = [{{ kind = 'video', vics = [{vic}] }}, {{ kind = 'audio', format = [{{ channels = {channels}, rates_khz = [48], bits = [24] }}] }},\
             {{ kind = 'hdmi', physical_address = '1.2.3.4' }}, {{ kind = 'hdmi-forum', max_tmds_mhz = {tmds}, vertical_hz = [{low}, {high}] }},\
             {{ kind = 'amd', vertical_hz = [{low}, {high}] }}, {{ kind = 'colorimetry', spaces = ['bt2020-rgb'] }}, {{ kind = 'ycbcr420-video', vics = [97] }},\
             {{ kind = 'hdr-static', eotfs = ['pq'], max_luminance = {nits} }}]\n\
             [[extension]]\nkind = 'displayid'\n{}\n[[extension]]\nkind = 'displayid'\nversion = '2.0'\n\
             block = [{{ kind = 'product', oui = '12-34-56', code = {code}, year = 2024, name = 'N{seed}' }}, {{ kind = 'range-limits', pixel_clock_mhz = [100.5, 900], vertical_hz = [{low}, {high}] }}]\n{}",
            timing(khz / 10 * 10),
            timing(khz)
        );
        desk.write("p.toml", text).run("build p.toml -o edid.bin").exits(0);
        let mut run =
            Run::from(Command::new("edid-decode").arg(desk.path("edid.bin")).output().unwrap());
        run.stdout = run.text().split_whitespace().collect::<Vec<_>>().join(" ").into();
        assert!(!run.text().contains("should be"));
        run.says(&[
            &format!("VIC {vic}:"), &format!("Max channels: {channels} Supported sample rates (kHz): 48 Supported sample sizes (bits): 24"),
            "physical address: 1.2.3.4", &format!("Character Rate: {tmds} MHz"), &format!("VRRmin: {low} Hz VRRmax: {high} Hz"),
            &format!("Minimum Refresh Rate: {low} Hz Maximum Refresh Rate: {high} Hz"), "BT2020RGB", "4:2:0 Video Data Block: VIC 97",
            "ST2084", &format!("({nits}.000 cd/m^2)"), &format!("DTD: {width}x{height} "),
            &format!("{:.6} MHz", f64::from(khz) / 1000.0), &format!("{:.6} MHz", f64::from(khz / 10) / 100.0),
            &format!("Hfront {porch} Hsync {sync} Hback {back} Hpol P Vfront {porch} Vsync {sync} Vback {back} Vpol N"),
            &format!("Product Code: {code} "), &format!("N{seed}"), &format!("{low} Hz"), "100500",
        ]);
    }
}

/// What `edid-decode --check` holds against a file: nothing, if it passes. `None` if it crashes.
fn failures(desk: &Desk, name: &str) -> Option<String> {
    let output = Command::new("edid-decode").arg("--check").arg(desk.path(name)).output().unwrap();
    output.status.code()?;
    let text = String::from_utf8_lossy(&output.stdout);
    assert!(text.contains("EDID conformity: "), "{text}");
    Some(text.split_once("\nFailures:").unwrap_or_default().1.to_owned())
}

#[test]
#[ignore = "needs edid-decode"]
fn oracle_passes_the_template_and_the_examples() {
    let desk = Desk::new();
    let plain = conforming().into_iter().map(|text| (text, ""));
    for (text, variant) in plain.chain([(template_with(&["[variant"]), "#B")]) {
        desk.write("p.toml", &text).run(&format!("build p.toml{variant} -o edid.bin")).exits(0);
        assert_eq!(failures(&desk, "edid.bin").unwrap(), "", "{text}");
    }
}

/// `ORACLE_FILES` gives the number of files, for a longer run.
#[test]
#[ignore = "needs edid-decode"]
fn oracle_fails_the_files_that_strict_fails() {
    let count = std::env::var("ORACLE_FILES").map_or(2000, |count| count.parse().unwrap());
    let (desk, mutator) = (Desk::new(), mutation::Mutator::new(&conforming()));
    let built = (0..).filter_map(|seed| {
        let (text, changes) = mutator.file(&mut fastrand::Rng::with_seed(seed));
        let image = Panel::parse(text.as_bytes()).and_then(|panel| panel.build()).ok()?;
        desk.write(&format!("{seed}.bin"), image.as_bytes());
        Some((format!("{seed}.bin"), changes))
    });
    let files: Vec<(String, String)> = built.take(count).collect();
    let (mut failed, mut differences) = (0, Vec::new());
    for some in files.chunks(1000) {
        let names = some.iter().map(|file| &file.0);
        let ours =
            Run::from(desk.command("check --strict --json").args(names).output().unwrap()).json();
        for (index, (name, changes)) in some.iter().enumerate() {
            let findings = &ours["results"][index]["findings"];
            let is_failed = findings[0]["severity"] == "error";
            let Some(theirs) = failures(&desk, name) else {
                println!("edid-decode crashes on {name}: {changes}");
                continue;
            };
            failed += usize::from(is_failed);
            if is_failed == theirs.is_empty() {
                differences.push(format!("{name}: {changes}\n  {}\n  {theirs:?}", findings[0]));
            }
        }
    }
    println!("{failed} of {count} files fail");
    assert!(differences.is_empty(), "{} differ:\n{}", differences.len(), differences.join("\n"));
    assert!((count / 4..count * 3 / 4).contains(&failed), "both verdicts have to be common");
}
