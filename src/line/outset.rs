//! What is checked before a station's first unit: its plant, its serial numbers and its clock.

use std::sync::atomic::AtomicBool;

use super::bench::Shift;
use super::error::Error;
use super::reporter;
use crate::job::Job;
use crate::ledger::Ledger;
use crate::plant::{Link, clock_warning};

pub(super) struct Outset {
    pub plant: Option<Link>,
    /// How many numbers the counter has left, if there is one and that is known.
    pub serials_left: Option<u32>,
    pub warnings: Vec<String>,
}

impl Outset {
    /// A `dry_run` only looks at the plant: it enrols no ledger, and takes no lease.
    pub fn check(
        job: &Job,
        ledger: &Ledger,
        shift: &Shift,
        dry_run: bool,
        interrupted: &AtomicBool,
    ) -> Result<Self, Error> {
        let range = job.marking.serials.as_ref().filter(|_| !job.is_audit());
        let (mut plant, mut serials_left, mut warnings) = (None, None, job.warnings());
        match (&job.plant, range) {
            (None, Some(range)) if ledger.has_leased(range)? => return Err(Error::SharedSerials),
            (None, _) => {
                serials_left = range.map(|range| ledger.serials_left(range)).transpose()?
            }
            (Some(terms), _) if dry_run => match terms.inspect(ledger) {
                Ok(prospect) => {
                    serials_left = prospect.serials_left;
                    warnings.extend(clock_warning(prospect.ahead_ms));
                }
                Err(error) if error.is_lasting => return Err(error.into()),
                Err(error) => warnings.push(error.to_string()),
            },
            (Some(terms), _) => {
                let link = Link::start(terms.clone(), ledger, interrupted)?;
                link.trouble().filter(|error| error.is_lasting).map_or(Ok(()), Err)?;
                // Other stations draw on the range too, until the plant has none of it left.
                let last = range.filter(|_| link.is_used_up());
                (serials_left, plant) =
                    (last.map(|range| ledger.leased_left(range)).transpose()?, Some(link));
            }
        }
        if let (Some(range), Some(0)) = (range, serials_left) {
            return Err(Error::SerialsUsedUp(range.clone()));
        }
        warnings.extend(ledger.clock_warning()?);
        warnings.extend(reporter::warnings(job, ledger, dry_run)?);
        if let Some((left, wanted)) =
            serials_left.zip(shift.quantity).filter(|&(left, wanted)| (left as usize) < wanted)
        {
            warnings.push(format!(
                "the {left} serial numbers that are left do not reach the quantity, {wanted}"
            ));
        }
        Ok(Self { plant, serials_left, warnings })
    }
}
