//! The checker of proofs by numbers. It reads the printed lemmas back, poses its own questions from
//! the spec as it is written, and accepts an answer only with a certificate that adds up.
//!
//! | Question | File |
//! |---|---|
//! | Does every expression have a value, and every move keep its ranges? | `ranges` |
//! | Does every start keep the lemmas? | `derivation`, `start` |
//! | Does every step keep them? | `step` |
//! | Do they exclude each claim? | `claim`, `enabled` |
//!
//! Read `marking`, `values` and `patterns` first: all questions are put in their terms.
//!
//! The prover also suggests a [`Layout`], which says how to group components for counting. A wrong
//! one is refused, or makes a question fail. Beyond that the two share only `arithmetic`.

mod claim;
mod derivation;
mod enabled;
mod marking;
mod patterns;
mod ranges;
mod start;
mod step;
#[cfg(test)]
mod tests;
mod values;

use cl_core::system::symbolic::{self, Check, Pattern, Spec};
use cl_core::system::{ComponentTypeId, Expr};
use rustc_hash::{FxHashMap, FxHashSet};

use self::marking::Local;
pub(crate) use self::ranges::check_ranges;
use self::values::Gap;
use super::certificate::{self, Validity};
use crate::arithmetic::{Answer, Formula, Formulas, Linear, Model, Solver};
use crate::budget::{Exhausted, Meter};
use crate::numbers::abstraction::{Abstraction, ClassKey};
use crate::numbers::claim::Claim;
use crate::numbers::encoding::representatives;

/// One question gets about a fifth of a second: ten times what the prover had for each of its own.
const QUESTION_WORK: u64 = 20_000_000;

/// How the components of one type are counted.
#[derive(Clone)]
pub(crate) struct Layout {
    /// Whether every instance has exactly one.
    pub is_lone: bool,
    /// Each component is in one of these *cells*, which differ in state, values or `tests`.
    pub cells: Vec<ClassKey>,
    pub tests: Vec<Expr>,
    /// For each claim, how many components of each cell to look at one by one.
    pub representatives: Vec<usize>,
}

impl Layout {
    /// What the prover suggests for each type.
    pub fn all(abstraction: &Abstraction, claims: &[Claim]) -> Vec<Self> {
        let layout = |id| Self {
            is_lone: abstraction[id].is_lone,
            cells: abstraction[id].classes.iter().map(|class| class.key.clone()).collect(),
            tests: abstraction[id].tests.clone(),
            representatives: claims.iter().map(|c| representatives(abstraction, c, id)).collect(),
        };
        abstraction.type_ids().map(layout).collect()
    }
}

/// Why a proof does not stand.
#[derive(Debug)]
pub(crate) enum Refusal {
    Budget(Exhausted),
    /// The checker could not show this. Its questions forget something too, so it may still be true.
    NotShown(String),
    /// The solver's certificate for this does not add up.
    Miscertified(String),
}

impl From<Exhausted> for Refusal {
    fn from(exhausted: Exhausted) -> Self {
        Self::Budget(exhausted)
    }
}

/// Everything that the checker took to be impossible, for one more solver to look at.
#[cfg_attr(not(feature = "z3"), expect(dead_code, reason = "that solver is z3"))]
pub(crate) struct Refuted {
    pub formulas: Formulas,
    pub any: Formula,
}

struct Checker<'a> {
    spec: &'a Spec,
    check: &'a Check,
    layouts: &'a [Layout],
    meter: &'a mut Meter,
    f: Formulas,
    constants: Vec<Linear>,
    /// That the ranged constants are in their ranges.
    choice: Formula,
    /// Where an expression that was read has no value, or none that is linear.
    gaps: Vec<Gap>,
    /// By type, cell and filter: whether its components pass, if that is the same for all of them.
    decided: FxHashMap<(ComponentTypeId, usize, Expr), Option<bool>>,
    /// Each formula that a certificate has shown to be impossible.
    refuted: Vec<Formula>,
    /// The sentence and the bodies of the rules that it can come to, once the starts are checked.
    bodies: Vec<&'a symbolic::Formula>,
}

/// Shows that the lemmas are inductive and exclude the claims, for every instance and choice. That
/// counts only together with [`check_ranges`].
pub(crate) fn check_proof(
    spec: &Spec,
    check: &Check,
    layouts: &[Layout],
    lemmas: &[Pattern],
    claims: &[Claim],
    meter: &mut Meter,
) -> Result<Refuted, Refusal> {
    let mut checker = Checker::new(spec, check, layouts, meter)?;
    if lemmas.iter().any(|lemma| !lemma.rest.is_empty() || !lemma.interactions.is_empty()) {
        return Err(Refusal::NotShown("a lemma has only component atoms".to_owned()));
    }
    checker.check_cells()?;
    checker.check_starts(lemmas)?;
    checker.check_steps(lemmas)?;
    for (at, claim) in claims.iter().enumerate() {
        checker.check_claim(at, claim, lemmas)?;
    }
    let any = checker.f.or(checker.refuted);
    Ok(Refuted { formulas: checker.f, any })
}

