//! The search: CDCL over the simplex, with splits where the solution is not whole.

use super::branching::{self, Split};
use super::certificate::{Certificate, Rule};
use super::decision::Decider;
use super::encoding::{Encoding, Meaning};
use super::exact::{Overflow, Stop};
use super::formulas::{Definition, Formula, Formulas};
use super::linear::Linear;
use super::model::Model;
use super::simplex::{Bound, Side};
use crate::budget::{Exhausted, Meter};
use crate::sat::{Conflict, Core, Literal};
use crate::tuning::arithmetic::{CLAUSE_LIFE, LARGEST_SPLIT_FACTOR, PLAIN_SPLITS, RESTART_UNIT};

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Answer {
    Sat(Model),
    Unsat,
    /// The work that was allowed is used up. The same question again goes on from here.
    Paused,
    /// A number grew too large, so there is no answer.
    Overflow,
}

/// Decides formulas of one [`Formulas`]. What it learns from one question serves the next.
pub(crate) struct Solver {
    encoding: Encoding,
    decider: Decider,
    /// Assertions that the next question will load.
    asserted: Vec<Formula>,
    /// The assumptions of the last question. Each has the level of its position, counted from 1.
    assumed: Vec<Formula>,
    assumptions: Vec<Literal>,
    /// How many literals of the trail the simplex and the decider know of.
    synchronised: usize,
    core: Vec<Formula>,
    /// If the last answer was [`Answer::Unsat`], the entry of the log that says so.
    conclusion: Option<usize>,
    /// The splits since the assumptions changed.
    splits: usize,
    restarts: u64,
    next_restart: u64,
    next_cleaning: u64,
    /// Holds the solver's memory, from the first question on.
    memory: Option<Meter>,
}

impl Default for Solver {
    fn default() -> Self {
        Self::new(false)
    }
}

impl Solver {
    /// A solver that can give a [`certificate`](Self::certificate).
    pub fn certifying() -> Self {
        Self::new(true)
    }

    fn new(keeps_log: bool) -> Self {
        Self {
            encoding: Encoding::new(keeps_log),
            decider: Decider::default(),
            asserted: Vec::new(),
            assumed: Vec::new(),
            assumptions: Vec::new(),
            synchronised: 0,
            core: Vec::new(),
            conclusion: None,
            splits: 0,
            restarts: 0,
            next_restart: RESTART_UNIT,
            next_cleaning: CLAUSE_LIFE,
            memory: None,
        }
    }

    /// Adds a formula to every later question.
    pub fn assert(&mut self, formula: Formula) {
        self.asserted.push(formula);
    }

    /// [`check_within`](Self::check_within), with no limit but the meter's.
    pub fn check(
        &mut self,
        formulas: &mut Formulas,
        assumptions: &[Formula],
        meter: &mut Meter,
    ) -> Result<Answer, Exhausted> {
        self.check_within(formulas, assumptions, u64::MAX, meter)
    }

    /// Whether the assertions and these assumptions can all hold. It pauses after about so much work.
    ///
    /// Assumptions that the last question began with too are not set up again.
    pub fn check_within(
        &mut self,
        formulas: &mut Formulas,
        assumptions: &[Formula],
        work: u64,
        meter: &mut Meter,
    ) -> Result<Answer, Exhausted> {
        self.conclusion = None;
        self.core.clear();
        if formulas.has_overflowed() {
            return Ok(Answer::Overflow);
        }
        self.pose(formulas, assumptions);
        let stop = meter.work().saturating_add(work);
        let mut answer = self.search(formulas, stop, meter);
        if let Err(Stop::Overflow) = answer {
            // The large numbers may be left over from earlier questions.
            self.encoding.simplex.reset();
            self.encoding.cdcl.backtrack(self.assumptions.len());
            answer = self.search(formulas, stop, meter);
        }
        self.account(meter)?;
        match answer {
            Ok(answer) => Ok(answer),
            Err(Stop::Exhausted(exhausted)) => Err(exhausted),
            Err(Stop::Overflow) => {
                self.encoding.simplex.reset();
                Ok(Answer::Overflow)
            }
        }
    }

