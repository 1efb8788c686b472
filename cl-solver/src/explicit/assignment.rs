//! Which components of a marking fit a pattern's component atoms, and a distinct one for each.

use cl_core::instance::Instance;
use cl_core::system::{ComponentTypeId, LocalId, LocalSet, Pattern};

use super::layout::{Field, Layout};

/// A filter, and the components that pass it in the marking at hand. A component is named here by
/// the position of the lowest bit of its field, so a set of components has as many words as a
/// marking.
#[derive(Debug)]
struct FilterMatches {
    ty: ComponentTypeId,
    locals: LocalSet,
    /// The local states, if they are so few that it pays to compare whole words with each.
    few: Option<Vec<LocalId>>,
    /// The components of the type, as a list and as a set.
    fields: Vec<Field>,
    typed: Vec<u64>,
    /// Those that are in one of the local states.
    fitting: Vec<u64>,
    /// How many atoms ask for it.
    atoms: usize,
}

impl FilterMatches {
    fn new(instance: &Instance, layout: &Layout, ty: ComponentTypeId, locals: LocalSet) -> Self {
        let components = instance.components().iter().zip(&layout.fields);
        let fields: Vec<Field> = components.filter(|(c, _)| c.ty == ty).map(|(_, &f)| f).collect();
        let mut typed = vec![0; layout.width];
        fields.iter().for_each(|field| insert(&mut typed, field.position()));
        let each = 4 + layout.width * fields.first().map_or(0, |field| usize::from(field.bits));
        let few = (locals.len() * each <= 4 * fields.len()).then(|| locals.iter().collect());
        Self { ty, locals, few, fields, fitting: typed.clone(), typed, atoms: 0 }
    }

    /// Finds the components that fit, and returns the cost.
    fn read(&mut self, marking: &[u64]) -> usize {
        self.fitting.fill(0);
        let Some(few) = &self.few else {
            for field in &self.fields {
                let fits = self.locals.contains(field.get(marking));
                self.fitting[field.word()] |= u64::from(fits) << (field.position() % 64);
            }
            return marking.len() + 4 * self.fields.len();
        };
        let bits = self.fields.first().map_or(0, |field| field.bits);
        for local in few {
            // The product has the local state in every field of the type at once.
            for ((word, typed), fitting) in marking.iter().zip(&self.typed).zip(&mut self.fitting) {
                let wrong = word ^ (typed * local.index() as u64);
                *fitting |= (0..bits).fold(*typed, |same, bit| same & !(wrong >> bit));
            }
        }
        marking.len() + few.len() * (4 + marking.len() * usize::from(bits))
    }
}

#[derive(Debug)]
pub(super) struct Candidates {
    filters: Vec<FilterMatches>,
    filter_of: Vec<usize>,
    /// For each `all` atom, the filter of the local states that it does not allow. Each component
    /// that passes must be matched by a component atom, so `atoms` there counts those of its type.
    exceptions: Vec<FilterMatches>,
    /// The components that some component atom must match, since an `all` atom does not.
    required: Vec<u64>,
    /// The components that may still be given out.
    free: Vec<u64>,
    /// The components that [`assign`](Self::assign) gave out, each with its atom.
    pub assigned: Vec<(usize, usize)>,
    /// The count of word operations, which the caller keeps.
    pub cost: usize,
}

impl Candidates {
    pub fn new(instance: &Instance, layout: &Layout, pattern: &Pattern) -> Self {
        let (mut filters, mut filter_of) = (Vec::<FilterMatches>::new(), Vec::new());
        for atom in &pattern.components {
            let known = filters.iter().position(|f| f.ty == atom.ty && f.locals == atom.locals);
            let filter = known.unwrap_or_else(|| {
                filters.push(FilterMatches::new(instance, layout, atom.ty, atom.locals.clone()));
                filters.len() - 1
            });
            filters[filter].atoms += 1;
            filter_of.push(filter);
        }
        let exceptions = pattern.rest.iter().map(|all| {
            let others = &instance.system()[all.ty].behaviour.all() - &all.locals;
            let atoms = pattern.components.iter().filter(|atom| atom.ty == all.ty).count();
            FilterMatches { atoms, ..FilterMatches::new(instance, layout, all.ty, others) }
        });
        let (exceptions, empty) = (exceptions.collect(), vec![0; layout.width]);
        let (required, free) = (empty.clone(), empty);
        Self { filters, filter_of, exceptions, required, free, assigned: Vec::new(), cost: 0 }
    }

