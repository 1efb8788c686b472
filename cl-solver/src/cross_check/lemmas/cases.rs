//! Checks the case splits that turn a goal into patterns, against the spec as it is written.
//!
//! Each split is exhaustive whatever it asks. So the open leaves have every marking of the goal if
//! each other leaf really has an enabled step that the goal forbids. The rest of what a goal can say
//! is left out, which only makes the patterns larger.

use cl_core::grammar::Grammar;
use cl_core::instance::all_distinct;
use cl_core::lower::{Disabled, Goal, Origin, Steps, Who};
use cl_core::system::{
    ComponentTypeId, Condition, Filter, LabelId, LocalMove, LocalSet, Pattern, Role, Scope, System,
    Var,
};

use crate::budget::{Budget, Exhausted, Phase};
use crate::lemmas::Case;

/// One case: a pattern, and filters that all unmatched components in a scope of a variable pass.
#[derive(Clone)]
struct Branch {
    pattern: Pattern,
    scoped: Vec<(Filter, Scope, Var)>,
}

struct Checker<'a> {
    system: &'a System,
    goal: &'a Goal,
    reachable: Vec<LocalSet>,
}

/// Patterns that together have every reachable marking of the goal, unless the cases are wrong.
pub(crate) fn check_cases(
    grammar: &Grammar,
    goal: &Goal,
    cases: &[Case],
    budget: &Budget,
) -> Result<Option<Vec<Pattern>>, Exhausted> {
    if cases == [Case::Open] {
        return Ok(Some(vec![goal.pattern.clone()]));
    }
    let mut meter = budget.meter(Phase::CrossCheck, "cases");
    let checker = Checker { system: grammar.system(), goal, reachable: grammar.reachable() };
    let locals: usize = checker.reachable.iter().map(LocalSet::len).sum();
    let mut pending = vec![Branch { pattern: goal.pattern.clone(), scoped: Vec::new() }];
    let mut open: Vec<Pattern> = Vec::new();
    for case in cases {
        meter.tick(100 + locals)?;
        let Some(branch) = pending.pop() else { return Ok(None) };
        match case {
            Case::Open => open.push(branch.pattern),
            Case::Enabled { entry, origin, singles } => {
                let is_enabled = |each| checker.is_enabled(&branch, each, *origin, singles);
                if !goal.disabled.get(*entry).is_some_and(is_enabled) {
                    return Ok(None);
                }
            }
            split => match checker.halves(branch, split) {
                Some((holds, fails)) => pending.extend([fails, holds]),
                None => return Ok(None),
            },
        }
    }
    Ok(pending.is_empty().then_some(open))
}

impl Branch {
    /// The position of a variable's component atom.
    fn atom(&self, var: Var) -> Option<usize> {
        self.pattern.components.iter().position(|atom| atom.var == var)
    }

    fn put_before(&mut self, a: Var, b: Var) {
        let known = std::mem::take(&mut self.pattern.condition);
        let mut conjuncts = if let Condition::All(parts) = known { parts } else { vec![known] };
        conjuncts.push(Condition::Before(a, b));
        self.pattern.condition = Condition::All(conjuncts);
    }

    /// Whether the pattern says outright that a component is in this scope of the first.
    fn is_in(&self, scope: Scope, first: Var, var: Var) -> bool {
        let says = |fact: Condition| match &self.pattern.condition {
            Condition::All(parts) => parts.contains(&fact),
            only => *only == fact,
        };
        match scope {
            Scope::Everywhere => true,
            Scope::Before => says(Condition::Before(var, first)),
            Scope::After => says(Condition::Before(first, var)),
            Scope::Via(link) => (self.pattern.interactions.iter()).any(|atom| {
                atom.ty == link && atom.args.contains(&first) && atom.args.contains(&var)
            }),
        }
    }
}

