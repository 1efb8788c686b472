//! The prover for threshold protocols, as a [`Prover`].

use cl_core::system::symbolic::Check;

use crate::budget::{Budget, Exhausted, Phase};
use crate::cross_check::numbers::check_ranges;
use crate::numbers::firings::Firings;
use crate::options::Task;
use crate::prover::{Event, Prover};

struct ByFirings<'a> {
    firings: Firings<'a>,
    task: &'a Task,
    check: &'a Check,
    budget: &'a Budget,
    /// Why its proof does not count.
    flaw: Option<String>,
}

pub(super) fn start<'a>(
    task: &'a Task,
    budget: &'a Budget,
) -> Result<Option<Box<dyn Prover + 'a>>, Exhausted> {
    let Some(check) = task.symbolic() else { return Ok(None) };
    let Some(firings) = Firings::new(task.system.symbolic(), check, budget)? else {
        return Ok(None);
    };
    Ok(Some(Box::new(ByFirings { firings, task, check, budget, flaw: None })))
}

impl Prover for ByFirings<'_> {
    fn step(&mut self) -> Result<Event, Exhausted> {
        let event = self.firings.step()?;
        // The counter system is true to the spec only while every variable stays in its range.
        if let Event::Proved(_) | Event::Hint(_) = event {
            let mut meter = self.budget.meter(Phase::CrossCheck, "moves");
            self.flaw = check_ranges(self.task.system.symbolic(), self.check, &mut meter)?;
        }
        Ok(match event {
            Event::Proved(_) if self.flaw.is_some() => Event::Stuck(None),
            event => event,
        })
    }

    fn right_below(&self) -> usize {
        if self.flaw.is_some() { 0 } else { self.firings.right_below() }
    }

    fn open_question(&self) -> Option<String> {
        self.flaw.clone()
    }
}
