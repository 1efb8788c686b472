//! How many tokens a marking has in the weighted set Z, as far as a family tells counts apart.

use super::places::{Site, slots_of};
use super::{Encoding, Number, Tuple};
use crate::family::Family;
use crate::system::{StateId, StateSet};
use crate::wsks::{Formula, Term};

impl Encoding<'_> {
    /// |X ∩ Z| or |Y ∩ Z| is in one of these classes.
    ///
    /// Each node is labelled with the count of its subtree. Far down the labels are 0, so there is
    /// exactly one such labelling.
    pub(super) fn count(&self, family: Family, tuple: Tuple, classes: &[usize]) -> Formula<'_> {
        let logic = &self.logic;
        let total = Number::new(logic, "Count", family.classes());
        let own = self.own_count(family, tuple);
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
        let count = logic.exists(total.variables(), logic.all(labelling));
        count.named(format_args!("Count[{family:?},{tuple:?}]"))
    }

    /// For each class: the components of z itself have that many tokens in Z.
    fn own_count(&self, family: Family, tuple: Tuple) -> Vec<Formula<'_>> {
        let logic = &self.logic;
        let mut counts = vec![logic.constant(false); family.classes()];
        counts[0] = !logic.any(self.bodies().map(|(id, _)| self.has_body(self.z, id)));
        for (id, body) in self.bodies() {
            let mut sums: Vec<_> = (0..family.classes()).map(|c| logic.constant(c == 0)).collect();
            for (slot, atom) in slots_of(body).take_while(|_| !logic.has_stopped()) {
                let possible = match tuple {
                    Tuple::Start => atom.states,
                    _ => self.grammar.system()[atom.ty].reachable_from(atom.states),
                };
                let mut next = vec![logic.constant(false); family.classes()];
                for weight in 0..=family.max_weight() {
                    let site = Site { node: self.z, slot };
                    let weighs = |state| self.weighs(family, site, state, weight);
                    let token = self.with_state(tuple, site, possible, weighs);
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

    /// The component's state in the tuple meets the condition.
    ///
    /// It reads every value of the tuple as one of the `possible` states, which Init or
    /// `local_invariant` allows, so that no automaton spends states on the others.
    fn with_state<'a>(
        &'a self,
        tuple: Tuple,
        site: Site,
        possible: StateSet,
        condition: impl Fn(StateId) -> Formula<'a>,
    ) -> Formula<'a> {
        let cases = possible.iter().map(|state| (state, condition(state)));
        let chosen = cases.reduce(|(_, otherwise), (state, then)| {
            let marked = self.has_place(tuple, site, state);
            (state, marked & then | !marked & otherwise)
        });
        chosen.expect("a component has a start").1
    }
}
