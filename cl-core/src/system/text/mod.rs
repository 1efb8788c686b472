//! Sets of local states, and patterns, as the language writes them.

mod cover;

use std::collections::{BTreeMap, BTreeSet};

use self::cover::Cover;
use super::symbolic::text::{identifier, with_condition};
use super::symbolic::{Scope, Spec};
use super::{
    ComponentType, ComponentTypeId, Condition, Kind, LocalId, LocalSet, Pattern, StateSet, System,
    Var,
};

#[doc(hidden)]
impl System {
    /// A short filter, such as `Cache@{a, b}[x == 1]`, that passes `locals` and no other local
    /// state of `within`. It may say anything of those outside `within`, which is what keeps it
    /// short.
    pub fn filter_text(&self, ty: ComponentTypeId, locals: &LocalSet, within: &LocalSet) -> String {
        let ty = &self[ty];
        let (locals, others) = (locals & within, within - locals);
        if locals.is_empty() {
            return format!("{}[false]", ty.name);
        }
        let cover = Cover { system: self, ty, owner: "" };
        // One condition for all these states, if the values alone tell the two sets apart there.
        let uniform = |states: StateSet| {
            let on = valuations(ty, &locals);
            let off = valuations(ty, &(&others & &ty.locals_in(states)));
            let at = if states == ty.all_states() {
                String::new()
            } else {
                format!("@{}", ty.state_names(states))
            };
            on.is_disjoint(&off).then(|| match cover.condition(&on, &off) {
                condition if condition.is_empty() => format!("{}{at}", ty.name),
                condition => format!("{}{at}[{condition}]", ty.name),
            })
        };
        let states = ty.states_of(&locals);
        let choices = BTreeSet::from([states, ty.all_states()]);
        if let Some(text) = choices.into_iter().filter_map(uniform).min_by_key(String::len) {
            return text;
        }
        let mut by_condition: BTreeMap<String, StateSet> = BTreeMap::new();
        for state in states.iter() {
            let here = ty.locals_in(StateSet::from_iter([state]));
            let [on, off] = [&locals, &others].map(|set| valuations(ty, &(set & &here)));
            by_condition.entry(cover.condition(&on, &off)).or_default().insert(state);
        }
        let case = |(condition, states): (String, StateSet)| match ty.state_names(states) {
            states if condition.is_empty() => format!("@{states}"),
            states if condition.contains("||") => format!("@{states} && ({condition})"),
            states => format!("@{states} && {condition}"),
        };
        format!("{}[{}]", ty.name, Vec::from_iter(by_condition.into_iter().map(case)).join(" || "))
    }

    /// The pattern as it could follow `never`. `within` has, for each type, the local states that
    /// matter, as for [`filter_text`](Self::filter_text).
    pub fn pattern_text(&self, pattern: &Pattern, within: &[LocalSet]) -> String {
        let filter =
            |ty: ComponentTypeId, locals| self.filter_text(ty, locals, &within[ty.index()]);
        let name = |var: Var| pattern.variables[var.index()].name.as_str();
        let are_wildcards = |a: &Var, b: &Var| name(*a) == "_" && name(*b) == "_";
        let mut atoms: Vec<String> = Vec::new();
        for run in pattern.components.chunk_by(|a, b| {
            (a.ty, &a.locals) == (b.ty, &b.locals) && are_wildcards(&a.var, &b.var)
        }) {
            let atom = format!("{}({})", filter(run[0].ty, &run[0].locals), name(run[0].var));
            atoms.push(match run.len() {
                1 => atom,
                count => format!("repeat {count} {{ {atom} }}"),
            });
        }
        atoms.extend(pattern.interactions.iter().map(|atom| {
            let args: Vec<&str> = atom.args.iter().map(|&var| name(var)).collect();
            format!("{}({})", self[atom.ty].name, args.join(", "))
        }));
        atoms.extend(
            pattern.rest.iter().map(|rest| format!("all {}", filter(rest.ty, &rest.locals))),
        );
        let has_condition = !pattern.condition.is_trivial() || pattern.counting.is_some();
        with_condition(atoms.join(" * "), has_condition.then(|| self.if_text(pattern)))
    }

    fn if_text(&self, pattern: &Pattern) -> String {
        let plain = self.condition_text(pattern, &pattern.condition);
        let Some(counting) = &pattern.counting else { return plain };
        let scope = Scope { variables: &pattern.variables, ..Scope::default() };
        let counting = Spec::signature_of(self.tables()).typed_text(counting, Kind::Bool, scope);
        if pattern.condition.is_trivial() { counting } else { format!("({plain}) && ({counting})") }
    }

    fn condition_text(&self, pattern: &Pattern, condition: &Condition) -> String {
        let name = |var: &Var| identifier(&pattern.variables[var.index()].name);
        let part = |part: &Condition| match self.condition_text(pattern, part) {
            text if text.contains("||") => format!("({text})"),
            text => text,
        };
        match condition {
            Condition::In(var, locals) => {
                let ty = &self[pattern.type_of(*var)];
                let (on, off) =
                    (valuations(ty, locals), valuations(ty, &(&ty.behaviour.all() - locals)));
                let owner = &format!("{}.", name(var));
                match (Cover { system: self, ty, owner }).condition(&on, &off) {
                    text if text.is_empty() => (!on.is_empty()).to_string(),
                    text => text,
                }
            }
            Condition::Before(a, b) => format!("{} < {}", name(a), name(b)),
            Condition::Same(a, b) => format!("{} == {}", name(a), name(b)),
            Condition::Distinct(a, b) => format!("{} != {}", name(a), name(b)),
            Condition::All(parts) | Condition::Any(parts) if parts.is_empty() => {
                condition.is_trivial().to_string()
            }
            Condition::All(parts) => parts.iter().map(part).collect::<Vec<_>>().join(" && "),
            Condition::Any(parts) => {
                Vec::from_iter(parts.iter().map(|p| self.condition_text(pattern, p))).join(" || ")
            }
        }
    }
}

/// The values of the variables in these local states, each as the local state that has them in the
/// first state.
fn valuations(ty: &ComponentType, locals: &LocalSet) -> BTreeSet<LocalId> {
    locals.iter().map(|local| LocalId::new(local.index() % ty.locals_per_state())).collect()
}
