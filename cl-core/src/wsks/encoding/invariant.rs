//! The sets of places that belong to a family, and the invariant that they give.
//!
//! For traps these are the paper's Trap and TrapInv, and for mutexes its Mutex and MutexInv.

use std::collections::BTreeMap;

use super::places::Site;
use super::{Encoding, Tuple};
use crate::family::Family;
use crate::grammar::BodyId;
use crate::system::{InteractionAtom, PortId};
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
            let reached = self.grammar.system()[atom.ty].reachability();
            self.logic.all(atom.states.iter().map(|start| {
                let started = self.has_place(Tuple::Start, site, start);
                started.implies(self.has_any(Tuple::Marking, site, reached[start.index()]))
            }))
        });
        local.named("LocalInv")
    }

    /// Trap(Z, R), Mutex(Z, R) and their like: the family allows what each transition does to Z.
    fn belongs(&self, family: Family) -> Formula<'_> {
        let forbidden: Vec<Effect> =
            effects(family).filter(|&(a, b)| !family.allows(a, b)).collect();
        let internal =
            self.each_component(|site, _| !self.has_move(family, site, None, &forbidden));
        let joint = self
            .firing()
            .map(|(body, atom)| !self.somewhere(body, self.breaks(family, body, atom)));
        let parts = [self.shape(), internal].into_iter().chain(joint);
        self.logic.all(parts).named(format_args!("{family:?}"))
    }

    /// The atom at x has a transition that the family does not allow.
    ///
    /// It adds up one participant at a time, as there are exponentially many transitions.
    fn breaks(&self, family: Family, body: BodyId, atom: &InteractionAtom) -> Formula<'_> {
        let classes = 0..family.classes();
        let sums = || classes.clone().flat_map(|a| classes.clone().map(move |b| (a, b)));
        // For each effect of the earlier participants: the later ones can make it a forbidden one.
        let mut rest: BTreeMap<Effect, Formula<'_>> =
            sums().map(|(a, b)| ((a, b), self.logic.constant(!family.allows(a, b)))).collect();
        let participants = atom.args.iter().zip(&self.grammar.system()[atom.ty].ports);
        for (earlier, (&var, &(_, port))) in participants.enumerate().rev() {
            let most = earlier * family.max_weight();
            let possible = sums().filter(|&(a, b)| a <= most && b <= most);
            let cases = possible.map(|(a, b)| {
                let after = |(da, db)| rest[&(family.class(a + da), family.class(b + db))];
                let can = |effects: &[Effect]| {
                    self.resolves(body, var, |site| {
                        self.has_move(family, site, Some(port), effects)
                    })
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
        // A port labels at least one move, which has some effect.
        if let [(only, _)] = groups[..] {
            return only;
        }
        groups.retain(|&(rest, _)| rest != self.logic.constant(false));
        self.logic.any(groups.iter().map(|(rest, effects)| can(effects) & *rest))
    }

    /// The component has a move on the port with one of these effects.
    fn has_move(
        &self,
        family: Family,
        site: Site,
        port: Option<PortId>,
        effects: &[Effect],
    ) -> Formula<'_> {
        self.logic.any(self.grammar.system()[site.slot.ty].moves_on(port).flat_map(|m| {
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
