//! The bad markings: DeadLock and ErrSet.

use super::places::Site;
use super::{ComponentVariable, Encoding, Tuple};
use crate::grammar::BodyId;
use crate::instance::all_distinct;
use crate::system::{self, InteractionAtom, PortId, Property, Var};
use crate::wsks::Formula;

/// A conjunct of ErrSet, with the variables of the pattern that are free in it.
type Conjunct<'a> = (Vec<Var>, Formula<'a>);

impl<'g> Encoding<'g> {
    /// DeadLock(X, R) or ErrSet(X, R): the marking X is one that the property calls bad.
    pub fn errors(&self, property: &Property) -> Formula<'_> {
        match property {
            Property::Deadlock => self.deadlock().named("DeadLock"),
            Property::DeadlockOf(_) => unimplemented!(),
            Property::Pattern(pattern) => self.err_set(pattern).named("ErrSet"),
        }
    }

    /// The interaction atoms that can fire, with their bodies.
    pub(super) fn firing(&self) -> impl Iterator<Item = (BodyId, &'g InteractionAtom)> + use<'g> {
        self.interaction_atoms().filter(|(_, atom)| all_distinct(&atom.args))
    }

    fn deadlock(&self) -> Formula<'_> {
        let system = self.grammar.system();
        let still = self.each_component(|site, _| !self.offers(site, None));
        let finished = self.each_component(|site, atom| {
            self.has_any(Tuple::Marking, site, system[atom.ty].finals)
        });
        let blocked = self.firing().map(|(body, atom)| {
            let ready = atom.args.iter().zip(&system[atom.ty].ports).map(|(&var, &(_, port))| {
                self.resolves(body, var, |site| self.offers(site, Some(port)))
            });
            !self.somewhere(body, self.logic.all(ready))
        });
        self.logic.all([self.shape(), still].into_iter().chain(blocked).chain([!finished]))
    }

    fn offers(&self, site: Site, port: Option<PortId>) -> Formula<'_> {
        let moves = self.grammar.system()[site.slot.ty].moves_on(port);
        self.has_any(Tuple::Marking, site, moves.map(|m| m.from).collect())
    }

    /// Each variable is bound as early as it can be, since an automaton is exponential in those
    /// that are free together.
    fn err_set(&self, pattern: &system::Pattern) -> Formula<'_> {
        let variables: Vec<ComponentVariable> = (pattern.variables.iter())
            .map(|v| v.ty.map(|ty| self.component_variable(ty, &v.name)))
            .collect::<Option<_>>()
            .expect("each variable of a pattern is in an atom, which gives it a type");
        let mut conjuncts = self.atoms(pattern, &variables);
        conjuncts.extend(self.distinctions(pattern, &variables));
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
        let components = pattern.components.iter().map(|atom| {
            let in_state = |site| self.has_any(Tuple::Marking, site, atom.states);
            (vec![atom.var], self.at(&variables[atom.var.index()], in_state))
        });
        let interactions = pattern.interactions.iter().map(|atom| {
            let participants: Vec<_> = atom.args.iter().map(|v| &variables[v.index()]).collect();
            (atom.args.clone(), self.interacts(atom.ty, &participants))
        });
        components.chain(interactions).collect()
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
        let components = pairs(&pattern.components).filter(|(a, b)| a.ty == b.ty);
        let mut conjuncts: Vec<_> = components.map(|(a, b)| differ(&[(a.var, b.var)])).collect();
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

fn least_connected(conjuncts: &[Conjunct<'_>]) -> Option<Var> {
    let free: std::collections::BTreeSet<Var> =
        conjuncts.iter().flat_map(|(free, _)| free).copied().collect();
    free.into_iter().min_by_key(|&var| neighbours(conjuncts, var).len())
}
