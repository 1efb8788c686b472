//! Cubes: the sets of markings, over all instances, that the prover works with.

use cl_core::limits;
use cl_core::system::{ComponentTypeId, InteractionTypeId};
use smallvec::SmallVec;

use super::sets::{Set, Sets};
use super::theory::Stop;

/// A bit for each component of a cube, or for each of its atoms.
pub(super) type Mask = u64;

const _: () = assert!(limits::PATTERN_ATOMS <= Mask::BITS as usize);

/// The markings that have some distinct components, each in a set of local states, with these
/// *facts* about them (atoms and order), and in which all other components are in the *rest*.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(super) struct Cube {
    /// The set of each component. None is empty.
    pub components: SmallVec<[Set; 6]>,
    /// No atom is here twice.
    pub atoms: Vec<Atom>,
    /// For each component, all that stand after it. It is empty, or transitive and irreflexive.
    later: Vec<Mask>,
    /// By type, and only for the types whose other components are not free to be anything.
    pub rest: SmallVec<[Set; 2]>,
    /// The components that are interchangeable with the one before: both have the same set, and no
    /// fact is about either. A component with those that repeat it is a *run*. Only
    /// [`sorted`](Self::sorted) fills this in.
    pub repeats: Mask,
}

/// An interaction atom on a cube's components.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct Atom {
    pub ty: InteractionTypeId,
    pub args: SmallVec<[u8; 8]>,
}

impl Atom {
    pub fn mask(&self) -> Mask {
        self.args.iter().fold(0, |mask, &arg| mask | 1 << arg)
    }
}

/// The positions of the set bits.
#[inline]
pub(super) fn members(mut mask: Mask) -> impl Iterator<Item = usize> + Clone {
    std::iter::from_fn(move || {
        if mask == 0 {
            return None;
        }
        let first = mask.trailing_zeros() as usize;
        mask &= mask - 1;
        Some(first)
    })
}

/// The first `count` bits.
#[inline]
pub(super) fn first_bits(count: usize) -> Mask {
    Mask::MAX.checked_shr(Mask::BITS - count as u32).unwrap_or(0)
}

impl Cube {
    #[inline]
    pub fn len(&self) -> usize {
        self.components.len()
    }

    pub fn bytes(&self) -> usize {
        size_of::<Self>() + 16 * self.len() + size_of::<Atom>() * self.atoms.len()
    }

    /// Whether a pattern can have all its atoms.
    pub fn is_printable(&self) -> bool {
        self.len() + self.atoms.len() <= limits::PATTERN_ATOMS
    }

    /// Adds a component, and gives its position.
    pub fn push(&mut self, set: Set) -> Result<usize, Stop> {
        if self.len() == limits::PATTERN_ATOMS {
            return Err(Stop::TooLarge);
        }
        self.components.push(set);
        if self.has_order() {
            self.later.push(0);
        }
        Ok(self.len() - 1)
    }

    pub fn add_atom(&mut self, atom: Atom) -> Result<(), Stop> {
        if !self.atoms.contains(&atom) {
            self.atoms.push(atom);
        }
        if self.atoms.len() > limits::PATTERN_ATOMS { Err(Stop::TooLarge) } else { Ok(()) }
    }

    /// Whether an atom of this type has all of these components.
    pub fn links(&self, ty: InteractionTypeId, components: Mask) -> bool {
        self.atoms.iter().any(|atom| atom.ty == ty && components & !atom.mask() == 0)
    }

    pub fn rest_of(&self, ty: ComponentTypeId, sets: &Sets) -> Set {
        self.rest.iter().copied().find(|set| set.ty == ty).unwrap_or_else(|| sets.all(ty))
    }

    pub fn set_rest(&mut self, set: Set, sets: &Sets) {
        self.rest.retain(|known| known.ty != set.ty);
        if set != sets.all(set.ty) {
            self.rest.insert(self.rest.partition_point(|known| known.ty < set.ty), set);
        }
    }

    pub fn has_order(&self) -> bool {
        !self.later.is_empty()
    }

    /// The components that are known to stand after this one.
    #[inline]
    pub fn later(&self, component: usize) -> Mask {
        self.later.get(component).copied().unwrap_or(0)
    }

    #[inline]
    pub fn is_before(&self, a: usize, b: usize) -> bool {
        self.later(a) >> b & 1 == 1
    }

    /// Adds that `a` stands before `b`, and says whether that can be.
    pub fn put_before(&mut self, a: usize, b: usize) -> bool {
        if a == b || self.is_before(b, a) {
            return false;
        }
        self.later.resize(self.len(), 0);
        let after = self.later[b] | 1 << b;
        for (component, later) in self.later.iter_mut().enumerate() {
            if component == a || *later >> a & 1 == 1 {
                *later |= after;
            }
        }
        true
    }

