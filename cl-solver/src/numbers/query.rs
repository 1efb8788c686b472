//! The encoding of a start, a step or a claim, with an incremental solver for the questions about it.

use super::abstraction::Abstraction;
use super::encoding::{Encoding, Member, Totals};
use super::lemma::Lemma;
use super::point::Point;
use crate::arithmetic::{Answer, Formula, Formulas, Linear, Solver, Substitution, Var};
use crate::budget::{Exhausted, Meter};
use crate::tuning::numbers::QUESTION_WORK;

pub(super) struct Query {
    pub encoding: Encoding,
    solver: Solver,
    /// Each quantity with its value before and after the step. They are filled in for the first model.
    before: Vec<(Var, Linear)>,
    after: Vec<(Var, Linear)>,
}

pub(super) enum Reply {
    /// It cannot happen, given the assumptions at these positions.
    Impossible(Vec<usize>),
    /// It happens in this marking. For a step, that leads to the second one.
    Possible(Point, Option<Point>),
    Undecided,
}

impl Query {
    pub fn new(encoding: Encoding) -> Self {
        let mut solver = Solver::default();
        solver.assert(encoding.facts);
        Self { encoding, solver, before: Vec::new(), after: Vec::new() }
    }

    /// That no components break the lemma, before the step if there is one.
    pub fn keeps(&self, abstraction: &Abstraction, lemma: &Lemma, f: &mut Formulas) -> Formula {
        let members = &self.encoding.members;
        let mut breaches = lemma.breaches(abstraction, members, &Substitution::default(), f);
        let excesses = lemma
            .excesses(abstraction, |ty, class| Totals::unnamed(abstraction, members, ty, class, f));
        breaches.extend(excesses.into_iter().map(|excess| f.gt(excess, 0)));
        !f.or(breaches)
    }

    /// That some members break the lemma at the start, or break it anew in the step.
    pub fn breaks(&self, abstraction: &Abstraction, lemma: &Lemma, f: &mut Formulas) -> Formula {
        let before =
            lemma.breaches(abstraction, &self.encoding.members, &Substitution::default(), f);
        let Some(after) = &self.encoding.after else { return f.or(before) };
        let after = lemma.breaches(abstraction, &after.members, &after.quantities, f);
        f.or(after.into_iter().filter(|breach| !before.contains(breach)))
    }

    pub fn ask(
        &mut self,
        abstraction: &Abstraction,
        assumptions: &[Formula],
        f: &mut Formulas,
        meter: &mut Meter,
    ) -> Result<Reply, Exhausted> {
        let mut model = match self.solver.check_within(f, assumptions, QUESTION_WORK, meter)? {
            Answer::Sat(model) => model,
            Answer::Unsat => {
                let is_needed = |at: &usize| self.solver.core().contains(&assumptions[*at]);
                return Ok(Reply::Impossible((0..assumptions.len()).filter(is_needed).collect()));
            }
            Answer::Paused | Answer::Overflow => return Ok(Reply::Undecided),
        };
        if self.before.is_empty() {
            self.before =
                abstraction.quantities().into_iter().map(|var| (var, var.into())).collect();
            if let Some(after) = &mut self.encoding.after {
                self.after = self
                    .before
                    .iter()
                    .map(|(var, old)| (*var, f.substitute_in(old, &mut after.quantities)))
                    .collect();
            }
        }
        meter.tick(100 + 10 * self.before.len())?;
        let mut read = |quantities: &[(Var, Linear)], members: &[Member]| {
            Point::read(abstraction, quantities, members, &mut model, f)
        };
        let Some(before) = read(&self.before, &self.encoding.members) else {
            return Ok(Reply::Undecided);
        };
        let Some(after) = &self.encoding.after else { return Ok(Reply::Possible(before, None)) };
        Ok(match read(&self.after, &after.members) {
            Some(after) => Reply::Possible(before, Some(after)),
            None => Reply::Undecided,
        })
    }
}
