//! What bus analysers and I2C tools print of a read.

use crate::readers::{each, gives, other, read, refuses};
use crate::support::{Desk, edited, hex, three_blocks, two_blocks};

/// A seven-bit address, whether it is read, and the data.
type Transfer = (u8, bool, Vec<u8>);

/// How a host reads these offsets, `len` bytes at a time, while another chip is in use too.
pub fn reads(image: &[u8], offsets: impl IntoIterator<Item = usize>, len: usize) -> Vec<Transfer> {
    let one = |at: usize| {
        let segment = (at > 255).then(|| (0x30, false, vec![(at / 256) as u8]));
        let read = [(0x50, false, vec![at as u8]), (0x50, true, image[at..at + len].to_vec())];
        segment.into_iter().chain(read).chain([(0x37, true, vec![0x6E, 0x80, 0xBE])])
    };
    offsets.into_iter().flat_map(one).collect()
}

pub fn in_every_tool(transfers: &[Transfer]) -> Vec<String> {
    let all = |heading: &str, one: fn(usize, u8, bool, &[u8]) -> String| {
        let lines = transfers.iter().zip(0..).map(|((at, read, data), n)| one(n, *at, *read, data));
        heading.to_owned() + &lines.collect::<String>()
    };
    fn word(read: bool) -> &'static str {
        if read { "Read" } else { "Write" }
    }
    fn eight(at: u8, read: bool) -> u8 {
        at * 2 + u8::from(read)
    }
    vec![
        all("I2C>[0xa0 0x00][0xa1 r:128]\n", |_, at, read, data| {
            let (at, word) = (eight(at, read), word(read).to_uppercase());
            let data = hex(data, " ACK 0x");
            format!("I2C START BIT\nWRITE: 0x{at:02X} ACK\n{word}: 0x{data}\nNACK\nI2C STOP BIT\n")
        }),
        all("", |_, at, read, data| {
            let rows = data.chunks(8).map(|row| each(row, |v| format!(" 0x{v:02X} ACK")) + "\n");
            let (at, rows) = (eight(at, read), rows.collect::<String>());
            format!(
                "I2C START\nTX: 0x{at:02X} ACK{}{rows}I2C STOP\n",
                if read { "\nRX:" } else { "" }
            )
        }),
        all("", |_, at, read, data| {
            format!("[0x{:02X}+0x{}+]\n", eight(at, read), hex(data, "+0x"))
        }),
        all("", |n, at, read, data| {
            let (mark, word) = (format!("{n}-{} i2c-1:", n + 50), word(read));
            let data =
                each(data, |v| format!("{mark} 1\n{mark} Data {word}: {v:02X}\n{mark} ACK\n"));
            format!(
                "{mark} Start\n{mark} {word}\n{mark} Address {word}: {at:02X}\n{mark} ACK\n{data}"
            )
        }),
        all("Time [s],Packet ID,Address,Data,Read/Write,ACK/NAK\n", |n, at, read, data| {
            each(data, |v| {
                format!("0.{n},{n},0x{:02X},0x{v:02X},{},ACK\n", eight(at, read), word(read))
            })
        }),
        all("", |n, at, read, data| {
            each(data, |v| format!("0.{n},{n},{at},{v},{},ACK\n", word(read)))
        }),
        all(
            "name,type,start_time,duration,\"ack\",\"address\",\"read\",\"data\"\n",
            |n, at, read, data| {
                let data =
                    each(data, |v| format!("\"I2C\",\"data\",0.{n},1e-05,true,,,0x{v:02X}\n"));
                format!("\"I2C\",\"address\",0.{n},1e-05,true,0x{at:02X},{read},\n{data}")
            },
        ),
        all("", |n, at, read, data| {
            let data = each(data, |v| format!("0.{n},I2C,0x{v:02X} + ACK\n"));
            format!("0.{n},I2C,Setup {} to [0x{:02X}] + ACK\n{data}", word(read), eight(at, read))
        }),
        all("# Level,Index,m:s.ms.us,Dur,Len,Err,S/P,Addr,Record,Data\n", |n, at, read, data| {
            let (len, word, data) = (data.len(), word(read), hex(data, " "));
            format!("0,{n},0:01.2,20 us,{len} B,,SP,{at:02X},{word} Transaction,{data}*\n")
        }),
        all("", |n, at, read, data| {
            let (len, word, data) = (data.len(), word(read), hex(data, " "));
            format!("{n}  0:01.2  20 us  {len} B  SP  {at:02X}  {word} Transaction  {data}\n")
        }),
        all("", |_, at, read, data| {
            let (letter, joint) = if read { ('r', '\n') } else { ('w', ' ') };
            format!(
                "$ i2ctransfer -y 1 {letter}{}@0x{at:x}{joint}0x{}\n",
                data.len(),
                hex(data, " 0x")
            )
        }),
        all("", |_, at, read, data| {
            format!("12:50:30 S {at:02X} {} A {} N P\n", &word(read)[..1], hex(data, " A "))
        }),
    ]
}

