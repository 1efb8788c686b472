//! The markings that a claim speaks of.
//!
//! Each atom of the pattern is a member. What must hold of all other components is required of a
//! few *representatives* of each class, which are present whenever the class has enough others.

use cl_core::system::symbolic::{Filter, Pattern};
use cl_core::system::{ComponentTypeId, Expr, Sum, Var};

use super::{Encoder, Encoding, Member, Place};
use crate::arithmetic::{Formula, Formulas, Linear};
use crate::budget::Meter;
use crate::numbers::abstraction::{Abstraction, Obstacle, Share, Terms};
use crate::numbers::claim::Claim;
use crate::tuning::numbers::{FEW_CLASSES, MOST_REPRESENTATIVES};

/// How many representatives each class of a type gets.
pub(crate) fn representatives(
    abstraction: &Abstraction,
    claim: &Claim,
    id: ComponentTypeId,
) -> usize {
    let ty = &abstraction[id];
    let for_lemmas = match ty.has_sums() {
        true if ty.classes.len() <= FEW_CLASSES => 2,
        has_sums => usize::from(has_sums),
    };
    if claim.disabled.is_empty() && !claim.is_frozen {
        return for_lemmas;
    }
    // To show that a step exists, the class needs a representative for each part that it may take.
    let at_once = abstraction.transitions.iter().map(|transition| {
        let parties = transition.parties.iter().filter(|party| party.ty == id);
        parties.filter(|party| party.share == Share::Single || claim.is_frozen).count()
    });
    let most = if ty.is_lone { 1 } else { MOST_REPRESENTATIVES };
    at_once.fold(for_lemmas.max(1), usize::max).min(most)
}

impl Encoding {
    /// Its first members are those of the pattern's atoms.
    pub fn of_claim(
        abstraction: &Abstraction,
        claim: &Claim,
        f: &mut Formulas,
        meter: &mut Meter,
    ) -> Result<Self, Obstacle> {
        let (mut encoder, pattern) = (Encoder::new(abstraction, f), &claim.pattern);
        for atom in &pattern.components {
            encoder.add_matched(&atom.filter)?;
        }
        for ty in abstraction.type_ids() {
            let wanted = representatives(abstraction, claim, ty);
            for class in 0..abstraction[ty].classes.len() {
                meter.tick(100 * (1 + wanted))?;
                encoder.add_unmatched(pattern, ty, class, wanted)?;
                if !claim.is_frozen {
                    encoder.prefer_large(ty, class, wanted);
                }
            }
        }
        if let Some(condition) = &pattern.condition {
            let holds = encoder.condition(pattern, &condition.expr)?;
            encoder.facts.push(holds);
        }
        for disabled in &claim.disabled {
            encoder.require_disabled(disabled, pattern.components.len(), meter)?;
        }
        if claim.is_frozen {
            encoder.require_frozen(meter)?;
        }
        Ok(encoder.finish(None))
    }
}

