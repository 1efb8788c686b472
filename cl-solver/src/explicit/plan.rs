//! The order in which a pattern's atoms are matched: along its interactions, from what is bound.

use cl_core::system::{Pattern, Var};

use super::automorphisms::{OrderConstraint, order_constraints};

/// One choice of a match.
#[derive(Clone, Copy, Debug)]
pub(super) enum Choice {
    /// A component for a component atom.
    Component { atom: usize },
    /// An interaction for an interaction atom, among those of the anchor if one is bound.
    Interaction { atom: usize, anchor: Option<Var> },
}

#[derive(Debug, Default)]
pub(super) struct Plan {
    /// Each choice, with how many variables are bound before it.
    pub choices: Vec<(Choice, usize)>,
    /// The variables that the choices bind, in order.
    pub bound: Vec<Var>,
    /// The component atoms whose variable is in no interaction atom and is not observed. They need
    /// no backtracking.
    pub loose: Vec<usize>,
    /// The position of each variable in `bound`, if it has one.
    pub ranks: Vec<usize>,
    /// By interaction atom, if there are several.
    pub order_constraints: Vec<OrderConstraint>,
}

impl Plan {
    /// The `observed` variables are those of which more is asked than their atoms say. `candidates`
    /// estimates how many components match a component atom. It adds to `cost`.
    pub fn new(
        pattern: &Pattern,
        observed: &[Var],
        candidates: impl Fn(usize) -> usize,
        cost: &mut usize,
    ) -> Self {
        let mut plan = Self { loose: (0..pattern.components.len()).collect(), ..Self::default() };
        let mut left: Vec<usize> = (0..pattern.interactions.len()).collect();
        let args = |atom: usize| pattern.interactions[atom].args.iter().copied();
        let var = |atom: usize| pattern.components[atom].var;
        while !left.is_empty() {
            *cost += 4 * left.len() * (1 + plan.bound.len() + plan.loose.len());
            let known = |atom: usize| args(atom).filter(|arg| plan.bound.contains(arg));
            let best = (0..left.len()).rev().max_by_key(|&i| known(left[i]).count()).unwrap_or(0);
            let anchor = known(left[best]).next();
            let linked = |atom: &usize| left.iter().any(|&i| args(i).any(|arg| arg == var(*atom)));
            let rarest = plan.loose.iter().copied().filter(linked).min_by_key(|&a| candidates(a));
            if let (None, Some(atom)) = (anchor, rarest) {
                plan.add(Choice::Component { atom }, [var(atom)]);
            } else {
                let atom = left.remove(best);
                plan.add(Choice::Interaction { atom, anchor }, args(atom));
            }
            plan.loose.retain(|&atom| !plan.bound.contains(&var(atom)));
        }
        for &variable in observed {
            if let Some(at) = plan.loose.iter().position(|&atom| var(atom) == variable) {
                let atom = plan.loose.remove(at);
                plan.add(Choice::Component { atom }, [variable]);
            }
        }
        let order = plan.choices.iter().filter_map(|&(choice, _)| match choice {
            Choice::Interaction { atom, .. } => Some(atom),
            Choice::Component { .. } => None,
        });
        if pattern.interactions.len() > 1 {
            plan.order_constraints =
                order_constraints(pattern, observed, &order.collect::<Vec<_>>(), cost);
        }
        plan.ranks = vec![usize::MAX; pattern.variables.len()];
        plan.bound.iter().enumerate().for_each(|(rank, var)| plan.ranks[var.index()] = rank);
        plan
    }

    /// Whether the plan is good enough for a marking with so many candidates: its first atom has
    /// few, or at most twice as many as the rarest one that it could start with.
    pub fn suits(&self, pattern: &Pattern, candidates: impl Fn(usize) -> usize) -> bool {
        let Some(&(Choice::Component { atom }, _)) = self.choices.first() else { return true };
        let is_linked = |var| pattern.interactions.iter().any(|atom| atom.args.contains(var));
        let mut linked =
            (0..pattern.components.len()).filter(|&a| is_linked(&pattern.components[a].var));
        let first = candidates(atom);
        first <= 16 || linked.all(|other| 2 * candidates(other) >= first)
    }

    fn add(&mut self, choice: Choice, variables: impl IntoIterator<Item = Var>) {
        self.choices.push((choice, self.bound.len()));
        for variable in variables {
            if !self.bound.contains(&variable) {
                self.bound.push(variable);
            }
        }
    }
}
