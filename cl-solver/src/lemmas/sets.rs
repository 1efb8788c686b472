//! Sets of local states, each stored once, so that a cube is a few numbers.
//!
//! Every set lies within what its type's own moves reach from some start.

use std::ops::Range;

use cl_core::grammar::Grammar;
use cl_core::interner::Interner;
use cl_core::lower::{Table, TableKey};
use cl_core::system::{ComponentType, ComponentTypeId, LocalId, LocalSet, System};
use rustc_hash::FxHashMap;

/// Sets order by their type first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct Set {
    pub ty: ComponentTypeId,
    number: u32,
}

/// A variable, or the state. A local state is numbered in mixed radix, with one digit for each.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Digit {
    stride: u32,
    pub values: u32,
}

impl Digit {
    /// Those of the type that have more than one value: the variables, and then the state.
    pub fn all(ty: &ComponentType) -> impl Iterator<Item = Self> {
        let fields = ty.fields.iter().map(|field| (field.stride, field.domain.count()));
        let digits = fields
            .chain([(ty.locals_per_state(), ty.states.len())])
            .filter(|&(_, values)| values > 1);
        digits.map(|(stride, values)| Self { stride: stride as u32, values: values as u32 })
    }

    /// The values that it has in the set, in increasing order.
    pub fn values_in(self, locals: &LocalSet) -> Vec<u32> {
        let values: LocalSet =
            locals.iter().map(|local| LocalId::new(self.of(local) as usize)).collect();
        values.iter().map(|value| value.index() as u32).collect()
    }

    pub fn of(self, local: LocalId) -> u32 {
        local.index() as u32 / self.stride % self.values
    }
}

/// An operation on a set whose result is cached.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Operation {
    Before(TableKey),
    Widened(Digit, Option<u32>),
    Cylinder(Digit),
    Slice(Digit, u32, u32),
    Reachable,
}

pub(super) struct Sets<'a> {
    pub system: &'a System,
    locals: Interner<LocalSet>,
    /// By type.
    reachable: Vec<Set>,
    results: FxHashMap<(Set, Operation), Set>,
    pub bytes: usize,
    /// The operations since the caller last counted them.
    pub work: usize,
}

impl<'a> Sets<'a> {
    pub fn new(grammar: &'a Grammar) -> Self {
        let (system, (locals, reachable, results)) = (grammar.system(), Default::default());
        let mut sets = Self { system, locals, reachable, results, bytes: 0, work: 0 };
        sets.locals.intern(LocalSet::default());
        let types = grammar.reachable().into_iter().zip((0..).map(ComponentTypeId::new));
        sets.reachable = types.map(|(locals, ty)| sets.store(ty, locals)).collect();
        sets
    }

    fn store(&mut self, ty: ComponentTypeId, locals: LocalSet) -> Set {
        let (known, bytes) = (self.locals.len(), locals.bytes());
        let number = self.locals.intern(locals) as u32;
        self.bytes += (self.locals.len() - known) * (32 + 3 * bytes);
        self.work += 2 + bytes / 32;
        Set { ty, number }
    }

    /// The reachable ones of these local states.
    pub fn of(&mut self, ty: ComponentTypeId, locals: &LocalSet) -> Set {
        self.store(ty, locals & &self[self.all(ty)])
    }

    #[inline]
    pub fn all(&self, ty: ComponentTypeId) -> Set {
        self.reachable[ty.index()]
    }

    pub fn none(ty: ComponentTypeId) -> Set {
        Set { ty, number: 0 }
    }

    /// For each type, [`all`](Self::all).
    pub fn universe(&self) -> Vec<LocalSet> {
        self.reachable.iter().map(|&set| self[set].clone()).collect()
    }

    #[inline]
    pub fn is_subset(&self, set: Set, other: Set) -> bool {
        set == other || set.ty == other.ty && self[set].is_subset(&self[other])
    }

    #[inline]
    pub fn meets(&self, set: Set, other: Set) -> bool {
        set.ty == other.ty && self[set].meets(&self[other])
    }

    pub fn and(&mut self, set: Set, other: Set) -> Set {
        if self.is_subset(set, other) {
            return set;
        }
        self.store(set.ty, &self[set] & &self[other])
    }

