//! The markings that every guess must allow: random runs of the abstraction, and whatever a failed
//! step of the induction has led to. The sample saves questions, and no proof rests on it.

use rustc_hash::FxHashSet;

use super::abstraction::{Abstraction, Move, Party, Share, Transition};
use super::point::{Component, Point, View};
use super::tuning::{
    FROM_A_START, LARGEST_START, MOST_NAMED_IN_SAMPLE, QUESTION_WORK, STARTS, Walks,
};
use crate::arithmetic::{Answer, Formula, Formulas, Linear, Node, Solver, Var};
use crate::budget::{Exhausted, Meter};

#[derive(Default)]
pub(super) struct Sample {
    pub points: Vec<Point>,
    /// How the values have changed in some step, each change once.
    pub changes: Vec<Vec<(usize, i64)>>,
    known_points: FxHashSet<Point>,
    known_changes: FxHashSet<Vec<(usize, i64)>>,
    /// How often each transition was taken.
    taken: Vec<usize>,
    random: Random,
}

/// SplitMix64.
#[derive(Default)]
struct Random(u64);

impl Random {
    fn below(&mut self, bound: usize) -> usize {
        self.0 = self.0.wrapping_add(0x9e37_79b9_7f4a_7c15);
        let mixed = (self.0 ^ (self.0 >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
        let mixed = (mixed ^ (mixed >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
        ((mixed ^ (mixed >> 31)) % bound as u64) as usize
    }

    fn pick<T>(&mut self, mut items: Vec<T>) -> Option<T> {
        (!items.is_empty()).then(|| items.swap_remove(self.below(items.len())))
    }
}

impl Sample {
    /// Runs from a few small starts.
    pub fn new(
        abstraction: &Abstraction,
        f: &mut Formulas,
        meter: &mut Meter,
    ) -> Result<Self, Exhausted> {
        let mut sample = Self { taken: vec![0; abstraction.transitions.len()], ..Self::default() };
        let mut solver = Solver::default();
        solver.assert(abstraction.always);
        solver.assert(abstraction.start);
        let origins = abstraction.origins.iter();
        let free: Vec<Linear> = (abstraction.ranged.iter().map(|&var| var.into()))
            .chain(origins.clone().map(|origin| origin.count.clone()))
            .chain(origins.flat_map(|origin| origin.witness.clone()))
            .collect();
        for round in 0..STARTS {
            let most = 1 + round * LARGEST_START / (STARTS - 1);
            let mut wishes: Vec<Formula> =
                free.iter().map(|term| f.ge(term, sample.random.below(most) as i64)).collect();
            wishes.retain(|&wish| wish != Formula::TRUE && wish != Formula::FALSE);
            let model = loop {
                match solver.check_within(f, &wishes, QUESTION_WORK, meter)? {
                    Answer::Sat(model) => break Some(model),
                    Answer::Unsat => {
                        let Some(dropped) = sample.random.pick(solver.core().to_vec()) else {
                            break None;
                        };
                        wishes.retain(|&wish| wish != dropped);
                    }
                    Answer::Paused | Answer::Overflow => break None,
                }
            };
            let Some(start) =
                model.and_then(|mut model| start(abstraction, |term| model.value(f, term)))
            else {
                break;
            };
            sample.add(abstraction, start, FROM_A_START, f, meter)?;
        }
        Ok(sample)
    }

    /// Adds a marking, and so many runs from it.
    pub fn add(
        &mut self,
        abstraction: &Abstraction,
        from: Point,
        walks: Walks,
        f: &Formulas,
        meter: &mut Meter,
    ) -> Result<(), Exhausted> {
        self.insert(&from);
        let mut order: Vec<usize> = (0..abstraction.transitions.len()).collect();
        for walk in 0..walks.count {
            let mut point = from.clone();
            for _ in 0..walks.length {
                // Half of the runs favour rare transitions, and the others repeat themselves.
                if walk % 2 == 0 || self.random.below(3) == 0 {
                    (1..order.len()).for_each(|last| order.swap(last, self.random.below(last + 1)));
                }
                if walk % 2 == 0 {
                    order.sort_by_key(|&at| self.taken[at].checked_ilog2());
                }
                let mut tried = 0;
                let next = order.iter().find_map(|&at| {
                    tried += 1;
                    let mut run = Run { abstraction, f, random: &mut self.random, from: &point };
                    Some((at, run.fire(&abstraction.transitions[at])?))
                });
                meter.tick(50 + 20 * tried + order.len() + point.values.len() / 2)?;
                let Some((at, next)) = next else { break };
                self.taken[at] += 1;
                self.note_change(&point, &next);
                self.insert(&next);
                point = next;
            }
        }
        meter.hold(self.points.len(), self.points.len() * (400 + 16 * from.values.len()))
    }

    pub fn note_change(&mut self, before: &Point, after: &Point) {
        let differences =
            before.values.iter().zip(&after.values).map(|(old, new)| new.saturating_sub(*old));
        let change: Vec<(usize, i64)> =
            differences.enumerate().filter(|&(_, by)| by != 0).collect();
        if !self.known_changes.contains(&change) {
            self.known_changes.insert(change.clone());
            self.changes.push(change);
        }
    }

    fn insert(&mut self, point: &Point) {
        if !self.known_points.contains(point) {
            self.known_points.insert(point.clone());
            self.points.push(point.clone());
        }
    }
}

/// The start in which all components of one origin are like its witness.
fn start(
    abstraction: &Abstraction,
    mut value: impl FnMut(&Linear) -> Option<i64>,
) -> Option<Point> {
    let quantities = abstraction.quantities();
    let mut values = vec![0; quantities.iter().map(|var| var.index() + 1).max().unwrap_or(0)];
    for var in quantities {
        values[var.index()] = value(&var.into())?;
    }
    let classes = abstraction.types.iter().flat_map(|ty| &ty.classes);
    classes.flat_map(|class| &class.sums).for_each(|sum| values[sum.index()] = 0);
    let mut components = Vec::new();
    for origin in abstraction.origins.iter().filter(|origin| abstraction[origin.ty].has_sums()) {
        let count = value(&origin.count)?;
        let numbers: Vec<i64> = origin.witness.iter().map(&mut value).collect::<Option<_>>()?;
        for (sum, number) in abstraction[origin.ty].classes[origin.class].sums.iter().zip(&numbers)
        {
            values[sum.index()] = number.checked_mul(count)?.checked_add(values[sum.index()])?;
        }
        let component = Component { ty: origin.ty, class: origin.class, numbers };
        components.extend(std::iter::repeat_n(component, MOST_NAMED_IN_SAMPLE.min(count as usize)));
    }
    components.sort_unstable();
    Some(Point { values, components })
}

/// An attempt at one random step.
struct Run<'a> {
    abstraction: &'a Abstraction<'a>,
    f: &'a Formulas,
    random: &'a mut Random,
    from: &'a Point,
}

/// A component of the point, or so many alike of a type without sums, and a move for them.
#[derive(Clone, Copy)]
struct Mover<'a> {
    party: &'a Party,
    component: Option<usize>,
    amount: i64,
    taking: &'a Move,
}

impl<'a> Run<'a> {
    fn fire(&mut self, transition: &'a Transition) -> Option<Point> {
        let has_source =
            |party: &Party| party.moves.iter().any(|m| self.count(party, m.from, &[]) > 0);
        if !transition.singles().iter().all(has_source) {
            return None;
        }
        let tries = if transition.open.is_empty() { 1 } else { 4 };
        (0..tries).find_map(|_| {
            let open: Vec<(Var, i64)> = transition
                .open
                .iter()
                .map(|&var| (var, self.likely_value(transition, var)))
                .collect();
            let mut movers = Vec::new();
            for party in &transition.parties {
                let options = self.options(party, &open, &movers);
                match party.share {
                    Share::Single => movers.push(Mover { amount: 1, ..self.random.pick(options)? }),
                    _ if party.is_wired && self.random.below(2) == 0 => {}
                    Share::AnyReady => movers.extend(
                        self.random.pick(options).map(|mover| Mover { amount: 1, ..mover }),
                    ),
                    Share::All | Share::AllReady => self.move_all(party, options, &mut movers)?,
                }
            }
            self.apply(&movers, &open)
        })
    }

    /// A value at or near a bound that some guard sets on it.
    fn likely_value(&mut self, transition: &'a Transition, var: Var) -> i64 {
        let mut values = Vec::new();
        for party in transition.singles() {
            let components = (0..self.from.components.len())
                .filter(|&at| self.from.components[at].ty == party.ty);
            let component = self.random.pick(components.collect());
            let view = self.from.view(self.abstraction, component.as_slice());
            let mut pending: Vec<Formula> = party.moves.iter().map(|m| m.guard).collect();
            while let Some(next) = pending.pop() {
                match self.f.node(next) {
                    Node::And(parts) => pending.extend(parts),
                    Node::AtMostZero(term) => {
                        let factor = term.terms().iter().find(|(other, _)| *other == var);
                        let root = factor
                            .map(|(_, factor)| view.value(self.f, term).saturating_div(-factor));
                        values.extend(root.into_iter().flat_map(|root| {
                            [root, root.saturating_add(1), root.saturating_sub(1)]
                        }));
                    }
                    Node::Boolean => {}
                }
            }
        }
        values.retain(|&value| value >= 0);
        self.random.pick(values).unwrap_or(0)
    }

    /// How many components of a class are not among the movers yet.
    fn count(&self, party: &Party, class: usize, movers: &[Mover]) -> i64 {
        let busy =
            movers.iter().filter(|mover| mover.party.ty == party.ty && mover.taking.from == class);
        self.from.values[self.abstraction[party.ty].classes[class].count.index()]
            - busy.map(|mover| mover.amount).sum::<i64>()
    }

    fn view(&self, component: Option<usize>, open: &[(Var, i64)]) -> View<'a> {
        let mut view = self.from.view(self.abstraction, component.as_slice());
        view.bound.extend(open);
        view
    }

    fn options(&self, party: &'a Party, open: &[(Var, i64)], movers: &[Mover]) -> Vec<Mover<'a>> {
        let mut options = Vec::new();
        for taking in party.moves.iter() {
            let amount = self.count(party, taking.from, movers);
            if amount > 0 && !self.abstraction[party.ty].has_sums() {
                options.push(Mover { party, component: None, amount, taking });
            }
            for (at, component) in self.from.components.iter().enumerate() {
                if (component.ty, component.class) == (party.ty, taking.from)
                    && movers.iter().all(|mover| mover.component != Some(at))
                {
                    options.push(Mover { party, component: Some(at), amount: 1, taking });
                }
            }
        }
        options
            .retain(|option| self.view(option.component, open).holds(self.f, option.taking.guard));
        options
    }

    /// `None` if somebody blocks, or if a component that the point does not list might have to move.
    fn move_all(
        &mut self,
        party: &Party,
        mut options: Vec<Mover<'a>>,
        movers: &mut Vec<Mover<'a>>,
    ) -> Option<()> {
        while !options.is_empty() {
            let mover = options[self.random.below(options.len())];
            options.retain(|other| {
                (other.component, other.taking.from) != (mover.component, mover.taking.from)
            });
            movers.push(mover);
        }
        let ty = &self.abstraction[party.ty];
        let is_wrong = |class: usize| {
            let listed = self
                .from
                .components
                .iter()
                .filter(|c| (c.ty, c.class) == (party.ty, class))
                .count();
            let has_unlisted = ty.has_sums() && self.count(party, class, &[]) > listed as i64;
            party.share == Share::All && self.count(party, class, movers) > 0
                || has_unlisted && party.moves.iter().any(|m| m.from == class)
        };
        if !party.is_wired && (0..ty.classes.len()).any(is_wrong) { None } else { Some(()) }
    }

    fn apply(&self, movers: &[Mover], open: &[(Var, i64)]) -> Option<Point> {
        let mut next = self.from.clone();
        for &Mover { party, component, amount, taking } in movers {
            let (ty, view) = (&self.abstraction[party.ty], self.view(component, open));
            let (from, to) = (&ty.classes[taking.from], &ty.classes[taking.to]);
            let numbers: Vec<i64> =
                taking.updates.iter().map(|update| view.value(self.f, update)).collect();
            let mut add = |var: Var, more: i64| {
                next.values[var.index()] = next.values[var.index()].checked_add(more)?;
                Some(())
            };
            add(from.count, -amount)?;
            add(to.count, amount)?;
            match component {
                Some(at) => {
                    for (number, (old, new)) in
                        self.from.components[at].numbers.iter().zip(&numbers).enumerate()
                    {
                        add(from.sums[number], old.checked_neg()?)?;
                        add(to.sums[number], *new)?;
                    }
                    next.components[at] = Component { ty: party.ty, class: taking.to, numbers };
                }
                None => ty
                    .numbers
                    .iter()
                    .zip(numbers)
                    .for_each(|(number, new)| next.values[number.var.index()] = new),
            }
        }
        next.components.sort_unstable();
        Some(next)
    }
}
