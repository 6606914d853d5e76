//! The base block's keys.

use super::descriptor::{self, KINDS, Kind, SLOT_LEN, SLOTS, slot_view};
use super::timing::{self, Timing};
use super::{basics, vendor};
use crate::edid::block::BLOCK_LEN;
use crate::edid::layout::bits::View;
use crate::edid::layout::readings::Readings;
use crate::keys::Value;

impl Readings {
    fn size_mm(block: &[u8; BLOCK_LEN]) -> Option<[i64; 2]> {
        let first = (0..SLOTS).find_map(|slot| Timing::read(slot_view(block, slot)));
        first.map(|timing| timing.size_mm.map(i64::from))
    }

    pub(crate) fn basics(&mut self, block: &[u8; BLOCK_LEN]) {
        let list = |pair: [i64; 2]| Value::List(pair.map(Value::Int).into());
        for field in basics::FIELDS {
            let size_mm = Self::size_mm(block).filter(|_| field.key == basics::SIZE_CM.key);
            if let Some(mm) = size_mm {
                self.push(basics::SIZE_MM_KEY.into(), list(mm), [], false);
                self.of(&timing::SIZE_MM);
            }
            self.field(
                field,
                "",
                View::whole(block),
                size_mm.map(|mm| list(mm.map(basics::to_cm))),
            );
        }
    }

    pub(crate) fn slots(&mut self, block: &[u8; BLOCK_LEN]) {
        let parts = vendor::recognise(block);
        let has_module_revision = vendor::has_module_revision(block, &parts);
        let free: Vec<usize> =
            (0..SLOTS).filter(|&slot| parts.iter().all(|p| p.slot != slot)).collect();
        let (timings, others): (Vec<usize>, Vec<usize>) =
            free.iter().partition(|&&slot| Timing::read(slot_view(block, slot)).is_some());

        for (index, &slot) in timings.iter().enumerate() {
            let skip_flags = has_module_revision && slot == vendor::MODULE_REVISION_SLOT;
            let table = format!("timing.{}", index + 1);
            self.slot(&table, slot_view(block, slot), false);
            if slot != free[index] {
                self.push(format!("{table}.slot"), Value::Int(slot as i64 + 1), [], false);
            }
            self.timing(block, &table, slot, (index > 0).then_some(timings[0]), skip_flags);
        }
        let is_filler = |slot: usize| {
            let mut filler = [0; SLOT_LEN];
            descriptor::DUMMY.blank().apply(&mut filler);
            !timings.is_empty() && slot_view(block, slot).bytes(0, SLOT_LEN) == filler
        };
        let stated = others.iter().rposition(|&slot| !is_filler(slot)).map_or(0, |last| last + 1);
        for (index, &slot) in others.iter().enumerate() {
            self.descriptor(
                &format!("descriptor.{}", index + 1),
                slot_view(block, slot),
                index >= stated,
            );
        }
        for part in parts {
            let (view, prefix) = (slot_view(block, part.slot), format!("{}.", part.kind.name));
            self.slot(part.kind.name, view, false);
            for field in part.kind.fields {
                self.field(field, &prefix, view, None);
            }
            if has_module_revision && part.slot == vendor::DELL_IDENTITY.slot {
                let view = slot_view(block, vendor::MODULE_REVISION_SLOT);
                self.field(&vendor::MODULE_REVISION, &prefix, view, None);
            }
        }
    }

    /// `first` is the slot of the timing that this one inherits from.
    fn timing(
        &mut self,
        block: &[u8; BLOCK_LEN],
        table: &str,
        slot: usize,
        first: Option<usize>,
        skip_flags: bool,
    ) {
        let (view, prefix) = (slot_view(block, slot), format!("{table}."));
        for field in timing::FIELDS {
            if skip_flags && field.codec.offsets().contains(&timing::FLAGS_AT) {
                continue;
            }
            let inherited = if field.key == timing::SIZE_MM.key {
                field.read(slot_view(block, first.unwrap_or(slot)))
            } else {
                self.stated(&format!("timing.1.{}", field.key))
            };
            self.field(field, &prefix, view, inherited);
        }
    }

    pub(crate) fn slot(&mut self, table: &str, view: View<'_>, implied: bool) {
        self.table(table, view.start..view.start + SLOT_LEN, implied);
    }

    pub(crate) fn descriptor(&mut self, table: &str, view: View<'_>, implied: bool) {
        let kind = KINDS.iter().find(|kind| suits(kind, view)).unwrap_or(&descriptor::VENDOR);
        self.slot(table, view, implied);
        let kind_implied = implied || kind.telling_key().is_some();
        self.push(format!("{table}.kind"), Value::text(kind.name), [], kind_implied);
        for field in kind.fields {
            self.field(field, &format!("{table}."), view, None);
        }
    }
}

/// Binary data under a text tag reads better as `tag` and `data` than as empty text.
fn suits(kind: &Kind, view: View<'_>) -> bool {
    let is_text = kind.telling_key() == Some(kind.name);
    let starts_as_text = matches!(view.bytes(descriptor::PAYLOAD_AT, 1), [b'\n' | 0x20..0x7F]);
    (starts_as_text || !is_text) && kind.reproduces(view)
}