    /// Finds the candidates in a marking. It stops and returns `false` as soon as a count shows
    /// that the pattern is not there.
    pub fn read(&mut self, marking: &[u64]) -> bool {
        for filter in &mut self.filters {
            self.cost += filter.read(marking);
            if count(&filter.fitting) < filter.atoms {
                return false;
            }
        }
        self.required.fill(0);
        self.exceptions.iter_mut().all(|filter| {
            self.cost += filter.read(marking);
            self.required.iter_mut().zip(&filter.fitting).for_each(|(all, more)| *all |= more);
            count(&filter.fitting) <= filter.atoms
        })
    }

    /// Requires that some component atom matches the component at this position, and says whether
    /// there are still enough atoms.
    pub fn require(&mut self, position: usize) -> bool {
        insert(&mut self.required, position);
        self.cost += 4 + self.required.len();
        count(&self.required) <= self.filter_of.len()
    }

    fn row(&self, atom: usize) -> &[u64] {
        &self.filters[self.filter_of[atom]].fitting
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
        let here = row.get(from / 64)? & (u64::MAX << (from % 64));
        let words = std::iter::once(here).chain(row[from / 64 + 1..].iter().copied());
        Some(from / 64 * 64 + first(words)?)
    }

    /// Gives each atom a candidate of its own that is not `taken`, so that no required component is
    /// left over, if that can be done. This is bipartite matching, by augmenting paths.
    pub fn assign(&mut self, atoms: impl Iterator<Item = usize> + Clone, taken: &[usize]) -> bool {
        const _: () = assert!(cl_core::limits::PATTERN_ATOMS <= 64);
        self.assigned.clear();
        // The required components go first, since an augmenting path never takes a component back.
        let mut served = 0u64;
        self.free.copy_from_slice(&self.required);
        taken.iter().for_each(|&position| remove(&mut self.free, position));
        if count(&self.free) > 0 {
            atoms.clone().for_each(|atom| served |= u64::from(self.augment(atom, &mut 0)) << atom);
            if count(&self.free) > 0 {
                return false;
            }
        }
        self.free.iter_mut().zip(&self.required).for_each(|(free, required)| *free = !required);
        taken.iter().for_each(|&position| remove(&mut self.free, position));
        atoms.filter(|atom| served >> atom & 1 == 0).all(|atom| self.augment(atom, &mut 0))
    }

    /// Seeks an augmenting path from the atom. `tried` has a bit for each filter and not for each
    /// atom, since atoms with one filter have the same candidates.
    fn augment(&mut self, atom: usize, tried: &mut u64) -> bool {
        *tried |= 1 << self.filter_of[atom];
        self.cost += 4 + self.free.len();
        if let Some(position) = first(self.row(atom).iter().zip(&self.free).map(|(a, b)| a & b)) {
            remove(&mut self.free, position);
            self.assigned.push((position, atom));
            return true;
        }
        self.cost += 2 * self.assigned.len();
        for index in 0..self.assigned.len() {
            let (position, holder) = self.assigned[index];
            let is_new = *tried >> self.filter_of[holder] & 1 == 0;
            if is_new && self.fits(atom, position) && self.augment(holder, tried) {
                self.assigned[index].1 = atom;
                return true;
            }
        }
        false
    }
}

fn count(bits: &[u64]) -> usize {
    bits.iter().map(|word| word.count_ones() as usize).sum()
}

fn first(words: impl Iterator<Item = u64>) -> Option<usize> {
    let (word, bits) = words.enumerate().find(|&(_, bits)| bits != 0)?;
    Some(word * 64 + bits.trailing_zeros() as usize)
}

fn insert(bits: &mut [u64], position: usize) {
    bits[position / 64] |= 1 << (position % 64);
}

fn remove(bits: &mut [u64], position: usize) {
    bits[position / 64] &= !(1 << (position % 64));
}
