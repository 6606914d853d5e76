//! What CTA-861 requires of its lists of video formats, and of those that are native (7.5.1, 7.5.10).

use super::reading::{Placed, is_set, revision};
use super::{hdmi, timings};
use crate::check::findings::Findings;
use crate::check::signal::cta::{listed, numbers, of_hdmi, vics};
use crate::edid::modes::pair;
use crate::edid::{Image, Mode, cta};

const VGA: u8 = 1;

/// The formats that the data blocks so far have listed.
pub(super) struct Formats<'a> {
    image: &'a Image,
    /// The detailed timings of the base block and of CTA-861, which are counted together.
    timings: Vec<Mode>,
    /// The VICs of every video block, and of every 4:2:0 video block.
    regular: Vec<u8>,
    only_420: Vec<u8>,
    /// Each VIC so far, and whether it is only for 4:2:0.
    seen: Vec<(u8, bool)>,
    /// The VICs that HDMI's own codes stand for, with the table of each.
    of_hdmi: Vec<(u8, String)>,
    native: Vec<Mode>,
}

impl<'a> Formats<'a> {
    pub fn new(image: &'a Image) -> Self {
        let detailed = image.detailed().into_iter();
        let timings: Vec<Mode> = detailed
            .filter(|found| !timings::is_displayid(image, found))
            .map(|found| Mode::of(found.timing, found.block))
            .collect();
        let is_native = is_set(image.basic("display.preferred_timing")) || revision(image) == 3;
        let native = timings.first().filter(|first| is_native && first.block == 0).copied();
        Self {
            image,
            timings,
            regular: listed(image, "video"),
            only_420: listed(image, "ycbcr420-video"),
            seen: Vec::new(),
            of_hdmi: Vec::new(),
            native: native.into_iter().collect(),
        }
    }

    pub fn has_vga(&self) -> bool {
        self.seen.contains(&(VGA, false))
    }

    /// Extension `index` says that the first `count` timings are the native ones.
    pub fn take_native_timings(&mut self, index: usize, count: i64, found: &mut Findings) {
        let (count, present) = (count as usize, self.timings.len());
        if count > present {
            let message = format!(
                "extension.{index}.native_timings must be at most {present}, the number of timings"
            );
            found.error("native-formats", message);
        }
        self.native = self.timings.iter().take(count).copied().collect();
    }

    pub fn take(&mut self, block: &Placed<'_>, found: &mut Findings) {
        match block.data.kind.name {
            "video" => self.list(block, false, found),
            "ycbcr420-video" => self.list(block, true, found),
            "ycbcr420-map" => self.map(block, found),
            "hdmi" => {
                let vics = hdmi::own_codes(block).into_iter().filter_map(of_hdmi);
                self.of_hdmi.extend(vics.map(|vic| (vic, block.table.clone())));
            }
            _ => {}
        }
    }

    fn list(&mut self, block: &Placed<'_>, is_420: bool, found: &mut Findings) {
        // Zero fills a place.
        for (vic, is_native) in vics(&block.data).into_iter().filter(|&(vic, _)| vic != 0) {
            let mode = cta::mode(vic);
            let rule = if mode.is_none() {
                Some("be one that CTA-861 defines")
            } else if self.seen.contains(&(vic, is_420)) {
                Some("be listed only once")
            } else {
                (is_420 && self.regular.contains(&vic))
                    .then_some("not be both regular and 4:2:0 only")
            };
            if let Some(rule) = rule {
                found.error(
                    "vic",
                    format!("a VIC must {rule}: remove {vic} from {}.vics", block.table),
                );
            }
            self.seen.push((vic, is_420));
            self.native.extend(mode.filter(|_| is_native).map(|mode| Mode::named(mode, 0)));
        }
    }

    fn map(&self, block: &Placed<'_>, found: &mut Findings) {
        let (table, positions) = (&block.table, numbers(&block.data, "positions"));
        if positions.is_empty() && block.data.bytes.len() > block.data.kind.least {
            found.error(
                "ycbcr420-map",
                format!("a 4:2:0 map must mark a VIC: set {table}.positions"),
            );
        }
        for position in positions {
            let rule = match self.regular.get(position - 1) {
                None => format!("only the {} VICs of the video blocks", self.regular.len()),
                Some(vic) if self.only_420.contains(vic) => "no VIC that is 4:2:0 only".into(),
                Some(_) => continue,
            };
            found.error(
                "ycbcr420-map",
                format!("a 4:2:0 map may mark {rule}: remove {position} from {table}.positions"),
            );
        }
    }

    pub fn check_hdmi_twins(&mut self, found: &mut Findings) {
        for (vic, table) in self.of_hdmi.drain(..) {
            if !self.seen.iter().any(|seen| seen.0 == vic) {
                let message = format!(
                    "each of {table}.hdmi_vics must be listed as a VIC too: add {vic} to a video block's vics"
                );
                found.error("hdmi-vic", message);
            }
        }
    }

    pub fn check_native(&self, found: &mut Findings) {
        const ADVICE: &str = "change native_timings, or the VICs that are marked \"native\"";
        let [progressive, interlaced] = [false, true].map(|interlaced| {
            let alike = self.native.iter().filter(|mode| mode.interlaced == interlaced);
            let mut sizes: Vec<[u32; 2]> = alike.map(|mode| [mode.width, mode.height]).collect();
            sizes.dedup();
            sizes
        });
        let mut stated =
            self.image.data_blocks().into_iter().filter_map(|data| pair(data.get("native_pixels")));
        let message = match (&progressive[..], &interlaced[..]) {
            ([a, b, ..], _) | (_, [a, b, ..]) => format!(
                "native formats must have one size, not {}x{} and {}x{}: {ADVICE}",
                a[0], a[1], b[0], b[1]
            ),
            ([], [_]) => format!("a native interlaced format needs a progressive one: {ADVICE}"),
            ([size], _) if stated.any(|own| !own.contains(&0.0) && own != size.map(f64::from)) => {
                format!(
                    "DisplayID's native_pixels must be CTA-861's native {}x{}: change them, or {ADVICE}",
                    size[0], size[1]
                )
            }
            _ => return,
        };
        found.error("native-formats", message);
    }
}
