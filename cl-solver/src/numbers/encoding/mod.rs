//! A start, a step or a bad marking, as one formula over the quantities and a few *members*:
//! components that have variables of their own, and that the counts and sums include.
//!
//! Each real start, step or bad marking gives a model of its formula, though not the other way round.
//! The start is in this file, a step in `step`, and a bad marking in `goal` and `enabled`.

mod enabled;
mod goal;
mod step;

use cl_core::system::ComponentTypeId;

pub(crate) use self::goal::representatives;
use super::abstraction::{Abstraction, Number};
use crate::arithmetic::{Formula, Formulas, Linear, Substitution};

pub(crate) struct Encoding {
    pub facts: Formula,
    pub members: Vec<Member>,
    /// For a step, where it leads. A start and a bad marking have `None`.
    pub after: Option<After>,
}

pub(crate) struct After {
    /// The same members, in the same order.
    pub members: Vec<Member>,
    /// The new value of each quantity that may change.
    pub quantities: Substitution,
}

/// A component, which is absent if it is in none of its places.
#[derive(Clone)]
pub(crate) struct Member {
    pub ty: ComponentTypeId,
    pub places: Vec<Place>,
    pub numbers: Vec<Linear>,
}

/// A class that a member may be in.
#[derive(Clone)]
pub(crate) struct Place {
    pub class: usize,
    pub is_taken: Formula,
    /// 1 if it is there, and else 0.
    pub amount: Linear,
}

/// How many components some set has, and the sum of each of their numbers.
pub(super) struct Totals<T = Linear> {
    pub count: T,
    pub sums: Vec<T>,
}

impl Totals {
    /// Those of the components of a class that are not among the members.
    pub fn unnamed(
        abstraction: &Abstraction,
        members: &[Member],
        ty: ComponentTypeId,
        class: usize,
        f: &mut Formulas,
    ) -> Self {
        let whole = &abstraction[ty].classes[class];
        let mut count = Linear::from(whole.count);
        let mut sums: Vec<Linear> = whole.sums.iter().map(|&sum| sum.into()).collect();
        for member in members.iter().filter(|member| member.ty == ty) {
            for place in member.places.iter().filter(|place| place.class == class) {
                count.add_multiple(-1, &place.amount);
                for (sum, number) in sums.iter_mut().zip(&member.numbers) {
                    sum.add_multiple(-1, &f.choose(place.is_taken, number, 0));
                }
            }
        }
        Self { count, sums }
    }
}

impl Place {
    fn new(f: &mut Formulas, class: usize, amount: Linear) -> Self {
        Self { class, is_taken: f.ge(&amount, 1), amount }
    }
}

impl Member {
    pub fn is_in(&self, f: &mut Formulas, is_wanted: impl Fn(usize) -> bool) -> Formula {
        f.or(self.places.iter().filter(|place| is_wanted(place.class)).map(|place| place.is_taken))
    }
}

/// Puts an [`Encoding`] together.
struct Encoder<'a> {
    abstraction: &'a Abstraction<'a>,
    f: &'a mut Formulas,
    facts: Vec<Formula>,
    members: Vec<Member>,
}

impl Encoding {
    /// Any start, with a member of each of these types if there is one.
    pub fn of_start(
        abstraction: &Abstraction,
        named: &[ComponentTypeId],
        f: &mut Formulas,
    ) -> Self {
        let mut encoder = Encoder::new(abstraction, f);
        encoder.facts.push(abstraction.start);
        for &ty in named {
            let member = encoder.add_bystander(ty);
            let mut own = abstraction[ty].with_numbers(&member.numbers);
            for place in &member.places {
                let mut cases = vec![!place.is_taken];
                for origin in
                    abstraction.origins.iter().filter(|o| (o.ty, o.class) == (ty, place.class))
                {
                    let parts = [
                        encoder.f.ge(&origin.count, 1),
                        encoder.f.substitute(origin.condition, &mut own),
                    ];
                    cases.push(encoder.f.and(parts));
                }
                encoder.facts.push(encoder.f.or(cases));
            }
        }
        encoder.finish(None)
    }
}

impl<'a> Encoder<'a> {
    fn new(abstraction: &'a Abstraction, f: &'a mut Formulas) -> Self {
        Self { abstraction, f, facts: vec![abstraction.always], members: Vec::new() }
    }

    fn require_if(&mut self, premise: Formula, conclusion: Formula) {
        self.facts.push(self.f.implies(premise, conclusion));
    }

    /// So many amounts, of which exactly one is 1.
    fn one_of(&mut self, options: usize) -> Vec<Linear> {
        if options == 1 {
            return vec![1.into()];
        }
        let amounts: Vec<Linear> = (0..options).map(|_| self.f.natural().into()).collect();
        self.facts.push(self.f.eq(amounts.iter().sum::<Linear>(), 1));
        amounts
    }

    /// A member that is distinct from all the others.
    fn add(&mut self, id: ComponentTypeId, places: Vec<Place>) -> Member {
        let ty = &self.abstraction[id];
        let numbers = ty.new_numbers(self.f);
        let mut own = ty.with_numbers(&numbers);
        for place in places.iter().filter(|_| ty.has_sums()) {
            let template = self.f.and([ty.in_range, ty.classes[place.class].condition]);
            let is_met = self.f.substitute(template, &mut own);
            self.require_if(place.is_taken, is_met);
        }
        let member = Member { ty: id, places, numbers };
        self.members.push(member.clone());
        member
    }

    /// A member that may be in any class, or absent.
    fn add_bystander(&mut self, ty: ComponentTypeId) -> Member {
        let classes = self.abstraction[ty].classes.len();
        let amounts: Vec<Linear> = (0..classes).map(|_| self.f.natural().into()).collect();
        self.facts.push(self.f.le(amounts.iter().sum::<Linear>(), 1));
        let places = amounts.into_iter().enumerate().map(|(class, a)| Place::new(self.f, class, a));
        let places = places.collect();
        self.add(ty, places)
    }

    fn unnamed(&mut self, ty: ComponentTypeId, class: usize) -> Totals {
        Totals::unnamed(self.abstraction, &self.members, ty, class, self.f)
    }

    /// Requires what linear arithmetic can say of the sum of a number over so many components.
    fn bound_sum(&mut self, number: &Number, count: &Linear, sum: &Linear) {
        let least = number.low.as_constant().unwrap_or(0);
        self.facts.push(self.f.ge(sum, count * least));
        if let Some(most) = number.high.as_constant() {
            self.facts.push(self.f.le(sum, count * most));
            return;
        }
        for (size, most) in [(0, Linear::default()), (1, number.high.clone())] {
            let (has_size, is_within) = (self.f.eq(count, size), self.f.le(sum, most));
            self.require_if(has_size, is_within);
        }
    }

    /// Requires that the counts and sums have room for the members.
    fn finish(mut self, after: Option<After>) -> Encoding {
        let abstraction = self.abstraction;
        for id in abstraction.type_ids() {
            if !abstraction[id].has_sums() && self.members.iter().all(|member| member.ty != id) {
                continue;
            }
            for class in 0..abstraction[id].classes.len() {
                let Totals { count, sums } = self.unnamed(id, class);
                self.facts.push(self.f.ge(&count, 0));
                for (number, sum) in abstraction[id].numbers.iter().zip(&sums) {
                    self.bound_sum(number, &count, sum);
                }
            }
        }
        Encoding { facts: self.f.and(self.facts), members: self.members, after }
    }
}