#[test]
fn a_transcript_puts_each_byte_at_its_offset() {
    let image = three_blocks();
    let probed = [reads(&image, [0], 8), reads(&image, [126], 1)].concat();
    for transfers in [
        reads(&image, [0, 128, 256], 128),
        reads(&image, [256, 0, 0, 128], 128),
        [probed, reads(&image, (0..384).step_by(16), 16)].concat(),
        reads(&image, 0..384, 1),
    ] {
        in_every_tool(&transfers).iter().for_each(|text| drop(gives(text, &[&image])));
    }
}

#[test]
fn a_transcript_of_two_displays_gives_both() {
    let (a, b) = (two_blocks(), other());
    let transfers = [&a, &b].map(|image| reads(image, (0..256).step_by(8), 8)).concat();
    in_every_tool(&transfers).iter().for_each(|text| drop(gives(text, &[&a, &b])));
}

/// Two buses' transfers in turn, in each tool that names the bus.
fn on_two_buses(first: &[Transfer], second: &[Transfer]) -> Vec<String> {
    let on_bus = |one: &Transfer, bus: u8| {
        let tools = in_every_tool(std::slice::from_ref(one));
        let (at, read, data) = one;
        let (verb, len, data) = (if *read { "reply" } else { "write" }, data.len(), hex(data, "-"));
        [
            tools[3].replace("i2c-1", &format!("i2c-{bus}")),
            tools[6].replace("\"I2C\"", &format!("\"I2C-{bus}\"")),
            tools[10].replace("-y 1", &format!("-y {bus}")),
            format!("kworker 1.5: i2c_{verb}: i2c-{bus} #0 a=0{at:x} f=0000 l={len} [{data}]\n"),
        ]
    };
    let turns =
        Vec::from_iter(first.iter().zip(second).flat_map(|(a, b)| [on_bus(a, 3), on_bus(b, 5)]));
    Vec::from_iter((0..4).map(|tool| turns.iter().map(|texts| texts[tool].as_str()).collect()))
}

#[test]
fn each_bus_has_its_own_display() {
    let (a, b) = (three_blocks(), other());
    let second = reads(&b, (0..256).step_by(32).cycle().take(16), 32);
    for text in on_two_buses(&reads(&a, (0..384).step_by(32), 32), &second) {
        gives(&text, &[&a, &b]);
        assert_eq!(read(&text)[1].label(), "i2c-5 0x50 read");
    }
}

#[test]
fn blocks_from_two_buses_are_never_joined() {
    let a = two_blocks();
    for text in on_two_buses(&reads(&a, [0], 128), &reads(&other(), [128], 128)) {
        let found = read(&text);
        assert_eq!(found[0].image().unwrap().as_bytes(), &a[..128]);
        assert!(found[1].image().is_err());
    }
}

#[test]
fn an_extension_that_was_read_before_the_base_block_is_doubted() {
    let (a, early) = (two_blocks(), reads(&other(), [128], 128));
    for text in in_every_tool(&[early, reads(&a, [0, 128], 128)].concat()) {
        assert!(gives(&text, &[&a]).contains("left out"));
    }
    for text in in_every_tool(&reads(&a, [128, 0], 128)) {
        assert!(gives(&text, &[&a]).contains("only before the base block"));
    }
    for text in in_every_tool(&reads(&a, [128, 0, 128], 128)) {
        assert_eq!(gives(&text, &[&a]), "");
    }
}

#[test]
fn a_probe_does_not_vouch_for_an_early_extension() {
    let (a, b) = (two_blocks(), other());
    let transfers = [reads(&a, [0, 126], 1), reads(&b, [128], 128), reads(&a, [0], 128)].concat();
    for text in in_every_tool(&transfers) {
        assert!(gives(&text, &[&[&a[..128], &b[128..]].concat()]).contains("only before"));
    }
}

#[test]
fn an_extension_with_two_contents_gives_two_labelled_choices() {
    let (a, b) = (two_blocks(), other());
    let (first, again) = (reads(&a, [0, 128], 128), reads(&b, (128..256).step_by(8), 8));
    for text in in_every_tool(&[&first[..], &again, &reads(&b, [0], 128)].concat()) {
        assert!(gives(&text, &[&a, &b]).contains("only before"));
    }
    for text in in_every_tool(&[&first[..], &again].concat()) {
        gives(&text, &[&a, &[&a[..128], &b[128..]].concat()]);
        let found = read(&text);
        assert_ne!(found[0].label(), found[1].label());
        assert!(found.iter().all(|one| one.notes().concat().contains("differ")));
    }
    for text in in_every_tool(&[&first[..], &reads(&b, [140], 4)].concat()) {
        assert!(gives(&text, &[&a]).contains("left out"));
    }
    for text in in_every_tool(&[reads(&a, [0], 128), reads(&b, [128, 0], 128)].concat()) {
        assert!(read(&text)[0].notes().concat().contains("between two different base blocks"));
    }
}

