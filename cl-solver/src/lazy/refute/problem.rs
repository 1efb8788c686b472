//! A candidate's net, as constraints on the weights of its places.
//!
//! Each constraint relates two sums of weights, in the way that the family prescribes.

use cl_core::family::Family;
use cl_core::instance::{Instance, LocalPlace};
use cl_core::system::{LocalId, LocalMove};

use super::table::Table;
use crate::budget::{Exhausted, Meter};
use crate::candidate::Candidate;
use crate::lazy::quotient::Quotient;
use crate::lazy::weights::{Weights, allow_together, forbidden_moves};
use crate::tuning::lazy::LISTED_TRANSITIONS;

/// The constraint that relates the start's count to the bad marking's. Each of the others relates
/// what a transition takes to what it gives.
pub(super) const COUNTS: usize = 0;

/// The memory of one place in one constraint, with its share of every solver's tables.
const ENTRY_BYTES: usize = 256;

pub(in crate::lazy) struct Problem {
    pub(super) places: Vec<LocalPlace>,
    /// The places of each constraint, with their roles.
    pub(super) members: Table,
    /// The constraints of each place, with its roles.
    pub(super) occurrences: Table,
    /// The position in `places` of place p of component c is `numbers[offsets[c] + p]`.
    numbers: Vec<usize>,
    offsets: Vec<usize>,
    /// The interactions whose transitions are not all listed.
    unlisted: Vec<usize>,
}

impl Problem {
    pub fn new(
        net: &Quotient,
        candidate: &Candidate,
        meter: &mut Meter,
    ) -> Result<Self, Exhausted> {
        let instance = &candidate.instance;
        let types = || instance.components().iter().map(|c| &net.types[c.ty.index()]);
        let count: usize = types().map(|ty| ty.all().len()).sum();
        meter.hold(count, count * ENTRY_BYTES)?;
        meter.tick(2 * count)?;
        let (mut places, mut offsets) = (Vec::with_capacity(count), Vec::new());
        for (component, ty) in types().enumerate() {
            offsets.push(places.len());
            places.extend(ty.all().map(|local| LocalPlace { component, local }));
        }
        let ends = types().zip(candidate.start.iter().zip(&candidate.bad));
        let ends: Vec<LocalMove> = ends
            .map(|(ty, (start, bad))| LocalMove {
                from: ty.place_of[start.index()],
                to: ty.place_of[bad.index()],
            })
            .collect();

        // The solver decides places in this order. Those of the start come first, because they
        // leave little else to choose. Those of the bad marking come last: a decision leaves a
        // place out, so late ones tend to be in the set, and a set with the bad states explains a
        // proof best.
        places
            .sort_by_key(|p| (p.local != ends[p.component].from, p.local == ends[p.component].to));
        let mut numbers: Vec<usize> = vec![0; count];
        for (number, place) in places.iter().enumerate() {
            numbers[offsets[place.component] + place.local.index()] = number;
        }

        let (members, occurrences, unlisted) = (Table::new(), Table::new(), Vec::new());
        let mut problem = Self { places, members, occurrences, numbers, offsets, unlisted };
        problem.add(ends.into_iter().enumerate(), meter)?;
        for (index, atom) in
            instance.interactions().iter().enumerate().filter(|(_, a)| a.can_fire())
        {
            let mut whole = true;
            for moves in net.cases(atom.ty) {
                whole &= problem.list(&atom.components, &Vec::from_iter(moves), meter)?;
            }
            if !whole {
                problem.unlisted.push(index);
            }
        }
        for (component, ty) in types().enumerate() {
            ty.internal.iter().try_for_each(|&m| problem.add([(component, m)], meter))?;
        }
        problem.occurrences = problem.members.transposed(count);
        Ok(problem)
    }

    pub(super) fn components(&self) -> usize {
        self.offsets.len()
    }

    /// Lists the transitions in which each component takes one of its moves, and says whether it
    /// listed them all. If there are too many, it lists only enough for each move to be in one.
    fn list(
        &mut self,
        components: &[usize],
        moves: &[&[LocalMove]],
        meter: &mut Meter,
    ) -> Result<bool, Exhausted> {
        let count = moves.iter().fold(1usize, |count, own| count.saturating_mul(own.len()));
        let mut chosen: Vec<LocalMove> = moves.iter().map(|own| own[0]).collect();
        if count > LISTED_TRANSITIONS {
            self.list_around(components, moves, &chosen, |_| true, meter)?;
            return Ok(false);
        }
        for mut number in 0..count {
            for (chosen, own) in chosen.iter_mut().zip(moves).rev() {
                (*chosen, number) = (own[number % own.len()], number / own.len());
            }
            self.add(components.iter().copied().zip(chosen.iter().copied()), meter)?;
        }
        Ok(true)
    }

    /// Lists a transition, and those that are `wanted` and differ from it in one move.
    fn list_around(
        &mut self,
        components: &[usize],
        moves: &[&[LocalMove]],
        centre: &[LocalMove],
        wanted: impl Fn(&[LocalMove]) -> bool,
        meter: &mut Meter,
    ) -> Result<(), Exhausted> {
        let mut chosen = centre.to_vec();
        for (at, own) in moves.iter().enumerate() {
            for &other in own.iter().filter(|&&other| at == 0 || other != centre[at]) {
                chosen[at] = other;
                meter.tick(components.len())?;
                if wanted(&chosen) {
                    self.add(components.iter().copied().zip(chosen.iter().copied()), meter)?;
                }
            }
            chosen[at] = centre[at];
        }
        Ok(())
    }

    /// Lists some transitions that the set does not allow, and says whether there were any.
    pub fn list_violated(
        &mut self,
        net: &Quotient,
        instance: &Instance,
        family: Family,
        set: &[Weights],
        meter: &mut Meter,
    ) -> Result<bool, Exhausted> {
        let listed = self.members.rows();
        for at in 0..self.unlisted.len() {
            let atom = &instance.interactions()[self.unlisted[at]];
            let weights: Vec<&Weights> = atom.components.iter().map(|&c| &set[c]).collect();
            meter.tick(weights.len() * net.moves_in(atom.ty))?;
            for moves in net.cases(atom.ty).map(Vec::from_iter) {
                let Some(centre) = forbidden_moves(family, &moves, &weights) else { continue };
                let forbidden = |chosen: &[LocalMove]| {
                    !allow_together(family, chosen.chunks(1).zip(weights.iter().copied()))
                };
                self.list_around(&atom.components, &moves, &centre, forbidden, meter)?;
            }
        }
        if self.members.rows() == listed {
            return Ok(false);
        }
        self.occurrences = self.members.transposed(self.places.len());
        meter.tick(self.members.entries())?;
        Ok(true)
    }

    /// Adds a constraint from the place that each component has in the first sum and in the second.
    fn add(
        &mut self,
        moves: impl IntoIterator<Item = (usize, LocalMove)>,
        meter: &mut Meter,
    ) -> Result<(), Exhausted> {
        let number = |c: usize, place: LocalId| self.numbers[self.offsets[c] + place.index()];
        self.members.push(moves.into_iter().map(|(c, m)| [number(c, m.from), number(c, m.to)]));
        let places = self.places.len();
        meter.tick(10)?;
        meter.hold(places, (places + self.members.entries()) * ENTRY_BYTES)
    }
}
