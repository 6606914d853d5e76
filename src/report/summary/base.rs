//! The rows on the base block's own fields: who made the panel, its size, its input and its colours.

use super::phrase::{Phrase, Stated, omit, say};
use super::row::Row;
use crate::edid::Image;
use crate::edid::base::basics;
use crate::edid::modes::pair;

/// The makers of most laptop panels and monitors, by PNP ID.
const MAKERS: &[(&str, &str)] = &[
    ("ACR", "Acer"),
    ("AOC", "AOC"),
    ("APP", "Apple"),
    ("AUO", "AU Optronics"),
    ("AUS", "ASUS"),
    ("BNQ", "BenQ"),
    ("BOE", "BOE"),
    ("CMN", "Chimei Innolux"),
    ("CMO", "Chi Mei Optoelectronics"),
    ("CPT", "Chunghwa Picture Tubes"),
    ("CSO", "CSOT"),
    ("DEL", "Dell"),
    ("GSM", "LG Electronics"),
    ("HPN", "HP"),
    ("HSD", "HannStar"),
    ("HWP", "HP"),
    ("IVO", "InfoVision"),
    ("JDI", "Japan Display"),
    ("LEN", "Lenovo"),
    ("LGD", "LG Display"),
    ("LPL", "LG Philips"),
    ("NCP", "Nanjing CEC Panda"),
    ("PHL", "Philips"),
    ("QDS", "Quanta Display"),
    ("SAM", "Samsung"),
    ("SDC", "Samsung Display"),
    ("SEC", "Samsung or Seiko Epson"),
    ("SHP", "Sharp"),
    ("SNY", "Sony"),
    ("VSC", "ViewSonic"),
];

/// Two sizes within this many millimetres are the same, given that one is rounded to centimetres.
const SIZE_SLACK_MM: f64 = 20.0;

/// The rows on the maker, the product, the size and the modes give these.
#[rustfmt::skip]
const ELSEWHERE: Phrase = omit(&["product.manufacturer", "product.code", "product.serial", "product.week", "product.year",
    "display.size_cm", "display.aspect_ratio", "display.established_timings", "display.standard_timings"]);

#[rustfmt::skip]
pub(super) const ROWS: [(&str, &[Phrase]); 5] = [
    ("Input", &[
        say(&["display.input"], "{}").always(),
        say(&["display.interface"], "{}").with(&[("dvi", "DVI"), ("hdmi-a", "HDMI"), ("hdmi-b", "HDMI type B"), ("mddi", "MDDI"),
            ("displayport", "DisplayPort or eDP")]),
        say(&["display.dfp_compatible"], "DFP compatible"),
        say(&["display.bits_per_color"], "{} bits per colour"),
        say(&["display.color_encoding"], "RGB or YCbCr {}").with(&[("rgb+ycbcr444", "4:4:4"), ("rgb+ycbcr422", "4:2:2"),
            ("rgb+ycbcr444+ycbcr422", "4:4:4 or 4:2:2")]),
        say(&["display.signal_level"], "{}").always().with(&[("0.700/0.300", "0.7 V video with 0.3 V sync"),
            ("0.714/0.286", "0.714 V video with 0.286 V sync"), ("1.000/0.400", "1 V video with 0.4 V sync"), ("0.700/0.000", "0.7 V video")]),
        say(&["display.blank_to_black"], "black above blanking level"),
        say(&["display.separate_sync"], "separate sync"),
        say(&["display.composite_sync"], "composite sync"),
        say(&["display.sync_on_green"], "sync on green"),
        say(&["display.serrated_vsync"], "serrated vertical sync"),
    ]),
    ("Colour", &[
        say(&["display.gamma"], "gamma {}").always().with(&[("extension", "gamma not stated here")]),
        say(&["color.white"], "white point ({}, {})"),
        say(&["display.srgb"], "sRGB by default"),
        say(&["display.color_type"], "{}").with(&[("monochrome", "marked as monochrome"), ("non-rgb", "marked as not RGB"), ("undefined", "")]),
    ]),
    ("Primaries", &[say(&["color.red"], "red ({}, {})"), say(&["color.green"], "green ({}, {})"), say(&["color.blue"], "blue ({}, {})")]),
    ("Power saving", &[say(&["display.standby"], "can stand by"), say(&["display.suspend"], "can suspend"),
        say(&["display.active_off"], "can switch itself off")]),
    ("EDID", &[
        say(&["display.edid_version"], "version {}").always(),
        say(&["display.preferred_timing"], "first mode not marked as preferred"),
        say(&["display.continuous_frequency"], "takes any mode within its limits"),
        say(&["display.default_gtf"], "takes GTF modes within its limits"),
        say(&["display.manufacturer_timings"], "modes of the maker's own ({})"),
        ELSEWHERE,
    ]),
];

pub(super) fn identity(image: &Image) -> [Row; 2] {
    let id = image.manufacturer();
    let name = MAKERS.iter().find(|&&(known, name)| known == id && name != id);
    let maker = name.map_or(id.clone(), |(_, name)| format!("{name} ({id})"));
    let serial = match image.serial() {
        0 => "no serial number".into(),
        serial => format!("serial {serial}"),
    };
    let year = basics::YEAR.read(image.view()).and_then(|year| year.as_int()).unwrap_or_default();
    let made = match basics::WEEK.read(image.view()).map(|week| week.as_int()) {
        None | Some(Some(0)) => format!("made in {year}"),
        Some(Some(week)) => format!("made in week {week} of {year}"),
        Some(None) => format!("model year {year}"),
    };
    let code = format!("0x{:04X}", image.product_code());
    [Row::new("Maker", [maker]), Row::new("Product", [code, serial, made])]
}

/// By the first timing, which is the more exact, and in centimetres where that tells otherwise.
pub(super) fn size(image: &Image) -> Row {
    let is_stated = |size: &[f64; 2]| size.iter().all(|&side| side > 0.0);
    let inches = |[width, height]: [f64; 2], mm: f64| width.hypot(height) * mm / 25.4;
    let mm = image.timings().first().map(|timing| timing.size_mm.map(f64::from)).filter(is_stated);
    let differs = |cm: &[f64; 2]| {
        mm.is_none_or(|mm| cm.iter().zip(mm).any(|(cm, mm)| (cm * 10.0 - mm).abs() > SIZE_SLACK_MM))
    };
    let cm = pair(basics::SIZE_CM.read(image.view())).filter(is_stated).filter(differs);
    let also = if mm.is_some() { "but also given as " } else { "" };
    let ratio = basics::ASPECT_RATIO.read(image.view()).and_then(|ratio| ratio.as_float());
    let clauses = [
        mm.map(|mm| format!("{} x {} mm ({:.1}\")", mm[0], mm[1], inches(mm, 1.0))),
        cm.map(|cm| format!("{also}{} x {} cm ({:.0}\")", cm[0], cm[1], inches(cm, 10.0))),
        ratio.map(|ratio| format!("aspect ratio {ratio:.2}:1")),
    ];
    Row::new("Size", clauses.into_iter().flatten())
}

pub(super) fn features(image: &Image) -> Vec<Row> {
    let stated = Stated::read(basics::FIELDS, image.view());
    let mut rows = Vec::from(ROWS.map(|(label, phrases)| Row::new(label, stated.phrased(phrases))));
    rows.push(Row::new("", stated.unphrased(&ROWS.map(|(_, phrases)| phrases).concat())));
    rows
}