fn writes(image: &[u8], offsets: impl IntoIterator<Item = usize>) -> Vec<Transfer> {
    let page = |at: usize| (0x50, false, [&[at as u8], &image[at..at + 8]].concat());
    offsets.into_iter().map(page).collect()
}

#[test]
fn a_write_ends_what_was_read_before_it() {
    let (a, b) = (two_blocks(), other());
    let transfers = [reads(&a, [0], 128), writes(&b, (0..256).step_by(8)), reads(&b, [128], 128)];
    for text in in_every_tool(&transfers.concat()) {
        let found = read(&text);
        let images = found.iter().filter_map(|one| Some(one.image().ok()?.as_bytes()));
        assert!(images.eq([&a[..128], &b]), "{text}");
    }
    for text in in_every_tool(&[reads(&a, [0, 128], 128), writes(&b, [8])].concat()) {
        assert!(gives(&text, &[&a]).contains("came after this was read"));
    }
}

#[test]
fn a_header_may_be_written_last() {
    let rest = writes(&other(), (8..256).step_by(8).chain([0]));
    for transfers in [[writes(&[0xFF; 8], [0]), rest.clone()].concat(), rest] {
        in_every_tool(&transfers).iter().for_each(|text| assert_eq!(gives(text, &[&other()]), ""));
    }
}

fn transferred(bus: &str, image: &[u8], at: usize, remark: &str) -> String {
    let answer = hex(&image[at..at + 128], " 0x");
    format!("$ i2ctransfer -f -y {bus} w1@0x50 {at:#04x} r128\n{remark}0x{answer}\n")
}

#[test]
fn a_bus_is_known_by_any_argument_and_not_by_a_remark_inside_a_read() {
    let a = two_blocks();
    for [one, two] in [["\"i915 gmbus dpb\"", "\"i915 gmbus dpc\""], ["1", "0x2"], ["$A", "$B"]] {
        let found = read(&(transferred(one, &a, 0, "") + &transferred(two, &other(), 128, "")));
        assert_eq!(found[0].image().unwrap().as_bytes(), &a[..128]);
    }
    let remark = "[ 55.1] i2c i2c-7: sendbytes: NAK bailout.\n";
    gives(&(transferred("1", &a, 0, remark) + &transferred("0x1", &a, 128, "")), &[&a]);
    let rows = in_every_tool(&reads(&a, [0, 128], 128)).remove(1);
    let mut lines = Vec::from_iter(rows.split_inclusive('\n'));
    lines.insert(9, remark);
    gives(&lines.concat(), &[&a]);
}

#[test]
fn a_transcript_gives_what_was_written_and_follows_wide_offsets() {
    let image = other();
    let written = writes(&image, (0..256).step_by(8));
    let read =
        |at: u8| [(0x50, false, vec![0, at]), (0x50, true, image[at.into()..][..128].to_vec())];
    for transfers in [written, [read(128), read(0)].concat()] {
        in_every_tool(&transfers).iter().for_each(|text| drop(gives(text, &[&image])));
    }
}

#[test]
fn a_transcript_with_a_gap_names_it() {
    let transfers = reads(&other(), [0, 32, 96, 128, 160, 192, 224], 32);
    in_every_tool(&transfers).iter().for_each(|text| refuses(text, "lacks bytes 0x40-0x5F"));
}

#[test]
fn a_base_block_that_is_read_twice_is_not_its_own_extension() {
    in_every_tool(&reads(&other(), [0, 0], 128)).iter().for_each(|text| refuses(text, "truncated"));
}

#[test]
fn an_address_that_nothing_answers_gives_no_bytes() {
    let image = other();
    let idle = format!("START\nWRITE: 0xA1 NACK\nREAD: {}\nSTOP\n", "0xFF ACK ".repeat(128));
    let parts = [0, 128].map(|at| in_every_tool(&reads(&image, [at], 128)).remove(0));
    gives(&parts.join(&idle), &[&image]);
}

#[test]
fn rows_out_of_order_are_not_rescued_by_their_checksum() {
    let row =
        |at: usize| format!("{at:08x}: {}  ................\n", hex(&other()[at..at + 16], " "));
    let text: String = [0, 32, 16].into_iter().chain((48..256).step_by(16)).map(row).collect();
    refuses(&text, "row for 0x10");
}

#[test]
fn a_dump_in_a_log_of_reads_keeps_its_heading() {
    let rows =
        other().chunks(16).map(|row| format!("i2c read: {}\n", hex(row, " "))).collect::<String>();
    assert_eq!(read(&format!("HDMI-1 connected\n{rows}"))[0].label(), "HDMI-1 connected");
}

#[test]
fn bytes_between_unknown_words_count_if_the_checksums_hold() {
    let image = other();
    for item in [|v| format!("0x{v:02X} ok "), |v| format!("12:30:45.1 got {v:02X} in 10 us\n")] {
        gives(&each(&image, item), &[&image]);
        Desk::new().build(each(&edited(&image, 20, &[0]), item)).exits(3);
    }
}
