//! The codings that are CTA-861's and HDMI's own.

use crate::edid::layout::bits::{Patch, View};
use crate::edid::layout::form::{Form, Shape, codes, shortest};
use crate::keys::Value;

/// More than any block has room for; the block's own limit is the one that is reported.
const MAX_LISTED: usize = 100;
const NATIVE: &str = " native";
const UNDEFINED: &str = "undefined";

/// 7.5.1: the codes 129 to 192 are VICs 1 to 64, marked as native.
pub(super) const VICS: Form = Form {
    len: 0,
    shape: Shape::List,
    expected: "an array of VICs such as 16, or \"16 native\" for one from 1 to 64",
    encode: |value, _, at| {
        let code = |item: &Value| match item.as_text().and_then(|text| text.strip_suffix(NATIVE)) {
            Some(vic) => {
                vic.parse::<u8>().ok().filter(|vic| (1..=64).contains(vic)).map(|vic| vic | 0x80)
            }
            None => u8::try_from(item.as_int()?).ok().filter(|vic| !(129..=192).contains(vic)),
        };
        Some(Patch::bytes(at, &codes(value, MAX_LISTED, code)?))
    },
    decode: |view, at| {
        let vic = |&code: &u8| match code {
            129..=192 => Value::Text(format!("{}{NATIVE}", code & 0x7F)),
            _ => Value::Int(code.into()),
        };
        Some(Value::List(view.rest(at).iter().map(vic).collect()))
    },
};

/// 7.5.11: a bit for each VIC of the video blocks, in their order.
pub(super) const POSITIONS: Form = Form {
    len: 0,
    shape: Shape::List,
    expected: "an array of places in the video blocks' VICs, from 1 to 240",
    encode: |value, _, at| {
        let index = |item: &Value| {
            u8::try_from(item.as_int()?.checked_sub(1)?).ok().filter(|&index| index < 240)
        };
        let indices = codes(value, 240, index)?;
        let mut map = vec![0; indices.iter().max().map_or(0, |last| usize::from(last / 8) + 1)];
        indices.iter().for_each(|index| map[usize::from(index / 8)] |= 1 << (index % 8));
        Some(Patch::bytes(at, &map))
    },
    decode: |view, at| {
        let map = view.rest(at);
        let set = (0..8 * map.len()).filter(|index| map[index / 8] >> (index % 8) & 1 == 1);
        Some(Value::List(set.map(|index| Value::Int(index as i64 + 1)).collect()))
    },
};

/// HDMI 1.4b, 8.3.2: their number is in the top three bits of the byte before them.
pub(super) const HDMI_VICS: Form = Form {
    len: 1,
    shape: Shape::List,
    expected: "an array of at most 7 HDMI VICs, which are 1 to 4",
    encode: |value, _, at| {
        let vics = codes(value, 7, |item| u8::try_from(item.as_int()?).ok())?;
        let mut count = Patch::bytes(at, &[(vics.len() as u8) << 5]);
        count.0[0].mask = 0xE0;
        Some(count.and(Patch::bytes(at + 1, &vics)))
    },
    decode: |view, at| {
        let vics = view.rest(at + 1).get(..usize::from(view.bytes(at, 1)[0] >> 5))?;
        Some(Value::List(vics.iter().map(|&vic| Value::Int(vic.into())).collect()))
    },
};

pub(super) const PHYSICAL_ADDRESS: Form = Form {
    len: 2,
    shape: Shape::Text,
    expected: "four numbers from 0 to 15, such as \"1.0.0.0\"",
    encode: |value, _, at| {
        let digit = |digit: &str| digit.trim().parse::<u8>().ok().filter(|&digit| digit < 16);
        let [a, b, c, d] = value.as_text()?.split('.').map(digit).collect::<Option<Vec<_>>>()?[..]
        else {
            return None;
        };
        Some(Patch::bytes(at, &[a << 4 | b, c << 4 | d]))
    },
    decode: |view, at| {
        let bytes = view.bytes(at, 2);
        Some(Value::Text(format!(
            "{}.{}.{}.{}",
            bytes[0] >> 4,
            bytes[0] & 15,
            bytes[1] >> 4,
            bytes[1] & 15
        )))
    },
};

/// 7.5.13: 50 cd/m², doubled every 32 steps.
fn peak(code: u8) -> f64 {
    50.0 * (f64::from(code) / 32.0).exp2()
}

fn fitting(code: f64, least: f64) -> Option<u8> {
    (least..=255.0).contains(&code.round()).then(|| code.round() as u8)
}

fn peak_code(luminance: f64) -> Option<u8> {
    fitting((luminance / 50.0).log2() * 32.0, 1.0)
}

pub(super) const PEAK_LUMINANCE: Form = Form {
    len: 1,
    shape: Shape::Number,
    expected: "a luminance from 51 to 12525 cd/m², or \"undefined\"",
    encode: |value, _, at| {
        Some(Patch::bytes(
            at,
            &[if value.is_named(UNDEFINED) { 0 } else { peak_code(value.as_float()?)? }],
        ))
    },
    decode: |view, at| match view.bytes(at, 1)[0] {
        0 => Some(Value::text(UNDEFINED)),
        code => Some(shortest(peak(code), |short| peak_code(short) == Some(code))),
    },
};

/// 7.5.13: a share of the peak, which is `BACK` bytes before it.
fn black_code<const BACK: usize>(luminance: f64, view: View<'_>, at: usize) -> Option<u8> {
    fitting((luminance * 100.0 / peak(view.bytes(at - BACK, 1)[0])).sqrt() * 255.0, 0.0)
}

pub(super) const fn black_luminance<const BACK: usize>() -> Form {
    Form {
        len: 1,
        shape: Shape::Number,
        expected: "a luminance in cd/m², from 0 to a hundredth of the highest",
        encode: |value, view, at| {
            Some(Patch::bytes(at, &[black_code::<BACK>(value.as_float()?, view, at)?]))
        },
        decode: |view, at| {
            let code = view.bytes(at, 1)[0];
            let exact =
                peak(view.bytes(at - BACK, 1)[0]) * (f64::from(code) / 255.0).powi(2) / 100.0;
            Some(shortest(exact, |short| black_code::<BACK>(short, view, at) == Some(code)))
        },
    }
}
