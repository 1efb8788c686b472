//! Sets of local states, and patterns, as the language writes them.

use std::collections::{BTreeMap, BTreeSet};

use super::data::{Field, Kind};
use super::ids::{ComponentTypeId, LocalId, Var};
use super::local_set::LocalSet;
use super::property::{Condition, Pattern};
use super::signature::ComponentType;
use super::spec::System;
use super::state_set::StateSet;
use super::symbolic::text::{identifier, with_condition};
use super::symbolic::{Scope, Spec};
use crate::tuning::effort::COVERING;

/// Like atoms from this many on are written with `repeat`.
const REPEATED: usize = 2;

#[doc(hidden)]
impl System {
    /// A short filter, `Cache@{a, b}[x == 1]`, that among the local states `within` has just these.
    /// Its condition tests the state only where it has to.
    pub fn filter_text(&self, ty: ComponentTypeId, locals: &LocalSet, within: &LocalSet) -> String {
        let ty = &self[ty];
        let (locals, others) = (locals & within, within - locals);
        if locals.is_empty() {
            return format!("{}[false]", ty.name);
        }
        let filter = |states: StateSet, locals: &LocalSet| {
            let (on, off) =
                (valuations(ty, locals), valuations(ty, &(&others & &ty.locals_in(states))));
            let at = if states == ty.all_states() {
                String::new()
            } else {
                format!("@{}", ty.state_names(states))
            };
            on.is_disjoint(&off).then(|| match self.condition_text(ty, "", &on, &off) {
                condition if condition.is_empty() => format!("{}{at}", ty.name),
                condition => format!("{}{at}[{condition}]", ty.name),
            })
        };
        let states = ty.states_of(&locals);
        let choices = BTreeSet::from([states, ty.all_states()]);
        choices
            .into_iter()
            .filter_map(|states| filter(states, &locals))
            .min_by_key(String::len)
            .unwrap_or_else(|| {
                let mut by_condition: BTreeMap<String, StateSet> = BTreeMap::new();
                for state in states.iter() {
                    let [on, off] = [&locals, &others].map(|set| {
                        valuations(ty, &(set & &ty.locals_in([state].into_iter().collect())))
                    });
                    by_condition
                        .entry(self.condition_text(ty, "", &on, &off))
                        .or_default()
                        .insert(state);
                }
                let cases = by_condition.into_iter().map(|(condition, states)| {
                    match ty.state_names(states) {
                        states if condition.is_empty() => format!("@{states}"),
                        states if condition.contains("||") => format!("@{states} && ({condition})"),
                        states => format!("@{states} && {condition}"),
                    }
                });
                format!("{}[{}]", ty.name, Vec::from_iter(cases).join(" || "))
            })
    }

    /// What follows the `if` of a pattern, as it was written if it was.
    pub fn if_text(&self, pattern: &Pattern) -> String {
        if pattern.written.is_empty() {
            self.tabulated_if_text(pattern)
        } else {
            pattern.written.clone()
        }
    }

    /// The pattern as it could follow `never`. `within` has, for each type, the local states that
    /// matter, as for [`filter_text`](Self::filter_text).
    pub fn pattern_text(&self, pattern: &Pattern, within: &[LocalSet]) -> String {
        let filter =
            |ty: ComponentTypeId, locals| self.filter_text(ty, locals, &within[ty.index()]);
        let name = |var: Var| pattern.variables[var.index()].name.as_str();
        let alike = |a: &Var, b: &Var| name(*a) == "_" && name(*b) == "_";
        let mut atoms: Vec<String> = Vec::new();
        for run in pattern
            .components
            .chunk_by(|a, b| (a.ty, &a.locals) == (b.ty, &b.locals) && alike(&a.var, &b.var))
        {
            let atom = format!("{}({})", filter(run[0].ty, &run[0].locals), name(run[0].var));
            match run.len() {
                count @ REPEATED.. => atoms.push(format!("repeat {count} {{ {atom} }}")),
                count => atoms.extend(std::iter::repeat_n(atom, count)),
            }
        }
        atoms.extend(pattern.interactions.iter().map(|atom| {
            let args: Vec<&str> = atom.args.iter().map(|&var| name(var)).collect();
            format!("{}({})", self[atom.ty].name, args.join(", "))
        }));
        atoms.extend(
            pattern.rest.iter().map(|rest| format!("all {}", filter(rest.ty, &rest.locals))),
        );
        let has_condition = !pattern.condition.is_trivial() || pattern.counting.is_some();
        with_condition(atoms.join(" * "), has_condition.then(|| self.tabulated_if_text(pattern)))
    }
}