    pub fn or(&mut self, set: Set, other: Set) -> Set {
        if self.is_subset(other, set) { set } else { self.store(set.ty, &self[set] | &self[other]) }
    }

    pub fn without(&mut self, set: Set, other: Set) -> Set {
        self.store(set.ty, &self[set] - &self[other])
    }

    /// The cached result. `compute` gives the local states, and the steps that it took.
    fn remembered(
        &mut self,
        set: Set,
        operation: Operation,
        compute: impl FnOnce(&ComponentType, &LocalSet) -> (LocalSet, usize),
    ) -> Set {
        self.work += 2;
        if let Some(&known) = self.results.get(&(set, operation)) {
            return known;
        }
        let (locals, steps) = compute(&self.system[set.ty], &self[set]);
        let result = self.of(set.ty, &locals);
        self.results.insert((set, operation), result);
        (self.bytes, self.work) = (self.bytes + 64, self.work + 10 + steps / 4);
        result
    }

    /// The local states from which the table leads into the set.
    pub fn before(&mut self, set: Set, table: &Table) -> Set {
        let operation = Operation::Before(table.key());
        self.remembered(set, operation, |_, locals| (table.before(locals), table.cost()))
    }

    /// What a component's own moves reach from the set.
    pub fn reachable_from(&mut self, set: Set) -> Set {
        self.remembered(set, Operation::Reachable, |ty, locals| {
            (ty.behaviour.reachable_from(locals), 2 * ty.behaviour.all_moves().len())
        })
    }

    /// The set, and each of its local states with this value for the digit, or with any for `None`.
    /// For the empty set, every local state with the value.
    pub fn widened(&mut self, set: Set, digit: Digit, value: Option<u32>) -> Set {
        self.remembered(set, Operation::Widened(digit, value), |ty, locals| {
            let seeds = if locals.is_empty() { &ty.behaviour.all() } else { locals };
            let zeroed =
                seeds.iter().map(|local| local.index() - (digit.of(local) * digit.stride) as usize);
            let (zeroed, mut result) =
                (LocalSet::from_iter(zeroed.map(LocalId::new)), locals.clone());
            for value in value.map_or(0..digit.values, |value| value..value + 1) {
                let offset = (value * digit.stride) as usize;
                result.extend(zeroed.iter().map(|local| LocalId::new(local.index() + offset)));
            }
            let steps = 3 * seeds.len() + result.len();
            (result, steps)
        })
    }

    /// Every local state whose digit has a value that it has in the set.
    pub fn cylinder(&mut self, set: Set, digit: Digit) -> Set {
        let all = self.all(set.ty);
        if set == all || self.results.contains_key(&(set, Operation::Cylinder(digit))) {
            return self
                .remembered(set, Operation::Cylinder(digit), |_, locals| (locals.clone(), 0));
        }
        let mut values = vec![false; digit.values as usize];
        self[set].iter().for_each(|local| values[digit.of(local) as usize] = true);
        let result = match values.contains(&false) {
            true => self[all].iter().filter(|&local| values[digit.of(local) as usize]).collect(),
            false => self[all].clone(),
        };
        self.remembered(set, Operation::Cylinder(digit), |_, locals| {
            let steps = locals.len() + result.len();
            (result, steps)
        })
    }

    /// Every local state of the type whose digit has one of these values.
    pub fn slice(&mut self, ty: ComponentTypeId, digit: Digit, values: Range<u32>) -> Set {
        if values.len() == digit.values as usize {
            return self.all(ty);
        }
        self.remembered(
            self.all(ty),
            Operation::Slice(digit, values.start, values.end),
            |_, all| {
                (all.iter().filter(|&local| values.contains(&digit.of(local))).collect(), all.len())
            },
        )
    }
}

impl Set {
    #[inline]
    pub fn is_empty(self) -> bool {
        self.number == 0
    }
}

impl std::ops::Index<Set> for Sets<'_> {
    type Output = LocalSet;

    #[inline]
    fn index(&self, set: Set) -> &LocalSet {
        &self.locals[set.number as usize]
    }
}
