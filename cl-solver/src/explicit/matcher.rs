//! Whether a marking contains a pattern.
//!
//! With interaction atoms this is subgraph isomorphism, so the backtracking can stop after any
//! step and go on later.

use cl_core::instance::{Instance, Witness};
use cl_core::system::{Pattern, Var};

use super::assignment::Candidates;
use super::layout::Layout;
use super::plan::{Choice, Plan};

#[derive(Debug, PartialEq, Eq)]
pub(crate) enum Matched {
    Yes(Witness),
    No,
    Paused,
}

#[derive(Debug)]
pub(super) struct Matcher<'a> {
    pattern: &'a Pattern,
    plan: Plan,
    candidates: Candidates,
    /// Whether the instance has enough interactions of each type.
    possible: bool,
    /// The component atom of each variable.
    atom_of: Vec<Option<usize>>,
    /// Each participant with its interaction, in order.
    incidence: Vec<(u32, u32)>,
    partial: Witness,
    /// For each choice that is made or being made, where its next option lies.
    cursors: Vec<usize>,
    /// The positions of the components that bound variables' atoms have.
    taken: Vec<usize>,
}

impl<'a> Matcher<'a> {
    /// The plan suits markings that are like `typical`.
    pub fn new(
        instance: &Instance,
        layout: &Layout,
        pattern: &'a Pattern,
        typical: &[u64],
    ) -> Self {
        let mut candidates = Candidates::new(instance, layout, pattern);
        candidates.read(typical);
        let plan = Plan::new(pattern, |atom| candidates.count(atom));
        let mut atom_of = vec![None; pattern.variables.len()];
        for (index, atom) in pattern.components.iter().enumerate() {
            atom_of[atom.var.index()] = Some(index);
        }
        let atoms = |ty| pattern.interactions.iter().filter(|atom| atom.ty == ty).count();
        let have = |ty| instance.interactions().iter().filter(|i| i.ty == ty).count();
        let possible = pattern.interactions.iter().all(|atom| atoms(atom.ty) <= have(atom.ty));
        let mut incidence = Vec::new();
        for (index, interaction) in instance.interactions().iter().enumerate() {
            if atoms(interaction.ty) > 0 {
                incidence.extend(interaction.components.iter().map(|&c| (c as u32, index as u32)));
            }
        }
        incidence.sort_unstable();
        incidence.dedup();
        let components = vec![0; pattern.variables.len()];
        let partial = Witness { components, interactions: vec![0; pattern.interactions.len()] };
        let (cursors, taken) = (Vec::new(), Vec::new());
        Self { pattern, plan, candidates, possible, atom_of, incidence, partial, cursors, taken }
    }

    /// Word operations since this was last called.
    pub fn take_cost(&mut self) -> usize {
        std::mem::take(&mut self.candidates.cost)
    }

    pub fn cost(&self) -> usize {
        self.candidates.cost
    }

    /// Works until its cost is `most`. After a pause, it must be given the same marking again.
    pub fn run(
        &mut self,
        instance: &Instance,
        layout: &Layout,
        marking: &[u64],
        most: usize,
    ) -> Matched {
        if self.cursors.is_empty() {
            self.candidates.cost += 4;
            let atoms = 0..self.pattern.components.len();
            if !(self.possible
                && self.candidates.read(marking)
                && self.candidates.assign(atoms, &[]))
            {
                return Matched::No;
            }
            if !self.plan.suits(self.pattern, |atom| self.candidates.count(atom)) {
                self.plan = Plan::new(self.pattern, |atom| self.candidates.count(atom));
            }
            self.cursors.push(0);
        }
        while let Some(depth) = self.cursors.len().checked_sub(1) {
            if depth == self.plan.choices.len() {
                if self.complete(layout) {
                    self.cursors.clear();
                    return Matched::Yes(self.partial.clone());
                }
                self.cursors.pop();
            } else if self.candidates.cost >= most {
                return Matched::Paused;
            } else {
                self.candidates.cost += 16 + 2 * self.plan.bound.len();
                match self.try_next(instance, layout, depth) {
                    Some(true) => self.cursors.push(0),
                    Some(false) => {}
                    None => self.cursors.truncate(depth),
                }
            }
        }
        Matched::No
    }

    /// Whether the next option of a choice fits, if there is one.
    fn try_next(&mut self, instance: &Instance, layout: &Layout, depth: usize) -> Option<bool> {
        let (cursor, (choice, mut bound)) = (self.cursors[depth], self.plan.choices[depth]);
        match choice {
            Choice::Component { atom } => {
                let position = self.candidates.next(atom, cursor);
                self.candidates.cost += position.map_or(layout.width, |at| (at - cursor) / 64);
                self.cursors[depth] = position? + 1;
                let variable = self.pattern.components[atom].var;
                Some(self.bind(layout, variable, layout.owner(position?), &mut bound))
            }
            Choice::Interaction { atom, anchor } => {
                let index = anchor.map_or(Some(cursor), |anchor| self.incident(anchor, cursor))?;
                let (interaction, wanted) =
                    (instance.interactions().get(index)?, &self.pattern.interactions[atom]);
                self.cursors[depth] = cursor + 1;
                self.partial.interactions[atom] = index;
                let mut pairs = wanted.args.iter().zip(&interaction.components);
                Some(
                    interaction.ty == wanted.ty
                        && !self.is_used(index, depth)
                        && pairs.all(|(&var, &component)| {
                            self.bind(layout, var, component, &mut bound)
                        }),
                )
            }
        }
    }

    /// The interaction with this rank among those of a bound variable's component.
    fn incident(&self, anchor: Var, rank: usize) -> Option<usize> {
        let component = self.partial.components[anchor.index()] as u32;
        let first = self.incidence.partition_point(|pair| pair.0 < component);
        self.incidence
            .get(first + rank)
            .filter(|pair| pair.0 == component)
            .map(|pair| pair.1 as usize)
    }

    fn is_used(&self, interaction: usize, depth: usize) -> bool {
        self.plan.choices[..depth].iter().any(|&(choice, _)| {
            matches!(choice, Choice::Interaction { atom, .. } if self.partial.interactions[atom] == interaction)
        })
    }

    /// Whether the variable can stand for the component, when the plan's first `bound` have values.
    fn bind(
        &mut self,
        layout: &Layout,
        variable: Var,
        component: usize,
        bound: &mut usize,
    ) -> bool {
        let values = &mut self.partial.components;
        if self.plan.bound.get(*bound) != Some(&variable) {
            return values[variable.index()] == component;
        }
        values[variable.index()] = component;
        let mut others = self.plan.bound[..*bound].iter().map(|other| other.index());
        *bound += 1;
        self.atom_of[variable.index()].is_none_or(|atom| {
            self.candidates.fits(atom, layout.fields[component].position())
                && others.all(|other| self.atom_of[other].is_none() || values[other] != component)
        })
    }

    /// Finds components for the loose atoms, once every choice is made.
    fn complete(&mut self, layout: &Layout) -> bool {
        let values = &mut self.partial.components;
        let placed = self.plan.bound.iter().filter(|var| self.atom_of[var.index()].is_some());
        self.taken.clear();
        self.taken.extend(placed.map(|var| layout.fields[values[var.index()]].position()));
        let found = self.candidates.assign(self.plan.loose.iter().copied(), &self.taken);
        for &(position, atom) in &self.candidates.assigned {
            values[self.pattern.components[atom].var.index()] = layout.owner(position);
        }
        found
    }
}
