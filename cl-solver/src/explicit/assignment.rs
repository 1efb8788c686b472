//! Which components of a marking fit a pattern's component atoms, and a distinct one for each.

use cl_core::instance::Instance;
use cl_core::system::{ComponentTypeId, Pattern, StateSet};

use super::layout::Layout;

/// Atoms with one type and one set of states.
#[derive(Debug)]
struct Kind {
    ty: ComponentTypeId,
    states: StateSet,
    atoms: usize,
    bits: u8,
}

/// Components are named here by the position of the lowest bit of their field.
#[derive(Debug)]
pub(super) struct Candidates {
    kinds: Vec<Kind>,
    kind_of: Vec<usize>,
    width: usize,
    /// For each kind, a marking's worth of bits: the components of its type.
    typed: Vec<u64>,
    /// The same for those that are in one of its states.
    fitting: Vec<u64>,
    /// The components that [`assign`](Self::assign) gave out, each with its atom.
    pub assigned: Vec<(usize, usize)>,
    /// Word operations since the caller last took them.
    pub cost: usize,
}

impl Candidates {
    pub fn new(instance: &Instance, layout: &Layout, pattern: &Pattern) -> Self {
        let (mut kinds, mut kind_of) = (Vec::<Kind>::new(), Vec::new());
        for atom in &pattern.components {
            let known = kinds.iter().position(|k| (k.ty, k.states) == (atom.ty, atom.states));
            kind_of.push(known.unwrap_or(kinds.len()));
            match known {
                Some(kind) => kinds[kind].atoms += 1,
                None => kinds.push(Kind { ty: atom.ty, states: atom.states, atoms: 1, bits: 0 }),
            }
        }
        let width = layout.width;
        let mut typed = vec![0; kinds.len() * width];
        for (kind, typed) in kinds.iter_mut().zip(typed.chunks_mut(width)) {
            for (component, field) in instance.components().iter().zip(&layout.fields) {
                if component.ty == kind.ty {
                    typed[field.word()] |= 1 << (field.position() % 64);
                    kind.bits = field.bits;
                }
            }
        }
        let fitting = typed.clone();
        Self { kinds, kind_of, width, typed, fitting, assigned: Vec::new(), cost: 0 }
    }

    /// Finds the candidates in a marking, all the fields of a word at once. It stops and returns
    /// `false` at the first kind with fewer of them than atoms.
    pub fn read(&mut self, marking: &[u64]) -> bool {
        let rows = self.typed.chunks(self.width).zip(self.fitting.chunks_mut(self.width));
        for (kind, (typed, fitting)) in self.kinds.iter().zip(rows) {
            fitting.fill(0);
            for state in kind.states.iter() {
                for ((word, typed), fitting) in marking.iter().zip(typed).zip(&mut *fitting) {
                    let wrong = word ^ (typed * state.index() as u64);
                    *fitting |= (0..kind.bits).fold(*typed, |same, bit| same & !(wrong >> bit));
                }
                self.cost += 4 + self.width * usize::from(kind.bits);
            }
            if count(fitting) < kind.atoms {
                return false;
            }
        }
        true
    }

    fn row(&self, atom: usize) -> &[u64] {
        &self.fitting[self.kind_of[atom] * self.width..][..self.width]
    }

    pub fn count(&self, atom: usize) -> usize {
        count(self.row(atom))
    }

    pub fn fits(&self, atom: usize, position: usize) -> bool {
        self.row(atom)[position / 64] >> (position % 64) & 1 == 1
    }

    /// The atom's first candidate from this position on.
    pub fn next(&self, atom: usize, from: usize) -> Option<usize> {
        let row = self.row(atom);
        let first = row.get(from / 64)? & (u64::MAX << (from % 64));
        let words = std::iter::once(first).chain(row[from / 64 + 1..].iter().copied());
        let (word, bits) = (from / 64..).zip(words).find(|&(_, bits)| bits != 0)?;
        Some(word * 64 + bits.trailing_zeros() as usize)
    }

    /// Gives each atom a candidate of its own that is not `taken`, if that can be done. This is
    /// bipartite matching, by augmenting paths.
    pub fn assign(&mut self, mut atoms: impl Iterator<Item = usize>, taken: &[usize]) -> bool {
        self.assigned.clear();
        atoms.all(|atom| self.augment(atom, taken, &mut 0))
    }

    /// `tried` has a bit for each entry of `assigned`, of which a pattern's limits allow 64.
    fn augment(&mut self, atom: usize, taken: &[usize], tried: &mut u64) -> bool {
        const _: () = assert!(cl_core::limits::PATTERN_ATOMS <= 64);
        let used = taken.len() + self.assigned.len();
        self.cost += self.width + (used + 2) * (used + 2);
        let mut next = self.next(atom, 0);
        while let Some(position) = next {
            if !taken.contains(&position) && self.assigned.iter().all(|given| given.0 != position) {
                self.assigned.push((position, atom));
                return true;
            }
            next = self.next(atom, position + 1);
        }
        for index in 0..self.assigned.len() {
            let (position, holder) = self.assigned[index];
            if *tried >> index & 1 == 0 && self.fits(atom, position) {
                *tried |= 1 << index;
                if self.augment(holder, taken, tried) {
                    self.assigned[index].1 = atom;
                    return true;
                }
            }
        }
        false
    }
}

fn count(bits: &[u64]) -> usize {
    bits.iter().map(|word| word.count_ones() as usize).sum()
}
