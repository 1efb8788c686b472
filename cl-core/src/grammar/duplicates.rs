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
        let callees = body.calls.iter().map(|call| call.interface.index()).collect();
        Rule { head: body.head.index(), body, callees }
    });
    let by_nonterminal = grammar.productions.iter().map(|p| {
        let callees = p.callees.iter().map(|callee| callee.index()).collect();
        Rule { head: p.head.index(), body: &grammar[p.body], callees }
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

/// A rule whose head and callees are numbers of interfaces, or else all of nonterminals.
struct Rule<'g> {
    head: usize,
    body: &'g Body,
    callees: Vec<usize>,
}

/// Passes each interaction up to the rules that call its own, until a rule gets one twice. Heads and
/// callees are numbers below `symbols`.
fn propagate(
    grammar: &Grammar,
    symbols: usize,
    rules: Vec<Rule>,
    effort: &mut Effort,
) -> Result<(), GrammarError> {
    let mut uses: Vec<Vec<(usize, usize)>> = vec![Vec::new(); symbols];
    for (index, Rule { callees, .. }) in rules.iter().enumerate() {
        callees.iter().enumerate().for_each(|(at, &callee)| uses[callee].push((index, at)));
    }
    let mut in_rule: FxHashMap<(usize, InteractionAtom), Origin> = FxHashMap::default();
    let mut offered: FxHashSet<(usize, InteractionAtom)> = FxHashSet::default();
    let mut pending: Vec<(usize, InteractionAtom, Origin)> = Vec::new();
    for (index, Rule { body, .. }) in rules.iter().enumerate() {
        let own = body.interactions.iter().zip(&body.origins).rev();
        pending.extend(own.map(|(atom, &origin)| (index, atom.clone(), origin)));
        while let Some((index, atom, origin)) = pending.pop() {
            effort.spend(20, 200 + 8 * atom.args.len())?;
            let Rule { head, body, .. } = rules[index];
            let parameters = grammar[body.head].parameters.len();
            let is_on_parameters = atom.args.iter().all(|var| var.index() < parameters);
            if is_on_parameters && offered.insert((head, atom.clone())) {
                for &(caller, at) in &uses[head] {
                    let passed = &rules[caller].body.calls[at].args;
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
