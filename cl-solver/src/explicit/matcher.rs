//! Whether a marking contains a pattern.
//!
//! With interaction atoms this is subgraph isomorphism, so the backtracking can stop after any
//! step and go on later.

use cl_core::instance::{Instance, Witness};
use cl_core::system::{Condition, Pattern, Var};

use super::assignment::Candidates;
use super::condition::{Counting, MatchInput, observed};
use super::incidence::Incidence;
use super::layout::Layout;
use super::plan::{Choice, Plan};

#[derive(Debug, PartialEq, Eq)]
pub(super) enum Matched {
    Yes(Witness),
    No,
    Paused,
}

#[derive(Debug)]
pub(super) struct Matcher {
    /// The variables that the pattern's `if` speaks of, or that may be barred. It matters which
    /// component each gets, so they are chosen by backtracking.
    observed: Vec<Var>,
    /// For each component, a bit for each component atom that may not match it in this marking. It
    /// is empty while nothing is barred.
    barred: Vec<u64>,
    counting: Counting,
    /// It is made for the first marking that needs one.
    plan: Plan,
    planned: bool,
    /// What it costs to look at the condition.
    condition_cost: usize,
    candidates: Candidates,
    layout: Layout,
    /// Whether the instance has enough interactions of each type.
    possible: bool,
    /// The component atom of each variable.
    atom_of: Vec<Option<usize>>,
    /// Of the interactions whose type is in the pattern.
    incidence: Incidence,
    partial: Witness,
    /// For each choice that is made or being made, where its next option lies.
    cursors: Vec<usize>,
    /// The positions of the components that backtracking has given to component atoms.
    taken: Vec<usize>,
}

impl Matcher {
    /// Only the variables in `barrable` may be [barred](Self::bar) from a component.
    pub fn new(instance: &Instance, layout: Layout, pattern: &Pattern, barrable: &[Var]) -> Self {
        let mut atom_of = vec![None; pattern.variables.len()];
        for (index, atom) in pattern.components.iter().enumerate() {
            atom_of[atom.var.index()] = Some(index);
        }
        let atoms = |ty| pattern.interactions.iter().filter(|atom| atom.ty == ty).count();
        let have = |ty| instance.interactions().iter().filter(|i| i.ty == ty).count();
        let possible = pattern.interactions.iter().all(|atom| atoms(atom.ty) <= have(atom.ty));
        let mut condition_cost = 0;
        pattern.condition.for_each_literal(&mut |_| condition_cost += 6);
        let components = vec![0; pattern.variables.len()];
        let all = instance.interactions();
        let relevant = (0..all.len()).filter(|&at| atoms(all[at].ty) > 0);
        Self {
            observed: [&observed(pattern), barrable].concat(),
            barred: Vec::new(),
            counting: Counting::new(instance, pattern),
            plan: Plan::default(),
            planned: false,
            condition_cost,
            candidates: Candidates::new(instance, &layout, pattern),
            layout,
            possible,
            atom_of,
            incidence: Incidence::new(instance, relevant),
            partial: Witness { components, interactions: vec![0; pattern.interactions.len()] },
            cursors: Vec::new(),
            taken: Vec::new(),
        }
    }

    /// Begins with a marking, and says whether it has enough components for each component atom.
    pub fn read(&mut self, marking: &[u64], cost: &mut usize) -> bool {
        self.barred.clear();
        let may_match = self.possible && self.candidates.read(marking);
        *cost += 4 + std::mem::take(&mut self.candidates.cost);
        may_match
    }

    /// In the marking that was read, a variable with a component atom may not be this component.
    pub fn bar(&mut self, var: Var, component: usize) {
        self.barred.resize(self.layout.fields.len(), 0);
        self.barred[component] |= self.atom_of[var.index()].map_or(0, |atom| 1 << atom);
    }

    /// In the marking that was read, a component atom must match this component. Says whether a
    /// match is still possible.
    pub fn require(&mut self, component: usize) -> bool {
        self.candidates.require(self.layout.fields[component].position())
    }

