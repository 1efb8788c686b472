//! Half of tightness: every variable but a borrowed one is placed exactly once.

use rustc_hash::{FxHashMap, FxHashSet};

use super::items::Items;
use super::names::{Meaning, Names};
use crate::diagnostic::ErrorKind;
use crate::fault::{Fault, Faults};
use crate::syntax::ast::{Atom, Formula, Name, Parameter};
use crate::system::{PredicateId, symbolic};

/// A predicate, and the position of one of its parameters.
type Position = (PredicateId, usize);

/// Reports each variable that is not placed exactly once. Gives the atoms that seem to have one
/// variable in the place of another, so that the profile does not report their types as well.
pub(super) fn check_placement<'s>(
    items: &'s Items,
    names: &Names,
    spec: &symbolic::Spec,
    faults: &mut Faults,
) -> Vec<&'s Atom> {
    let mut placement = Placement::new(names, spec, faults);
    placement.unmarked = unmarked(spec);
    for (rule, resolved) in items.rules.iter().zip(&spec.rules) {
        placement.body(Some(resolved.predicate), &rule.parameters, &rule.body);
    }
    for check in &items.checks {
        placement.body(None, &[], &check.sentence);
        if let Some(pattern) = check.bad.pattern() {
            placement.pattern(&pattern.formula);
        }
    }
    placement.blamed
}

pub(super) fn check_pattern(
    pattern: &Formula,
    names: &Names,
    spec: &symbolic::Spec,
    faults: &mut Faults,
) {
    Placement::new(names, spec, faults).pattern(pattern);
}

/// The parameters without `&` that lead to no component atom, so that they probably lack the `&`.
///
/// A forgotten `&` would give an error at every call too, and those are left out. That never lets
/// a spec through: the set is empty unless some rule fails to place one of these parameters, which
/// is an error that is always reported.
fn unmarked(spec: &symbolic::Spec) -> FxHashSet<Position> {
    let mut callers: FxHashMap<Position, Vec<Position>> = FxHashMap::default();
    let (mut unmarked, mut placed, mut loose) = (FxHashSet::default(), Vec::new(), Vec::new());
    let places = |&(id, at): &Position| !spec.predicates[id.index()].borrowed[at];
    for rule in &spec.rules {
        for (at, var) in
            rule.parameters.iter().enumerate().filter(|p| places(&(rule.predicate, p.0)))
        {
            let here = (rule.predicate, at);
            unmarked.insert(here);
            let mut is_loose = !rule.body.components.iter().any(|atom| atom.var == *var);
            placed.extend((!is_loose).then_some(here));
            for call in &rule.body.calls {
                let passed = (0..call.args.len()).filter(|&at| call.args[at] == *var);
                for there in passed.map(|at| (call.predicate, at)).filter(places) {
                    callers.entry(there).or_default().push(here);
                    is_loose = false;
                }
            }
            loose.extend(is_loose.then_some(here));
        }
    }
    while let Some(position) = placed.pop() {
        unmarked.remove(&position);
        placed.extend(callers.remove(&position).into_iter().flatten());
    }
    if loose.iter().any(|here| unmarked.contains(here)) { unmarked } else { FxHashSet::default() }
}

struct Placement<'a, 's> {
    names: &'a Names<'a>,
    spec: &'a symbolic::Spec,
    faults: &'a mut Faults,
    unmarked: FxHashSet<Position>,
    /// Those of them that have had their error.
    reported: FxHashSet<Position>,
    blamed: Vec<&'s Atom>,
}

impl<'a, 's> Placement<'a, 's> {
    fn new(names: &'a Names<'a>, spec: &'a symbolic::Spec, faults: &'a mut Faults) -> Self {
        let (unmarked, reported) = Default::default();
        Self { names, spec, faults, unmarked, reported, blamed: Vec::new() }
    }