    /// After [`Answer::Unsat`], the assumptions that it rests on.
    pub fn core(&self) -> &[Formula] {
        &self.core
    }

    /// After [`Answer::Unsat`] from a certifying solver, the steps that it rests on.
    pub fn certificate(&self) -> Option<Certificate> {
        let (log, conclusion) = (self.encoding.cdcl.log()?, self.conclusion?);
        Some(Certificate::from_log(log, conclusion, |literal| self.encoding.formula(literal)))
    }

    fn pose(&mut self, formulas: &mut Formulas, assumptions: &[Formula]) {
        for formula in self.asserted.drain(..) {
            self.encoding.cdcl.backtrack(0);
            let literal = self.encoding.load(formulas, formula);
            self.encoding.cdcl.add_clause(&[literal], Rule::Premise);
            self.splits = 0;
        }
        self.encoding.cdcl.work += 10 + assumptions.len() / 8;
        if self.assumed != assumptions {
            let shared = self.assumed.iter().zip(assumptions).take_while(|(a, b)| a == b).count();
            self.encoding.cdcl.backtrack(shared);
            self.assumed = assumptions.to_vec();
            self.assumptions.truncate(shared);
            let added = assumptions[shared..].iter().map(|&a| self.encoding.load(formulas, a));
            self.assumptions.extend(added);
            self.splits = 0;
        }
    }

    fn search(
        &mut self,
        formulas: &mut Formulas,
        stop: u64,
        meter: &mut Meter,
    ) -> Result<Answer, Stop> {
        loop {
            if let Some(entry) = self.encoding.cdcl.refutation() {
                return Ok(self.conclude(Core { assumptions: Vec::new(), entry }));
            }
            let cdcl = &mut self.encoding.cdcl;
            let mut conflict = cdcl.propagate();
            if conflict.is_none() {
                if let Some(&assumption) = self.assumptions.get(cdcl.level()) {
                    if cdcl.value(assumption) == Some(false) {
                        let core = cdcl.blame(assumption);
                        return Ok(self.conclude(core));
                    }
                    cdcl.decide(assumption);
                    continue;
                }
                conflict = self.check_bounds(meter)?;
            }
            if let Some(conflict) = conflict {
                if let Some(core) = self.encoding.cdcl.resolve(&conflict, self.assumptions.len()) {
                    return Ok(self.conclude(core));
                }
                self.restart_if_due();
            } else if let Some(literal) = self.decider.next(&self.encoding)? {
                self.encoding.cdcl.decide(literal);
            } else if let Some(literal) = self.split(formulas)? {
                self.encoding.cdcl.decide(literal);
            } else {
                return Ok(Answer::Sat(self.model(formulas)?));
            }
            self.account(meter)?;
            if meter.work() >= stop {
                return Ok(Answer::Paused);
            }
        }
    }

    fn account(&mut self, meter: &mut Meter) -> Result<(), Exhausted> {
        let memory = self.memory.get_or_insert_with(|| meter.sibling("atoms"));
        memory.hold(self.encoding.meanings.len(), self.encoding.bytes())?;
        let decider = std::mem::take(&mut self.decider.work) / 2;
        meter.tick(5 + decider + std::mem::take(&mut self.encoding.cdcl.work))
    }

    fn conclude(&mut self, core: Core) -> Answer {
        self.core = core.assumptions.iter().map(|&a| self.encoding.formula(a)).collect();
        self.conclusion = Some(core.entry);
        Answer::Unsat
    }

