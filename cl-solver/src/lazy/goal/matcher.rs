//! The automaton that guesses a match of a query.
//!
//! A state is a partial match. It has a *cell*, one word, for each variable and each link. Then
//! come the bits of the [clauses](super::clauses), and then the cells of the [rests](super::rests).
//!
//! A cell has the bit [`MATCHED`] if the subtree places the variable, or has the link. A variable
//! is *open* while some atoms on it are matched and others are not. Its component must then be in
//! the interface, and the bits [`POSITION`] hold its position there, plus 1.

use cl_core::system::{ComponentTypeId, InteractionAtom};
use rustc_hash::FxHashSet;
use smallvec::{SmallVec, smallvec};

use super::automaton::{Automaton, Input, State};
use super::clauses::Clauses;
use super::letter::{Letter, Test};
use super::query::Query;
use super::rests::Rests;
use super::symmetry::{Blocks, Item, Layout};
use crate::budget::{Exhausted, Meter};
use crate::joins::Step;
use crate::lazy::bits;

const MATCHED: u64 = 1 << 32;
const POSITION: u64 = MATCHED - 1;

/// The memory of a state apart from its cells.
const STATE_BYTES: usize = 96;

pub(crate) struct Matcher {
    query: Query,
    layout: Layout,
    clauses: Clauses,
    rests: Rests,
    variables: Vec<Variable>,
    /// The cell of each link.
    links: Vec<usize>,
}

struct Variable {
    cell: usize,
    /// Whether its component matters, to a component atom or to the condition, and so is placed.
    placed: bool,
    /// The cells of the links on it.
    links: Vec<usize>,
}

/// The three parts of a state.
struct Parts<'s> {
    cells: &'s [u64],
    /// A bit for each clause that has failed.
    failed: &'s [u64],
    rests: &'s [u64],
}

/// Variables of a step.
type Args = SmallVec<[usize; 4]>;

/// Some blocks of cells.
type Cells<'s> = SmallVec<[&'s [u64]; 4]>;

impl Matcher {
    pub fn new(query: Query, meter: &mut Meter) -> Result<Self, Exhausted> {
        let count = query.variables.len();
        meter.tick(50 + (count + query.links.len()).pow(2))?;
        let layout = Layout::new(&query);
        let cell = |item| layout.items.iter().position(|&i| i == item).expect("each has a cell");
        let links: Vec<usize> = (0..query.links.len()).map(|at| cell(Item::Link(at))).collect();
        let judged = query.condition.variables();
        let variables = (0..count).map(|v| Variable {
            cell: cell(Item::Variable(v)),
            placed: query.variables[v].atom.is_some() || judged.iter().any(|var| var.index() == v),
            links: (query.links.iter().zip(&links))
                .filter_map(|(link, &cell)| link.args.contains(&v).then_some(cell))
                .collect(),
        });
        let (variables, rests) = (variables.collect(), Rests::new(&query));
        let clauses = Clauses::new(&query.condition, count, meter)?;
        Ok(Self { query, layout, clauses, rests, variables, links })
    }

    /// Whether it accepts nothing but matches.
    pub fn is_exact(&self) -> bool {
        self.clauses.exact
    }

    /// Whether a whole match in a subtree is one in every context.
    pub fn is_monotone(&self) -> bool {
        self.query.rests.is_empty()
    }

    /// Whether the partial match places the query's subject.
    pub fn has_subject(&self, state: &[u64]) -> bool {
        self.query.subject.is_some_and(self.places(state))
    }