impl System {
    fn tabulated_if_text(&self, pattern: &Pattern) -> String {
        let plain = self.formula_text(pattern, &pattern.condition);
        let Some(counting) = &pattern.counting else { return plain };
        let scope = Scope { variables: &pattern.variables, ..Scope::default() };
        let counting = Spec::signature_of(self.parts()).typed_text(counting, Kind::Bool, scope);
        if pattern.condition.is_trivial() { counting } else { format!("({plain}) && ({counting})") }
    }

    fn formula_text(&self, pattern: &Pattern, condition: &Condition) -> String {
        let name = |var: &Var| identifier(&pattern.variables[var.index()].name);
        let part = |part: &Condition| match self.formula_text(pattern, part) {
            text if text.contains("||") => format!("({text})"),
            text => text,
        };
        match condition {
            Condition::In(var, locals) => {
                let ty = &self[pattern.type_of(*var)];
                let (on, off) =
                    (valuations(ty, locals), valuations(ty, &(&ty.behaviour.all() - locals)));
                match self.condition_text(ty, &format!("{}.", name(var)), &on, &off) {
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
                Vec::from_iter(parts.iter().map(|p| self.formula_text(pattern, p))).join(" || ")
            }
        }
    }

    /// A condition that each valuation of `on` meets and none of `off`, or nothing if it need not
    /// exclude any. It is a greedy cover by boxes, which have a set of values for each variable.
    fn condition_text(
        &self,
        ty: &ComponentType,
        owner: &str,
        on: &BTreeSet<LocalId>,
        off: &BTreeSet<LocalId>,
    ) -> String {
        if off.is_empty() {
            return String::new();
        }
        let rank = |local: LocalId, at: usize| {
            usize::from(ty.value_of(local, at) - ty.fields[at].domain.low)
        };
        let rows = |set: &BTreeSet<LocalId>| -> Vec<usize> {
            set.iter()
                .flat_map(|&local| (0..ty.fields.len()).map(move |at| rank(local, at)))
                .collect()
        };
        let (width, mut open, off) = (ty.fields.len(), rows(on), rows(off));
        let mut boxes: Vec<String> = Vec::new();
        let mut work = 0;
        while let Some(seed) = open.get(..width) {
            work += 2 * width * (off.len() + open.len());
            if work > COVERING && !boxes.is_empty() {
                let test = |(at, &rank): (usize, &usize)| {
                    self.test_text(ty, owner, at, &[], &BTreeSet::from([rank]))
                };
                boxes.extend(
                    open.chunks(width)
                        .map(|row| Vec::from_iter(row.iter().enumerate().map(test)).join(" && ")),
                );
                break;
            }
            let single = |(field, &rank): (&Field, &usize)| {
                Vec::from_iter((0..field.domain.count()).map(|r| r == rank))
            };
            let mut allowed: Vec<Vec<bool>> = ty.fields.iter().zip(seed).map(single).collect();
            let inside = |allowed: &[Vec<bool>], row: &[usize]| {
                allowed.iter().zip(row).all(|(values, &r)| values[r])
            };
            let mut hull = allowed.clone();
            open.chunks(width).for_each(|row| {
                hull.iter_mut().zip(row).for_each(|(values, &rank)| values[rank] = true)
            });
            if !off.chunks(width).any(|row| inside(&hull, row)) {
                allowed = hull;
            }
            // Whole variables go first, since a condition without them is shortest.
            for (whole, at) in
                [true, false].into_iter().flat_map(|whole| (0..width).map(move |at| (whole, at)))
            {
                let every = vec![true; allowed[at].len()];
                let (before, mut widest) =
                    (std::mem::replace(&mut allowed[at], every.clone()), every);
                off.chunks(width)
                    .filter(|row| inside(&allowed, row))
                    .for_each(|row| widest[row[at]] = false);
                allowed[at] = if whole && widest.contains(&false) { before } else { widest };
            }
            let (covered, left): (Vec<&[usize]>, Vec<_>) =
                open.chunks(width).partition(|row| inside(&allowed, row));
            let tests = (0..width).filter(|&at| allowed[at].contains(&false)).map(|at| {
                self.test_text(
                    ty,
                    owner,
                    at,
                    &allowed[at],
                    &covered.iter().map(|row| row[at]).collect(),
                )
            });
            let tests: Vec<String> = tests.collect();
            let bracket = |test: &String| {
                if tests.len() > 1 && test.contains("||") {
                    format!("({test})")
                } else {
                    test.clone()
                }
            };
            boxes.push(tests.iter().map(bracket).collect::<Vec<_>>().join(" && "));
            open = left.concat();
        }
        boxes.join(" || ")
    }

    /// A test of one variable that passes the `needed` ranks of its values, and only `allowed` ones.
    fn test_text(
        &self,
        ty: &ComponentType,
        owner: &str,
        at: usize,
        allowed: &[bool],
        needed: &BTreeSet<usize>,
    ) -> String {
        let Field { name, domain, .. } = &ty.fields[at];
        let name = format!("{owner}{}", identifier(name));
        let value =
            |rank: usize| self.value_text(ty, domain.kind, i64::from(domain.low) + rank as i64);
        let barred = (0..allowed.len()).filter(|&rank| !allowed[rank]);
        let negative =
            Vec::from_iter(barred.map(|rank| format!("{name} != {}", value(rank)))).join(" && ");
        let mut positive: Vec<String> = Vec::new();
        let mut next = needed.first().copied();
        while let Some(first) = next {
            let mut last = first;
            positive.push(match domain.kind {
                Kind::Bool => return if first == 1 { name } else { format!("!{name}") },
                Kind::Enum(_) => format!("{name} == {}", value(first)),
                Kind::Number => {
                    let end = (first..allowed.len())
                        .find(|&rank| !allowed[rank])
                        .unwrap_or(allowed.len());
                    last = needed.range(..end).next_back().copied().unwrap_or(first);
                    if first == last {
                        format!("{name} == {}", value(first))
                    } else if end == allowed.len() {
                        format!("{name} >= {}", value(first))
                    } else if !allowed[..first].contains(&false) {
                        format!("{name} <= {}", value(last))
                    } else {
                        format!("{name} >= {} && {name} <= {}", value(first), value(last))
                    }
                }
            });
            next = needed.range(last + 1..).next().copied();
        }
        let positive = positive.join(" || ");
        if negative.len() < positive.len() && needed.len() > 1 { negative } else { positive }
    }

    /// The value, with the name of its enum if it would mean something else without.
    fn value_text(&self, ty: &ComponentType, kind: Kind, value: i64) -> String {
        let text = self.value(kind, value).to_string();
        let Kind::Enum(id) = kind else { return text };
        let is_unique = self.enums().iter().filter(|each| each.values.contains(&text)).count() == 1
            && self.constants().iter().all(|constant| constant.name != text)
            && ty.fields.iter().all(|field| field.name != text);
        if is_unique {
            identifier(&text)
        } else {
            format!("{}::{text}", identifier(&self.enums()[id.index()].name))
        }
    }
}

/// The values of the variables in these local states, each as the local state that has them in the
/// first state.
fn valuations(ty: &ComponentType, locals: &LocalSet) -> BTreeSet<LocalId> {
    locals.iter().map(|local| LocalId::new(local.index() % ty.locals_per_state())).collect()
}
