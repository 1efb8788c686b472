//! Unfolds a summary of the root into the instance and the two markings that it stands for.

use cl_core::grammar::{Operand, ProductionId};
use cl_core::system::Var;
use cl_core::trees::RewritingTree;

use super::model::StartAndBad;
use super::round::Round;
use super::summaries::Origin;
use super::weights::Weights;
use crate::budget::{Exhausted, Meter};
use crate::candidate::Candidate;
use crate::joins::{Plan, ROOT};

/// The most memory that the unfolding of one atom takes.
const ATOM_BYTES: usize = 128;

/// A candidate, with the derivation that the views of a refuting set are read from.
pub(super) struct Witness {
    pub candidate: Candidate,
    tree: RewritingTree,
    /// For each node of the tree, in preorder, the component of each variable of its body.
    stores: Vec<Vec<usize>>,
    _memory: Meter,
}

/// A node, and one of its summaries.
type Subtree = (usize, u32);

impl Witness {
    pub fn new(
        plan: &Plan<'_>,
        round: &Round,
        root: u32,
        mut meter: Meter,
    ) -> Result<Self, Exhausted> {
        let size = usize::try_from(round.right_below).unwrap_or(usize::MAX);
        meter.hold(size, size.saturating_mul(ATOM_BYTES))?;
        let origin = |(node, summary): Subtree| round.summaries[node].origins[summary as usize];
        // Each component as its node in preorder and its variable there, with its local states.
        let mut placed: Vec<(usize, Var, StartAndBad)> = Vec::new();
        let mut preorder: Vec<ProductionId> = Vec::new();
        let mut pending: Vec<Subtree> = vec![(ROOT, root)];
        let mut atoms: usize = 0;
        while let Some(subtree) = pending.pop() {
            let (production, operands) = operands(plan, subtree, origin);
            let body = &plan.grammar[plan.grammar[production].body];
            let mut callees = [subtree; 2];
            for (operand, subtree) in operands {
                match (operand, origin(subtree)) {
                    (Some(Operand::Component(index)), Origin::Placed(states)) => {
                        placed.push((preorder.len(), body.components[index].var, states));
                    }
                    (Some(Operand::Call(index)), _) => callees[index] = subtree,
                    _ => {}
                }
            }
            pending.extend(callees[..body.calls.len()].iter().rev());
            preorder.push(production);
            let here = 1 + body.variables.len() + body.interactions.len();
            atoms += here;
            meter.tick(10 * here)?;
            meter.hold(size, atoms * ATOM_BYTES)?;
        }
        let tree = RewritingTree::from_preorder(preorder);
        let unfolding = tree.unfold(plan.grammar);
        placed.sort_unstable_by_key(|&(node, var, _)| unfolding.stores[node][var.index()]);
        let start = placed.iter().map(|(.., locals)| locals.start).collect();
        let bad = placed.iter().map(|(.., locals)| locals.bad).collect();
        let candidate = Candidate { instance: unfolding.instance, start, bad };
        Ok(Self { candidate, tree, stores: unfolding.stores, _memory: meter })
    }

    /// Each step of the derivation, with the weights that a set has on its variables.
    pub fn steps_with_weights<'s>(
        &'s self,
        plan: &'s Plan<'_>,
        set: &'s [Weights],
    ) -> impl Iterator<Item = (usize, Vec<&'s Weights>)> {
        self.tree.preorder().iter().zip(&self.stores).flat_map(move |(&production, store)| {
            plan.chains[plan.grammar[production].body.index()].links.iter().map(
                move |&(step, _)| {
                    let variables = plan.steps[step].variables.iter();
                    (step, variables.map(|var| &set[store[var.index()]]).collect())
                },
            )
        })
    }
}

/// The production at the top of a nonterminal's subtree, and the subtree of each of its operands.
fn operands(
    plan: &Plan<'_>,
    mut subtree: Subtree,
    origin: impl Fn(Subtree) -> Origin,
) -> (ProductionId, Vec<(Option<Operand>, Subtree)>) {
    let split = |subtree: Subtree| match origin(subtree) {
        Origin::Joined(edge, [left, right]) => {
            let edge = &plan.edges[edge as usize];
            (edge.production, (edge.sides[0], left), (edge.sides[1], right))
        }
        _ => unreachable!("only a leaf has a summary that is not a join"),
    };
    let production = split(subtree).0.expect("an edge into a nonterminal completes a production");
    let chain = &plan.chains[plan.grammar[production].body.index()];
    let mut operands: Vec<(Option<Operand>, Subtree)> = Vec::with_capacity(chain.links.len() + 1);
    for &(_, operand) in chain.links.iter().rev() {
        let (_, left, right) = split(subtree);
        operands.push((operand, right));
        subtree = left;
    }
    operands.push((chain.first, subtree));
    (production, operands)
}
