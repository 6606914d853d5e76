//! A scanner types as a keyboard, so Caps Lock or another layout changes what it seems to read.

use crate::ledger::Hint;

/// The printable keys of a US keyboard, row by row, without and then with Shift.
const US: &str = r#"`1234567890-=qwertyuiop[]\asdfghjkl;'zxcvbnm,./~!@#$%^&*()_+QWERTYUIOP{}|ASDFGHJKL:"ZXCVBNM<>?"#;

/// What the same keys give in other layouts.
const LAYOUTS: [(&str, &str); 5] = [
    (
        "German",
        r#"^1234567890ß´qwertzuiopü+#asdfghjklöäyxcvbnm,.-°!"§$%&/()=?`QWERTZUIOPÜ*'ASDFGHJKLÖÄYXCVBNM;:_"#,
    ),
    (
        "French",
        r#"²&é"'(-è_çà)=azertyuiop^$*qsdfghjklmùwxcvbn,;:!~1234567890°+AZERTYUIOP¨£µQSDFGHJKLM%WXCVBN?./§"#,
    ),
    (
        "Spanish",
        r#"º1234567890'¡qwertyuiop`+çasdfghjklñ´zxcvbnm,.-ª!"·$%&/()=?¿QWERTYUIOP^*ÇASDFGHJKLÑ¨ZXCVBNM;:_"#,
    ),
    (
        "Czech",
        r#";+ěščřžýáíé=´qwertzuiopú)¨asdfghjklů§yxcvbnm,.-°1234567890%ˇQWERTZUIOP/('ASDFGHJKL"!YXCVBNM?:_"#,
    ),
    (
        "Russian",
        r#"ё1234567890-=йцукенгшщзхъ\фывапролджэячсмитьбю.Ё!"№;%:?*()_+ЙЦУКЕНГШЩЗХЪ/ФЫВАПРОЛДЖЭЯЧСМИТЬБЮ,"#,
    ),
];

fn retyped(text: &str, from: &str, to: &str) -> String {
    let key =
        |c: char| from.chars().position(|known| known == c).and_then(|key| to.chars().nth(key));
    text.chars().map(|c| key(c).unwrap_or(c)).collect()
}

/// What would have turned a label that `is_right` into `read`, if anything simple does.
pub(super) fn explain(read: &str, is_right: impl Fn(&str) -> bool) -> Option<(Hint, String)> {
    let other_case = |c: char| {
        if c.is_ascii_lowercase() { c.to_ascii_uppercase() } else { c.to_ascii_lowercase() }
    };
    if is_right(&read.chars().map(other_case).collect::<String>()) {
        return Some((Hint::CapsLock, "Caps Lock is on, it seems: turn it off".into()));
    }
    let (name, _) = LAYOUTS.iter().find(|(_, keys)| {
        is_right(&retyped(read, keys, US)) || is_right(&retyped(read, US, keys))
    })?;
    let why = format!(
        "the keyboard layout of the scanner is not the computer's, it seems: one is US, and one {name} or like it"
    );
    Some((Hint::KeyboardLayout, why))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_layout_has_every_key() {
        assert!(LAYOUTS.iter().all(|(_, keys)| keys.chars().count() == US.len()));
    }

    #[test]
    fn a_garbled_label_is_explained_and_another_is_not() {
        let cause = |read| explain(read, |label| label == "AY-12");
        for (read, phrase) in [
            ("ay-12", "Caps Lock"),
            ("AZß12", "German"),
            ("AZ/12", "German"),
            ("QY)&é", "French"),
            ("ФН-12", "Russian"),
        ] {
            assert!(cause(read).unwrap().1.contains(phrase), "{read}");
        }
        assert_eq!(cause("BY-12"), None);
    }
}
