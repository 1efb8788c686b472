//! The part of a goal in which a step is enabled, as goals again.

use super::goal::Goal;
use super::guard::{Guard, Test};
use super::transition::Among;
use crate::system::{
    Condition, InteractionAtom, InteractionTypeId, Pattern, System, Var, Variable,
};

impl Goal {
    /// Goals that together have each marking of this one in which the guard holds with these singles.
    ///
    /// For each single, `singles` has a variable with a component atom, or `None` for a component
    /// that no atom matches. Those get new variables, in order, after the present ones.
    ///
    /// The result is larger than it need be where a pattern cannot say more: a crowd that keeps to
    /// a part of its type does not narrow the rest, and an interaction atom is left out if it might
    /// be one that the pattern has already.
    pub fn with_enabled(
        &self,
        system: &System,
        guard: &Guard,
        singles: &[Option<Var>],
    ) -> Vec<Self> {
        let mut goal = self.clone();
        let mut vars: Vec<Var> = Vec::new();
        for (test, &given) in guard.singles.iter().zip(singles) {
            let var = given.unwrap_or_else(|| goal.match_another(system, test.ty, &test.locals));
            let atom = goal.pattern.components.iter_mut().find(|atom| atom.var == var);
            let atom = atom.expect("a variable that stands for a single has a component atom");
            if atom.ty != test.ty || vars.contains(&var) {
                return Vec::new();
            }
            atom.locals = &atom.locals & &test.locals;
            vars.push(var);
        }
        for crowd in &guard.crowds {
            goal.require_of_crowd(crowd, &vars);
        }
        if goal.pattern.components.iter().any(|atom| atom.locals.is_empty()) {
            return Vec::new();
        }
        let pairs = || guard.singles.iter().map(|test| test.among).zip(vars.iter().copied());
        if let Some(ty) = guard.atom {
            let named = pairs().filter(|(among, _)| matches!(among, Among::Atom(_)));
            add_atom(system, &mut goal.pattern, ty, named.map(|(_, var)| Some(var)).collect());
        }
        let mut goals = vec![goal];
        for (among, var) in pairs() {
            let order = match among {
                Among::Atom(_) | Among::All => continue,
                Among::Before => Condition::Before(var, vars[0]),
                Among::After => Condition::Before(vars[0], var),
                Among::Neighbours(link) => {
                    goals =
                        goals.iter().flat_map(|g| g.linked(system, link, vars[0], var)).collect();
                    continue;
                }
            };
            goals.iter_mut().for_each(|goal| goal.require(order.clone()));
        }
        goals
    }

    fn require_of_crowd(&mut self, crowd: &Test, singles: &[Var]) {
        let others = self.pattern.components.iter_mut();
        let mut conditions = Vec::new();
        for atom in others.filter(|atom| atom.ty == crowd.ty && !singles.contains(&atom.var)) {
            let outside = match crowd.among {
                Among::All => {
                    atom.locals = &atom.locals & &crowd.locals;
                    continue;
                }
                Among::Before => Condition::Before(singles[0], atom.var),
                Among::After => Condition::Before(atom.var, singles[0]),
                Among::Atom(_) | Among::Neighbours(_) => continue,
            };
            let passes = Condition::In(atom.var, crowd.locals.clone());
            conditions.push(Condition::Any(vec![outside, passes]));
        }
        conditions.into_iter().for_each(|condition| self.require(condition));
        if crowd.among == Among::All {
            self.narrow_rest(crowd.ty, &crowd.locals);
        }
    }

    /// One goal for each two positions that the components can have in an atom of the link.
    fn linked(&self, system: &System, link: InteractionTypeId, a: Var, b: Var) -> Vec<Self> {
        let ports = &system[link].ports;
        let positions =
            |var: Var| (0..ports.len()).filter(move |&at| ports[at].0 == self.pattern.type_of(var));
        let mut goals: Vec<Self> = Vec::new();
        for (i, j) in positions(a).flat_map(|i| positions(b).map(move |j| (i, j))) {
            let mut args = vec![None; ports.len()];
            (args[i], args[j]) = (Some(a), Some(b));
            let mut goal = self.clone();
            if i != j && !add_atom(system, &mut goal.pattern, link, args) {
                return vec![goal];
            }
            goals.extend((i != j).then_some(goal));
        }
        goals
    }
}

/// Adds an atom on variables that have component atoms, with a new variable for each `None`, and
/// says whether it did. Distinct atoms of a pattern match distinct ones, so it does not if an atom
/// that is there could match the same.
fn add_atom(
    system: &System,
    pattern: &mut Pattern,
    ty: InteractionTypeId,
    args: Vec<Option<Var>>,
) -> bool {
    let is_placed = |var: Var| pattern.components.iter().any(|atom| atom.var == var);
    let differs = |known: &InteractionAtom| {
        let mut pairs = known.args.iter().zip(&args);
        known.ty != ty || pairs.any(|(&old, new)| is_placed(old) && new.is_some_and(|v| v != old))
    };
    if !pattern.interactions.iter().all(differs) {
        return false;
    }
    let args = args.iter().zip(&system[ty].ports).map(|(arg, &(ty, _))| {
        arg.unwrap_or_else(|| {
            let var = Var::new(pattern.variables.len());
            pattern
                .variables
                .push(Variable { name: format!("x{}", var.index() + 1), ty: Some(ty) });
            var
        })
    });
    let args = args.collect();
    pattern.interactions.push(InteractionAtom { ty, args });
    true
}
