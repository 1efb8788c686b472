//! What only the normal form shows: sentences that derive nothing, duplicate interactions, and
//! expansions past a limit.

use rustc_hash::FxHashMap;

use super::names::{Meaning, Names};
use super::spec::Spec;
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
    let mut judge = Judge { spec, names, system, faults, blamed: Vec::new(), rules: 0 };
    let mut judged = FxHashMap::<(usize, &Formula), Option<Contents>>::default();
    let mut contents = Vec::new();
    for (written, check) in spec.checks.iter().zip(system.checks()) {
        let found = judged.entry((check.variant, &check.sentence)).or_insert_with(|| {
            let grammar = judge.sentence(
                &system.for_check(check),
                &written.name,
                &written.sentence,
                &check.sentence,
            );
            grammar.as_ref().map(Contents::of)
        });
        contents.extend(found.clone());
    }
    let all = (0..system.predicates().len()).map(PredicateId::new);
    let closed = all.filter(|&id| system[id].borrowed.is_empty() && system[id].indices == 0);
    let left =
        Vec::from_iter(closed.filter(|&id| !judged.contains_key(&(0, &Formula::call(id, &[])))));
    left.chunks(limits::ATOMS).for_each(|predicates| judge.predicates(predicates));
    contents
}

struct Judge<'a> {
    spec: &'a Spec<'a>,
    names: &'a Names<'a>,
    system: &'a System,
    faults: &'a mut Faults,
    /// What has been reported, since many sentences can share one cause.
    blamed: Vec<GrammarError>,
    /// The size of all normal forms so far.
    rules: usize,
}

impl<'a> Judge<'a> {
    /// Sentences share no component, so all are sound if their conjunction is. Trying that first
    /// expands the rules that they have in common only once.
    fn predicates(&mut self, predicates: &[PredicateId]) {
        if let &[id] = predicates {
            let first = self.first_rule(id);
            self.sentence(self.system, &first.name, &first.body, &Formula::call(id, &[]));
            return;
        }
        let calls = predicates.iter().flat_map(|&id| Formula::call(id, &[]).calls).collect();
        let conjunction = Formula { calls, ..Formula::default() };
        if self.gave_up() {
            return;
        }
        match Grammar::new(self.system, &conjunction) {
            Ok(grammar) => self.count(&self.first_rule(predicates[0]).name, &grammar),
            Err(_) => {
                let (left, right) = predicates.split_at(predicates.len() / 2);
                self.predicates(left);
                self.predicates(right);
            }
        }
    }

    /// If so, some error has been reported.
    fn gave_up(&self) -> bool {
        self.rules > limits::EXPANDED_RULES_IN_ALL
    }

    /// Gives `None` only if this sentence or an earlier one was refused.
    fn sentence(
        &mut self,
        system: &System,
        owner: &Name,
        written: &ast::Formula,
        sentence: &Formula,
    ) -> Option<Grammar> {
        if self.gave_up() {
            return None;
        }
        let grammar = Grammar::new(system, sentence);
        match &grammar {
            Ok(grammar) => self.count(owner, grammar),
            Err(error) => {
                // A refused sentence may have cost as much as any.
                self.rules += limits::EXPANDED_RULES;
                if !self.blamed.contains(error) {
                    self.blamed.push(error.clone());
                    self.faults.push(self.fault(error, owner, written));
                }
            }
        }
        grammar.ok()
    }

    fn count(&mut self, owner: &Name, grammar: &Grammar) {
        self.rules += grammar.productions().len();
        if self.gave_up() && self.blamed.is_empty() {
            let what = "rules after index expansion, over all checks";
            self.faults.push(Fault::limit(owner.span, what, limits::EXPANDED_RULES_IN_ALL));
        }
    }

    fn first_rule(&self, predicate: PredicateId) -> &'a ast::Rule {
        &self.spec.rules[self.system[predicate].rules[0].index()]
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
            let first = &self.first_rule(id).name;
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
        let rule = origin.rule.map(|rule| &self.spec.rules[rule.index()]);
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
