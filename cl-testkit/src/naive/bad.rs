//! Which markings a safety property calls bad.

use super::behaviour::{Behaviour, Marking};
use super::pattern::Matcher;
use crate::spec::{Property, Who};

impl Behaviour<'_> {
    /// Whether the property calls the marking bad.
    pub fn is_bad(&self, property: &Property, marking: &[usize]) -> bool {
        self.distance(property, &[vec![marking.to_vec()]]).is_some()
    }

    /// The first of these [layers](Self::layers) that has a bad marking.
    pub fn distance(&self, property: &Property, layers: &[Vec<Marking>]) -> Option<usize> {
        let first = |bad: &dyn Fn(&Marking) -> bool| layers.iter().position(|l| l.iter().any(bad));
        match property {
            Property::Deadlock => first(&|marking| {
                self.steps(marking).is_empty()
                    && !(0..marking.len()).all(|c| self.is_final(marking, c))
            }),
            Property::DeadlockOf(filter) => first(&|marking| {
                let mut suspects = self.instance.of_type(filter.ty);
                suspects.retain(|&c| self.model.satisfies(filter, marking[c]));
                suspects.retain(|&c| !self.is_final(marking, c));
                !suspects.is_empty() && self.frozen(marking).iter().any(|c| suspects.contains(c))
            }),
            Property::Pattern(pattern, condition) => {
                let matcher = Matcher::new(self, pattern, condition);
                first(&|marking| matcher.occurs(marking))
            }
            Property::Forever(..) | Property::Starvation { .. } => {
                unreachable!("liveness judges runs, and no marking is bad by itself")
            }
        }
    }

    fn is_final(&self, marking: &[usize], component: usize) -> bool {
        self.machine(component).finals[marking[component]]
    }

    /// The greatest frozen set.
    pub fn frozen(&self, marking: &[usize]) -> Vec<usize> {
        let moves_alone =
            |c| self.moves(marking, c, None).iter().any(|shift| shift.to != shift.from);
        let mut members: Vec<usize> = (0..marking.len()).filter(|&c| !moves_alone(c)).collect();
        loop {
            let before = members.len();
            for candidate in &self.candidates {
                let (mut changed, mut blocked) = (Vec::new(), false);
                for (at, (part, takers)) in candidate.parts.iter().enumerate() {
                    for &member in takers.iter().filter(|c| members.contains(c)) {
                        let moves = self.moves(marking, member, Some((candidate, at)));
                        blocked |= moves.is_empty() && (part.is_single() || part.who == Who::All);
                        changed.extend(moves.iter().any(|m| m.to != m.from).then_some(member));
                    }
                }
                members.retain(|member| blocked || !changed.contains(member));
            }
            if members.len() == before {
                return members;
            }
        }
    }
}
