//! The prover for threshold protocols, as a [`Prover`].

use cl_core::system::symbolic::{Check, Spec};
use cl_core::system::{Kind, Operator};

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

/// Whether the spec looks like a threshold protocol: it has counters, and they only grow. Of any other
/// the prover for numbers should have the first try, since its facts say more to a reader.
pub(super) fn suits(spec: &Spec) -> bool {
    let updates = spec.components.iter().flat_map(|ty| {
        let updates = ty.moves.iter().flat_map(|each| &each.updates);
        updates.filter(|update| ty.fields[update.field].range.kind == Kind::Number)
    });
    let mut grows = updates.map(|update| update.operator == Some(Operator::Add)).peekable();
    grows.peek().is_some() && grows.all(|grows| grows)
}

pub(super) fn start<'a>(
    task: &'a Task,
    budget: &'a Budget,
) -> Result<Option<Box<dyn Prover + 'a>>, Exhausted> {
    let Some(check) = task.symbolic() else { return Ok(None) };
    let Some(firings) = Firings::new(task.written().symbolic(), check, budget)? else {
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
            self.flaw = check_ranges(self.task.written().symbolic(), self.check, &mut meter)?;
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
        self.flaw.clone().or_else(|| self.firings.open_question())
    }
}