    fn split<'s>(&self, state: &'s [u64]) -> Parts<'s> {
        let (cells, others) = state.split_at(self.layout.items.len());
        let (failed, rests) = others.split_at(self.clauses.words);
        Parts { cells, failed, rests }
    }

    fn places<'s>(&'s self, cells: &'s [u64]) -> impl Fn(usize) -> bool + 's {
        |variable| self.variables.get(variable).is_some_and(|v| cells[v.cell] & MATCHED != 0)
    }

    fn unmatched(&self, rests: &[u64]) -> State {
        let mut state: State = smallvec![0; self.layout.items.len() + self.clauses.words];
        state.extend_from_slice(rests);
        state
    }

    /// Counts the work of one more state, and checks that so many fit in memory.
    fn charge(&self, states: usize, meter: &mut Meter) -> Result<(), Exhausted> {
        meter.tick(5 + self.layout.items.len() / 2)?;
        meter.fits(2 * states * (STATE_BYTES + 8 * (self.layout.items.len() + self.clauses.words)))
    }

    /// The states of one component. It stands for at most one variable that has a component atom,
    /// and for any number of the other variables.
    fn placed(&self, letter: Letter, meter: &mut Meter) -> Result<Vec<State>, Exhausted> {
        let blank = self.unmatched(&[]);
        let mut states = Vec::from_iter(self.rests.unmatched(letter).map(|r| self.unmatched(&r)));
        let mut others: Vec<usize> = Vec::new();
        for (at, (ours, given)) in self.variables.iter().zip(&self.query.variables).enumerate() {
            match &given.atom {
                _ if given.ty != letter.ty || self.layout.repeats(&blank, ours.cell) => {}
                Some(test) if test.passes(letter) => {
                    let mut state = self.unmatched(&self.rests.matched(at));
                    state[ours.cell] = MATCHED | 1;
                    states.push(state);
                }
                None if ours.placed => others.push(ours.cell),
                _ => {}
            }
        }
        for cell in others {
            for before in 0..states.len() {
                self.charge(states.len(), meter)?;
                let mut state = states[before].clone();
                state[cell] = MATCHED | 1;
                states.push(state);
            }
        }
        let mut results: Vec<State> = Vec::new();
        for mut state in states {
            meter.tick(10 + self.clauses.work())?;
            let (cells, others) = state.split_at_mut(self.layout.items.len());
            if self.clauses.at_leaf(self.places(cells), letter.local, others)
                && self.project(cells, &[0], |_| true)
            {
                results.push(state);
            }
        }
        Ok(results)
    }

    /// Each way to unite the cells of two subtrees.
    fn unite(
        &self,
        [mut left, right]: [State; 2],
        meter: &mut Meter,
    ) -> Result<Vec<State>, Exhausted> {
        let singles = self.layout.singles;
        let mut unions: Vec<State> =
            if merge(&mut left[singles..], &right[singles..]) { vec![left] } else { Vec::new() };
        for &Blocks { start, width, copies } in &self.layout.blocks {
            let range = start..start + width * copies;
            let blocks =
                right[range.clone()].chunks(width).take_while(|block| !is_untouched(block));
            // A block without an open variable is whole, and so fits only an untouched one.
            let (whole, partial): (Cells, Cells) =
                blocks.partition(|block| block.iter().all(|cell| cell & POSITION == 0));
            let whole: State = whole.into_iter().flatten().copied().collect();
            self.charge(unions.len(), meter)?;
            unions.retain_mut(|cells| {
                let last = &mut cells[range.end - whole.len()..range.end];
                let fits = is_untouched(last);
                last.copy_from_slice(&whole);
                self.layout.sort(cells);
                fits
            });
            for block in partial {
                for cells in std::mem::take(&mut unions) {
                    for first in
                        range.clone().step_by(width).filter(|&at| !self.layout.repeats(&cells, at))
                    {
                        self.charge(unions.len(), meter)?;
                        let mut cells = cells.clone();
                        if merge(&mut cells[first..], block) {
                            unions.push(cells);
                        }
                    }
                }
                unions.iter_mut().for_each(|cells| self.layout.sort(cells));
                unions.sort_unstable();
                unions.dedup();
            }
        }
        Ok(unions)
    }

    /// Adds to the matches each way in which this interaction matches some of their links.
    fn match_links(
        &self,
        interaction: &InteractionAtom,
        matches: &mut Vec<State>,
        meter: &mut Meter,
    ) -> Result<(), Exhausted> {
        let args: Args = interaction.args.iter().map(|var| var.index()).collect();
        let mut seen: FxHashSet<State> = FxHashSet::default();
        // It can match only one link that is not loose, so those are tried on the given matches
        // alone.
        let given = matches.len();
        for loose in [false, true] {
            let links = self.query.links.iter().enumerate();
            for (at, _) in
                links.filter(|(_, link)| (link.ty, link.loose) == (interaction.ty, loose))
            {
                let pairs = args.iter().flat_map(|&a| args.iter().map(move |&b| smallvec![a, b]));
                let choices: SmallVec<[Args; 4]> =
                    if loose { pairs.collect() } else { smallvec![args.clone()] };
                for before in 0..if loose { matches.len() } else { given } {
                    for args in &choices {
                        self.charge(matches.len(), meter)?;
                        let cells = self.linked(&matches[before], at, args);
                        // Only a loose link can make the same match in two ways.
                        matches.extend(cells.filter(|cells| !loose || seen.insert(cells.clone())));
                    }
                }
            }
        }
        Ok(())
    }

    /// The cells with a link matched on these variables of the step.
    fn linked(&self, cells: &[u64], link: usize, args: &[usize]) -> Option<State> {
        if cells[self.links[link]] != 0 || self.layout.repeats(cells, self.links[link]) {
            return None;
        }
        let mut cells = State::from_slice(cells);
        cells[self.links[link]] = MATCHED;
        for (&variable, &arg) in self.query.links[link].args.iter().zip(args) {
            if !merge(&mut cells[self.variables[variable].cell..], &[arg as u64 + 1]) {
                return None;
            }
        }
        Some(cells)
    }

    /// Renumbers the positions in the cells for the interface `kept`. Says whether the match can
    /// still be completed, which it cannot if an open variable's component leaves the interface, or
    /// is placed as some other variable.
    fn project(&self, cells: &mut [u64], kept: &[usize], placed: impl Fn(usize) -> bool) -> bool {
        for variable in &self.variables {
            let cell = cells[variable.cell];
            let Some(position) = ((cell & POSITION) as usize).checked_sub(1) else { continue };
            let waits = variable.placed && cell & MATCHED == 0;
            cells[variable.cell] &= MATCHED;
            if waits && placed(position) {
                return false;
            } else if waits || variable.links.iter().any(|&link| cells[link] == 0) {
                let Some(at) = kept.iter().position(|&v| v == position) else { return false };
                cells[variable.cell] |= 1 + at as u64;
            }
        }
        self.layout.sort(cells);
        true
    }
}