    fn body(&mut self, head: Option<PredicateId>, parameters: &[Parameter], body: &'s Formula) {
        let hint = "each component is placed once; a rule that only connects it borrows it, with \
                    `&` in its head";
        let (placed, mut twice) = self.placed(body, hint);
        let maybe_placed: FxHashSet<&str> =
            self.arguments(body).map(|(arg, _)| &*arg.text).collect();
        let mut loose: Vec<(&Name, Fault)> = Vec::new();
        for (at, Parameter { borrowed, name }) in parameters.iter().enumerate() {
            let Some(head) = head else { break };
            let is_new = parameters[..at].iter().all(|other| other.name.text != name.text);
            match placed.get(name.text.as_str()) {
                Some(&place) if *borrowed => {
                    let is_repeat = self.spec.predicates[head.index()].is_repeat;
                    twice.push((place, borrowed_and_placed(place, name, is_repeat)));
                }
                None if !borrowed && is_new && !maybe_placed.contains(&*name.text) => {
                    let hint = format!(
                        "if another rule places it, borrow it: `&{}` in every head of this predicate",
                        name.written()
                    );
                    if !self.unmarked.contains(&(head, at)) || self.reported.insert((head, at)) {
                        loose.push((name, unplaced(name).hint(hint)));
                    }
                }
                _ => {}
            }
        }
        for name in body.exists.iter().filter(|name| !maybe_placed.contains(&*name.text)) {
            let hint = if name.is_fresh() {
                "each `_` is a variable of its own: name the component, to speak of it twice"
            } else {
                "give it a component atom, or pass it to a parameter without `&`"
            };
            loose.push((name, unplaced(name).hint(hint)));
        }
        // One variable in the place of another is one mistake.
        if let ([(extra, fault)], [(missing, _)]) = (&twice[..], &loose[..]) {
            let at_fault = Vec::from_iter(body.atoms.iter().filter(|atom| {
                let mut placing = (0..atom.args.len()).filter(|&at| self.places(atom, at));
                placing.any(|at| atom.args[at].text == extra.text)
            }));
            let call =
                at_fault.iter().find(|atom| atom.args.iter().any(|arg| arg.text == missing.text));
            self.blamed.extend(&at_fault);
            let hint = match call {
                Some(call) => {
                    format!("are {extra} and {missing} swapped in the call of {}?", call.name)
                }
                None => format!("should one of the two be {missing}?"),
            };
            let label = format!("and nothing places {missing}");
            return self.faults.push(fault.clone().label(missing.span, label).hint(hint));
        }
        twice.into_iter().chain(loose).for_each(|(_, fault)| self.faults.push(fault));
    }

    /// A pattern's variable needs no component atom, but it needs some atom to give it a type.
    fn pattern(&mut self, pattern: &Formula) {
        let hint = "use two variables for two components, or `@{a, b}` for either state";
        self.placed(pattern, hint).1.into_iter().for_each(|(_, fault)| self.faults.push(fault));
        for name in &pattern.exists {
            if !pattern.atoms.iter().flat_map(|atom| &atom.args).any(|arg| arg.text == name.text) {
                let message = format!("no atom of the pattern mentions {name}");
                self.faults.push(Fault::new(ErrorKind::NotTight, name.span, message));
            }
        }
    }

    /// Where each variable is surely placed, and each second place with its error.
    fn placed<'f>(
        &self,
        formula: &'f Formula,
        hint: &str,
    ) -> (FxHashMap<&'f str, &'f Name>, Vec<(&'f Name, Fault)>) {
        let (mut placed, mut twice) = (FxHashMap::<&str, &Name>::default(), Vec::new());
        for (arg, _) in self.arguments(formula).filter(|&(_, surely)| surely) {
            let first = *placed.entry(&arg.text).or_insert(arg);
            if !std::ptr::eq(first, arg) && twice.len() < Faults::MOST {
                let fault =
                    Fault::new(ErrorKind::PlacedTwice, arg.span, format!("{arg} is placed twice"));
                twice.push((arg, fault.label(first.span, "first placed here").hint(hint)));
            }
        }
        (placed, twice)
    }

    /// The arguments that are placed, each with whether that was surely meant.
    fn arguments<'f>(&self, formula: &'f Formula) -> impl Iterator<Item = (&'f Name, bool)> {
        formula.atoms.iter().flat_map(move |atom| {
            let meaning = self.names.items[&atom.name];
            (0..atom.args.len()).filter(move |&at| self.places(atom, at)).map(move |at| {
                let doubt =
                    matches!(meaning, Meaning::Predicate(id) if self.unmarked.contains(&(id, at)));
                (&atom.args[at], !doubt)
            })
        })
    }

    fn places(&self, atom: &Atom, at: usize) -> bool {
        match self.names.items[&atom.name] {
            Meaning::Component(_) => true,
            Meaning::Interaction(_) => false,
            Meaning::Predicate(id) => !self.spec.predicates[id.index()].borrowed[at],
        }
    }
}

fn borrowed_and_placed(place: &Name, name: &Name, is_repeat: bool) -> Fault {
    let fault = |message| Fault::new(ErrorKind::PlacedTwice, place.span, message);
    match is_repeat {
        true => fault(format!("each copy of this `repeat` would place {name}")).hint(format!(
            "give each its own: `_`, or `exists {}.` inside the braces",
            name.written()
        )),
        false => fault(format!("{name} is borrowed, so this rule cannot place it"))
            .label(name.span, "borrowed here")
            .hint("drop the `&` if this rule is the one to place it"),
    }
}

fn unplaced(name: &Name) -> Fault {
    Fault::new(ErrorKind::NotTight, name.span, format!("no atom places a component on {name}"))
}
