//! What a set of places has of one component, and the family's condition on it.

use cl_core::family::Family;
use cl_core::system::{ComponentType, InteractionType, Move, StateId, StateSet, System};

use super::counts::bits;

/// How many times each state of one component counts: it is in that many of the sets.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(super) struct Weights([StateSet; 3]);

impl Weights {
    pub fn of(&self, state: StateId) -> usize {
        self.0.iter().take_while(|level| level.contains(state)).count()
    }

    /// Makes the state count once more.
    pub fn raise(&mut self, state: StateId) {
        self.0[self.of(state)].insert(state);
    }

    /// Whether every internal step of the component meets the family's condition.
    pub fn allow_internal_steps(&self, family: Family, ty: &ComponentType) -> bool {
        ty.moves_on(None).all(|m| family.allows(self.of(m.from), self.of(m.to)))
    }
}

/// Whether every transition of an interaction meets the family's condition.
///
/// It adds up what the participants can take and give, and so never lists the transitions.
pub(super) fn allow_interaction<'a>(
    system: &System,
    family: Family,
    interaction: &InteractionType,
    participants: impl Iterator<Item = &'a Weights>,
) -> bool {
    let sides = interaction.ports.iter().zip(participants);
    let flows = sides.fold(NO_FLOW, |flows, (&(ty, port), weights)| {
        with_any_of(family, flows, system[ty].moves_on(Some(port)), weights)
    });
    allow_flows(family, flows)
}

/// A move for each participant, such that together they break the family's condition.
pub(super) fn forbidden_moves(
    system: &System,
    family: Family,
    interaction: &InteractionType,
    participants: &[&Weights],
) -> Option<Vec<Move>> {
    let moves = |at: usize| system[interaction.ports[at].0].moves_on(Some(interaction.ports[at].1));
    let mut flows = NO_FLOW;
    let choose = |at: usize| {
        let mut choices = moves(at).map(|m| (m, with_any_of(family, flows, [m], participants[at])));
        let rest = |flows, later| with_any_of(family, flows, moves(later), participants[later]);
        let (chosen, so_far) = choices.find(|&(_, flows)| {
            !allow_flows(family, (at + 1..participants.len()).fold(flows, rest))
        })?;
        flows = so_far;
        Some(chosen)
    };
    (0..participants.len()).map(choose).collect()
}

/// A bit for each pair of classes: of the tokens that a transition takes, and of those it gives.
type Flows = u32;

const NO_FLOW: Flows = 1;

/// The flows once one more participant has taken one of its moves.
#[inline]
fn with_any_of(
    family: Family,
    before: Flows,
    moves: impl IntoIterator<Item = Move>,
    weights: &Weights,
) -> Flows {
    let (n, mut flows) = (family.classes(), 0);
    for m in moves {
        let (takes, gives) = (weights.of(m.from), weights.of(m.to));
        for flow in bits(before) {
            flows |= 1 << (family.class(flow / n + takes) * n + family.class(flow % n + gives));
        }
    }
    flows
}

fn allow_flows(family: Family, flows: Flows) -> bool {
    let n = family.classes();
    bits(flows).all(|flow| family.allows(flow / n, flow % n))
}

#[cfg(test)]
mod tests {
    use cl_testkit::{Rng, random_spec, seeds};

    use super::*;

    #[test]
    fn forbidden_moves_are_found_exactly_when_there_are_some() {
        for seed in seeds(300) {
            let (system, mut rng) = (System::parse(&random_spec(seed)).unwrap(), Rng::new(seed));
            let family = Family::ALL[rng.below(Family::ALL.len())];
            for interaction in system.interaction_types() {
                let mut weights = vec![Weights::default(); interaction.ports.len()];
                for (weights, &(ty, _)) in weights.iter_mut().zip(&interaction.ports) {
                    for state in system[ty].all_states().iter() {
                        (0..rng.below(family.max_weight() + 1)).for_each(|_| weights.raise(state));
                    }
                }
                let allowed = allow_interaction(&system, family, interaction, weights.iter());
                let moves =
                    forbidden_moves(&system, family, interaction, &Vec::from_iter(&weights));
                assert_eq!(moves.is_none(), allowed, "seed {seed}");
                if let Some(moves) = moves {
                    let sum = |end: fn(&Move) -> StateId| {
                        moves.iter().zip(&weights).map(|(m, w)| w.of(end(m))).sum()
                    };
                    assert!(!family.allows(sum(|m| m.from), sum(|m| m.to)), "seed {seed}");
                }
            }
        }
    }
}
