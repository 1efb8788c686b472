//! Symmetry breaking: where interaction atoms of a pattern can trade places, one order is enough.
//!
//! If an automorphism of the pattern fixes the atoms that are matched before `a`, and maps `a` to
//! `b`, then some match, if there is any, gives `a` an earlier interaction than `b` (Grochow and
//! Kellis). The search for automorphisms is greedy: one that it misses only costs time.

use cl_core::system::{Pattern, Var};

/// What is asked of the interaction that one atom matches.
#[derive(Clone, Debug, Default)]
pub(super) struct OrderConstraint {
    /// It comes after the interaction of this atom.
    pub after: Option<usize>,
    /// How many atoms must come after this one, directly or not. As many later interactions are
    /// needed.
    pub followers: usize,
    /// For each argument, whether those atoms have the same variable there.
    pub shared: Vec<bool>,
}

/// The constraint on each interaction atom, given the order in which they are matched. The
/// `observed` variables cannot trade places. It adds to `cost`.
pub(super) fn order_constraints(
    pattern: &Pattern,
    observed: &[Var],
    order: &[usize],
    cost: &mut usize,
) -> Vec<OrderConstraint> {
    let mut constraints = vec![OrderConstraint::default(); order.len()];
    let atoms = &pattern.interactions;
    let mut component_of = vec![None; pattern.variables.len()];
    for atom in &pattern.components {
        let first =
            pattern.components.iter().position(|a| a.ty == atom.ty && a.locals == atom.locals);
        component_of[atom.var.index()] = first;
    }
    let mut search =
        Automorphism { pattern, observed, order, component_of, image: Vec::new(), cost };
    for later in (1..order.len()).rev() {
        let is_swappable = |&earlier: &usize| {
            atoms[order[earlier]].ty == atoms[order[later]].ty && search.exists(earlier, later)
        };
        let Some(earlier) = (0..later).rev().find(is_swappable) else { continue };
        let is_fixed =
            |var: &Var| order[..earlier].iter().any(|&atom| atoms[atom].args.contains(var));
        constraints[order[later]].after = Some(order[earlier]);
        constraints[order[earlier]].followers += 1 + constraints[order[later]].followers;
        constraints[order[earlier]].shared =
            atoms[order[earlier]].args.iter().map(is_fixed).collect();
    }
    constraints
}

struct Automorphism<'a> {
    pattern: &'a Pattern,
    observed: &'a [Var],
    order: &'a [usize],
    /// For each variable with a component atom, the first component atom that has the same filter.
    component_of: Vec<Option<usize>>,
    image: Vec<Option<Var>>,
    cost: &'a mut usize,
}

impl Automorphism<'_> {
    /// Whether it finds one that maps the atom at `from` of the order to that at `to`, and fixes
    /// the atoms before `from` and the observed variables.
    fn exists(&mut self, from: usize, to: usize) -> bool {
        self.image.clear();
        self.image.resize(self.pattern.variables.len(), None);
        let fixed =
            self.order[..from].iter().flat_map(|&atom| &self.pattern.interactions[atom].args);
        for var in fixed.chain(self.observed).copied() {
            self.image[var.index()] = Some(var);
        }
        *self.cost += 40 + self.image.len() + 2 * from;
        let mut unused: Vec<usize> = (from..self.order.len()).filter(|&at| at != to).collect();
        self.maps(from, to)
            && (from + 1..self.order.len()).all(|at| {
                let itself = unused.iter().position(|&other| other == at);
                let found =
                    itself.into_iter().chain(0..unused.len()).find(|&i| self.maps(at, unused[i]));
                found.map(|i| unused.remove(i)).is_some()
            })
    }

    /// Extends the image of the variables so that one atom becomes another, if that can be done.
    fn maps(&mut self, from: usize, to: usize) -> bool {
        let [from, to] = [from, to].map(|at| &self.pattern.interactions[self.order[at]]);
        *self.cost += 8 + 2 * from.args.len();
        let mut added: Vec<Var> = Vec::new();
        let fits = from.ty == to.ty
            && from.args.iter().zip(&to.args).all(|(&var, &target)| {
                if let Some(known) = self.image[var.index()] {
                    return known == target;
                }
                let is_free = !self.image.contains(&Some(target));
                self.image[var.index()] = Some(target);
                added.push(var);
                is_free && self.component_of[var.index()] == self.component_of[target.index()]
            });
        added.iter().filter(|_| !fits).for_each(|var| self.image[var.index()] = None);
        fits
    }
}