    /// Looks in the marking that was read, until `cost` is `most`. It can go on after a pause.
    pub fn run(&mut self, input: MatchInput<'_>, cost: &mut usize, most: usize) -> Matched {
        self.candidates.cost += *cost;
        let matched = self.backtrack(input, most);
        *cost = std::mem::take(&mut self.candidates.cost);
        matched
    }

    fn backtrack(&mut self, input: MatchInput<'_>, most: usize) -> Matched {
        let MatchInput { instance, pattern, marking } = input;
        if self.cursors.is_empty() && self.begin(input) {
            self.cursors.push(0);
        }
        while let Some(depth) = self.cursors.len().checked_sub(1) {
            if depth == self.plan.choices.len() {
                if (self.observed.is_empty() || self.counts_hold(input)) && self.complete(pattern) {
                    self.cursors.clear();
                    return Matched::Yes(self.partial.clone());
                }
                self.cursors.pop();
            } else if self.candidates.cost >= most {
                return Matched::Paused;
            } else {
                self.candidates.cost += 16 + 2 * self.plan.bound.len() + self.condition_cost;
                let bound = self.plan.choices.get(depth + 1).map_or(self.plan.bound.len(), |c| c.1);
                match self.try_next(instance, pattern, depth) {
                    Some(true) if self.may_hold(&pattern.condition, marking, bound) => {
                        self.cursors.push(0);
                    }
                    Some(_) => {}
                    None => self.cursors.truncate(depth),
                }
            }
        }
        Matched::No
    }

    fn counts_hold(&mut self, input: MatchInput<'_>) -> bool {
        self.candidates.cost += self.counting.cost;
        self.counting.holds(input, &self.layout, &self.partial.components)
    }

    /// Whether the marking passes the tests that need no backtracking.
    fn begin(&mut self, input: MatchInput<'_>) -> bool {
        let MatchInput { pattern, marking, .. } = input;
        if !self.candidates.assign(0..pattern.components.len(), &[])
            || self.observed.is_empty() && !self.counts_hold(input)
        {
            return false;
        }
        let (count, mut cost) = (|atom| self.candidates.count(atom), self.condition_cost);
        if !self.planned || !self.plan.suits(pattern, count) {
            (self.plan, self.planned) =
                (Plan::new(pattern, &self.observed, count, &mut cost), true);
        }
        self.candidates.cost += cost;
        self.may_hold(&pattern.condition, marking, 0)
    }

    /// Whether the values of the plan's first `bound` variables leave the condition a chance.
    fn may_hold(&self, condition: &Condition, marking: &[u64], bound: usize) -> bool {
        let value = |var: &Var| {
            (self.plan.ranks[var.index()] < bound).then(|| self.partial.components[var.index()])
        };
        let both = |a, b| value(a).zip(value(b));
        match condition {
            Condition::In(var, locals) => {
                value(var).is_none_or(|c| locals.contains(self.layout.fields[c].get(marking)))
            }
            Condition::Before(a, b) => both(a, b).is_none_or(|(a, b)| a < b),
            Condition::Same(a, b) => both(a, b).is_none_or(|(a, b)| a == b),
            Condition::Distinct(a, b) => both(a, b).is_none_or(|(a, b)| a != b),
            Condition::All(parts) => parts.iter().all(|c| self.may_hold(c, marking, bound)),
            Condition::Any(parts) => parts.iter().any(|c| self.may_hold(c, marking, bound)),
        }
    }

    /// Tries the next option of the choice at this depth, and says whether it fits. `None` if no
    /// option is left.
    fn try_next(&mut self, instance: &Instance, pattern: &Pattern, depth: usize) -> Option<bool> {
        let (cursor, (choice, mut bound)) = (self.cursors[depth], self.plan.choices[depth]);
        match choice {
            Choice::Component { atom } => {
                let position = self.candidates.next(atom, cursor);
                self.candidates.cost += position.map_or(self.layout.width, |at| (at - cursor) / 64);
                self.cursors[depth] = position? + 1;
                let variable = pattern.components[atom].var;
                Some(self.bind(variable, self.layout.owner(position?), &mut bound))
            }
            Choice::Interaction { atom, anchor } => {
                let index = self.next_interaction(atom, anchor, cursor)?;
                let (interaction, wanted) =
                    (instance.interactions().get(index)?, &pattern.interactions[atom]);
                self.cursors[depth] = index + 1;
                self.partial.interactions[atom] = index;
                let mut pairs = wanted.args.iter().zip(&interaction.components);
                Some(
                    interaction.ty == wanted.ty
                        && !self.is_used(index, depth)
                        && pairs.all(|(&var, &c)| self.bind(var, c, &mut bound))
                        && self.leaves_enough(instance, pattern, atom),
                )
            }
        }
    }

