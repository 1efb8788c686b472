//! The sets of places that belong to a family, and the invariant that they give.
//!
//! For traps these are the paper's Trap and TrapInv, and for mutexes its Mutex and MutexInv.

use std::collections::BTreeMap;

use super::slots::{Site, Tuple};
use super::variables::{Encoding, Part};
use crate::family::Family;
use crate::grammar::BodyId;
use crate::limits;
use crate::lower::{self, Transition};
use crate::system::{InteractionAtom, LabelId, LocalSet};
use crate::wsks::Formula;

/// The tokens that are taken from Z, and those that are given to it.
type Effect = (usize, usize);

impl Encoding<'_> {
    /// TrapInv(X, Y, R), MutexInv(X, Y, R) and their like: no set of the family shows that the
    /// marking X is unreachable from the start Y.
    pub fn invariant(&self, family: Family) -> Formula<'_> {
        let mut starts_by_refuted: BTreeMap<Vec<usize>, Vec<usize>> = BTreeMap::new();
        for start in 0..family.classes() {
            let refuted = (0..family.classes()).filter(|&count| family.refutes(start, count));
            starts_by_refuted.entry(refuted.collect()).or_default().push(start);
        }
        starts_by_refuted.remove([].as_slice());
        let refutes = self.logic.any(starts_by_refuted.iter().map(|(refuted, starts)| {
            self.count(family, Tuple::Start, starts) & self.count(family, Tuple::Marking, refuted)
        }));
        let refuted = self.logic.exists(self.slots.weights(family), self.belongs(family) & refutes);
        (self.local_invariant() & !refuted).named(format_args!("{family:?}Inv"))
    }

    /// Each component is in a state that its own moves lead to. Those states are a trap, so this
    /// adds nothing to TrapInv; it lets the counts ignore the other states.
    fn local_invariant(&self) -> Formula<'_> {
        let local = self.each_component(|site, atom| {
            let keeps_to = |starts: &LocalSet| {
                self.has_any(Tuple::Marking, site, &self.reachable(atom.ty, starts))
            };
            // Telling the starts apart takes a search from each.
            if atom.locals.len() > limits::STATES {
                return keeps_to(&atom.locals);
            }
            self.logic.all(atom.locals.iter().map(|start| {
                self.has_place(Tuple::Start, site, start).implies(keeps_to(&LocalSet::of(start)))
            }))
        });
        local.named("LocalInv")
    }

    /// Trap(Z, R), Mutex(Z, R) and their like: the family allows what each transition does to Z.
    fn belongs(&self, family: Family) -> Formula<'_> {
        let forbidden: Vec<Effect> =
            effects(family).filter(|&(a, b)| !family.allows(a, b)).collect();
        let internal = self
            .each_component(|site, _| !self.has_move(family, site, LabelId::INTERNAL, &forbidden));
        let fully_named = self.fully_named_atoms().map(|(body, atom)| {
            let transitions = lower::transitions_of(self.grammar.system(), atom.ty);
            let breaks = transitions.map(|each| self.breaks(family, body, atom, &each));
            !self.somewhere(body, self.logic.any(breaks))
        });
        let with_unnamed =
            self.interactions_with_unnamed_parts().flat_map(|ty| self.transition_groups(ty));
        let with_unnamed = with_unnamed.map(|group| !self.group_breaks(family, &group));
        let parts = [self.shape(), internal].into_iter().chain(fully_named).chain(with_unnamed);
        self.logic.all(parts).named(format_args!("{family:?}"))
    }

    /// An interaction with unnamed parts has a transition that the family does not allow. Any number of
    /// components may be in it, so each is labelled with its effect, and the labels are summed.
    fn group_breaks(&self, family: Family, group: &[Transition]) -> Formula<'_> {
        let logic = &self.logic;
        let side = |site: Site, side: usize, weight| {
            self.slots.of(site.slot).effect[side].is(logic, family, site.node, weight)
        };
        let goes = |site, from, to| {
            logic.all([from, to].into_iter().enumerate().map(|(index, local)| {
                let agrees = |w| side(site, index, w) & self.weighs(family, site, local, w);
                logic.any((0..=family.max_weight()).map(agrees))
            }))
        };
        let transition = self.transition(group, goes, |site| side(site, 0, 0) & side(site, 1, 0));
        let forbidden = self.once(Part::Forbidden(family), || {
            let sum =
                |index, classes: &[usize]| self.sum(family, classes, |s, _, w| side(s, index, w));
            let breaches = (0..family.classes()).filter_map(|a| {
                let given: Vec<usize> =
                    (0..family.classes()).filter(|&b| !family.allows(a, b)).collect();
                (!given.is_empty()).then(|| sum(0, &[a]) & sum(1, &given))
            });
            logic.any(breaches).named(format_args!("Forbidden[{family:?}]"))
        });
        logic.exists(self.slots.effects(family), transition & forbidden)
    }

    /// At the atom of the node x, the transition can fire in a way that the family does not allow.
    ///
    /// It adds up one participant at a time, as there are exponentially many transitions.
    fn breaks(
        &self,
        family: Family,
        body: BodyId,
        atom: &InteractionAtom,
        transition: &Transition,
    ) -> Formula<'_> {
        let labels = || transition.singles.iter().map(|single| (single.ty, single.table.label()));
        if labels().any(|(ty, label)| self.moves(ty, label).next().is_none()) {
            return self.logic.constant(false);
        }
        let classes = 0..family.classes();
        let sums = || classes.clone().flat_map(|a| classes.clone().map(move |b| (a, b)));
        // For each summed effect of the earlier participants, the formula that says that the later ones
        // can make it a forbidden one. The loop goes from the last participant to the first.
        let mut rest: BTreeMap<Effect, Formula<'_>> =
            sums().map(|(a, b)| ((a, b), self.logic.constant(!family.allows(a, b)))).collect();
        for (earlier, (&var, (_, label))) in atom.args.iter().zip(labels()).enumerate().rev() {
            let most = earlier * family.max_weight();
            let possible = sums().filter(|&(a, b)| a <= most && b <= most);
            let cases = possible.map(|(a, b)| {
                let after = |(da, db)| rest[&(family.class(a + da), family.class(b + db))];
                let can = |effects: &[Effect]| {
                    self.resolves(body, var, |site| self.has_move(family, site, label, effects))
                };
                ((a, b), self.by_effect(family, after, can))
            });
            rest = cases.collect();
        }
        rest[&(0, 0)]
    }

    /// Some effect that one participant `can` have leaves `after` true.
    fn by_effect<'a>(
        &'a self,
        family: Family,
        after: impl Fn(Effect) -> Formula<'a>,
        can: impl Fn(&[Effect]) -> Formula<'a>,
    ) -> Formula<'a> {
        let mut groups: Vec<(Formula<'a>, Vec<Effect>)> = Vec::new();
        for effect in effects(family) {
            match groups.iter_mut().find(|(known, _)| *known == after(effect)) {
                Some((_, effects)) => effects.push(effect),
                None => groups.push((after(effect), vec![effect])),
            }
        }
        // The participant has at least one move, which has some effect.
        if let [(only, _)] = groups[..] {
            return only;
        }
        groups.retain(|&(rest, _)| rest != self.logic.constant(false));
        self.logic.any(groups.iter().map(|(rest, effects)| can(effects) & *rest))
    }

    /// The component has a move with the label and one of these effects.
    fn has_move(
        &self,
        family: Family,
        site: Site,
        label: LabelId,
        effects: &[Effect],
    ) -> Formula<'_> {
        self.logic.any(self.moves(site.slot.ty, label).flat_map(|m| {
            effects.iter().map(move |&(a, b)| {
                self.weighs(family, site, m.from, a) & self.weighs(family, site, m.to, b)
            })
        }))
    }
}

/// What one component's move can do to Z.
fn effects(family: Family) -> impl Iterator<Item = Effect> {
    let weights = 0..=family.max_weight();
    weights.clone().flat_map(move |a| weights.clone().map(move |b| (a, b)))
}
