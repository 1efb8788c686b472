//! The order in which a pattern's atoms are matched: along its interactions, from what is bound.

use cl_core::system::{Pattern, Var};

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
    /// The component atoms that no interaction atom touches. They need no backtracking.
    pub loose: Vec<usize>,
}

impl Plan {
    /// `candidates` estimates how many components match a component atom.
    pub fn new(pattern: &Pattern, candidates: impl Fn(usize) -> usize) -> Self {
        let mut plan = Self { loose: (0..pattern.components.len()).collect(), ..Self::default() };
        let mut left: Vec<usize> = (0..pattern.interactions.len()).collect();
        let args = |atom: usize| pattern.interactions[atom].args.iter().copied();
        let var = |atom: usize| pattern.components[atom].var;
        while !left.is_empty() {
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
        plan
    }

    /// Whether it would save little to plan anew for a marking with so many candidates.
    pub fn suits(&self, pattern: &Pattern, candidates: impl Fn(usize) -> usize) -> bool {
        let Some(&(Choice::Component { atom }, _)) = self.choices.first() else { return true };
        let mut linked = (0..pattern.components.len()).filter(|atom| !self.loose.contains(atom));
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