    /// The facts of order that do not follow from the others.
    pub fn steps_of_order(&self) -> Vec<(usize, usize)> {
        let further = |a: usize| members(self.later(a)).fold(0, |all, c| all | self.later(c));
        (0..self.later.len())
            .flat_map(|a| members(self.later(a) & !further(a)).map(move |b| (a, b)))
            .collect()
    }

    /// Forgets one of the [`steps_of_order`](Self::steps_of_order), or for `None` all order.
    pub fn forget_order(&mut self, step: Option<(usize, usize)>) {
        match step {
            Some((a, b)) => self.later[a] &= !(1 << b),
            None => self.later.clear(),
        }
    }

    /// The components that some fact is about.
    pub fn linked(&self) -> Mask {
        let ordered = self
            .later
            .iter()
            .zip(0..)
            .filter(|(later, _)| **later != 0)
            .map(|(later, c)| later | 1 << c);
        self.atoms.iter().map(Atom::mask).chain(ordered).fold(0, |all, mask| all | mask)
    }

    /// Just these components in this order, with the facts among them and the same rest.
    fn select(&self, order: &[usize]) -> Self {
        let mut position = [u8::MAX; Mask::BITS as usize];
        order.iter().zip(0..).for_each(|(&old, new)| position[old] = new);
        let kept: Mask = order.iter().fold(0, |mask, &old| mask | 1 << old);
        let atoms = self.atoms.iter().filter(|atom| atom.mask() & !kept == 0).map(|atom| Atom {
            ty: atom.ty,
            args: atom.args.iter().map(|&arg| position[usize::from(arg)]).collect(),
        });
        let later = |&old: &usize| {
            members(self.later[old] & kept).fold(0, |mask, c| mask | 1 << position[c])
        };
        Self {
            components: order.iter().map(|&old| self.components[old]).collect(),
            atoms: atoms.collect(),
            later: if self.has_order() { order.iter().map(later).collect() } else { Vec::new() },
            rest: self.rest.clone(),
            repeats: 0,
        }
    }

    /// The more general cube with only these components. The others join the rest.
    pub fn keep(&self, kept: Mask, sets: &mut Sets) -> Self {
        let mut cube = self.select(&members(kept).collect::<SmallVec<[usize; 8]>>());
        // A rest that allows everything has room for them already.
        let dropped = if self.rest.is_empty() { 0 } else { first_bits(self.len()) & !kept };
        for set in members(dropped).map(|component| self.components[component]) {
            let rest = sets.or(cube.rest_of(set.ty, sets), set);
            cube.set_rest(rest, sets);
        }
        cube.sorted()
    }

    /// The same cube, numbered so that isomorphic cubes tend to be equal: the linked components come
    /// first, and interchangeable ones stand side by side.
    pub fn sorted(mut self) -> Self {
        if self.later.iter().all(|&later| later == 0) {
            self.later.clear();
        }
        let linked = self.linked();
        if linked == 0 {
            self.components.sort_unstable();
        } else {
            // A hash of the positions that each component has in atoms, which breaks ties.
            let mut roles = [0u32; Mask::BITS as usize];
            for atom in &self.atoms {
                for (&arg, at) in atom.args.iter().zip(1u32..) {
                    let role = (atom.ty.index() as u32 * 67 + at).wrapping_mul(0x9e37_79b9) >> 8;
                    roles[usize::from(arg)] = roles[usize::from(arg)].wrapping_add(role);
                }
            }
            let mut order: SmallVec<[usize; 8]> = (0..self.len()).collect();
            order.sort_by_key(|&c| {
                (linked >> c & 1 == 0, self.later(c).count_zeros(), self.components[c], roles[c])
            });
            self = self.select(&order);
            self.atoms.sort_unstable();
        }
        let unlinked = linked.count_ones() as usize + 1..self.len();
        self.repeats = unlinked
            .filter(|&c| self.components[c - 1] == self.components[c])
            .fold(0, |mask, c| mask | 1 << c);
        self
    }

    /// The first component of each run, in increasing order.
    #[inline]
    pub fn starts_of_runs(&self) -> impl Iterator<Item = usize> + Clone + use<> {
        members(first_bits(self.len()) & !self.repeats)
    }

    /// This component, and the later ones of its run.
    #[inline]
    pub fn run_from(&self, component: usize) -> Mask {
        first_bits(self.end_of_run(component)) & !first_bits(component)
    }

    /// The components that a search may pass over when those of `taken` are in use. Each repeats one
    /// that is still free, and choosing that one comes to the same.
    #[inline]
    pub fn redundant(&self, taken: Mask) -> Mask {
        self.repeats & !(taken << 1)
    }

    /// The position just past the run that has this component.
    #[inline]
    pub fn end_of_run(&self, component: usize) -> usize {
        component + 1 + (self.repeats >> component >> 1).trailing_ones() as usize
    }
}
