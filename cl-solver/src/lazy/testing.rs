//! Lets a test ask which markings a target has.

use std::collections::BTreeSet;

use cl_core::grammar::{Grammar, Operand};
use cl_core::system::{LocalId, Pattern};
use cl_core::trees::{RewritingTree, Unfolding};

use super::goal::{Keys, Target};
use super::model::Model;
use super::{Event, Prover};
use crate::budget::{Budget, Exhausted, Phase};

/// Runs the keys over one marked derivation, with nothing left out for being covered.
pub(crate) struct Acceptor<'a> {
    model: Model<'a>,
    keys: Keys,
}

impl<'a> Acceptor<'a> {
    pub fn new(grammar: &'a Grammar, target: &Target, budget: &Budget) -> Result<Self, Exhausted> {
        let model = Model::new(grammar, budget)?;
        let keys = Keys::new(&model, target, budget.meter(Phase::Summaries, "keys"))?;
        Ok(Self { model, keys })
    }

    pub fn forbid(&mut self, lemma: &Pattern) {
        self.keys.forbid(lemma).unwrap();
    }

    pub fn accepts(
        &mut self,
        tree: &RewritingTree,
        unfolding: &Unfolding,
        marking: &[LocalId],
    ) -> Result<bool, Exhausted> {
        let bodies = tree.preorder().iter().zip(&unfolding.stores);
        // In reverse preorder, the keys of a node's calls are on top of the stack, the first uppermost.
        let mut stack: Vec<BTreeSet<u32>> = Vec::new();
        let (plan, keys) = (&self.model.plan, &mut self.keys);
        for (&production, store) in bodies.rev() {
            let id = plan.grammar[production].body;
            let (body, chain) = (&plan.grammar[id], &plan.chains[id.index()]);
            let calls = Vec::from_iter(body.calls.iter().map(|_| stack.pop().unwrap()));
            let operand = |keys: &mut Keys, operand: Option<Operand>| {
                Ok(match operand {
                    None => BTreeSet::from_iter(keys.vacant(None)?),
                    Some(Operand::Call(at)) => calls[at].clone(),
                    Some(Operand::Borrowed(var)) => {
                        BTreeSet::from_iter(keys.vacant(Some(body.variables[var.index()]))?)
                    }
                    Some(Operand::Component(at)) => {
                        let atom = &body.components[at];
                        BTreeSet::from_iter(keys.placed(atom.ty, marking[store[atom.var.index()]]))
                    }
                })
            };
            let mut lefts = operand(keys, chain.first)?;
            for &(step, right) in &chain.links {
                let rights = operand(keys, right)?;
                for left in std::mem::take(&mut lefts) {
                    for &right in &rights {
                        let joined = keys.join(plan, step, [left, right])?;
                        lefts.extend(keys.results(joined));
                    }
                }
            }
            stack.push(lefts);
        }
        Ok(stack.iter().flatten().any(|&key| keys.is_bad(key)))
    }
}

/// Whether a round with no sets finds a marking of the target with at most so many components.
pub(crate) fn has_candidate_within(
    grammar: &Grammar,
    target: Target,
    size: usize,
    budget: &Budget,
) -> Result<bool, Exhausted> {
    let mut prover = Prover::new(grammar, target, &[], budget)?;
    loop {
        match prover.step()? {
            Event::Paused => {}
            Event::Irrefutable(candidate) => return Ok(candidate.instance.size() <= size),
            _ => return Ok(false),
        }
    }
}
