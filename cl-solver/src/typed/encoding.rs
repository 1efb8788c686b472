//! Generated values as lists of numbers, so that the macro need only say how to take them apart.

use smallvec::SmallVec;

/// The encoding of a value.
pub type Numbers = SmallVec<[usize; 8]>;

/// A value that can be written as numbers. An enum is written as the position of its variant and
/// then that variant's fields, and a struct as its fields.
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

/// Narrows numbers that stand for values of variables, ports or interactions, which all fit a `u16`.
pub(super) fn values(numbers: &[usize]) -> SmallVec<[u16; 4]> {
    numbers.iter().map(|&number| number as u16).collect()
}

/// The encoding of a local state or a port: the position of the state or port, and then its values.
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