impl<'a> Checker<'a> {
    fn new(
        spec: &'a Spec,
        check: &'a Check,
        layouts: &'a [Layout],
        meter: &'a mut Meter,
    ) -> Result<Self, Refusal> {
        let (f, gaps, decided, refuted, bodies) = Default::default();
        let constants = vec![Linear::default(); spec.constants.len()];
        let mut this = Self {
            spec,
            check,
            layouts,
            meter,
            f,
            constants,
            choice: Formula::TRUE,
            gaps,
            decided,
            refuted,
            bodies,
        };
        for range in &check.ranges {
            let value = this.f.natural();
            let low = this.constant(&range.low)?;
            let mut bounds = vec![this.choice, this.f.ge(value, low)];
            if let Some(high) = &range.high {
                let high = this.constant(high)?;
                bounds.push(this.f.le(value, high));
            }
            this.constants[range.constant] = value.into();
            this.choice = this.f.and(bounds);
        }
        this.constants =
            check.constants.iter().map(|value| this.constant(value)).collect::<Result<_, _>>()?;
        Ok(this)
    }

    fn types(&self) -> impl Iterator<Item = ComponentTypeId> + use<> {
        (0..self.spec.components.len()).map(ComponentTypeId::new)
    }

    /// Shows that no two cells overlap, and that no move leads out of them.
    fn check_cells(&mut self) -> Result<(), Refusal> {
        for ty in self.types() {
            let (component, Layout { cells, tests, .. }) =
                (&self.spec[ty], &self.layouts[ty.index()]);
            let what =
                || format!("the classes of {} hold each of its components once", component.name);
            let is_well_formed = |cell: &ClassKey| {
                (cell.values.len(), cell.tests.len()) == (component.fields.len(), tests.len())
                    && cell
                        .values
                        .iter()
                        .zip(&cells[0].values)
                        .all(|(a, b)| a.is_some() == b.is_some())
            };
            if !cells.iter().all(is_well_formed)
                || cells.iter().collect::<FxHashSet<_>>().len() < cells.len()
            {
                return Err(Refusal::NotShown(what()));
            }
            let mut escapes = Vec::new();
            for cell in 0..cells.len() {
                let (before, is_there) = self.any_local_in(ty, cell)?;
                for written in &component.moves {
                    let values: Vec<Linear> =
                        written.values.iter().map(|_| self.f.natural().into()).collect();
                    let (is_enabled, after): (Formula, Local) =
                        self.effect(&before, written, &values)?;
                    if is_enabled != Formula::FALSE {
                        let is_covered = self.is_in_a_cell(&after)?;
                        escapes.push(self.f.and([is_there, is_enabled, !is_covered]));
                    }
                }
            }
            let escapes = self.f.or(escapes);
            self.show_impossible(&[escapes], what)?;
        }
        Ok(())
    }

    fn show_impossible(
        &mut self,
        parts: &[Formula],
        what: impl Fn() -> String,
    ) -> Result<(), Refusal> {
        let all = self.f.and(parts.iter().copied().chain([self.choice]));
        match self.find_model(all, &what)? {
            None => Ok(()),
            Some(_) => Err(Refusal::NotShown(what())),
        }
    }

    /// Values that meet the formula, or `None` if a certificate shows that there are none.
    fn find_model(
        &mut self,
        formula: Formula,
        what: &impl Fn() -> String,
    ) -> Result<Option<Model>, Refusal> {
        self.meter.hold(self.refuted.len(), self.f.bytes())?;
        if formula == Formula::FALSE && !self.f.has_overflowed() {
            return Ok(None);
        }
        let mut solver = Solver::certifying();
        solver.assert(formula);
        match solver.check_within(&mut self.f, &[], QUESTION_WORK, self.meter)? {
            Answer::Sat(model) => Ok(Some(model)),
            Answer::Paused | Answer::Overflow => Err(Refusal::NotShown(what())),
            Answer::Unsat => {
                let evidence = solver.certificate().expect("the solver keeps a log");
                match certificate::validity(&self.f, &[formula], &evidence, self.meter)? {
                    Validity::Valid => {
                        self.refuted.push(formula);
                        Ok(None)
                    }
                    Validity::Overflow => Err(Refusal::NotShown(what())),
                    Validity::Invalid => Err(Refusal::Miscertified(what())),
                }
            }
        }
    }
}
