//! What only the normal form shows: sentences that derive nothing, duplicate interactions, and
//! expansions past a limit.

use rustc_hash::FxHashMap;

use super::items::Items;
use super::least::Outline;
use super::loading::Loading;
use super::names::{Meaning, Names};
use super::warnings::{SentenceWarnings, Warnings};
use crate::diagnostic::ErrorKind;
use crate::fault::{Fault, Faults};
use crate::grammar::{Grammar, GrammarError, Normaliser, Spent};
use crate::limits;
use crate::syntax::ast::{self, Name};
use crate::system::{Formula, PredicateId, System};

/// Judges each check, and each predicate with no parameters and no indices. Adds the warnings that
/// the normal forms of the checks call for.
pub(super) fn judge(
    items: &Items,
    names: &Names,
    system: &System,
    outlines: &[(usize, Outline)],
    loading: Loading,
    warnings: &mut Warnings,
    faults: &mut Faults,
) {
    // Checks with one variant and one sentence share a normal form. Those that will run go first.
    let mut sharing = FxHashMap::<(usize, &Formula), Vec<usize>>::default();
    for (at, check) in system.checks().iter().enumerate() {
        if let Some(variant) = check.variant {
            sharing.entry((variant, &check.sentence)).or_default().push(at);
        }
    }
    let is_needed = |at: &usize| loading.needs(Some(&system.checks()[*at].name));
    let groups =
        sharing.iter().map(|(&(variant, _), all)| (!all.iter().any(is_needed), variant, all));
    let mut groups = Vec::from_iter(groups);
    groups.sort_unstable();

    let normaliser = Normaliser::new(system, system.uses_order());
    let mut judge = Judge {
        items,
        names,
        system,
        loading,
        faults,
        normaliser,
        variant: 0,
        steps: 0,
        reported: Vec::new(),
        rules: 0,
    };
    let mut warnings = SentenceWarnings::new(items, names, system, warnings);
    for (is_unneeded, variant, checks) in groups {
        let (written, check) = (&items.checks[checks[0]], &system.checks()[checks[0]]);
        judge.switch_to(variant, &system.for_check(check));
        if let Some(grammar) =
            judge.sentence(&written.name, &written.sentence, &check.sentence, !is_unneeded)
        {
            warnings.look_at(checks, &grammar, variant, &mut judge.steps);
        }
    }
    let all = (0..system.predicates().len()).map(PredicateId::new);
    let closed = all.filter(|&id| system[id].borrowed.is_empty() && system[id].indices == 0);
    let left =
        Vec::from_iter(closed.filter(|&id| !sharing.contains_key(&(0, &Formula::call(id, &[])))));
    judge.switch_to(0, system);
    left.chunks(limits::ATOMS).for_each(|predicates| judge.predicates(predicates));
    for (at, Outline { system, sentence }) in outlines {
        let written = &items.checks[*at];
        judge.normaliser = Normaliser::new(system, system.uses_order());
        judge.sentence(&written.name, &written.sentence, sentence, is_needed(at));
    }
    warnings.finish();
}

struct Judge<'a> {
    items: &'a Items<'a>,
    names: &'a Names<'a>,
    system: &'a System,
    loading: Loading<'a>,
    faults: &'a mut Faults,
    normaliser: Normaliser,
    /// The variant that the normaliser is for.
    variant: usize,
    steps: usize,
    /// What has been reported, since many sentences can share one cause.
    reported: Vec<GrammarError>,
    /// The size of all normal forms so far.
    rules: usize,
}

impl<'a> Judge<'a> {
    fn switch_to(&mut self, variant: usize, system: &System) {
        if self.variant != variant {
            self.variant = variant;
            self.normaliser = Normaliser::new(system, system.uses_order());
        }
    }

    fn grammar(&mut self, sentence: &Formula, needed: bool) -> Result<Grammar, GrammarError> {
        let mut watcher = |spent| self.loading.allows(spent, needed);
        if !watcher(Spent { steps: self.steps, ..Spent::default() }) {
            return Err(GrammarError::Stopped);
        }
        self.normaliser.grammar(sentence, &mut self.steps, &mut watcher)
    }

    /// Sentences share no component, so each is well formed if their conjunction is. Trying that
    /// first expands the rules that they have in common only once. If it fails, bisection finds out
    /// which one is wrong.
    fn predicates(&mut self, predicates: &[PredicateId]) {
        let needed = self.loading.needs(None);
        if let &[id] = predicates {
            let first = self.first_rule(id);
            self.sentence(&first.name, &first.body, &Formula::call(id, &[]), needed);
            return;
        }
        let calls = predicates.iter().flat_map(|&id| Formula::call(id, &[]).calls).collect();
        let conjunction = Formula { calls, ..Formula::default() };
        if self.gave_up() {
            return;
        }
        match self.grammar(&conjunction, needed) {
            Ok(grammar) => self.count(&self.first_rule(predicates[0]).name, &grammar),
            Err(GrammarError::Stopped) => {}
            Err(_) => {
                let (left, right) = predicates.split_at(predicates.len() / 2);
                self.predicates(left);
                self.predicates(right);
            }
        }
    }

    /// Whether the limit on all normal forms together is passed. If so, an error has been reported.
    fn gave_up(&self) -> bool {
        self.rules > limits::EXPANDED_RULES_IN_ALL
    }

    /// Gives `None` only if this sentence or an earlier one was refused, or did not fit the budget.
    fn sentence(
        &mut self,
        owner: &Name,
        written: &ast::Formula,
        sentence: &Formula,
        needed: bool,
    ) -> Option<Grammar> {
        if self.gave_up() {
            return None;
        }
        let grammar = self.grammar(sentence, needed);
        match &grammar {
            Ok(grammar) => self.count(owner, grammar),
            Err(GrammarError::Stopped) => {}
            Err(error) => {
                // A refused sentence may have cost as much as any.
                self.rules += limits::EXPANDED_RULES;
                if !self.reported.contains(error) {
                    self.reported.push(error.clone());
                    self.faults.push(self.fault(error, owner, written));
                }
            }
        }
        grammar.ok()
    }

    fn count(&mut self, owner: &Name, grammar: &Grammar) {
        self.rules += grammar.productions().len();
        if self.gave_up() && self.reported.is_empty() {
            let what = "rules after index expansion, over all checks";
            self.faults.push(Fault::limit(owner.span, what, limits::EXPANDED_RULES_IN_ALL));
        }
    }

    fn first_rule(&self, predicate: PredicateId) -> &'a ast::Rule {
        &self.items.rules[self.system[predicate].rules[0].index()]
    }

    fn fault(&self, error: &GrammarError, owner: &Name, written: &ast::Formula) -> Fault {
        match error {
            GrammarError::NoInstance { predicate } => self.no_instance(predicate, owner),
            GrammarError::DuplicateInteraction(origins) => {
                let [first, second] = origins
                    .map(|origin| self.items.interaction_atom(origin, owner, written, self.names));
                duplicate(owner, first, second, origins[0] == origins[1])
            }
            GrammarError::Limit { what, limit } => Fault::limit(owner.span, what, *limit),
            GrammarError::Stopped => unreachable!("a sentence that is stopped is not refused"),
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
