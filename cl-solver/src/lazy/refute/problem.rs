//! A candidate's net, as constraints on the weights of its places.

use cl_core::family::Family;
use cl_core::instance::{Instance, Interaction, Place, Transition};
use cl_core::system::StateId;

use crate::budget::{Exhausted, Meter};
use crate::candidate::Candidate;
use crate::lazy::weights::{Weights, forbidden_moves};

/// The role of a place in a constraint, which relates two sums of weights.
pub(super) const FIRST: usize = 0;
pub(super) const SECOND: usize = 1;
pub(super) const BOTH: usize = 2;

/// The constraint that relates the start's count to the bad marking's. Each of the others relates
/// what a transition takes to what it gives.
pub(super) const COUNTS: usize = 0;

/// What a place in a constraint takes, with its share of every solver's tables.
const ENTRY_BYTES: usize = 256;

/// An interaction has exponentially many transitions in its participants. Past this many, one is
/// listed only when a set has failed on it.
const LISTED: usize = 64;

pub(in crate::lazy) struct Problem {
    pub(super) places: Vec<Place>,
    /// The places of each constraint, with their roles.
    pub(super) members: Table,
    /// The constraints of each place, with its roles.
    pub(super) occurrences: Table,
    /// The position in `places` of each state, from the offset of its component on.
    numbers: Vec<usize>,
    offsets: Vec<usize>,
    /// The interactions whose transitions are not all listed.
    wide: Vec<usize>,
}

/// Rows of numbers with roles, stored end to end.
pub(super) struct Table {
    starts: Vec<u32>,
    entries: Vec<(u32, u8)>,
}

impl Table {
    pub fn rows(&self) -> usize {
        self.starts.len() - 1
    }

    #[inline]
    pub fn row(&self, row: usize) -> impl Iterator<Item = (usize, usize)> {
        let entries = &self.entries[self.starts[row] as usize..self.starts[row + 1] as usize];
        entries.iter().map(|&(number, role)| (number as usize, role as usize))
    }

    /// Adds a row from the place that each component has in the first sum and in the second.
    fn push(&mut self, pairs: impl Iterator<Item = [usize; 2]>) {
        for [first, second] in pairs {
            if first == second {
                self.entries.push((first as u32, BOTH as u8));
            } else {
                self.entries.extend([(first as u32, FIRST as u8), (second as u32, SECOND as u8)]);
            }
        }
        self.starts.push(self.entries.len() as u32);
    }

    fn transposed(&self, columns: usize) -> Self {
        let mut starts: Vec<u32> = vec![0; columns + 1];
        self.entries.iter().for_each(|&(column, _)| starts[column as usize + 1] += 1);
        (0..columns).for_each(|column| starts[column + 1] += starts[column]);
        let (mut next, mut entries) = (starts.clone(), vec![(0, 0); self.entries.len()]);
        for row in 0..self.rows() {
            for (column, role) in self.row(row) {
                entries[next[column] as usize] = (row as u32, role as u8);
                next[column] += 1;
            }
        }
        Self { starts, entries }
    }
}

impl Problem {
    pub fn new(candidate: &Candidate, meter: &mut Meter) -> Result<Self, Exhausted> {
        let Candidate { instance, start, bad } = candidate;
        let (start, bad) = (instance.states(start), instance.states(bad));
        let count: usize = (0..instance.size()).map(|c| instance.type_of(c).states.len()).sum();
        meter.hold(count, count * ENTRY_BYTES)?;
        let mut places: Vec<Place> = instance.net().places().collect();
        let first = |(index, place): (usize, &Place)| (place.state.index() == 0).then_some(index);
        let offsets: Vec<usize> = places.iter().enumerate().filter_map(first).collect();

        // Once its start tokens are settled, little else about a set is left to choose. What comes
        // later is more likely to be in the set, and a set that holds the bad states explains best.
        places.sort_by_key(|p| (p.state != start[p.component], p.state == bad[p.component]));
        let mut numbers: Vec<usize> = vec![0; count];
        places
            .iter()
            .enumerate()
            .for_each(|(i, p)| numbers[offsets[p.component] + p.state.index()] = i);

        let empty = || Table { starts: vec![0], entries: Vec::new() };
        let (members, occurrences, wide) = (empty(), empty(), Vec::new());
        let mut problem = Self { places, members, occurrences, numbers, offsets, wide };
        problem.add((0..instance.size()).map(|c| (c, [start[c], bad[c]])), meter)?;
        for index in 0..instance.interactions().len() {
            let mut transitions = instance.net().joint(index);
            transitions.by_ref().take(LISTED).try_for_each(|t| problem.add(ends(&t), meter))?;
            problem.wide.extend(transitions.next().map(|_| index));
        }
        instance.net().internal().try_for_each(|t| problem.add(ends(&t), meter))?;
        problem.occurrences = problem.members.transposed(count);
        Ok(problem)
    }

    /// Lists a transition that the set does not allow, and says whether there was one.
    pub fn tighten(
        &mut self,
        instance: &Instance,
        family: Family,
        set: &[Weights],
        meter: &mut Meter,
    ) -> Result<bool, Exhausted> {
        let system = instance.system();
        for at in 0..self.wide.len() {
            let Interaction { ty, components, .. } = &instance.interactions()[self.wide[at]];
            let weights: Vec<&Weights> = components.iter().map(|&c| &set[c]).collect();
            meter.tick(10 * components.len().pow(2))?;
            if let Some(moves) = forbidden_moves(system, family, &system[*ty], &weights) {
                self.add(components.iter().zip(moves).map(|(&c, m)| (c, [m.from, m.to])), meter)?;
                self.occurrences = self.members.transposed(self.places.len());
                return meter.tick(self.members.entries.len()).map(|()| true);
            }
        }
        Ok(false)
    }

    /// Adds a constraint from the state that each component has in the first sum and in the second.
    fn add(
        &mut self,
        states: impl Iterator<Item = (usize, [StateId; 2])>,
        meter: &mut Meter,
    ) -> Result<(), Exhausted> {
        let number = |c: usize, q: StateId| self.numbers[self.offsets[c] + q.index()];
        self.members.push(states.map(|(c, pair)| pair.map(|q| number(c, q))));
        let places = self.places.len();
        meter.tick(10)?;
        meter.hold(places, (places + self.members.entries.len()) * ENTRY_BYTES)
    }
}

fn ends(transition: &Transition) -> impl Iterator<Item = (usize, [StateId; 2])> {
    transition.shifts.iter().map(|shift| (shift.component, [shift.from, shift.to]))
}