    /// Brings the simplex and the decider up to the trail, and solves the bounds over the rationals.
    fn check_bounds(&mut self, meter: &mut Meter) -> Result<Option<Conflict>, Stop> {
        let Encoding { cdcl, simplex, meanings, .. } = &mut self.encoding;
        let kept = self.synchronised.min(cdcl.take_unchanged());
        simplex.retract(|reason| cdcl.value(reason) != Some(true) || cdcl.position(reason) >= kept);
        self.decider.retract(kept);
        self.synchronised = kept;
        let mut conflict = None;
        while let Some(&reason) = cdcl.trail().get(self.synchronised)
            && conflict.is_none()
        {
            match (&meanings[reason.variable()], reason.is_negated()) {
                (&Meaning::AtMost { column, bound }, is_negated) => {
                    let (side, value) =
                        if is_negated { (Side::Lower, bound + 1) } else { (Side::Upper, bound) };
                    conflict = simplex.restrict(column, side, Bound { value, reason }).err();
                }
                (Meaning::And(parts), true) if parts.len() > 1 => {
                    self.decider.oblige(reason, self.synchronised, !parts[0]);
                }
                _ => {}
            }
            self.synchronised += usize::from(conflict.is_none());
            cdcl.work += 2;
        }
        if conflict.is_none() {
            conflict = simplex.check(meter)?;
        }
        Ok(conflict.map(|reasons| {
            let (clause, multipliers) = reasons.into_iter().map(|(l, m)| (!l, m)).unzip();
            cdcl.lemma(clause, Rule::Farkas(multipliers))
        }))
    }

    /// Restarts after as many conflicts as Luby's sequence says: 1, 1, 2, 1, 1, 2, 4, …
    fn restart_if_due(&mut self) {
        let cdcl = &mut self.encoding.cdcl;
        if cdcl.conflicts() < self.next_restart {
            return;
        }
        self.restarts += 1;
        let mut position = self.restarts;
        while !(position + 1).is_power_of_two() {
            position -= (1 << position.ilog2()) - 1;
        }
        self.next_restart = cdcl.conflicts() + RESTART_UNIT * position.div_ceil(2);
        cdcl.backtrack(self.assumptions.len());
        if cdcl.conflicts() >= self.next_cleaning {
            self.next_cleaning = cdcl.conflicts() + CLAUSE_LIFE;
            cdcl.forget_older_than(CLAUSE_LIFE);
        }
    }

    /// A new atom to branch on, such as `x <= 1` where the solution has `x = 3/2`. Both it and its
    /// negation cut the solution off. There is none if the solution is whole.
    fn split(&mut self, formulas: &mut Formulas) -> Result<Option<Literal>, Overflow> {
        let Encoding { cdcl, simplex, unknowns, .. } = &mut self.encoding;
        cdcl.work += unknowns.len() / 2;
        let columns = unknowns.iter().map(|&(_, column)| column);
        let Some(mut split) = branching::on_unknown(simplex, columns, self.splits / 2)? else {
            return Ok(None);
        };
        self.splits += 1;
        if self.splits > PLAIN_SPLITS
            && self.splits % 2 == 1
            && let Ok(Some(better)) = branching::on_lattice(simplex, &mut cdcl.work)
            && better.terms.iter().all(|&(_, factor)| factor.abs() <= LARGEST_SPLIT_FACTOR)
        {
            split = better;
        }
        let Split { terms, value } = split;
        let var = |column| unknowns[unknowns.partition_point(|&(_, c)| c < column)].0;
        let term = Linear::of(terms.iter().map(|&(column, factor)| (var(column), factor as i64)));
        let floor =
            i64::try_from(value.floor()).ok().filter(|floor| floor.unsigned_abs() < 1 << 62);
        let floor = floor.ok_or(Overflow)?;
        // Towards 0 first, since a search that heads away from it need never come back.
        let atom = formulas.le(term, floor).negated_if(floor < 0);
        Ok(Some(self.encoding.load(formulas, atom)))
    }

    fn model(&mut self, formulas: &Formulas) -> Result<Model, Overflow> {
        let Encoding { cdcl, simplex, unknowns, meanings, .. } = &self.encoding;
        let free = unknowns.iter().filter(|&&(v, _)| *formulas.definition(v) == Definition::Free);
        let values = free.map(|&(var, column)| Ok((var, simplex.tableau.value(column)?.numerator)));
        let mut model = Model::new(values.collect::<Result<Vec<_>, Overflow>>()?);
        for variable in (0..meanings.len()).filter(|&v| matches!(meanings[v], Meaning::Boolean)) {
            let literal = Literal::of(variable);
            model.set_boolean(self.encoding.formula(literal), cdcl.phase(literal));
        }
        self.decider.work += 2 * unknowns.len() + meanings.len() / 4;
        Ok(model)
    }
}
