//! What a set of places has of one component, and the family's condition on it.

use cl_core::family::Family;
use cl_core::system::{LocalId, LocalMove, LocalSet};

use super::bits::ones;

/// How many times each place of one component counts, from 0 to 3. A place of weight w is in the
/// first w of the sets.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(super) struct Weights([LocalSet; 3]);

impl Weights {
    #[inline]
    pub fn of(&self, place: LocalId) -> usize {
        self.0.iter().take_while(|level| level.contains(place)).count()
    }

    /// Makes the place count once more.
    pub fn raise(&mut self, place: LocalId) {
        self.0[self.of(place)].insert(place);
    }

    pub fn bytes(&self) -> usize {
        self.0.iter().map(LocalSet::bytes).sum()
    }

    /// Whether each of these moves, taken alone, meets the family's condition.
    pub fn allow_each(&self, family: Family, moves: &[LocalMove]) -> bool {
        moves.iter().all(|m| family.allows(self.of(m.from), self.of(m.to)))
    }
}

/// Whether the family's condition holds whichever of its moves each participant takes.
///
/// It adds up what the participants can take and give, and so never lists the transitions.
pub(super) fn allow_together<'a>(
    family: Family,
    participants: impl Iterator<Item = (&'a [LocalMove], &'a Weights)>,
) -> bool {
    let add = |flows, (moves, weights)| with_any_of(family, flows, moves, weights);
    allow_flows(family, participants.fold(NO_FLOW, add))
}

/// One of its moves for each participant, such that together they break the family's condition.
pub(super) fn forbidden_moves(
    family: Family,
    moves: &[&[LocalMove]],
    weights: &[&Weights],
) -> Option<Vec<LocalMove>> {
    let mut flows = NO_FLOW;
    let choose = |at: usize| {
        let rest = |flows, later: usize| with_any_of(family, flows, moves[later], weights[later]);
        let mut tried: Flows = 0;
        let mut choices =
            moves[at].iter().map(|&m| (m, with_any_of(family, flows, &[m], weights[at])));
        let (chosen, so_far) = choices.find(|&(_, flow)| {
            let new = tried & flow == 0;
            tried |= flow;
            new && !allow_flows(family, (at + 1..moves.len()).fold(flow, rest))
        })?;
        flows = so_far;
        Some(chosen)
    };
    (0..moves.len()).map(choose).collect()
}

/// A set of *flows*, a bit for each. A flow is the class of the count of tokens that a transition
/// takes from a set, with the class of the count that it gives.
type Flows = u32;

/// The most classes that a family has. A constant, because dividing by a variable is slow.
const ROW: usize = 5;

/// The set with just the flow that takes nothing and gives nothing.
const NO_FLOW: Flows = 1;

/// The flows once one more participant has taken one of its moves.
#[inline]
fn with_any_of(family: Family, before: Flows, moves: &[LocalMove], weights: &Weights) -> Flows {
    let mut flows = 0;
    for m in moves {
        let (takes, gives) = (weights.of(m.from), weights.of(m.to));
        for flow in ones(before) {
            flows |=
                1 << (family.class(flow / ROW + takes) * ROW + family.class(flow % ROW + gives));
        }
    }
    flows
}

fn allow_flows(family: Family, flows: Flows) -> bool {
    ones(flows).all(|flow| family.allows(flow / ROW, flow % ROW))
}

#[cfg(test)]
mod tests {
    use cl_testkit::Rng;

    use super::*;

    #[test]
    fn forbidden_moves_are_found_exactly_when_there_are_some() {
        let mut rng = Rng::new(0);
        for _ in 0..2000 {
            let family = rng.pick(Family::ALL);
            let (mut moves, mut weights) =
                ([(); 3].map(|()| vec![]), [(); 3].map(|()| Weights::default()));
            for (moves, weights) in moves.iter_mut().zip(&mut weights) {
                for place in (0..3).map(LocalId::new) {
                    (0..rng.below(family.max_weight() + 1)).for_each(|_| weights.raise(place));
                }
                for _ in 0..=rng.below(2) {
                    let [from, to] = [(); 2].map(|()| LocalId::new(rng.below(3)));
                    moves.push(LocalMove { from, to });
                }
            }
            let breaks = |chosen: &[LocalMove]| {
                let sum = |end: fn(&LocalMove) -> LocalId| {
                    chosen.iter().zip(&weights).map(|(m, w)| w.of(end(m))).sum()
                };
                !family.allows(sum(|m| m.from), sum(|m| m.to))
            };
            let moves = moves.each_ref().map(Vec::as_slice);
            let choice = |n: usize| [0, 1, 2].map(|at| moves[at][(n >> at & 1) % moves[at].len()]);
            let some = (0..8).any(|n| breaks(&choice(n)));
            assert_eq!(allow_together(family, moves.into_iter().zip(&weights)), !some);
            let found = forbidden_moves(family, &moves, &weights.each_ref());
            assert_eq!(found.map(|chosen| breaks(&chosen)), some.then_some(true));
        }
    }
}
