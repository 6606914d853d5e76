//! The way back from any failed write.

use super::cases::{ANYTHING, Case, contents, panels, seeds};
use crate::bus::sim::{AdapterKind, Chip, Faults};
use crate::edid::Image;
use crate::eeprom;
use crate::flash::{Allow, Error, Undo, commit, plan};

/// The same chip and adapter, with the cable and the cells mended.
fn mended(chip: &Chip) -> Chip {
    let Faults { adapter, page, half_addr, answers_all, blind, splits, bytewise, .. } = chip.faults;
    let faults = Faults {
        adapter,
        page,
        half_addr,
        answers_all,
        blind,
        splits,
        bytewise,
        ..Faults::default()
    };
    Chip::new(chip.memory.clone(), faults)
}

#[test]
fn the_restore_that_a_failure_prints_works() {
    let (panels, mut restored) = (panels(), 0);
    for seed in seeds().step_by(3) {
        let rng = &mut fastrand::Rng::with_seed(seed);
        let mut case = Case::new(seed, rng, &panels);
        // Most writes are to end badly, and many on a blank chip, whose kind is hardest to know.
        if rng.bool() {
            case.chip.memory.fill(0xFF);
        }
        let faults = &mut case.chip.faults;
        faults.cut_after = [rng.u32(1..4), rng.u32(1..40), faults.cut_after][rng.usize(..3)];
        faults.page = [faults.page, 2, 4][rng.usize(..3)];
        let len = [128, 128, 256, 384][rng.usize(..4)].min(case.named.size());
        let image = Image::from_bytes(&contents(rng, &panels, len)).unwrap();
        let (old, text) =
            (case.chip.memory.clone(), format!("{}, {:?}", case.text, case.chip.faults));

        // The user lifts a guard only after meeting it.
        let guarded = Allow { invalid_image: true, ..Allow::default() };
        let mut chip = case.eeprom();
        let planned = [guarded, ANYTHING]
            .into_iter()
            .find_map(|allow| Some((plan(&mut chip, &image, allow).ok()?, allow)));
        let Some((planned, allow)) = planned else { continue };
        let failure = match commit(&mut chip, &planned, |_| Ok(())) {
            Err(Error::Failed(failure)) if !failure.state.is_as_before() => failure,
            _ => continue,
        };
        drop(chip);

        let saved = Image::from_bytes(planned.before()).unwrap();
        let undo = Undo { tried: vec![image.as_bytes().to_vec()], is_unfinished: true };
        let allow = failure.after.map_or(allow, |after| undo.needs(&after, &saved, allow));
        case.chip = mended(&case.chip);
        let was_harmed = case.chip.memory != old;
        let mut chip = case.eeprom();
        let result = undo
            .plan(&mut chip, &saved, allow)
            .and_then(|plan| commit(&mut chip, &plan, |_| Ok(())));
        drop(chip);
        assert!(case.chip.memory == old, "{result:?}, {text}");
        // A chip that has kept its bytes may be one of which nothing can be vouched for.
        let is_unknowable = case.chip.faults.blind && eeprom::is_erased(saved.as_bytes())
            || !case.is_addressed_rightly()
            || case.chip.faults.adapter == AdapterKind::SmbusByte && old.len() > 2048;
        assert!(result.is_ok() || !was_harmed && is_unknowable, "{result:?}, {text}");
        restored += usize::from(was_harmed);
    }
    assert!(restored > seeds().count() / 30, "{restored}");
}
