//! ErrSet: the markings that contain a pattern.

use super::component::ComponentVariable;
use super::variables::Encoding;
use crate::system::{self, ComponentAtom, Condition, Var};
use crate::wsks::Formula;

/// From this many on, interchangeable atoms are matched in one order only.
const MANY_INTERCHANGEABLE: usize = 5;

/// A conjunct of ErrSet, with the variables of the pattern that are free in it.
type Conjunct<'a> = (Vec<Var>, Formula<'a>);

impl Encoding<'_> {
    /// Each variable is bound as early as it can be, since an automaton is exponential in those
    /// that are free together.
    pub(super) fn err_set(&self, pattern: &system::Pattern) -> Formula<'_> {
        let variables: Vec<ComponentVariable> = (pattern.variables.iter())
            .map(|v| v.ty.map(|ty| self.component_variable(ty, &v.name)))
            .collect::<Option<_>>()
            .expect("each variable of a pattern is in an atom, which gives it a type");
        let mut conjuncts = self.atoms(pattern, &variables);
        conjuncts.extend(self.distinctions(pattern, &variables));
        conjuncts.extend(self.rests(pattern, &variables));
        let conditions = match &pattern.condition {
            Condition::All(parts) => parts,
            other => std::slice::from_ref(other),
        };
        conjuncts.extend(conditions.iter().map(|c| (c.variables(), self.condition(c, &variables))));
        while let Some(var) = least_connected(&conjuncts) {
            let (with, without): (Vec<_>, _) =
                conjuncts.into_iter().partition(|(free, _)| free.contains(&var));
            let free = neighbours(&with, var);
            let together = self.logic.all(with.into_iter().map(|(_, formula)| formula));
            conjuncts = without;
            conjuncts
                .insert(0, (free, self.some(&variables[var.index()], self.shape() & together)));
        }
        self.logic.all(conjuncts.into_iter().map(|(_, formula)| formula))
    }

    fn atoms(
        &self,
        pattern: &system::Pattern,
        variables: &[ComponentVariable],
    ) -> Vec<Conjunct<'_>> {
        let components = (pattern.components.iter())
            .map(|atom| (vec![atom.var], self.is_in(&variables[atom.var.index()], &atom.locals)));
        let interactions = pattern.interactions.iter().map(|atom| {
            let participants: Vec<_> = atom.args.iter().map(|v| &variables[v.index()]).collect();
            (atom.args.clone(), self.interacts(atom.ty, &participants))
        });
        components.chain(interactions).collect()
    }

    /// The `all` atoms.
    fn rests(
        &self,
        pattern: &system::Pattern,
        variables: &[ComponentVariable],
    ) -> Vec<Conjunct<'_>> {
        let rests = pattern.rest.iter().map(|rest| {
            let atoms = pattern.components.iter().filter(|atom| atom.ty == rest.ty);
            let free: Vec<Var> = atoms.map(|atom| atom.var).collect();
            let other = self.component_variable(rest.ty, "other");
            let matched =
                self.logic.any(free.iter().map(|v| self.same(&other, &variables[v.index()])));
            (free, self.every(&other, matched | self.is_in(&other, &rest.locals)))
        });
        rests.collect()
    }

    fn condition(&self, condition: &Condition, variables: &[ComponentVariable]) -> Formula<'_> {
        let (of, part) = (|var: &Var| &variables[var.index()], |c| self.condition(c, variables));
        match condition {
            Condition::In(var, locals) => self.is_in(of(var), locals),
            Condition::Before(a, b) => self.before(of(a), of(b)),
            Condition::Same(a, b) => self.same(of(a), of(b)),
            Condition::Distinct(a, b) => !self.same(of(a), of(b)),
            Condition::All(parts) => self.logic.all(parts.iter().map(part)),
            Condition::Any(parts) => self.logic.any(parts.iter().map(part)),
        }
    }

    /// Distinct atoms match distinct things. No instance has one interaction twice, so two
    /// interactions of one type are distinct exactly when some participant is.
    fn distinctions(
        &self,
        pattern: &system::Pattern,
        variables: &[ComponentVariable],
    ) -> Vec<Conjunct<'_>> {
        let differ = |pairs: &[(Var, Var)]| {
            let same =
                pairs.iter().map(|(a, b)| self.same(&variables[a.index()], &variables[b.index()]));
            (pairs.iter().flat_map(|&(a, b)| [a, b]).collect(), !self.logic.all(same))
        };
        let placed = |var| pattern.components.iter().any(|atom| atom.var == var);
        let chains = chains(pattern);
        let chained = |a, b| chains.iter().any(|chain| chain.contains(&a) && chain.contains(&b));
        let components =
            pairs(&pattern.components).filter(|(a, b)| a.ty == b.ty && !chained(a.var, b.var));
        let mut conjuncts: Vec<_> = components.map(|(a, b)| differ(&[(a.var, b.var)])).collect();
        conjuncts.extend(chains.iter().flat_map(|chain| chain.windows(2)).map(|link| {
            (link.to_vec(), self.before(&variables[link[0].index()], &variables[link[1].index()]))
        }));
        for (a, b) in pairs(&pattern.interactions).filter(|(a, b)| a.ty == b.ty) {
            let args = a.args.iter().copied().zip(b.args.iter().copied());
            let open: Vec<(Var, Var)> = args.filter(|(a, b)| a != b).collect();
            if !open.iter().any(|&(a, b)| placed(a) && placed(b)) {
                conjuncts.push(differ(&open));
            }
        }
        conjuncts
    }
}

/// The large groups of variables that the pattern cannot tell apart. Any match can be permuted to
/// have each group in order, and then each variable need only be compared with the next.
fn chains(pattern: &system::Pattern) -> Vec<Vec<Var>> {
    let mut named = pattern.condition.variables();
    named.extend(pattern.interactions.iter().flat_map(|atom| &atom.args));
    let mut atoms: Vec<&ComponentAtom> =
        pattern.components.iter().filter(|atom| !named.contains(&atom.var)).collect();
    atoms.sort_by_key(|atom| (atom.ty, &atom.locals));
    let groups = atoms.chunk_by(|a, b| (a.ty, &a.locals) == (b.ty, &b.locals));
    let large = groups.filter(|group| group.len() >= MANY_INTERCHANGEABLE);
    large.map(|group| group.iter().map(|atom| atom.var).collect()).collect()
}

fn pairs<T>(items: &[T]) -> impl Iterator<Item = (&T, &T)> {
    items.iter().enumerate().flat_map(|(i, b)| items[..i].iter().map(move |a| (a, b)))
}

/// The other variables of the conjuncts that have this one.
fn neighbours(conjuncts: &[Conjunct<'_>], var: Var) -> Vec<Var> {
    let lists = conjuncts.iter().map(|(free, _)| free).filter(|free| free.contains(&var));
    let mut others: Vec<Var> = lists.flatten().copied().filter(|&other| other != var).collect();
    others.sort_unstable();
    others.dedup();
    others
}

/// The variable to bind next, by the minimum-degree heuristic of variable elimination.
fn least_connected(conjuncts: &[Conjunct<'_>]) -> Option<Var> {
    let free: std::collections::BTreeSet<Var> =
        conjuncts.iter().flat_map(|(free, _)| free).copied().collect();
    free.into_iter().min_by_key(|&var| neighbours(conjuncts, var).len())
}
