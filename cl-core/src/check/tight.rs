//! Half of tightness: every variable but a borrowed one is placed exactly once.

use rustc_hash::FxHashMap;

use super::names::{Meaning, Names};
use super::spec::Spec;
use crate::diagnostic::ErrorKind;
use crate::fault::{Fault, Faults};
use crate::syntax::ast::{Atom, Bad, Formula, Name, Parameter};
use crate::system::Parts;

pub(super) fn check_placement(spec: &Spec, names: &Names, parts: &Parts, faults: &mut Faults) {
    let mut placement = Placement { names, parts, faults };
    for rule in &spec.rules {
        placement.body(&rule.parameters, &rule.body, rule.name.is_fresh());
    }
    for check in &spec.checks {
        placement.body(&[], &check.sentence, false);
        if let Bad::Pattern(pattern) = &check.bad {
            placement.pattern(&pattern.formula);
        }
    }
}

pub(super) fn check_pattern(pattern: &Formula, names: &Names, parts: &Parts, faults: &mut Faults) {
    Placement { names, parts, faults }.pattern(pattern);
}

struct Placement<'a> {
    names: &'a Names<'a>,
    parts: &'a Parts,
    faults: &'a mut Faults,
}

impl Placement<'_> {
    fn body(&mut self, parameters: &[Parameter], body: &Formula, is_repeat: bool) {
        let placed = self.placed(
            body,
            "each component is placed once; a rule that only connects \
                                        it borrows it, with `&` in its head",
        );
        for (at, Parameter { borrowed, name }) in parameters.iter().enumerate() {
            let repeated = parameters[..at].iter().any(|other| other.name.text == name.text);
            match placed.get(name.text.as_str()) {
                Some(place) if is_repeat => self.faults.push(
                    Fault::new(
                        ErrorKind::PlacedTwice,
                        place.span,
                        format!("each copy of this `repeat` would place {name}"),
                    )
                    .hint(format!(
                        "give each its own: `_`, or `exists {}.` inside the braces",
                        name.written()
                    )),
                ),
                Some(place) if *borrowed => self.faults.push(
                    Fault::new(
                        ErrorKind::PlacedTwice,
                        place.span,
                        format!("{name} is borrowed, so this rule cannot place it"),
                    )
                    .label(name.span, "borrowed here")
                    .hint("drop the `&` if this rule is the one to place it"),
                ),
                None if !borrowed && !repeated => self.faults.push(unplaced(name).hint(format!(
                    "if another rule places it, borrow it: `&{}` in every head of this predicate",
                    name.text
                ))),
                _ => {}
            }
        }
        for name in body.exists.iter().filter(|name| !placed.contains_key(name.text.as_str())) {
            let hint = if name.is_fresh() {
                "each `_` is a variable of its own: name the component, to speak of it twice"
            } else {
                "give it a component atom, or pass it to a parameter without `&`"
            };
            self.faults.push(unplaced(name).hint(hint));
        }
    }

    /// A pattern's variable needs no component atom, but it needs some atom to give it a type.
    fn pattern(&mut self, pattern: &Formula) {
        self.placed(pattern, "use two variables for two components, or `@{a, b}` for either state");
        for name in &pattern.exists {
            if !pattern.atoms.iter().flat_map(|atom| &atom.args).any(|arg| arg.text == name.text) {
                let message = format!("no atom of the pattern mentions {name}");
                self.faults.push(Fault::new(ErrorKind::NotTight, name.span, message));
            }
        }
    }

    /// Where each variable is placed. A second place is reported, with the hint.
    fn placed<'f>(&mut self, formula: &'f Formula, hint: &str) -> FxHashMap<&'f str, &'f Name> {
        let mut placed = FxHashMap::<&str, &Name>::default();
        for atom in &formula.atoms {
            for (at, arg) in atom.args.iter().enumerate() {
                if !self.places(atom, at) {
                    continue;
                }
                let first = *placed.entry(&arg.text).or_insert(arg);
                if !std::ptr::eq(first, arg) {
                    let message = format!("{arg} is placed twice");
                    let fault = Fault::new(ErrorKind::PlacedTwice, arg.span, message);
                    self.faults.push(fault.label(first.span, "first placed here").hint(hint));
                }
            }
        }
        placed
    }

    fn places(&self, atom: &Atom, at: usize) -> bool {
        match self.names.items[&atom.name] {
            Meaning::Component(_) => true,
            Meaning::Interaction(_) => false,
            Meaning::Predicate(id) => !self.parts.predicates[id.index()].borrowed[at],
        }
    }
}

fn unplaced(name: &Name) -> Fault {
    Fault::new(ErrorKind::NotTight, name.span, format!("no atom places a component on {name}"))
}
