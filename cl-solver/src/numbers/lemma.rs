//! A lemma: a kind of marking that no instance is thought to reach.

use cl_core::system::ComponentTypeId;

use super::abstraction::Abstraction;
use super::encoding::{Member, Totals};
use super::point::Point;
use crate::arithmetic::{Formula, Formulas, Linear, Substitution};

/// No marking has distinct components in the classes of `named` for which all the tests hold.
///
/// Read as a fact, the last test is the negated conclusion, and the others are its premises.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Lemma {
    /// At most two.
    pub named: Vec<Named>,
    pub tests: Vec<Test>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Named {
    pub ty: ComponentTypeId,
    pub classes: Vec<usize>,
}

/// A comparison with 0 of a template over the quantities and the numbers of the named components.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Test {
    pub term: Linear,
    pub sign: Sign,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Sign {
    NotNegative,
    Zero,
    NotZero,
}

impl Sign {
    pub fn admits(self, value: i64) -> bool {
        match self {
            Self::NotNegative => value >= 0,
            Self::Zero => value == 0,
            Self::NotZero => value != 0,
        }
    }
}

impl Test {
    pub fn negated(&self) -> Self {
        match self.sign {
            Sign::NotNegative => Self { term: -&self.term - 1, sign: Sign::NotNegative },
            Sign::Zero => Self { term: self.term.clone(), sign: Sign::NotZero },
            Sign::NotZero => Self { term: self.term.clone(), sign: Sign::Zero },
        }
    }

    fn formula(&self, f: &mut Formulas, substitution: &mut Substitution) -> Formula {
        let term = f.substitute_in(&self.term, substitution);
        match self.sign {
            Sign::NotNegative => f.ge(term, 0),
            Sign::Zero => f.eq(term, 0),
            Sign::NotZero => f.ne(term, 0),
        }
    }
}

impl Lemma {
    pub fn types(&self) -> Vec<ComponentTypeId> {
        self.named.iter().map(|named| named.ty).collect()
    }

    /// A bound on each component bounds their total: if each has `held <= 2`, then `sum - 2 * count` is
    /// at most 0. For a lemma of that form, this gives that term for each of its classes, over the
    /// components that `unnamed` counts. It is above 0 only if one of them breaks the lemma.
    pub fn excesses(
        &self,
        abstraction: &Abstraction,
        mut unnamed: impl FnMut(ComponentTypeId, usize) -> Totals,
    ) -> Vec<Linear> {
        let ([named], [Test { term, sign: Sign::NotNegative }]) =
            (&self.named[..], &self.tests[..])
        else {
            return Vec::new();
        };
        let excess = |&class: &usize| {
            let Totals { count, sums } = unnamed(named.ty, class);
            abstraction[named.ty].total(&(term + 1), &count, &sums)
        };
        named.classes.iter().map_while(excess).collect()
    }

    /// Whether the components that the point does not list break it, as far as their sums tell.
    pub fn is_broken_on_average(&self, abstraction: &Abstraction, point: &Point) -> bool {
        let unlisted = |ty, class| {
            let Totals { count, sums } = point.unlisted(abstraction, ty, class);
            Totals { count: count.into(), sums: sums.into_iter().map(Linear::from).collect() }
        };
        self.excesses(abstraction, unlisted).iter().any(|excess| excess.constant() > 0)
    }

    pub fn is_broken_at(&self, abstraction: &Abstraction, point: &Point, f: &Formulas) -> bool {
        self.is_broken_on_average(abstraction, point)
            || point.tuples(&self.types()).iter().any(|tuple| {
                let view = point.view(abstraction, tuple);
                self.named
                    .iter()
                    .zip(tuple)
                    .all(|(named, &at)| named.classes.contains(&point.components[at].class))
                    && self.tests.iter().all(|test| test.sign.admits(view.value(f, &test.term)))
            })
    }

    /// For each way to name distinct members, that they break it. `quantities` gives those of the
    /// marking that the members belong to.
    pub fn breaches(
        &self,
        abstraction: &Abstraction,
        members: &[Member],
        quantities: &Substitution,
        f: &mut Formulas,
    ) -> Vec<Formula> {
        let substitution = quantities.clone();
        let mut matches = vec![Match { members: Vec::new(), parts: Vec::new(), substitution }];
        for (slot, named) in self.named.iter().enumerate() {
            let mut longer = Vec::new();
            for partial in &matches {
                for (at, member) in members.iter().enumerate() {
                    if member.ty != named.ty || partial.members.contains(&at) {
                        continue;
                    }
                    let is_in_classes = member.is_in(f, |class| named.classes.contains(&class));
                    if is_in_classes != Formula::FALSE {
                        let mut next = partial.clone();
                        next.members.push(at);
                        next.parts.push(is_in_classes);
                        let numbers = abstraction[named.ty].numbers.iter().zip(&member.numbers);
                        for (number, value) in numbers {
                            next.substitution.set(number.in_slot(slot), value);
                        }
                        longer.push(next);
                    }
                }
            }
            matches = longer;
        }
        let breach = |Match { mut parts, mut substitution, .. }| {
            parts.extend(self.tests.iter().map(|test| test.formula(f, &mut substitution)));
            f.and(parts)
        };
        matches.into_iter().map(breach).collect()
    }
}

/// Members for the first few components that a lemma names.
#[derive(Clone)]
struct Match {
    members: Vec<usize>,
    /// That each is in one of the classes that the lemma asks for.
    parts: Vec<Formula>,
    /// Makes the lemma's tests speak of them.
    substitution: Substitution,
}