impl Encoder<'_> {
    fn add_matched(&mut self, filter: &Filter) -> Result<(), Obstacle> {
        let mut classes = Vec::new();
        for class in 0..self.abstraction[filter.ty].classes.len() {
            if self.abstraction.passes(self.f, filter, class)? != Formula::FALSE {
                classes.push(class);
            }
        }
        let amounts = self.one_of(classes.len());
        let places =
            classes.into_iter().zip(amounts).map(|(class, a)| Place::new(self.f, class, a));
        let places = places.collect();
        let member = self.add(filter.ty, places);
        let passes = self.passes(&member, filter)?;
        self.facts.push(passes);
        Ok(())
    }

    /// Adds the representatives of a class, and requires of it what the pattern's `all` atoms say.
    fn add_unmatched(
        &mut self,
        pattern: &Pattern,
        id: ComponentTypeId,
        class: usize,
        wanted: usize,
    ) -> Result<(), Obstacle> {
        let (ty, unmatched) = (&self.abstraction[id], self.unnamed(id, class).count);
        let rest: Vec<&Filter> = pattern.rest.iter().filter(|filter| filter.ty == id).collect();
        for rank in 1..=wanted.max(usize::from(!rest.is_empty())) {
            let is_taken = self.f.ge(&unmatched, rank as i64);
            let amount = if ty.is_lone { unmatched.clone() } else { self.f.choose(is_taken, 1, 0) };
            let places = vec![Place { class, is_taken, amount }];
            let member = match rank <= wanted {
                true => self.add(id, places),
                false => Member { ty: id, places, numbers: ty.new_numbers(self.f) },
            };
            for filter in &rest {
                let passes = self.passes(&member, filter)?;
                self.require_if(is_taken, passes);
            }
        }
        Ok(())
    }

    /// Takes the class's nth representative to have the most of the nth number. So if that number's
    /// sum is above 0, some member has a share of it. The representatives must be the last members.
    fn prefer_large(&mut self, ty: ComponentTypeId, class: usize, representatives: usize) {
        let sums = self.unnamed(ty, class).sums;
        let first = self.members.len() - representatives;
        for (number, sum) in sums.into_iter().enumerate().take(representatives) {
            let (has_none, nobody_has) =
                (self.f.le(&self.members[first + number].numbers[number], 0), self.f.le(sum, 0));
            self.require_if(has_none, nobody_has);
        }
    }

    /// That the member is present, and passes the filter.
    pub(super) fn passes(&mut self, member: &Member, filter: &Filter) -> Result<Formula, Obstacle> {
        let (mut own, mut cases) =
            (self.abstraction[member.ty].with_numbers(&member.numbers), Vec::new());
        for place in member.places.iter().filter(|_| member.ty == filter.ty) {
            let template = self.abstraction.passes(self.f, filter, place.class)?;
            let passes = self.f.substitute(template, &mut own);
            cases.push(self.f.and([place.is_taken, passes]));
        }
        Ok(self.f.or(cases))
    }

    fn condition(&mut self, pattern: &Pattern, condition: &Expr) -> Result<Formula, Obstacle> {
        let mut parts: Vec<Expr> = Vec::new();
        condition.for_each(&mut |part| {
            if matches!(part, Expr::Of(..) | Expr::Order(..) | Expr::Sum(_))
                && !parts.contains(part)
            {
                parts.push(part.clone());
            }
        });
        // Sums come last, since they may use the other parts. The order of components, and the
        // variables of one that no component atom matches, can be anything.
        parts.sort_by_key(|part| matches!(part, Expr::Sum(_)));
        let member_of = |var: Var| pattern.components.iter().position(|atom| atom.var == var);
        let mut matched: Vec<(&Expr, Linear)> = Vec::new();
        for part in &parts {
            let value = match part {
                Expr::Sum(sum) => self.sum(sum, &matched)?,
                &Expr::Of(var, field) => match member_of(var) {
                    Some(member) => self.field(&self.members[member], field),
                    None => self.f.integer().into(),
                },
                _ => self.f.integer().into(),
            };
            matched.push((part, value));
        }
        Terms { matched: &matched, ..Terms::of_constants(&self.abstraction.constants) }
            .truth(self.f, condition)
    }

    fn field(&self, member: &Member, field: usize) -> Linear {
        let ty = &self.abstraction[member.ty];
        match ty.numbers.iter().position(|number| number.field == field) {
            Some(at) => member.numbers[at].clone(),
            None => {
                let value = |place: &Place| ty.classes[place.class].key.values[field].unwrap_or(0);
                member.places.iter().map(|place| &place.amount * value(place)).sum()
            }
        }
    }

    /// The value of `sum(…)` or `count(…)`. It is exact over each class that decides the filter.
    fn sum(&mut self, sum: &Sum, matched: &[(&Expr, Linear)]) -> Result<Linear, Obstacle> {
        let (ty, mut total) = (&self.abstraction[sum.ty], Linear::default());
        for (at, class) in ty.classes.iter().enumerate() {
            let fields = ty.fields(&class.key);
            let terms = Terms { matched, ..Terms::of_constants(&self.abstraction.constants) };
            let terms = terms.about(class.key.state, &fields);
            let passes = match ty.tests.iter().position(|test| *test == sum.filter) {
                Some(test) => class.key.tests[test].into(),
                None => terms.truth(self.f, &sum.filter)?,
            };
            if passes == Formula::FALSE {
                continue;
            }
            let term = terms.number(self.f, &sum.term)?;
            let share = self.f.choose(passes, &term, 0);
            let sums: Vec<Linear> = class.sums.iter().map(|&sum| sum.into()).collect();
            let mut renamed = ty.with_numbers(&ty.new_numbers(self.f));
            let is_decided = self.f.substitute(passes, &mut renamed) == passes;
            if let Some(exact) = ty.total(&term, &class.count.into(), &sums).filter(|_| is_decided)
            {
                total += self.f.choose(passes, exact, 0);
            } else if ty.is_lone {
                let is_there = self.f.ge(class.count, 1);
                total += self.f.choose(is_there, share, 0);
            } else {
                total += self.sum_by_members(sum.ty, at, &share, term.as_constant());
            }
        }
        Ok(total)
    }

    /// The total of a template over a class: exact for the members, and an unknown for the others.
    /// With `each`, every component adds either that much or nothing, which bounds the unknown.
    fn sum_by_members(
        &mut self,
        ty: ComponentTypeId,
        class: usize,
        share: &Linear,
        each: Option<i64>,
    ) -> Linear {
        let (unnamed, others) = (self.unnamed(ty, class).count, self.f.integer());
        let (is_empty, is_zero) = (self.f.le(&unnamed, 0), self.f.eq(others, 0));
        self.require_if(is_empty, is_zero);
        if let Some(each) = each.filter(|&each| each >= 0) {
            self.facts.extend([self.f.ge(others, 0), self.f.le(others, unnamed * each)]);
        }
        let mut total = Linear::from(others);
        for member in self.members.iter().filter(|member| member.ty == ty) {
            let own = self
                .f
                .substitute_in(share, &mut self.abstraction[ty].with_numbers(&member.numbers));
            let is_there = member.is_in(self.f, |at| at == class);
            total += self.f.choose(is_there, own, 0);
        }
        total
    }
}
