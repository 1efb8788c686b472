//! Sums over all components, as far as a family tells counts apart.

use super::number::Number;
use super::slots::{Site, Tuple, slots_of};
use super::variables::Encoding;
use crate::family::Family;
use crate::system::{ComponentAtom, LocalId, LocalSet};
use crate::wsks::{Formula, Term};

impl Encoding<'_> {
    /// |X ∩ Z| or |Y ∩ Z| is in one of these classes.
    pub(super) fn count(&self, family: Family, tuple: Tuple, classes: &[usize]) -> Formula<'_> {
        let count = self.sum(family, classes, |site, atom, weight| {
            let possible = match tuple {
                Tuple::Start => &atom.locals,
                _ => &self.reachable(atom.ty, &atom.locals),
            };
            self.with_local(tuple, site, possible, |local| self.weighs(family, site, local, weight))
        });
        count.named(format_args!("Count[{family:?},{tuple:?}]"))
    }

    /// The place counts exactly this often in Z.
    pub(super) fn weighs(
        &self,
        family: Family,
        site: Site,
        local: LocalId,
        weight: usize,
    ) -> Formula<'_> {
        self.slots.place(site.slot, local).weight.is(&self.logic, family, site.node, weight)
    }

    /// The sum of what each component `adds`, which is exactly one weight, is in these classes.
    ///
    /// Each node is labelled with the sum of its subtree. Far down the labels are 0, so there is
    /// exactly one such labelling.
    pub(super) fn sum<'a>(
        &'a self,
        family: Family,
        classes: &[usize],
        adds: impl Fn(Site, &ComponentAtom, usize) -> Formula<'a>,
    ) -> Formula<'a> {
        let logic = &self.logic;
        let total = Number::new(logic, "Count", family.classes());
        let own = self.own_sum(family, adds);
        let mut below = vec![(0, logic.constant(true))];
        for direction in self.directions() {
            let child = |class| total.is(logic, self.z.child(direction), class);
            let sums = below.iter().flat_map(|&(sum, so_far)| {
                (0..family.classes()).map(move |class| (sum + class, so_far & child(class)))
            });
            below = sums.collect();
        }
        let valid = logic.any((0..family.classes()).map(|class| total.is(logic, self.z, class)));
        let sums = below.into_iter().map(|(sum, children)| {
            let adds_up = own
                .iter()
                .enumerate()
                .map(|(class, &has)| has & total.is(logic, self.z, family.class(sum + class)));
            self.everywhere(children.implies(logic.any(adds_up)))
        });
        let root = logic.any(classes.iter().map(|&class| total.is(logic, Term::ROOT, class)));
        let labelling = [self.everywhere(valid)].into_iter().chain(sums).chain([root]);
        logic.exists(total.variables(), logic.all(labelling))
    }

    /// For each class, the formula that says that the components of the node z add up to it.
    fn own_sum<'a>(
        &'a self,
        family: Family,
        adds: impl Fn(Site, &ComponentAtom, usize) -> Formula<'a>,
    ) -> Vec<Formula<'a>> {
        let logic = &self.logic;
        let mut counts = vec![logic.constant(false); family.classes()];
        counts[0] = !logic.any(self.bodies().map(|(id, _)| self.has_body(self.z, id)));
        for (id, body) in self.bodies() {
            let mut sums: Vec<_> = (0..family.classes()).map(|c| logic.constant(c == 0)).collect();
            for (slot, atom) in slots_of(body).take_while(|_| !logic.has_stopped()) {
                let mut next = vec![logic.constant(false); family.classes()];
                for weight in 0..=family.max_weight() {
                    let token = adds(Site { node: self.z, slot }, atom, weight);
                    for (sum, &so_far) in sums.iter().enumerate() {
                        let class = family.class(sum + weight);
                        next[class] = next[class] | so_far & token;
                    }
                }
                sums = next;
            }
            for (count, sum) in counts.iter_mut().zip(sums) {
                *count = *count | self.has_body(self.z, id) & sum;
            }
        }
        counts
    }

    /// The component's local state in the tuple meets the condition.
    ///
    /// It reads every value of the tuple as one of the `possible` ones, which Init or
    /// `local_invariant` allows, so that no automaton spends states on the others.
    fn with_local<'a>(
        &'a self,
        tuple: Tuple,
        site: Site,
        possible: &LocalSet,
        condition: impl Fn(LocalId) -> Formula<'a>,
    ) -> Formula<'a> {
        let cases = possible.iter().map(|local| (local, condition(local)));
        let chosen = cases.reduce(|(_, otherwise), (local, then)| {
            let marked = self.has_place(tuple, site, local);
            (local, marked & then | !marked & otherwise)
        });
        chosen.expect("a component has a start").1
    }
}