    /// The first interaction from this one on that names the anchor's component, and that meets
    /// the atom's order constraint.
    fn next_interaction(&self, atom: usize, anchor: Option<Var>, from: usize) -> Option<usize> {
        let after = self.plan.order_constraints.get(atom).and_then(|constraint| constraint.after);
        let from = after.map_or(from, |after| from.max(self.partial.interactions[after] + 1));
        let Some(anchor) = anchor else { return Some(from) };
        let all = self.incidence.of(self.partial.components[anchor.index()]);
        all.get(all.partition_point(|&index| (index as usize) < from)).map(|&index| index as usize)
    }

    /// Whether enough later interactions would fit the atom, for the atoms that must come after it.
    fn leaves_enough(&mut self, instance: &Instance, pattern: &Pattern, atom: usize) -> bool {
        let Some(constraint) = self.plan.order_constraints.get(atom) else { return true };
        let (wanted, mut looked) = (&pattern.interactions[atom], 0);
        let fits = |((var, &shared), &c): ((&Var, &bool), &usize)| match self.atom_of[var.index()] {
            _ if shared => self.partial.components[var.index()] == c,
            Some(atom) => self.candidates.fits(atom, self.layout.fields[c].position()),
            None => true,
        };
        let later = instance.interactions()[self.partial.interactions[atom] + 1..].iter();
        let fitting = later.inspect(|_| looked += 1).filter(|interaction| {
            let mut args = wanted.args.iter().zip(&constraint.shared).zip(&interaction.components);
            interaction.ty == wanted.ty && args.all(fits)
        });
        let enough = fitting.take(constraint.followers).count() == constraint.followers;
        self.candidates.cost += 6 * looked;
        enough
    }

    fn is_used(&self, interaction: usize, depth: usize) -> bool {
        self.plan.choices[..depth].iter().any(|&(choice, _)| {
            matches!(choice, Choice::Interaction { atom, .. } if self.partial.interactions[atom] == interaction)
        })
    }

    /// Gives the variable this component, or compares it with the one that it has, and says whether
    /// that fits. The plan's first `bound` variables have values, and that count is kept up to
    /// date.
    fn bind(&mut self, variable: Var, component: usize, bound: &mut usize) -> bool {
        let values = &mut self.partial.components;
        if self.plan.bound.get(*bound) != Some(&variable) {
            return values[variable.index()] == component;
        }
        values[variable.index()] = component;
        let mut others = self.plan.bound[..*bound].iter().map(|other| other.index());
        *bound += 1;
        self.atom_of[variable.index()].is_none_or(|atom| {
            self.candidates.fits(atom, self.layout.fields[component].position())
                && self.barred.get(component).is_none_or(|atoms| atoms >> atom & 1 == 0)
                && others.all(|other| self.atom_of[other].is_none() || values[other] != component)
        })
    }

    /// Finds components for the loose atoms, once every choice is made.
    fn complete(&mut self, pattern: &Pattern) -> bool {
        let values = &mut self.partial.components;
        let placed = self.plan.bound.iter().filter(|var| self.atom_of[var.index()].is_some());
        self.taken.clear();
        self.taken.extend(placed.map(|var| self.layout.fields[values[var.index()]].position()));
        let found = self.candidates.assign(self.plan.loose.iter().copied(), &self.taken);
        for &(position, atom) in &self.candidates.assigned {
            values[pattern.components[atom].var.index()] = self.layout.owner(position);
        }
        found
    }
}
