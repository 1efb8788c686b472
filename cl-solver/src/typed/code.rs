//! Generated values as lists of numbers, so that the macro need only say how to take them apart.

use smallvec::SmallVec;

/// The numbers of a value.
pub type Numbers = SmallVec<[usize; 8]>;

/// An enum is the position of its variant and then that variant's fields. A struct is its fields.
pub trait Coded: Copy {
    /// Appends its numbers.
    fn encode(self, numbers: &mut Numbers);

    /// Takes what `encode` gave from the front of the list.
    fn decode(numbers: &mut &[usize]) -> Self;
}

pub(super) fn numbers(value: impl Coded) -> Numbers {
    let mut numbers = Numbers::new();
    value.encode(&mut numbers);
    numbers
}

/// Numbers that stand for values of variables, ports or interactions.
pub(super) fn values(numbers: &[usize]) -> SmallVec<[u16; 4]> {
    numbers.iter().map(|&number| number as u16).collect()
}

/// The numbers of a state or a port, and then of its values.
pub(super) fn tagged(tag: usize, values: impl IntoIterator<Item = u16>) -> Numbers {
    std::iter::once(tag).chain(values.into_iter().map(usize::from)).collect()
}

impl Coded for usize {
    #[inline]
    fn encode(self, numbers: &mut Numbers) {
        numbers.push(self);
    }

    #[inline]
    fn decode(numbers: &mut &[usize]) -> Self {
        *numbers.split_off_first().expect("the numbers are a whole value")
    }
}

impl Coded for u16 {
    #[inline]
    fn encode(self, numbers: &mut Numbers) {
        numbers.push(self.into());
    }

    #[inline]
    fn decode(numbers: &mut &[usize]) -> Self {
        usize::decode(numbers) as Self
    }
}

impl Coded for bool {
    #[inline]
    fn encode(self, numbers: &mut Numbers) {
        numbers.push(self.into());
    }

    #[inline]
    fn decode(numbers: &mut &[usize]) -> Self {
        usize::decode(numbers) != 0
    }
}
