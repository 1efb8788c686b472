//! Finds a derivation that has one interaction twice.
//!
//! Each nonterminal offers the interactions among its parameters that some derivation of it has.
//! The atoms and calls of a production derive independently, so a duplicate exists exactly when two
//! of them offer the same.

use rustc_hash::{FxHashMap, FxHashSet};

use super::effort::Effort;
use super::error::{GrammarError, Origin, TOO_MANY_ATOMS};
use super::form::{Body, Grammar};
use crate::limits;
use crate::system::InteractionAtom;

pub(super) fn refuse_duplicates(
    grammar: &Grammar,
    effort: &mut Effort,
) -> Result<(), GrammarError> {
    // Ignoring indices only adds derivations, and is far cheaper when there are many.
    let by_interface = grammar.bodies.iter().map(|body| {
        (body.head.index(), body, body.calls.iter().map(|call| call.interface.index()).collect())
    });
    let by_nonterminal = grammar.productions.iter().map(|p| {
        (p.head.index(), &grammar[p.body], p.callees.iter().map(|callee| callee.index()).collect())
    });
    let bytes = effort.spent.bytes;
    match propagate(grammar, grammar.interfaces.len(), by_interface.collect(), effort) {
        done @ (Ok(()) | Err(GrammarError::Stopped)) => done,
        Err(_) => {
            effort.spent.bytes = bytes;
            propagate(grammar, grammar.nonterminals.len(), by_nonterminal.collect(), effort)
        }
    }
}

/// Each rule is a head, a body and the callees, over `symbols` symbols.
fn propagate(
    grammar: &Grammar,
    symbols: usize,
    rules: Vec<(usize, &Body, Vec<usize>)>,
    effort: &mut Effort,
) -> Result<(), GrammarError> {
    let mut uses: Vec<Vec<(usize, usize)>> = vec![Vec::new(); symbols];
    for (index, (_, _, callees)) in rules.iter().enumerate() {
        callees.iter().enumerate().for_each(|(at, &callee)| uses[callee].push((index, at)));
    }
    let mut in_rule: FxHashMap<(usize, InteractionAtom), Origin> = FxHashMap::default();
    let mut offered: FxHashSet<(usize, InteractionAtom)> = FxHashSet::default();
    let mut pending: Vec<(usize, InteractionAtom, Origin)> = Vec::new();
    for (index, (_, body, _)) in rules.iter().enumerate() {
        let own = body.interactions.iter().zip(&body.origins).rev();
        pending.extend(own.map(|(atom, &origin)| (index, atom.clone(), origin)));
        while let Some((index, atom, origin)) = pending.pop() {
            effort.spend(20, 200 + 8 * atom.args.len())?;
            let (head, body, _) = rules[index];
            let parameters = grammar[body.head].parameters.len();
            let outside = atom.args.iter().all(|var| var.index() < parameters);
            if outside && offered.insert((head, atom.clone())) {
                for &(caller, at) in &uses[head] {
                    let passed = &rules[caller].1.calls[at].args;
                    let args = atom.args.iter().map(|var| passed[var.index()]).collect();
                    pending.push((caller, InteractionAtom { ty: atom.ty, args }, origin));
                }
            }
            if let Some(other) = in_rule.insert((index, atom), origin) {
                return Err(GrammarError::DuplicateInteraction([other, origin]));
            }
            if in_rule.len() + pending.len() > limits::EXPANDED_ATOMS {
                return Err(TOO_MANY_ATOMS);
            }
        }
    }
    Ok(())
}
