//! The prover by lemmas, as a [`Prover`].

use cl_core::grammar::Grammar;
use cl_core::lower::{self, Goal};
use cl_core::system::{Pattern, Property};

use super::tables::Grammars;
use crate::budget::{Budget, Exhausted};
use crate::cross_check::lemmas::check_cases;
use crate::lemmas::{Aim, Induction, Outcome, Strategy};
use crate::options::Task;
use crate::prover::{Event, Prover};
use crate::report::{Disagreement, Proof};

/// Proves a union of goals by lemmas alone.
struct ByLemmas<'a> {
    goals: Vec<Goal>,
    induction: Induction<'a>,
    /// A claim's lemmas are not shown, so they need not be short.
    is_claim: bool,
    grammar: &'a Grammar,
    budget: Budget,
}

/// `None` if the property is no finite union of patterns, as a deadlock is not. The lazy engine
/// then has to find the markings that lemmas are to exclude.
pub(super) fn start<'a>(
    grammars: &'a Grammars,
    task: &Task,
    strategy: Strategy,
    budget: &Budget,
) -> Result<Option<Box<dyn Prover + 'a>>, Exhausted> {
    let Some(goals) = lower::goals(&task.system, &task.property) else { return Ok(None) };
    if goals.iter().any(|goal| goal.somebody.is_some() || goal.frozen.is_some()) {
        return Ok(None);
    }
    let grammar = match strategy == Strategy::Plain && !goals.iter().any(Goal::uses_order) {
        true => Some(&grammars.plain),
        false => grammars.ordered(task, budget)?,
    };
    let Some(grammar) = grammar else { return Ok(None) };
    let mut induction = Induction::new(grammar, strategy, task.symmetry, budget)?;
    induction.aim_at(Aim::Goals(goals.clone()));
    let is_claim = matches!(task.property, Property::Goal(_));
    Ok(Some(Box::new(ByLemmas { goals, induction, is_claim, grammar, budget: budget.clone() })))
}

impl ByLemmas<'_> {
    /// The patterns that it names as excluded are the checker's own reading of the goals.
    fn proof(&mut self) -> Result<Event, Exhausted> {
        let mut excluded: Vec<Pattern> = Vec::new();
        for (at, goal) in self.goals.iter().enumerate() {
            let cases = &self.induction.cases()[at];
            let Some(patterns) = check_cases(self.grammar, goal, cases, &self.budget)? else {
                let sides = [
                    "the search for lemmas split a claim into cases".into(),
                    "the checker found that they do not cover it".into(),
                ];
                return Ok(Event::Disagreed(Disagreement { sides }));
            };
            excluded.extend(patterns);
        }
        let lemmas = match self.is_claim {
            true => self.induction.take_lemmas_within(0),
            false => self.induction.take_lemmas(),
        };
        Ok(Event::Proved(Proof { lemmas, excluded, prover: "lemmas", ..Proof::empty() }))
    }
}

impl Prover for ByLemmas<'_> {
    fn step(&mut self) -> Result<Event, Exhausted> {
        match self.induction.advance()? {
            Outcome::Paused => Ok(Event::Paused),
            Outcome::Stuck(instance) => Ok(Event::Stuck(instance)),
            Outcome::Closed(_) => self.proof(),
        }
    }

    fn open_question(&self) -> Option<String> {
        self.induction.open_cube()
    }
}
