//! Proofs in pieces: a sequence of small targets in place of one whose keys would be too many.

mod focus;
mod parts;
mod peeling;
#[cfg(test)]
mod tests;

use cl_core::grammar::Grammar;
use cl_core::lower::Goal;
use cl_core::system::InteractionTypeId;

pub(crate) use self::focus::focused;
use super::goal::Target;
use crate::budget::{Budget, Exhausted};

/// A target whose exclusion brings a proof nearer.
pub(crate) struct Piece {
    pub target: Target,
    /// If not empty, only the components around these interactions matter to it.
    pub focus: Vec<InteractionTypeId>,
}

pub(crate) trait Pieces {
    /// The next piece to try, unless none is left.
    fn next(&mut self, budget: &Budget) -> Result<Option<Piece>, Exhausted>;

    /// Notes that no instance reaches the latest piece, and says whether that completes the proof.
    fn is_proved_by_latest(&mut self) -> bool;
}

/// A way to take the goals apart, if there is one.
pub(crate) fn pieces<'a>(grammar: &'a Grammar, goals: &[Goal]) -> Option<Box<dyn Pieces + 'a>> {
    match goals {
        [Goal { frozen: Some(victim), .. }] => {
            Some(Box::new(peeling::Peeling::new(grammar, victim)))
        }
        [Goal { pattern, .. }] => Some(Box::new(parts::Parts::new(grammar, pattern)?)),
        _ => None,
    }
}
