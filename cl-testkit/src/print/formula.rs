//! Formulas and their atoms.

use super::words::{list, names, within};
use crate::spec::{Atom, Call, Filter, Formula, Index, Spec};

impl Spec {
    /// The formula, with an `exists` for each of its variables that is not one of these.
    pub(super) fn formula(&self, formula: &Formula, free: &[usize]) -> String {
        let mut inner = Vec::new();
        for mut atom in formula.atoms.iter().cloned() {
            atom.visit(&mut |atom| {
                if let Atom::Repeat(repeat) = atom {
                    inner.extend(&repeat.own);
                }
            });
        }
        let bound =
            (0..formula.variables.len()).filter(|v| !free.contains(v) && !inner.contains(v));
        self.quantified(&bound.collect::<Vec<_>>(), &formula.atoms, &formula.anonymous)
    }

    fn quantified(&self, bound: &[usize], atoms: &[Atom], anonymous: &[usize]) -> String {
        let bound = names("x", bound.iter().filter(|var| !anonymous.contains(var)));
        let atoms: Vec<String> = atoms.iter().map(|atom| self.atom(atom, anonymous)).collect();
        let atoms = if atoms.is_empty() { "emp".into() } else { atoms.join(" * ") };
        within("exists ", bound, ". ") + &atoms
    }

    fn atom(&self, atom: &Atom, anonymous: &[usize]) -> String {
        let name = |var| if anonymous.contains(&var) { "_".into() } else { format!("x{var}") };
        let args = list(atom.variables().into_iter().map(name));
        match atom {
            Atom::Component(_, filter) => format!("{}({args})", self.filter(filter)),
            Atom::Interaction(ty, _) => format!("I{ty}({args})"),
            Atom::Call(call) => format!("{}({args})", predicate(call, '-')),
            Atom::All(filter) => format!("all {}", self.filter(filter)),
            Atom::Repeat(repeat) => {
                let most = match &repeat.most {
                    None => "..".into(),
                    Some(most) if *most == repeat.least => String::new(),
                    Some(most) => format!("..={most}"),
                };
                let body = self.quantified(&repeat.own, &repeat.atoms, anonymous);
                format!("repeat {}{most} {{ {body} }}", repeat.least)
            }
        }
    }

    pub(super) fn filter(&self, filter: &Filter) -> String {
        let all = filter.states.len() == self.components[filter.ty].states;
        let states = if all { Vec::new() } else { filter.states.clone() };
        Filter { states, ..filter.clone() }.to_string()
    }

    pub(super) fn head(&self, head: &Call) -> String {
        let args = head.args.iter().zip(&self.predicates[head.predicate].parameters);
        let args = args.map(|(var, p)| format!("{}x{var}", if p.borrowed { "&" } else { "" }));
        format!("{}({})", predicate(head, '+'), list(args))
    }
}

fn predicate(call: &Call, sign: char) -> String {
    let indices = call.indices.iter().map(|index| match index {
        Index::Number(number) => number.to_string(),
        Index::Variable(var, 0) => format!("k{var}"),
        Index::Variable(var, amount) => format!("k{var} {sign} {amount}"),
    });
    format!("P{}{}", call.predicate, within("<", list(indices), ">"))
}
