//! One step of a transition, as flows of components from class to class.

use cl_core::system::ComponentTypeId;
use rustc_hash::FxHashMap;

use super::{After, Encoder, Encoding, Member, Place, Totals};
use crate::arithmetic::{Formula, Formulas, Linear, Substitution, Var};
use crate::numbers::abstraction::{Abstraction, Move, Party, Share, Transition};

/// So many components of one class that take one move, or that stay as they are.
struct Flow<'a> {
    from: usize,
    taking: Option<&'a Move>,
    amount: Linear,
    /// The numbers of one of them, if there is one.
    numbers: Vec<Linear>,
}

/// The parts of a transition that components of one type take, but not singly.
struct Crowd<'a> {
    ty: ComponentTypeId,
    parts: Vec<CrowdPart<'a>>,
}

struct CrowdPart<'a> {
    party: &'a Party,
    /// How many take the part. It has a variable, since whether one may stay can depend on it.
    takers: Var,
    /// The sum of the flows so far, which in the end must equal `takers`.
    counted: Linear,
}

/// What a step adds to each count and sum.
type Changes = FxHashMap<Var, Linear>;

impl Encoding {
    /// Any step of the transition. Beside its single participants, it has a member of each of the
    /// `named` types if there is one.
    pub fn of_step(
        abstraction: &Abstraction,
        transition: &Transition,
        named: &[ComponentTypeId],
        f: &mut Formulas,
    ) -> Self {
        let mut encoder = Encoder::new(abstraction, f);
        let mut after: Vec<Member> =
            transition.singles().iter().map(|party| encoder.single(party)).collect();
        let is_unmoved_lone = |&ty: &ComponentTypeId| {
            abstraction[ty].is_lone
                && transition.crowds().iter().any(|party| party.ty == ty)
                && transition.singles().iter().all(|party| party.ty != ty)
        };
        for ty in abstraction.type_ids().filter(is_unmoved_lone) {
            let classes = abstraction[ty].classes.iter().enumerate();
            let places =
                classes.map(|(at, class)| Place::new(encoder.f, at, class.count.into())).collect();
            after.push(encoder.add(ty, places));
        }
        after.extend(named.iter().map(|&ty| encoder.add_bystander(ty)));

        let mut changes = Changes::default();
        for ty in abstraction.type_ids() {
            let parties: Vec<&Party> =
                transition.crowds().iter().filter(|party| party.ty == ty).collect();
            if !parties.is_empty() {
                encoder.move_crowd(parties, transition.singles().len(), &mut after, &mut changes);
            }
        }
        let mut quantities = Substitution::default();
        for (old, new) in encoder.members.clone().iter().zip(&after) {
            encoder.add_shares(old, -1, &mut changes);
            encoder.add_shares(new, 1, &mut changes);
            for (number, value) in abstraction[new.ty].numbers.iter().zip(&new.numbers) {
                if abstraction[new.ty].is_lone {
                    quantities.set(number.var, value);
                }
            }
        }
        changes
            .into_iter()
            .for_each(|(quantity, change)| quantities.set(quantity, quantity + change));
        encoder.finish(Some(After { members: after, quantities }))
    }
}

