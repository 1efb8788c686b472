//! One random step of the abstraction, taken on plain values.

use super::abstraction::{Abstraction, Move, Party, Share, Transition};
use super::point::{Component, Point, View};
use crate::arithmetic::{Formulas, Var};
use crate::tuning::numbers::CARRIED_VALUES;

/// SplitMix64.
#[derive(Default)]
pub(super) struct Random(u64);

impl Random {
    pub fn below(&mut self, bound: usize) -> usize {
        self.0 = self.0.wrapping_add(0x9e37_79b9_7f4a_7c15);
        let mixed = (self.0 ^ (self.0 >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
        let mixed = (mixed ^ (mixed >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
        ((mixed ^ (mixed >> 31)) % bound as u64) as usize
    }

    fn pick<T>(&mut self, mut items: Vec<T>) -> Option<T> {
        (!items.is_empty()).then(|| items.swap_remove(self.below(items.len())))
    }
}

/// An attempt at one random step.
pub(super) struct RandomStep<'a> {
    pub abstraction: &'a Abstraction<'a>,
    pub f: &'a Formulas,
    pub random: &'a mut Random,
    pub from: &'a Point,
}

/// A move, and who takes it: one listed component, or `amount` components of a type without sums,
/// which need not be told apart.
#[derive(Clone, Copy)]
struct Mover<'a> {
    party: &'a Party,
    component: Option<usize>,
    amount: i64,
    taking: &'a Move,
}

impl<'a> RandomStep<'a> {
    pub fn fire(&mut self, transition: &'a Transition) -> Option<Point> {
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
                .map(|&var| (var, self.random.below(CARRIED_VALUES) as i64))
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

    /// How many components of a class are not among the movers yet.
    fn count(&self, party: &Party, class: usize, movers: &[Mover]) -> i64 {
        let busy =
            movers.iter().filter(|mover| mover.party.ty == party.ty && mover.taking.from == class);
        self.from.values[self.abstraction[party.ty].classes[class].count.index()]
            - busy.map(|mover| mover.amount).sum::<i64>()
    }

    fn view(&self, component: Option<usize>, open: &[(Var, i64)]) -> View<'a> {
        self.from.view(self.abstraction, component.as_slice()).with(open)
    }

    /// The enabled moves for a part, of the components that are not among the movers yet.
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
