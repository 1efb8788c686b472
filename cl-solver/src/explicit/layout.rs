//! Markings as bits: each component's local state in a field of its own, within one 64-bit word.

use cl_core::instance::{Instance, LocalMarking};
use cl_core::system::LocalId;

/// Where one component's local state is kept.
#[derive(Clone, Copy, Debug)]
pub(super) struct Field {
    word: u32,
    shift: u8,
    pub bits: u8,
}

impl Field {
    pub fn word(self) -> usize {
        self.word as usize
    }

    /// The position of its lowest bit in the whole marking.
    pub fn position(self) -> usize {
        self.word() * 64 + usize::from(self.shift)
    }

    pub fn mask(self) -> u64 {
        ((1 << self.bits) - 1) << self.shift
    }

    pub fn encode(self, local: LocalId) -> u64 {
        (local.index() as u64) << self.shift
    }

    #[inline]
    pub fn get(self, marking: &[u64]) -> LocalId {
        LocalId::new(((marking[self.word()] & self.mask()) >> self.shift) as usize)
    }

    #[inline]
    pub fn set(self, marking: &mut [u64], local: LocalId) {
        let word = &mut marking[self.word()];
        *word = *word & !self.mask() | self.encode(local);
    }
}

#[derive(Clone, Debug)]
pub(super) struct Layout {
    /// The field of each component.
    pub fields: Vec<Field>,
    /// The component that each bit belongs to.
    owners: Vec<u32>,
    /// The words of a marking. There is at least one.
    pub width: usize,
}

impl Layout {
    pub fn new(instance: &Instance) -> Self {
        let mut fields = Vec::with_capacity(instance.size());
        let mut owners: Vec<u32> = Vec::with_capacity(2 * instance.size());
        for component in 0..instance.size() {
            let bits =
                (instance.type_of(component).behaviour.locals() - 1).max(1).ilog2() as usize + 1;
            let mut position = owners.len();
            if position % 64 + bits > 64 {
                position = position.next_multiple_of(64);
            }
            owners.resize(position + bits, component as u32);
            let (word, shift) = ((position / 64) as u32, (position % 64) as u8);
            fields.push(Field { word, shift, bits: bits as u8 });
        }
        Self { fields, width: owners.len().div_ceil(64).max(1), owners }
    }

    pub fn owner(&self, position: usize) -> usize {
        self.owners[position] as usize
    }

    pub fn pack(&self, locals: impl IntoIterator<Item = LocalId>) -> Vec<u64> {
        let mut marking = vec![0; self.width];
        self.fields.iter().zip(locals).for_each(|(field, local)| field.set(&mut marking, local));
        marking
    }

    pub fn unpack(&self, marking: &[u64]) -> LocalMarking {
        self.fields.iter().map(|field| field.get(marking)).collect()
    }

    /// Visits the components whose local states differ, in order.
    #[inline]
    pub fn differences(&self, a: &[u64], b: &[u64], mut visit: impl FnMut(usize)) {
        for (word, (a, b)) in a.iter().zip(b).enumerate() {
            let mut bits = a ^ b;
            while bits != 0 {
                let component = self.owner(word * 64 + bits.trailing_zeros() as usize);
                bits &= !self.fields[component].mask();
                visit(component);
            }
        }
    }
}
