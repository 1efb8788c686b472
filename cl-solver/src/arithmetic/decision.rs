//! What to decide next: a part of some disjunction that must hold, and that the simplex's solution
//! does not meet yet.
//!
//! Atoms that nothing needs are never decided. So a query over a thousand guesses costs only as many
//! decisions as there are guesses in its way.

use super::encoding::{Encoding, Meaning};
use super::exact::Overflow;
use crate::sat::Literal;
use crate::tuning::arithmetic::RIVALS_OF_A_DECISION;

/// A disjunction on the trail.
struct Obligation {
    /// The negation of a conjunction.
    literal: Literal,
    position: usize,
    /// The part that met it last.
    witness: Literal,
}

/// Whether a literal held of the solution, in the last round in which that was asked.
#[derive(Clone, Copy, Default)]
struct Evaluation {
    round: u64,
    holds: bool,
}

#[derive(Default)]
pub(super) struct Decider {
    obligations: Vec<Obligation>,
    /// By literal.
    evaluated: Vec<Evaluation>,
    /// How many decisions were asked for. The solution may differ from one to the next.
    round: u64,
    /// The work done, for the caller to take.
    pub work: usize,
}

impl Decider {
    /// Notes a disjunction that has come to stand at this position of the trail.
    pub fn oblige(&mut self, literal: Literal, position: usize, first_part: Literal) {
        self.obligations.push(Obligation { literal, position, witness: first_part });
    }

    /// Forgets what stood at this position of the trail, or later.
    pub fn retract(&mut self, position: usize) {
        let kept = self.obligations.partition_point(|obligation| obligation.position < position);
        self.obligations.truncate(kept);
    }

    /// A literal to make true, or none if the solution meets every obligation.
    pub fn next(&mut self, encoding: &Encoding) -> Result<Option<Literal>, Overflow> {
        self.round += 1;
        self.evaluated.resize(encoding.is_loaded.len(), Evaluation::default());
        let cdcl = &encoding.cdcl;
        let (mut best, mut rivals): (Option<Literal>, usize) = (None, 0);
        for at in (0..self.obligations.len()).rev() {
            rivals += usize::from(best.is_some());
            if rivals > RIVALS_OF_A_DECISION {
                break;
            }
            let Obligation { literal, witness, .. } = self.obligations[at];
            if !encoding.is_loaded[literal.index()] || self.holds(encoding, witness)? {
                continue;
            }
            let Meaning::And(parts) = &encoding.meanings[literal.variable()] else { continue };
            if let Some(witness) = self.find(encoding, parts, true)? {
                self.obligations[at].witness = witness;
                continue;
            }
            for part in parts.iter().map(|&part| !part).filter(|&part| cdcl.value(part).is_none()) {
                if best.is_none_or(|best| cdcl.activity(part) > cdcl.activity(best)) {
                    best = Some(part);
                }
            }
            // Unit propagation has left each disjunction a part that is true or open.
            assert!(best.is_some(), "a disjunction on the trail has failed unnoticed");
        }
        Ok(best)
    }

    /// With `is_negated`, the first negation of a part that holds, which meets the disjunction.
    /// Without, the first part that does not hold, which fails the conjunction.
    ///
    /// These are different questions while a column has a fraction as its value: at `x = 1/2`, both
    /// `x <= 0` and its negation `x >= 1` fail.
    fn find(
        &mut self,
        encoding: &Encoding,
        parts: &[Literal],
        is_negated: bool,
    ) -> Result<Option<Literal>, Overflow> {
        for part in parts.iter().map(|part| part.negated_if(is_negated)) {
            if self.holds(encoding, part)? == is_negated {
                return Ok(Some(part));
            }
        }
        Ok(None)
    }

    /// A literal on the trail counts as holding, since it is a bound or an obligation of its own.
    #[inline]
    fn holds(&mut self, encoding: &Encoding, literal: Literal) -> Result<bool, Overflow> {
        self.work += 1;
        match (encoding.cdcl.value(literal), self.evaluated[literal.index()]) {
            (Some(value), _) => Ok(value),
            (None, Evaluation { round, holds }) if round == self.round => Ok(holds),
            (None, _) => self.evaluate(encoding, literal),
        }
    }

    fn evaluate(&mut self, encoding: &Encoding, literal: Literal) -> Result<bool, Overflow> {
        let is_negated = literal.is_negated();
        let holds = match &encoding.meanings[literal.variable()] {
            Meaning::Boolean => encoding.cdcl.phase(literal),
            Meaning::And(parts) => self.find(encoding, parts, is_negated)?.is_some() == is_negated,
            &Meaning::AtMost { column, bound } => {
                let tableau = &encoding.simplex.tableau;
                self.work += 1 + tableau.definition(column).len() / 2;
                let value = tableau.value(column)?;
                if is_negated {
                    value.compare(bound + 1).is_ge()
                } else {
                    value.compare(bound).is_le()
                }
            }
        };
        self.evaluated[literal.index()] = Evaluation { round: self.round, holds };
        Ok(holds)
    }
}