impl Checker<'_> {
    /// The local states that a component of the type can be in, if no atom matches it.
    fn rest(&self, branch: &Branch, ty: ComponentTypeId) -> LocalSet {
        let filters = branch.pattern.rest.iter().filter(|filter| filter.ty == ty);
        filters.fold(self.reachable[ty.index()].clone(), |rest, filter| &rest & &filter.locals)
    }

    /// The branch in which the split's question holds, and the one in which it fails. `None` if the
    /// split is malformed.
    fn halves(&self, mut holds: Branch, split: &Case) -> Option<(Branch, Branch)> {
        let mut fails = holds.clone();
        match split {
            Case::In(var, locals) => {
                let at = holds.atom(*var)?;
                let known = holds.pattern.components[at].locals.clone();
                holds.pattern.components[at].locals = &known & locals;
                fails.pattern.components[at].locals = &known - locals;
            }
            &Case::Before(a, b) if holds.atom(a)? != holds.atom(b)? => {
                holds.put_before(a, b);
                fails.put_before(b, a);
            }
            Case::Rest(filter @ Filter { ty, locals }, side) => {
                let rest = self.rest(&holds, *ty);
                let other = fails.pattern.add_component(*ty, &rest - locals);
                let Some(side) = side else {
                    holds.pattern.rest.retain(|known| known.ty != *ty);
                    holds.pattern.rest.push(Filter { ty: *ty, locals: &rest & locals });
                    return Some((holds, fails));
                };
                holds.atom(side.of)?;
                let (scope, a, b) = match side.is_before {
                    true => (Scope::Before, other, side.of),
                    false => (Scope::After, side.of, other),
                };
                holds.scoped.push((filter.clone(), scope, side.of));
                fails.put_before(a, b);
            }
            _ => return None,
        }
        Some((holds, fails))
    }

    /// Whether every marking of the branch has a step with these singles that the entry forbids.
    fn is_enabled(
        &self,
        branch: &Branch,
        entry: &Disabled,
        origin: Origin,
        singles: &[Var],
    ) -> bool {
        let parts: Vec<(ComponentTypeId, Role, Scope, LabelId)> = match origin {
            Origin::Internal(ty) => vec![(ty, Role::Any, Scope::Everywhere, LabelId::INTERNAL)],
            Origin::Interaction { ty, case } => {
                let pairs = self.system[ty].parts.iter().zip(&self.system[ty].cases[case].labels);
                pairs.map(|(part, &label)| (part.ty, part.role, part.scope, label)).collect()
            }
        };
        let (single_parts, crowds): (Vec<_>, Vec<_>) = parts.iter().partition(|p| p.1.is_single());
        let atoms: Vec<_> = singles.iter().filter_map(|&var| branch.atom(var)).collect();
        if [singles.len(), atoms.len()] != [single_parts.len(); 2] || !all_distinct(singles) {
            return false;
        }
        let takers =
            || single_parts.iter().zip(atoms.iter().map(|&at| &branch.pattern.components[at]));
        // Whether each reachable one of these local states has a move that is `wanted`.
        let all_have =
            |ty: ComponentTypeId, label, locals: &LocalSet, wanted: &dyn Fn(LocalMove) -> bool| {
                let moves = |from| self.system[ty].behaviour.moves_from(label, from);
                (locals & &self.reachable[ty.index()])
                    .iter()
                    .all(|l| moves(l).iter().any(|&m| wanted(m)))
            };

        let singles_can = takers().all(|(&&(ty, _, scope, label), atom)| {
            let counts =
                |m| entry.steps == Steps::Owned || !self.system[ty].behaviour.is_optional(label, m);
            atom.ty == ty
                && branch.is_in(scope, singles[0], atom.var)
                && all_have(ty, label, &atom.locals, &counts)
        });
        let named = takers().filter(|(part, _)| matches!(part.1, Role::Named(_)));
        let named: Vec<Var> = named.map(|(_, atom)| atom.var).collect();
        let has_atom = named.is_empty()
            || (branch.pattern.interactions.iter())
                .any(|atom| Some(atom.ty) == origin.interaction() && atom.args == named);
        let nobody_blocks =
            crowds.iter().filter(|part| part.1 == Role::All).all(|&&(ty, _, scope, label)| {
                let is_outside = |var: Var| match scope {
                    Scope::Before => branch.is_in(Scope::After, singles[0], var),
                    Scope::After => branch.is_in(Scope::Before, singles[0], var),
                    Scope::Everywhere | Scope::Via(_) => false,
                };
                let mut others = (branch.pattern.components.iter()).filter(|atom| {
                    atom.ty == ty && !singles.contains(&atom.var) && !is_outside(atom.var)
                });
                let known =
                    branch.scoped.iter().filter(|f| (f.0.ty, f.1, f.2) == (ty, scope, singles[0]));
                let rest = known.fold(self.rest(branch, ty), |rest, known| &rest & &known.0.locals);
                others.all(|atom| all_have(ty, label, &atom.locals, &|_| true))
                    && all_have(ty, label, &rest, &|_| true)
            });
        let has_subject = takers().enumerate().any(|(at, (&&(ty, _, _, label), atom))| {
            let is_meant = match entry.who {
                Who::Matched(var) => atom.var == var,
                Who::Unmatched => {
                    self.goal.pattern.components.iter().all(|own| own.var != atom.var)
                }
            };
            let behaviour = &self.system[ty].behaviour;
            let takes = |fair: usize, m| {
                behaviour.fair_moves()[fair].moves.contains(&(label, m))
                    && !behaviour.is_optional(label, m)
            };
            is_meant
                && entry.filter.ty == ty
                && (&atom.locals & &self.reachable[ty.index()]).is_subset(&entry.filter.locals)
                && match entry.steps {
                    Steps::Owned | Steps::OwnedAndDue => at == 0,
                    Steps::DueTaking(fair) => {
                        all_have(ty, label, &atom.locals, &|m| takes(fair, m))
                    }
                }
        });
        singles_can && has_atom && nobody_blocks && has_subject
    }
}