impl Encoder<'_> {
    /// Adds the member that takes a part singly, and gives what it becomes.
    fn single(&mut self, party: &Party) -> Member {
        let amounts = self.one_of(party.moves.len());
        let places = self.places(party.moves.iter().map(|m| m.from).zip(&amounts));
        let member = self.add(party.ty, places);
        let flows = party.moves.iter().zip(amounts).map(|(m, amount)| Flow {
            from: m.from,
            taking: Some(m),
            amount,
            numbers: member.numbers.clone(),
        });
        let flows: Vec<Flow> = flows.collect();
        flows.iter().for_each(|flow| self.require_guard(party.ty, flow));
        self.outcome(&member, &flows)
    }

    /// Moves every component of one type that takes no part singly.
    fn move_crowd(
        &mut self,
        parties: Vec<&Party>,
        singles: usize,
        after: &mut [Member],
        changes: &mut Changes,
    ) {
        let ty = parties[0].ty;
        let part = |party| CrowdPart { party, takers: self.f.natural(), counted: 0.into() };
        let mut crowd = Crowd { ty, parts: parties.into_iter().map(part).collect() };
        for member in after[singles..].iter_mut().filter(|member| member.ty == ty) {
            let mut flows = Vec::new();
            for place in &member.places {
                flows.extend(self.spread(
                    &mut crowd,
                    place.class,
                    &place.amount,
                    Some(&member.numbers),
                ));
            }
            *member = self.outcome(member, &flows);
        }
        if !self.abstraction[ty].is_lone {
            for class in 0..self.abstraction[ty].classes.len() {
                let Totals { count, sums } = self.unnamed(ty, class);
                let flows = self.spread(&mut crowd, class, &count, None);
                self.carry(ty, &flows, sums, changes);
            }
        }
        for CrowdPart { party, takers, counted } in crowd.parts {
            self.facts.push(self.f.eq(takers, counted));
            if party.share == Share::AnyReady {
                self.facts.push(self.f.le(takers, 1));
            }
        }
    }

    /// Divides so many components of a class among the moves of a crowd. The last flow has those who
    /// stay. `numbers` is given if the one to be moved is a member.
    fn spread<'c>(
        &mut self,
        crowd: &mut Crowd<'c>,
        from: usize,
        count: &Linear,
        numbers: Option<&[Linear]>,
    ) -> Vec<Flow<'c>> {
        let id = crowd.ty;
        let ty = &self.abstraction[id];
        let numbers = |f: &mut Formulas| numbers.map_or_else(|| ty.new_numbers(f), <[_]>::to_vec);
        let mut stays =
            Flow { from, taking: None, amount: count.clone(), numbers: numbers(self.f) };
        let (mut flows, mut may_stay) = (Vec::new(), Vec::new());
        for CrowdPart { party, takers, counted } in &mut crowd.parts {
            let moves = party.moves.iter().filter(|m| m.from == from);
            for taking in moves.clone().map(Some) {
                let flow = Flow {
                    from,
                    taking,
                    amount: self.f.natural().into(),
                    numbers: numbers(self.f),
                };
                self.require_guard(id, &flow);
                stays.amount.add_multiple(-1, &flow.amount);
                *counted += &flow.amount;
                flows.push(flow);
            }
            let (has_move, is_taken) = (self.f.or(moves.map(|m| m.guard)), self.f.ge(*takers, 1));
            may_stay.push(match party.share {
                _ if party.is_wired => Formula::TRUE,
                Share::Single | Share::All => Formula::FALSE,
                Share::AllReady => !has_move,
                Share::AnyReady => self.f.or([!has_move, is_taken]),
            });
        }
        let may_stay =
            self.f.and(may_stay.into_iter().chain([ty.in_range, ty.classes[from].condition]));
        let may_stay = self.f.substitute(may_stay, &mut ty.with_numbers(&stays.numbers));
        let some_stay = self.f.ge(&stays.amount, 1);
        self.require_if(some_stay, may_stay);
        self.facts.push(self.f.ge(&stays.amount, 0));
        flows.push(stays);
        flows
    }

    fn require_guard(&mut self, ty: ComponentTypeId, flow: &Flow) {
        let ty = &self.abstraction[ty];
        let guard = flow.taking.map(|m| m.guard).into_iter();
        let guard = self.f.and(guard.chain([ty.in_range, ty.classes[flow.from].condition]));
        let guard = self.f.substitute(guard, &mut ty.with_numbers(&flow.numbers));
        let is_taken = self.f.ge(&flow.amount, 1);
        self.require_if(is_taken, guard);
    }

    /// What becomes of a member that is in one of these flows, or absent.
    fn outcome(&mut self, member: &Member, flows: &[Flow]) -> Member {
        let places = self.places(
            flows.iter().map(|flow| (flow.taking.map_or(flow.from, |m| m.to), &flow.amount)),
        );
        let mut own = self.abstraction[member.ty].with_numbers(&member.numbers);
        let mut numbers = member.numbers.clone();
        for (at, number) in numbers.iter_mut().enumerate() {
            // The last flow is the final `else`, so that a single flow needs no `if` at all.
            let mut so_far = None;
            for flow in flows.iter().rev() {
                let new = flow.taking.map_or_else(
                    || number.clone(),
                    |m| self.f.substitute_in(&m.updates[at], &mut own),
                );
                let is_taken = self.f.ge(&flow.amount, 1);
                so_far = Some(so_far.map_or_else(
                    || new.clone(),
                    |otherwise: Linear| self.f.choose(is_taken, &new, otherwise),
                ));
            }
            *number = so_far.unwrap_or_default();
        }
        Member { ty: member.ty, places, numbers }
    }

    /// Adds up the amounts of each class.
    fn places<'l>(&mut self, amounts: impl Iterator<Item = (usize, &'l Linear)>) -> Vec<Place> {
        let mut totals = std::collections::BTreeMap::<usize, Linear>::new();
        amounts.for_each(|(class, amount)| *totals.entry(class).or_default() += amount);
        let place = |(class, amount): (usize, Linear)| Place::new(self.f, class, amount);
        totals.into_iter().map(place).collect()
    }

    /// Adds to the changes what the flows from one class take out of it and bring to others.
    fn carry(
        &mut self,
        id: ComponentTypeId,
        flows: &[Flow],
        mut left: Vec<Linear>,
        changes: &mut Changes,
    ) {
        let ty = &self.abstraction[id];
        for flow in flows {
            let sums: Vec<Linear> = match flow.taking {
                Some(_) => left.iter().map(|_| self.f.natural().into()).collect(),
                None => left.clone(),
            };
            let is_one = self.f.eq(&flow.amount, 1);
            for (at, (number, sum)) in ty.numbers.iter().zip(&sums).enumerate() {
                left[at].add_multiple(-1, sum);
                self.bound_sum(number, &flow.amount, sum);
                let is_own = self.f.eq(sum, &flow.numbers[at]);
                self.require_if(is_one, is_own);
            }
            let Some(taken) = flow.taking else { continue };
            let (from, to) = (&ty.classes[taken.from], &ty.classes[taken.to]);
            changes.entry(from.count).or_default().add_multiple(-1, &flow.amount);
            *changes.entry(to.count).or_default() += &flow.amount;
            for (at, update) in taken.updates.iter().enumerate() {
                let new = ty.total(update, &flow.amount, &sums).unwrap_or_else(|| {
                    let new = Linear::from(self.f.natural());
                    self.bound_sum(&ty.numbers[at], &flow.amount, &new);
                    let own = self.f.substitute_in(update, &mut ty.with_numbers(&flow.numbers));
                    let is_own = self.f.eq(&new, own);
                    self.require_if(is_one, is_own);
                    new
                });
                changes.entry(from.sums[at]).or_default().add_multiple(-1, &sums[at]);
                *changes.entry(to.sums[at]).or_default() += new;
            }
        }
    }

    /// Adds to the changes what a member contributes to the counts and sums, times `sign`.
    fn add_shares(&mut self, member: &Member, sign: i64, changes: &mut Changes) {
        for place in &member.places {
            let class = &self.abstraction[member.ty].classes[place.class];
            changes.entry(class.count).or_default().add_multiple(sign, &place.amount);
            for (&sum, number) in class.sums.iter().zip(&member.numbers) {
                changes
                    .entry(sum)
                    .or_default()
                    .add_multiple(sign, &self.f.choose(place.is_taken, number, 0));
            }
        }
    }
}