fn is_untouched(cells: &[u64]) -> bool {
    cells.iter().all(|&cell| cell == 0)
}

/// Adds `others` to the cells, and says whether they fit. They do not if both match one atom, or
/// disagree on a position.
fn merge(cells: &mut [u64], others: &[u64]) -> bool {
    cells.iter_mut().zip(others).all(|(cell, &other)| {
        let positions = [*cell & POSITION, other & POSITION];
        let agree = positions[0] == positions[1] || positions.contains(&0);
        let fits = agree && *cell & other & MATCHED == 0;
        *cell |= other;
        fits
    })
}

impl Automaton for Matcher {
    fn tests(&self, ty: ComponentTypeId) -> Vec<Test> {
        let variables = &self.query.variables;
        let atoms = variables.iter().filter(|v| v.ty == ty).filter_map(|v| v.atom.as_ref());
        let rests = self.rests.rests.iter().filter(|rest| rest.ty == ty).map(|rest| &rest.test);
        let judged = self.clauses.sets().filter(|(var, _)| variables[var.index()].ty == ty);
        atoms.chain(rests).cloned().chain(judged.map(|(_, set)| Test::of(set.clone()))).collect()
    }

    fn leaf(&self, input: Input, meter: &mut Meter) -> Result<Vec<State>, Exhausted> {
        Ok(match input {
            Input::Empty => vec![self.unmatched(&self.rests.empty())],
            Input::Borrowed(ty) => self.rests.borrowed(ty).map(|r| self.unmatched(&r)).collect(),
            Input::Placed(letter) => self.placed(letter, meter)?,
        })
    }

    fn join(
        &self,
        step: &Step,
        sides: [&[u64]; 2],
        meter: &mut Meter,
    ) -> Result<Vec<State>, Exhausted> {
        meter.tick(self.clauses.work())?;
        let [left, right] = sides.map(|side| self.split(side));
        let placed = [left.cells, right.cells].map(|cells| self.places(cells));
        let anchored = [placed[0](0), placed[1](0)];
        let mut failed = State::from_slice(left.failed);
        bits::insert_all(&mut failed, right.failed);
        let rests = self.rests.join(step, [left.rests, right.rests], anchored);
        let Some(rests) = rests.filter(|_| self.clauses.at_join(placed, &mut failed)) else {
            return Ok(Vec::new());
        };
        // The step numbers the variables of the left side first, so only those of the right move.
        let moved = right.cells.iter().map(|&cell| match (cell & POSITION) as usize {
            0 => cell,
            position => cell & MATCHED | (step.sides[1][position - 1].variable as u64 + 1),
        });
        let mut matches = self.unite([State::from_slice(left.cells), moved.collect()], meter)?;
        for interaction in &step.interactions {
            self.match_links(interaction, &mut matches, meter)?;
        }
        matches.retain_mut(|cells| self.project(cells, &step.kept, |v| step.places(v)));
        matches.sort_unstable();
        matches.dedup();
        matches.iter_mut().for_each(|cells| cells.extend(failed.iter().chain(&rests).copied()));
        Ok(matches)
    }

    fn covers(&self, state: &[u64], other: &[u64]) -> bool {
        self.clauses.words > 0 && {
            let [ours, theirs] = [state, other].map(|state| self.split(state));
            (ours.cells, ours.rests) == (theirs.cells, theirs.rests)
                && bits::is_subset(ours.failed, theirs.failed)
        }
    }

    fn accepts(&self, state: &[u64]) -> bool {
        let placed = self.variables.iter().filter(|v| v.placed).map(|v| &v.cell);
        placed.chain(&self.links).all(|&cell| state[cell] & MATCHED != 0)
    }
}
