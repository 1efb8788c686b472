//! What only the normal form shows: sentences that derive nothing, duplicate interactions, and
//! expansions past a limit.

use rustc_hash::{FxHashMap, FxHashSet};

use super::Spec;
use super::names::{Meaning, Names};
use super::vacuous::Contents;
use crate::diagnostic::ErrorKind;
use crate::fault::{Fault, Faults};
use crate::grammar::{Grammar, GrammarError, Origin};
use crate::limits;
use crate::syntax::ast::{self, Name};
use crate::system::{Formula, PredicateId, System};

/// Judges each check, and each predicate with no parameters and no indices. Gives what the
/// instances of each check can contain, if there is no error.
pub(super) fn judge(
    spec: &Spec,
    names: &Names,
    system: &System,
    faults: &mut Faults,
) -> Vec<Contents> {
    let (sound, blamed) = Default::default();
    let mut judge = Judge { spec, names, system, faults, sound, blamed, rules: 0 };
    let mut judged = FxHashMap::<&Formula, Option<Contents>>::default();
    let mut contents = Vec::new();
    for (written, check) in spec.checks.iter().zip(system.checks()) {
        let found = judged.entry(&check.sentence).or_insert_with(|| {
            let grammar = judge.sentence(&written.name, &written.sentence, &check.sentence);
            grammar.as_ref().map(Contents::of)
        });
        contents.extend(found.clone());
    }
    for id in callers_first(system) {
        let predicate = &system[id];
        if predicate.borrowed.is_empty() && predicate.indices == 0 && !judge.sound.contains(&id) {
            let first = spec.rules[predicate.rules[0].index()];
            judge.sentence(&first.name, &first.body, &Formula::call(id, &[]));
        }
    }
    contents
}

/// In this order one normal form vouches for the predicates that it holds, so that a long chain of
/// them costs no more than its first.
fn callers_first(system: &System) -> Vec<PredicateId> {
    let mut visited = vec![false; system.predicates().len()];
    let mut finished = Vec::new();
    let mut stack: Vec<_> = (0..visited.len()).map(|id| (PredicateId::new(id), false)).collect();
    while let Some((id, done)) = stack.pop() {
        if done {
            finished.push(id);
        } else if !std::mem::replace(&mut visited[id.index()], true) {
            stack.push((id, true));
            stack.extend(system.callees(id).map(|callee| (callee, false)));
        }
    }
    finished.reverse();
    finished
}

struct Judge<'a> {
    spec: &'a Spec<'a>,
    names: &'a Names<'a>,
    system: &'a System,
    faults: &'a mut Faults,
    /// The predicates that occur in a derivation of a sentence without errors.
    sound: FxHashSet<PredicateId>,
    /// What has been reported, since many sentences can share one cause.
    blamed: Vec<GrammarError>,
    /// The size of all normal forms so far.
    rules: usize,
}

impl Judge<'_> {
    fn sentence(
        &mut self,
        owner: &Name,
        written: &ast::Formula,
        sentence: &Formula,
    ) -> Option<Grammar> {
        if self.rules > limits::EXPANDED_RULES_IN_ALL || self.faults.is_full() {
            return None;
        }
        let grammar = Grammar::new(self.system, sentence);
        // A refused sentence may have cost as much as any.
        let size = grammar.as_ref().map_or(limits::EXPANDED_RULES, |g| g.productions().len());
        self.rules += size;
        match &grammar {
            Ok(_) if self.rules > limits::EXPANDED_RULES_IN_ALL && self.blamed.is_empty() => {
                let what = "rules after index expansion, over all sentences";
                self.faults.push(Fault::limit(owner.span, what, limits::EXPANDED_RULES_IN_ALL));
            }
            Ok(grammar) => self.vouch(sentence, grammar),
            Err(error) if self.blamed.contains(error) => {}
            Err(error) => {
                self.blamed.push(error.clone());
                self.faults.push(self.fault(error, owner, written));
            }
        }
        grammar.ok()
    }

    fn vouch(&mut self, sentence: &Formula, grammar: &Grammar) {
        self.sound.extend(sentence.calls.iter().map(|call| call.predicate));
        for interface in grammar.interfaces() {
            if let Some(Meaning::Predicate(id)) = self.names.items.get_text(&interface.name) {
                self.sound.insert(id);
            }
        }
    }

    fn fault(&self, error: &GrammarError, owner: &Name, written: &ast::Formula) -> Fault {
        match error {
            GrammarError::NoInstance { predicate } => self.no_instance(predicate, owner),
            GrammarError::DuplicateInteraction(origins) => {
                let [first, second] = origins.map(|origin| self.atom(origin, owner, written));
                duplicate(owner, first, second, origins[0] == origins[1])
            }
            GrammarError::Limit { what, limit } => Fault::limit(owner.span, what, *limit),
        }
    }

    fn no_instance(&self, predicate: &str, owner: &Name) -> Fault {
        let message = format!("{owner} has no instance, so every property would hold of it");
        let mut fault = Fault::new(ErrorKind::NoInstance, owner.span, message);
        let family = predicate.split('<').next().unwrap_or(predicate);
        if let Some(Meaning::Predicate(id)) = self.names.items.get_text(family) {
            let first = &self.spec.rules[self.system[id].rules[0].index()].name;
            if !std::ptr::eq(first, owner) {
                fault = fault.label(first.span, format!("`{predicate}` derives nothing"));
            }
        }
        fault.hint(format!("`{predicate}` needs a base case: a rule that applies, and ends"))
    }

    /// An interaction atom, and the rule or check that it stands in.
    fn atom<'f>(
        &'f self,
        origin: Origin,
        owner: &'f Name,
        sentence: &'f ast::Formula,
    ) -> (&'f Name, &'f Name) {
        let rule = origin.rule.map(|rule| self.spec.rules[rule.index()]);
        let (owner, formula) = rule.map_or((owner, sentence), |rule| (&rule.name, &rule.body));
        let mut interactions = (formula.atoms.iter().map(|atom| &atom.name))
            .filter(|name| matches!(self.names.items[name], Meaning::Interaction(_)));
        (interactions.nth(origin.atom).unwrap_or(owner), owner)
    }
}

fn duplicate(owner: &Name, first: (&Name, &Name), second: (&Name, &Name), same: bool) -> Fault {
    let (span, name) = (second.0.span, second.0);
    let sources = match (first.1, second.1) {
        (rule, _) if same => format!("from two uses of this rule of {rule}"),
        (one, other) if one.text == other.text => format!("both from {one}"),
        (one, other) => format!("from {one} and from {other}"),
    };
    let message =
        format!("an instance of {owner} has {name} twice on the same components, {sources}");
    let fault = Fault::new(ErrorKind::DuplicateInteraction, span, message)
        .hint("this often happens only at the smallest size, which can have a rule of its own");
    if same { fault } else { fault.label(first.0.span, "the other one") }
}
