//! Where the time and the work went, so that an unknown verdict can name the phase that used them.

use std::mem::replace;
use std::time::Duration;

use super::{Progress, Resource};

/// The least time between two calls of the observer.
const PROGRESS_EVERY: Duration = Duration::from_millis(250);

#[derive(Default)]
pub(super) struct Accounts {
    phases: Vec<Account>,
    /// The time and the work that have been charged to some phase so far.
    time: Duration,
    work: u64,
    /// When the observer was last called.
    observed: Duration,
}

/// What one phase has used, and where it last stood.
struct Account {
    latest: Progress,
    time: Duration,
    work: u64,
}

impl Accounts {
    /// Charges a phase with all that was spent since the last call. `work` is the total so far.
    pub fn charge(&mut self, latest: Progress, work: u64) {
        let time = latest.elapsed.saturating_sub(replace(&mut self.time, latest.elapsed));
        let work = work.saturating_sub(replace(&mut self.work, work));
        match self.phases.iter_mut().find(|known| known.latest.phase == latest.phase) {
            Some(known) => {
                *known = Account { latest, time: known.time + time, work: known.work + work }
            }
            None => self.phases.push(Account { latest, time, work }),
        }
    }

    /// Whether it is time to call the observer again. If so, the call is taken to be made.
    pub fn observer_is_due(&mut self) -> bool {
        let is_due = self.time >= self.observed + PROGRESS_EVERY;
        if is_due {
            self.observed = self.time;
        }
        is_due
    }

    /// Where the phase last stood that has used the most work, or else the most time.
    pub fn costliest(&self, resource: Resource) -> Option<&Progress> {
        let most = match resource {
            Resource::Work => self.phases.iter().max_by_key(|account| account.work),
            _ => self.phases.iter().max_by_key(|account| account.time),
        };
        most.map(|account| &account.latest)
    }
}
